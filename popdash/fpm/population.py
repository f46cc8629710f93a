"""The population that each year's payment goes by, and whether the dataset has all of it."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from popdash.dataset import Dataset, own_areas
from popdash.dataset.states import state_name
from popdash.errors import StudyError
from popdash.evaluation import fpm as law
from popdash.i18n import msg, some
from popdash.methods.official_line import COUNTED, PUBLISHED
from popdash.study import ALL
from popdash.study.official_figures import figures_in
from popdash.study.territory import counts, official_estimates

# Estimates up to this one, the first after the census, were paid on: no line can stand in for them.
MUST_BE_PUBLISHED = law.CENSUS + 2


def municipalities(dataset: Dataset, state: str) -> pd.DataFrame:
    """`name`, `state` and `interior`, by code. Raises StudyError unless each state is whole."""
    if dataset.settings.level != "municipality":
        raise StudyError(
            msg(
                "The FPM is paid to municipalities, and this dataset has other areas. Download a state on the "
                "Data page, or with popdash fetch."
            )
        )
    areas = own_areas(dataset)
    table = areas.table.assign(interior=law.has_band(areas))
    table = table if state == ALL else table[table["state"] == state]
    if not dataset.settings.simulated:
        for label, part in table.groupby("state"):
            _check_whole(str(label), part)
    return table[["name", "state", "interior"]]


def _check_whole(state: str, areas: pd.DataFrame) -> None:
    wanted, held = law.INTERIOR_MUNICIPALITIES.get(state, 0), int(areas["interior"].sum())
    if state not in law.STATE_SHARES and state != "DF":
        raise StudyError(
            msg('"{state}" has no share of the FPM. Label each state by its two letters, as PR.', state=state)
        )
    if not areas["capital"].any():
        raise StudyError(
            msg(
                "The dataset does not mark the capital of {name}, which goes by other rules. Download the state "
                "on the Data page, or with popdash fetch --state {state}.",
                name=state_name(state),
                state=state,
            )
        )
    if held < wanted:
        raise StudyError(
            msg(
                "The money is divided among all {wanted:,d} interior municipalities of {name}, and the dataset "
                "has {held:,d}. Download the state on the Data page, or with popdash fetch --state {state}.",
                wanted=wanted,
                held=held,
                name=state_name(state),
                state=state,
            )
        )


def paying_populations(
    dataset: Dataset, areas: pd.DataFrame, years: Sequence[int]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The people and their basis, each by code and year of payment. NaN before a municipality existed."""
    counted = counts(dataset).reindex(areas.index)
    figures = {payment: _figures(dataset, counted, law.figure_year(payment)) for payment in years}
    people, bases = (
        pd.DataFrame({payment: table[name] for payment, table in figures.items()}).reindex(areas.index)
        for name in ("population", "basis")
    )
    gaps = _gaps(dataset, areas, people.notna(), counted)
    if lacking := {law.figure_year(payment): gaps[payment] for payment in gaps.columns[gaps.any()]}:
        raise _lacking(dataset, areas, lacking)
    return people.astype("float64"), bases


def _figures(dataset: Dataset, counted: pd.DataFrame, year: int) -> pd.DataFrame:
    if year == law.CENSUS:
        return pd.DataFrame({"population": counted.get(year, np.nan), "basis": COUNTED}, counted.index)
    figures = figures_in(dataset, year)
    # A line from before the census leads to figures that IBGE has given up.
    sound = (
        figures["basis"] == PUBLISHED if year <= MUST_BE_PUBLISHED else figures["anchor"] >= MUST_BE_PUBLISHED
    )
    return figures if sound.all() else figures[sound]


def _gaps(dataset: Dataset, areas: pd.DataFrame, known: pd.DataFrame, counted: pd.DataFrame) -> pd.DataFrame:
    """The interior municipalities that should have a figure for a year of payment, and do not."""
    state, known = areas["state"], known[areas["interior"]]
    first_counted = np.where(counted.notna(), counted.columns, np.inf).min(axis=1, initial=np.inf)
    since_counted = first_counted[areas["interior"], None] <= [
        law.figure_year(year) for year in known.columns
    ]
    wanted = (
        1
        if dataset.settings.simulated
        else state[known.index].map(law.INTERIOR_MUNICIPALITIES).to_numpy("float64")
    )
    too_few = known.groupby(state).transform("sum").lt(wanted, axis="index")
    return ~known & (known.cummax(axis="columns") | since_counted | too_few)


def _lacking(dataset: Dataset, areas: pd.DataFrame, gaps: dict[int, pd.Series]) -> StudyError:
    without = areas[areas["interior"]][pd.DataFrame(gaps).any(axis="columns")]
    states = sorted(without["state"].unique())
    published = (
        official_estimates(dataset)
        .reindex(areas.index[areas["state"].isin(states)])
        .dropna(axis="columns", how="all")
    )
    # An anticipated figure is missing because the estimate that it goes on from is.
    latest = max([MUST_BE_PUBLISHED, *published.columns.tolist()])
    estimates = sorted({min(year, latest) for year in gaps} - {law.CENSUS})
    tables = {}
    if law.CENSUS in gaps:
        tables["censuses"] = msg("the {year} census", year=law.CENSUS)
    if estimates:
        tables["estimates"] = msg(
            "IBGE's {n:estimate|estimates} for {years}", n=len(estimates), years=estimates
        )
    return StudyError(
        msg(
            "The FPM needs {tables}, which the dataset lacks for {areas}. Download the state on the Data page, "
            "or with popdash fetch --state {states} --only {sources}.",
            tables=list(tables.values()),
            areas=some(without["name"], 3),
            states=" ".join(states),
            sources=",".join(tables),
        )
    )


def state_share(dataset: Dataset, areas: pd.DataFrame) -> pd.Series:
    """The part of the whole fund that each municipality's state divides among its interior.

    A fictional state has no share in law, and gets Brazil's average for as many municipalities.
    """
    if dataset.settings.simulated:
        interior = areas["interior"].groupby(areas["state"]).transform("sum")
        return law.INTERIOR_PART * interior / sum(law.INTERIOR_MUNICIPALITIES.values())
    return law.INTERIOR_PART * areas["state"].map(law.STATE_SHARES).astype("float64") / 100
