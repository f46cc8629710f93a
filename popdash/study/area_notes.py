"""What a reader must know of a frame's areas: which were left out, joined or only estimated."""

from typing import TYPE_CHECKING

from popdash.i18n import Message, msg, some
from popdash.methods.evidence import estimated_areas

if TYPE_CHECKING:
    from popdash.study.frame import Frame


def area_notes(frame: "Frame") -> tuple[Message, ...]:
    records = frame.records
    table = records.areas.table.loc[frame.listed]
    estimated = table.index.isin(
        estimated_areas(frame.dataset, records.areas, (*frame.base, *records.held_out))
    )
    absent = frame.codes.get_indexer(table.index) < 0
    notes = []
    if (which := estimated & absent).any():
        notes.append(
            msg(
                "Left out because they were estimated, not counted: {areas}.",
                areas=some(table["name"][which]),
            )
        )
    if (which := estimated & ~absent).any():
        notes.append(
            msg(
                'In one of these years, IBGE estimated rather than counted {areas}. "Counted only" leaves them out.',
                areas=some(table["name"][which]),
            )
        )
    if (which := absent & ~estimated).any():
        notes.append(
            msg(
                "Left out for lack of a population in one of the years: {areas}.",
                areas=some(table["name"][which]),
            )
        )
    if (which := table["members"] > 1).any() and frame.level == frame.dataset.settings.level:
        notes.append(
            msg(
                "Borders changed, so {members:,d} municipalities are joined into {n:,d} comparable {n:area|areas}.",
                members=int(table["members"][which].sum()),
                n=int(which.sum()),
            )
        )
    if (which := table["crossed"]).any():
        notes.append(
            msg(
                "A new municipality took land across the border of {areas}, so part of their change is not growth.",
                areas=some(table["name"][which]),
            )
        )
    if len(frame.codes) == 1:
        notes.append(
            msg("There is only one area, so every method gives it the total, and there is no Moran's I.")
        )
    return tuple(notes)
