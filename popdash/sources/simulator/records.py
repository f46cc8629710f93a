"""The history as a dataset's tables, each year on that year's municipalities."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from popdash.dataset import SymptomInfo
from popdash.sources.simulator.land import INSTALLED, Land
from popdash.sources.simulator.people import CENSUSES, COUNT, OPEN_AGE, History
from popdash.sources.simulator.vital import SEXES

SYMPTOMS = {
    "births": SymptomInfo("flow", "simulated"),
    "deaths": SymptomInfo("flow", "simulated"),
    "voters": SymptomInfo("stock", "simulated"),
    "enrolment": SymptomInfo("stock", "simulated"),
}
COUNTED_UP_TO = 170_000  # larger towns were estimated, as in Brazil's count of 2007
COMPLETENESS_PERSISTENCE = 0.9


def _as_of(land: Land, year: int, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The rows of the municipalities that existed, and their values with their future children's."""
    unborn = land.installed > year
    merged = values.astype("float64")
    merged[land.parent[unborn]] += merged[unborn]
    return np.flatnonzero(~unborn), np.rint(merged[~unborn])


def _codes(land: Land, rows: np.ndarray) -> pd.api.extensions.ExtensionArray:
    return land.areas["code"].array.take(rows)


def by_year(land: Land, values: Mapping[int, np.ndarray], dtype: str = "int64") -> pd.DataFrame:
    rows, figures = zip(*(_as_of(land, year, values[year]) for year in values), strict=True)
    return pd.DataFrame(
        {
            "code": _codes(land, np.concatenate(rows)),
            "year": np.repeat(list(values), [len(part) for part in rows]),
            "value": np.concatenate(figures).astype(dtype),
        }
    )


def population(land: Land, history: History, official: Mapping[int, np.ndarray]) -> pd.DataFrame:
    censuses = by_year(land, {year: history.total(year) for year in CENSUSES}).assign(kind="census")
    count, estimate = (by_year(land, {COUNT: values}) for values in (history.total(COUNT), official[COUNT]))
    large = count["value"] > COUNTED_UP_TO
    count = count.mask(large, estimate, axis="index").assign(kind=np.where(large, "estimated", "count"))
    return pd.concat([censuses, count]).sort_values(["code", "year"], ignore_index=True)


def symptoms(rng: np.random.Generator, land: Land, history: History, noise: float) -> dict[str, pd.DataFrame]:
    """The true figures times each register's completeness, which drifts from year to year in each area."""
    tables = {}
    for name in SYMPTOMS:
        drift, registered = rng.standard_normal(len(land)), {}
        for year, true in history.symptoms[name].items():
            shock = np.sqrt(1 - COMPLETENESS_PERSISTENCE**2) * rng.standard_normal(len(land))
            drift = COMPLETENESS_PERSISTENCE * drift + shock
            registered[year] = true * np.exp(noise * drift)
        tables[name] = by_year(land, registered, "float64")
    return tables


def splits(land: Land) -> pd.DataFrame:
    children = np.flatnonzero(land.installed)
    last_census = {first_year: census for census, first_year in INSTALLED.items()}
    return pd.DataFrame(
        {
            "code": _codes(land, children),
            "base_year": np.array([last_census[year] for year in land.installed[children]], dtype="int64"),
            "parent_code": _codes(land, land.parent[children]),
        }
    )


def age_sex(land: Land, history: History) -> pd.DataFrame:
    tables = []
    for year in CENSUSES:
        rows, people = _as_of(land, year, history.enumerated[year])
        cells = pd.MultiIndex.from_product(
            [_codes(land, rows), [year], SEXES, range(0, OPEN_AGE + 1, 5)],
            names=["code", "year", "sex", "age"],
        )
        tables.append(cells.to_frame(index=False).assign(value=people.ravel(), kind="census"))
    return pd.concat(tables, ignore_index=True)


def migration(land: Land, history: History) -> pd.DataFrame:
    """Every move between municipalities, and the same moves summed between states."""
    tables = []
    for year, migrants in history.migrants.items():
        for place, names in ((land.owner(year), land.areas["code"]), (land.state, pd.Series(land.labels))):
            flows = (
                pd.Series(migrants, dtype="float64")
                .groupby([place[history.origin], place[history.destination]])
                .sum()
            )
            origin, destination = (flows.index.get_level_values(side).to_numpy() for side in (0, 1))
            moved = (origin != destination) & (flows.to_numpy() > 0)
            ends = {
                "origin": names.array.take(origin[moved]),
                "destination": names.array.take(destination[moved]),
            }
            tables.append(pd.DataFrame({**ends, "year": year, "value": flows.to_numpy()[moved]}))
    return pd.concat(tables, ignore_index=True)
