"""IBGE's figure for each municipality in any year, and how well its line has foreseen those it published."""

from collections.abc import Iterable
from numbers import Integral

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset, own_areas
from popdash.dataset.state_totals import projection_by_state
from popdash.errors import StudyError
from popdash.evaluation import fpm
from popdash.evaluation.ranges import Ranges, around
from popdash.evaluation.spread import MIN_ERRORS, Spread, fit_spread, log_errors
from popdash.i18n import msg
from popdash.methods.official_line import ANTICIPATED, FILLED, LONGEST_LINE, Publications, publications
from popdash.study.choices import LAST_TARGET, check_range, check_state
from popdash.study.rounding import whole_people
from popdash.study.territory import censuses_on_todays_borders, counts, official_estimates

# When half of the municipalities are further than this from the line, IBGE has drawn a new one.
REDRAWN = 0.005

BEYOND_THE_LINE = msg(
    "No range more than {n} years from a published estimate: IBGE has never kept one line for longer.",
    n=LONGEST_LINE,
)
UNTESTED = msg(
    "No range: the line can be tested only on official estimates for two years in a row, and it needs one "
    "since the last census."
)
TEST_COLUMNS = ["year", "anchor", "areas", "mape", "median", "wrong_bands", "changes", "foreseen", "coverage"]


def official_figures(dataset: Dataset, years: int | Iterable[int], *, range_level: int = 80) -> pd.DataFrame:
    """IBGE's figure for each municipality: as published where it is, and along its own line elsewhere.

    Args:
        years: A year, or several.
        range_level: 80 (the default), 90 or 95.

    Returns:
        `code, year, population, basis, anchor, lower, upper`, in whole people. `basis` is "published",
        "census" (a year that was counted and has no estimate), "filled" (between two estimates) or
        "anticipated" (after the last), and `anchor` is the year that the figure goes on from. Filled and
        anticipated figures have a range, which holds while IBGE keeps its line. A municipality has no row in
        a year for which there is nothing to go on.

    Raises:
        StudyError: A year or the level is not one.

    Example:
        >>> official_figures(data, range(2021, 2028)).query("code == '4106902'")
    """
    check_range(range_level)
    wanted = list(years) if isinstance(years, Iterable) else [years]
    if not wanted or not all(isinstance(year, Integral) and year <= LAST_TARGET for year in wanted):
        raise StudyError(msg("Give one or more whole years, up to {year}.", year=LAST_TARGET))
    tables = []
    for year in map(int, wanted):
        table = figures_in(dataset, year)
        bounds = official_ranges(dataset, year).bounds(range_level).round()
        tables.append(table.assign(year=year, lower=bounds["lower"], upper=bounds["upper"]))
    whole = pd.concat(tables).rename_axis("code").reset_index()
    return whole[["code", "year", "population", "basis", "anchor", "lower", "upper"]]


@kept(80)
def figures_in(dataset: Dataset, year: int) -> pd.DataFrame:
    """`population`, `basis` and `anchor`, and the `exact` people before rounding, by code."""
    codes = own_areas(dataset).table.index
    exact, people = np.full((2, len(codes)), np.nan)
    basis, anchor = np.full(len(codes), "", object), np.zeros(len(codes), "int64")
    for rows, state in _publications(dataset).values():
        if figure := state.figure(year):
            exact[rows], people[rows] = figure.people, whole_people(figure.people)
            basis[rows], anchor[rows] = figure.basis, figure.anchor
    table = pd.DataFrame({"population": people, "basis": basis, "anchor": anchor, "exact": exact}, codes)
    return table[people > 0].astype({"population": "int64", "basis": "str"})


@kept(80)
def official_ranges(dataset: Dataset, year: int) -> Ranges:
    """Ranges for what IBGE would publish, by code, for the filled and anticipated figures of a year.

    They are the errors of the latest blind test in which IBGE kept its line, times the years from the
    anchor: a wrong slope errs as much again each year.
    """
    table = figures_in(dataset, year)
    table = table[table["basis"].isin([FILLED, ANTICIPATED])]
    ahead, none = (year - table["anchor"]).abs(), pd.DataFrame(index=table.index)
    if table.empty:
        return Ranges(none)
    if ahead.min() > LONGEST_LINE:
        return Ranges(none, reasons=(BEYOND_THE_LINE,))
    published = table["anchor"].isin(official_estimates(dataset).columns)
    tested = _latest_spread(dataset, int(table["anchor"].max()) + 1)
    if tested is None or not published.any():
        return Ranges(none, reasons=(UNTESTED,))
    people = table["population"].where(published & (ahead <= LONGEST_LINE))
    widths = tested[1].half_widths(table["exact"].to_numpy()) * ahead.to_numpy()[:, None]
    note = msg(
        "The ranges are for IBGE's figure, not for the true population. They come from the line's errors in "
        "foreseeing {year}, and hold only while IBGE keeps that line.",
        year=tested[0],
    )
    return Ranges(around(people, widths), (note,), includes_total=True)


@kept(32)
def official_tests(dataset: Dataset, state: str = "all") -> pd.DataFrame:
    """Each published year, foreseen from what was known a year before.

    Args:
        state: A state, or "all" (the default).

    Returns:
        By `year`: the `anchor`, the number of `areas`, the `mape` and `median` error in percent, the
        `wrong_bands`, the `changes` of FPM band and how many were `foreseen`, the `coverage` of the 80%
        range that earlier tests gave, and whether IBGE had `redrawn` its line.

    Example:
        >>> official_tests(data, "PR").loc[2025, "mape"]
    """
    areas, state, rows = own_areas(dataset), check_state(dataset, state), []
    banded = fpm.has_band(areas)
    for year in official_estimates(dataset).columns:
        test = _blind(dataset, year)
        if state != "all":
            test = test[areas.table.loc[test.index, "state"] == state]
        if test.empty:
            continue
        error = 100 * (test["foreseen"] / test["published"] - 1).abs()
        before, foreseen, published = (
            fpm.band(test.loc[banded[test.index], name]) for name in ("before", "foreseen", "published")
        )
        changed, right = before != published, foreseen == published
        scores = (error.mean(), error.median(), (~right).sum(), changed.sum(), (changed & right).sum())
        rows.append((year, test["anchor"].max(), len(test), *scores, _coverage(dataset, year, test)))
    table = pd.DataFrame(rows, columns=TEST_COLUMNS).set_index("year")
    return table.assign(redrawn=[_redrawn(_blind(dataset, year)) for year in table.index])


def _coverage(dataset: Dataset, year: int, test: pd.DataFrame) -> float:
    if (tested := _latest_spread(dataset, year)) is None:
        return np.nan
    widths = tested[1].half_widths(test["foreseen"].to_numpy()) * (year - test[["anchor"]].to_numpy())
    bounds = Ranges(around(test["foreseen"], widths)).bounds().round()
    return 100 * test["published"].between(bounds["lower"], bounds["upper"]).mean()


@kept(32)
def _blind(dataset: Dataset, year: int) -> pd.DataFrame:
    """By code: the figure `before`, its year (`anchor`), and those `foreseen` and `published` for `year`."""
    codes, projections = own_areas(dataset).table.index, projection_by_state(dataset, year)
    table = np.full((4, len(codes)), np.nan)
    for name, (rows, state) in _publications(dataset).items():
        known = state.until(year - 1, projections.get(name, {}))
        if year in state.estimates and (figure := known.figure(year)):
            before = {**known.counts, **known.estimates}[figure.anchor]
            table[:3, rows], table[3, rows] = (before, figure.people, state.estimates[year]), figure.anchor
    test = pd.DataFrame(table.T, codes, ["before", "foreseen", "published", "anchor"])
    return test.dropna().astype({"anchor": "int64"})


def _errors(test: pd.DataFrame) -> np.ndarray:
    return log_errors(test["foreseen"].to_numpy(), test["published"].to_numpy())


def _redrawn(test: pd.DataFrame) -> bool:
    return bool(np.median(_errors(test)) > REDRAWN)


@kept(32)
def _latest_spread(dataset: Dataset, before: int) -> tuple[int, Spread] | None:
    """The latest test before a year that went from one estimate to the next on the same line."""
    years = official_estimates(dataset).columns
    for year in sorted(years[(years < before) & (years - 1).isin(years)], reverse=True):
        test = _blind(dataset, year)
        if len(test) >= MIN_ERRORS and not _redrawn(test):
            return int(year), fit_spread(_errors(test), test["foreseen"].to_numpy())
    return None


@kept()
def _publications(dataset: Dataset) -> dict[str, tuple[np.ndarray, Publications]]:
    """Each state's, with its rows among today's areas."""
    state = own_areas(dataset).table["state"]
    # The first estimates lie on the line through the two censuses before them.
    earlier = [year for year in dataset.censuses() if year <= official_estimates(dataset).columns.min()]
    by_state = publications(
        dataset,
        state,
        estimates=official_estimates(dataset),
        counts=counts(dataset),
        censuses=censuses_on_todays_borders(dataset, min(earlier[-2:], default=0)),
        calendar=dataset.enumerations(),
    )
    return {name: (state.index.get_indexer(one.codes), one) for name, one in by_state.items()}
