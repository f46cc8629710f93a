"""A Case: a frame in one year, on given totals. It runs a method, or says why it cannot."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from popdash.cache import Shared, cached_property, kept
from popdash.errors import CannotRun
from popdash.i18n import Message, msg, some, tr
from popdash.methods import Evidence, Inputs, Result, get_method, run_method
from popdash.study.correction import Correction, correction_of
from popdash.study.grouping import group_sums
from popdash.study.totals import Totals

if TYPE_CHECKING:
    from popdash.study.frame import Frame


@dataclass(frozen=True, eq=False)
class Run(Shared):
    """One method over a case's larger areas. `values` lacks those where it could not run.

    `results` and `uncorrected` go on from the people counted; `values` from the corrected base.
    """

    values: pd.Series
    results: Mapping[str, Result]
    notes: tuple[Message, ...]
    uncorrected: pd.Series


@dataclass(frozen=True, eq=False, repr=False)
class Case(Shared):
    frame: "Frame"
    year: int
    totals: Totals
    scaled: bool  # whether every method is scaled to the totals

    @cached_property
    def evidence(self) -> Evidence:
        return self.frame.records.at(self.year)

    @cached_property
    def people(self) -> pd.Series:
        """The total of the areas that take part, by larger area."""
        return self.totals.values[self.year] * (self.frame.reach if self.totals.whole else 1)

    @property
    def correction(self) -> Correction:
        return correction_of(self.frame, self.totals)

    @property
    def summary(self) -> str:
        """The case in one line, in the current language."""
        return tr(
            "{place}, base {first}–{last}, target {target}. Total: {total:,.0f}, from {source}.",
            place=self.frame.place,
            first=self.frame.base[0],
            last=self.frame.base[1],
            target=self.year,
            total=self.people.sum(),
            source=self.totals.source,
        )

    @property
    def notes(self) -> tuple[Message, ...]:
        """On the areas, the total and the correction of the census."""
        notes = self.frame.notes + self.totals.notes + self.correction.notes()
        if self.totals.whole and (self.frame.reach < 1).any():
            note = msg(
                "The total leaves out the areas that are not in the study, by their share in {year}.",
                year=self.frame.base[1],
            )
            return (*notes, note)
        return notes

    @cached_property
    def _countable(self) -> pd.Series:
        """The totals as a census like the last would find them, which is what a method is run on."""
        undercount = self.totals.undercount_in(self.people.index)
        countable = self.people / (1 + undercount)
        if self.evidence.horizon > 0:
            return countable
        # The two censuses missed different parts, so inside the base period the counts are the better guide.
        first, last = (self.frame.areas[end].groupby(self.frame.larger).sum() for end in ("first", "last"))
        between = last * (last / first) ** (self.evidence.horizon / self.evidence.base_length)
        return countable.where(undercount == 0, between)

    @cached_property
    def inputs(self) -> dict[str, Inputs]:
        return {
            str(larger): Inputs(self.evidence, str(larger), float(total), self.scaled)
            for larger, total in self._countable.items()
        }

    def obstacle(self, name: str) -> Message | None:
        return self.frame.obstacle(name, self.year)

    @kept(32)
    def run(self, name: str) -> Run:
        """Run a method in each larger area. Raises CannotRun if it can in none."""
        results, reasons, notes = {}, {}, []
        for larger, inputs in self.inputs.items():
            try:
                results[larger] = result_of(inputs, name)
                notes += [(larger, note) for note in results[larger].notes]
            except CannotRun as error:
                reasons[larger] = error.message
                notes.append((larger, msg("Left out, because the method {reason}.", reason=error.message)))
        if all(larger in reasons for larger in self.frame.deciding):
            raise CannotRun(reasons[self.frame.deciding[0]])
        values = pd.concat([result.values for result in results.values()]).sort_index()
        return Run(self._corrected(name, values), results, self._placed(notes), values)

    def _corrected(self, name: str, values: pd.Series) -> pd.Series:
        """Go on from the corrected base: each area keeps the growth that the method gave its count."""
        method = get_method(name)
        if not (self.correction.any or self.totals.undercount.any()) or not (
            self.scaled or method.uses_total
        ):
            return values
        people, figures = self.people.to_numpy(), values.to_numpy()
        rows = self.frame.codes.get_indexer(values.index)
        larger = self.people.index.get_indexer(self.frame.larger)[rows]
        if not method.corrected:
            lift = (self.people / self._countable).to_numpy()[larger]
            figures = figures * self.correction.of_areas.to_numpy()[rows] * lift
        if self.scaled:
            figures = figures * (people[larger] / group_sums(figures, larger))
        return pd.Series(figures, values.index)

    def _placed(self, notes: list[tuple[str, Message]]) -> tuple[Message, ...]:
        """Say each note once, with the states that it concerns unless it concerns them all."""
        places: dict[Message, list[str]] = {}
        for larger, note in notes:
            places.setdefault(note, []).append(larger)
        everywhere = set(self.frame.deciding)
        return tuple(
            note if everywhere <= set(states) else msg("{states}: {note}", states=some(states), note=note)
            for note, states in places.items()
        )


def result_of(inputs: Inputs, name: str) -> Result:
    """A method's result in one larger area, shared by every case with these inputs. Raises CannotRun."""
    return _result(inputs.evidence, name, inputs.larger_area, inputs.total, inputs.scaled)


# A server has every method of every state open at once.
@kept(1024)
def _result(evidence: Evidence, name: str, larger: str, total: float, scaled: bool) -> Result:
    return run_method(get_method(name), Inputs(evidence, larger, total, scaled))
