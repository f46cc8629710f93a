"""Read a file against a dataset, and say what storing it would do."""

import pandas as pd

from popdash.dataset import Boundaries, Dataset
from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing.checked import checks
from popdash.sources.importing.checked.ledger import Ledger
from popdash.sources.importing.checked.own_total import review_own_total
from popdash.sources.importing.checked.plausible import review_figures
from popdash.sources.importing.checked.preview import Preview
from popdash.sources.importing.checked.unread import review_unread
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.matched import borders
from popdash.sources.importing.matched.gazetteer import Gazetteer
from popdash.sources.importing.matched.new_areas import OWN_LEVEL, with_new_areas
from popdash.sources.importing.opened.grid import Sheet, read_sheets
from popdash.sources.importing.opened.maps import read_map
from popdash.sources.importing.report import Report
from popdash.sources.importing.understood import kinds
from popdash.sources.importing.understood.ages import by_age_and_sex, choose_age_columns
from popdash.sources.importing.understood.cells import describe_rows, melt, with_values
from popdash.sources.importing.understood.choosing import choose_columns
from popdash.sources.importing.understood.columns import value_columns
from popdash.sources.importing.understood.date_columns import year_column
from popdash.sources.importing.understood.larger_areas import without_subtotals
from popdash.sources.importing.understood.migration import read_migration
from popdash.sources.importing.understood.periods import settle_dates
from popdash.sources.importing.understood.pyramids import whole_pyramids
from popdash.sources.importing.understood.repeats import keep_wanted, parts_to_add
from popdash.sources.importing.understood.sums import add_up, name_gaps, one_row_each, without_towns_to_come
from popdash.sources.importing.understood.tables import ALL, Job, choose_tables
from popdash.sources.importing.understood.years import check_year
from popdash.sources.importing.variables import Variable, find_variable, symptom_kind

_OPEN_GROUP = {"age_sex": 80, "state_age_sex": 90}


def read_file(
    raw: bytes,
    file_name: str,
    dataset: Dataset | None,
    choices: Choices,
    name: str,
    report: Report | None = None,
) -> Preview:
    """`name` may name the new dataset, if there is none yet. A `report` keeps what was found before a Question."""
    check_year(choices)
    if choices.decimal not in (None, ",", "."):
        raise Question(msg("Which is the decimal mark?"), "decimal", (",", "."))
    variable, report = find_variable(choices.variable, dataset), report or Report()
    if variable.table == "boundaries":
        frame, attributes = read_map(raw, choices, report)
        sheets = [attributes]
    else:
        sheets = read_sheets(raw)
    report.ledger = Ledger(sheets)
    known = _known_areas(sheets, dataset, variable, choices, name, file_name)
    places = Gazetteer.of_states(known.states) if variable.by_state else Gazetteer.of_areas(known)
    job = Job(places, choices, report)
    shapes: Boundaries | None = None
    if variable.table == "boundaries":
        shapes = borders.match_borders(frame, sheets[0], job)
        rows = pd.DataFrame({"code": shapes.wkb.index})
        report.count_features(sheets[0], len(rows))
    elif variable.table == "migration":
        rows = read_migration(sheets, known, variable, job)
    else:
        rows = _read_values(sheets, dataset, variable, job)
    if rows.empty:
        raise PopdashError(msg("The chosen column has no value for any area. Choose another column or year."))
    if shapes is None:
        rows = kinds.complete(rows, dataset, known, variable, job)
    preview = Preview(file_name, variable, choices, rows, report, dataset, known, shapes)
    review_figures(preview)
    checks.review(preview)
    return preview


def is_about(raw: bytes, dataset: Dataset) -> bool:
    """Whether most of the places that a table names are the dataset's areas."""
    places = Gazetteer.of_areas(dataset)
    try:
        tables = choose_tables(read_sheets(raw), Job(places, Choices(variable="", sheet=ALL), Report()))
    except PopdashError:
        return False
    labels = [table.labels[at] for table in tables.values() for at in set(table.which.tolist())]
    return sum(map(places.knows, labels)) > 0.7 * len(labels)


def _known_areas(
    sheets: list[Sheet],
    dataset: Dataset | None,
    variable: Variable,
    choices: Choices,
    name: str,
    file_name: str,
) -> Dataset:
    lists_areas = not variable.by_state and variable.table != "migration"
    if dataset is None and not lists_areas:
        raise PopdashError(
            msg(
                "There is no dataset yet. Download one (on the Data page, or with popdash fetch), or import its "
                "population first."
            )
        )
    if dataset and choices.own_areas and dataset.settings.level == "municipality":
        raise PopdashError(msg("This dataset is of municipalities. Start your own areas in a new folder."))
    if dataset and not (lists_areas and choices.add_areas):
        return dataset
    return with_new_areas(sheets, dataset, choices, name, file_name)


def _read_values(sheets: list[Sheet], dataset: Dataset | None, variable: Variable, job: Job) -> pd.DataFrame:
    tables = choose_tables(sheets, job, by_sex=variable.by_age)
    for table in tables.values():
        checks.review_shape(table, job.report)
    offered = {table: value_columns(table, year_column(table)) for table in tables.values()}
    columns = [column for of_table in offered.values() for column in of_table]
    if variable.by_age:
        chosen = choose_age_columns(columns, job)
    else:
        chosen = choose_columns(columns, job.choices.column, variable.words, job)
    used = {column.table for column in chosen}
    described = {table: describe_rows(table, offered[table], job) for table in offered if table in used}
    cells, others = melt(tables, described, chosen, job)
    review_unread(tables, used, cells, job)
    cells = with_values(keep_wanted(cells, job), tables, variable, job)
    new_list = (dataset is None or job.choices.add_areas) and job.places.level == OWN_LEVEL
    if job.places.level != "state":
        cells = without_subtotals(cells, new_list, job)
    if new_list:
        # Any row of a new list of areas may be the city that holds the others.
        cells = cells.assign(statelike=cells["code"].nunique() > 4)
    checks.review_titles(list(tables.values()), chosen, variable, job.report)
    kind = symptom_kind(variable, dataset, job.choices.kind) if variable.symptom else "stock"
    cells = settle_dates(cells, variable.title, kind, job)
    if variable.by_age:
        held = getattr(dataset, variable.table)["age"] if dataset else ()
        sums = by_age_and_sex(cells, tables, int(max(held, default=_OPEN_GROUP[variable.table])), job)
        return whole_pyramids(without_towns_to_come(sums, dataset, variable, job), job)
    cells, key = kinds.own_columns(cells, variable, job)
    parts = parts_to_add(cells, key, job)
    review_own_total(parts, others, job)
    sums = add_up(parts, key, job)
    name_gaps(sums, job)
    return one_row_each(without_towns_to_come(sums, dataset, variable, job), job)
