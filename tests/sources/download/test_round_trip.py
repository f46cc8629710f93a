"""The real country, served by the stand-in, comes back the same."""

from dataclasses import replace

import pytest
import shapely

from popdash.dataset import read_dataset
from popdash.sources.download import fetch
from popdash.sources.download.inference import infer_parents, newcomers
from tests.standin import StandIn
from tests.standin.matching import assert_same_rows


@pytest.fixture(scope="module")
def trip(brazil, shared, tmp_path_factory):
    folder = tmp_path_factory.mktemp("brazil")
    # The real data has no jobs: another series takes their place.
    jobs = brazil.symptoms["deaths"].query("year >= 2020")
    with StandIn(replace(brazil, symptoms={**brazil.symptoms, "jobs": jobs})) as standin:
        standin.fail(r"_Crosswalk_pre\.rds", (shared / "services/replies/_Crosswalk_pre.rds").read_bytes())
        status = fetch(None, folder, mirror=standin.url, copies=False)
        return status, read_dataset(folder), standin


@pytest.fixture(scope="module")
def back(trip):
    return trip[1]


def test_every_source_arrives_and_no_request_is_refused(trip):
    status, _, standin = trip
    assert {name: list(map(str, s.problems)) for name, s in status.sources.items() if s.problems} == {}
    assert status.complete and status.ready
    assert 0 < standin.agregados.largest <= 40_000


@pytest.mark.parametrize("table", ["areas", "population", "splits", "official_estimates", "state_totals"])
def test_a_table_comes_back_the_same(brazil, back, table):
    assert_same_rows(getattr(back, table), getattr(brazil, table))


def test_ages_come_back_the_same(brazil, back):
    assert_same_rows(back.age_sex, brazil.age_sex.drop(columns="kind"))
    assert_same_rows(back.state_age_sex, brazil.state_age_sex)


def test_migration_comes_back_the_same(brazil, back):
    assert_same_rows(back.migration, brazil.migration.query("value > 0"))


def test_voters_and_jobs_come_back_the_same(brazil, back):
    assert_same_rows(back.symptoms["voters"], brazil.symptoms["voters"])
    assert_same_rows(back.symptoms["jobs"], brazil.symptoms["deaths"].query("year >= 2020"))


@pytest.mark.parametrize("name", ["births", "deaths"])
def test_vital_events_come_back_the_same(brazil, back, name):
    assert_same_rows(back.symptoms[name], brazil.symptoms[name])


def test_borders_dates_and_kinds_come_back_the_same(brazil, back):
    one, other = (shapely.from_wkb(d.boundaries.wkb.to_numpy()) for d in (brazil, back))
    assert brazil.boundaries.wkb.index.equals(back.boundaries.wkb.index)
    assert shapely.equals_exact(one, other, 1e-9).all()
    assert (back.settings.name, back.settings.dates) == ("Brasil", brazil.settings.dates)
    assert all(back.settings.symptoms[n] == brazil.settings.symptoms[n] for n in ("deaths", "voters"))
    births = brazil.settings.symptoms["births"]
    labelled = replace(births, source=f"{births.source} (2025: dados preliminares)")
    assert back.settings.symptoms["births"] == labelled


def test_borders_alone_find_most_true_parents(brazil):
    new = newcomers(brazil).query("base_year >= 1991")
    inferred = infer_parents(brazil, new)
    true = brazil.splits.merge(new[["code", "base_year"]])
    right = len(inferred.merge(true))
    assert inferred["code"].nunique() == len(new)
    # The figures in docs/downloading.md.
    assert (round(right / len(true), 2), round(right / len(inferred), 2)) == (0.86, 0.43)
