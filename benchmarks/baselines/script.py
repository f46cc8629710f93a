"""An analyst's script: six methods, their errors and Moran's I, base 2000-2010, target 2022.

python -m benchmarks.baselines.script FOLDER
"""

import sys
from pathlib import Path

import esda
import geopandas as gpd
import libpysal
import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

FIRST, LAST, TARGET = 2000, 2010, 2022
METHODS = ("aibi", "constant-share", "shift-share", "linear", "ratio-correlation", "rate-correlation")


def load(folder: Path) -> tuple[gpd.GeoDataFrame, dict[str, pd.DataFrame]]:
    """Comparable areas with their borders and populations, and each symptom at the three years."""
    areas = pd.read_csv(folder / "areas.csv", index_col="code")
    splits = pd.read_csv(folder / "splits.csv").query("base_year >= @FIRST")
    links = (areas.index.get_indexer(splits["code"]), areas.index.get_indexer(splits["parent_code"]))
    areas["group"] = connected_components(coo_array((np.ones(len(splits)), links), (len(areas),) * 2))[1]

    def wide(name: str) -> pd.DataFrame:
        rows = pd.read_csv(folder / name).query("year <= @TARGET")
        return rows.groupby([rows["code"].map(areas["group"]), "year"])["value"].sum().unstack()

    years = [FIRST, LAST, TARGET]
    symptoms = {
        name: wide(f"symptoms/{name}.csv").T.rolling(3, min_periods=1).mean().T[years]
        for name in ("births", "deaths")
    }
    voters = wide("symptoms/voters.csv").reindex(columns=range(FIRST, TARGET + 1))
    symptoms["voters"] = voters.T.interpolate().T[years]
    shapes = gpd.read_file(folder / "boundaries.gpkg").astype({"code": int}).join(areas, on="code")
    shapes = shapes[["group", "name", "state", "geometry"]].dissolve("group")
    return shapes.join(wide("population.csv")[years]), symptoms


def estimate(state: pd.DataFrame, symptoms: dict[str, pd.DataFrame], method: str) -> pd.Series:
    first, last, total = state[FIRST], state[LAST], state[TARGET].sum()
    before, after, n, h = first / first.sum(), last / last.sum(), LAST - FIRST, TARGET - LAST
    if len(state) == 1 or method == "constant-share":
        raw = after
    elif method == "aibi":
        raw = last + (last - first) / (last.sum() - first.sum()) * (total - last.sum())
    elif method == "shift-share":
        raw = after + (after - before) * h / n
    elif method == "linear":
        raw = last + (last - first) * h / n
    else:
        local = {name: table.reindex(state.index).replace(0, np.nan) for name, table in symptoms.items()}
        shares = {name: table / table.sum() for name, table in local.items()}
        past = pd.DataFrame({name: s[LAST] / s[FIRST] for name, s in shares.items()})
        coming = pd.DataFrame({name: s[TARGET] / s[LAST] for name, s in shares.items()}).fillna(1)
        if method == "ratio-correlation":
            fit = sm.OLS(after / before, sm.add_constant(past), missing="drop").fit()
            raw = after * fit.predict(sm.add_constant(coming))
        else:
            fit = sm.OLS(np.log(after / before) / n, sm.add_constant(np.log(past) / n), missing="drop").fit()
            raw = after * np.exp(h * fit.predict(sm.add_constant(np.log(coming) / h)))
    return raw * total / raw.sum()


def evaluate(
    shapes: gpd.GeoDataFrame, symptoms: dict[str, pd.DataFrame], methods: tuple[str, ...] = METHODS
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table of measures, and each area's error and cluster under each method."""
    weights = libpysal.weights.Queen.from_dataframe(shapes, use_index=False, silence_warnings=True)
    weights.transform = "r"
    measures, areas = {}, pd.DataFrame(index=shapes.index)
    for method in methods:
        values = pd.concat(estimate(state, symptoms, method) for _, state in shapes.groupby("state"))
        gap = values[shapes.index] - shapes[TARGET]
        areas[method] = errors = 100 * gap / shapes[TARGET]
        moran = esda.Moran(errors, weights, permutations=999)
        local = esda.Moran_Local(errors, weights, permutations=999, seed=1)
        areas[f"{method} cluster"] = np.where(local.p_sim <= 0.05, local.q, 0).astype(str)
        measures[method] = {"mape": errors.abs().mean(), "rmse": np.sqrt((gap**2).mean()), "moran_i": moran.I}
    return pd.DataFrame(measures).T, areas


if __name__ == "__main__":
    measures, by_area = evaluate(*load(Path(sys.argv[1])))
    print(measures.to_csv(index_label="method"))
