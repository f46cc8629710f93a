from dataclasses import replace

import pandas as pd
import pytest

from popdash.ages import project_ages
from popdash.errors import StudyError
from popdash.estimation import estimate
from popdash.estimation.listing import MAX_LISTED, read_list
from tests.handmade import handmade

CHOICES = {"state": "Alvora", "years": (2021, 2030), "method": "aibi"}


@pytest.fixture(scope="module")
def estimation(simulated):
    return estimate(simulated, **CHOICES)


def width(sums):
    return (sums.bounds()["upper"] - sums.bounds()["lower"]).item()


@pytest.mark.parametrize("level", ["microregion", "mesoregion", "immediate", "intermediate"])
def test_a_region_is_the_sum_of_its_municipalities(simulated, estimation, level):
    region = simulated.areas.set_index("code")[f"{level}_code"]
    rows = estimation.table
    expected = rows.groupby([rows["code"].map(region), "year"])["estimate"].sum()
    table = estimation.regions(level).table
    assert table.set_index(["code", "year"])["estimate"].to_dict() == expected.to_dict()
    assert list(table.columns) == list(rows.columns)
    assert table.filter(like="fpm_").isna().all(axis=None)
    assert (table["lower"] < table["estimate"]).eq(table["year"] > 2022).all()


def test_a_regions_name_has_its_lost_dash_again(simulated):
    renamed = replace(simulated, areas=simulated.areas.assign(immediate="Ilhéus ¿ Itabuna"))
    regions = estimate(renamed, state="Alvora", years=2022).regions("immediate")
    assert set(regions.areas["name"]) == {"Ilhéus - Itabuna"}


def test_a_list_of_a_regions_members_is_that_region(estimation):
    regions = estimation.regions("immediate")
    code = regions.areas["members"].idxmax()
    listed = estimation.sum_of(regions.membership.index[regions.membership == code][::-1])
    assert listed.bounds().iloc[0].equals(regions.bounds().loc[code])
    assert listed.growth.iloc[0].tolist() == pytest.approx(regions.growth.loc[code].tolist())


def test_a_list_of_one_is_that_municipality(estimation):
    code = estimation.areas.index[3]
    listed = estimation.sum_of([code])
    assert listed.bounds().iloc[0].equals(estimation.bounds().loc[code])
    assert listed.growth.iloc[0].tolist() == pytest.approx(estimation.growth.loc[code].tolist())


def test_a_sum_errs_by_as_many_people_as_the_rest_of_its_state(estimation):
    codes = estimation.areas.index
    assert width(estimation.sum_of(codes[:9])) == pytest.approx(width(estimation.sum_of(codes[9:])), rel=0.02)
    whole = estimation.sum_of(codes)
    assert whole.bounds().isna().all(axis=None)
    assert "total is given" in str(whole.notes[-1])


def test_a_regions_range_lies_between_errors_apart_and_errors_in_step(estimation):
    regions, own = estimation.regions("immediate"), estimation.bounds()
    widths = (own["upper"] - own["lower"]).groupby(regions.membership)
    ours = regions.bounds()["upper"] - regions.bounds()["lower"]
    assert (ours < widths.sum()).all()
    assert (ours / widths.agg(lambda w: (w**2).sum() ** 0.5)).median() > 1.02


def test_a_pin_adds_people_but_no_doubt(simulated, estimation):
    first, *others = estimation.areas.index[:4]
    pinned = estimate(simulated, **CHOICES, pins=[f"{first}=50000"])
    more, fewer = pinned.sum_of([first, *others]), pinned.sum_of(others)
    assert (more.people[2030] - fewer.people[2030]).item() == 50_000
    assert width(more) == pytest.approx(width(fewer), rel=0.02)


def test_states_err_apart(simulated):
    everywhere = estimate(simulated, state="all", years=2030, method="aibi")
    one, other, _ = (list(codes[:5]) for codes in everywhere.areas.groupby("state").groups.values())
    apart = (width(everywhere.sum_of(one)) ** 2 + width(everywhere.sum_of(other)) ** 2) ** 0.5
    assert width(everywhere.sum_of(one + other)) == pytest.approx(apart, rel=0.02)
    assert everywhere.regions("state").people.equals(everywhere.totals)


def test_a_sums_range_knows_no_later_census(simulated):
    rows = simulated.population
    later = rows["value"].where(rows["year"] < 2022, rows["value"] * (1 + rows.index % 7 / 10))
    scrambled = replace(simulated, population=rows.assign(value=later))
    choices = {
        "state": "Alvora",
        "years": 2022,
        "method": "aibi",
        "base": (2000, 2010),
        "total": "arithmetic",
    }
    ours, theirs = (
        estimate(data, **choices).regions("immediate").bounds() for data in (simulated, scrambled)
    )
    assert ours.notna().all(axis=None)
    assert ours.equals(theirs)


def test_with_no_regions_a_range_says_what_it_lacks(simulated):
    bare = replace(simulated, areas=simulated.areas[["code", "name", "state", "capital"]])
    estimation = estimate(bare, **CHOICES)
    listed = estimation.sum_of(estimation.areas.index[:5])
    assert width(listed) > 0
    assert "may be too narrow" in str(listed.notes[0])
    with pytest.raises(StudyError, match='no level "immediate"'):
        estimation.regions("immediate")


def test_all_ages_of_a_list_have_the_estimates_range(simulated, estimation):
    codes = list(estimation.areas.index[:40])
    ages = project_ages(simulated, **CHOICES).ranges("0+", codes=codes).iloc[-1]
    listed = estimation.sum_of(codes).table.iloc[-1]
    expected = listed[["estimate", "lower", "upper"]].tolist()
    assert ages[["value", "lower", "upper"]].tolist() == pytest.approx(expected, abs=1)


@pytest.fixture(scope="module")
def named():
    areas = pd.DataFrame(
        [
            ("2201903", "Bom Jesus", "PI"),
            ("4302303", "Bom Jesus", "RS"),
            ("4103701", "Cambé", "PR"),
            ("4111209", "Itapejara d'Oeste", "PR"),
        ],
        columns=["code", "name", "state"],
    )
    return replace(handmade({2010: dict.fromkeys(areas["code"], 100)}), areas=areas)


@pytest.mark.parametrize(
    "text",
    [
        "4103701,4111209",
        "410370 411120",
        "\ufeffCAMBE\r\nitapejara doeste\r\n\r\n",
        '"Cambé (PR)"; Itapejara D’Oeste - PR;',
        "4103701\tCambé\n411120 ITAPEJARA D'OESTE",
    ],
)
def test_a_list_is_read_as_people_paste_it(named, text):
    listing = read_list(named, named.state_of.index, text)
    assert (listing.codes, listing.notes) == (("4103701", "4111209"), ())


def test_every_entry_that_is_not_summed_is_named(named):
    among = named.state_of.index.drop("4111209")
    listing = read_list(named, among, "Cambé, Atlantis, 4103701, Bom Jesus, Bom Jesus/PI, 4111209")
    assert listing.codes == ("4103701", "2201903")
    entries = ["Atlantis", "Itapejara d'Oeste (PR)", "called Bom Jesus", "counted once: Cambé"]
    assert [entry in str(note) for entry, note in zip(entries, listing.notes, strict=True)] == [True] * 4


@pytest.mark.parametrize(
    ("entries", "reason"),
    [(["9000001", "Atlantis"], "Atlantis"), ([], "no municipality"), ("1," * (MAX_LISTED + 1), "at most")],
    ids=["unknown", "empty", "long"],
)
def test_a_program_never_gets_part_of_a_sum(estimation, entries, reason):
    with pytest.raises(StudyError, match=reason):
        estimation.sum_of(entries)
