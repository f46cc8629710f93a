"""Age and sex, whether they run across the header or down columns, as five-year groups."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from math import inf

import pandas as pd

from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.age_labels import Span, parse_age, sex_word
from popdash.sources.importing.understood.cells import categories
from popdash.sources.importing.understood.columns import ValueColumn, choose_columns, name_series
from popdash.sources.importing.understood.identity import each
from popdash.sources.importing.understood.layout import Table
from popdash.sources.importing.understood.repeats import add_up, one_value_each
from popdash.sources.importing.understood.tables import Job
from popdash.text import fold


def _age_part(parts: Iterable[str]) -> str:
    return next((part for part in reversed(list(parts)) if parse_age(part)), "")


def choose_age_columns(columns: list[ValueColumn], job: Job) -> list[ValueColumn]:
    """Every column that is headed by an age or a sex. Its series is "sex|age|the rest of its headings"."""
    aged = [column for column in columns if _age_part(column.parts)]
    sexed = [column for column in aged or columns if sex_word(column.parts)]
    marked = sexed or aged
    if not marked:
        return [replace(c, series="||") for c in choose_columns(columns, job.choices.column, (), job.report)]
    rests = [
        replace(c, parts=tuple(p for p in c.parts if not parse_age(p) and not sex_word([p]))) for c in marked
    ]
    common = set.intersection(*(set(column.parts) for column in rests))
    others = {frozenset(column.parts) - common for column in rests}
    if len(others) > 1:
        # Urban and rural, say: one column of each kind stands for it in the question.
        kinds = name_series(list({c.parts: replace(c, year=None) for c in rests}.values()))
        totals = [c.series for c in kinds if all(map(words.is_total, set(c.parts) - common))]
        picked = {c.parts for c in choose_columns(kinds, job.choices.column or totals[:1], (), job.report)}
        marked = [column for column, rest in zip(marked, rests, strict=True) if rest.parts in picked]
    return [replace(c, series=f"{sex_word(c.parts)}|{_age_part(c.parts)}|{c.parts}") for c in marked]


def by_age_and_sex(cells: pd.DataFrame, tables: Mapping[str, Table], top: int, job: Job) -> pd.DataFrame:
    """Rows of `code, year, sex, age, value`, with the last group open at `top` or below."""
    series = cells["series"].astype("str")
    sex, label = each(series, lambda text: text.split("|")[0]), each(series, lambda text: text.split("|")[1])
    used = []
    if (sex == "").all():
        used = _category(cells, lambda text: bool(sex_word([text])))
        stated = {name: _stated_sex(table) for name, table in tables.items()}
        sex = each(cells[used[0]], lambda text: sex_word([text])) if used else cells["sheet"].map(stated)
    if (label == "").all() and (named := _category(cells, lambda text: bool(parse_age(text)), ages=True)):
        label = cells[named[0]].astype("str")
        used += named
    # M is "mulheres" beside H, and "masculino" beside F.
    letters = {"H": "m", "F": "f", "M": "f" if (sex == "H").any() else "m" if (sex == "F").any() else ""}
    cells = cells.assign(sex=sex.astype("str").replace(letters), group=label).drop(columns=list(set(used)))
    cells = cells[cells["sex"] != ""]
    spans = {text: span for text in cells["group"].unique() if (span := parse_age(text))}
    if not spans:
        raise PopdashError(
            msg(
                'Found no ages by sex. The file needs headings or columns such as "Homens" and "0 a 4 anos". A '
                "template shows how."
            )
        )
    _report_ageless(cells, spans, job)
    cells = cells[cells["group"].isin(list(spans))]
    cells = one_value_each(cells, ["code", "year", "sex", "group"], job)
    years = [_grouped(rows, spans, top, job) for _, rows in cells.groupby("year")]
    return _whole_pyramids(pd.concat(years), job)


def _category(cells: pd.DataFrame, fits: Callable[[str], bool], *, ages: bool = False) -> list[str]:
    """The columns that hold sexes or ages, the one in words before the one in codes."""
    candidates = []
    for name in categories(cells):
        texts = [text for text in cells[name].unique()[:300] if text and not words.is_total(text)]
        share = sum(map(fits, texts)) / len(texts) if texts else 0
        numeric = all(text.isdecimal() for text in texts)
        headed = re.search(r"\b(idade|age|faixa|etari)", fold(name)) and not words.says(words.CODE, [name])
        if share >= 0.5 and (not numeric or (ages and headed)):
            candidates.append((numeric, -share, name))
    return [min(candidates)[-1]] if candidates else []


def _stated_sex(table: Table) -> str:
    titles = [" ".join(row) for row in table.titles]
    return next((sex for texts in ([table.sheet.name], titles) if (sex := sex_word(texts)).islower()), "")


def _report_ageless(cells: pd.DataFrame, spans: Mapping[str, Span], job: Job) -> None:
    unknown = cells[~cells["group"].isin(list(spans))]
    unknown = unknown[each(unknown["group"], lambda text: "ignor" in fold(text)).astype(bool)]
    if unknown["value"].sum():
        job.report.warn(msg("{n:,.0f} people of unknown age are left out.", n=unknown["value"].sum()))


def _grouped(rows: pd.DataFrame, spans: Mapping[str, Span], top: int, job: Job) -> pd.DataFrame:
    """Walk from age 0 upwards by the widest labels that fit a five-year group, so that none counts twice."""
    stated = rows.loc[rows["value"].notna(), "group"].unique()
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
    rows = rows[rows["group"].isin(list(lower))]
    return add_up(rows.assign(age=rows["group"].map(lower)), ["code", "year", "sex", "age"])


def _whole_pyramids(rows: pd.DataFrame, job: Job) -> pd.DataFrame:
    """A long list leaves out the groups with nobody in them; a group marked as unknown spoils its pyramid."""
    pyramid = ["code", "year", "sex"]
    unknown = rows["value"].isna().groupby([rows[name] for name in pyramid]).transform("any")
    lost = rows[unknown & rows["value"].notna()].drop_duplicates("code")
    job.report.leave_out_rows(msg("some ages are missing"), lost)
    rows = rows.loc[~unknown, [*pyramid, "age", "value"]]
    full = rows[pyramid].drop_duplicates().merge(rows[["year", "age"]].drop_duplicates()).merge(rows, "left")
    if absent := int(full["value"].isna().sum()):
        job.report.warn(msg("{n:,d} age {n:group has|groups have} no row, and count as zero.", n=absent))
    if full["sex"].nunique() == 1:
        job.report.warn(msg("The file has one sex only. Import the other as well."))
    return full.fillna({"value": 0})
