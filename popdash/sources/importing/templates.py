"""Empty tables to fill in, with the dataset's own areas already listed."""

import datetime as dt
import io

import pandas as pd

from popdash.dataset import Dataset
from popdash.dataset.states import state_name
from popdash.errors import PopdashError
from popdash.i18n import msg, tr
from popdash.sources.importing.choices import Choices
from popdash.sources.importing.matched.gazetteer import Gazetteer
from popdash.sources.importing.matched.matching import chosen_state
from popdash.sources.importing.understood.years import CENSUSES
from popdash.sources.importing.variables import Variable, find_variable


def template_table(dataset: Dataset | None, variable: Variable, state: str | None = None) -> pd.DataFrame:
    """In the reader's language. Without a dataset, a table for areas of the user's own."""
    if variable.table == "boundaries":
        raise PopdashError(
            msg("Borders have no template: they come from a GIS, with each area's code or name.")
        )
    if dataset is None:
        areas = pd.DataFrame({"code": ["1", "2", "3"], "name": ""})
    else:
        only = chosen_state(Choices(variable=variable.name, state=state), Gazetteer.of_areas(dataset))
        areas = dataset.areas[dataset.areas["state"] == only] if only else dataset.areas
    if variable.by_state:
        places = pd.DataFrame({tr("State"): [state_name(s) for s in sorted(set(areas.get("state", [])))]})
    else:
        places = pd.DataFrame({tr("Code"): areas["code"], tr("Name"): areas["name"]})
    censuses = (dataset.censuses() if dataset else []) or list(CENSUSES)
    now = dt.date.today().year
    if variable.table == "migration":
        return pd.DataFrame(columns=[tr("Origin"), tr("Destination"), tr("Year"), tr("Migrants")])
    if variable.by_age:
        sexes = pd.DataFrame({tr("Year"): censuses[-1], tr("Sex"): [tr("Men"), tr("Women")]})
        groups = [tr("{first} to {last} years", first=age, last=age + 4) for age in range(0, 80, 5)]
        return places.merge(sexes, "cross").assign(**dict.fromkeys([*groups, tr("80 years and over")]))
    years = censuses[-3:] if variable.table == "population" else range(censuses[-3:][0], now + 1)
    return places.assign(**dict.fromkeys(map(str, range(now, now + 11) if variable.sourced else years)))


def template(dataset: Dataset | None, variable: str, state: str | None = None) -> bytes:
    """The template as an XLSX workbook, in which codes stay text and no name is taken for a formula."""
    import xlsxwriter

    table = template_table(dataset, find_variable(variable, dataset), state)
    buffer = io.BytesIO()
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with xlsxwriter.Workbook(buffer, options) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, table.columns, book.add_format({"bold": True}))
        for at, name in enumerate(table):
            if table[name].notna().any():
                sheet.write_column(1, at, table[name].tolist())
            sheet.set_column(at, at, 30 if name in (tr("Name"), tr("State")) else max(10, len(name) + 2))
        sheet.freeze_panes(1, 0)
    return buffer.getvalue()
