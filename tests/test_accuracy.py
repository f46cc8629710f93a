"""The blend's measured accuracy on Brazil, and the command that writes it down."""

import re
from io import StringIO
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from popdash.cli import main
from popdash.comparison import compare, set_up
from popdash.comparison.accuracy import period_csv, periods, report, score
from popdash.comparison.accuracy.conditions import by_size, with_less_data
from popdash.comparison.accuracy.markdown import END, START
from popdash.comparison.accuracy.scores import Score
from popdash.comparison.by_state import ByState, advance
from popdash.methods import registry
from popdash.sources.simulator import simulate
from popdash.study import Study

PAGE = Path(__file__).parents[1] / "docs" / "accuracy.md"


def against_official(brazil, first, last, target):
    return compare(brazil, base=(first, last), target=target, methods=["blend", "official"], spatial=False)


@pytest.mark.parametrize("period", [(2000, 2010, 2022), (2000, 2007, 2010)])
def test_the_blend_beats_the_official_estimate_by_more_than_chance_and_in_most_states(brazil, period):
    comparison = against_official(brazil, *period)
    assert comparison.ranking[0] == "blend"
    assert comparison.gap("blend", "official").more_than_chance
    assert ByState(comparison).ahead_of("official")["blend"] > 13


@pytest.mark.parametrize(
    ("period", "mape", "states_ahead", "wrong_fpm"),
    [((2000, 2010, 2022), 5.44, 26, 754), ((2000, 2007, 2010), 4.36, 22, 613)],
)
def test_the_blends_headline_figures(brazil, period, mape, states_ahead, wrong_fpm):
    comparison = against_official(brazil, *period)
    blend = comparison.error_measures.loc["blend"]
    assert (round(blend["mape"], 2), blend["wrong_fpm"]) == (mape, wrong_fpm)
    assert ByState(comparison).ahead_of("official")["blend"] == states_ahead


def test_the_blend_reads_no_ages_where_a_base_year_has_no_table(brazil):
    def reads_ages(*period):
        return any("aged" in str(term) for term in against_official(brazil, *period).coefficients["term"])

    assert reads_ages(2000, 2010, 2022)
    assert not reads_ages(2000, 2007, 2010)


def table_under(heading, text):
    """The first table below a heading, as its rows of cells."""
    below = text.split(f"# {heading}\n")[1]
    lines = re.search(r"(^\|.*\n)+", below, re.MULTILINE)[0].splitlines()
    names, _, *rows = ([cell.strip(" `*†‡") for cell in line.split("|")[1:-1]] for line in lines)
    return pd.DataFrame(rows, columns=names)


def read_periods(source):
    return pd.read_csv(source, index_col=["first", "last", "target"], dtype={"partial": str})


@pytest.mark.parametrize("period", [(2000, 2010, 2022), (2000, 2007, 2010), (1980, 1991, 2000)])
def test_the_published_periods_are_current(brazil, period):
    """Every period takes minutes. These three run every method; on failure, run the page's command."""
    published = read_periods(PAGE.with_suffix(".csv"))
    assert list(published.index) == periods(brazil)
    fresh = read_periods(StringIO(period_csv([score(brazil, period)])))
    assert published.loc[period].dropna().to_dict() == pytest.approx(
        fresh.loc[period].dropna().to_dict(), abs=0.011
    )


@pytest.mark.parametrize("period", [(2000, 2010, 2022), (2000, 2007, 2010)])
def test_the_page_agrees_with_its_csv_file(period):
    heading = "Base {}–{}, target {}".format(*period)
    printed = table_under(heading, PAGE.read_text(encoding="utf-8")).set_index("Method")["MAPE"].astype(float)
    published = read_periods(PAGE.with_suffix(".csv")).filter(registry()).loc[period].dropna()
    assert printed.to_dict() == pytest.approx(published.to_dict(), abs=0.0051)


@pytest.mark.parametrize(
    ("name", "words"), [("README.md", "of them tested"), ("README.pt.md", "deles testados")]
)
def test_the_readme_counts_as_tested_only_the_methods_with_a_result(name, words):
    tested = read_periods(PAGE.with_suffix(".csv")).filter(registry()).columns
    assert f" {len(tested)} {words}" in (PAGE.parents[1] / name).read_text(encoding="utf-8")


def test_the_blend_with_less_data(simulated):
    period = (2000, 2010, 2022)
    cases, sizes = with_less_data(simulated, period), by_size(simulated, period)
    whole = compare(simulated, methods=["blend"], spatial=False).measures.loc["blend"]
    assert sizes["areas"].sum() == cases.at["Each state loaded alone", "areas"] == whole["areas"]
    assert np.average(sizes["blend"], weights=sizes["areas"]) == pytest.approx(whole["mape"])
    assert cases.at["Each state loaded alone", "blend"] != pytest.approx(whole["mape"])
    assert cases.at["No symptoms", "blend"] > 2 * whole["mape"]
    assert cases.at["No symptom after 2010", "width"] > 2 * whole["width"]
    assert cases.at["Level: States", "areas"] == len(simulated.states)


def test_states_agree_with_their_own_comparisons():
    dataset, methods = simulate(areas=[1, 15, 40]), ["aibi", "blend", "official"]
    states = ByState(compare(dataset, methods=methods, spatial=False))
    assert list(states.mape.index) == list(dataset.states[1:])
    for state in dataset.states[1:]:
        own = compare(dataset, state=state, methods=methods, spatial=False)
        assert states.mape.loc[state, methods].tolist() == pytest.approx(own.measures["mape"].tolist())
        assert states.best[state] == own.ranking[0]


def test_each_step_gets_further():
    comparison = set_up(simulate(), Study(methods=["aibi", "linear", "blend"]))
    assert [advance(comparison, 0) for _ in range(4)] == [1, 2, 3, 3]


def test_the_command_rewrites_only_the_tables_and_puts_the_periods_beside_them(tmp_path, simulated):
    page = tmp_path / "page.md"
    page.write_text(f"Before\n{START}\nstale\n{END}\nAfter\n", encoding="utf-8")
    command = ["accuracy", "--data", "simulated", "--methods", "blend,official,aibi", "--update", str(page)]
    assert main(command) == 0
    text = page.read_text(encoding="utf-8")
    assert text.startswith("Before\n") and text.endswith("\nAfter\n")
    assert "stale" not in text and "Simulated data" in text
    assert "| Base period |" not in text and "of 10 periods" in text
    written = read_periods(tmp_path / "page.csv")
    assert list(written.index) == periods(simulated)
    for (first, last, target), row in written.iterrows():
        errors = compare(simulated, base=(first, last), target=target, methods=["aibi"]).errors["aibi"]
        assert [row["areas"], row["aibi"]] == pytest.approx([len(errors), errors.abs().mean()], abs=1e-4)
    assert written["enumeration_between"][[(2000, 2010, 2022), (2000, 2007, 2022)]].tolist() == [0, 1]


def test_the_command_replaces_its_own_csv_file_and_no_other(tmp_path, capsys):
    page, sheet = tmp_path / "page.md", tmp_path / "page.csv"
    page.write_text(f"{START}\n{END}\n", encoding="utf-8")
    command = ["accuracy", "--data", "example", "--update", str(page), "--methods"]
    assert main([*command, "aibi"]) == main([*command, "linear"]) == 0
    assert list(read_periods(sheet).filter(registry())) == ["linear"]
    sheet.write_text("code,value\n", encoding="utf-8")
    assert main([*command, "aibi"]) == 2
    assert "page.csv is not a table that this command wrote" in " ".join(capsys.readouterr().err.split())
    assert sheet.read_text(encoding="utf-8") == "code,value\n"


def test_a_loss_is_reported(example):
    mape = pd.Series({"blend": 3.0, "official": 2.0, "aibi": 1.0, "linear": 0.5})
    lost = Score((1991, 2000, 2010), 66, mape, frozenset({"linear"}), 80, 10, unfair=False)
    text = report(example, [lost], ["aibi"])
    assert "`blend` errs least in 0 of 1 period. It is ahead of `official` in 0 of the 1" in text
    assert "| 3.00 | 2.00 | 3/3 | `aibi` **1.00** |" in text
    assert "0.50‡" in text
    row = read_periods(StringIO(period_csv([lost]))).iloc[0]
    assert row[["best", "partial", "blend_place", "linear"]].tolist() == ["aibi", "linear", 3, 0.5]


def test_the_command_in_portuguese_shows_no_empty_column(capsys, monkeypatch):
    monkeypatch.setenv("POPDASH_LANG", "pt")
    assert main(["accuracy", "--data", "example", "--methods", "blend,aibi"]) == 0
    text = capsys.readouterr().out
    assert table_under("Todos os métodos em cada período", text)["aibi"].tolist() == ["2,44"]
    assert "official" not in text


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        (["--methods", "blnd"], "Did you mean blend?"),
        (["--methods", "pooled-rate"], "No chosen method can run"),
        (["--update", "missing.md"], "Cannot read missing.md"),
        (["--update", "plain.md"], "no place for the tables"),
    ],
)
def test_mistakes(tmp_path, monkeypatch, capsys, words, problem):
    monkeypatch.chdir(tmp_path)
    Path("plain.md").write_text("Mine\n")
    assert main(["accuracy", "--data", "example", *words]) == 2
    assert problem in capsys.readouterr().err
    assert Path("plain.md").read_text() == "Mine\n"
