"""Which municipalities each new one was split from: Ipea's genealogy, else the Atlas's, else the borders."""

import io
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from popdash.cache import digest, on_disk
from popdash.dataset import Dataset
from popdash.i18n import msg, some
from popdash.sources.download.failures import BadReply, understood
from popdash.sources.download.inference import infer_parents, newcomers
from popdash.sources.download.job import Delivery, Job
from popdash.sources.download.merge import merged
from popdash.sources.download.migration import ATLAS, CREDIT
from popdash.sources.download.r_tables import read_r_table
from popdash.text import fold

GENEALOGY = (
    "https://raw.githubusercontent.com/ipeaGIT/geobr/a5dec16a1009c384ed6bacc535f1e6bca7d6e455/"
    "r-package/prep_data/amc_algorithm/_Crosswalk_pre.rds"
)
MAIN_PARENTS = f"{ATLAS}/bfd644b92345f7243540523277db5add037b390a/pipeline/genealogia_municipios.csv"
CENSUSES = (1970, 1980, 1991, 2000, 2010)
COLUMNS = ["code", "base_year", "parent_code"]
# What Ipea's genealogy lacks or misdates: code, the last census before it existed, and its parents.
ADDITIONS = (
    ("1504752", 2010, ("1506807",)),  # Mojuí dos Campos
    ("4107157", 1980, ("4115606",)),  # Diamante D'Oeste
    ("4314548", 2010, ("4302105",)),  # Pinto Bandeira
    ("5006275", 2010, ("5000203", "5002951", "5003256")),  # Paraíso das Águas
    ("5101837", 2022, ("5106240", "5107925")),  # Boa Esperança do Norte
)


def parentage(job: Job) -> Iterator[Delivery]:
    dataset = job.dataset
    for find in job.each([_from_ipea, _from_atlas, _from_borders]):
        if find is not _from_ipea and _orphans(job, dataset).empty:
            return
        with job.part():
            delivery = find(job, dataset)
            dataset, _ = merged(dataset, delivery)
            yield delivery
    if len(left := _orphans(job, dataset)):
        problem = msg("No parent was found for {names}.", names=_names(job, left["code"]))
        job.problems.append(problem)


def _names(job: Job, codes: pd.Series) -> list[Any]:
    return some(job.dataset.areas.set_index("code")["name"][codes.unique()])


def _orphans(job: Job, dataset: Dataset) -> pd.DataFrame:
    new = job.known(newcomers(dataset))
    return new[~new["code"].isin(dataset.splits["code"])]


def _usable(job: Job, rows: pd.DataFrame) -> pd.DataFrame:
    """A parent in a state that is not in the dataset cannot be listed."""
    rows = job.known(rows)
    return rows.loc[rows["parent_code"].isin(job.dataset.areas["code"]), COLUMNS].drop_duplicates()


def _from_ipea(job: Job, _: Dataset) -> Delivery:
    raw = job.client.get(GENEALOGY)
    rows = on_disk("genealogy-1", digest(raw), lambda: parse_genealogy(raw))
    added = pd.DataFrame(ADDITIONS, columns=COLUMNS).explode("parent_code").astype({"parent_code": "str"})
    rows = pd.concat([rows[~rows["code"].isin(added["code"])], added], ignore_index=True)
    return Delivery("splits", _usable(job, rows), "IBGE; Ipea, geobr", replaces="states")


@understood()
def parse_genealogy(raw: bytes) -> pd.DataFrame:
    """Splits from Ipea's table, which names parents as they were spelt at the time."""
    towns = read_r_table(raw).astype("str").fillna("").to_dict("records")
    if not towns:
        raise BadReply(msg("The genealogy is empty."))
    by_name = _name_index(towns)
    by_code = {town["code2020"]: town for town in towns}

    def parents(town: Mapping[str, str], year: int, seen: frozenset[str]) -> set[str]:
        """Those that existed in `year`: a parent that is itself newer gives way to its own."""
        listed = next(
            (y for y in CENSUSES if y >= year and town[f"exist_d{y}"] == "0" and town[f"dest1{y}"]), 0
        )
        names = {fold(town[f"dest{n}{listed}"]) for n in range(1, 6)} - {""} if listed else set()
        ancestors: set[str] = set()
        for name in names:
            code = by_name.get((town["uf_amc"], year, name)) or by_name.get((town["uf_amc"], 0, name))
            if code and code not in seen:
                older = by_code[code][f"exist_d{year}"] == "1"
                ancestors |= {code} if older else parents(by_code[code], year, seen | {code})
        return ancestors

    rows = []
    for town in towns:
        if absent := [year for year in CENSUSES if town[f"exist_d{year}"] == "0"]:
            code, year = town["code2020"], absent[-1]
            rows += [(code, year, parent) for parent in sorted(parents(town, year, frozenset([code])))]
    return pd.DataFrame(rows, columns=COLUMNS).astype({"code": "str", "base_year": "int64"})


def _name_index(towns: list[dict[str, str]]) -> dict[tuple[str, int, str], str]:
    """Codes by group of states, census (0 for any) and name. Today's name has the last word."""
    index = {}
    for town in towns:
        for year in CENSUSES:
            key = fold(town[f"muname{year}"])
            index[town["uf_amc"], year, key] = index[town["uf_amc"], 0, key] = town["code2020"]
    return index | {(t["uf_amc"], 0, fold(t["final_name"])): t["code2020"] for t in towns}


@understood()
def _main_parents(raw: bytes) -> pd.DataFrame:
    table = pd.read_csv(io.BytesIO(raw), dtype="str")
    table = table[table["existia"].str.lower() == "false"].dropna(subset="cd_mun_mae")
    rows = table.rename(columns={"cd_mun_2022": "code", "edicao": "base_year", "cd_mun_mae": "parent_code"})
    return rows[[*COLUMNS, "metodo"]].astype({"base_year": "int64"})


def _from_atlas(job: Job, dataset: Dataset) -> Delivery:
    rows = _main_parents(job.client.get(MAIN_PARENTS)).merge(_orphans(job, dataset)[["code", "base_year"]])
    if len(several := rows.loc[rows["metodo"] == "multiplos_pais", "code"]):
        job.notes.append(msg("Only the main parent is known for {names}.", names=_names(job, several)))
    return Delivery("splits", _usable(job, rows), CREDIT, replaces="nothing")


def _from_borders(job: Job, dataset: Dataset) -> Delivery:
    rows = infer_parents(dataset, _orphans(job, dataset))
    if len(rows):
        note = msg("The parents of {names} were inferred from borders.", names=_names(job, rows["code"]))
        job.notes.append(note)
    return Delivery("splits", rows, "IBGE, Malhas", how="inferred", replaces="nothing")
