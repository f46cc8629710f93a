"""Age and sex, whether they run across the header or down columns, as five-year groups."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from math import inf

import pandas as pd

from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing.matched.gazetteer import plain_code
from popdash.sources.importing.matched.matching import REASONS
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.age_labels import Span, age_codes, parse_age, sex_word
from popdash.sources.importing.understood.cells import CATEGORY, categories
from popdash.sources.importing.understood.choosing import choose_columns
from popdash.sources.importing.understood.columns import ValueColumn, name_series
from popdash.sources.importing.understood.identity import each
from popdash.sources.importing.understood.layout import Table
from popdash.sources.importing.understood.pyramids import UNSTATED_AGE, UNSTATED_SEX
from popdash.sources.importing.understood.repeats import parts_to_add
from popdash.sources.importing.understood.sums import add_up
from popdash.sources.importing.understood.tables import Job
from popdash.text import fold

# Male and female: at IBGE and DATASUS, in hospital records, at TSE, and in SIDRA.
_SEX_CODES = (("1", "2"), ("1", "3"), ("2", "4"), ("4", "5"))
_LOWEST_OPEN_GROUP = 40


def _marks(parts: tuple[str, ...], *, aged: bool, sexed: bool) -> tuple[str, str]:
    """A column's sex and age. "Ignorado" stands for whichever of them the other headings leave open."""
    unstated = [part for part in parts if _is_unstated(part)]
    age = next((part for part in reversed(parts) if parse_age(part)), "")
    if aged and not age and unstated:
        age = unstated.pop()
    return (sex_word(parts) or (UNSTATED_SEX if unstated else "")) if sexed else "", age


def _rest(parts: tuple[str, ...], age: str) -> tuple[str, ...]:
    return tuple(
        p for p in parts if p != age and not parse_age(p) and not sex_word([p]) and not _is_unstated(p)
    )


def choose_age_columns(columns: list[ValueColumn], job: Job) -> list[ValueColumn]:
    """Every column that is headed by an age or a sex. Its series is "sex|age|the rest of its headings"."""
    aged = any(parse_age(part) for column in columns for part in column.parts)
    sexed = any(sex_word(column.parts) for column in columns)
    marks = {column: _marks(column.parts, aged=aged, sexed=sexed) for column in columns}
    marked = [
        column
        for column, (sex, age) in marks.items()
        if (sex or age) and bool(sex) == sexed and bool(age) == aged
    ]
    if not marked and aged:  # the sexes head only their totals
        marks = {column: _marks(column.parts, aged=True, sexed=False) for column in columns}
        marked = [column for column in columns if marks[column][1]]
    if not marked:
        return [replace(c, series="||") for c in choose_columns(columns, job.choices.column, (), job)]
    rests = [replace(c, parts=_rest(c.parts, marks[c][1])) for c in marked]
    common = set.intersection(*(set(column.parts) for column in rests))
    others = {frozenset(column.parts) - common for column in rests}
    if len(others) > 1:
        # Urban and rural, say: one column of each kind stands for it in the question.
        kinds = name_series(list({c.parts: replace(c, year=None) for c in rests}.values()))
        totals = [c.series for c in kinds if all(map(words.is_total, set(c.parts) - common))]
        picked = {c.parts for c in choose_columns(kinds, job.choices.column or totals[:1], (), job)}
        marked = [column for column, rest in zip(marked, rests, strict=True) if rest.parts in picked]
    return [
        replace(c, series="|".join([marks[c][0], marks[c][1].replace("|", "⊢"), str(c.parts)]))
        for c in marked
    ]


def by_age_and_sex(cells: pd.DataFrame, tables: Mapping[str, Table], top: int, job: Job) -> pd.DataFrame:
    """Sums by `code, year, sex, age`, with the last group open at `top` or below. Either may be UNSTATED."""
    series = cells["series"].astype("str")
    sex, label = each(series, lambda text: text.split("|")[0]), each(series, lambda text: text.split("|")[1])
    used: list[str] = []
    if (sex == "").all():
        sex, used = _sexes_of_rows(cells, tables, job)
    if (label == "").all() and (named := _category(cells, lambda text: bool(parse_age(text)), ages=True)):
        label = cells[named[0]].astype("str")
        used += named
    # M is "mulheres" beside H, and "masculino" beside F.
    letters = {"H": "m", "F": "f", "M": "f" if (sex == "H").any() else "m" if (sex == "F").any() else ""}
    cells = cells.assign(sex=sex.astype("str").replace(letters), group=label).drop(columns=list(set(used)))
    cells = job.report.keep(cells, cells["sex"] != "", REASONS["total"])
    labels = cells["group"].unique().tolist()
    spans = age_codes(labels) or {text: span for text in labels if (span := parse_age(text))}
    if not spans or not cells["sex"].isin(["m", "f"]).any():
        raise PopdashError(
            msg(
                'Found no ages by sex. The file needs headings or columns such as "Homens" and "0 a 4 anos". A '
                "template shows how."
            )
        )
    unstated = [text for text in labels if text not in spans and _is_unstated(text)]
    totals = cells[cells["group"].isin([text for text in labels if words.PLAIN_TOTAL.fullmatch(fold(text))])]
    cells = job.report.keep(cells, cells["group"].isin([*spans, *unstated]), msg("a total, or not an age"))
    cells = parts_to_add(cells, ["code", "year", "sex", "group"], job)
    parts = pd.concat([_grouped(rows, spans, top, job) for _, rows in cells.groupby("year")])
    _review_totals(parts, totals, job)
    return add_up(parts, ["code", "year", "sex", "age"], job)


def _is_unstated(text: str) -> bool:
    return text in ("999", "9999", "I000", "I") or words.says(words.UNSTATED, [text])


def _sexes_of_rows(cells: pd.DataFrame, tables: Mapping[str, Table], job: Job) -> tuple[pd.Series, list[str]]:
    """Each row's sex, and the column that gave it if one did."""
    if used := _category(cells, lambda text: bool(sex_word([text]))):
        return each(
            cells[used[0]], lambda text: sex_word([text]) or (UNSTATED_SEX if _is_unstated(text) else "")
        ), used
    for name in categories(cells):
        if not re.search(r"\b(sexo?|genero|gender)\b", fold(name)):
            continue
        codes = each(cells[name], plain_code)
        people = cells["value"].groupby(codes).sum()
        male, female = next((pair for pair in _SEX_CODES if set(pair) <= set(people.index)), ("", ""))
        if not male or (people.get("0", 0) > 0.3 * people[male] and people["0"] < 1.5 * people[male]):
            raise PopdashError(
                msg(
                    'Cannot tell which sex each code of "{column}" stands for. Write them as words, or as M and F.',
                    column=name.removeprefix(CATEGORY),
                )
            )
        job.report.warn(
            msg(
                "Sexes are in codes: {male} is taken as male and {female} as female.",
                male=male,
                female=female,
            )
        )
        # Any other code is for both sexes if it holds as many people as they do, and else for neither.
        both = people >= 0.98 * (people[male] + people[female])
        sexes = {code: "" if both[code] else UNSTATED_SEX for code in people.index} | {male: "m", female: "f"}
        return codes.map(sexes), [name]
    stated = {name: _stated_sex(table) for name, table in tables.items()}
    return cells["sheet"].map(stated), []


def _review_totals(parts: pd.DataFrame, totals: pd.DataFrame, job: Job) -> None:
    """Against the file's own total of each pyramid, where it has just one."""
    pyramid = ["code", "year", "sex"]
    if totals.empty or totals.duplicated(pyramid).any():
        return
    both = pd.concat(
        [rows.groupby(pyramid)["value"].sum() for rows in (parts, totals)], axis="columns"
    ).dropna()
    read, stated = both.sum()
    if stated and abs(read / stated - 1) > 0.005:
        text = msg(
            "The ages add up to {read:,.0f}, and the file's own total is {stated:,.0f}.",
            read=read,
            stated=stated,
        )
        job.report.warn(text)


def _category(cells: pd.DataFrame, fits: Callable[[str], bool], *, ages: bool = False) -> list[str]:
    """The columns that hold sexes or ages, the one in words before the one in codes."""
    candidates = []
    for name in categories(cells):
        texts = [text for text in cells[name].unique()[:300] if text and not words.is_total(text)]
        share = sum(map(fits, texts)) / len(texts) if texts else 0
        if ages and age_codes(texts):
            candidates.append((True, -1.0, name))
        numeric = all(text.isdecimal() for text in texts)
        headed = re.search(r"\b(idade|age|faixa|fx|etari)", fold(name)) and not words.says(words.CODE, [name])
        if share >= 0.5 and (not numeric or (ages and headed)):
            candidates.append((numeric, -share, name))
    return [min(candidates)[-1]] if candidates else []


def _stated_sex(table: Table) -> str:
    titles = [" ".join(row) for row in table.titles]
    return next((sex for texts in ([table.sheet.name], titles) if (sex := sex_word(texts)).islower()), "")


def _grouped(rows: pd.DataFrame, spans: Mapping[str, Span], top: int, job: Job) -> pd.DataFrame:
    """Walk from age 0 upwards by the widest labels that fit a five-year group, so that none counts twice."""
    stated = [text for text in rows.loc[rows["value"].notna(), "group"].unique() if text in spans]
    starts = sorted({spans[text][0] for text in stated})
    following = dict(zip(starts, [*starts[1:], inf], strict=False))
    ends = {text: spans[text][1] or following[spans[text][0]] for text in stated}
    age = 0.0
    lower: dict[str, int] = {}
    while age != inf:
        here = {text: end for text, end in ends.items() if spans[text][0] == age}
        fitting = {text: end for text, end in here.items() if end <= age // 5 * 5 + 5 or age >= top}
        fitting = fitting or {text: end for text, end in here.items() if end == inf and age % 5 == 0}
        if not fitting and age >= top and not any(start > age for start in starts):
            break
        if not fitting:
            raise PopdashError(
                msg(
                    "The ages of {year} do not make five-year groups from age {age:.0f} on. Export single years or "
                    'five-year groups, ending in an open one such as "80 anos ou mais".',
                    year=rows["year"].iloc[0],
                    age=age,
                )
            )
        end = max(fitting.values())
        lower |= {text: min(int(age) // 5 * 5, top) for text in fitting if fitting[text] == end}
        age = end
    job.report.say(msg("Ages: five-year groups up to {age}+.", age=max(lower.values())))
    last = max(lower, key=lambda text: spans[text][0])
    if spans[last][1] is None and spans[last][0] < _LOWEST_OPEN_GROUP:
        raise PopdashError(
            msg(
                'The ages end at "{label}", so they seem to be codes of groups. Write each group\'s ages.',
                label=last,
            )
        )
    ages = rows["group"].map(lower).mask(~rows["group"].isin(list(spans)), UNSTATED_AGE)
    rows = job.report.keep(rows.assign(age=ages), ages.notna(), msg("ages that other rows hold"))
    return rows.astype({"age": "int64"})
