import pandas as pd
import pytest

from popdash.cli import main
from popdash.migration import analyse_migration

SIMULATED = ["migration", "--data", "simulated", "--draws", "200"]
QUICK = [*SIMULATED, "--no-spatial"]
COLUMNS = {
    "matrix": "origin,origin_name,destination,destination_name,value,people",
    "areas": "code,name,population,arrivals,departures,growth,newcomers,diagonal,net_migration,"
    "growth_change,newcomers_change,diagonal_change",
    "partners": "code,name,arrivals,departures,balance",
    "moran": "indicator,moran_i,moran_p",
    "clusters": "code,name,indicator,z,lag,p,cluster",
    "regressions": "regression,term,mean,sd,lower,upper,mcse,effective_draws,r_hat,acceptance,cells,outliers,"
    "converged",
    "forecasts": "code,name,method,year,estimate,observed,"
    "lower_80,upper_80,lower_90,upper_90,lower_95,upper_95,lower_100,upper_100",
    "path": "code,name,method,year,estimate,"
    "lower_80,upper_80,lower_90,upper_90,lower_95,upper_95,lower_100,upper_100",
    "back-test": "method,noise,areas,mape,mape_rescaled,mpe,rop,total_gap,sd_error,sd_absolute_error,sd_rop,total",
    "periods": "first,last,target,method,noise,level,coverage,width,score,held_total",
    "cells": "part,year,cells,mean,sd,median,max,min,filled",
    "cell-pairs": "origin,origin_name,destination,destination_name,earlier,later,part",
    "posterior": "regression,term,chain,step,value",
    "distribution": "method,lower,upper,futures",
    "ranges": "method,noise,level,coverage,width,score",
    "what-if": "code,name,baseline,scenario,difference,difference_pct",
    "sensitivity": "origin,origin_name,destination,destination_name,value,effect,net_effect,sensitivity,"
    "elasticity",
    "needed-growth": "code,name,baseline,goal,diagonal,needed_diagonal,growth_change,people_a_year,reachable",
    "stable": "code,name,share,stable_share",
    "approach": "years,distance",
}


@pytest.fixture(scope="module")
def analysis(simulated):
    return analyse_migration(simulated, draws=200)


def table(folder, name):
    return pd.read_csv(folder / f"simulated-migration-{name}.csv", dtype={"code": str})


def test_writes_every_table_for_an_area_given_by_name(analysis, tmp_path, capsys):
    town = analysis.frame.codes[5]
    assert main([*SIMULATED, "--area", analysis.names[town], "--factor", "2", "--out", str(tmp_path)]) == 0
    assert len(list(tmp_path.iterdir())) == len(COLUMNS)
    assert {name: ",".join(table(tmp_path, name)) for name in COLUMNS} == COLUMNS
    doubled = analysis.what_if(2, town).set_index("code")["scenario"]
    assert table(tmp_path, "what-if")["scenario"].tolist() == pytest.approx(doubled.tolist())
    printed = capsys.readouterr()
    assert f"if migration doubled after 2022: {doubled[town]:,.0f} people in 2030" in printed.out
    assert "(Simulated data)" in printed.out and "full origin-destination table of 2022" in printed.err


def test_a_goal_is_read_from_a_file(analysis, tmp_path):
    town, goal = analysis.frame.codes[5], tmp_path / "goal.csv"
    goal.write_text(f"code,value\n{town},50000\n")
    assert main([*QUICK, "--goal", str(goal), "--out", str(tmp_path)]) == 0
    assert table(tmp_path, "needed-growth").set_index("code").at[town, "goal"] == 50_000
    assert not list(tmp_path.glob("*moran*"))


def test_one_matrix_says_what_is_missing_and_gives_the_rest(capsys):
    assert main([*QUICK, "--base", "1991", "2000"]) == 0
    printed = capsys.readouterr()
    assert "Tested on the 2010 census" in printed.out and "intrinsic rate" in printed.out
    assert "multiregional-bayesian did not run: it needs two growth matrices" in printed.err


@pytest.mark.parametrize(
    ("arguments", "says"),
    [
        (["--data", "example"], "no migration flows"),
        (["--factor", "11"], "from 0 to 10"),
        (["--factor", "nan"], "from 0 to 10"),
        (["--area", "Atlantis"], 'no single area "Atlantis"'),
        (["--noise", "loud"], "state, size"),
        (["--target", "2020"], "after 2022"),
        (["--base", "2022", "2010"], "the earlier first"),
        (["--goal", "nowhere.csv"], "Cannot read nowhere.csv"),
    ],
)
def test_a_mistake_exits_with_its_cause_and_writes_nothing(tmp_path, capsys, arguments, says):
    assert main([*QUICK, *arguments, "--out", str(tmp_path)]) == 2
    assert says in capsys.readouterr().err and not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("content", "says"),
    [
        (b"", "goal.csv"),
        (b"code,value\n", "above zero"),
        (b"code,people\n1,5\n", "value"),
        (b"code,value\n1,many\n", "line 2"),
        (b"code,value\n1,5\n", "does not have, 1"),
        (b"PK\x03\x04\xff\xfe\x00", "goal.csv"),
    ],
)
def test_a_wrong_goal_file_is_refused(tmp_path, capsys, content, says):
    (tmp_path / "goal.csv").write_bytes(content)
    assert main([*QUICK, "--goal", str(tmp_path / "goal.csv")]) == 2
    assert says in capsys.readouterr().err
