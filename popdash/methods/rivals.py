"""Other people's projections, as competitors. Each source in a dataset's `projections` is one method."""

import zlib
from dataclasses import dataclass

import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset, own_areas, study_areas
from popdash.dataset.projections import year_made
from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.contract import Family, Method, Result
from popdash.methods.evidence import Evidence
from popdash.methods.inputs import MIN_REPORTING, Inputs

COLOURS = ("#8c510a", "#01665e", "#762a83", "#b2182b", "#4d7c0f", "#1d4e89", "#a8326e", "#b8860b")


@dataclass(frozen=True)
class Rival:
    source: str
    made: int

    def years(self, inputs: Inputs) -> list[int]:
        """The published year that serves the target, or the two around it. Raises CannotRun.

        A back-test judges figures that were published, so it takes no year between two of them.
        """
        evidence, target = inputs.evidence, inputs.evidence.target_year
        if evidence.back_test and self.made >= target:
            raise CannotRun(
                msg(
                    "was made in {made}, and a test on {year} takes only earlier work",
                    made=self.made,
                    year=target,
                )
            )
        published = _published_years(evidence.records.known, self.source, inputs.larger_area)
        if not published:
            raise CannotRun(msg("has no figures for most of these areas"))
        before, after = [y for y in published if y <= target], [y for y in published if y > target]
        if not before:
            raise CannotRun(msg("has no figures before {year}", year=after[0]))
        return before[-1:] if evidence.back_test or target in before else before[-1:] + after[:1]

    def estimate(self, inputs: Inputs) -> Result:
        """The published figures. A municipality without one keeps its share of the last enumeration."""
        evidence, years = inputs.evidence, self.years(inputs)
        members = evidence.areas.members_of(inputs.codes)
        figures = _at(_figures(evidence.records.known, self.source).loc[members.index, years], evidence)
        counted = _counted(evidence.records.known, evidence.last_year)[members.index]
        # A municipality that is newer than the projection is inside its parents' figures, and so no gap.
        family = study_areas(evidence.records.known, evidence.known.settings.level, evidence.first_year)
        covered = figures.notna().groupby(family.membership[members.index]).transform("any")
        filled = figures.where(covered, counted * figures.sum() / counted[covered].sum())
        gaps = (~covered & (counted > 0)).groupby(members)
        return Result(
            filled.groupby(members).sum(),
            self._notes(inputs, years, gaps.any()),
            details={"published": years[0], "members": figures},
            basis=pd.Series("constant-share", inputs.codes[gaps.all()[inputs.codes]]),
        )

    def _notes(self, inputs: Inputs, years: list[int], gaps: pd.Series) -> tuple[Message, ...]:
        _, last, target = inputs.years
        notes = []
        if len(years) == 2:
            note = msg(
                "It gives no year between {before} and {after}, so those are on a straight line.",
                before=years[0],
                after=years[1],
            )
            notes.append(note)
        elif years[0] != target:
            note = msg(
                "It has no figures for {target}, so those for {year} are used.", target=target, year=years[0]
            )
            notes.append(note)
        if later := [counted for counted in inputs.evidence.calendar if last < counted < self.made]:
            note = msg(
                "It rests on the {counted} enumeration, which the other methods have not seen, "
                "so the comparison is unfair to them.",
                counted=max(later),
            )
            notes.append(note)
        if inputs.evidence.held_out and inputs.evidence.symptoms:
            note = msg(
                "It was made in {made}, while the methods that read symptoms may use records up to {target}.",
                made=self.made,
                target=target,
            )
            notes.append(note)
        if self.made < last:
            note = msg(
                "It was made in {made}, so it knows nothing of the {last} enumeration.",
                made=self.made,
                last=last,
            )
            notes.append(note)
        if gaps.any():
            note = msg(
                "It lacks figures in {areas}, where the share of {last} is kept.",
                areas=inputs.names(gaps),
                last=last,
            )
            notes.append(note)
        return tuple(notes)


def _at(figures: pd.DataFrame, evidence: Evidence) -> pd.Series:
    """The one year's figures, or those at the target on a line between two."""
    before, after = figures.columns[0], figures.columns[-1]
    if before == after:
        return figures[before]
    elapsed = (evidence.target_year - before) / (after - before)
    return figures[before] + (figures[after] - figures[before]) * elapsed


@kept(16)
def _figures(known: Dataset, source: str) -> pd.DataFrame:
    """The dataset's own codes by year. NaN where there is no figure, or a zero that stands for none."""
    people = own_areas(known).sum(known.projections[known.projections["source"] == source])
    return people.where(people > 0)


@kept(2)
def _counted(known: Dataset, year: int) -> pd.Series:
    return own_areas(known).sum(known.population[known.population["year"] == year])[year].fillna(0)


@kept(256)
def _published_years(known: Dataset, source: str, larger: str) -> tuple[int, ...]:
    """Those with a figure for most of a state's municipalities or, at the level of states, the country's."""
    figures = _figures(known, source)
    if larger in known.states:
        figures = figures[own_areas(known).table["state"] == larger]
    return tuple(figures.columns[figures.notna().mean() >= MIN_REPORTING].tolist())


def rival_method(source: str) -> Method | None:
    """The method that reads this source of whichever dataset it is run on. None if that is no such name."""
    if (made := year_made(source)) is None:
        return None
    rival = Rival(source, made)
    return Method(
        name=source,
        function=rival.estimate,
        check=rival.years,
        uses_total=False,
        corrected=True,
        title=Message("{source}", {"source": source}),
        family=Family.RIVAL,
        colour=COLOURS[zlib.crc32(source.encode()) % len(COLOURS)],
        summary=msg(
            "A projection made in {made} and stored in this dataset, scaled to the total like the others. "
            "Past its end, its last year is used.",
            made=made,
        ),
        formula=r"\hat P = T\,\frac{Q}{\sum Q}",
        needs=msg(
            "Its figures for the target year or an earlier one. In a back-test, a date before the target."
        ),
        reference=source,
    )
