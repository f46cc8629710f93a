"""Each source: its checks, its second choice, and that its failure costs only itself."""

import json
from dataclasses import replace

import pandas as pd
import pytest

from popdash.dataset import read_dataset, study_areas
from popdash.sources.download import fetch
from popdash.sources.download.failures import BadReply
from popdash.sources.download.migration import with_remainders
from popdash.sources.download.plan import SOURCES, explanation
from popdash.sources.importing.variables import VARIABLES
from tests.standin import StandIn
from tests.standin.matching import assert_same_rows, told

ESSENTIALS = "censuses,borders,parentage"


def parana(rows):
    return rows[rows["code"].str.startswith("41")]


def without_a_town(body):
    reply = json.loads(body)
    for result in reply[0]["resultados"]:
        del result["series"][0]
    return json.dumps(reply).encode()


def test_one_state_brings_only_that_state_and_the_essentials_first(served, standin, folder):
    at_ready = []

    def watch(status):
        if status.ready and not at_ready:
            at_ready.append(read_dataset(folder))

    status = fetch("paraná", folder, mirror=standin.url, copies=False, progress=watch)
    first, last = at_ready[0], read_dataset(folder)
    assert status.complete
    assert (last.states, last.settings.name) == (("PR",), "Paraná")
    assert first.boundaries and len(first.splits) and first.censuses() and not first.symptoms
    assert_same_rows(last.population, parana(served.population))
    assert_same_rows(last.splits, parana(served.splits))
    assert_same_rows(last.age_sex, parana(served.age_sex))
    assert_same_rows(last.symptoms["jobs"], parana(served.symptoms["jobs"]).query("year >= 2006"))
    assert {o.table for o in last.settings.origins if o.how == "download" and o.states == ("PR",)} == {
        *("areas", "population", "boundaries", "splits", "official_estimates", "state_totals", "age_sex"),
        *("state_age_sex", "migration", *(f"symptoms/{n}" for n in ("births", "deaths", "voters", "jobs"))),
    }


@pytest.mark.parametrize("how", ["challenge", 500, 429, "cut", "empty", "no-rows", "page"])
def test_a_source_that_is_down_costs_only_itself(standin, download, how):
    standin.fail("cdn.tse", how)
    status, dataset = download("voters,jobs")
    assert (status.phase, status.failed, list(dataset.symptoms)) == ("finished", ["voters"], ["jobs"])
    advice = " ".join(map(str, explanation("voters", status.sources["voters"])))
    assert "The blend" in advice and "popdash import FILE --variable voters" in advice


def test_with_no_connection_nothing_is_stored(standin, download):
    standin.fail("", 503)
    status, dataset = download()
    assert (dataset, status.ready, status.failed) == (None, False, ["municipalities"])
    assert status.sources["births"].outcome == "skipped"


def test_a_state_that_does_not_add_up_is_left_out_until_it_does(served, standin, download):
    standin.fail(r"4709/periodos/.*N6\[N3\[42", without_a_town)
    status, dataset = download("censuses", "PR,SC")
    assert status.sources["censuses"].outcome == "partial"
    assert "Left out SC 2022" in told(status, "censuses")
    assert (dataset.censuses("PR")[-1], dataset.censuses("SC")[-1]) == (2022, 2010)
    standin.mend()
    status, dataset = download("censuses", "PR,SC")
    assert status.complete
    assert_same_rows(dataset.population, served.population)


def test_an_empty_list_for_one_state_is_noticed(standin, download):
    standin.fail(r"6579/periodos/.*N6\[N3\[42", "no-rows")
    status, dataset = download("estimates", "PR,SC")
    assert "Left out SC 2001" in told(status, "estimates")
    assert set(dataset.official_estimates["code"].str[:2]) == {"41"}


def test_a_500_makes_the_request_smaller_rather_than_repeating_it(served, standin, download, monkeypatch):
    monkeypatch.setattr(standin.agregados, "most_values", 200)
    status, dataset = download("estimates")
    assert status.complete and len(standin.requests) == len(set(standin.requests))
    assert_same_rows(dataset.official_estimates, parana(served.official_estimates))


def test_ipeadata_stands_in_for_sidra(served, standin, download):
    standin.fail("agregados/(202|6579)", "challenge")
    status, dataset = download("censuses,estimates")
    assert status.failed == ["censuses", "estimates"]
    assert "1991, 2000 and 2010 came from Ipeadata" in told(status, "censuses")
    assert_same_rows(dataset.population, parana(served.population))
    assert_same_rows(dataset.official_estimates, parana(served.official_estimates).query("year != 2023"))


def test_the_census_names_the_municipalities_when_localidades_is_down(served, standin, download):
    standin.fail("v1/localidades", 500)
    status, dataset = download("censuses")
    assert status.ready
    assert_same_rows(dataset.areas, parana(served.areas)[["code", "name", "state"]])


def test_the_size_rule_marks_nearly_all_of_2007s_estimates(brazil, folder):
    with StandIn(replace(brazil, population=brazil.population.query("year == 2007"))) as standin:
        standin.fail("agregados/579", 500)
        status = fetch("all", folder, only="censuses", mirror=standin.url, copies=False)
    marked, true = (
        set(d.population.query("kind == 'estimated'")["code"]) for d in (read_dataset(folder), brazil)
    )
    assert marked < true and (len(marked), len(true)) == (128, 129)
    assert "size rule" in told(status, "censuses")


def test_the_civil_registry_is_a_second_choice_and_is_never_spliced(served, standin, download):
    births = parana(served.symptoms["births"])
    standin.fail("tabcgi", "page")
    status, dataset = download("births")
    assert "civil registry" in told(status, "births")
    assert_same_rows(dataset.symptoms["births"], births.query("2003 <= year <= 2024"))
    assert dataset.settings.symptoms["births"].source == "IBGE, Registro Civil"

    standin.mend()
    _, dataset = download("births")
    assert_same_rows(dataset.symptoms["births"], births.query("year >= 1998"))

    standin.fail("tabnet", 500)
    status, dataset = download("births")
    assert status.sources["births"].outcome == "failed"
    assert_same_rows(dataset.symptoms["births"], births.query("year >= 1998"))
    assert "Registro Civil" not in dataset.settings.symptoms["births"].source


def test_a_short_lull_is_zero_and_a_long_one_is_missing(served, folder):
    births = parana(served.symptoms["births"]).query("year >= 1998").copy()
    town = births["code"] == births["code"].iloc[0]
    dissolved = town & births["year"].between(2003, 2005)
    births.loc[dissolved | (town & births["year"].between(2010, 2011)), "value"] = 0
    with StandIn(replace(served, symptoms={"births": births})) as standin:
        fetch("PR", folder, only="births", mirror=standin.url, copies=False)
    assert_same_rows(read_dataset(folder).symptoms["births"], births[~dissolved])


def test_parentage_falls_back_to_the_atlas_then_to_borders_labelled_inferred(served, standin, download):
    def hows(dataset):
        return {origin.how for origin in dataset.settings.origins if origin.table == "splits"}

    true = parana(served.splits)
    standin.fail("raw.github", 503)
    status, dataset = download(ESSENTIALS)
    assert hows(dataset) == {"inferred"} and "inferred from borders" in told(status, "parentage")
    assert len(dataset.splits.merge(true)) == len(true)

    standin.mend()
    _, dataset = download(ESSENTIALS)
    assert hows(dataset) == {"download"}
    assert_same_rows(dataset.splits, true)

    standin.fail("geobr", 503)
    _, dataset = download(ESSENTIALS, "SC")
    assert hows(dataset) == {"download"}
    assert set(dataset.splits["code"]) == set(served.splits["code"])


def test_a_municipality_newer_than_the_census_is_kept_with_its_parents(brazil, folder):
    new = {"code": "5101837", "name": "Boa Esperança do Norte", "state": "MT"}
    areas = pd.concat([brazil.areas.query("state == 'MT'"), pd.DataFrame([new])]).fillna({"capital": False})
    estimate = pd.DataFrame([{"code": "5101837", "year": 2025, "value": 5877}])
    estimates = pd.concat([brazil.official_estimates.query("year == 2025"), estimate])
    splits = brazil.splits[brazil.splits["code"].str.startswith("51")]
    today = replace(brazil, areas=areas.fillna(""), official_estimates=estimates, splits=splits)
    with StandIn(today) as standin:
        status = fetch("MT", folder, only=f"{ESSENTIALS},estimates", mirror=standin.url, copies=False)
    dataset = read_dataset(folder)
    assert status.complete and "no borders for Boa Esperança do Norte" in told(status, "borders")
    assert dataset.official_estimates.query("code == '5101837'")["value"].tolist() == [5877]
    members = study_areas(dataset, "municipality", 2022).table["member_names"]
    assert members[members != ""].tolist() == ["Sorriso, Nova Ubiratã, Boa Esperança do Norte"]


def test_a_municipalitys_migration_adds_up_to_its_totals_as_states_are_added(served, download):
    def totals(rows, side, places):
        return rows[rows[side].isin(places)].groupby([side, "year"], as_index=False)["value"].sum()

    for state in ("PR", "SC"):
        _, dataset = download("migration", state)
        places = [*dataset.areas["code"], *dataset.states]
        for side in ("origin", "destination"):
            assert_same_rows(totals(dataset.migration, side, places), totals(served.migration, side, places))
    towns = served.migration[(served.migration["origin"].str.len() == 7) & (served.migration["value"] >= 10)]
    assert len(dataset.migration.merge(towns)) == len(towns)


def test_an_atlas_that_has_moved_is_a_failure_and_not_an_empty_source(standin, download):
    standin.fail("atlas-da-migracao", 404)
    status, _ = download("migration")
    assert status.failed == ["migration"] and "no longer at its address" in told(status, "migration")


def test_the_advice_names_variables_that_can_be_imported():
    named = {source.by_hand.values.get("variable") for source in SOURCES.values()}
    assert named - set(VARIABLES) == {None}  # parentage is typed into splits.csv


def test_flows_may_exceed_a_total_only_by_rounding():
    pairs = pd.DataFrame({"origin": ["a"], "destination": ["b"], "value": [100.0]})
    totals = pd.DataFrame({"imig": [0, 95], "emig": [130, 0]}, index=["a", "b"])
    assert with_remainders(pairs, totals).to_numpy().tolist() == [["a", "b", 100], ["a", "elsewhere", 30]]
    with pytest.raises(BadReply, match="flows of b"):
        with_remainders(pairs, totals.assign(imig=[0, 50]))


def test_a_service_that_is_down_does_not_cost_the_others_on_its_host(standin, download):
    standin.fail("malhas", 503)
    status, dataset = download("borders,estimates", "PR,SC")
    assert status.failed == ["borders"] and len(dataset.official_estimates)
    assert told(status, "borders") == "PR and SC: servicodados.ibge.gov.br is busy or down (HTTP 503)."


def test_a_missing_age_group_is_noticed(standin, download):
    def without_a_group(body):
        reply = json.loads(body)
        del reply[0]["resultados"][0]
        return json.dumps(reply).encode()

    standin.fail("9514/periodos/.*classificacao", without_a_group)
    status, dataset = download("ages")
    assert "Left out PR 2022" in told(status, "ages")
    assert set(dataset.age_sex["year"]) == {1991, 2000, 2010}


def test_an_empty_list_of_the_counted_does_not_mark_a_whole_state_as_estimated(standin, download):
    standin.fail(r"579/periodos/.*N3\[42", "no-rows")
    status, dataset = download("censuses", "PR,SC")
    assert status.failed == ["censuses"] and dataset.enumerations("SC")[2007] == "count"


def test_the_list_of_the_counted_is_not_asked_for_the_federal_district(brazil, folder):
    with StandIn(replace(brazil, population=brazil.population.query("year == 2007"))) as standin:
        status = fetch("DF,GO", folder, only="censuses", mirror=standin.url, copies=False)
    marked, true = (
        set(d.population.query("kind == 'estimated' and '52' < code < '54'")["code"])
        for d in (read_dataset(folder), brazil)
    )
    assert "5300108" in marked and marked == true and "size rule" not in told(status, "censuses")
