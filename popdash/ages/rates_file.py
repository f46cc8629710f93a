"""A user's own rates as a spreadsheet: one row per rate, sex and age, one column per five-year period."""

import re

import numpy as np
import pandas as pd

from popdash.ages.paths import periods
from popdash.errors import PopdashError
from popdash.i18n import LANGUAGES, Message, msg, use_language
from popdash.methods.cohort.assumptions import OwnRates, rate_title
from popdash.methods.cohort.fertility import MOTHER_AGES
from popdash.methods.cohort.state import StateProjection
from popdash.methods.cohort.tables import HIGHEST_OPEN_AGE, LOWEST_OPEN_AGE
from popdash.sources.importing.opened.grid import read_sheets
from popdash.sources.importing.understood.figures import parse_numbers
from popdash.text import fold

MAX_PERIODS, MAX_ROWS = 12, 2000
DIGITS = {"fertility": 5, "survival": 5, "migrants": 0}
_HEADINGS = {"rate": msg("component"), "sex": msg("sex"), "age": msg("age")}
_COMPONENTS = {"fertility": msg("fertility"), "survival": msg("survival"), "migrants": msg("net migrants")}
_BIRTH = msg("birth")
_SEXES = {
    **dict.fromkeys(("f", "female", "women", "feminino", "mulher", "mulheres"), 0),
    **dict.fromkeys(("m", "male", "men", "masculino", "homem", "homens", "h"), 1),
}

# "15", "15.0", "15-19", "De 15 a 19 anos", "80+", "80 anos ou mais".
_AGE_GROUP = re.compile(
    r"(?:de )?([0-9]{1,3})(?:[.,]0+)?\s*(?:(?:[-–—]|a|to)\s*([0-9]{1,3}))?\s*(?:anos?|years?)?"
    r"\s*(?:\+|(?:e|ou) mais|(?:and|or) over)?[ .]*"
)

Cell = tuple[int, ...]


def rates_template(state: StateProjection) -> pd.DataFrame:
    """The rates in use, in the current language, to be edited and read back."""
    rates = dict(list(periods(state.future).items())[:MAX_PERIODS])
    rows = []
    for name, title in _COMPONENTS.items():
        values = np.array([getattr(one, name) for one in rates.values()]).round(DIGITS[name])
        for cell in np.ndindex(values.shape[1:]):
            sex, age = (0, MOTHER_AGES[cell[0]]) if name == "fertility" else (cell[0], 5 * cell[1])
            label = (age - 5 if age else _BIRTH) if name == "survival" else age
            rows.append([str(title), "fm"[sex], str(label), *values[:, *cell]])
    return pd.DataFrame(rows, columns=[*map(str, _HEADINGS.values()), *map(str, rates)])


def _spellings(words: dict[str, Message]) -> dict[str, str]:
    """Each word in every language, to its key."""
    spellings: dict[str, str] = {}
    for code in LANGUAGES:
        with use_language(code):
            spellings |= {fold(str(word)): key for key, word in words.items()}
    return spellings


def read_rates(raw: bytes) -> OwnRates:
    """Read a CSV or workbook shaped like the template. A component may be left out. Raises PopdashError."""
    labels, figures = _find_table(raw)
    values = parse_numbers(pd.Series(figures.to_numpy().ravel(), dtype="str"), counts=True).to_numpy()
    values = values.reshape(figures.shape)
    if len(wrong := np.argwhere(np.isnan(values))):
        row, column = wrong[0]
        raise PopdashError(
            msg(
                'Line {line} has "{cell}" for {year}, where a number is needed.',
                line=figures.index[row],
                cell=figures.iat[row, column][:40],
                year=figures.columns[column],
            )
        )
    cells_read: dict[str, dict[Cell, np.ndarray]] = {}
    for (line, row), numbers in zip(labels.iterrows(), values, strict=True):
        name, cell = _place(line, row["rate"], row["sex"], row["age"])
        if cell in cells_read.setdefault(name, {}):
            raise PopdashError(msg("Line {line} repeats an earlier line. Remove one of them.", line=line))
        cells_read[name][cell] = numbers.round(DIGITS[name])
    return OwnRates(
        tuple(figures.columns), **{name: _whole(name, cells) for name, cells in cells_read.items()}
    )


def _find_table(raw: bytes) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The label columns, and the figures by each period's first year, under the first row of headings."""
    headings = _spellings(_HEADINGS)
    for sheet in read_sheets(raw):
        for line, row in sheet.cells.head(30).iterrows():
            names = row.map(fold).map(headings).dropna().drop_duplicates()
            years = row.str.extract(r"^\D*((?:19|20|21)\d\d)(?!\d)")[0].dropna().astype(int)
            if len(names) == len(_HEADINGS) and len(years):
                body = sheet.cells[sheet.cells.index > line]
                # Notes under the table fill one cell at most.
                body = body[(body[[*names.index, *years.index]] != "").sum(axis="columns") > 1]
                if years.duplicated().any() or len(years) > MAX_PERIODS or not 0 < len(body) <= MAX_ROWS:
                    raise PopdashError(
                        msg(
                            "The rates must have some rows, and at most {most} different periods.",
                            most=MAX_PERIODS,
                        )
                    )
                years = years.sort_values()
                return (
                    body[names.index].set_axis(names.tolist(), axis="columns"),
                    body[years.index].set_axis(years.tolist(), axis="columns"),
                )
    raise PopdashError(
        msg(
            "The file has no row with the headings {headings}, followed by years. Start from the template.",
            headings=list(_HEADINGS.values()),
        )
    )


def _place(line: object, component: str, sex: str, age: str) -> tuple[str, Cell]:
    """The component that a row belongs to, and its cell in that array."""
    name = _spellings(_COMPONENTS).get(fold(component))
    if name is None:
        raise PopdashError(
            msg(
                'Line {line} has "{cell}". Use one of: {choices}.',
                line=line,
                cell=component[:40],
                choices=", ".join(map(str, _COMPONENTS.values())),
            )
        )
    if name != "fertility" and fold(sex) not in _SEXES:
        raise PopdashError(
            msg('Line {line} has "{cell}". Use one of: {choices}.', line=line, cell=sex[:40], choices="f, m")
        )
    if name == "survival" and fold(age) in _spellings({"birth": _BIRTH}):
        return name, (_SEXES[fold(sex)], 0)
    match = _AGE_GROUP.fullmatch(age.lower())
    first = int(match[1]) if match else -1
    width = int(match[2]) - first if match and match[2] else 4  # 5 where it is written "30 a 35"
    allowed = MOTHER_AGES.tolist() if name == "fertility" else range(0, HIGHEST_OPEN_AGE + 1, 5)
    if first not in allowed or width not in (4, 5):
        raise PopdashError(
            msg(
                'Line {line} has the age "{cell}". Give the first age of a five-year group, as the template does.',
                line=line,
                cell=age[:40],
            )
        )
    if name == "fertility":
        return name, (allowed.index(first),)
    return name, (_SEXES[fold(sex)], first // 5 + (name == "survival"))


def _whole(name: str, cells: dict[Cell, np.ndarray]) -> np.ndarray:
    groups = max(LOWEST_OPEN_AGE // 5, *(cell[-1] for cell in cells)) + 1
    shape = (len(MOTHER_AGES),) if name == "fertility" else (2, groups)
    for cell in np.ndindex(shape):
        if cell not in cells:
            raise PopdashError(
                msg("{rate} is missing. Add its line.", rate=rate_title(name, list(cell), groups))
            )
    return np.array([cells[cell] for cell in np.ndindex(shape)]).T.reshape(-1, *shape)
