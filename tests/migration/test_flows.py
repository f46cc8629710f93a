"""From migration.csv to a matrix: the three kinds of table, comparable areas, and flows that cannot be true."""

from dataclasses import replace

import pandas as pd
import pytest

from popdash.comparison import compare
from popdash.dataset import Dataset, Settings, read_dataset, write_dataset
from popdash.errors import DatasetError, StudyError
from popdash.i18n import use_language
from popdash.migration import analyse_migration, migration_periods

# Each grows at a steady rate, so its population of 2005 is a round number: 2,000, 3,000, 500 and 120,000.
PEOPLE = {"a": (1000, 4000), "b": (3000, 3000), "c": (500, 500), "z": (100_000, 144_000)}
PAIRS = [("a", "b", 100), ("b", "a", 600), ("c", "a", 50), ("z", "a", 1200), ("b", "z", 30)]


def dataset(flows, people=PEOPLE):
    areas = [(code, code.upper(), "Y" if code == "z" else "X") for code in people]
    rows = [(code, 2000 + 10 * i, pair[i], "census") for code, pair in people.items() for i in (0, 1)]
    return Dataset(
        Settings("Four towns"),
        areas=pd.DataFrame(areas, columns=["code", "name", "state"]),
        population=pd.DataFrame(rows, columns=["code", "year", "value", "kind"]),
        migration=pd.DataFrame([(*row[:2], 2010, float(row[2])) for row in flows], columns=FIELDS),
    )


FIELDS = ["origin", "destination", "year", "value"]


def study(flows, **choices):
    return analyse_migration(dataset(flows), **{"state": "X", **choices})


def cells(analysis):
    return analysis.entries.set_index(["origin", "destination"])["value"]


def as_totals(rows):
    rows = rows[rows["origin"].str.isdigit()]
    sides = [rows.assign(**{side: "elsewhere"}) for side in FIELDS[:2]]
    return pd.concat(sides).groupby(FIELDS[:3], as_index=False).sum()


def test_a_full_table_worked_by_hand():
    analysis = study([*PAIRS, ("a", "a", 1900)])
    assert analysis.kind == "full" and "full origin-destination table of 2010" in str(analysis.notes[0])
    assert cells(analysis).to_dict() == pytest.approx(
        {
            ("a", "b"): 0.05,
            ("b", "a"): 0.2,
            ("c", "a"): 0.1,
            ("elsewhere", "a"): 0.01,
            ("b", "elsewhere"): 0.01,
            ("a", "a"): (4000 - 1850) / 2000,
            ("b", "b"): 2900 / 3000,
            ("c", "c"): 1,
            ("elsewhere", "elsewhere"): 143_970 / 120_000,
        }
    )
    assert analysis.partners("a").to_numpy().tolist() == [
        ["z", "Z (Y)", 1200, 0, 1200],
        ["b", "B", 600, 100, 500],
        ["c", "C", 50, 0, 50],
    ]
    row = analysis.areas.iloc[0]
    assert [row["newcomers"], row["net_migration"], row["growth"]] == pytest.approx(
        [46.25, 43.75, 14.8698], abs=1e-4
    )


def test_what_pairs_omit_goes_through_the_pool():
    analysis = study([*PAIRS[:2], *PAIRS[3:], ("c", "elsewhere", 50), ("elsewhere", "a", 50)])
    assert analysis.kind == "partial" and "partial origin-destination table" in str(analysis.notes[0])
    assert cells(analysis)["elsewhere", "a"] == pytest.approx(1250 / 120_000)
    pd.testing.assert_frame_equal(analysis.areas, study(PAIRS).areas)


def test_totals_alone_give_the_same_diagonal_and_nearly_the_same_forecast(simulated):
    full, totals = (
        analyse_migration(data, state=simulated.states[0], draws=200)
        for data in (simulated, replace(simulated, migration=as_totals(simulated.migration)))
    )
    assert totals.kind == "totals" and "only each area's total" in str(totals.notes[0])
    alone = (full.frame.areas["members"] == 1).to_numpy()
    assert totals.matrix.diagonal[:-1][alone] == pytest.approx(full.matrix.diagonal[:-1][alone])
    assert totals.matrix.project(8) == pytest.approx(full.matrix.project(8), rel=0.01)
    assert totals.failures == {}


def test_a_census_of_totals_is_regressed_with_the_others_totals(simulated):
    rows, totals = simulated.migration, as_totals(simulated.migration)
    mixed = pd.concat([totals[totals["year"] < 2022], rows[rows["year"] == 2022]])
    analysis = analyse_migration(replace(simulated, migration=mixed), state=simulated.states[0])
    assert analysis.kind == "full" and analysis.regressions.at[0, "cells"] == 2 * analysis.matrix.size


def test_state_rows_are_never_added_to_municipal_ones():
    both = [*PAIRS, ("Y", "X", 1300), ("X", "Y", 40)]
    assert cells(study(both)).equals(cells(study(PAIRS)))
    for flows, people in ((both, [1300, 40]), (PAIRS, [1200, 30])):
        states = study(flows, state="all")
        assert list(states.matrix.codes) == ["X", "Y"]
        assert states.areas["arrivals"].tolist() == pytest.approx(people)


def test_municipal_totals_are_not_flows_between_states(simulated):
    assert migration_periods(replace(simulated, migration=as_totals(simulated.migration)), "all") == []


def test_another_states_table_does_not_pass_for_this_ones():
    with pytest.raises(StudyError, match="no migration flows for X"):
        study([("z", "a", 10), ("b", "z", 10), ("c", "z", 5), ("z", "elsewhere", 500)])


@pytest.mark.parametrize("level", ["municipality", "microregion", "state"])
def test_the_matrix_takes_its_start_to_the_census_on_comparable_areas(simulated, level):
    analysis = analyse_migration(simulated, state=simulated.states[0], level=level, base=(1991, 2010))
    matrix, members = analysis.matrix, analysis.evidence.areas.membership
    census = simulated.population.query("year == 2010")
    counted = census["value"].groupby(census["code"].map(members)).sum()
    assert (matrix.growth @ matrix.start)[: matrix.size] == pytest.approx(counted[matrix.areas].to_numpy())
    assert matrix.end.sum() == counted.sum()
    assert (matrix.migration_only @ matrix.end).sum() == pytest.approx(counted.sum())
    rows = simulated.migration.query("year == 2010")
    origin, destination = rows["origin"].map(members), rows["destination"].map(members)
    arrived = rows.loc[origin != destination, "value"].groupby(destination).sum()
    assert analysis.areas["arrivals"].to_numpy() == pytest.approx(arrived[matrix.areas].to_numpy())


def test_a_split_before_the_base_period_is_not_read_as_decline(simulated):
    split = simulated.splits.query("base_year == 2000").iloc[0]
    analysis = analyse_migration(simulated, state=simulated.state_of[split["code"]])
    areas = analysis.areas.set_index("code").loc[[split["code"], split["parent_code"]]]
    together = simulated.population.query("code in @areas.index").groupby("year")["value"].sum()
    rate = 100 * ((together[2010] / together[2000]) ** 0.1 - 1)
    assert (areas["growth"] - areas["growth_change"]).tolist() == pytest.approx([rate, rate])


def test_a_dataset_of_one_state_still_has_a_pool():
    people = {code: PEOPLE[code] for code in "abc"}
    analysis = analyse_migration(dataset([*PAIRS[:3], ("elsewhere", "a", 1200)], people))
    assert "lacks the rest of the country" in str(analysis.notes[1])
    assert analysis.matrix.growth @ analysis.matrix.start == pytest.approx([4000, 3000, 500, 7500])


def test_an_area_without_rows_is_named():
    assert "say nothing of C" in str(study(PAIRS[:2]).notes[1])


@pytest.mark.parametrize(
    ("row", "says"),
    [
        (("c", "b", 460), "row c,b,2010,460: in all, 510 people leave C, which had about 500"),
        (("z", "c", 501), "row z,c,2010,501: in all, 501 people arrive in C, where the census found 500"),
        (("q", "a", 5), "row q,a,2010,5, which has an unknown code"),
        (("c", "b", -5), "row c,b,2010,-5, which is negative"),
        (("c", "b", "nan"), "row c,b,2010,nan, which is negative or not a number"),
    ],
)
def test_impossible_flows_name_their_row(row, says):
    with pytest.raises(StudyError, match=says) as caught:
        study([*PAIRS, row])
    with use_language("pt"):
        assert f"não pode usar a linha de migração {row[0]},{row[1]},2010" in str(caught.value)
    comparison = compare(dataset([*PAIRS, row]), state="X", total=9000, methods=["multiregional", "linear"])
    assert says in str(comparison.failures["multiregional"]) and list(comparison.runs) == ["linear"]


@pytest.mark.parametrize(
    ("line", "says"), [("q,a,2010,5", '"q" is not in'), ("c,b,2010,-5", "value -5 is negative")]
)
def test_a_files_impossible_flows_name_their_line(tmp_path, line, says):
    write_dataset(dataset(PAIRS), tmp_path)
    with (tmp_path / "migration.csv").open("a") as file:
        file.write(f"{line}\n")
    with pytest.raises(DatasetError, match=f"migration.csv, line 7: {says}"):
        read_dataset(tmp_path)


def test_impossible_flows_of_the_earlier_census_are_said_too(simulated):
    rows = simulated.migration.copy()
    wrong = rows.index[
        (rows["year"] == 2010) & (rows["origin"].map(simulated.state_of) == simulated.states[0])
    ][0]
    rows.loc[wrong, "value"] = 9e7
    analysis = analyse_migration(replace(simulated, migration=rows), state=simulated.states[0], draws=200)
    assert any("2010,90000000: in all" in str(note) for note in analysis.notes)
    assert list(analysis.failures) == ["multiregional-bayesian"] and analysis.back_test.errors.empty
