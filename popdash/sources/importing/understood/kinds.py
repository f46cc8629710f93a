"""The columns that a stored table has beside its values: the kind of a figure, and its source."""

import pandas as pd

from popdash.dataset import Dataset
from popdash.dataset.projections import naming_rule, year_made
from popdash.dataset.schema import DTYPES
from popdash.i18n import msg, some
from popdash.sources.importing.checked.ledger import NOT_CHOSEN
from popdash.sources.importing.choices import Question
from popdash.sources.importing.understood.cells import CATEGORY
from popdash.sources.importing.understood.identity import each
from popdash.sources.importing.understood.tables import Job
from popdash.sources.importing.understood.years import CENSUSES, COUNTS
from popdash.sources.importing.variables import SYMPTOM_KINDS, Variable
from popdash.text import fold

OWN_SOURCE = "imported"


def kinds_of(variable: Variable) -> tuple[str, ...]:
    if variable.symptom or variable.table == "boundaries":
        return SYMPTOM_KINDS if variable.symptom else ()
    return next((column.choices for column in variable.schema.columns if column.name == "kind"), ())


def own_columns(cells: pd.DataFrame, variable: Variable, job: Job) -> tuple[pd.DataFrame, list[str]]:
    """Take `kind` and `source` from a file in popdash's own format. Also gives what identifies a value."""
    kind, source = CATEGORY + "kind", CATEGORY + "source"
    if kind in cells and not variable.symptom and cells[kind].isin(kinds_of(variable)).all():
        cells = cells.assign(kind=cells[kind].astype("str"))
    if source in cells and variable.sourced and job.choices.source:
        wanted = each(cells[source], fold) == fold(job.choices.source)
        cells = job.report.keep(cells, wanted, NOT_CHOSEN) if wanted.any() else cells
    if source in cells and variable.sourced and not job.choices.source and (cells[source] != "").all():
        return cells.assign(source=cells[source].astype("str")), ["code", "year", "source"]
    return cells, ["code", "year"]


def complete(
    rows: pd.DataFrame, dataset: Dataset | None, known: Dataset, variable: Variable, job: Job
) -> pd.DataFrame:
    """The rows with exactly the columns and types of the stored table, in its order."""
    schema, kinds, kind = variable.schema, kinds_of(variable), job.choices.kind
    if kind and kind not in (*kinds, *SYMPTOM_KINDS):
        raise Question(
            msg('"{kind}" is not a kind of this variable. Which is it?', kind=kind),
            "kind",
            kinds or SYMPTOM_KINDS,
        )
    if variable.by_state:
        rows = rows.rename(columns={"code": "state"})
        if "source" not in rows:
            rows = rows.assign(source=(job.choices.source or "").strip() or OWN_SOURCE)
    if variable.table == "projections":
        given = rows.get("source", pd.Series((job.choices.source or "").strip(), rows.index))
        rows = rows.assign(source=each(given, lambda name: _projection_name(name, dataset)))
    if not variable.symptom and kinds:
        if kind in kinds:
            rows = rows.assign(kind=kind)
        elif "kind" not in rows:
            rows = rows.assign(kind=_usual_kinds(rows, dataset, known, variable, job))
    if any(column.kind == "people" for column in schema.columns) and (rows["value"] % 1 > 0).any():
        job.report.warn(msg("Fractions of a person are rounded."))
        rows = rows.assign(value=rows["value"].round())
    types = {column.name: DTYPES.get(column.kind, "str") for column in schema.columns}
    return rows[list(types)].astype(types).sort_values(list(schema.key), ignore_index=True)


def _projection_name(source: str, dataset: Dataset | None) -> str:
    """In the dataset's own spelling, if it has this projection already."""
    if not source:
        raise Question(
            msg("Who made this projection, and in which year? Write it like ipardes-2018."), "source"
        )
    if year_made(source) is None:
        raise Question(naming_rule(source), "source")
    held = {fold(name): name for name in dataset.projection_sources} if dataset else {}
    return held.get(fold(source), source)


def _usual_kinds(
    rows: pd.DataFrame, dataset: Dataset | None, known: Dataset, variable: Variable, job: Job
) -> pd.Series:
    """A census or a count in the years that had one; an estimate in the others."""
    other = kinds_of(variable)[-1]
    if known.settings.level == "municipality" and not known.settings.simulated:
        calendar = dict.fromkeys(CENSUSES, "census") | dict.fromkeys(COUNTS, "count")
    else:
        calendar = dict.fromkeys(rows["year"].unique(), "census")
    calendar |= dataset.enumerations() if dataset else {}
    kinds = rows["year"].map(lambda year: calendar.get(year, other))
    if variable.by_age:
        return kinds.replace("count", "census")
    if uncounted := sorted(set(rows["year"].unique().tolist()) - set(calendar)):
        job.report.warn(
            msg(
                "There was no census in {years}, so these figures are kept as estimates, and no study starts from "
                "them. If they were counted, set the kind to count; if they are IBGE's, import them as official "
                "estimates.",
                years=some(uncounted),
            )
        )
    if dataset is None:
        return kinds
    # A figure that the dataset already has keeps its kind: some of those for 2007 are estimates.
    same = rows[["code", "year", "value"]].merge(dataset.population.astype({"value": "float64"}), "left")
    return same["kind"].set_axis(rows.index).fillna(kinds)
