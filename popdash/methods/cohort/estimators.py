"""The cohort methods of the registry, and the state's total by components."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.errors import CannotRun
from popdash.i18n import msg
from popdash.methods.cohort.duchesne import growth_index, project_areas
from popdash.methods.cohort.history import history
from popdash.methods.cohort.state import project_state
from popdash.methods.cohort.tables import AgeTables, age_tables, summed, table_years
from popdash.methods.contract import Family, Method, Result
from popdash.methods.evidence import COUNTRY, Records
from popdash.methods.inputs import Inputs
from popdash.methods.registry import get_method
from popdash.methods.running import run_method

LONGEST_BASE = 40
LAST_YEAR = 2070
NOT_BLIND = msg("A modelled table may draw on later censuses, and the test is then not wholly blind.")


@kept(32)
def component_totals(evidence: Records, state: str) -> pd.Series:
    """A state's (or "BR"'s) total by components, for each year from its first age table to 2070.

    It passes through the last base year's enumeration, so it lacks the people whom that missed.
    Raises CannotRun.
    """
    known = evidence.known
    codes = known.state_of.index if state == COUNTRY else known.state_of.index[known.state_of == state]
    if not (years := table_years(known, codes)[-2:]):
        raise CannotRun(msg("needs an age table for {year} or earlier", year=evidence.last_year))
    past = history(known, age_tables(known, codes, years), evidence.last_year, LAST_YEAR)
    return project_state(past, LAST_YEAR).totals.loc[:LAST_YEAR]


def base_tables(inputs: Inputs) -> AgeTables:
    """The age tables of both base years, for the dataset's areas that make up this larger area."""
    return _base_tables(inputs.evidence.records, inputs.larger_area)


@kept(32)
def _base_tables(records: Records, larger: str) -> AgeTables:
    base = [records.first_year, records.last_year]
    codes = records.areas.members_of(records.groups[larger]).index
    years = table_years(records.known, codes)
    if (missing := [year for year in base if year not in years]) and years:
        raise CannotRun(
            msg(
                "needs an age table for {missing} (without it, the Age and sex page spreads another "
                "method's totals on the cohorts of {latest})",
                missing=missing,
                latest=years[-1],
            )
        )
    if missing:
        raise CannotRun(msg("needs age tables for {years}", years=missing))
    if base[1] - base[0] > LONGEST_BASE:
        raise CannotRun(msg("needs base years at most {n} years apart", n=LONGEST_BASE))
    return age_tables(records.known, codes, base)


def cohort_ratio(inputs: Inputs) -> Result:
    evidence, tables, (first, last, _) = inputs.evidence, base_tables(inputs), inputs.years
    area = inputs.codes.get_indexer(evidence.areas.membership[tables.codes])
    people = {year: summed(table, area, len(inputs.codes)) for year, table in tables.people.items()}
    moment = last + inputs.horizon
    state = project_state(history(evidence.known, tables, last, records_until=last), math.ceil(moment))
    people |= project_areas(
        people[last], growth_index(people[first], people[last], last - first), state.future
    )
    # Interpolation along cohorts keeps each area's total on a straight line between steps.
    weights = [np.interp(moment, list(people), one) for one in np.eye(len(people))]
    totals = np.tensordot(weights, [table.sum(axis=(1, 2)) for table in people.values()], 1)
    notes = tables.notes
    if tables.modelled and evidence.back_test:
        notes += (NOT_BLIND,)
    return Result(pd.Series(totals, inputs.codes), notes)


def regression_weight(years: int) -> float:
    """1, 2, 3 and 4 fifths in the first four years. The paper stops there, and we keep the last."""
    return min(max(years, 1), 4) / 5


def fee_average(inputs: Inputs) -> Result:
    regression, cohorts = (
        run_method(get_method(name), inputs) for name in ("ratio-correlation", "cohort-ratio")
    )
    weight = regression_weight(inputs.years[2] - inputs.years[1])
    values = weight * regression.values + (1 - weight) * cohorts.values
    return replace(cohorts, values=values, notes=cohorts.notes + regression.notes)


def _check_average(inputs: Inputs) -> None:
    for name in ("cohort-ratio", "ratio-correlation"):
        if check := get_method(name).check:
            check(inputs)


METHODS = (
    Method(
        name="cohort-ratio",
        function=cohort_ratio,
        uses_total=False,
        check=base_tables,
        title=msg("Cohort ratio"),
        family=Family.COHORT,
        colour="#5aa02c",
        summary=msg(
            "Each age group of each sex grows older with the state's, and keeps gaining or losing against "
            "it as it did in the base period. Births follow the area's own children per woman."
        ),
        formula=r"\hat P = \sum_x N_x,\quad N_{x+5}^{t+5} = N_x^t\,R_x\,K_x^{5/n}",
        needs=msg("Two enumerations, both by age and sex."),
        reference="Duchesne (1987), in Jardim (2003), section 4.2",
    ),
    Method(
        name="fee-average",
        function=fee_average,
        check=_check_average,
        symptomatic=True,
        title=msg("FEE average"),
        family=Family.COHORT,
        colour="#66701f",
        summary=msg(
            "Rio Grande do Sul's weighted mean of ratio correlation and cohort ratio. The regression weighs "
            "one fifth in the first year, and a fifth more each year, up to four fifths."
        ),
        formula=r"\hat P = w\,\hat P_S + (1 - w)\,\hat P_C,\quad w = \min(h, 4)/5",
        needs=msg("Two enumerations by age and sex, and a symptom for both of them and for the target year."),
        reference="Jardim (2003), section 4",
    ),
)
