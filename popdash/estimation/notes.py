"""What a reader of an estimate must be told."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from popdash.dataset.states import state_name
from popdash.estimation.expected import error_notes
from popdash.i18n import Message, msg, some
from popdash.methods.official import OFFICIAL
from popdash.methods.official_line import ANTICIPATED, FILLED
from popdash.study.correction import correction_of
from popdash.study.official_figures import figures_in
from popdash.study.territory import WHOLE_STATE, counts

if TYPE_CHECKING:
    from popdash.estimation.result import Estimation


def estimation_notes(estimation: "Estimation", code: str | None = None) -> tuple[Message, ...]:
    """With a `code`, the notes on borders are kept to that area's group."""
    local = estimation
    if code is not None:
        group = estimation.areas["area"] == estimation.areas.at[code, "area"]
        tables = {name: getattr(estimation, name)[group] for name in ("areas", "people", "censuses")}
        local = replace(estimation, left_out=estimation.left_out.iloc[:0], **tables)
    parts = (
        total_notes(estimation, code),
        method_notes(estimation),
        _pins(estimation),
        _division(local),
        _past(local),
        estimation.ranges().notes,
        error_notes(estimation) if code is None else (),
    )
    return tuple(note for part in parts for note in part)


def _names(estimation: "Estimation", which: pd.Series) -> list[object]:
    return some(estimation.areas.loc[which, "name"])


def total_notes(estimation: "Estimation", code: str | None = None) -> tuple[Message, ...]:
    """On the total, and on the correction of the census that comes with it."""
    scaled = not estimation.state_totals.values.columns.intersection(estimation.people.columns).empty
    corrected = correction_of(estimation.frame, estimation.state_totals).notes(code) if scaled else ()
    return estimation.state_totals.notes + corrected


def method_notes(estimation: "Estimation") -> Iterator[Message]:
    """The method's notes on the last year, which has the longest horizon."""
    if case := estimation.cases.get(estimation.year):
        run = case.run(estimation.method.name)
        yield from run.notes
        if missed := [state_name(state) for state in case.inputs if state not in run.results]:
            yield msg(
                "In {states}, each area keeps its share of the last census instead.", states=some(missed)
            )
        yield from _official(estimation)


def _official(estimation: "Estimation") -> Iterator[Message]:
    """The method's own notes are on the last year alone, and it does not know that it is scaled."""
    year, unpublished = estimation.year, estimation.unpublished
    if filled := [other for other, basis in unpublished.items() if basis == FILLED and other != year]:
        yield msg("The official figures for {years} are filled in, not published.", years=filled)
    if (
        min(ahead := [other for other, basis in unpublished.items() if basis == ANTICIPATED], default=year)
        < year
    ):
        yield msg("From {year} on, the official figures are anticipated, not published.", year=min(ahead))
    if unpublished and (published := [other for other in estimation.cases if other not in unpublished]):
        yield msg(
            "In {years}, which IBGE published, a range is for the true population. In the other years it is for "
            "IBGE's figure.",
            years=some(published),
        )
    if (
        estimation.method.name != OFFICIAL
        or year not in estimation.cases
        or year in estimation.frame.records.calendar
    ):
        return
    own = figures_in(estimation.dataset, year)["population"].reindex(estimation.areas.index)
    if own.notna().all() and own.sum() != (total := estimation.totals[year].sum()):
        yield msg(
            "IBGE's figures for {year} add up to {own:,.0f}. Here they are scaled to the total of {total:,.0f}.",
            year=year,
            own=own.sum(),
            total=total,
        )


def _pins(estimation: "Estimation") -> Iterator[Message]:
    for pin in estimation.plan.pinned:
        yield msg(
            "{name} is pinned to {people:,.0f} people in {year}. The others absorb the difference.",
            name=estimation.areas.at[pin.code, "name"],
            people=pin.people,
            year=pin.year,
        )


def _division(estimation: "Estimation") -> Iterator[Message]:
    areas = estimation.areas
    if not estimation.left_out.empty:
        yield msg(
            "Left out for lack of a census figure, an official estimate or a share: {areas}.",
            areas=some(estimation.left_out["name"]),
        )
    if not estimation.cases:
        return
    apart = areas["area"] == WHOLE_STATE
    joined = areas[(areas["share"] < 1) & ~apart & (areas["basis"] != "own")]
    for (basis, year), part in joined.groupby(["basis", "year"]):
        yield msg(
            "Borders changed, so {areas} are estimated in groups, then divided by their shares in {source}.",
            areas=some(part.sort_values("area")["name"]),
            source=share_source(basis, year),
        )
    for area in areas[areas["basis"] == "own"].to_dict("records"):
        yield msg("{name} has the share that you set, {share:.2%}.", name=area["name"], share=area["share"])
    if apart.any():
        yield msg(
            "With no figure in a base year and no parents in splits.csv, {areas} can only keep a fixed share "
            "of the state, taken from all the other areas alike.",
            areas=_names(estimation, apart),
        )


def share_source(basis: str, year: float) -> Message:
    if basis == "own":
        return msg("your own figure")
    if basis == "official":
        return msg("the official estimate of {year}", year=int(year))
    return msg("the {year} enumeration", year=int(year))


def _past(estimation: "Estimation") -> Iterator[Message]:
    years = [year for year in estimation.people.columns if year not in estimation.cases]
    if not years:
        return
    if any(year not in estimation.censuses for year in years):
        yield msg(
            "Years between two censuses are interpolated by AiBi, with the state growing at a constant rate."
        )
    if scaled := [year for year in years if year in estimation.state_totals.values]:
        yield msg(
            "From {year} on, counted and interpolated figures are scaled to {source}.",
            year=scaled[0],
            source=estimation.state_totals.source,
        )
    start = max(year for year in estimation.censuses.columns if year <= years[0])
    if (
        young := counts(estimation.dataset)[start].reindex(estimation.areas.index).isna()
        & estimation.censuses[start].notna()
    ).any():
        yield msg(
            "Figures are on today's borders. Areas created after {year} ({areas}) are taken out of their "
            "parents by the shares that they had later.",
            year=start,
            areas=_names(estimation, young),
        )
    if (blank := estimation.people.isna().any(axis="columns")).any():
        yield msg(
            "Some years have no figure for {areas}, which a census lacks and splits.csv gives no parents.",
            areas=_names(estimation, blank),
        )
