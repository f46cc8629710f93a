"""What the stand-in's services share."""

from popdash.dataset.schema import TABLES, symptom_table
from popdash.dataset.states import STATES

STATE_CODE = {label: state.code for label, state in STATES.items()}


class Refused(Exception):
    def __init__(self, status):
        self.status = status


def symptom(dataset, name):
    return dataset.symptoms.get(name, symptom_table(name).empty())


def projection(dataset, table, year):
    rows = getattr(dataset, table)
    return rows.loc[rows["source"] == f"ibge-{year}", [c.name for c in TABLES[table].columns[:-1]]]


def between_states(dataset, year):
    rows = dataset.migration
    return rows[(rows["year"] == year) & rows["origin"].isin(STATES) & rows["destination"].isin(STATES)]
