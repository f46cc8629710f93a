"""Age and sex from the copies: 2010 as counted, 2000 made whole, and 2022 with its sexes modelled."""

from collections.abc import Iterator

import pandas as pd

from popdash.i18n import msg, some
from popdash.sources.download.checks import adding_up, cells
from popdash.sources.download.copies.manifest import manifest
from popdash.sources.download.copies.shelf import Shelf
from popdash.sources.download.job import Delivery, Job, state_of
from popdash.sources.download.people import OPEN_AGE, SAMPLE_TOLERANCE

COLUMNS = ["code", "year", "sex", "age", "value", "kind"]
# A town's own lean in 2010 counts half in an age group of this size: in a smaller one it is mostly chance.
HALF_WEIGHT_PEOPLE = 1000


def ages(job: Job, shelf: Shelf) -> Iterator[Delivery]:
    for name, read in job.each([("ages-2010", _of_2010), ("ages-2022", _of_2022), ("men-2000", _of_2000)]):
        with job.part():
            rows, census = read(job, shelf)[COLUMNS], job.dataset.population
            census = census[cells(census).isin(cells(rows))]
            if len(census):
                held = cells(rows).isin(cells(census))
                rows = pd.concat([adding_up(job, rows[held], census, SAMPLE_TOLERANCE), rows[~held]])
            yield Delivery("age_sex", rows, manifest()[name].source, how="copy")


def _of_2010(job: Job, shelf: Shelf) -> pd.DataFrame:
    return job.known(shelf.rows("ages-2010")).assign(kind="census")


def _of_2000(job: Job, shelf: Shelf) -> pd.DataFrame:
    rows = pd.concat([shelf.rows("men-2000").assign(sex="m"), shelf.rows("women-2000").assign(sex="f")])
    rows = job.known(rows).reset_index(drop=True)
    census = shelf.rows("censuses-1991-2010").query("year == 2000").set_index("code")["value"]
    factor = rows["code"].map(census) / rows.groupby("code")["value"].transform("sum")
    short = factor > 1
    if lacking := sorted(set(job.states).difference(state_of(rows["code"]))):
        job.notes.append(msg("The copy has no ages of 2000 for {states}.", states=some(lacking)))
    if short.any():
        note = msg(
            "The ages of 2000 fall short of the census in {n:,d} {n:municipality|municipalities}. There they "
            "were scaled up to it, and are marked as modelled.",
            n=rows.loc[short, "code"].nunique(),
        )
        job.notes.append(note)
    rows = rows.assign(year=2000, value=rows["value"].mask(short, (rows["value"] * factor).round(2)))
    return rows.assign(kind=short.map({True: "modelled", False: "census"}).astype("str"))


def _of_2022(job: Job, shelf: Shelf) -> pd.DataFrame:
    both = job.known(shelf.rows("ages-2022"))
    earlier = projected = None
    with job.part():
        earlier = job.known(shelf.rows("ages-2010"))
    with job.part():
        projected = shelf.rows("projections-2024").query("year == 2022 and sex != 'both'")
    if projected is None:
        projected = shelf.rows("ages-2010").assign(state=lambda rows: state_of(rows["code"]))
    job.notes.append(msg("The ages of 2022 are as counted, but their split by sex is modelled."))
    return split_by_sex(both, projected, earlier).assign(kind="modelled")


def split_by_sex(both: pd.DataFrame, states: pd.DataFrame, earlier: pd.DataFrame | None) -> pd.DataFrame:
    """Each age group of `both` as men and women, who add up to it.

    The share of men is the state's at that age (from `states`), plus the town's lean at the `earlier` census:
    how far its share was from its state's, at that age and over all ages.
    """
    state = state_of(both["code"])
    usual = _men(states.assign(age=states["age"].clip(upper=OPEN_AGE)), ["state", "age"])["share"]
    share = pd.Series(usual.reindex(pd.MultiIndex.from_arrays([state, both["age"]])).to_numpy(), both.index)
    if earlier is not None:
        share += _leans(earlier).reindex(pd.MultiIndex.from_frame(both[["code", "age"]])).fillna(0).to_numpy()
    men = (both["value"] * share.clip(0, 1)).round()
    return pd.concat([both.assign(sex="m", value=men), both.assign(sex="f", value=both["value"] - men)])


def _men(rows: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The `people` of each group, and the `share` of them who are men."""
    rows = rows.assign(people=rows["value"], men=rows["value"].where(rows["sex"] == "m", 0))
    groups = rows.groupby(by)[["people", "men"]].sum()
    return groups.assign(share=groups["men"] / groups["people"])


def _leans(census: pd.DataFrame) -> pd.Series:
    """By code and age. A small group's lean gives way to that of its whole town."""
    census = census.assign(state=state_of(census["code"]))
    groups = _men(census, ["state", "age", "code"])
    usual = _men(census, ["state", "age"])["share"].reindex(groups.index.droplevel("code")).to_numpy()
    excess = groups["men"] - groups["people"] * usual
    of_town = excess.groupby("code").transform("sum") / groups["people"].groupby("code").transform("sum")
    leans = (excess + HALF_WEIGHT_PEOPLE * of_town) / (groups["people"] + HALF_WEIGHT_PEOPLE)
    return leans.droplevel("state").swaplevel()
