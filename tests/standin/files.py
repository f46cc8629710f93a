"""The services that publish files: TSE, IBGE's FTP site, and the repositories of the Atlas and of Ipea."""

import io
import tempfile
import zipfile
from pathlib import Path

import pandas as pd

from popdash.dataset.states import STATES
from popdash.text import fold
from tests.standin.replies import STATE_CODE, Refused, between_states, projection, symptom

CENSUSES = (1970, 1980, 1991, 2000, 2010)
SMALLEST_PAIR = 10  # the Atlas leaves out pairs with a small sample


def _zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("leiame.pdf", b"%PDF")
        for name, rows in members.items():
            archive.writestr(name, rows.to_csv(sep=";", index=False, quoting=1).encode("latin-1", "replace"))
    return buffer.getvalue()


def _tse_codes(dataset):
    return pd.Series(range(1000, 1000 + len(dataset.areas)), dataset.areas["code"])


def crosswalk(dataset):
    towns = dataset.areas
    columns = {"SG_UF": towns["state"], "NM_MUNICIPIO_TSE": towns["name"], "CD_MUNICIPIO_IBGE": towns["code"]}
    rows = pd.DataFrame(columns).assign(CD_MUNICIPIO_TSE=_tse_codes(dataset).to_numpy())
    return _zipped({"municipio_tse_ibge.csv": rows})


def election(dataset, year):
    """Two zones a town, with the rows that must not be counted: other offices, rounds and voters."""
    voters = symptom(dataset, "voters").query(f"year == {year}")
    if voters.empty:
        raise Refused(404)
    general, count = int(year) % 4 == 2, voters["value"].round().astype("int64")
    towns = pd.DataFrame(
        {
            "CD_TIPO_ELEICAO": 2,
            "NM_TIPO_ELEICAO": "Eleição Ordinária",
            "CD_ELEICAO": 426,
            "NR_TURNO": 1,
            "SG_UF": voters["code"].map(dataset.state_of),
            "CD_MUNICIPIO": voters["code"].map(_tse_codes(dataset)).map("{:05d}".format),
            "CD_CARGO": 1 if general else 11,
            "ST_VOTO_EM_TRANSITO": "N",
        }
    )
    zones = [
        towns.assign(NR_ZONA=1, QT_APTOS=count // 3),
        towns.assign(NR_ZONA=2, QT_APTOS=count - count // 3),
    ]
    extra = towns.head(20).assign(NR_ZONA=3, QT_APTOS=999)
    noise = [
        {"NR_TURNO": 2},
        {"SG_UF": "ZZ"},
        {"ST_VOTO_EM_TRANSITO": "S"},
        {"CD_TIPO_ELEICAO": 1, "NM_TIPO_ELEICAO": "Eleição Extraordinária", "CD_ELEICAO": 460},
    ]
    main = pd.concat([*(extra.assign(**change) for change in noise), *zones])
    others = extra.assign(CD_CARGO=3 if general else 13)
    members = {"BRASIL": pd.concat([others, main]), **({"BR": main} if general else {})}
    members |= dict(list((others if general else pd.concat([others, main])).groupby("SG_UF")))
    return _zipped({f"detalhe_votacao_munzona_{year}_{key}.csv": rows for key, rows in members.items()})


def headers_only(body):
    """An archive as TSE publishes it around election day."""
    with zipfile.ZipFile(io.BytesIO(body)) as archive:
        names = [name for name in archive.namelist() if name.endswith(".csv")]
        return _zipped({n: pd.read_csv(archive.open(n), sep=";", encoding="latin-1", nrows=0) for n in names})


def workbook(dataset):
    """Where the dataset has only a state's totals, they are spread evenly over ages and sexes."""
    totals, known = projection(dataset, "state_totals", 2024), projection(dataset, "state_age_sex", 2024)
    grid = pd.MultiIndex.from_product([["m", "f"], range(0, 95, 5)], names=["sex", "age"]).to_frame(
        index=False
    )
    even = totals.merge(grid, how="cross")
    first = (even["sex"] == "m") & (even["age"] == 0)
    even["value"] = even["value"] // len(grid) + first * (even["value"] % len(grid))
    given = pd.MultiIndex.from_frame(even[["state", "year"]]).isin(known.set_index(["state", "year"]).index)
    rows = pd.concat([even.assign(value=even["value"] * ~given), known.merge(totals[["state", "year"]])])
    rows = pd.concat([rows, rows.assign(sex="both")])
    rows = pd.concat([rows, rows.assign(state="BR"), rows.assign(state="SU")])
    wide = rows.pivot_table("value", ["age", "sex", "state"], "year", "sum").reset_index()
    keys = {
        "GRUPO ETÁRIO": wide["age"].map(lambda age: "90+ " if age == 90 else f"{age:02d}-{age + 4:02d} "),
        "SEXO": wide["sex"].map({"both": "Ambos", "m": "Homens", "f": "Mulheres"}),
        "CÓD.": wide["state"].map(STATE_CODE).fillna("0").astype("int64"),
        "SIGLA": wide["state"],
        "LOCAL": wide["state"].map(lambda label: STATES[label].name if label in STATES else "Brasil"),
    }
    buffer, name = io.BytesIO(), "2) POP_GRUPO QUINQUENAL"
    with pd.ExcelWriter(buffer, engine="xlsxwriter") as book:
        pd.DataFrame(keys).join(wide.iloc[:, 3:]).to_excel(book, sheet_name=name, startrow=5, index=False)
        book.sheets[name].write(0, 0, "PROJEÇÕES DA POPULAÇÃO")
    return buffer.getvalue()


def atlas(dataset, year, name):
    year, codes = int(year or 2022), dataset.areas["code"]
    rows = dataset.migration[dataset.migration["year"] == year]
    if rows.empty:
        raise Refused(404)
    if name == "municipios":
        totals = {
            "imig": rows.groupby("destination")["value"].sum(),
            "emig": rows.groupby("origin")["value"].sum(),
        }
        table = pd.DataFrame(totals).reindex(codes).rename_axis("cd_mun").reset_index()
        return table.to_parquet()
    if name == "fluxos":
        pairs = rows[
            rows["origin"].isin(codes) & rows["destination"].isin(codes) & (rows["value"] >= SMALLEST_PAIR)
        ]
    else:
        pairs = between_states(dataset, year).replace({"origin": STATE_CODE, "destination": STATE_CODE})
    names = {"origin": "origem", "destination": "destino", "value": "total"}
    return pairs.rename(columns=names).drop(columns="year").assign(precisao="boa").to_parquet(index=False)


def main_parents(dataset):
    rows = []
    for (code, base), parents in dataset.splits.groupby(["code", "base_year"])["parent_code"]:
        method = "multiplos_pais" if len(parents) > 1 else "sobreposicao"
        for year in CENSUSES[1:]:
            absent = ("false", parents.iloc[0], "", method)
            rows.append((code, "", year, *(absent if year <= base else ("true", "", "", ""))))
    columns = ["cd_mun_2022", "nm_mun_2022", "edicao", "existia", "cd_mun_mae", "nm_mun_mae", "metodo"]
    return pd.DataFrame(rows, columns=columns).to_csv(index=False).encode()


def genealogy(dataset):
    import rdata

    names = dataset.areas.set_index("code")["name"].map(fold).str.title()
    splits = dataset.splits[dataset.splits["base_year"] <= CENSUSES[-1]]
    born = splits.groupby("code")["base_year"].max().to_dict()
    parents = splits.groupby("code")["parent_code"].agg(list).to_dict()
    rows = []
    for code, name in names.items():
        row = {"final_name": name, "code2020": code, "uf_amc": code[:2]}
        for year in CENSUSES:
            base = born.get(code, 0)
            listed = [name] * 5 if year > base else names[parents[code]].tolist() * (year == base)
            row |= {f"dest{n + 1}{year}": parent for n, parent in enumerate([*listed, *[""] * 5][:5])}
            row[f"exist_d{year}"] = "1" if year > base else "0" if year == base else ""
            row[f"muname{year}"] = name * (year > base)
        rows.append(row)
    with tempfile.TemporaryDirectory() as folder:
        rdata.write_rds(Path(folder) / "table.rds", pd.DataFrame(rows, dtype="string[python]"))
        return (Path(folder) / "table.rds").read_bytes()


_TSE = r"cdn\.tse\.jus\.br/estatistica/sead/odsele"
_ATLAS = r"raw\.githubusercontent\.com/atlas-da-migracao/atlas-da-migracao\.github\.io/[0-9a-f]{40}"
_IPEA = r"raw\.githubusercontent\.com/ipeaGIT/geobr/[0-9a-f]{40}"
_PROJECTIONS = r"ftp\.ibge\.gov\.br/Projecao_da_Populacao/Projecao_da_Populacao_2024"
ROUTES = {
    rf"{_TSE}/municipio_tse_ibge/municipio_tse_ibge\.zip": crosswalk,
    rf"{_TSE}/detalhe_votacao_munzona/detalhe_votacao_munzona_(\d{{4}})\.zip": election,
    rf"{_PROJECTIONS}/projecoes_2024_tab2_grupo_quinquenal\.xlsx": workbook,
    rf"{_ATLAS}/data/processed/(?:(\d{{4}})/)?(fluxos|fluxos_uf|municipios)\.parquet": atlas,
    rf"{_ATLAS}/pipeline/genealogia_municipios\.csv": main_parents,
    rf"{_IPEA}/r-package/prep_data/amc_algorithm/_Crosswalk_pre\.rds": genealogy,
}
