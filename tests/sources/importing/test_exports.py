"""Real exports, as they were saved and as they might be saved again."""

import csv
import io
from pathlib import Path

import pandas as pd
import pytest

from popdash.cli import main
from popdash.dataset import Dataset
from popdash.sources.importing.opened.grid import read_sheets
from tests.sources.importing.places import read, workbook

EXPECTED = Path(__file__).parents[4] / "shared" / "exports" / "expected.csv"
CASES = (
    pd.read_csv(EXPECTED).fillna("").set_index("file") if EXPECTED.is_file() else pd.DataFrame(index=["none"])
)


@pytest.mark.parametrize("name", CASES.index)
def test_every_export_gives_its_rows_and_sum(shared, name, capsys):
    case = CASES.loc[name]
    words = ["import", shared / "exports" / name, "--data", shared / "brazil", "--variable", "x", "--preview"]
    words += ["--year", case["year"], *(["--column", case["column"]] if case["column"] else [])]
    assert main(list(map(str, words))) == 0
    rows = pd.read_csv(io.StringIO(capsys.readouterr().out))
    assert list(rows) == ["code", "year", "value"]
    assert (len(rows), set(rows["year"])) == (case["rows"], {case["year"]})
    assert rows["value"].sum() == pytest.approx(case["sum"], abs=0.005)


def as_text(rows, separator, encoding):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return text.getvalue().encode(encoding, "replace")


def typed(rows):
    return [[int(cell) if cell.isdecimal() else cell for cell in row] for row in rows]


FORMS = {
    "commas": lambda rows: as_text(rows, ",", "utf-8"),
    "Unicode text": lambda rows: as_text(rows, "\t", "utf-16"),
    "MS-DOS": lambda rows: as_text(rows, ";", "cp850"),
    "xlsx": lambda rows: workbook(typed(rows)),
    "ods": lambda rows: workbook(typed(rows), "ods"),
    "xls": lambda rows: workbook(typed(rows), "xls"),
}
SMALLER = [
    "sidra_9514_br_mixed_levels_rj.csv",
    "tabnet_births_sc_wide.csv",
    "tabnet_infant_deaths_pb_2011.csv",
    "ipardes_population_pr_2024_utf16.csv",
    "seade_population_sp_2021.csv",
]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", SMALLER)
def test_saved_again_it_gives_the_same(shared, brazil, name, form):
    case = CASES.loc[name]
    rows = read_sheets((shared / "exports" / name).read_bytes())[0].cells.to_numpy().tolist()
    preview = read(
        FORMS[form](rows),
        "x",
        brazil,
        year=int(case["year"]),
        column=(case["column"],) * bool(case["column"]),
    ).rows
    assert (len(preview), preview["value"].sum()) == (case["rows"], case["sum"])


def test_three_censuses_start_a_dataset_with_the_true_figures(shared, brazil):
    rows = read((shared / "exports" / "sidra_202_three_censuses.xlsx").read_bytes(), "population", None).rows
    true = brazil.population[brazil.population["year"].isin([1991, 2000, 2010])]
    assert rows.to_numpy().tolist() == true.sort_values(["code", "year"]).to_numpy().tolist()


def of_states(dataset, *states):
    return Dataset(dataset.settings, dataset.areas[dataset.areas["state"].isin(states)])


@pytest.mark.parametrize("name", CASES.index)
def test_a_state_gets_the_same_rows_whichever_other_states_the_dataset_holds(shared, brazil, name):
    case, raw = CASES.loc[name], (shared / "exports" / name).read_bytes()
    choices = {"kind": "stock", "year": int(case["year"]), "column": (case["column"],) * bool(case["column"])}
    whole = read(raw, "x", brazil, **choices)
    assert whole.pending is None
    # Each file tries other states: one alone, and one beside a neighbour in the list.
    at = CASES.index.get_loc(name)
    one, other = (whole.states[n % len(whole.states)] for n in (at, at + 13))
    for states in ([one], [other, brazil.states[at + 1]]):
        part = read(raw, "x", of_states(brazil, *states), **choices)
        expected = whole.rows[whole.rows["code"].map(brazil.state_of).isin(states)]
        assert (part.rows.to_numpy().tolist(), part.pending) == (expected.to_numpy().tolist(), None)


def test_a_town_named_like_a_heading_does_not_cut_a_national_file(shared, brazil):
    raw = (shared / "services" / "replies" / "tse_detalhe_votacao_munzona_2020_BRASIL.cut.csv").read_bytes()
    where = ("DS_CARGO=Prefeito", "NR_TURNO=1", "CD_TIPO_ELEICAO=2")
    preview = read(raw, "voters", of_states(brazil, "PR"), column=("QT_APTOS",), add_up=True, where=where)
    voters = preview.rows.set_index("code")["value"]
    assert (len(voters), voters.sum(), voters["4106902"], preview.pending) == (
        399,
        8_152_710,
        1_349_888,
        None,
    )
