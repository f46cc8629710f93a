"""Results are for today's municipalities, whenever they were created."""

import pytest

from popdash.errors import StudyError
from popdash.estimation import Plan, estimate, profile
from tests.handmade import handmade

# Young left Old between the censuses. New left North and South in 2025, and no census has it.
CENSUSES = {
    2010: {"Old": 8_000, "North": 5_000, "South": 3_000, "Far": 4_000},
    2022: {"Old": 7_500, "Young": 2_500, "North": 6_000, "South": 4_000, "Far": 5_000},
}
OFFICIAL = {
    2024: {"Old": 7_000, "Young": 3_000, "North": 6_100, "South": 4_100, "Far": 4_800},
    2025: {"Old": 6_900, "Young": 3_100, "North": 5_500, "South": 3_500, "New": 1_000, "Far": 5_000},
}
SPLITS = [("Young", 2010, "Old"), ("New", 2022, "North"), ("New", 2022, "South")]
PLAN = {"years": 2030, "method": "constant-share", "total": 50_000}


@pytest.fixture(scope="module")
def dataset():
    return handmade(CENSUSES, official=OFFICIAL, splits=SPLITS)


def notes(estimation):
    return " ".join(map(str, estimation.notes))


def test_a_comparable_area_is_divided_by_its_members_shares_in_the_last_census(dataset):
    estimation = estimate(dataset, **PLAN)
    assert estimation.people.loc[["Old", "Young"], 2030].tolist() == [15_000, 5_000]
    assert "Old and Young are estimated in groups, then divided by their shares in the 2022 enum" in notes(
        estimation
    )


def test_a_municipality_in_no_census_takes_the_share_of_its_first_official_estimate(dataset):
    estimation = estimate(dataset, **PLAN)
    assert estimation.people.loc[["North", "South", "New", "Far"], 2030].tolist() == [
        11_000,
        7_000,
        2_000,
        10_000,
    ]
    row = estimation.shares.set_index("code").loc["New"]
    assert (row["share_pct"], row["share_basis"], row["share_year"]) == (pytest.approx(10), "official", 2025)


def test_the_planners_share_comes_first_and_the_parents_keep_the_rest(dataset):
    estimation = estimate(dataset, **PLAN, shares={"New": 0.28})
    assert estimation.people.loc[["North", "South", "New", "Far"], 2030].tolist() == [
        8_800,
        5_600,
        5_600,
        10_000,
    ]
    assert "New has the share that you set, 28.00%" in notes(estimation)


def test_the_official_method_gives_each_member_the_figure_that_was_published(dataset):
    assert (
        estimate(dataset, years=2025, method="official", total=25_000).people[2025].to_dict()
        == OFFICIAL[2025]
    )


def test_past_censuses_are_put_on_todays_borders_and_keep_their_totals(dataset):
    estimation = estimate(dataset, years="2010-2022")
    assert estimation.people.loc[["Old", "Young", "Far"], 2010].tolist() == [6_000, 2_000, 4_000]
    assert estimation.people.at["New", 2010] == pytest.approx(800, rel=0.01)
    assert estimation.people.at["New", 2022] == 1_000
    assert estimation.totals.loc["XX", [2010, 2022]].tolist() == [20_000, 25_000]


def test_land_given_to_a_newcomer_is_no_loss_of_people(dataset):
    assert estimate(dataset, **PLAN).growth["change"].tolist() == pytest.approx([100] * 6)


def test_a_profile_says_that_a_newcomers_past_was_never_counted(dataset):
    assert "New was created after 2022" in notes(profile(dataset, "New", Plan(**PLAN)))
    assert "created" not in notes(profile(dataset, "Far", Plan(**PLAN)))


def test_with_no_parents_on_record_it_keeps_a_share_of_the_state():
    estimation = estimate(handmade(CENSUSES, official=OFFICIAL, splits=SPLITS[:1]), **PLAN)
    assert estimation.people.loc[["New", "Far"], 2030].tolist() == [2_000, 9_600]
    assert estimation.people[2030].sum() == 50_000
    assert "New can only keep a fixed share of the state" in notes(estimation)


def test_with_no_figure_at_all_it_is_named_until_it_is_given_a_share():
    dataset = handmade(CENSUSES, splits=SPLITS)
    estimation = estimate(dataset, **PLAN)
    assert estimation.people[2030].sum() == 50_000
    assert "Left out for lack of a census figure, an official estimate or a share: New." in notes(estimation)
    with pytest.raises(StudyError, match="New has no census figure"):
        profile(dataset, "New", Plan(**PLAN))
    assert estimate(dataset, **PLAN, shares={"New": 0.1}).people.at["New", 2030] == 2_000


@pytest.mark.parametrize("splits", [SPLITS, SPLITS[:1]])
def test_the_newest_municipality_has_a_profile_a_band_and_can_be_pinned(splits):
    dataset = handmade(CENSUSES, official=OFFICIAL, splits=splits)
    town = profile(dataset, "New", Plan(years=2030, pins=["New=10189"]))
    assert town.enumerations.empty
    assert town.path.at[2030, "estimate"] == town.people == 10_189
    assert town.estimation.bands().at["New", "coefficient"] == 0.8


@pytest.mark.parametrize(
    ("shares", "message"),
    [
        ({"New": 0}, "between 0 and 100%"),
        ({"New": 1}, "between 0 and 100%"),
        ({"New": float("nan")}, "between 0 and 100%"),
        ({"Far": 0.5}, "Far is estimated by itself"),
        ({"New": 0.5, "North": 0.5}, "leave nothing for the parents"),
        ({"Nowhere": 0.5}, 'no area "Nowhere"'),
    ],
)
def test_a_share_that_cannot_hold_says_why(dataset, shares, message):
    with pytest.raises(StudyError, match=message):
        estimate(dataset, **PLAN, shares=shares)


def test_all_brazil_has_every_municipality_in_every_year_and_ibges_totals(brazil):
    estimation = estimate(brazil, state="all", years="2021-2024", method="constant-share")
    assert estimation.people.shape == (5_570, 4)
    assert (estimation.people > 0).all(axis=None)
    assert estimation.people[[2022, 2024]].sum().tolist() == [203_080_756, 212_583_750]
    assert estimate(brazil, state="all", years=1991).people[1991].sum() == 146_825_475


def test_the_official_method_gives_ibges_own_figures_for_2024(brazil):
    published = brazil.official_estimates.query("year == 2024").set_index("code")["value"]
    estimation = estimate(brazil, state="all", years=2024, method="official").people[2024]
    assert estimation.to_dict() == published.to_dict()
