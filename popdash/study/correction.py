"""How far a frame's figures start from the count, under given totals, and what to tell the reader of it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import pandas as pd

from popdash.cache import Shared, cached_property, kept
from popdash.dataset import own_areas
from popdash.dataset.states import state_name
from popdash.i18n import Message, msg, some
from popdash.study.corrected_base import CorrectedBase
from popdash.study.territory import counts
from popdash.study.total_sources import COMPONENTS, Totals
from popdash.study.totals import VISIBLE_STEP

if TYPE_CHECKING:
    from popdash.study.frame import Frame


@dataclass(frozen=True, eq=False, repr=False)
class Correction(Shared):
    """`undercount` and `border` are factors on the count of each of today's codes, relative to its state."""

    frame: "Frame"
    totals: Totals
    undercount: pd.Series
    border: pd.Series
    years: pd.Series  # by state, the latest official estimate that they rest on

    @property
    def any(self) -> bool:
        return not self.years.empty

    @cached_property
    def of_areas(self) -> pd.Series:
        """Both factors together, for each of the frame's areas, relative to its larger area."""
        frame = self.frame
        if not self.any:
            return pd.Series(1.0, frame.codes)
        factor = self.in_areas(self.undercount * self.border)
        last, larger = frame.areas["last"], frame.larger
        return (
            factor * last.groupby(larger).transform("sum") / (last * factor).groupby(larger).transform("sum")
        )

    def in_areas(self, factor: pd.Series) -> pd.Series:
        """The mean of a factor over the members of each of the frame's areas."""
        frame = self.frame
        counted, area = counts(frame.dataset)[frame.base[1]], frame.records.areas.membership
        return ((counted * factor).groupby(area).sum() / counted.groupby(area).sum()).reindex(frame.codes)

    def notes(self, code: str | None = None) -> tuple[Message, ...]:
        """With a `code`, no other municipality's border is mentioned."""
        return (*self._undercount_notes(), *self._border_notes(code))

    def _undercount_notes(self) -> list[Message]:
        undercount, last = self.totals.undercount, self.frame.base[1]
        missed = undercount.index[undercount.abs() > VISIBLE_STEP]
        learnt, even = missed.intersection(self.years.index), missed.difference(self.years.index)
        notes = []
        if len(learnt):
            notes.append(
                msg(
                    "Each municipality's part of the correction to the {last} census is read from the official "
                    "estimates up to {year}.",
                    last=last,
                    year=int(self.years[learnt].max()),
                )
            )
        if len(even):
            note = msg(
                "The correction to the {last} census is spread evenly, for lack of later official estimates "
                "that may be used to place it.",
                last=last,
            )
            notes.append(
                msg("{states}: {note}", states=some(map(state_name, even)), note=note)
                if len(learnt)
                else note
            )
        return notes

    def _border_notes(self, code: str | None) -> list[Message]:
        table = own_areas(self.frame.dataset).table
        moved = (self.border != 1) & table["state"].isin(self.years.index)
        moved = (self.border[moved] - 1).abs().sort_values(ascending=False, kind="stable").index
        if code is not None:
            moved = moved[moved == code]
        if moved.empty:
            return []
        note = msg(
            "The official estimates imply that the borders of {areas} moved after the {last} census. Later "
            "figures are on the new borders.",
            areas=some(table.loc[moved, "name"]),
            last=self.frame.base[1],
        )
        return [note]


@kept(32)
def correction_of(frame: "Frame", totals: Totals) -> Correction:
    """A total that passes through the census takes only the new borders; popdash's own projection, nothing."""
    own = totals.choice == COMPONENTS or frame.level == "state"
    base = CorrectedBase.as_counted(frame.dataset) if own else frame.corrected_base
    state = own_areas(frame.dataset).table["state"]
    undercount = base.undercount.where(totals.undercount_in(state) != 0, 1.0)
    return Correction(frame, totals, undercount, base.border, base.years[base.years.index.isin(frame.states)])
