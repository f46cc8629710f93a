"""Find the tables in a sheet: titles above, stacked headers, the rows of areas, notes below."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.dataset.states import STATES
from popdash.sources.importing.checked.ledger import row_numbers
from popdash.sources.importing.matched.gazetteer import Gazetteer, Label
from popdash.sources.importing.opened import limits
from popdash.sources.importing.opened.grid import Sheet
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.dates import year_of
from popdash.sources.importing.understood.figures import figures_in, is_figure
from popdash.sources.importing.understood.identity import IBGE_CODE, Identity, each, read_labels
from popdash.text import fold

_MOST_NOTES, _FEW_ROWS = 200, 20


@dataclass(frozen=True, eq=False)
class Table:
    """One header and the rows under it. `which` says which of `labels` each row of `body` has."""

    sheet: Sheet
    identity: Identity
    titles: list[list[str]]
    header: dict[int, tuple[str, ...]]
    body: pd.DataFrame
    figures: list[int]  # the columns that hold numbers
    footer: list[list[str]]
    which: np.ndarray
    labels: list[Label]
    place: int = 0  # which of the file's sheets it is on

    def file_rows(self, column: int) -> np.ndarray:
        """For each cell of a column, its row in the file, as the Ledger numbers them."""
        lines = np.full(len(self.body), column + 1) if self.identity.across else self.body.index.to_numpy()
        return row_numbers(self.place, lines)

    def heading(self, column: int) -> str:
        return " / ".join(self.header[column]) or column_letter(column)


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def find_tables(sheet: Sheet, identity: Identity, places: Gazetteer) -> list[Table]:
    others = sheet.cells.columns.difference(identity.columns)
    figure = figures_in(sheet.cells[others])
    cells = _unmerged(sheet.cells, identity, figure)
    which, labels = read_labels(cells, identity, places)
    known = np.array([places.knows(label) or _is_municipal(label, places) for label in labels])[which]
    filled = (cells[others] != "")[known].sum()
    figures = [column for column in others if figure[column][known].sum() * 2 >= filled[column]]
    numbered = figure[[column for column in figures if filled[column]]].any(axis="columns").to_numpy()
    if not (known & numbered).any():
        return []
    worded = np.array([_is_heading(label, places) for label in labels])[which]
    heading = _heading_rows(cells[figures], figure[figures], which, worded, np.argmax(known & numbered))
    # A title may be the name of an area, so a row without numbers counts only next to other rows of areas.
    anchors = known & (numbered | np.roll(known & numbered, -1) | np.roll(known, 1))
    anchors[0] &= numbered[0] or (len(known) > 1 and known[1])
    if places.level != "state" and places.state(labels[which[0]].name) and anchors.sum() > 1:
        anchors[0] &= not _all_years(cells.iloc[0][figures])
    rows = _Rows(cells, identity, figures, anchors, numbered, heading)
    tables: list[Table] = []
    for top, first, last, end in rows.blocks():
        titles, header = rows.preamble(top, first)
        if tables and not any(header.values()):
            header = tables[-1].header
        body = np.arange(first, end)[(numbered | anchors)[first:end] & ~heading[first:end]]
        body = np.concatenate([rows.totals_above(top, first), body])
        footer = rows.texts(range(last + 1, min(end, last + _MOST_NOTES)))
        tables.append(
            Table(sheet, identity, titles, header, cells.iloc[body], figures, footer, which[body], labels)
        )
        limits.check_tables(len(tables))
    return tables


def _is_municipal(label: Label, places: Gazetteer) -> bool:
    """Whether it has a municipality's code, though the dataset may lack its state."""
    return places.municipal and bool(re.fullmatch(IBGE_CODE, label.code))


def _heading_rows(
    values: pd.DataFrame, figure: pd.DataFrame, which: np.ndarray, worded: np.ndarray, first_area: np.intp
) -> np.ndarray:
    """Rows labelled "Município" or the like. "Cidade do Cabo", with figures beside it, is not one."""
    if not worded.any():
        return worded
    cells, figure = values[worded], figure[worded]
    dated = cells.apply(lambda column: column.str.match(r"(18|19|20|21)\d\d(\D|$|(0[1-9]|1[0-2])$)"))
    plain = ((cells != "") & ~figure).any(axis="columns") | (dated == figure).all(axis="columns")
    plain.iloc[0] |= np.argmax(worded) < first_area  # the first may be a header of ages or of codes
    return np.isin(which, which[worded][plain.to_numpy()])


def _is_heading(label: Label, places: Gazetteer) -> bool:
    if label.code.isdecimal() or label.state in STATES or places.knows(label) or places.state(label.name):
        return False
    text = fold(f"{label.code} {label.name}")
    return bool(words.AREA.search(text)) and not (
        words.UNKNOWN_PLACE.search(text)
        or words.TOTAL.fullmatch(text)
        or (words.LARGER_AREA.fullmatch(text) and text != "estado" and not words.MUNICIPALITY.search(text))
        or any(character.isdecimal() for character in text[-1:])
    )


def _all_years(cells: pd.Series) -> bool:
    numbers = [text for text in cells.tolist() if text[:1].isdecimal()]
    return bool(numbers) and all(map(year_of, numbers))


def _unmerged(cells: pd.DataFrame, identity: Identity, figure: pd.DataFrame) -> pd.DataFrame:
    """Repeat downwards the labels that merged cells and pivot tables write only once."""
    numbered = figure.any(axis="columns")
    if numbered.sum() < 3:
        return cells
    blank = (cells == "")[numbered]
    area = [column for column in (identity.code, identity.name) if column is not None]
    last_label = max(area)
    sparse = [column for column in cells if blank[column].mean() >= 0.3 and not blank[column].all()]
    if set(area) & set(sparse):
        # The area is merged over several rows only if something to its right tells those rows apart.
        inner = [
            c for c in cells if c > last_label and blank[c].mean() < 0.1 and _is_label(cells[c][numbered])
        ]
        if not inner or not set(area) <= set(sparse):
            return cells
        last_label = inner[-1]
        numbered = numbered & (cells[last_label] != "")
    cells = cells.copy()
    named = (cells[area] != "").any(axis="columns")
    for column in sparse:
        if column in area:
            above = cells[column].where(named).ffill().fillna("")
        elif column == identity.state or (column < last_label and _is_label(cells[column][numbered])):
            above = cells[column].where(cells[column] != "").ffill().fillna("")
        else:
            continue
        cells[column] = cells[column].mask(numbered & (cells[column] == ""), above)
    return cells


def _is_label(column: pd.Series) -> bool:
    column = column[column != ""].iloc[:2000]
    return (~is_figure(column) | each(column, lambda text: words.exact_year(text) is not None)).mean() > 0.9


@dataclass(frozen=True, eq=False)
class _Rows:
    """A sheet's rows by position. Anchors name an area; headings say "Município" or the like instead."""

    cells: pd.DataFrame
    identity: Identity
    figures: list[int]
    anchors: np.ndarray
    numbered: np.ndarray
    heading: np.ndarray

    def texts(self, positions: range | list[int]) -> list[list[str]]:
        return [
            [text for text in row if text] for row in self.cells.iloc[list(positions)].to_numpy().tolist()
        ]

    def blocks(self) -> Iterator[tuple[int, int, int, int]]:
        """Each table's top, first and last anchor, and end. A header repeated on each page starts none."""
        at = np.flatnonzero(self.anchors)
        top, first = 0, at[0]
        seen = self.texts(range(max(0, first - _MOST_NOTES), first))
        breaks = np.cumsum(self.heading)
        for gap in np.flatnonzero(breaks[at[1:]] > breaks[at[:-1]]):
            last, following = at[gap], at[gap + 1]
            dated = self._dated_header(last + 1, following)
            between = [
                p
                for p in range(last + 1, following)[-_MOST_NOTES:]
                if not (self._is_data(p) or self._is_under(p, dated))
            ]
            texts = self.texts(between)
            fresh = [(p, row) for p, row in zip(between, texts, strict=True) if row not in seen]
            has_header = any(self.heading[p] and self._is_over_figures(p) for p in between)
            if has_header and any(self._is_over_figures(p) or _names_table(row) for p, row in fresh):
                yield top, first, last, between[0]
                top, first, seen = between[0], following, texts
        yield top, first, at[-1], len(self.cells)

    def _is_over_figures(self, position: int) -> bool:
        return bool((self.cells.iloc[position][self.figures] != "").any())

    def _is_data(self, position: int) -> bool:
        """Whether a row that names no area is a total, or an area that the dataset lacks."""
        if not self.numbered[position] or self.heading[position]:
            return False
        row = self.cells.iloc[position]
        values = row[self.figures][row[self.figures] != ""]
        return bool(is_figure(values.astype("str")).all()) and not _all_years(values)

    def totals_above(self, top: int, first: int) -> np.ndarray:
        """The rows of figures between the header and the first area."""
        start = first
        dated = self._dated_header(top, first)
        plain = self._plain_figures(top, first)
        while start > top and (
            plain[start - 1 - top]
            or self._is_data(start - 1)
            or not self._is_over_figures(start - 1)
            or self._is_under(start - 1, dated)
        ):
            start -= 1
        if start == top and not self._is_labelled(top) and self._is_over_figures(top):
            start += 1  # a header of ages or of codes, with an empty corner
        return np.arange(start, first)[self.numbered[start:first] & ~self.heading[start:first]]

    def _plain_figures(self, top: int, end: int) -> np.ndarray:
        """`_is_data` of the easy rows, all at once: in a national file, thousands may precede a state's first."""
        if end - top < _FEW_ROWS:
            return np.zeros(end - top, bool)
        values = self.cells.iloc[top:end][self.figures]
        no_date = values.apply(
            lambda column: column.str.fullmatch(r"\d{1,3}([.,]\d\d?)?|[3-9]\d{3}|\d{5}|\d\d+[.,]\d{3}.*")
        )
        easy = (figures_in(values) | (values == "")).all(axis="columns") & no_date.any(axis="columns")
        return easy.to_numpy() & self.numbered[top:end] & ~self.heading[top:end]

    def _dated_header(self, top: int, first: int) -> int | None:
        """The last row above the areas that is surely of the header: one that is labelled so, or else the first
        whose figures are all years."""
        headings = (top + np.flatnonzero(self.heading[top:first])).tolist()
        if headings := [p for p in headings[-_MOST_NOTES:] if self._is_over_figures(p)]:
            return headings[-1]
        above = [p for p in range(top, min(first, top + _FEW_ROWS)) if self._is_over_figures(p)]
        unlabelled = (p for p in above if not self._is_labelled(p))
        return next((p for p in unlabelled if _all_years(self.cells.iloc[p][self.figures])), None)

    def _is_under(self, position: int, header: int | None) -> bool:
        """Whether a row of what look like years holds figures: "Roraima;2016" under "Município;2014"."""
        if header is None or position <= header or not self.numbered[position]:
            return False
        row = self.cells.iloc[position]
        label = fold(" ".join(row[self.identity.columns]))
        if not _all_years(row[self.figures]) or words.DATE.search(label):
            return False
        rows = range(header, min(position, header + _FEW_ROWS))
        # Under a header with no years yet, a row with no label, or with the label of a row above, gives them.
        dated = any(_all_years(self.cells.iloc[above][self.figures]) for above in rows)
        return dated or (
            bool(label) and label != fold(" ".join(self.cells.iloc[header][self.identity.columns]))
        )

    def _is_labelled(self, position: int) -> bool:
        return bool((self.cells.iloc[position][self.identity.columns] != "").any())

    def preamble(self, top: int, first: int) -> tuple[list[list[str]], dict[int, tuple[str, ...]]]:
        """The titles, and each column's headings from the top down."""
        stubs = list(dict.fromkeys([self.cells.columns[0], *self.identity.columns]))
        beneath: dict[int, str] = {}
        header: list[int] = []
        totals = self.totals_above(top, first)
        above = range(max(top, first - len(totals) - _MOST_NOTES), totals[0] if len(totals) else first)
        for position in reversed(above):
            row = self.cells.iloc[position]
            over = [column for column in self.figures if row[column]]
            lone = (row != "").sum() == 1 and row.iloc[0]
            if lone or not (over or self.heading[position]) or (header and self._is_data(position)):
                continue
            # "Unidade;MWh" above "Município;2010" is a title, however much it looks like a header.
            clash = any(row[column] and beneath.get(column, row[column]) != row[column] for column in stubs)
            if clash and not (len(over) == len(self.figures) > 1 or not self._any_over_figures(header)):
                break
            header.insert(0, position)
            beneath |= {column: row[column] for column in stubs if row[column]}
        titles = self.texts([position for position in above if position not in header])
        return titles, self._stacked(header)

    def _any_over_figures(self, positions: list[int]) -> bool:
        return any(map(self._is_over_figures, positions))

    def _stacked(self, positions: list[int]) -> dict[int, tuple[str, ...]]:
        """A merged heading reaches rightwards, as far as the next heading in its own row or a row above."""
        columns = self.cells.columns.tolist()
        parts: dict[int, list[str]] = {column: [] for column in columns}
        rows = self.cells.iloc[positions].to_numpy().tolist()
        starts, figures = set(self.identity.columns), set(self.figures)
        for depth, row in enumerate(rows):
            reach = ""
            for at, (column, text) in enumerate(zip(columns, row, strict=True)):
                if column not in figures and column not in starts and not any(other[at] for other in rows):
                    continue  # the units that SIDRA puts beside each value
                has_own = any(lower[at] for lower in rows[depth + 1 :])
                if text or column in starts or not has_own:
                    reach = " ".join(text.split())
                if reach and reach not in parts[column][-1:]:
                    parts[column].append(reach)
                if text and (at == 0 or text != row[at - 1]):
                    starts.add(column)
                if column not in figures:
                    reach = ""
        return {column: tuple(texts) for column, texts in parts.items()}


def _names_table(row: list[str]) -> bool:
    text = " ".join(row)
    return bool(words.years_in(text)) or fold(text).startswith(("variavel", "variable", "sexo", "popula"))
