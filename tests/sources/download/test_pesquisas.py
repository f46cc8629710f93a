"""Enrolment and vehicles, from IBGE's Pesquisas API."""

import gzip
import json

import pytest

from popdash.sources.download import client
from popdash.sources.download.pesquisas import parse_results
from popdash.sources.download.plan import chosen_sources
from tests.standin.matching import assert_same_rows, told


def since(dataset, name, year):
    rows = dataset.symptoms[name]
    return rows[rows["code"].str.startswith("41") & (rows["year"] >= year)]


def test_they_come_only_on_request(served, standin, download):
    assert not {"enrolment", "vehicles"} & set(chosen_sources(None))
    status, dataset = download("enrolment,vehicles")
    assert status.complete and len(standin.asked("pesquisas")) == 2
    assert_same_rows(dataset.symptoms["enrolment"], since(served, "enrolment", 2008))
    assert_same_rows(dataset.symptoms["vehicles"], since(served, "vehicles", 2006))
    assert {info.kind for info in dataset.settings.symptoms.values()} == {"stock"}


@pytest.mark.parametrize(
    ("refused", "how", "requests"), [(r"N6\[", 500, 2), ("N6", 400, 32), ("N6", "no-rows", 32)]
)
def test_a_way_of_naming_places_that_fails_gives_way_to_the_next(
    served, standin, download, refused, how, requests
):
    standin.fail(f"resultados/{refused}", how)
    status, dataset = download("enrolment")
    assert status.complete and len(standin.asked("pesquisas")) == requests
    assert_same_rows(dataset.symptoms["enrolment"], since(served, "enrolment", 2008))


@pytest.mark.parametrize(("how", "requests"), [("challenge", 1), (500, 3)])
def test_a_service_that_is_down_is_not_asked_town_by_town(standin, download, how, requests):
    standin.fail("pesquisas", how)
    status, _ = download("vehicles")
    assert status.failed == ["vehicles"] and len(standin.asked("pesquisas")) == requests


def test_a_gzipped_reply_is_held_to_the_size_limit(standin, download, monkeypatch):
    monkeypatch.setattr(client, "MOST_BYTES", 2**20)
    standin.fail("pesquisas", gzip.compress(b" " * 2**21))
    assert "sent more than 1 MB" in told(download("vehicles")[0], "vehicles")


def test_signs_and_rows_of_nines_are_missing():
    texts = [None, "", "-", "...", "0", "99999999999999", "12"]
    reply = [{"id": 1, "res": [{"localidade": "410690", "res": dict(enumerate(texts, 2010))}]}]
    assert parse_results(reply, 1).to_numpy().tolist() == [["410690", 2016, 12]]


def test_the_recorded_reply(shared):
    reply = json.loads((shared / "services/replies/ibge_pesquisas13_5908.cut.json").read_bytes())
    rows = parse_results(reply, 5908).to_numpy().tolist()
    assert (len(rows), rows[0], rows[-1]) == (18, ["520920", 2008, 2327], ["520920", 2025, 2656])
