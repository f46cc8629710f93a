"""Columns or categories that would count people twice if they were added up: subtotals, and overlapping ages."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

import numpy as np
import pandas as pd

from popdash.i18n import Message, msg, some
from popdash.sources.importing.choices import Question
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.age_labels import parse_age, sex_word
from popdash.sources.importing.understood.columns import ValueColumn
from popdash.sources.importing.understood.figures import likely_numbers
from popdash.sources.importing.understood.tables import Job
from popdash.text import fold

_SAMPLE_ROWS, _SAMPLE_DATES, MOST_PARTS = 300, 6, 120
_TOLERANCE = 0.01


def beyond_chance(values: np.ndarray | pd.Series) -> bool:
    """Whether figures that agree have too many digits between them, five or more, to agree by chance."""
    return bool(np.log10(np.maximum(np.nan_to_num(values), 1)).sum() >= 5)


def subtotals(table: pd.DataFrame) -> list[str]:
    """The columns that, in every row, are the sum of two or more of the columns next to them."""
    names, values = table.columns.tolist(), table.fillna(0).to_numpy()
    left = list(range(len(names))) if len(names) <= MOST_PARTS else []
    headings: list[str] = []
    while (at := next((at for at in range(len(left)) if _sums_a_run(values[:, left], at)), None)) is not None:
        headings.append(names[left.pop(at)])
    return headings


def _sums_a_run(values: np.ndarray, at: int) -> bool:
    whole = values[:, [at]]
    for side in (values[:, at + 1 :], values[:, :at][:, ::-1]):
        equal = np.isclose(side.cumsum(axis=1), whole, rtol=1e-6).all(axis=0)
        if (equal & ((side > 0).cumsum(axis=1) > 1).any(axis=0)).any():
            return beyond_chance(whole)
    return False


def overlapping_ages(labels: Iterable[str]) -> Message | None:
    """Names two groups of one sex and kind that share some ages."""
    kinds = defaultdict(list)
    for label in labels:
        *above, last = label.split(" / ")
        if (span := parse_age(last)) and span[1] and words.says(words.AGES, [last.replace("+", " mais")]):
            kinds[*above, sex_word([last])].append((span[0], span[1], label))
    for spans in kinds.values():
        for (_, end, one), (start, _, other) in combinations(sorted(spans), 2):
            if start < end:
                return msg(
                    '"{one}" and "{other}" overlap, so their sum counts people twice.', one=one, other=other
                )
    return None


def without_overlaps(chosen: list[ValueColumn], offered: list[ValueColumn], job: Job) -> list[ValueColumn]:
    """Check the columns that are to be added up. "*" leaves subtotals out; columns named one by one all stay."""
    if len({column.series for column in chosen}) < 2:
        return chosen
    every, names = words.EVERY in job.choices.column, job.report.offered["column"]
    if len({tuple(words.years_in(c.series)) for c in chosen if not c.year} - {()}) > 1:
        raise Question(
            msg("These columns are of different years, and cannot be added up. Which one?"), "column", names
        )
    totals = _totals_of(chosen, offered)
    table = _sample([*chosen, *totals], job)
    parts = table[list(dict.fromkeys(c.series for c in chosen if c.series in table))]
    total = table[list({c.series for c in totals if c.series in table})].sum(axis="columns", min_count=1)
    problem = None
    if _share(parts, total) != 1 and (sums := subtotals(parts)):
        quoted = some([f'"{name}"' for name in sums])
        if every:
            job.report.warn(msg("Left out, as sums of the columns beside them: {columns}.", columns=quoted))
            chosen, parts = [c for c in chosen if c.series not in sums], parts.drop(columns=sums)
        else:
            problem = msg(
                "These are sums of other chosen columns, and count twice: {columns}.", columns=quoted
            )
    share = _share(parts, total)
    if share is not None and share > 1 + _TOLERANCE:
        problem = problem or msg(
            "The chosen columns add up to {share:.0%} of the file's own total.", share=share
        )
    elif share is not None and share < 1 - _TOLERANCE and every:
        job.report.warn(msg("The chosen columns add up to {share:.0%} of the file's own total.", share=share))
    elif share == 1:
        job.report.say(msg("The chosen columns add up to the file's own total."))
    problem = problem or (None if share == 1 else overlapping_ages(parts.columns))
    if problem and every:
        raise Question(msg("{problem} Which columns are to be used?", problem=problem), "column", names)
    if problem:
        job.report.doubt(problem)
    return chosen


def _totals_of(chosen: list[ValueColumn], offered: list[ValueColumn]) -> list[ValueColumn]:
    """The outermost totals. "População total" is one for "População urbana", and "Área total" is not."""
    subject = {word for column in chosen for word in fold(column.series).split() if len(word) > 3}
    totals = [
        column
        for column in offered
        if column.is_total
        and column not in chosen
        and "%" not in column.series
        and (
            words.PLAIN_TOTAL.fullmatch(fold(column.series.split(" / ")[-1]))
            or subject & {*fold(column.series).split()}
        )
    ]
    depths = [sum(not words.is_total(part) for part in column.series.split(" / ")) for column in totals]
    outermost = [column for column, depth in zip(totals, depths, strict=True) if depth == min(depths)]
    # Totals under different headings are added; a second one under the same heading is a repeat or a subtotal.
    plain = [column for column in outermost if words.PLAIN_TOTAL.fullmatch(fold(column.series))]
    return [column for column in plain if column.series == plain[0].series] or outermost


def _sample(columns: list[ValueColumn], job: Job) -> pd.DataFrame:
    """Some rows of each series, with a few dates one under another."""
    dates: dict[object, dict[str, pd.Series]] = defaultdict(dict)
    for column in columns:
        cells = column.table.body[column.column]
        dates[column.table, column.year, column.when][column.series] = cells.iloc[
            :: max(1, len(cells) // _SAMPLE_ROWS)
        ]
    texts = pd.concat([pd.DataFrame(series) for series in list(dates.values())[:_SAMPLE_DATES]]).fillna("")
    values = likely_numbers(pd.Series(texts.to_numpy().ravel(), dtype="str"), job.choices.decimal)
    return pd.DataFrame(values.to_numpy().reshape(texts.shape), columns=texts.columns)


def _share(parts: pd.DataFrame, total: pd.Series) -> float | None:
    """The parts over their total, where there is one and it is not a mean of them."""
    parts = parts[total.notna()]
    if not total.sum() or total.sum() < parts.max(axis="columns").sum() * (1 - _TOLERANCE):
        return None
    return round(parts.sum().sum() / total.sum(), 4)
