"""The tables of a file that are to be read, with each row's area."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from popdash.dataset.schema import COARSER_LEVELS
from popdash.dataset.states import STATE_OF_CODE
from popdash.errors import PopdashError
from popdash.i18n import msg, some
from popdash.sources.importing.checked.ledger import NOT_READ, UNEXPLAINED, Ledger, row_numbers
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.matched.gazetteer import Gazetteer, Label
from popdash.sources.importing.matched.matching import chosen_state, match_labels
from popdash.sources.importing.matched.titled import titled_areas
from popdash.sources.importing.opened.grid import Sheet
from popdash.sources.importing.report import Report
from popdash.sources.importing.understood import panels, words
from popdash.sources.importing.understood.dates import MONTH
from popdash.sources.importing.understood.identity import Identity, find_identity, of_other_level
from popdash.sources.importing.understood.layout import Table, find_tables
from popdash.text import fold

ALL = "all"
_GENERIC = rf"\d+|\b{MONTH}(?![a-z])|\b(sheet|planilha|plan|folha|tabela|table|pagina|page|ano|year)\d*\b"
_SEXES = r"\b(homens|mulheres|masculino|feminino|men|women|males?|females?)\b"


@dataclass(frozen=True)
class Job:
    """What every step of reading needs."""

    places: Gazetteer
    choices: Choices
    report: Report


def tables_of(sheet: Sheet, job: Job) -> list[Table]:
    """With the areas down a column, or down several side by side, or along one of the top rows."""
    places = job.places
    if panels.areas_run_across(sheet, places):
        sheet = panels.turned(sheet)
        identity = find_identity(sheet.cells.iloc[:, :10], places)
        return find_tables(sheet, replace(identity, across=True), places) if identity else []
    tables = []
    for part in panels.side_by_side(sheet, places):
        identity = find_identity(part.cells, places, job.choices.area_column)
        tables += find_tables(part, identity, places) if identity else []
    if tables or places.level != "state" or not panels.has_no_areas(sheet):
        return tables
    named = None if sheet.name.isdecimal() else places.state(sheet.name)
    if named not in places.names and (named or words.LARGER_AREA.fullmatch(fold(sheet.name))):
        return []
    state = named or chosen_state(job.choices, places)
    if not state:
        raise Question(
            msg("The file names no state. Which state is it about?"), "state", sorted(places.names)
        )
    sheet = panels.with_places(sheet, state)
    return find_tables(sheet, Identity(name=sheet.cells.columns[-1], added=True), places)


def _titled_tables(sheet: Sheet, job: Job, *, by_age: bool) -> list[Table]:
    """Tables of ages or years whose area is named only above them, or by the sheet."""
    if not panels.has_no_areas(sheet, ages=by_age) or panels.lists_names(sheet):
        return []
    codes = titled_areas(sheet, panels.data_rows(sheet), job.places, job.choices)
    job.report.say(msg("The table is about {areas}.", areas=some(map(job.places.title, codes.unique()))))
    sheet = panels.with_places(sheet, codes)
    return find_tables(sheet, Identity(code=sheet.cells.columns[-1], added=True), job.places)


def _named_tables(
    sheets: list[Sheet], wanted: list[Sheet], job: Job, find: Callable[[Sheet, Job], list[Table]]
) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for sheet in wanted:
        on_sheet = [replace(table, place=sheets.index(sheet)) for table in find(sheet, job)]
        for number, table in enumerate(on_sheet, 1):
            name = f"{sheet.name} #{number} {_subject(table)}".strip() if len(on_sheet) > 1 else sheet.name
            tables[name if name not in tables else f"{name} #{len(tables) + 1}"] = table
    return tables


def _open_ledger(every_table: list[Table], chosen: list[Table], ledger: Ledger) -> None:
    for place in {table.place for table in chosen}:
        ledger.open_sheet(place)
    for tables, fate in ((set(every_table) - set(chosen), NOT_READ), (chosen, UNEXPLAINED)):
        for table in tables:
            if table.identity.across:
                columns = np.array([column + 1 for column in table.figures])
                ledger.set(row_numbers(table.place, columns), fate)
            else:
                ledger.set(table.file_rows(0), fate)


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
    tables = _named_tables(sheets, named or sheets, job, find)
    if not tables and find is tables_of and job.places.level != "state":
        tables = _named_tables(sheets, named or sheets, job, partial(_titled_tables, by_age=by_sex))
    every_table = list(tables.values())
    tables = _of_the_right_level(tables, job)
    if len(tables) > 1 or named:
        job.report.offered["sheet"] = tuple(tables) if not named else tuple(sheet.name for sheet in sheets)
    if wanted and wanted != ALL and not named:
        picked = {name: table for name, table in tables.items() if fold(name) == wanted}
        if not picked:
            ask = msg('No sheet of areas is called "{text}". Which one?', text=job.choices.sheet)
            raise Question(ask, "sheet", filter(None, tables))
        tables = picked
    elif wanted != ALL and len({_topic(table, job.places, by_sex) for table in tables.values()}) > 1:
        raise which_sheet([*tables, ALL])
    if len(sheets) > 1 or len(tables) > 1:
        job.report.say(msg("Read from: {sheets}.", sheets=[f'"{name}"' for name in tables]))
    _open_ledger(every_table, list(tables.values()), job.report.ledger)
    return tables


def which_sheet(names: list[str]) -> Question:
    return Question(msg("The file has several tables. Which one?"), "sheet", names)


def _subject(table: Table) -> str:
    lines = [" ".join(row) for row in table.titles]
    return next((line[:80] for line in reversed(lines) if fold(line).startswith("variavel")), "")


def _topic(table: Table, places: Gazetteer, by_sex: bool) -> tuple[str, str]:
    of_a_place = places.state(table.sheet.name) or (
        table.identity.added and places.knows(places.split(table.sheet.name))
    )
    name = "" if of_a_place else re.sub(_GENERIC, "", fold(table.sheet.name))
    name = re.sub(_SEXES, "", name) if by_sex else name
    return " ".join(word for word in name.split() if not places.state(word)), _subject(table)


def area_headings(table: Table) -> list[str]:
    columns = () if table.identity.added else (table.identity.code, table.identity.name)
    return [part for column in columns if column is not None for part in table.header[column][-1:]]


def _of_the_right_level(tables: dict[str, Table], job: Job) -> dict[str, Table]:
    """Regions and districts are named after municipalities, so their names alone would match."""
    if not tables:
        raise PopdashError(
            msg(
                "Found no table of this dataset's areas. The file needs a column of codes or names, and a "
                "column of numbers. A template shows how."
            )
        )
    if job.places.level == "state" or job.choices.area_column:
        return tables
    right = {name: table for name, table in tables.items() if not _of_another_level(table, job.places)}
    if not right:
        raise PopdashError(
            msg(
                'The rows are headed "{heading}", which is not what this dataset\'s areas are. Export the table for '
                "those areas, or import it into another dataset.",
                heading=[*area_headings(next(iter(tables.values()))), ""][0],
            )
        )
    return right


def _of_another_level(table: Table, places: Gazetteer) -> bool:
    titles = area_headings(table)
    if table.identity.code is not None or any(
        label.code.isdecimal() for label in table.labels[-200:] if label.name
    ):
        return False
    if places.municipal:
        return of_other_level(titles) or _has_region_codes(table, places)
    return places.level in COARSER_LEVELS and words.says(words.MUNICIPALITY, titles)


def _has_region_codes(table: Table, places: Gazetteer) -> bool:
    """IBGE's regions have codes of four or five digits that start with their state's."""
    body, names = table.body.iloc[:200], [table.labels[at].name for at in table.which[:200]]
    homes = [{places.state_of[code] for code in places.named(name)} for name in names]
    for column in table.figures:
        if words.says(words.CODE, table.header[column]):
            pairs = zip(body[column], homes, strict=True)
            fits = [
                len(code) in (4, 5) and STATE_OF_CODE.get(code[:2]) in home for code, home in pairs if home
            ]
            if len(fits) > 1 and np.mean(fits) > 0.8:
                return True
    return False


def match_rows(table: Table, job: Job, which: np.ndarray, labels: list[Label]) -> pd.DataFrame:
    """For each row: `code` or `reason`, its `label`, and whether that may also name a state or a region."""
    used, first, position = np.unique(which, return_index=True, return_inverse=True)
    choices, places = job.choices, job.places
    ours = [labels[at] for at in used]
    state = (
        None if places.level == "state" or table.sheet.name.isdecimal() else places.state(table.sheet.name)
    )
    if state:
        ours = [label._replace(state=label.state or state) if not label.code else label for label in ours]
    matches = match_labels(ours, table.body.index[first].tolist(), places, choices, job.report)
    by_areas = places.level != "state" and not places.outside
    mixed = places.municipal and words.says(words.OTHER_LEVEL, area_headings(table))
    matched = pd.DataFrame(
        {
            "code": pd.Series([match.code for match in matches], dtype="str"),
            "reason": pd.Categorical([match.reason for match in matches]),
            "label": pd.Series([match.text for match in matches], dtype="str"),
            "by_name": [not match.label.code for match in matches],
            "part": [match.part for match in matches],
            "statelike": [
                bool(m.code and not m.label.code and by_areas and places.state(m.label.name)) for m in matches
            ],
            "among_regions": [mixed and not match.label.code for match in matches],
        }
    )
    return matched.take(position).set_axis(table.body.index)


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
