"""Municipalities, their regions and their borders, from IBGE's Localidades and Malhas APIs."""

import json
import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from popdash.dataset.states import STATES
from popdash.i18n import msg, some
from popdash.sources.download.agregados import BASE
from popdash.sources.download.failures import BadReply, understood
from popdash.sources.download.job import Delivery, Job, state_of

LOCALIDADES = "https://servicodados.ibge.gov.br/api/v1/localidades"
MALHAS = "https://servicodados.ibge.gov.br/api/v3/malhas"
CAPITALS = frozenset(
    map(
        str,
        (
            *(1100205, 1200401, 1302603, 1400100, 1501402, 1600303, 1721000, 2111300, 2211001),
            *(2304400, 2408102, 2507507, 2611606, 2704302, 2800308, 2927408, 3106200, 3205309),
            *(3304557, 3550308, 4106902, 4205407, 4314902, 5002704, 5103403, 5208707, 5300108),
        ),
    )
)
# A mesh may be older than the newest municipalities, but not lack more than this.
MOST_WITHOUT_BORDERS = 0.05


def municipalities(job: Job) -> Iterator[Delivery]:
    everywhere = len(job.states) == len(STATES)
    paths = ["municipios"] if everywhere else [f"estados/{STATES[s].code}/municipios" for s in job.states]
    with job.part():
        replies = [job.client.json(f"{LOCALIDADES}/{path}") for path in job.each(paths)]
        with understood():
            listed = [_with_regions(place) for reply in replies for place in reply]
        yield Delivery("areas", listed_areas(job, listed), "IBGE, Localidades")
        return
    # The census's own list has no regions, but lets every other source go ahead.
    reply = job.client.json(f"{BASE}/4709/localidades/N6")
    with understood():
        names = [
            {"code": place["id"], "name": re.sub(r"\s*(- [A-Z]{2}|\([A-Z]{2}\))$", "", place["nome"])}
            for place in reply
        ]
    yield Delivery("areas", listed_areas(job, names), "IBGE, SIDRA 4709", replaces="nothing")
    job.notes.append(msg("The names came from the 2022 census instead, without regions."))


def _with_regions(place: dict[str, Any]) -> dict[str, str]:
    micro, immediate = place.get("microrregiao") or {}, place.get("regiao-imediata") or {}
    regions = {
        "microregion": micro,
        "mesoregion": micro.get("mesorregiao") or {},
        "immediate": immediate,
        "intermediate": immediate.get("regiao-intermediaria") or {},
    }
    row = {"code": str(place["id"]), "name": place["nome"]}
    for level, region in regions.items():
        row |= {f"{level}_code": str(region.get("id", "")), level: region.get("nome", "")}
    return row


def listed_areas(job: Job, listed: list[dict[str, str]] | pd.DataFrame) -> pd.DataFrame:
    """The chosen states' rows of areas.csv, from codes and names, and regions if there are any."""
    rows = pd.DataFrame(listed if len(listed) else {"code": [], "name": []}, dtype="str")
    rows = rows.drop_duplicates("code").drop(columns="state", errors="ignore")
    rows.insert(2, "state", state_of(rows["code"]))
    rows.insert(3, "capital", rows["code"].isin(CAPITALS))
    rows = rows[rows["state"].isin(job.states) & rows["code"].str.fullmatch(r"[0-9]{7}")]
    if missing := sorted(set(job.states).difference(rows["state"])):
        raise BadReply(msg("The list has no municipality of {states}.", states=some(missing)))
    return rows


@understood()
def parse_mesh(reply: Any) -> pd.DataFrame:
    """`code, wkb` from a GeoJSON mesh, with self-crossing borders mended."""
    import shapely

    features = [feature for feature in reply["features"] if feature["geometry"]]
    shapes = shapely.from_geojson([json.dumps(feature["geometry"]) for feature in features])
    if not (abs(shapely.bounds(shapes)) <= (180, 90, 180, 90)).all():
        raise ValueError("the coordinates are not longitudes and latitudes")
    broken = ~shapely.is_valid(shapes)
    shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
    codes = pd.Series([str(feature["properties"]["codarea"]) for feature in features], dtype="str")
    rows = pd.DataFrame({"code": codes, "wkb": shapely.to_wkb(shapes)})[shapely.area(shapes) > 0]
    if rows["code"].duplicated().any():
        joined = rows.groupby("code")["wkb"].agg(lambda parts: shapely.union_all(shapely.from_wkb(parts)).wkb)
        return joined.reset_index()
    return rows


def checked_mesh(job: Job, state: str, mesh: pd.DataFrame) -> pd.DataFrame:
    """A state's part of a mesh, if it has nearly all of its municipalities."""
    towns = job.dataset.areas[job.dataset.areas["state"] == state]
    mesh = mesh[mesh["code"].isin(towns["code"])]
    missing = towns.loc[~towns["code"].isin(mesh["code"]), "name"].tolist()
    lacking = msg("The mesh has no borders for {names}.", names=some(missing))
    if mesh.empty or len(missing) > max(1, MOST_WITHOUT_BORDERS * len(towns)):
        raise BadReply(lacking)
    job.notes += [lacking] if missing else []
    return mesh


def borders(job: Job) -> Iterator[Delivery]:
    options = "intrarregiao=municipio&qualidade=intermediaria&formato=application/vnd.geo%2Bjson"
    meshes = []
    for state in job.each(job.states):
        with job.part(state):
            mesh = parse_mesh(job.client.json(f"{MALHAS}/estados/{STATES[state].code}?{options}"))
            meshes.append(checked_mesh(job, state, mesh))
    if meshes:
        yield Delivery("boundaries", pd.concat(meshes), "IBGE, Malhas")
