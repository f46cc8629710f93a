"""Censuses, counts, official estimates, age and sex, and formal jobs: IBGE's municipal tables."""

import datetime as dt
from collections.abc import Iterator

import pandas as pd

from popdash.dataset.states import STATES
from popdash.i18n import msg, some
from popdash.sources.download import ipeadata
from popdash.sources.download.agregados import SEX, SEXES, Categories, Table
from popdash.sources.download.checks import cells
from popdash.sources.download.job import Delivery, Job, state_of

DATES = {
    1970: dt.date(1970, 9, 1),
    1980: dt.date(1980, 9, 1),
    1991: dt.date(1991, 9, 1),
    1996: dt.date(1996, 8, 1),
    2000: dt.date(2000, 8, 1),
    2007: dt.date(2007, 4, 1),
    2010: dt.date(2010, 8, 1),
    2022: dt.date(2022, 8, 1),
}
COUNTS = (1996, 2007)
RESIDENTS = r"populacao( residente| recenseada)?( e estimada)?|pessoas residentes"
ENUMERATIONS: tuple[tuple[int, tuple[int, ...], Categories], ...] = (
    (4709, (2022,), {}),
    (202, (1970, 1980, 1991, 2000, 2010), {SEX: [0], 1: [0]}),
    (793, (2007,), {}),
    (475, (1996,), {}),
)
# The 2007 count skipped municipalities of over 170,000 people, except in these states.
COUNT_LIMIT = 170_000
WHOLLY_COUNTED = ("AC", "AL", "AM", "AP", "MA", "MS", "MT", "PB", "PI", "RN", "RO", "RR", "SE", "TO")
# Courts revise single estimates, samples are rounded cell by cell, and small employers are withheld.
ESTIMATE_TOLERANCE, SAMPLE_TOLERANCE, JOBS_TOLERANCE = 0.001, 0.001, 0.01

OPEN_AGE = 80  # the last group of 1991, and so of every year
_UP_TO_79 = tuple(range(1140, 1156))
_AGES_1991, _AGES_2000 = (*_UP_TO_79, 2503), (*_UP_TO_79, 6802, 6803, 92963, 92964, 92965)
_AGES_2022 = (93070, *range(93084, 93099), 49108, 49109, 60040, 60041, 6653)
# year: table, the age classification, its five-year groups in order, and the other classifications' totals
AGE_TABLES: dict[int, tuple[int, int, tuple[int, ...], Categories]] = {
    2022: (9514, 287, _AGES_2022, {286: [113635]}),
    2010: (200, 58, _AGES_2000, {1: [0]}),
    2000: (200, 58, _AGES_2000, {1: [0]}),
    1991: (200, 58, _AGES_1991, {1: [0]}),
}


def enumerations(job: Job) -> Iterator[Delivery]:
    lacking: list[int] = []
    for number, years, categories in job.each(ENUMERATIONS):
        table = Table(job, number, 93, RESIDENTS)
        with job.part(", ".join(map(str, years))):
            yield _enumerated(job, table.checked(years, categories), table.source)
            continue
        lacking += years
    if lacking:
        with job.part("Ipeadata"):
            rows = _new(ipeadata.series(job, "POPTOT", lacking), job.dataset.population)
            if len(rows):
                yield _enumerated(job, rows, "IBGE, via Ipeadata")
                job.notes.append(msg("{years} came from Ipeadata instead.", years=_years(rows)))


def _years(rows: pd.DataFrame) -> list[int]:
    return sorted(set(rows["year"].tolist()))


def _new(rows: pd.DataFrame, stored: pd.DataFrame) -> pd.DataFrame:
    """A second choice fills gaps, and never takes the place of the first."""
    return rows[~cells(rows).isin(cells(stored))]


def _enumerated(job: Job, rows: pd.DataFrame, source: str) -> Delivery:
    # No municipality is empty: a zero stands for one that did not exist yet.
    rows = rows.loc[rows["value"] > 0, ["code", "year", "value"]]
    rows["kind"] = rows["year"].isin(COUNTS).map({True: "count", False: "census"}).astype("str")
    count = rows[rows["year"] == 2007]
    if len(count):
        rows.loc[count.index[_not_counted(job, count)], "kind"] = "estimated"
    return Delivery("population", rows, source)


def too_large_to_count(rows: pd.DataFrame) -> pd.Series:
    """IBGE's size rule for the municipalities that the 2007 count skipped."""
    return (rows["value"] > COUNT_LIMIT) & ~state_of(rows["code"]).isin(WHOLLY_COUNTED)


def _not_counted(job: Job, rows: pd.DataFrame) -> pd.Series:
    """Table 793 mixes counts and estimates for 2007; table 579 lists only those that were counted."""
    by_rule = too_large_to_count(rows)
    if by_rule.all():
        return by_rule
    with job.part("2007"):
        table = Table(job, 579, 2049, "populacao recenseada em domicilios particulares permanentes")
        # The table has no row for the Federal District, so a request for it alone would be an error.
        states = job.states if len(job.states) == len(STATES) else [s for s in job.states if s != "DF"]
        counted = table.values("N6", [2007], states=states)
        absent = ~rows["code"].isin(counted.loc[counted["value"] > 0, "code"])
        if ((absent & ~by_rule).groupby(state_of(rows["code"])).mean() > 0.5).any():
            raise table.empty()
        return absent
    job.notes.append(msg("The figures that were estimated in 2007 were marked by IBGE's size rule."))
    return by_rule


def estimates(job: Job) -> Iterator[Delivery]:
    table = Table(job, 6579, 9324, "populacao residente estimada")
    with job.part():
        rows = table.checked(table.years, tolerance=ESTIMATE_TOLERANCE)
        yield Delivery("official_estimates", rows[rows["value"] > 0], table.source)
        return
    with job.part("Ipeadata"):
        # For the years of an enumeration, and for 2023, it repeats the enumeration.
        years = set(range(2001, dt.date.today().year + 1)) - {*DATES, 2023}
        rows = _new(
            ipeadata.series(job, "ESTIMA_PO", years, ESTIMATE_TOLERANCE), job.dataset.official_estimates
        )
        if len(rows):
            yield Delivery("official_estimates", rows, "IBGE, via Ipeadata")
            job.notes.append(msg("{years} came from Ipeadata instead.", years=some(_years(rows))))


def ages(job: Job) -> Iterator[Delivery]:
    for year in job.each(list(AGE_TABLES)):
        number, classification, groups, others = AGE_TABLES[year]
        table = Table(job, number, 93, RESIDENTS)
        with job.part(str(year)):
            if year not in table.years:
                job.unpublished.append(year)
                continue
            chosen = {SEX: list(SEXES), classification: groups, **others}
            rows = table.checked([year], chosen, SAMPLE_TOLERANCE)
            rows["sex"] = rows[SEX].map(SEXES)
            rows["age"] = rows[classification].map({g: min(5 * i, OPEN_AGE) for i, g in enumerate(groups)})
            rows = rows.groupby(["code", "year", "sex", "age"], as_index=False)["value"].sum()
            rows = rows[rows.groupby("code")["value"].transform("sum") > 0]
            yield Delivery("age_sex", rows.assign(kind="census"), table.source)


def jobs(job: Job) -> Iterator[Delivery]:
    """Salaried workers in the Central Business Register (CEMPRE), whose method changed between the tables."""
    for number in job.each([1685, 9509]):
        table = Table(job, number, 708, r"pessoal ocupado assalariado( em 31 12)?")
        with job.part(f"SIDRA {number}"):
            rows = table.checked(table.years, tolerance=JOBS_TOLERANCE)
            yield Delivery("symptoms/jobs", rows, f"IBGE, CEMPRE (SIDRA {number})")
            if number == 9509:
                job.notes.append(
                    msg(
                        "IBGE changed this series' method in 2022. No method compares years across the change."
                    )
                )
