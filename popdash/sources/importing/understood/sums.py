"""Add the parts of each figure up, and count each of the file's rows as used, added or without a value."""

import pandas as pd

from popdash.dataset import Dataset
from popdash.i18n import msg, some
from popdash.sources.importing.checked.ledger import ADDED, NO_VALUE, USED
from popdash.sources.importing.understood.tables import Job
from popdash.sources.importing.variables import Variable


def add_up(parts: pd.DataFrame, key: list[str], job: Job) -> pd.DataFrame:
    """Give every part its key's sum, and mark the `first` of each key.

    An empty part adds nothing. One that is withheld or unknown ("X", "...") leaves the sum missing.
    """
    first = ~parts.duplicated(key)
    if first.all():
        return parts.assign(first=True)
    group = parts.groupby(key, observed=True).ngroup()
    total = parts["value"].mask(parts["empty"], 0).groupby(group).transform("sum", skipna=False)
    empty = parts["empty"].groupby(group).transform("all")
    total = total.mask(empty)
    if len(blanks := parts[parts["empty"] & total.notna()]):
        text = msg(
            "{n:,d} empty {n:cell adds|cells add} nothing to a sum: {names}.",
            n=len(blanks),
            names=some(blanks["label"].unique(), 4),
        )
        job.report.warn(text)
    dash = (parts["dash"] | parts["empty"]).groupby(group).transform("all")
    return parts.assign(value=total, first=first, empty=empty, dash=dash & ~empty)


def one_row_each(sums: pd.DataFrame, job: Job) -> pd.DataFrame:
    """The sums that have a value. This closes the ledger."""
    sums = job.report.keep(sums, sums["value"].notna(), NO_VALUE)
    job.report.ledger.set(sums.loc[~sums["first"], "row"], ADDED)
    rows = sums if sums["first"].all() else sums[sums["first"]]
    job.report.ledger.set(rows["row"], USED)
    return rows


def name_gaps(sums: pd.DataFrame, job: Job) -> None:
    gaps = sums[sums["value"].isna() & sums["first"]]
    if len(gaps):
        text = msg(
            "{n:,d} {n:cell is|cells are} empty or marked as unknown: {names}.",
            n=len(gaps),
            names=some(gaps["label"].unique(), 4),
        )
        job.report.say(text)


def without_towns_to_come(
    sums: pd.DataFrame, dataset: Dataset | None, variable: Variable, job: Job
) -> pd.DataFrame:
    """A dash is zero, but it is also what tables print for a municipality that did not exist yet."""
    if not job.places.municipal or not (sums["value"] == 0).any():
        return sums
    if variable.symptom:
        absent = sums["dash"]
        if absent.any():
            absent = absent & (sums["year"] <= _last_year_absent(dataset).reindex(sums["code"]).to_numpy())
    else:  # no municipality is without people
        absent = sums["value"].notna() & (sums.groupby(["code", "year"])["value"].transform("sum") == 0)
    if absent.any():
        names = some(
            dict.fromkeys(f"{x.label}, {x.year}" for x in sums.loc[absent, ["label", "year"]].itertuples())
        )
        job.report.warn(
            msg("A dash or a zero is taken to mean that the town did not exist yet: {names}.", names=names)
        )
    return job.report.keep(sums, ~absent, msg("did not exist yet"))


def _last_year_absent(dataset: Dataset | None) -> pd.Series:
    """For each area, the last year before its first figure in which most of its state had one."""
    if dataset is None or dataset.population.empty:
        return pd.Series(dtype="float64")
    people = pd.concat(
        [table[["code", "year"]] for table in (dataset.population, dataset.official_estimates)]
    )
    people = people.drop_duplicates().assign(state=lambda rows: rows["code"].map(dataset.state_of))
    counted = people.groupby(["state", "year"]).size().reset_index(name="areas")
    counted = counted[counted["areas"] * 2 > counted["state"].map(dataset.state_of.value_counts())]
    firsts = people.groupby(["code", "state"])["year"].min().reset_index(name="first").merge(counted)
    return firsts[firsts["year"] < firsts["first"]].groupby("code")["year"].max()
