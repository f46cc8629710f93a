"""Where a file has several rows for an area and year: which to keep, and which are parts to add up."""

import numpy as np
import pandas as pd

from popdash.i18n import msg, some
from popdash.sources.importing.checked.ledger import NO_VALUE, NOT_CHOSEN
from popdash.sources.importing.choices import Question
from popdash.sources.importing.matched.matching import REASONS
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.cells import CATEGORY, categories
from popdash.sources.importing.understood.identity import each
from popdash.sources.importing.understood.larger_areas import without_larger_areas
from popdash.sources.importing.understood.overlaps import (
    MOST_PARTS,
    beyond_chance,
    overlapping_ages,
    subtotals,
)
from popdash.sources.importing.understood.tables import Job, which_sheet
from popdash.sources.importing.understood.words import EVERY
from popdash.text import fold

_MOST_ANSWERS = 150


def keep_wanted(cells: pd.DataFrame, job: Job) -> pd.DataFrame:
    """Apply each "COLUMN=VALUE" of the choices."""
    for condition in job.choices.where:
        heading, _, value = condition.partition("=")
        name = _category(cells, heading)
        if name is not None:
            job.report.offered[f"where:{heading}"] = (f"{heading}={EVERY}", *answers(cells, name))
        if name is not None and value.strip() == EVERY:
            continue
        wanted = meets(cells, condition)
        if not wanted.any():
            offered = [a for name in ([name] if name else categories(cells)) for a in answers(cells, name)]
            ask = msg('No row has "{condition}". Which rows?', condition=condition)
            raise Question(ask, "where", offered[:_MOST_ANSWERS])
        cells = job.report.keep(cells, wanted, NOT_CHOSEN)
        job.report.say(msg('Only the rows with "{condition}".', condition=condition))
    return cells


def _category(cells: pd.DataFrame, heading: str) -> str | None:
    return next((name for name in categories(cells) if fold(name) == fold(heading)), None)


def meets(cells: pd.DataFrame, condition: str) -> pd.Series:
    heading, _, value = condition.partition("=")
    name = _category(cells, heading)
    if name is None or value.strip() == EVERY or cells.empty:
        return pd.Series(name is not None, cells.index)
    return each(cells[name], fold) == fold(value)


def answers(cells: pd.DataFrame, name: str) -> list[str]:
    return [f"{name.removeprefix(CATEGORY)}={value}" for value in cells[name].unique()[:_MOST_ANSWERS]]


def added_over(job: Job) -> list[str]:
    """The folded headings of each "COLUMN=*"."""
    return [fold(c.partition("=")[0]) for c in job.choices.where if c.partition("=")[2].strip() == EVERY]


def parts_to_add(cells: pd.DataFrame, key: list[str], job: Job) -> pd.DataFrame:
    """Without totals and copies: the cells that are left of a key are to be added up."""
    key = [*key, "series", *(["when"] if cells["when"].any() else [])]
    if cells["part"].any():
        cells, key = _with_pieces(cells, job), [*key, "piece"]
    cells = without_larger_areas(cells, key, job)
    summed: list[str] = []
    while (repeated := cells[cells.duplicated([*key, *summed], keep=False)]).size:
        name = _dividing_category(repeated, [*key, *summed])
        said = name is not None and fold(name) in added_over(job)
        if not summed and not said and (name or job.choices.add_up) and _is_one_figure(repeated, key):
            note = job.report.warn if job.choices.add_up else job.report.say
            note(msg("Each of an area's rows has the same figure, so it counts once."))
            cells = cells.sort_values("empty", kind="stable")
            return job.report.keep(cells, ~cells.duplicated(key), msg("repeated")).sort_index()
        if name is None:
            cells = _without_copies(cells, [*key, *summed], job)
            break
        total = each(cells[name], words.is_total)
        totals = cells[total]
        # "Consumidores - Total" is a total of something, but not of the rows beside it.
        plain = totals[name].nunique() == 1 and words.PLAIN_TOTAL.fullmatch(fold(totals[name].iloc[0]))
        if plain and len(totals.drop_duplicates(key)) == len(cells.drop_duplicates(key)):
            cells = job.report.keep(cells, total, msg("already in the area's total"))
            job.report.say(msg('Only the rows with "{condition}".', condition=answers(totals, name)[0]))
        elif said or job.choices.add_up:
            cells = _without_totals(cells, total, name, key, job)
            summed.append(name)
            job.report.say(msg('Added up over "{column}".', column=name.removeprefix(CATEGORY)))
        else:
            heading = name.removeprefix(CATEGORY)
            ask = msg(
                'An area has several rows in one year, told apart by "{column}". Which rows are to be used?',
                column=heading,
            )
            raise Question(ask, "where", [f"{heading}={EVERY}", *answers(cells, name)])
    if summed or job.choices.add_up:
        _doubt_twins(cells, key, job)
    return cells


def _with_pieces(cells: pd.DataFrame, job: Job) -> pd.DataFrame:
    """Tell apart the rows of an area's parts, such as Brasília's regions, which are added to its own row."""
    values = cells["value"].groupby([cells["code"], cells["part"]]).sum().unstack().dropna()
    if True in values and False in values:
        # Where the area's own row already holds them all, they are its breakdown.
        whole = values.index[np.isclose(values[False], values[True], rtol=0.02) & (values[True] > 0)]
        inside = cells["part"] & cells["code"].isin(whole)
        cells = job.report.keep(cells, ~inside, msg("already in the area's total"))
    owned = cells["code"].isin(cells.loc[~cells["part"] & cells["value"].notna(), "code"])
    fractions = cells["part"] & owned & (cells["value"] % 1 > 0).any() & (not job.choices.add_up)
    job.report.leave_out_rows(
        msg("part of an area, with figures that may be rates; --add-up adds them"), cells[fractions]
    )
    cells = cells[~fractions]
    return cells.assign(piece=cells["label"].where(cells["part"], ""))


def _is_one_figure(repeated: pd.DataFrame, key: list[str]) -> bool:
    """Whether each area has one figure, written again on each of its rows, as its population is in its accounts."""
    stated = repeated[~repeated["empty"]]
    again = stated.duplicated([*key, "value"])
    if (stated.duplicated(key) != again).any() or not again.any():
        return False
    # The same figure for every area is a count of rows, or a fixed amount, and is to be added up.
    varied = stated["value"].nunique() > 1 or (
        len(stated.drop_duplicates(key)) == 1 and stated["value"].max() > 999
    )
    return bool(varied) and beyond_chance(stated.loc[again, "value"])


def _doubt_twins(cells: pd.DataFrame, key: list[str], job: Job) -> None:
    """Large figures seldom agree by chance. An electoral zone's voters stand once for each office."""
    large = cells[cells["value"] >= 500]
    large = large[large.duplicated(key, keep=False)]
    twins = large[large.duplicated([*key, "value"], keep=False)]
    if len(twins) >= 0.8 * len(large) and twins["value"].nunique() > 1:
        text = msg(
            "Most of the rows that are added up repeat another's figure, as on line {line}, and may count twice. "
            "Keep one kind of row (--where).",
            line=twins["line"].iloc[0],
        )
        job.report.doubt(text)


def _without_totals(
    cells: pd.DataFrame, total: pd.Series, name: str, key: list[str], job: Job
) -> pd.DataFrame:
    """Of a category that is added up: rows called totals, and those that are sums of the others."""
    # An area that has nothing but its total keeps it.
    total = total & ~total.groupby([cells[column] for column in key], observed=True).transform("all")
    job.report.leave_out_rows(REASONS["total"], cells[total])
    cells = cells[~total]
    order = cells[name].unique().tolist()
    if len(order) > MOST_PARTS:
        return cells
    table = cells.groupby([*key, name], observed=True)["value"].sum().unstack().reindex(columns=order)
    if sums := subtotals(table.iloc[:: max(1, len(table) // 500)]):
        names = some([f'"{text}"' for text in sums])
        job.report.warn(
            msg("Taken for subtotals, since each is the sum of the rows beside it: {names}.", names=names)
        )
        cells = job.report.keep(cells, ~cells[name].isin(sums), REASONS["total"])
    if problem := overlapping_ages(text for text in order if text not in sums):
        job.report.doubt(problem)
    return cells


def _dividing_category(repeated: pd.DataFrame, key: list[str]) -> str | None:
    """The category that tells most of the repeated rows apart; of a code and its name, the name."""
    groups = len(repeated.drop_duplicates(key))
    candidates = []
    for name in categories(repeated):
        if name not in key and len(repeated.drop_duplicates([*key, name])) > groups:
            row_number = repeated[name].nunique() == len(repeated) > 20
            candidates.append((row_number, words.says(words.CODE, [name]), repeated[name].nunique(), name))
    return min(candidates)[-1] if candidates and not min(candidates)[0] else None


def _without_copies(cells: pd.DataFrame, key: list[str], job: Job) -> pd.DataFrame:
    if job.choices.add_up:
        job.report.say(msg("Rows of the same area and year are added up."))
        return cells
    stated = cells.groupby(key, observed=True)["value"].transform("count") > 0
    cells = job.report.keep(cells, cells["value"].notna() | ~stated, NO_VALUE)
    copies = cells.duplicated([*key, "value"])
    job.report.leave_out_rows(msg("repeated"), cells[copies])
    cells = cells[~copies]
    clashing = cells[cells.duplicated(key, keep=False)]
    if clashing.empty:
        return cells
    pair = clashing[(clashing[key] == clashing[key].iloc[0]).all(axis="columns")]
    if pair["sheet"].nunique() > 1:
        raise which_sheet(cells["sheet"].unique().tolist())
    ask = msg(
        'Lines {lines} give "{name}" different values for {year}. Keep one of them in the file. Or are they '
        "parts to add up?",
        lines=pair["line"].tolist()[:4],
        name=pair["label"].iloc[0],
        year=pair["year"].iloc[0],
    )
    raise Question(ask, "add_up")
