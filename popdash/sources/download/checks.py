"""What is checked before it is kept. A state's year that fails is left out, and reported."""

from collections.abc import Iterable

import pandas as pd

from popdash.dataset import Dataset
from popdash.i18n import Message, msg, some
from popdash.sources.download.job import Delivery, Job, state_of

# Before this census, states' totals follow borders that have since moved.
PRESENT_STATES_SINCE = 1991
OLD_TOLERANCE = 0.002  # Cococi and Fernando de Noronha
_ONCE_ONE_STATE = ("GO", "TO", "MT", "MS")
# A state's whole year has seldom had under nine tenths of the year before. Migration swings more between censuses.
WHOLE_YEAR, WHOLE_MIGRATION = 0.9, 0.5
RECENT_YEARS = 3


def cells(rows: pd.DataFrame) -> pd.MultiIndex:
    """Each row's state and year."""
    states = rows["state"] if "state" in rows else state_of(rows["code"])
    return pd.MultiIndex.from_arrays([states, rows["year"]], names=["state", "year"])


def sums(rows: pd.DataFrame) -> pd.Series:
    return rows["value"].set_axis(cells(rows)).groupby(["state", "year"]).sum()


def labels(which: Iterable[tuple[str, int]]) -> list[str | Message]:
    return some(f"{state} {year}" if year else state for state, year in which)


def adding_up(job: Job, rows: pd.DataFrame, totals: pd.DataFrame, tolerance: float = 0.0) -> pd.DataFrame:
    """The rows of the states and years in which they add up to `totals`, within a share of it."""
    both = pd.DataFrame({"summed": sums(rows), "total": sums(totals)})
    state, year = both.index.get_level_values("state"), both.index.get_level_values("year")
    old = year < PRESENT_STATES_SINCE
    allowed = both["total"] * (old * OLD_TOLERANCE).clip(min=tolerance)
    sound = (both["summed"].fillna(0) - both["total"]).abs() <= allowed + 1e-6
    wrong = both[state.isin(job.states) & ~sound & ~(old & state.isin(_ONCE_ONE_STATE))]
    if len(wrong):
        job.reject(
            msg(
                "Left out {cells}: the parts do not add up to the state's total "
                "({summed:,.0f} against {total:,.0f} in {first}).",
                cells=labels(wrong.index),
                first=labels(wrong.index)[0],
                **{name: float(value) for name, value in wrong.iloc[0].fillna(0).items()},
            )
        )
    return rows[~cells(rows).isin(wrong.index)]


def covering(job: Job, rows: pd.DataFrame, share: float = 0.9) -> pd.DataFrame:
    """For a source with no state totals: the states and years that list most of their municipalities.

    The measure is the number at the census or count before, since some did not exist yet.
    """
    people = job.dataset.population
    counted = sums(people.assign(value=1)).to_dict()
    short = [
        (state, year)
        for (state, year), listed in sums(rows.assign(value=1)).items()
        if listed < share * max((n for (s, y), n in counted.items() if s == state and y <= year), default=0)
    ]
    if short:
        job.reject(msg("Left out {cells}: too many municipalities are missing.", cells=labels(short)))
    return rows[~cells(rows).isin(short)]


def usual_year(totals: pd.Series, years: int = RECENT_YEARS) -> pd.Series:
    """Each state's lowest total of its last few years, since one of them may have had an epidemic."""
    return totals.groupby("state").tail(years).groupby("state").min()


def say_if_short(job: Job, dataset: Dataset, delivery: Delivery) -> None:
    """Note a state's last year that falls far short of the one before. `dataset` has the delivery in it."""
    if delivery.rows.empty or not {"year", "value"}.issubset(delivery.rows.columns):
        return
    table, _, symptom = delivery.table.partition("/")
    stored, new = dataset.symptoms.get(symptom) if symptom else getattr(dataset, table), delivery.rows
    if stored is None:
        return
    if "source" in new:
        stored = stored[stored["source"].isin(new["source"].unique())]
    if table == "migration":
        between_states = bool(new["destination"].isin(dataset.states).any())
        stored, new = (_arrivals(rows, dataset, between_states) for rows in (stored, new))
    totals, delivered = sums(stored), sums(new).index
    last = totals.groupby("state").tail(1)
    earlier, last = totals.drop(last.index), last[last.index.isin(delivered)]
    usual = usual_year(earlier, RECENT_YEARS if symptom else 1)
    shares = last.div(usual, level="state").dropna()
    short = shares[shares < (WHOLE_MIGRATION if table == "migration" else WHOLE_YEAR)]
    if len(short):
        job.notes.append(
            msg(
                "The last year may be incomplete in {cells}: it has as little as {share:.0%} of an earlier one.",
                cells=labels(short.index),
                share=float(short.min()),
            )
        )


def _arrivals(flows: pd.DataFrame, dataset: Dataset, between_states: bool) -> pd.DataFrame:
    places = flows["destination"]
    states = places.where(places.isin(dataset.states)) if between_states else places.map(dataset.state_of)
    return flows.assign(state=states).dropna(subset="state")
