import pandas as pd
import pytest

from popdash.cli import main
from popdash.methods import registry

METRICS = (
    "method,areas,mape,medape,mpe,rmse,rmspe,rms_pct_total,distribution_error,absolute_error,"
    "rank_error,rop,below_5,above_5,below_10,above_10,moran_i,moran_p,r2"
)


def test_compare_prints_the_measures_and_writes_plain_csv(tmp_path, capsys):
    assert main(["compare", "--methods", "aibi,linear", "--total", "20.207.839", "--out", str(tmp_path)]) == 0
    assert "3.13" in capsys.readouterr().out
    assert (tmp_path / "metrics.csv").read_text().splitlines()[0] == METRICS
    estimates = pd.read_csv(tmp_path / "estimates.csv", dtype={"code": str})
    assert (
        ",".join(estimates.columns)
        == "code,name,state,method,estimate,observed,error_pct,cluster,lower,upper,basis"
    )
    assert len(estimates) == 2 * 66
    unai = estimates.set_index(["code", "method"]).loc[("31001", "aibi")]
    assert (unai["name"], round(unai["estimate"]), unai["observed"]) == ("Unaí", 149_297, 148_800)
    assert unai["error_pct"] == pytest.approx(100 * 497 / 148_800, abs=0.001)


def test_a_method_without_data_says_why_and_the_others_run(capsys):
    assert main(["compare", "--methods", "aibi,rate-correlation", "--no-spatial"]) == 0
    printed = capsys.readouterr()
    assert "aibi" in printed.out
    assert "rate-correlation did not run: it needs a symptom" in printed.err


def test_simulated_exports_say_so(tmp_path):
    assert (
        main(["compare", "--data", "simulated", "--methods", "aibi", "--no-spatial", "--out", str(tmp_path)])
        == 0
    )
    assert {path.name.split("-")[0] for path in tmp_path.iterdir()} == {"simulated"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--state XX", 'no state "XX"'),
        ("--methods aib", "Did you mean aibi?"),
        ("--methods rate-correlation", "needs a symptom"),
        ("--base 1991 1999", "no census or count in 1999"),
        ("--base 2000 1991", "the earlier first"),
        ("--base 1991 2000 --target 2000", "other than 2000"),
        ("--target 3000", "out of range"),
        ("--total 0", "above zero"),
        ("--total nan", "not a number"),
        ("--level district", 'no level "district"'),
        ("--symptoms births", 'no symptom "births"'),
        ("--weights bishop", "queen, rook"),
        ("--data nowhere", "not a dataset"),
    ],
)
def test_a_mistake_exits_with_2_and_one_message(arguments, cause, capsys):
    assert main(["compare", *arguments.split()]) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message


def test_messages_in_portuguese(monkeypatch, capsys):
    monkeypatch.setenv("POPDASH_LANG", "pt")
    assert main(["compare", "--state", "XX"]) == 2
    assert "não tem o estado" in capsys.readouterr().err


def test_methods_lists_the_registry(capsys):
    assert main(["methods"]) == 0
    assert set(registry()) <= set(capsys.readouterr().out.split())
