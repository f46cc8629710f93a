"""Datasets small enough to work out on paper. An area's name is its code."""

import pandas as pd

from popdash.dataset import Dataset, Settings, SymptomInfo
from popdash.dataset.schema import TABLES, symptom_table


def _typed(rows, table):
    return pd.DataFrame(rows, columns=table.empty().columns).astype(table.empty().dtypes)


def _rows(by_year):
    return [(code, year, value) for year, values in by_year.items() for code, value in values.items()]


def handmade(censuses, *, flows=None, stocks=None, official=None, splits=(), totals=None, states=None):
    """Figures are {year: {code: value}}, and `totals` {source: {year: value}}. The state is XX by default."""
    official, symptoms = official or {}, {"flow": flows or {}, "stock": stocks or {}}
    codes = sorted({row[0] for row in (*_rows(censuses), *_rows(official), *splits)})
    projected = [("XX", year, value, source) for year, source, value in _rows(totals or {})]
    return Dataset(
        Settings(
            "Handmade", symptoms={n: SymptomInfo(kind) for kind, named in symptoms.items() for n in named}
        ),
        areas=pd.DataFrame(
            {"code": codes, "name": codes, "state": [(states or {}).get(c, "XX") for c in codes]}
        ),
        population=_typed([(*row, "census") for row in _rows(censuses)], TABLES["population"]),
        symptoms={
            name: _typed(_rows(values), symptom_table(name))
            for named in symptoms.values()
            for name, values in named.items()
        },
        splits=_typed(list(splits), TABLES["splits"]),
        official_estimates=_typed(_rows(official), TABLES["official_estimates"]),
        state_totals=_typed(projected, TABLES["state_totals"]),
    )
