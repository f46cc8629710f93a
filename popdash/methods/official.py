"""IBGE's estimate, as a competitor: as published, or along its own line in a year that it has not published."""

import pandas as pd

from popdash.cache import kept
from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.contract import Family, Method, Result
from popdash.methods.evidence import Records
from popdash.methods.inputs import MIN_REPORTING, Inputs
from popdash.methods.official_line import ANTICIPATED, LONGEST_LINE, Figure, Publications, publications

OFFICIAL = "official"
UNFORESEEN = msg(
    "No line foresees a census, a count, a revised projection, a change of border or a court order."
)


def published_year(inputs: Inputs) -> int:
    """The last year with an estimate: up to the target or, in a back-test, before it."""
    evidence = inputs.evidence
    for year in sorted(evidence.official.columns, reverse=True):
        if (inputs.local(evidence.official[year]) > 0).mean() >= MIN_REPORTING:
            return int(year)
    if evidence.back_test:
        raise CannotRun(msg("needs an official estimate from before {year}", year=evidence.target_year))
    raise CannotRun(msg("needs an official estimate for {year} or before", year=evidence.target_year))


def official(inputs: Inputs) -> Result:
    """IBGE's figures. An area without one keeps its share of the last enumeration."""
    evidence, year = inputs.evidence, published_year(inputs)
    figures = inputs.local(evidence.official[year])
    notes = _published_notes(inputs, year)
    if year != evidence.target_year and not evidence.back_test and (line := _on_the_line(inputs)):
        figures = pd.concat([pd.Series(figure.people, codes) for codes, figure in line]).reindex(inputs.codes)
        year = max(figure.anchor for _, figure in line)
        notes = _line_notes(inputs, year, anticipated=any(figure.basis == ANTICIPATED for _, figure in line))
    known = figures > 0
    values = figures.where(known, inputs.last * figures[known].sum() / inputs.last[known].sum())
    basis = pd.Series("constant-share", inputs.codes[~known])
    notes += _base_notes(inputs, year, ~known)
    return Result(values, notes, details={"published": year}, basis=basis)


def _on_the_line(inputs: Inputs) -> list[tuple[pd.Index, Figure]]:
    """The figures of each state in the larger area, with their codes."""
    states = _publications(inputs.evidence.records)
    wanted = inputs.evidence.areas.table.loc[inputs.codes, "state"].unique()
    figures = ((states[state].codes, states[state].figure(inputs.evidence.target_year)) for state in wanted)
    return [(codes, figure) for codes, figure in figures if figure]


@kept()
def _publications(records: Records) -> dict[str, Publications]:
    """From the whole records, since a gap may be filled from the estimate that follows it."""
    return publications(
        records.known,
        records.areas.table.loc[records.larger.index, "state"],
        estimates=records.official,
        counts=records.population,
        censuses=records.population,
        calendar=records.calendar,
    )


def _published_notes(inputs: Inputs, year: int) -> tuple[Message, ...]:
    target = inputs.evidence.target_year
    if year == target:
        return ()
    return (msg("This is the estimate for {year}, the last one before {target}.", year=year, target=target),)


def _line_notes(inputs: Inputs, anchor: int, *, anticipated: bool) -> tuple[Message, ...]:
    target = inputs.evidence.target_year
    if not anticipated:
        filled = msg(
            "The dataset has no official estimate for {target}. These figures are filled in, along IBGE's "
            "own line from {year}.",
            target=target,
            year=anchor,
        )
        return (filled,)
    notes = (
        msg(
            "The figures for {target} are anticipated, not published: they go on from {year}, along IBGE's "
            "own line.",
            target=target,
            year=anchor,
        ),
        UNFORESEEN,
    )
    state = _publications(inputs.evidence.records).get(inputs.larger_area)
    if state and (peak := state.peak(anchor, target)):
        turned = msg(
            "The state's projection falls after {year}. IBGE's line then runs backwards, and those that were "
            "growing lose most.",
            year=peak,
        )
        held = msg(
            "The state's projection falls after {year}, which would run IBGE's line backwards. From {held} on, "
            "each area keeps its share instead.",
            year=peak,
            held=max(peak, anchor + LONGEST_LINE),
        )
        return (*notes, turned if target <= anchor + LONGEST_LINE else held)
    return notes


def _base_notes(inputs: Inputs, year: int, gaps: pd.Series) -> tuple[Message, ...]:
    last, notes = inputs.evidence.last_year, []
    if later := [counted for counted in inputs.evidence.calendar if last < counted < year]:
        notes.append(
            msg(
                "It rests on the {counted} enumeration, which the other methods have not seen, "
                "so the comparison is unfair to them.",
                counted=max(later),
            )
        )
    if gaps.any():
        notes.append(
            msg(
                "There is no official estimate for {areas}, so the share of {last} is kept.",
                areas=inputs.names(gaps),
                last=last,
            )
        )
    return tuple(notes)


METHODS = (
    Method(
        name=OFFICIAL,
        function=official,
        uses_total=False,
        check=published_year,
        corrected=True,
        title=msg("Official estimate"),
        family=Family.OFFICIAL,
        colour="#444444",
        summary=msg(
            "IBGE's own estimate for the year or, when the target is a census, the last one before it. A year "
            "that it has not published is anticipated, or filled in, along its own line. It is scaled to the "
            "total like the others, and it is the method to beat."
        ),
        formula=r"\hat P = T\,\frac{E}{\sum E},\quad E = \text{IBGE}",
        needs=msg("An official estimate for the target year, or an earlier one."),
        reference="IBGE, Estimativas da População",
    ),
)
