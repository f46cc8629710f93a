"""The fictional statistics office's forecasts. Each rests only on enumerations made before it."""

import numpy as np
import pandas as pd

from popdash.sources.simulator import vital
from popdash.sources.simulator.land import Land
from popdash.sources.simulator.people import DATES, YEARS, History

REVISIONS = {1994: 1991, 2004: 2000, 2008: 2000, 2018: 2010, 2024: 2022}  # when made, and from which census
HORIZON = 50
OPEN_AGE = 90

Projections = dict[int, dict[int, np.ndarray]]  # by revision and year: state by sex by age group


def project_states(history: History) -> Projections:
    """Cohort projections that know the trend of the vital rates, but no migration and no local level."""
    projections: Projections = {}
    for revision, census in REVISIONS.items():
        cohorts, projections[revision] = history.state_cohorts[census], {}
        for year in range(census, census + HORIZON + 1):
            projections[revision][year] = np.rint(vital.age_groups(cohorts, OPEN_AGE))
            survivors = cohorts * (1 - vital.death_risk(year + 1))
            cohorts = vital.a_year_older(survivors, vital.expected_births(cohorts, year + 1))
    return projections


def estimate_areas(land: Land, history: History, projections: Projections) -> dict[int, np.ndarray]:
    """Each area's share carried on at its pace between the last two enumerations, times the projection."""
    estimates = {}
    for year in range(2001, YEARS.stop):
        *_, first, last = (enumeration for enumeration in DATES if enumeration < year)
        pace = (history.total(last) / history.total(first)) ** (1 / (last - first))
        trend = history.total(last) * pace ** (year - last)
        total = projections[max(made for made in REVISIONS if made <= year)][year].sum(axis=(1, 2))
        estimates[year] = trend * (total / land.by_state(trend))[land.state]
    return estimates


def state_age_sex(land: Land, projections: Projections) -> pd.DataFrame:
    rows = _rows(land, projections)
    return rows[(rows["year"] % 5 == 0) | rows["year"].isin(list(DATES))].reset_index(drop=True)


def state_totals(land: Land, projections: Projections) -> pd.DataFrame:
    totals = _rows(land, projections).groupby(["state", "year", "source"], as_index=False)["value"].sum()
    return totals[["state", "year", "value", "source"]]


def _rows(land: Land, projections: Projections) -> pd.DataFrame:
    tables = []
    for revision, years in projections.items():
        cells = pd.MultiIndex.from_product(
            [list(years), land.labels, vital.SEXES, range(0, OPEN_AGE + 1, 5)],
            names=["year", "state", "sex", "age"],
        ).to_frame(index=False)
        tables.append(cells.assign(value=np.ravel(list(years.values())), source=f"simulated-{revision}"))
    return pd.concat(tables, ignore_index=True)[["state", "year", "sex", "age", "value", "source"]]
