from dataclasses import replace

import numpy as np
import pytest

from popdash.ages import Band, check_ages, project_ages
from popdash.errors import StudyError
from popdash.estimation import estimate


@pytest.fixture(scope="module")
def ages(simulated):
    return project_ages(simulated, state=simulated.states[0], years=(2022, 2045))


def widths(table):
    return np.log(table["upper"] / table["lower"])


def test_every_band_of_every_area_has_a_range_around_its_figure(ages):
    table = ages.ranges_table("0-3,7,60+")
    assert list(table) == ["code", "year", "band", "value", "lower", "upper"]
    later = table.query("year > 2022")
    assert len(later) == len(ages.areas) * 23 * 3
    assert (
        (later["lower"] > 0) & (later["lower"] < later["value"]) & (later["value"] < later["upper"])
    ).all()
    assert table.query("year == 2022")["lower"].isna().all()
    elderly = table.query("year == 2030 and band == '60+'").set_index("code")["value"]
    np.testing.assert_allclose(elderly, ages.by_area(2030)["60+"][elderly.index], atol=0.006)


def test_ranges_widen_with_the_horizon_for_small_places_and_for_the_unborn(ages):
    table = ages.ranges_table("0-3,6-9").query("year > 2022")
    width = widths(table).groupby([table["band"], table["year"], table["code"]]).first()
    by_year = width.groupby(["band", "year"]).median()
    assert by_year["0-3"].is_monotonic_increasing
    assert by_year["0-3", 2031] > by_year["6-9", 2031]
    size = ages.totals[2030].sort_values().index
    assert width["0-3", 2030][size[:10]].mean() > 1.2 * width["0-3", 2030][size[-10:]].mean()


def test_all_ages_together_have_the_range_of_the_estimate(simulated, ages):
    table = ages.ranges_table("0+").query("year == 2030").set_index("code")
    bounds = estimate(simulated, state=simulated.states[0], years=2030).bounds()
    np.testing.assert_allclose(table[["lower", "upper"]], bounds.loc[table.index], rtol=0.01)


def test_a_sum_of_areas_is_surer_than_its_parts_and_all_of_them_are_the_state(ages):
    codes = list(ages.totals[2030].nsmallest(12).index)
    parts = ages.ranges_table("6-14").query("year == 2030 and code in @codes")
    whole = ages.ranges("6-14", codes=codes).query("year == 2030").iloc[0]
    assert whole["value"] == pytest.approx(parts["value"].sum(), abs=0.1)
    assert parts["lower"].sum() < whole["lower"] < whole["upper"] < parts["upper"].sum()
    one = ages.ranges("6-14", codes=codes[:1]).query("year == 2030")
    assert one["upper"].item() == pytest.approx(parts.set_index("code").at[codes[0], "upper"], abs=0.01)
    assert ages.ranges(codes=list(ages.areas.index)).equals(ages.ranges())
    assert (widths(ages.ranges().query("year > 2022")) > 0).all()
    with pytest.raises(StudyError, match='no area "1"'):
        ages.ranges(codes=["1"])


def test_one_age_table_gives_ranges_from_the_stated_model_and_says_so(simulated, ages):
    one = replace(simulated, age_sex=simulated.age_sex.query("year == 2022"))
    projection = project_ages(one, state=one.states[0], years=2030)
    assert (widths(projection.ranges_table()) > 0.05).all()
    assert "a stated model of the errors" in str(projection.range_notes[0])
    assert "projecting 2022 from 2010" in str(ages.range_notes[0])


def test_the_ranges_of_a_check_are_not_built_on_its_census(simulated):
    rows, state = simulated.age_sex, simulated.states[0]
    swapped = rows.assign(age=rows["age"].mask(rows["year"] == 2022, 80 - rows["age"]))
    honest, other = (check_ages(replace(simulated, age_sex=table), state=state) for table in (rows, swapped))
    assert other.coverage(Band(0, 14)) < 10
    assert honest.coverage(Band(0, 14)) > 60


def test_brazils_errors_and_ranges_stay_near_those_in_the_manual(brazil):
    checks = [check_ages(brazil, state=state) for state in ("MA", "PB", "MG", "SC", "GO")]
    sizes = [len(check.observed) for check in checks]
    errors = np.average([check.mape() for check in checks], axis=0, weights=sizes)
    assert errors[:2].max() < 9.7
    assert errors.mean() < 9.9
    for band in (Band(0, 14), Band(15, 59), Band(60)):
        assert 70 < np.average([check.coverage(band) for check in checks], weights=sizes) < 92
