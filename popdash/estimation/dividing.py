"""From a method's comparable areas to today's municipalities."""

import numpy as np
import pandas as pd

from popdash.errors import CannotRun, StudyError
from popdash.i18n import msg
from popdash.methods import Family, Method
from popdash.study import Case
from popdash.study.correction import Correction
from popdash.study.grouping import group_sums
from popdash.study.official_figures import figures_in
from popdash.study.territory import WHOLE_STATE
from popdash.study.unpublished import unpublished

# What stands in, among all the states, for a method that cannot run in one of them.
FALLBACK_METHOD = "constant-share"


def corrections(correction: Correction, areas: pd.DataFrame) -> pd.DataFrame:
    """Factors on each municipality's count: `undercount`, `border`, and their product, `factor`.

    Shares from an official estimate, or the planner's own, already tell the members of an area apart. Those
    members are corrected alike.
    """
    counted = (areas["basis"] == "enumeration").groupby(areas["area"]).transform("all")
    table = pd.DataFrame({"undercount": correction.undercount, "border": correction.border}).loc[areas.index]
    if not counted.all():
        joint = pd.DataFrame(
            {
                "undercount": correction.in_areas(correction.undercount),
                "border": correction.in_areas(correction.undercount * correction.border),
            }
        )
        joint["border"] /= joint["undercount"]
        table = table.where(counted, joint.reindex(areas["area"]).set_axis(areas.index), axis="index").fillna(
            1
        )
    table["undercount"] *= 1 + correction.totals.undercount_in(areas["state"])
    return table.assign(factor=table["undercount"] * table["border"])


def _published_shares(case: Case, method: Method, areas: pd.DataFrame) -> pd.Series:
    """Shares by the method's own figure for each member, where it has them all; else by the latest estimate."""
    share = case.frame.division(case.year).loc[areas.index, "share"]
    if (figures := _members(case, method)) is None:
        return share
    people = figures.reindex(areas.index)
    group, apart = [areas["state"], areas["area"]], areas["area"] == WHOLE_STATE
    whole = (
        people.groupby(group).transform("sum").mask(apart, people.groupby(areas["state"]).transform("sum"))
    )
    complete = (people.notna() & (areas["basis"] != "own")).groupby(group).transform("all")
    return (people / whole).where(complete, share)


def _members(case: Case, method: Method) -> pd.Series | None:
    """By today's code, the figures of another's projection, or those on IBGE's line."""
    if not unpublished(case, method.name).empty:
        return figures_in(case.frame.dataset, case.year)["exact"]
    results = case.run(method.name).results.values() if method.family is Family.RIVAL else ()
    members = [result.details["members"] for result in results if "members" in result.details]
    return pd.concat(members) if members else None


def estimated(case: Case, method: Method, areas: pd.DataFrame, correction: pd.DataFrame) -> pd.Series:
    """Run the method, and divide each comparable area among its members."""
    try:
        values = case.run(method.name).values.reindex(case.frame.codes)
    except CannotRun as error:
        raise StudyError(
            msg(
                "{method} cannot estimate {year}: it {reason}. Choose another method.",
                method=method.title,
                year=case.year,
                reason=error.message,
            )
        ) from None
    if values.isna().any():
        values = values.fillna(case.run(FALLBACK_METHOD).values)
    (area, area_codes), (state, states) = areas["area"].factorize(), areas["state"].factorize()
    if method.corrected:
        share = _published_shares(case, method, areas).to_numpy()
    else:
        given = areas["share"].to_numpy()
        weight = given * correction["factor"].to_numpy()
        share = np.where((area_codes == WHOLE_STATE)[area], given, weight / group_sums(weight, area))
    whole = values.reindex(area_codes).to_numpy()[area]
    apart = group_sums(np.where(np.isnan(whole), share, 0), state)
    whole *= (1 - apart) / case.frame.reach.reindex(states).to_numpy()[state]
    total = case.totals.values[case.year].reindex(states).to_numpy()[state]
    return pd.Series(np.where(np.isnan(whole), total, whole) * share, areas.index)
