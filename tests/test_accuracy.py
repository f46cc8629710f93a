"""The blend's measured accuracy on Brazil, and the command that writes it down."""

import re
from pathlib import Path

import pytest

from popdash.accuracy import END, START, periods
from popdash.cli import main
from popdash.comparison import compare
from popdash.methods.blend import VARIANTS_COMPARED
from popdash.national import ByState, advance
from popdash.setting import prepare
from popdash.sources.simulator import simulate
from popdash.study import Study

PAGE = Path(__file__).parents[1] / "docs" / "accuracy.md"


def test_2022(brazil):
    found = compare(brazil, base=(2000, 2010), target=2022, methods=["blend", "official"], spatial=False)
    blend = found.measures.loc["blend"]
    assert found.measures["mape"].tolist() == pytest.approx([5.57, 8.15], abs=0.005)
    assert ByState(found).ahead_of("official")["blend"] == 26
    assert blend["wrong_fpm"] == 797
    assert [blend["coverage"], blend["width"]] == pytest.approx([82.3, 19.0], abs=0.05)
    assert found.gap("blend", "official").more_than_chance


def test_2010(brazil):
    found = compare(brazil, base=(2000, 2007), target=2010, methods=["blend", "official"], spatial=False)
    assert found.measures["mape"].tolist() == pytest.approx([4.40, 4.67], abs=0.005)
    # The only earlier age table was modelled after the 2010 census.
    assert not any("aged" in str(term) for term in found.coefficients["term"])


def test_the_page_lists_every_variant_and_every_period(brazil):
    text = PAGE.read_text(encoding="utf-8")
    variants = text[text.index("## How the blend was chosen") : text.index("## Results")]
    assert len(re.findall(r"^\| \d+ \|", variants, re.MULTILINE)) == VARIANTS_COMPARED
    assert all(f"| {first}–{last} | {target} |" in text for first, last, target in periods(brazil))
    assert "| `blend` | 5,476 | 5.57 |" in text


def test_states_agree_with_their_own_comparisons():
    dataset, methods = simulate(areas=[1, 15, 40]), ["aibi", "blend", "official"]
    states = ByState(compare(dataset, methods=methods, spatial=False))
    assert list(states.mape.index) == list(dataset.states[1:])
    for state in dataset.states[1:]:
        own = compare(dataset, state=state, methods=methods, spatial=False)
        assert states.mape.loc[state, methods].tolist() == pytest.approx(own.measures["mape"].tolist())
        assert states.best[state] == own.ranking[0]


def test_each_step_gets_further():
    setting = prepare(simulate(), Study(methods=["aibi", "linear", "blend"]))
    assert [advance(setting, 0) for _ in range(4)] == [1, 2, 3, 3]


def test_the_command_rewrites_only_the_tables(tmp_path, simulated):
    page = tmp_path / "page.md"
    page.write_text(f"Before\n{START}\nstale\n{END}\nAfter\n", encoding="utf-8")
    command = ["accuracy", "--data", "simulated", "--methods", "blend,official,aibi", "--update", str(page)]
    assert main(command) == 0
    text = page.read_text(encoding="utf-8")
    assert text.startswith("Before\n") and text.endswith("\nAfter\n")
    assert "stale" not in text and "Simulated data" in text
    assert len(periods(simulated)) == 10
    for first, last, target in periods(simulated):
        mape = (
            compare(simulated, base=(first, last), target=target, methods=["aibi"]).errors.abs().mean().item()
        )
        assert re.search(rf"^\| {first}–{last} \| {target} \|.* \**{mape:.2f}\** \|$", text, re.MULTILINE)


def test_the_command_reports_a_loss(capsys):
    assert main(["accuracy", "--data", "example"]) == 0
    assert "`blend` errs least in 0 of 1 periods" in capsys.readouterr().out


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
