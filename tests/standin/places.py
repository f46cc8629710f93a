"""Localidades v1, Malhas v3 and Ipeadata's OData."""

import json

import shapely

from popdash.dataset.states import STATES
from tests.standin.replies import Refused


def municipalities(dataset, state_code):
    towns = dataset.areas[dataset.areas["code"].str.startswith(state_code or "")]
    return [_municipality(town) for town in towns.to_dict("records")]


def _municipality(town):
    state = STATES[town["state"]]
    uf = {"UF": {"id": int(state.code), "sigla": town["state"], "nome": state.name}}

    def region(level, inner):
        code = town.get(f"{level}_code")
        return {"id": int(code) if code.isdecimal() else code, "nome": town[level], **inner} if code else None

    return {
        "id": int(town["code"]),
        "nome": town["name"],
        "microrregiao": region("microregion", {"mesorregiao": region("mesoregion", uf)}),
        "regiao-imediata": region("immediate", {"regiao-intermediaria": region("intermediate", uf)}),
    }


def mesh(dataset, state_code, query):
    wanted = {"intrarregiao=municipio", "formato=application/vnd.geo+json"}
    if dataset.boundaries is None or not wanted <= set(query.split("&")):
        raise Refused(500)
    wkb = dataset.boundaries.wkb[dataset.boundaries.wkb.index.str.startswith(state_code)]
    features = [
        f'{{"type":"Feature","geometry":{shape},"properties":{json.dumps({"codarea": code})}}}'
        for code, shape in zip(wkb.index, shapely.to_geojson(shapely.from_wkb(wkb.to_numpy())), strict=True)
    ]
    return f'{{"type":"FeatureCollection", "features": [{",".join(features)}]}}'.encode()


def ipeadata(dataset, name):
    towns = {"POPTOT": dataset.population, "ESTIMA_PO": dataset.official_estimates}[name]
    states = towns.groupby([towns["code"].str[:2], "year"])["value"].sum().reset_index()
    levels = {"Municípios": towns, "Estados": states, "AMC 91-00": towns.head(3)}
    return {
        "value": [
            {
                "SERCODIGO": name,
                "VALDATA": f"{row.year}-01-01T00:00:00-02:00",
                "VALVALOR": float(row.value),
                "NIVNOME": level,
                "TERCODIGO": row.code,
            }
            for level, rows in levels.items()
            for row in rows.itertuples()
        ]
    }


ROUTES = {
    r"servicodados\.ibge\.gov\.br/api/v1/localidades/(?:estados/(\d\d)/)?municipios": municipalities,
    r"servicodados\.ibge\.gov\.br/api/v3/malhas/estados/(\d\d)\?(.*)": mesh,
    r"www\.ipeadata\.gov\.br/api/odata4/ValoresSerie\(SERCODIGO='(POPTOT|ESTIMA_PO)'\)": ipeadata,
}
