"""IBGE's published estimate, as a competitor."""

import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.contract import Family, Method, Result
from popdash.methods.inputs import MIN_REPORTING, Inputs


def published_year(inputs: Inputs) -> int:
    """The target year; in a back-test, the last year before it that has an estimate."""
    evidence = inputs.evidence
    target = evidence.target_year
    for year in sorted(evidence.official.columns, reverse=True):
        wanted = year < target if evidence.back_test else year == target
        if wanted and (inputs.local(evidence.official[year]) > 0).mean() >= MIN_REPORTING:
            return int(year)
    if evidence.back_test:
        raise CannotRun(msg("needs an official estimate from before {year}", year=target))
    raise CannotRun(msg("needs an official estimate for {year}", year=target))


def official(inputs: Inputs) -> Result:
    """The published figures. An area without one keeps its share of the last enumeration."""
    year = published_year(inputs)
    published = inputs.local(inputs.evidence.official[year])
    known = published > 0
    values = published.where(known, inputs.last * published[known].sum() / inputs.last[known].sum())
    basis = pd.Series("constant-share", inputs.codes[~known])
    return Result(values, _notes(inputs, year, ~known), details={"published": year}, basis=basis)


def _notes(inputs: Inputs, year: int, gaps: pd.Series) -> tuple[Message, ...]:
    _, last, target = inputs.years
    notes = []
    if year != target:
        notes.append(
            msg("This is the estimate for {year}, the last one before {target}.", year=year, target=target)
        )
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
        name="official",
        function=official,
        uses_total=False,
        check=published_year,
        corrected=True,
        title=msg("Official estimate"),
        family=Family.OFFICIAL,
        colour="#444444",
        summary=msg(
            "IBGE's own published estimate for the year or, when the target is a census, the last one "
            "before it. It is scaled to the total like the others, and it is the method to beat."
        ),
        formula=r"\hat P = T\,\frac{E}{\sum E},\quad E = \text{IBGE}",
        needs=msg("An official estimate for the target year, or for a year before the target census."),
        reference="IBGE, Estimativas da População",
    ),
)
