"""Projections beside the blend held to the records of their time."""

from dataclasses import replace

import pytest

from popdash import compare
from popdash.comparison.accuracy.rivals import against_rivals


@pytest.fixture(scope="module")
def projected(simulated):
    """One state's 2010 census offered as a projection for 2020, and one that is too late to be judged."""
    people = simulated.population.query("year == 2010").drop(columns="kind")
    rows = people[people["code"].map(simulated.state_of) == "Alvora"].assign(year=2020)
    both = rows.merge(rows[["year"]].head(2).assign(source=["still-2017", "late-2023"]), on="year")
    return replace(simulated, projections=both)


@pytest.fixture(scope="module")
def table(projected):
    return against_rivals(projected)


def test_each_is_measured_on_its_own_areas(projected, table):
    own = compare(projected, state="Alvora", methods=["constant-share", "blend"], spatial=False).errors
    assert table.index.tolist() == ["still-2017"]
    row = table.loc["still-2017", ["areas", "published", "records", "rival", "blend_now"]]
    assert row.tolist() == pytest.approx([len(own), 2020, 2015, *own.abs().mean()])


def test_what_came_after_the_projection_does_not_reach_the_figures_beside_it(projected, table):
    def disturbed(rows, after):
        return rows.assign(
            value=rows["value"].mask((rows["year"] > after) & rows["code"].str.endswith("1"), 77)
        )

    later = replace(
        projected,
        symptoms={name: disturbed(rows, 2015) for name, rows in projected.symptoms.items()},
        official_estimates=disturbed(projected.official_estimates, 2017),
    )
    before, after = table.iloc[0], against_rivals(later).iloc[0]
    assert before.notna().all()
    assert list(before.index[before != after]) == ["blend_now"]


def test_a_dataset_without_projections_has_no_rows(simulated):
    assert against_rivals(simulated).empty
