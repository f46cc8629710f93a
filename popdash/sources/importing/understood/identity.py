"""Find the columns that say which area a row is about, by what they hold more than by their headings."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from popdash.dataset.states import STATE_OF_CODE, STATES
from popdash.i18n import msg
from popdash.sources.importing.choices import Question
from popdash.sources.importing.matched.gazetteer import Gazetteer, Label, key, plain_code
from popdash.sources.importing.understood import words
from popdash.text import fold

IBGE_CODE = rf"({'|'.join(STATE_OF_CODE)})\d{{4,5}}"
_SAMPLE = 400
_MOST_NAMES = 10_000
_TOP_ROWS = 40


@dataclass(frozen=True)
class Identity:
    """Column numbers. With `split`, the code's first two digits are in the state's column."""

    code: int | None = None
    name: int | None = None
    state: int | None = None
    split: int = 0  # the digits of the code's second part
    across: bool = False  # the areas ran along the top, and the sheet was turned
    added: bool = False  # the file has no such column: it was made from a title or a choice

    @property
    def columns(self) -> list[int]:
        return [column for column in (self.code, self.name, self.state) if column is not None]


def each(cells: pd.Series, function: Callable[[str], Any]) -> pd.Series:
    """`function` of every cell, computed once for each distinct text."""
    which, distinct = pd.factorize(cells)
    return pd.Series([function(text) for text in distinct.tolist()]).take(which).set_axis(cells.index)


def headings(column: pd.Series) -> list[str]:
    """The texts near the top of a column that may be its heading."""
    top = [text for text in column.iloc[:_TOP_ROWS].tolist() if len(text) < 130 and not text[:1].isdecimal()]
    return [text for text in dict.fromkeys(top) if text and words.AREA.search(fold(text))]


def sample(column: pd.Series) -> list[str]:
    distinct = column[column != ""].unique()
    return distinct[:: max(1, len(distinct) // _SAMPLE)].tolist()


def read_labels(cells: pd.DataFrame, identity: Identity, places: Gazetteer) -> tuple[np.ndarray, list[Label]]:
    """The distinct labels, and which of them each row has."""
    blank = pd.Series("", cells.index)
    columns = (identity.code, identity.name, identity.state)
    parts = pd.DataFrame(
        {at: blank if column is None else cells[column] for at, column in enumerate(columns)}
    )
    which = parts.groupby([0, 1, 2], sort=False).ngroup().to_numpy()
    distinct = parts.drop_duplicates()
    texts = zip(*(distinct[at].tolist() for at in range(3)), strict=True)
    return which, [_label(code, name, state, identity, places) for code, name, state in texts]


def _label(code: str, name: str, state_text: str, identity: Identity, places: Gazetteer) -> Label:
    label = places.split(name) if name else Label()
    state = (places.state(state_text) or state_text) if state_text else label.state
    if identity.split and state in STATES and plain_code(code).isdecimal():
        code = STATES[state].code + plain_code(code).zfill(identity.split)
    elif code and not (plain_code(code) in places.codes or plain_code(code).isdecimal()):
        # A word where a code should be: "Total", a heading, or a code that a spreadsheet has spoilt.
        return label._replace(state=state) if name else places.split(code)
    return label._replace(code=code or label.code, state=state)


def find_identity(
    cells: pd.DataFrame, places: Gazetteer, wanted: str | None = None, *, any_code: bool = False
) -> Identity | None:
    """The best column of codes, the best of names, and a column of states. None if no area is named."""
    samples = {column: sample(cells[column]) for column in cells}
    codes = {c: n for c, texts in samples.items() if (n := _code_score(cells[c], texts, places))}
    names = {
        c: n for c, texts in samples.items() if c not in codes and (n := _name_score(cells[c], texts, places))
    }
    if wanted is not None:
        chosen = [c for c in (*codes, *names) if fold(wanted) in map(fold, cells[c].iloc[:_TOP_ROWS])][:1]
        if not chosen:
            raise _which_column(cells, [*codes, *names])
        codes, names = ({c: n for c, n in counts.items() if c in chosen} for counts in (codes, names))
    name, code = _best(cells, names, places), _best(cells, codes, places)
    if code is not None and name is not None and codes[code] < names[name] / 2:
        code = None
    if code is None and name is None and (any_code or not places.municipal):
        code = _first_column_of_codes(cells, samples, places)
    state = None if places.level == "state" else _state_column(cells, samples, places, (code, name))
    identity = Identity(code, name, state)
    if code is None and state is not None and places.municipal:
        identity = _with_split_code(cells, identity, places)
    return identity if identity.code is not None or identity.name is not None else None


def _code_score(column: pd.Series, texts: list[str], places: Gazetteer) -> float:
    """About how many areas the column names by code."""
    plain = [plain_code(text) for text in texts]
    coded = [code for code in plain if re.search(r"\d", code) and len(code) < 24]
    hits = [code for code in coded if code in places.codes and key(code) not in places.by_name]
    shaped = [code for code in coded if re.fullmatch(IBGE_CODE, code)] if places.municipal else []
    if not hits and not shaped:
        return 0
    titles = headings(column)
    headed = words.says(words.CODE, titles) or (places.level == "state" and words.says(words.STATE, titles))
    if len(shaped) * 2 > len(coded) and (headed or len(shaped) >= max(20, 0.9 * len(coded))):
        hits = shaped  # they may be of states that the dataset lacks, which the names would hide
    elif not headed:
        # Short codes look like any small numbers.
        long = [code for code in hits if len(code) >= 5 or not code.isdecimal()]
        hits = long if len(long) >= min(20, len(coded) / 3) else []
    return len(hits) * column.nunique() / len(texts)


def _name_score(column: pd.Series, texts: list[str], places: Gazetteer) -> float:
    worded = [text for text in texts if re.search(r"[^\W\d]{2}", text) or key(text) in places.by_name]
    hits = [
        text
        for text in worded
        if places.knows(label := places.split(text))
        or (places.municipal and (label.style == "(" or re.fullmatch(IBGE_CODE, label.code)))
    ]
    if places.level != "state" and hits:
        states = sum(places.state(text) is not None for text in worded)
        if states >= 3 and states > max(len(hits), len(worded) / 10):
            return 0
    if len(hits) < 3 and len(worded) >= _SAMPLE and len(places.names) < _SAMPLE:
        # A sample of a national list may miss a small state altogether.
        return sum(places.knows(places.split(text)) for text in column.unique()[:_MOST_NAMES].tolist())
    return len(hits) * column.nunique() / len(texts) if hits else 0


def _best(cells: pd.DataFrame, scores: dict[int, float], places: Gazetteer) -> int | None:
    if not scores:
        return None
    rivals = sorted((c for c in scores if scores[c] >= 0.7 * max(scores.values())), key=lambda c: -scores[c])
    if places.municipal:
        rivals = [c for c in rivals if not of_other_level(headings(cells[c])[:1])] or rivals
    if len(rivals) > 1 and places.level != "state":
        first, *others = (each(cells[c], lambda text: _areas_meant(text, places)) for c in rivals[:4])
        for other in others:
            both = (first != "") & (other != "")
            if (first != other)[both].mean() > 0.2:
                raise _which_column(cells, rivals)
    return rivals[0]


def _areas_meant(text: str, places: Gazetteer) -> str:
    label = places.split(text)
    return places.codes.get(plain_code(label.code or text)) or ",".join(places.named(label.name))


def of_other_level(texts: list[str]) -> bool:
    """Whether a heading speaks of regions, districts or states, and not of municipalities."""
    other = words.says(words.OTHER_LEVEL, texts) or words.says(words.STATE, texts)
    return other and not words.says(re.compile(words.MUNICIPALITY.pattern + "|local"), texts)


def _which_column(cells: pd.DataFrame, columns: list[int]) -> Question:
    titles = [(headings(cells[c]) or cells[c][cells[c] != ""].tolist())[0] for c in columns]
    return Question(msg("Which column names the areas?"), "area_column", titles)


def _first_column_of_codes(
    cells: pd.DataFrame, samples: dict[int, list[str]], places: Gazetteer
) -> int | None:
    first = cells.columns[0]
    hits = sum(plain_code(text) in places.codes for text in samples[first])
    return first if hits * 2 > len(samples[first]) else None


def _state_column(
    cells: pd.DataFrame, samples: dict[int, list[str]], places: Gazetteer, taken: tuple[int | None, ...]
) -> int | None:
    scores = {}
    for column, texts in samples.items():
        if column in taken or len(texts) > 150:
            continue
        # Any small number may be a state's code, so the heading must say so and no more: not "% do estado".
        titles = [fold(text) for text in headings(cells[column]) if "%" not in text]
        spelt = any(places.state(text) and not text.isdecimal() for text in texts)
        if not spelt and not any(map(words.STATE_ALONE.fullmatch, titles)):
            continue
        filled = cells[column][cells[column] != ""]
        is_state = each(filled, lambda text: places.state(text) is not None)
        # Titles and notes stand in such a column too, once each.
        if is_state.any() and (is_state.mean() >= 0.5 or words.says(words.STATE, headings(filled)[-1:])):
            scores[column] = (words.says(words.STATE, headings(filled)), is_state.sum())
    return max(scores, key=lambda column: scores[column]) if scores else None


def _with_split_code(cells: pd.DataFrame, identity: Identity, places: Gazetteer) -> Identity:
    """IBGE's own estimates give the state's two digits and the municipality's five in separate columns."""
    rows = cells.iloc[:: max(1, len(cells) // _SAMPLE)]
    for column in cells.columns.difference(identity.columns):
        if not words.says(words.MUNICIPALITY, headings(cells[column])):
            continue
        for digits in (5, 4):
            trial = replace(identity, code=column, split=digits)
            labels = read_labels(rows, trial, places)[1]
            ours = [x for x in labels if x.state in places.by_state and x.code.isdecimal()]
            if sum(x.code in places.codes for x in ours) > 0.8 * len(ours):
                return trial
    return identity
