"""School enrolment and vehicles, from IBGE's Pesquisas API."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from popdash.dataset.states import STATES
from popdash.i18n import msg
from popdash.sources.download.checks import covering
from popdash.sources.download.failures import BadReply, Unavailable, understood
from popdash.sources.download.job import Delivery, Job, state_of

BASE = "https://servicodados.ibge.gov.br/api/v1/pesquisas"
MISSING = (None, "", "-", "..", "...", "X")
LARGEST = 1e10  # beyond any count: a row of nines stands for a figure that is withheld or unknown
PLACE_NOT_UNDERSTOOD = (400, 404, 500)


@dataclass(frozen=True)
class Indicator:
    name: str
    survey: int
    number: int
    source: str


ENROLMENT = Indicator("enrolment", 13, 5908, "INEP, Censo Escolar, via IBGE")
VEHICLES = Indicator("vehicles", 22, 28120, "SENATRAN, via IBGE")


def series(indicator: Indicator, job: Job) -> Iterator[Delivery]:
    """The shortest way to name the places comes first; only a municipality's own code is sure to work."""
    tables, left = [], job.codes
    if len(job.states) < len(STATES):
        tables += _grouped(job, indicator, [f"N6[N3[{STATES[state].code}]]" for state in job.states])
        left = _unanswered(left, tables)
    if len(left):
        tables += _grouped(job, indicator, ["N6"])
        left = _unanswered(left, tables)
    tables += [_ask(job, indicator, code[:6]) for code in job.each(left.tolist())]
    rows = pd.concat(tables, ignore_index=True).drop_duplicates(["code", "year"])
    if rows.empty:
        raise BadReply(msg("Indicator {number} came back with no values.", number=indicator.number))
    if absent := sorted(set(job.states).difference(state_of(rows["code"]))):
        job.reject(msg("Left out {cells}: too many municipalities are missing.", cells=absent))
    yield Delivery(f"symptoms/{indicator.name}", covering(job, rows), indicator.source)


def _unanswered(codes: pd.Series, tables: Sequence[pd.DataFrame]) -> pd.Series:
    answered = {state for table in tables for state in state_of(table["code"])}
    return codes[~state_of(codes).isin(answered)]


def _grouped(job: Job, indicator: Indicator, places: Sequence[str]) -> list[pd.DataFrame]:
    tables = []
    for place in job.each(places):
        try:
            tables.append(_ask(job, indicator, place))
        except Unavailable as error:
            if error.status not in PLACE_NOT_UNDERSTOOD:
                raise
            break
    return tables


def _ask(job: Job, indicator: Indicator, place: str) -> pd.DataFrame:
    url = f"{BASE}/{indicator.survey}/indicadores/{indicator.number}/resultados/{place}"
    rows = parse_results(job.client.json(url), indicator.number)
    codes = dict(zip(job.codes.str[:6], job.codes, strict=True))
    rows = rows[rows["code"].isin(list(codes))]
    return rows.assign(code=rows["code"].map(codes).astype("str"))


@understood()
def parse_results(reply: Any, number: int) -> pd.DataFrame:
    """`code, year, value`, by six-digit codes. A zero is a municipality that did not exist yet."""
    values = [
        (str(place["localidade"])[:6], int(year), float(text))
        for block in reply
        if int(block["id"]) == number
        for place in block["res"]
        for year, text in place["res"].items()
        if text not in MISSING
    ]
    rows = pd.DataFrame(values, columns=["code", "year", "value"])
    rows = rows.astype({"code": "str", "year": "int64", "value": "float64"})
    return rows[rows["value"].between(0, LARGEST, inclusive="neither")]
