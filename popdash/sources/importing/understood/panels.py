"""Sheets whose areas are not down one column: tables side by side, areas along the top, or no area at all."""

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

import pandas as pd

from popdash.sources.importing.matched.gazetteer import Gazetteer
from popdash.sources.importing.opened.grid import Sheet
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.age_labels import parse_age, sex_word
from popdash.sources.importing.understood.dates import year_of
from popdash.sources.importing.understood.figures import figures_in
from popdash.sources.importing.understood.identity import each
from popdash.text import fold

_TOP_ROWS = 10
_MOST_TURNED_ROWS = 500
_MOST_TITLES = 60


def _areas_in(texts: list[str], places: Gazetteer) -> int:
    return len({text for text in texts if len(text) > 4 and places.knows(places.split(text))})


def side_by_side(sheet: Sheet, places: Gazetteer) -> list[Sheet]:
    """Cut the sheet where a header says "Município" again, over more areas. Each part keeps the titles."""
    cells = sheet.cells
    top = cells.iloc[:_TOP_ROWS].to_numpy().tolist()
    for depth, row in enumerate(top):
        heading = next((text for text in row if words.AREA.search(fold(text))), None)
        starts = [at for at, text in enumerate(row) if text == heading]
        if not 1 < len(starts) <= 50:
            continue
        lead = min(starts[0], starts[1] - starts[0] - 2)
        cuts = [0, *(at - max(lead, 0) for at in starts[1:]), len(row)]
        parts = [cells.iloc[:, a:b].copy() for a, b in pairwise(cuts)]
        beneath = (part.iloc[depth + 1 : depth + 20].to_numpy().ravel().tolist() for part in parts)
        if lead < 0 or not all(_areas_in(texts, places) for texts in beneath):
            continue
        for above, texts in enumerate(top[:depth]):
            if texts[0] and not any(texts[1:]):
                for part in parts:
                    part.iloc[above, 0] = texts[0]
        filled = (part != "" for part in parts)
        return [
            replace(sheet, cells=part.loc[has.any(axis="columns"), has.any()])
            for part, has in zip(parts, filled, strict=True)
        ]
    return [sheet]


def areas_run_across(sheet: Sheet, places: Gazetteer) -> bool:
    cells = sheet.cells
    if len(cells) > _MOST_TURNED_ROWS:
        return False
    counts = [_areas_in(row[1:], places) for row in cells.iloc[:_TOP_ROWS].to_numpy().tolist()]
    if max(counts) > max(6, 0.7 * cells.shape[1]):
        return True
    # Few areas: they head the columns if no other row names one, and years run down the side.
    line = cells.index[counts.index(max(counts))]
    side = cells.iloc[:, 0]
    return sum(map(bool, counts)) == 1 and not _is_year(side[line]) and any(map(_is_year, side.loc[line:]))


def _is_year(text: str) -> bool:
    return year_of(text) is not None and not parse_age(text)


def turned(sheet: Sheet) -> Sheet:
    cells = sheet.cells
    return replace(sheet, cells=cells.T.set_axis(cells.columns + 1).set_axis(cells.index - 1, axis="columns"))


def _is_stub(text: str) -> bool:
    return _is_year(text) or parse_age(text) is not None or (len(text) < 12 and sex_word([text]).islower())


def _side(sheet: Sheet, fits: Callable[[str], bool] = _is_stub) -> tuple[float, int]:
    """Of the first two columns, the share of stubs in the one that has them, and that column."""
    first, *second = (
        (each(cells, fits).mean(), column) for column, cells in sheet.cells.iloc[:2000, :2].items()
    )
    return first if first[0] >= 0.3 or not second or _is_numbers(sheet.cells[second[0][1]]) else second[0]


def _is_numbers(column: pd.Series) -> bool:
    return column.iloc[:2000].str.fullmatch(r"[\d.,]+").mean() >= 0.3


def has_no_areas(sheet: Sheet, *, ages: bool = True) -> bool:
    """Whether years run down the side, or else ages or sexes."""
    return _side(sheet, _is_stub if ages else _is_year)[0] >= 0.3


def lists_names(sheet: Sheet) -> bool:
    """Whether a column holds many different words: the names of places, though the dataset knows none of them."""
    texts = (column.unique()[:200].tolist() for _, column in sheet.cells.iloc[:2000].items())
    return any(
        sum(text[:3].isalpha() and not _is_stub(text) for text in column) > _MOST_TITLES for column in texts
    )


def data_rows(sheet: Sheet) -> pd.Series:
    def is_data(text: str) -> bool:
        return _is_stub(text) or bool(
            words.PLAIN_TOTAL.fullmatch(fold(text)) or words.UNSTATED.search(fold(text))
        )

    side = _side(sheet)[1]
    return each(sheet.cells[side], is_data) & figures_in(sheet.cells.drop(columns=side)).any(axis="columns")


def with_places(sheet: Sheet, places: str | pd.Series) -> Sheet:
    """Add a last column that says whose the figures are, with a heading on each header."""
    cells = sheet.cells
    header = (cells.iloc[:, 1:] != "").any(axis="columns").map({True: "UF", False: ""})
    column = header.mask(data_rows(sheet), places).astype("str")
    return replace(sheet, cells=cells.join(column.rename(cells.columns[-1] + 1)))
