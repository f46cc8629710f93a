"""The tables of a file that are to be read, with each row's area."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.dataset.schema import COARSER_LEVELS
from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing import words
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.gazetteer import Gazetteer, Label
from popdash.sources.importing.grid import Sheet
from popdash.sources.importing.identity import find_identity, of_other_level
from popdash.sources.importing.layout import Table, find_tables
from popdash.sources.importing.matching import match_labels
from popdash.sources.importing.report import Report
from popdash.text import fold

ALL = "all"
_GENERIC = r"\d+|\b(sheet|planilha|plan|folha|tabela|table|pagina|page|ano|year)\d*\b"
_SEXES = r"\b(homens|mulheres|masculino|feminino|men|women|males?|females?)\b"
_MOST_TURNED_ROWS = 500


@dataclass(frozen=True)
class Job:
    """What every step of reading needs."""

    places: Gazetteer
    choices: Choices
    report: Report


def tables_of(sheet: Sheet, job: Job) -> list[Table]:
    """With the areas down a column, or else along one of the top rows."""
    cells, places = sheet.cells, job.places
    across = max(
        len({text for text in row if len(text) > 4 and places.knows(places.split(text))})
        for row in cells.iloc[:10].to_numpy().tolist()
    )
    if across <= max(6, 0.7 * cells.shape[1]) or len(cells) > _MOST_TURNED_ROWS:
        identity = find_identity(cells, places, job.choices.area_column)
        tables = find_tables(sheet, identity, places) if identity else []
        if tables or across < 2 or len(cells) > _MOST_TURNED_ROWS:
            return tables
    turned = cells.T.set_axis(cells.columns + 1).set_axis(cells.index - 1, axis="columns")
    identity = find_identity(turned.iloc[:, :10], places)
    return find_tables(replace(sheet, cells=turned), identity, places) if identity else []


def choose_tables(
    sheets: list[Sheet],
    job: Job,
    find: Callable[[Sheet, Job], list[Table]] = tables_of,
    *,
    by_sex: bool = False,
) -> dict[str, Table]:
    """By name. Sheets that differ only in their year or state are read together; others are a question."""
    wanted = fold(job.choices.sheet or "")
    named = [sheet for sheet in sheets if wanted and fold(sheet.name) == wanted]
    found: dict[str, Table] = {}
    for sheet in named or sheets:
        tables = find(sheet, job)
        for number, table in enumerate(tables, 1):
            name = f"{sheet.name} #{number} {_subject(table)}".strip() if len(tables) > 1 else sheet.name
            found[name if name not in found else f"{name} #{len(found) + 1}"] = table
    found = _of_the_right_level(found, job)
    if len(found) > 1 or named:
        job.report.offered["sheet"] = tuple(found) if not named else tuple(sheet.name for sheet in sheets)
    if wanted and wanted != ALL and not named:
        picked = {name: table for name, table in found.items() if fold(name) == wanted}
        if not picked:
            ask = msg('No sheet of areas is called "{text}". Which one?', text=job.choices.sheet)
            raise Question(ask, "sheet", filter(None, found))
        found = picked
    elif wanted != ALL and len({_topic(table, job.places, by_sex) for table in found.values()}) > 1:
        raise which_sheet([*found, ALL])
    if len(sheets) > 1 or len(found) > 1:
        job.report.say(msg("Read from: {sheets}.", sheets=[f'"{name}"' for name in found]))
    return found


def which_sheet(names: list[str]) -> Question:
    return Question(msg("The file has several tables. Which one?"), "sheet", names)


def _subject(table: Table) -> str:
    lines = [" ".join(row) for row in table.titles]
    return next((line[:80] for line in reversed(lines) if fold(line).startswith("variavel")), "")


def _topic(table: Table, places: Gazetteer, by_sex: bool) -> tuple[str, str]:
    name = "" if places.state(table.sheet.name) else re.sub(_GENERIC, "", fold(table.sheet.name))
    name = re.sub(_SEXES, "", name) if by_sex else name
    return " ".join(word for word in name.split() if not places.state(word)), _subject(table)


def area_headings(table: Table) -> list[str]:
    columns = (table.identity.code, table.identity.name)
    return [part for column in columns if column is not None for part in table.header[column][-1:]]


def _of_the_right_level(found: dict[str, Table], job: Job) -> dict[str, Table]:
    """Regions and districts are named after municipalities, so their names alone would match."""
    if not found:
        raise PopdashError(
            msg(
                "Found no table of this dataset's areas. The file needs a column of codes or names, and a "
                "column of numbers. A template shows how."
            )
        )
    if job.places.level == "state" or job.choices.area_column:
        return found
    right = {name: table for name, table in found.items() if not _of_another_level(table, job.places)}
    if not right:
        raise PopdashError(
            msg(
                'The rows are headed "{heading}", which is not what this dataset\'s areas are. Export the table for '
                "those areas, or import it into another dataset.",
                heading=area_headings(next(iter(found.values())))[0],
            )
        )
    return right


def _of_another_level(table: Table, places: Gazetteer) -> bool:
    headings = area_headings(table)
    if table.identity.code is not None or any(
        label.code.isdecimal() for label in table.labels[-200:] if label.name
    ):
        return False
    if places.municipal:
        return of_other_level(headings)
    return places.level in COARSER_LEVELS and words.says(words.MUNICIPALITY, headings)


def match_rows(table: Table, job: Job, which: np.ndarray, labels: list[Label]) -> pd.DataFrame:
    """For each row: `code` or `reason`, its `label`, and whether that is also the name of a state."""
    used, first, position = np.unique(which, return_index=True, return_inverse=True)
    choices, places = job.choices, job.places
    ours = [labels[at] for at in used]
    if (state := places.state(table.sheet.name)) and not table.sheet.name.isdecimal():
        ours = [label._replace(state=label.state or state) if not label.code else label for label in ours]
    matches = match_labels(ours, table.body.index[first].tolist(), places, choices, job.report)
    by_areas = places.level != "state" and not places.outside
    found = pd.DataFrame(
        {
            "code": pd.Series([match.code for match in matches], dtype="str"),
            "reason": pd.Categorical([match.reason for match in matches]),
            "label": pd.Series([match.text for match in matches], dtype="str"),
            "statelike": [
                bool(m.code and not m.label.code and by_areas and places.state(m.label.name)) for m in matches
            ],
        }
    )
    return found.take(position).set_axis(table.body.index)


def under_state_headings(table: Table, places: Gazetteer) -> tuple[np.ndarray, list[Label]]:
    """Where a row with a state's name heads its municipalities, give them that state."""
    labels = table.labels
    states = [None if label.code or label.state else places.state(label.name) for label in labels]
    if places.level == "state" or table.identity.code is not None or len(set(states) - {None}) < 2:
        return table.which, labels
    pairs, state = [], ""
    for at in table.which.tolist():
        # Goiás is a state, and so is Tocantins, but within Minas Gerais Tocantins is a municipality.
        if states[at] and not (state and places.named(labels[at].name, state)):
            state = states[at] or ""
        pairs.append(labels[at]._replace(state=labels[at].state or state))
    named = [label for label in set(pairs) if places.named(label.name) and not words.is_total(label.name)]
    named = [label for label in named if not places.state(label.name)]
    if not named or np.mean([bool(x.state and places.named(x.name, x.state)) for x in named]) < 0.98:
        return table.which, labels
    number = {label: at for at, label in enumerate(dict.fromkeys(pairs))}
    return np.array([number[label] for label in pairs]), list(number)
