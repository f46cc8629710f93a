"""Doubt figures that cannot well be right beside what the dataset knows.

A right import must not be stopped, so the bounds are wide: they catch a wrong column, variable or unit, and not a
bad year.
"""

import numpy as np
import pandas as pd

from popdash.i18n import msg, some
from popdash.sources.importing.checked.preview import Preview, held_rows
from popdash.sources.importing.variables import INSTITUTIONS, VARIABLES

# The least and the most that a group of areas can have for each resident.
_PER_RESIDENT = {
    "births": (0.001, 0.1),
    "deaths": (0.0005, 0.06),
    "voters": (0.05, 2),
    "vehicles": (0.001, 4),
    "enrolment": (0.001, 1.5),
    "jobs": (0.001, 3),
}
# The most for one area. Vehicles, pupils and jobs have none, since they are registered where firms and schools are.
_PER_RESIDENT_IN_ONE = {"births": 0.5, "deaths": 0.5, "voters": 10}
_PEOPLE_TIMES_OFF_IN_ONE = 30
_MOST_YEARS_APART = 12
_FEW_AREAS, _SMALL_TOTAL = 10, 200


def review_figures(preview: Preview) -> None:
    if "value" not in preview.rows or preview.variable.name in ("migration", INSTITUTIONS):
        return
    variable, rows = preview.variable, preview.rows
    for _, of_source in rows.groupby("source") if "source" in rows else [("", rows)]:
        new = _by_year(of_source)
        if variable.name in VARIABLES and not variable.by_age:
            _against_its_own_years(new, preview)
        if preview.dataset is None:
            continue
        if variable.symptom:
            _against_held_years(new, _by_year(held_rows(preview.dataset, variable)), preview)
        if not variable.symptom:
            people = _people(preview)
            _against_held_years(new, people, preview)
            _people_of_each_area(new, people, preview)
        elif variable.name in _PER_RESIDENT:
            _per_resident(new, _people(preview), preview)


def _by_year(rows: pd.DataFrame) -> pd.DataFrame:
    """Places by years."""
    at, places = pd.factorize(rows["code" if "code" in rows else "state"])
    column, years = pd.factorize(rows["year"], sort=True)
    cell, size = at * len(years) + column, len(places) * len(years)
    sums = np.where(np.bincount(cell, minlength=size), np.bincount(cell, rows["value"], size), np.nan)
    return pd.DataFrame(sums.reshape(len(places), len(years)), places, years)


def _people(preview: Preview) -> pd.DataFrame:
    assert preview.dataset is not None
    dataset = preview.dataset
    people = _by_year(dataset.population)
    if preview.variable.by_state:
        # Only a year with nearly all of a state's areas gives its people.
        states = people.groupby(dataset.state_of)
        return states.sum().where(
            states.count().ge(0.9 * states.size(), axis="index") & (states.count() >= _FEW_AREAS)
        )
    return people


def _neighbours(year: int, years: pd.Index) -> list[int]:
    """The nearest year before and the nearest after, unless one of them is much nearer."""
    near = years[abs(years - year) <= _MOST_YEARS_APART]
    sides = [*near[near < year][-1:], *near[near > year][:1]]
    return [side for side in sides if abs(side - year) <= 3 * min(abs(other - year) for other in sides)]


def _times_off(held: pd.DataFrame, preview: Preview) -> float:
    """How many times a total may differ from that of the year before."""
    variable = preview.variable
    if not variable.symptom:
        return 1.5
    if variable.name in VARIABLES:
        return 2
    # A symptom of one's own may swing, as cases of dengue do, unless its years so far show that it does not.
    totals = held.dropna().sum()
    steps = (totals / totals.shift()).iloc[1:]
    if len(steps) > 1 and steps.between(1 / 1.5, 1.5).all():
        return 3
    return 5 if preview.symptom_kind == "stock" else 50


def _is_far(new: pd.Series, old: pd.Series, years_apart: int, times: float, preview: Preview) -> bool:
    if len(new) < _FEW_AREAS:
        # One town can lose nearly all its people to new towns, so only a mistaken unit shows as too few.
        too_few = not preview.variable.symptom and new.sum() < old.sum()
        times = max(times, 200 if too_few else 5)
    times *= (1.1 if preview.variable.symptom else 1.05) ** years_apart
    low, high = sorted((new.sum(), old.sum()))
    return high >= _SMALL_TOTAL and high > times * low


def _doubt_far_years(
    new: pd.DataFrame, old: pd.DataFrame, near: dict[int, list[int]], preview: Preview
) -> None:
    """A year is doubted only if it is far from each of its neighbours, over the areas that both have."""
    times = _times_off(old, preview)
    for year, neighbours in near.items():
        pairs = {other: pd.DataFrame({"new": new[year], "old": old[other]}).dropna() for other in neighbours}
        pairs = {other: pair for other, pair in pairs.items() if len(pair)}
        if pairs and all(
            _is_far(p["new"], p["old"], abs(y - year), times, preview) for y, p in pairs.items()
        ):
            other = min(pairs, key=lambda other: abs(other - year))
            text = msg(
                "The total for {year} is {total:,.0f}, far from the {had:,.0f} of the same areas in {other}.",
                year=year,
                total=pairs[other]["new"].sum(),
                had=pairs[other]["old"].sum(),
                other=other,
            )
            preview.report.doubt(text)
            return


def _against_its_own_years(new: pd.DataFrame, preview: Preview) -> None:
    # A series often starts low, while its register is being set up, so its first year is left alone.
    near = {year: _neighbours(year, new.columns) for year in new.columns[1:]}
    _doubt_far_years(
        new, new, {y: [n for n in years if abs(n - y) <= 2] for y, years in near.items()}, preview
    )


def _against_held_years(new: pd.DataFrame, held: pd.DataFrame, preview: Preview) -> None:
    held = held.reindex(new.index).dropna(axis="columns", how="all")
    if preview.variable.by_age and preview.rows["sex"].nunique() == 1:
        held = held / 2
    # Figures that are being replaced may be the wrong ones, so they can clear a year but not condemn it.
    replaced = preview.variable.symptom or preview.variable.table == "population"
    kept = held.columns.difference(new.columns) if replaced else held.columns
    near = {year: [*_neighbours(year, kept), *kept.intersection([year])] for year in new.columns}
    near = {year: list({*years, *held.columns.intersection([year])}) for year, years in near.items() if years}
    _doubt_far_years(new, held, near, preview)


def _residents(new: pd.DataFrame, people: pd.DataFrame) -> pd.DataFrame:
    """For each figure, its area's people in the nearest year that has some."""
    people = people.reindex(new.index).dropna(axis="columns", how="all")
    if people.empty:
        return new * np.nan
    return people.reindex(columns=new.columns, method="nearest", tolerance=_MOST_YEARS_APART).where(
        new.notna()
    )


def _per_resident(new: pd.DataFrame, people: pd.DataFrame, preview: Preview) -> None:
    residents, name = _residents(new, people), preview.variable.name
    totals, everyone = new.where(residents.notna()).sum(), residents.sum()
    least, most = _PER_RESIDENT[name]
    rates = totals / everyone
    room = np.where(residents.count() < _FEW_AREAS, 3, 1)
    absurd = ((rates > most * room) & (totals >= _SMALL_TOTAL)) | (
        (rates < least / room) & (everyone * least >= _SMALL_TOTAL / 10)
    )
    if absurd.any():
        text = msg(
            "In {year} that makes {rate:,.1f} for each 1,000 residents, where {least:,g} to {most:,g} is possible.",
            year=absurd.idxmax(),
            rate=1000 * rates[absurd.idxmax()],
            least=1000 * least,
            most=1000 * most,
        )
        preview.report.doubt(text)
    elif name in _PER_RESIDENT_IN_ONE:
        _doubt_areas(
            (new > _PER_RESIDENT_IN_ONE[name] * residents) & (new >= _SMALL_TOTAL), new, residents, preview
        )


def _people_of_each_area(new: pd.DataFrame, people: pd.DataFrame, preview: Preview) -> None:
    if preview.report.doubts or preview.variable.by_state or preview.known.settings.level != "municipality":
        return
    # Against the largest that it has ever been, since a town that loses land can shrink to any size.
    if preview.variable.table == "population":
        people = people.drop(columns=new.columns, errors="ignore")
    residents = _residents(new, people)
    largest = people.max(axis="columns").reindex(new.index)
    _doubt_areas(
        new.gt(_PEOPLE_TIMES_OFF_IN_ONE * largest, axis="index") & residents.notna(), new, residents, preview
    )


def _doubt_areas(absurd: pd.DataFrame, new: pd.DataFrame, residents: pd.DataFrame, preview: Preview) -> None:
    years = absurd[absurd.any(axis="columns")].idxmax(axis="columns")
    if years.empty:
        return
    names = preview.known.areas.set_index("code")["name"]
    cases = [
        msg(
            "{name} ({value:,.0f} in {year}, for {people:,.0f} residents)",
            name=names[code],
            value=new.at[code, year],
            year=year,
            people=residents.at[code, year],
        )
        for code, year in years.items()
    ]
    preview.report.doubt(msg("Far too many for the size of the place: {cases}.", cases=some(cases, 3)))
