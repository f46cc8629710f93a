"""The total of each larger area at the target."""

from dataclasses import dataclass

import pandas as pd

from popdash.dataset.model import revision_year
from popdash.dataset.states import state_name
from popdash.errors import StudyError
from popdash.i18n import Message, msg, some
from popdash.methods import Evidence
from popdash.methods.evidence import COUNTRY


@dataclass(frozen=True, eq=False)
class Totals:
    values: pd.Series  # by larger area
    source: Message
    notes: tuple[Message, ...] = ()


def find_totals(
    evidence: Evidence, codes: pd.Index, choice: str | float, observed: pd.Series | None
) -> Totals:
    """The totals for the larger areas that `codes` lie in. Raises StudyError where the choice gives none."""
    larger = evidence.larger[codes]
    if choice == "observed" and observed is not None:
        return Totals(
            observed.groupby(larger).sum(), msg("the {year} enumeration", year=evidence.target_year)
        )
    if not isinstance(choice, str):
        if larger.nunique() > 1:
            raise StudyError(msg("One number cannot be the total of every state. Choose a single state."))
        return Totals(pd.Series({larger.iloc[0]: choice}), msg("your own figure"))
    return _official(evidence, codes)


def latest_projections(evidence: Evidence) -> pd.DataFrame:
    """Each state's `value` and `source` for the target, from the latest projection that a method may know.

    A total whose source names no year is the user's own, and comes before any.
    """
    rows = evidence.known.state_totals
    rows = rows[(rows["year"] == evidence.target_year) & (rows["value"] > 0)]
    rows = rows.assign(made=revision_year(rows["source"])).sort_values(["made", "source"], na_position="last")
    return rows.drop_duplicates("state", keep="last").set_index("state")[["value", "source"]]


def _official(evidence: Evidence, codes: pd.Index) -> Totals:
    state_of, year = evidence.areas.table["state"], evidence.target_year
    states = pd.Index(state_of[codes].unique())
    found = latest_projections(evidence).reindex(states)
    if lacking := some(map(state_name, states[found["value"].isna()])):
        if evidence.back_test:
            problem = msg(
                "The dataset has no projection for {states} made before {year}. Use the observed total, or a number.",
                states=lacking,
                year=year,
            )
        else:
            problem = msg(
                "The dataset has no official total for {states} in {year}. Choose another total, or type a number.",
                states=lacking,
                year=year,
            )
        raise StudyError(problem)
    last = evidence.population[evidence.last_year]
    covered = (last[codes].groupby(state_of[codes]).sum() / last.groupby(state_of).sum())[states]
    totals = found["value"] * covered
    notes: tuple[Message, ...] = ()
    if (covered < 1).any():
        note = msg(
            "The total leaves out the areas that are not in the study, by their share in {year}.",
            year=evidence.last_year,
        )
        notes = (note,)
    source = msg("the projection {source}", source=sorted(found["source"].unique()))
    return Totals(
        pd.Series({COUNTRY: totals.sum()}) if evidence.areas.level == "state" else totals, source, notes
    )
