"""The areas that a file brings with it, to start a dataset or to add to one."""

import re
from pathlib import PurePosixPath

import pandas as pd

from popdash.dataset import Dataset, Settings
from popdash.dataset.states import STATE_OF_CODE
from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.matched.gazetteer import Gazetteer, Label, is_part_of_brasilia, key, plain_code
from popdash.sources.importing.matched.renamed import FORMER_CODES
from popdash.sources.importing.opened.grid import Sheet
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.figures import figures_in, is_figure
from popdash.sources.importing.understood.identity import (
    IBGE_CODE,
    Identity,
    each,
    headings,
    read_labels,
    sample,
)
from popdash.text import fold, slug

OWN_LEVEL = "area"
# The nine municipalities whose seventh digit does not follow IBGE's rule.
_IRREGULAR = (
    "2201919",
    "2201988",
    "2202251",
    "2611533",
    "3117836",
    "3152131",
    "4305871",
    "5203939",
    "5203962",
)
_NOWHERE = Gazetteer((), "municipality")


def seven_digits(code: str) -> str:
    """A six-digit municipality code with its check digit."""
    total = sum(sum(divmod(int(digit) * (1 + at % 2), 10)) for at, digit in enumerate(code))
    return next((full for full in _IRREGULAR if full[:6] == code), code + str(-total % 10))


def with_new_areas(
    sheets: list[Sheet], dataset: Dataset | None, choices: Choices, name: str, file_name: str
) -> Dataset:
    """The dataset with every area that the file seems to list. Those without values are dropped later."""
    own = dataset.settings.level != "municipality" if dataset else choices.own_areas
    listed = [] if own else [area for sheet in sheets for area in _municipalities(sheet)]
    if listed and not dataset and _is_finer_map(sheets[0], len({area[0] for area in listed})):
        ask = msg("The map divides municipalities into smaller areas. Are these areas of your own?")
        raise Question(ask, "own_areas")
    if not listed and not dataset and not own:
        own = not any(words.says(words.MUNICIPALITY, headings(s.cells[c])) for s in sheets for c in s.cells)
        if not own:
            ask = msg(
                "There is no dataset yet, and the file has no IBGE codes. To match its names, download the "
                "state's data first (on the Data page, or with popdash fetch). Or are these areas of your own, "
                "such as a city's districts?"
            )
            raise Question(ask, "own_areas")
    name = name or (PurePosixPath(file_name).stem[:60] if own else "") or "Brasil"
    if own:
        state = choices.state or (dataset.states[0] if dataset else name)
        listed = [area for sheet in sheets for area in _own_areas(sheet, state)]
    areas = pd.DataFrame(listed, columns=["code", "name", "state"], dtype="str").drop_duplicates("code")
    if dataset is None:
        if areas.empty:
            raise PopdashError(msg("Found no list of areas. The file needs a header, and a column of names."))
        return Dataset(Settings(name, OWN_LEVEL if own else "municipality"), areas)
    fresh = ~areas["code"].isin(dataset.areas["code"])
    if own:
        fresh &= ~areas["name"].map(key).isin(dataset.areas["name"].map(key))
    return Dataset(dataset.settings, append_areas(dataset.areas, areas[fresh]))


def _is_finer_map(sheet: Sheet, municipalities: int) -> bool:
    """Whether an attribute of districts or the like tells apart more features than the municipal codes do."""
    cells = sheet.cells
    finer = (c for c in cells if cells.index[0] == 0 and words.says(words.OTHER_LEVEL, [cells.at[0, c]]))
    return any(cells[column].iloc[1:].nunique() > municipalities for column in finer)


def append_areas(areas: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    blanks = {column: False if column == "capital" else "" for column in areas if column not in new}
    return pd.concat([areas, new.assign(**blanks)], ignore_index=True) if len(new) else areas


def _municipal_code(label: Label) -> str:
    code = plain_code(label.code)
    if not re.fullmatch(IBGE_CODE, code) or code[2:6] in ("0000", "9999"):
        return ""
    if is_part_of_brasilia(code):
        return ""
    if former := [new for old, new in FORMER_CODES.items() if old.startswith(code)]:
        return former[0]
    full = seven_digits(code[:6])
    return full if full.startswith(code) and not words.UNKNOWN_PLACE.search(fold(label.name)) else ""


def _municipalities(sheet: Sheet) -> list[tuple[str, str, str]]:
    cells = sheet.cells
    name = _name_column(cells, words.MUNICIPALITY)
    state = next((c for c in cells if c != name and words.says(words.STATE, headings(cells[c])[-1:])), None)
    headed = [c for c in cells.columns[:12] if c != name and headings(cells[c])]
    trials = [Identity(c, name) for c in headed or cells.columns[:1] if c != name] + [Identity(name=name)]
    trials += [Identity(c, name, state, 5) for c in headed if state not in (None, c)]
    rows = cells.iloc[:: max(1, len(cells) // 300)]
    for identity in trials:
        coded = [label for label in read_labels(rows, identity, _NOWHERE)[1] if label.code[:1].isdecimal()]
        if sum(bool(_municipal_code(label)) for label in coded) > 0.6 * len(coded):
            labels = read_labels(cells, identity, _NOWHERE)[1]
            named = [(code, label.name) for label in labels if (code := _municipal_code(label))]
            return [(code, name or code, STATE_OF_CODE[code[:2]]) for code, name in named]
    return []


def _name_column(cells: pd.DataFrame, hint: re.Pattern[str]) -> int | None:
    """The column with the most distinct texts in words, by preference under a heading like `hint`."""
    scores = {}
    for column in cells:
        texts = pd.Series(sample(cells[column]), dtype="str")
        worded = texts.str.contains(r"[^\W\d]{2}") & ~is_figure(texts)
        if worded.sum() > 1 and worded.mean() > 0.6:
            titles = headings(cells[column])
            scores[column] = (
                not words.says(words.CODE, titles),
                words.says(hint, titles),
                cells[column].nunique(),
            )
    return max(scores, key=lambda column: scores[column]) if scores else None


def _own_areas(sheet: Sheet, state: str) -> list[tuple[str, str, str]]:
    cells = sheet.cells
    name = _name_column(cells, re.compile("nome|name|bairro|distri|^nm"))
    # Of several codes, the one that tells the most rows apart: the others are of larger areas.
    coded = [c for c in cells if c != name and _heads_codes(cells[c])]
    code = max(coded, key=lambda column: cells[column].nunique(), default=None)
    if code is not None and name is not None and _is_parent(cells[code], cells[name]):
        code = None
    if name is None and code is None:
        code = cells.columns[0]  # zones that have only a number
        if each(cells[code], words.exact_year).notna().mean() > 0.5:
            return []
    names = cells[code if name is None else name]
    others = [c for c in cells if c not in (name, code)]
    if cells.index[0] == 0:  # a map's attributes, which need no numbers
        rows = pd.Series(cells.index > 0, cells.index)
    else:
        numbered = figures_in(cells[others]).any(axis="columns")
        header = _header_line(cells, names, others, numbered)
        rows = numbered & (cells.index > header)
    rows &= each(names, lambda text: bool(text) and not _is_note(text)).astype(bool)
    group = next((c for c in others if {"uf", "state", "estado"} & set(map(fold, headings(cells[c])))), None)
    listed = pd.DataFrame(
        {
            "code": each(names, slug) if code is None else cells[code],
            "name": names,
            "state": (_NOWHERE.state(state) or state) if group is None else cells[group],
        }
    )[rows]
    return list(
        listed[(listed != "").all(axis="columns")].drop_duplicates().itertuples(index=False, name=None)
    )


def _is_parent(codes: pd.Series, names: pd.Series) -> bool:
    """Whether most codes stand beside several names."""
    both = (codes != "") & (names != "")
    return names[both].map(key).groupby(codes[both]).nunique().mean() > 1.3


def _heads_codes(column: pd.Series) -> bool:
    titles = headings(column)[:1]
    return (
        words.says(words.CODE, titles) and not words.says(words.MUNICIPALITY, titles) and column.nunique() > 2
    )


def _header_line(cells: pd.DataFrame, names: pd.Series, others: list[int], numbered: pd.Series) -> int:
    """The last line of the header: above the first named row whose numbers are not all years."""
    for line in cells.index[numbered & (names != "")][:30]:
        numbers = [text for text in cells.loc[line, others].tolist() if text[:1].isdecimal()]
        above = (cells.index < line) & (cells[others] != "").any(axis="columns")  # not the titles
        if not all(map(words.exact_year, numbers)) or (
            (names[above] != "").any() and not words.AREA.search(fold(names[line]))
        ):
            return int(line) - 1
    return int(cells.index[0])


def _is_note(text: str) -> bool:
    return (
        words.is_total(text)
        or len(text) > 80
        or bool(re.match(r"(fonte|nota|source|note)s?\s*:", text.lower()))
    )
