"""An estimate as an Excel workbook, in the reader's language."""

from collections.abc import Iterator

import pandas as pd

from popdash import __version__
from popdash.estimation.choosing import latest_back_test
from popdash.estimation.notes import share_source
from popdash.estimation.payment import payment_sentence
from popdash.estimation.result import CENSUS, INTERPOLATED, Estimation
from popdash.estimation.sums import LIST, Sums
from popdash.evaluation import fpm
from popdash.evaluation.glossary import MEASURES
from popdash.exports import xlsx_bytes
from popdash.i18n import msg, number, tr
from popdash.methods import get_method
from popdash.methods.notation import cite
from popdash.methods.official_line import ANTICIPATED
from popdash.methods.symptoms import symptom_title
from popdash.study.aibi_table import AIBI, aibi_table
from popdash.study.unpublished import TITLES

HEADINGS = {
    "code": msg("Code"),
    "name": msg("Name"),
    "state": msg("State"),
    "year": msg("Year"),
    "estimate": msg("Estimate"),
    "lower": msg("Lower bound"),
    "upper": msg("Upper bound"),
    "basis": msg("Basis"),
    "pinned": msg("Pinned figure"),
    "fpm_coefficient": msg("FPM coefficient"),
    "fpm_to_next": msg("People to the next band"),
    "fpm_to_previous": msg("People to the band below"),
    "fpm_chance": msg("Chance of this band (%)"),
    "fpm_payment_year": msg("Governs the FPM paid in"),
    "comparable_area": msg("Comparable area"),
    "share_pct": msg("Share (%)"),
    "share_basis": msg("Share taken from"),
    "region_code": msg("Region's code"),
    "region": msg("Part of"),
}
TEST_HEADINGS = {
    "year": msg("Year"),
    "anchor": msg("Foreseen from"),
    "areas": msg("Areas"),
    "mape": msg("Mean error (%)"),
    "median": msg("Median error (%)"),
    "wrong_bands": msg("Wrong bands"),
    "changes": msg("Changes of band"),
    "foreseen": msg("Changes foreseen"),
    "coverage": msg("Within the 80% range (%)"),
    "redrawn": msg("IBGE drew a new line"),
}
BASES = {CENSUS: msg("Census"), INTERPOLATED: msg("Interpolated"), **TITLES}


def basis_titles(bases: pd.Series) -> pd.Series:
    return bases.map({basis: str(BASES.get(basis) or get_method(basis).title) for basis in bases.unique()})


def year_title(estimation: Estimation, year: int) -> str:
    """A year as a heading, which says so if its official figures are not published ones."""
    if estimation.basis(year) == ANTICIPATED:
        return tr("{year} (anticipated)", year=year)
    return tr("{year} (filled in)", year=year) if year in estimation.unpublished else str(year)


def titled(table: pd.DataFrame) -> pd.DataFrame:
    """A table of an Estimation with headings, and the names of its bases, for people to read."""
    if "basis" in table:
        table = table.assign(basis=basis_titles(table["basis"]))
    if "share_basis" in table:
        sources = map(share_source, table["share_basis"], table["share_year"])
        table = table.assign(share_basis=[str(source) for source in sources]).drop(columns="share_year")
    return table.rename(columns=lambda name: str(HEADINGS.get(name, name)))


def by_year(figures: Estimation | Sums) -> pd.DataFrame:
    """One row per area, one column per year."""
    return figures.areas[["name", "state"]].join(figures.people).rename_axis("code").reset_index()


def workbook(estimation: Estimation, *summed: Sums) -> bytes:
    """Any sums come first, then their members, and then the municipalities' figures."""
    sheets = {str(sums.title): titled(sums.table.dropna(axis="columns", how="all")) for sums in summed}
    if summed:
        sheets[tr("Members")] = titled(pd.concat([sums.members for sums in summed]))
    sheets[tr("Estimates")] = titled(estimation.table)
    if len(estimation.plan.span) > 1:
        sheets[tr("By year")] = titled(by_year(estimation)).rename(
            columns={str(year): year_title(estimation, year) for year in estimation.unpublished}
        )
    sheets[tr("Measures")] = _measures(estimation)
    if not (tests := estimation.line_tests).empty:
        tests = tests.assign(redrawn=tests["redrawn"].map({True: tr("Yes"), False: ""})).reset_index()
        sheets[tr("IBGE's line")] = tests.rename(columns=lambda name: str(TEST_HEADINGS[name]))
    if not estimation.shares.empty and estimation.cases:
        sheets[tr("Shares")] = titled(estimation.shares)
    if estimation.method.name == AIBI:
        first, last = (tr("Counted in {year}", year=year) for year in estimation.frame.base)
        headings = {"first": first, "last": last, "corrected": tr("Correction")}
        sheets["AiBi"] = titled(aibi_table(estimation.frame)).rename(columns=headings)
    sheets[tr("Settings and sources")] = settings_table(estimation, *summed)
    return xlsx_bytes(sheets)


def _measures(estimation: Estimation) -> pd.DataFrame:
    if (test := latest_back_test(estimation.dataset, estimation.plan)) is None:
        return pd.DataFrame(
            {tr("Note"): [tr("A back-test needs three censuses or counts, and this dataset has fewer.")]}
        )
    measures = test.measures.loc[test.ranking].dropna(axis="columns", how="all")
    first, last = test.frame.base
    table = measures.rename(columns=lambda name: f"{MEASURES[name].title} {MEASURES[name].unit}".strip())
    table.insert(0, tr("Back-test"), f"{first}–{last} → {test.study.target}")
    table.insert(0, tr("Method"), [str(get_method(name).title) for name in table.index])
    return table


def settings_table(estimation: Estimation, *summed: Sums) -> pd.DataFrame:
    """All that is needed to make the estimate again, its notes, and where the data came from."""
    notes = dict.fromkeys(map(str, (*(note for sums in summed for note in sums.notes), *estimation.notes)))
    rows = [
        *_choices(estimation),
        *map(_sum_choice, summed),
        *((tr("Note"), note) for note in notes),
        *_sources(estimation),
    ]
    return pd.DataFrame([(item, str(value)) for item, value in rows], columns=[tr("Item"), tr("Value")])


def _sum_choice(sums: Sums) -> tuple[str, object]:
    if sums.level == LIST:
        return str(sums.title), ", ".join(sums.membership.index)
    return tr("Level"), f"{sums.title} ({sums.level})"


def _choices(estimation: Estimation) -> Iterator[tuple[str, object]]:
    plan, settings = estimation.plan, estimation.dataset.settings
    yield tr("Estimate"), estimation.summary
    yield tr("Dataset"), settings.name + (f" ({tr('Simulated data')})" if settings.simulated else "")
    yield tr("Years"), estimation.period
    yield tr("Method"), f"{estimation.method_title} ({estimation.method.name}): {estimation.method.summary}"
    for state, member, weight in estimation.members.to_numpy():
        yield tr("Weight in the blend"), f"{state}, {member}: {number(weight)}%"
    yield tr("Range"), f"{plan.range_level}%"
    yield tr("Base period"), "–".join(map(str, plan.base or ()))
    yield tr("Total"), estimation.total_source
    yield tr("Time"), tr("Exact reference dates") if plan.exact_dates else tr("Whole years")
    if plan.scale_past:
        yield tr("Past years"), tr("Scaled to the total")
    if plan.symptoms:
        yield tr("Symptoms"), ", ".join(str(symptom_title(name)) for name in plan.symptoms)
    yield from plan.options.items()
    yield from ((tr("Pinned figure"), pin) for pin in plan.pinned)
    if estimation.banded.any():
        yield "FPM", f"{payment_sentence(estimation.year)} {fpm.CAVEAT}"
    yield "popdash", __version__


def _sources(estimation: Estimation) -> Iterator[tuple[str, object]]:
    dataset, label = estimation.dataset, tr("Source")
    yield (
        label,
        tr("Censuses and counts: {years}", years=list(dataset.enumerations(str(estimation.plan.state)))),
    )
    yield label, f"{estimation.method.title}: {cite(estimation.method.reference)}"
    for name, symptom in dataset.settings.symptoms.items():
        if name in dataset.symptoms and not (years := dataset.symptoms[name]["year"]).empty:
            yield label, f"{symptom_title(name)}, {years.min()}–{years.max()}: {symptom.source}".rstrip(": ")
    for origin in dataset.settings.origins:
        if not origin.states or set(origin.states) & set(estimation.totals.index):
            yield label, f"{origin.table}: {origin.source} ({origin.date.isoformat()})"
