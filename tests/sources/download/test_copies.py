"""The pinned copies: the very bytes that a user receives, from a server that refuses everything else."""

import csv
import io
import warnings
from dataclasses import replace
from urllib.parse import unquote

import pandas as pd
import pytest
import rdata

import popdash
from popdash.cli import main
from popdash.dataset import read_dataset
from popdash.sources.download import fetch, fetch_status
from popdash.sources.download.copies.ages import split_by_sex
from popdash.sources.download.copies.manifest import MEGABYTES, manifest
from popdash.sources.download.r_tables import read_r_table
from tests.browser.driving import free_port
from tests.standin import StandIn
from tests.standin.matching import assert_same_rows, told

SERGIPE, ARACAJU = "28", "2800308"


@pytest.fixture(scope="module")
def files(shared):
    return shared / "services" / "copies"


@pytest.fixture
def github(files):
    with StandIn(copies=files) as server:
        yield server


@pytest.fixture(scope="module")
def everything(files, tmp_path_factory):
    folder = tmp_path_factory.mktemp("copies")
    with StandIn(copies=files) as server:
        status = fetch(None, folder, mirror=server.url, publishers=False)
    return status, read_dataset(folder), server.requests


def sergipe(rows):
    return rows[rows["code"].str.startswith(SERGIPE)]


@pytest.fixture(scope="module")
def published(brazil):
    """Sergipe as its publishers have it."""
    return replace(
        brazil,
        areas=sergipe(brazil.areas),
        population=sergipe(brazil.population),
        splits=sergipe(brazil.splits),
        official_estimates=sergipe(brazil.official_estimates),
        age_sex=sergipe(brazil.age_sex),
        symptoms={name: sergipe(rows) for name, rows in brazil.symptoms.items()},
    )


@pytest.fixture
def both(published, files):
    with StandIn(published, copies=files) as server:
        yield server


def command(server, folder, *words):
    return main(["fetch", "--state", "SE", "--data", str(folder), "--mirror", server.url, *words])


def came(dataset, table):
    return {year: o.how for o in dataset.settings.origins if o.table == table for year in o.years}


def test_the_manifest_is_the_list_of_the_files(files):
    listed = csv.DictReader((files / "copies.csv").read_text(encoding="utf-8").splitlines())
    host = "https://raw.githubusercontent.com"
    assert {(unquote(c.address), c.size, c.sha256) for c in manifest().values()} == {
        (f"{host}/{r['repository']}/{r['commit']}/{r['path']}", int(r["bytes"]), r["sha256"]) for r in listed
    }


def test_the_copies_alone_bring_brazil_each_asked_for_once(everything):
    status, dataset, requests = everything
    assert status.complete and status.ready
    assert len(requests) == len(set(requests)) == len(manifest()) + 1  # and the genealogy
    assert round(status.received / 2**20) == MEGABYTES
    assert (len(dataset.states), len(dataset.areas), len(dataset.boundaries.wkb)) == (27, 5571, 5570)
    assert dataset.levels == ("municipality", *popdash.dataset.schema.COARSER_LEVELS, "state")


def test_the_copies_give_the_real_figures(everything, brazil):
    dataset = everything[1]
    assert_same_rows(dataset.population, brazil.population.query("year >= 1991 and year != 1996"))
    assert_same_rows(dataset.official_estimates.query("code != '5101837'"), brazil.official_estimates)
    assert_same_rows(dataset.state_totals, brazil.state_totals)
    assert_same_rows(dataset.state_age_sex.merge(brazil.state_age_sex), brazil.state_age_sex)
    assert_same_rows(dataset.symptoms["births"], brazil.symptoms["births"])
    # Under former codes: Pinto Bandeira in its first two years, and one death in a district of Brasília.
    former = {"code": ["4314548", "4314548", "5300108"], "year": [2001, 2002, 2003], "value": [17, 20, 1]}
    deaths = pd.concat([brazil.symptoms["deaths"].query("year >= 2000"), pd.DataFrame(former)])
    assert_same_rows(dataset.symptoms["deaths"], deaths.groupby(["code", "year"], as_index=False).sum())
    assert_same_rows(*(d.symptoms["voters"].query("year != 2018") for d in (dataset, brazil)))
    counted = "kind == 'census' and year < 2022"
    assert_same_rows(dataset.age_sex.query(counted), brazil.age_sex.query(counted))


def test_the_blend_beats_the_official_estimate_on_the_copies_alone(everything):
    study = {"state": "all", "base": (2000, 2010), "target": 2022, "methods": ["official", "blend"]}
    error = popdash.compare(everything[1], **study).measures["mape"]
    assert round(error["official"], 2) == 8.15
    assert error["blend"] <= 6.1


@pytest.mark.parametrize("state", ["SE", "AC"])  # Acre has no ages of 2000
def test_estimates_and_ages_work_on_the_copies_alone(everything, state):
    dataset = everything[1]
    total = dataset.state_totals.query("state == @state and year == 2030 and source == 'ibge-2024'")["value"]
    estimation = popdash.estimate(dataset, state=state, years=2030)
    assert estimation.people[2030].sum() == pytest.approx(total.item(), abs=100)
    ages = popdash.project_ages(dataset, state=state, years=2030)
    assert ages.by_area(2030)["total"].sum() == pytest.approx(total.item(), rel=1e-3)


def test_every_table_names_its_publisher_and_says_that_it_is_a_copy(everything):
    settings = everything[1].settings
    copied = [origin for origin in settings.origins if origin.table != "splits"]  # Ipea's own file
    assert {(o.how, o.source.endswith("(cópia)")) for o in copied} == {("copy", True)}
    assert {o.source.partition(",")[0].split(" (")[0] for o in copied} == {
        "IBGE",
        "Ministério da Saúde",
        "TSE",
    }
    assert "2025: dados preliminares" in settings.symptoms["births"].source


def test_the_sexes_of_2022_are_labelled_add_up_to_the_count_and_are_near_the_truth(everything, brazil):
    ours, real = (dataset.age_sex.query("year == 2022") for dataset in (everything[1], brazil))
    assert set(ours["kind"]) == {"modelled"} and "modelled" in told(everything[0], "ages")
    groups = [rows.groupby(["code", "age"], as_index=False)["value"].sum() for rows in (ours, real)]
    assert_same_rows(*groups)
    known = real.query("kind == 'census'").merge(ours, on=["code", "sex", "age"], suffixes=("", "_model"))
    assert (known["value_model"] - known["value"]).abs().sum() / known["value"].sum() < 0.02  # halves: 0.064


def test_a_town_that_leant_male_still_does_but_a_small_group_says_little():
    def census(people):
        men = {"2800001": 0.7, "2800002": 0.3}
        rows = [(c, "m", 20, people * m) for c, m in men.items()] + [(c, "m", 25, 1e6 / 2) for c in men]
        rows += [(c, "f", 20, people * (1 - m)) for c, m in men.items()] + [
            (c, "f", 25, 1e6 / 2) for c in men
        ]
        return pd.DataFrame(rows, columns=["code", "sex", "age", "value"])

    both = pd.DataFrame({"code": ["2800001"], "age": 20, "value": 1000.0})
    state = pd.DataFrame({"state": "SE", "age": 20, "sex": ["m", "f"], "value": [45.0, 55.0]})
    men = [split_by_sex(both, state, earlier)["value"].iloc[0] for earlier in (None, census(10), census(1e6))]
    assert men == pytest.approx([450, 450, 650], abs=3)


@pytest.mark.parametrize(
    ("how", "said"), [(404, "no longer at its address"), (lambda body: body[:-2] + b"9\n", "wrong checksum")]
)
def test_a_lost_or_changed_copy_is_not_used_and_costs_only_itself(github, folder, capsys, how, said):
    github.fail("dou_2024", how)
    assert command(github, folder, "--copies", "--only", "estimates,deaths") == 1
    out, dataset = capsys.readouterr().out, read_dataset(folder)
    assert "Official estimates: stored in part" in out and "estimativa_dou_2024.csv" in out and said in out
    assert {2021, 2024, 2025} & set(dataset.official_estimates["year"]) == {2021, 2025}
    assert dataset.states == ("SE",) and list(dataset.symptoms) == ["deaths"]

    github.mend()
    assert command(github, folder, "--copies", "--only", "estimates,deaths") == 0
    assert 2024 in set(read_dataset(folder).official_estimates["year"]) and not github.asked("obitos")


def test_without_the_list_of_municipalities_the_other_copies_still_come(github, folder, brazil):
    github.fail("hierarchy", 404)
    status = fetch("SE", folder, only="censuses", mirror=github.url, publishers=False)
    assert status.ready and status.failed == ["municipalities"]
    assert_same_rows(read_dataset(folder).areas, sergipe(brazil.areas)[["code", "state", "capital"]])


def test_a_copy_that_misses_a_published_total_is_not_used(github, folder, monkeypatch):
    monkeypatch.setitem(
        manifest(), "count-2007", replace(manifest()["count-2007"], totals={"2007": 183_987_292})
    )
    status = fetch("SE", folder, only="censuses", mirror=github.url, publishers=False)
    assert "adds up to 183,987,291 in 2007" in told(status, "censuses") and status.failed == ["censuses"]
    assert list(read_dataset(folder).enumerations()) == [1991, 2000, 2010, 2022]


def test_a_publishers_failure_that_a_copy_covers_is_a_note_of_the_missing_years(github, folder, capsys):
    assert command(github, folder, "--only", "censuses,deaths") == 0
    out = capsys.readouterr().out
    assert "Censuses and counts: kept from the copy" in out and "refuses automatic downloads" in out
    assert "It lacks 1970, 1980 and 1996." in out and "It lacks 1998, 1999, 2023, 2024" in out
    assert command(github, folder, "--only", "jobs") == 1  # which has no copy


def test_a_publisher_makes_up_for_a_lost_copy(both, folder, capsys, published):
    both.fail("obitos", 404)
    assert command(both, folder, "--only", "deaths") == 0
    assert "no longer at its address" in told(fetch_status(folder), "deaths")
    assert_same_rows(read_dataset(folder).symptoms["deaths"], published.symptoms["deaths"])


def test_publishers_replace_the_copies_and_a_later_copy_never_replaces_them(both, folder, published):
    only = "censuses,projections,voters"
    status = fetch("SE", folder, only=only, mirror=both.url)
    first = read_dataset(folder)
    assert status.complete and "differ" not in told(status, "censuses") + told(status, "projections")
    assert max(map(both.requests.index, both.asked("github"))) < both.requests.index(
        both.asked("ibge.gov")[0]
    )
    # The stand-in has the ages of the 2018 revision for only some years.
    assert {origin.table for origin in first.settings.origins if origin.how == "copy"} == {"state_age_sex"}
    assert first.settings.symptoms["voters"].source == "TSE"
    assert_same_rows(first.population, published.population)

    fetch("SE", folder, only=only, mirror=both.url, publishers=False)
    again = read_dataset(folder)
    assert set(again.settings.origins) == set(first.settings.origins)
    assert_same_rows(again.symptoms["voters"], published.symptoms["voters"])  # whose 2018 is not the copy's


def test_the_years_that_a_publisher_lacks_stay_copies(both, folder):
    both.fail("munzona_2004", 403)
    status = fetch("SE", folder, only="voters", mirror=both.url)
    years = came(read_dataset(folder), "symptoms/voters")
    assert (years[2002], years[2004], status.failed) == ("download", "copy", [])


@pytest.mark.parametrize(("factor", "noted"), [(1.01, False), (1.3, True)])
def test_a_difference_beyond_a_revision_is_told(published, files, folder, factor, noted):
    deaths = published.symptoms["deaths"].copy()
    changed = (deaths["code"] == ARACAJU) & (deaths["year"] == 2015)
    deaths.loc[changed, "value"] = (deaths["value"] * factor).round()
    with StandIn(replace(published, symptoms={"deaths": deaths}), copies=files) as server:
        status = fetch("SE", folder, only="deaths", mirror=server.url)
    assert ("The furthest is Aracaju in 2015" in told(status, "deaths")) == noted
    assert_same_rows(read_dataset(folder).symptoms["deaths"], deaths)


def test_a_copy_leaves_imported_rows_alone(github, folder, tmp_path):
    fetch("SE", folder, only="censuses", mirror=github.url, publishers=False)
    (tmp_path / "own.csv").write_text(f"code,year,deaths\n{ARACAJU},2015,7\n")
    popdash.import_file(tmp_path / "own.csv", "deaths", data=folder, accept=True)
    fetch("SE", folder, only="deaths", mirror=github.url, publishers=False)
    deaths = read_dataset(folder).symptoms["deaths"].query("year == 2015").set_index("code")["value"]
    assert (len(deaths), deaths[ARACAJU]) == (75, 7)


def test_a_copy_is_never_spliced_with_the_civil_registry(both, folder):
    both.fail("tabnet", 403)
    fetch("SE", folder, only="deaths", mirror=both.url, copies=False)
    assert not both.asked("github")
    status = fetch("SE", folder, only="deaths", mirror=both.url, publishers=False)
    assert read_dataset(folder).settings.symptoms["deaths"].source == "IBGE, Registro Civil"
    assert status.complete and "was kept for SE" in told(status, "deaths")


def test_no_network_is_said_once_with_no_retries(folder, capsys, monkeypatch):
    monkeypatch.delattr("popdash.sources.download.client.Client.get")
    assert main(["fetch", "--data", str(folder), "--mirror", f"http://127.0.0.1:{free_port()}"]) == 1
    printed = capsys.readouterr()
    assert printed.out == "" and printed.err.count("\n") == 1 and "no network" in printed.err
    assert "no network" in told(fetch_status(folder), "censuses")


@pytest.mark.parametrize("compression", ["gzip", "bzip2", "xz", None])
def test_r_tables_read_as_written(tmp_path, compression):
    columns = {
        "name": pd.array(["São João", None, ""], "string[python]"),
        "count": pd.array([1, None, -3], "Int32"),
        "share": [0.5, 1e9, -2.0],
        "kind": pd.Categorical(["b", "a", "b"]),
    }
    table = pd.DataFrame(columns, index=pd.RangeIndex(1, 4))
    rdata.write_rds(tmp_path / "one.rds", table, compression=compression)
    rdata.write_rda(tmp_path / "all.rda", {"table": table}, compression=compression)
    for name in ("one.rds", "all.rda"):
        assert read_r_table((tmp_path / name).read_bytes()).to_csv(index=False) == table.to_csv(index=False)


def test_a_real_r_table_reads_as_rdata_reads_it(files):
    raw = (files / "POPBR10.rda").read_bytes()
    with warnings.catch_warnings(action="ignore"):
        (theirs,) = rdata.read_rda(io.BytesIO(raw)).values()
    assert (read_r_table(raw).to_numpy() == theirs.to_numpy()).all()
