"""What to say where a publisher takes a copy's place, or fails to."""

from collections.abc import Iterable

import pandas as pd

from popdash.dataset import Dataset
from popdash.dataset.states import state_name
from popdash.i18n import Message, msg
from popdash.sources.download.job import Delivery, state_of
from popdash.sources.download.merge import copied_rows, stored_rows
from popdash.sources.download.status import SourceStatus

# The most that a revision moves a state's figure, and a municipality's. Late records move symptoms further.
REVISION_OF_PEOPLE, REVISION_OF_SYMPTOM = (0.005, 0.10), (0.03, 0.15)
FEW = 50  # a smaller difference is never worth a word


def disagreement(dataset: Dataset, delivery: Delivery) -> Message | None:
    """A note if a publisher's figures are far from the copied ones that they are about to replace."""
    if delivery.how != "download" or delivery.rows.empty or "value" not in delivery.rows:
        return None
    copied = copied_rows(dataset, delivery)
    if copied.empty:
        return None
    key = ["code" if "code" in copied else "state", "year"]
    sides = {"copy": copied, "publisher": delivery.rows}
    both = pd.DataFrame({side: rows.groupby(key)["value"].sum() for side, rows in sides.items()}).dropna()
    of_state, of_town = REVISION_OF_SYMPTOM if delivery.table.startswith("symptoms/") else REVISION_OF_PEOPLE
    if key[0] == "state":
        far = _far(both, of_state)
    else:
        places = both.index.to_frame()
        states = both.groupby([state_of(places["code"]), places["year"]]).sum()
        far = pd.concat([_far(both, of_town), _far(states, of_state)])
    if far.empty:
        return None
    place, year = worst = (far["publisher"] - far["copy"]).abs().div(far.max(axis="columns")).idxmax()
    return msg(
        "The publisher and the copy differ by more than a revision would explain, in {n:,d} "
        "{n:figure|figures}. The furthest is {place} in {year}: {publisher:,.0f}, and {copy:,.0f} in the "
        "copy. The publisher's figures were taken.",
        n=len(far),
        place=dataset.areas.set_index("code")["name"].get(place, state_name(place)),
        year=int(year),
        publisher=float(far.loc[worst, "publisher"]),
        copy=float(far.loc[worst, "copy"]),
    )


def _far(both: pd.DataFrame, share: float) -> pd.DataFrame:
    return both[(both["publisher"] - both["copy"]).abs() > (share * both["copy"]).clip(lower=FEW)]


def missing_years(dataset: Dataset, table: str, states: Iterable[str], published: Iterable[int]) -> list[int]:
    """The published years of which these states have nothing."""
    rows = stored_rows(dataset, table)
    return sorted(set(published).difference(rows.loc[state_of(rows["code"]).isin(list(states)), "year"]))


def verdict(publisher: SourceStatus, copy: SourceStatus, missing: list[int]) -> SourceStatus:
    """A source's outcome over both its turns. Either one's failure is only a note if the other succeeded."""
    if publisher.outcome == "done":
        return SourceStatus("done", 1.0, notes=_once(*copy.problems, *publisher.notes))
    if copy.outcome == "done":
        lack = (
            msg("The copy stands in. It lacks {years}.", years=missing)
            if missing
            else msg("The copy stands in.")
        )
        notes = _once(*publisher.problems, *publisher.notes, lack, *copy.notes)
        return SourceStatus("copied", 1.0, notes=notes)
    outcome = copy.outcome if copy.outcome == "partial" else publisher.outcome
    problems = _once(*copy.problems, *publisher.problems)
    return SourceStatus(outcome, 1.0, problems, _once(*copy.notes, *publisher.notes))


def _once(*messages: Message) -> list[Message]:
    return list({repr(message): message for message in messages}.values())
