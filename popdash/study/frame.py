"""A Frame: a place, a level and a base period, resolved on a dataset. It has no target and no total."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import pandas as pd

from popdash.cache import Shared, cached_property, kept
from popdash.dataset import Dataset
from popdash.dataset.states import state_name
from popdash.errors import StudyError
from popdash.evaluation.weights import DEFAULT_NEIGHBOURS, spatial_weights
from popdash.i18n import Message, msg
from popdash.methods import Inputs, get_method, obstacle, registry
from popdash.methods.aibi_lines import without_corrections
from popdash.methods.evidence import Records, gather_records
from popdash.study import territory
from popdash.study.area_notes import area_notes
from popdash.study.case import Case
from popdash.study.choices import ALL, check_base, check_level, check_options, check_state, check_symptoms
from popdash.study.corrected_base import CorrectedBase, learn_base
from popdash.study.totals import Totals

if TYPE_CHECKING:
    from libpysal.weights import W


@dataclass(frozen=True)
class Reading:
    """How a dataset is read into records. These serve every state."""

    level: str
    base: tuple[int, int]
    held_out: tuple[int, ...] = ()
    symptoms: tuple[str, ...] | None = None
    counted_only: bool = False
    exact_dates: bool = False
    options: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Frame(Shared):
    dataset: Dataset
    state: str  # or ALL
    reading: Reading
    records: Records
    shares: tuple[tuple[str, float], ...]  # the planner's own, of new municipalities

    @property
    def level(self) -> str:
        return self.reading.level

    @property
    def base(self) -> tuple[int, int]:
        return self.reading.base

    @property
    def back_test(self) -> bool:
        return bool(self.reading.held_out)

    @property
    def place(self) -> Message | str:
        return msg("All states") if self.state == ALL else state_name(self.state)

    @cached_property
    def listed(self) -> pd.Index:
        """The place's areas, whether or not they take part."""
        table = self.records.areas.table
        return table.index if self.state == ALL else table.index[table["state"] == self.state]

    @cached_property
    def codes(self) -> pd.Index:
        """The areas that take part."""
        return self.listed.intersection(self.records.larger.index).sort_values()

    @cached_property
    def larger(self) -> pd.Series:
        """Each area's larger area: its state or, at the level of states, the country."""
        return self.records.larger[self.codes]

    @cached_property
    def areas(self) -> pd.DataFrame:
        """The frame's rows of `Areas.table`, with the base populations as `first` and `last`."""
        first, last = (self.records.population[year] for year in self.base)
        return self.records.areas.table.assign(first=first, last=last).loc[self.codes]

    @cached_property
    def states(self) -> pd.Index:
        return pd.Index(sorted(self.areas["state"].unique()))

    @cached_property
    def counted(self) -> pd.Series:
        """Each larger area's people in the last base year, with those of the areas that take no part."""
        if self.level == "state":
            return self.areas["last"].groupby(self.larger).sum()
        people = self.records.population[self.base[1]]
        return people.groupby(self.records.areas.table["state"]).sum()[self.states]

    @cached_property
    def reach(self) -> pd.Series:
        """The part of each larger area that takes part."""
        if len(self.codes) == len(self.listed):
            return pd.Series(1.0, self.counted.index)
        if self.back_test or self.level != self.dataset.settings.level:
            return self.areas["last"].groupby(self.larger).sum() / self.counted
        divided = self.division(self.base[1])
        apart = divided["share"].where(divided["area"] == territory.WHOLE_STATE, 0)
        return 1 - apart.groupby(self.dataset.state_of).sum()[self.states]

    @cached_property
    def observed(self) -> pd.Series:
        """The enumeration that is held out; NaN unless this is a back-test."""
        rows = self.dataset.population
        held_out = self.records.areas.sum(rows[rows["year"].isin(self.reading.held_out)])
        return held_out.loc[self.codes].sum(axis="columns", min_count=1)

    @cached_property
    def notes(self) -> tuple[Message, ...]:
        return area_notes(self)

    @cached_property
    def deciding(self) -> list[str]:
        """The larger areas that tell whether a method works. One with a single member just gets its total."""
        groups = self.records.groups
        return [larger for larger in self.counted.index if len(groups[larger]) > 1] or list(
            self.counted.index
        )

    def at(self, year: int, totals: Totals, *, scaled: bool = True) -> Case:
        return self._case(year, totals, scaled)

    @kept(96)
    def _case(self, year: int, totals: Totals, scaled: bool) -> Case:
        return Case(self, year, totals, scaled)

    @kept(256)
    def obstacle(self, name: str, year: int) -> Message | None:
        """Why a method can estimate a year in none of the larger areas, as far as a quick check tells."""
        reasons = []
        for larger in self.deciding:
            if (reason := obstacle(get_method(name), self.inputs(larger, year))) is None:
                return None
            reasons.append(reason)
        return reasons[0]

    @kept(64)
    def inputs(self, larger: str, year: int) -> Inputs:
        """What a method would get, but for the total."""
        return Inputs(self.records.at(year), larger)

    def obstacles(self, years: Iterable[int]) -> dict[str, Message]:
        """The methods that cannot serve the first or the last of those years that follow the base period."""
        coming = [year for year in years if year > self.base[1]]
        ends = coming[:1] + coming[1:][-1:]
        return {
            name: reason
            for year in ends
            for name in registry(self.dataset)
            if (reason := self.obstacle(name, year))
        }

    def division(self, earliest: int) -> pd.DataFrame:
        """How each comparable area is divided among today's municipalities. See `territory.division`."""
        return _division(self.records, self.dataset, self.shares, self._with_figures(earliest))

    def censuses(self, earliest: int) -> pd.DataFrame:
        """The censuses up to the end of the base period, on today's borders as `division` draws them."""
        return _censuses(self.records, self.dataset, self.shares, self._with_figures(earliest))

    def _with_figures(self, year: int) -> int:
        published = (*territory.official_estimates(self.dataset).columns, *self.records.calendar)
        return max([self.base[1], *(earlier for earlier in published if earlier <= year)])

    @property
    def corrected_base(self) -> CorrectedBase:
        """Only a frame that starts from the dataset's last enumeration, and tests nothing, has corrections."""
        if self.back_test or self.base[1] != max(self.records.calendar):
            return CorrectedBase.as_counted(self.dataset)
        return _corrected_base(self.dataset)

    def earlier_records(self, base: tuple[int, int]) -> Records:
        """Those of a back-test of the last base year, from an earlier period."""
        # An analyst's corrections of AiBi are for this base period alone.
        options = tuple(without_corrections(dict(self.reading.options)).items())
        return _records(
            self.dataset, replace(self.reading, base=base, held_out=(self.base[1],), options=options)
        )


def open_frame(
    dataset: Dataset,
    *,
    state: str | None = None,
    level: str | None = None,
    base: tuple[int, int] | None = None,
    target: int | None = None,
    symptoms: Sequence[str] | None = None,
    counted_only: bool = False,
    exact_dates: bool = False,
    options: Mapping[str, str] | None = None,
    shares: Mapping[str, float] | None = None,
) -> Frame:
    """Check the choices, which are those of Study and Plan, and fill in the defaults. Raises StudyError.

    A `target` that was counted is held out: the frame knows only what came before it, and is a back-test.
    """
    level = check_level(dataset, level)
    state = ALL if level == "state" else check_state(dataset, state)
    reading = Reading(
        level,
        check_base(dataset.enumerations(state), base, target),
        (target,) if target is not None and target in dataset.enumerations() else (),
        None if symptoms is None else check_symptoms(dataset, symptoms),
        counted_only,
        exact_dates,
        tuple(check_options(options or {}).items()),
    )
    frame = _frame(_records(dataset, reading), dataset, state, reading, tuple(sorted((shares or {}).items())))
    if not frame.codes.empty:
        return frame
    if counted_only:
        raise StudyError(msg('No area was counted in all of these years. Turn off "counted only".'))
    raise StudyError(msg("No area has a population in all of these years. Choose other years."))


@kept(16)
def frame_weights(
    frame: Frame, codes: tuple[str, ...], kind: str, neighbours: int = DEFAULT_NEIGHBOURS
) -> "W":
    """Spatial weights between some of a frame's areas. The dataset must have borders."""
    assert frame.dataset.boundaries is not None
    return spatial_weights(frame.dataset.boundaries, frame.records.areas, pd.Index(codes), kind, neighbours)


@kept(6)
def _records(dataset: Dataset, reading: Reading) -> Records:
    return gather_records(
        dataset,
        reading.level,
        reading.base,
        reading.held_out,
        symptoms=reading.symptoms,
        counted_only=reading.counted_only,
        exact_dates=reading.exact_dates,
        options=dict(reading.options),
    )


@kept(48)
def _frame(
    records: Records, dataset: Dataset, state: str, reading: Reading, shares: tuple[tuple[str, float], ...]
) -> Frame:
    return Frame(dataset, state, reading, records, shares)


@kept(8)
def _division(
    records: Records, dataset: Dataset, shares: tuple[tuple[str, float], ...], year: int
) -> pd.DataFrame:
    return territory.division(dataset, records, dict(shares), year)


@kept(8)
def _censuses(
    records: Records, dataset: Dataset, shares: tuple[tuple[str, float], ...], year: int
) -> pd.DataFrame:
    return territory.past_on_todays_borders(dataset, records, _division(records, dataset, shares, year))


@kept()
def _corrected_base(dataset: Dataset) -> CorrectedBase:
    """The same whatever the base period, since the official line runs through the last two censuses."""
    *earlier, last = dataset.enumerations()
    if not (territory.official_estimates(dataset).columns > last).any():
        return CorrectedBase.as_counted(dataset)
    before = max([year for year in dataset.censuses() if year < last] or earlier)
    censuses = open_frame(dataset, state=ALL, base=(before, last)).censuses(last)
    return learn_base(dataset, censuses.reindex(columns=[before, last]))
