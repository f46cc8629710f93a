"""Reduce a long list to one value for each area and year, where the file has several."""

import numpy as np
import pandas as pd

from popdash.i18n import msg
from popdash.sources.importing.choices import Question
from popdash.sources.importing.matched.matching import REASONS
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.cells import CATEGORY, categories
from popdash.sources.importing.understood.identity import each
from popdash.sources.importing.understood.tables import Job, which_sheet
from popdash.sources.importing.understood.words import EVERY
from popdash.text import fold

_MOST_ANSWERS = 150


def keep_wanted(cells: pd.DataFrame, job: Job) -> pd.DataFrame:
    """Apply each "COLUMN=VALUE" of the choices."""
    for condition in job.choices.where:
        heading, _, value = condition.partition("=")
        name = next((name for name in categories(cells) if fold(name) == fold(heading)), None)
        if name is not None:
            job.report.offered[f"where:{heading}"] = (f"{heading}={EVERY}", *_answers(cells, name))
        if name is not None and value.strip() == EVERY:
            continue
        kept = cells[:0] if name is None else cells[each(cells[name], fold) == fold(value)]
        if kept.empty:
            answers = [a for name in ([name] if name else categories(cells)) for a in _answers(cells, name)]
            ask = msg('No row has "{condition}". Which rows?', condition=condition)
            raise Question(ask, "where", answers[:_MOST_ANSWERS])
        cells = kept
        job.report.say(msg('Only the rows with "{condition}".', condition=condition))
    return cells


def _answers(cells: pd.DataFrame, name: str) -> list[str]:
    return [f"{name.removeprefix(CATEGORY)}={value}" for value in cells[name].unique()[:_MOST_ANSWERS]]


def one_value_each(cells: pd.DataFrame, key: list[str], job: Job) -> pd.DataFrame:
    """One row for each key and series. `value` is NaN where it is missing."""
    key = [*key, "series"]
    cells = _without_regions(_without_state_totals(cells, key, job), key, job)
    every = [fold(c.partition("=")[0]) for c in job.choices.where if c.partition("=")[2].strip() == EVERY]
    summed: list[str] = []
    while (repeated := cells[cells.duplicated([*key, *summed], keep=False)]).size:
        name = _dividing_category(repeated, [*key, *summed])
        if name is None:
            cells = _without_copies(cells, [*key, *summed], job)
            break
        totals = cells[each(cells[name], words.is_total)]
        # "Consumidores - Total" is a total of something, but not of the rows beside it.
        plain = totals[name].nunique() == 1 and words.PLAIN_TOTAL.fullmatch(fold(totals[name].iloc[0]))
        if plain and len(totals.drop_duplicates(key)) == len(cells.drop_duplicates(key)):
            cells = totals
            job.report.say(msg('Only the rows with "{condition}".', condition=_answers(totals, name)[0]))
        elif fold(name) in every or job.choices.add_up:
            cells = cells.drop(totals.index)
            job.report.leave_out_rows(REASONS["total"], totals)
            summed.append(name)
            job.report.say(msg('Added up over "{column}".', column=name.removeprefix(CATEGORY)))
        else:
            heading = name.removeprefix(CATEGORY)
            ask = msg(
                'An area has several rows in one year, told apart by "{column}". Which rows are to be used?',
                column=heading,
            )
            raise Question(ask, "where", [f"{heading}={EVERY}", *_answers(cells, name)])
    return add_up(cells, key)


def add_up(cells: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """A sum with a missing part is missing."""
    if not cells.duplicated(key).any():
        return cells
    total = cells.groupby(key, observed=True)["value"].transform("sum", skipna=False)
    return cells.assign(value=total).drop_duplicates(key)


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
    stated = cells.groupby(key, observed=True)["value"].transform("count") > 0
    cells = cells[cells["value"].notna() | ~stated]
    if job.choices.add_up:
        job.report.say(msg("Rows of the same area and year are added up."))
        return cells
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


def _without_state_totals(cells: pd.DataFrame, key: list[str], job: Job) -> pd.DataFrame:
    """A row "São Paulo" may be the city or the state. It is the state if it holds all the other rows."""
    if not cells["statelike"].any():
        return cells
    within = [*(name for name in key if name != "code"), *categories(cells), "home"]
    within = [name for name in within if name in key or name == "home" or _varies_within_area(cells, name)]
    rows = cells.assign(home=cells["code"].map(job.places.state_of))
    groups = rows.groupby(within, observed=True)["value"]
    rest = groups.transform("sum") - rows["value"]
    twice = rows.duplicated([*within, "code"], keep=False)
    equal = np.isclose(rows["value"], rest, rtol=0.002) & (groups.transform("size") > 2)
    holds = (twice & (rows["value"] >= rest * 0.98)) | equal
    # One line is the same thing in every column, even where a column is all zeros.
    votes = holds[rows["statelike"] & (rest > 0)].groupby([rows["sheet"], rows["line"]], observed=True).mean()
    total = pd.MultiIndex.from_frame(rows[["sheet", "line"]]).isin(votes.index[votes > 0.5])
    job.report.leave_out_rows(REASONS["total"], rows[total])
    return cells[~total]


def _without_regions(cells: pd.DataFrame, key: list[str], job: Job) -> pd.DataFrame:
    """Under "Microrregiões e municípios", of the rows that share a name the smallest is the municipality."""
    rows = cells[cells["among_regions"]]
    if rows.empty:
        return cells
    within = [*key, *categories(rows)]
    rows = rows.assign(size=rows.groupby(["sheet", "line"], observed=True)["value"].transform("sum"))
    regions = rows[rows["size"] > rows.groupby(within, observed=True)["size"].transform("min")]
    job.report.leave_out_rows(REASONS["total"], regions)
    return cells.drop(regions.index)


def _varies_within_area(cells: pd.DataFrame, name: str) -> bool:
    plain = cells[~cells["statelike"]]
    return len(plain.drop_duplicates(["code", name])) > plain["code"].nunique()
