"""A year that is not over is never stored as a whole one in silence."""

import datetime as dt
from dataclasses import replace
from types import SimpleNamespace

import pytest

from popdash.dataset import read_dataset
from popdash.sources.download import fetch
from popdash.sources.download.checks import say_if_short
from popdash.sources.download.client import Client
from popdash.sources.download.job import Delivery, Job
from popdash.sources.download.vitals import Stages
from tests.standin import StandIn, files, tabnet
from tests.standin.matching import told


def shortened(rows, share, place="code", prefix="41"):
    last = (rows["year"] == rows["year"].max()) & rows[place].str.startswith(prefix)
    return rows.assign(value=rows["value"].mask(last, (rows["value"] * share).round()))


def last_years(dataset, name):
    rows = dataset.symptoms[name]
    return rows.groupby(rows["code"].map(dataset.state_of))["year"].max().to_dict()


def download_from(dataset, folder, only):
    with StandIn(dataset) as standin:
        return fetch("PR,SC", folder, only=only, mirror=standin.url, copies=False), read_dataset(folder)


def test_a_previa_is_left_out_even_when_its_year_is_over(served, folder, monkeypatch):
    monkeypatch.setattr(tabnet, "FINAL_UNTIL", 2023)
    monkeypatch.setattr(tabnet, "PREVIEW_FROM", 2025)
    status, dataset = download_from(served, folder, "births")
    assert status.complete and last_years(dataset, "births") == {"PR": 2024, "SC": 2024}
    assert "Left out 2025" in told(status, "births") and "2024 are preliminary" in told(status, "births")
    assert [o.years for o in dataset.settings.origins if "preliminares" in o.source] == [(2024,)]


def test_a_preliminary_year_is_kept_only_where_it_is_complete_and_loses_its_label_when_final(
    served, folder, monkeypatch
):
    births = shortened(served.symptoms["births"], 0.61)
    status, dataset = download_from(replace(served, symptoms={"births": births}), folder, "births")
    assert status.complete and last_years(dataset, "births") == {"PR": 2024, "SC": 2025}
    assert "Left out PR 2025: the preliminary figures are incomplete" in told(status, "births")
    assert "2025: dados preliminares" in dataset.settings.symptoms["births"].source

    monkeypatch.setattr(tabnet, "FINAL_UNTIL", 2025)
    _, dataset = download_from(served, folder, "births")
    assert last_years(dataset, "births") == {"PR": 2025, "SC": 2025}
    assert dataset.settings.symptoms["births"].source == "Ministério da Saúde, SINASC"


@pytest.mark.parametrize(
    ("notes", "final", "previews"),
    [
        (
            "Dados finais disponíveis até 2023. Dados de 2024 - 3ª prévia. Dados de 2025 - 1a PRÉVIA",
            2023,
            {2024, 2025},
        ),
        (
            "<li>Dados de 2024 - Preliminares - extração 28/07/2026<li>Dados de 2025 - Pr&eacute;via",
            2023,
            {2025},
        ),
        ("Dados de 2024 e 2025 são preliminares", 2023, set()),
        ("<option>2025<option>2024", dt.date.today().year - 3, set()),
    ],
)
def test_tabnets_footnotes_are_read_however_they_are_worded(notes, final, previews):
    assert Stages.read(notes) == Stages(final, frozenset(previews))


def test_a_short_last_year_is_stored_with_a_note(served, folder):
    jobs = shortened(served.symptoms["jobs"], 0.5)
    status, dataset = download_from(replace(served, symptoms={"jobs": jobs}), folder, "jobs")
    assert status.complete and last_years(dataset, "jobs") == {"PR": 2025, "SC": 2025}
    assert "may be incomplete in PR 2025: it has as little as" in told(status, "jobs")
    assert dataset.settings.breaks == {"jobs": (2022,)} and "method in 2022" in told(status, "jobs")


@pytest.mark.parametrize(
    ("table", "place", "prefix"),
    [
        ("population", "code", "41"),
        ("official_estimates", "code", "41"),
        ("age_sex", "code", "41"),
        ("state_totals", "state", "PR"),
        ("migration", "destination", "PR"),
    ],
)
def test_every_table_is_watched_for_a_short_last_year(served, table, place, prefix):
    def notes(rows):
        job, last = Job(Client(None), served.states, served), rows[rows["year"] == rows["year"].max()]
        say_if_short(job, replace(served, **{table: rows}), Delivery(table, last, "IBGE"))
        return " ".join(map(str, job.notes))

    rows = getattr(served, table)
    assert not notes(rows)
    assert f"incomplete in PR {rows['year'].max()}:" in notes(shortened(rows, 0.3, place, prefix))


def test_an_election_with_no_rows_is_unpublished_this_year_and_a_fault_later(standin, download, monkeypatch):
    class In2024(dt.date):
        @classmethod
        def today(cls):
            return cls(2024, 10, 7)

    standin.fail("munzona_2024", files.headers_only)
    status, dataset = download("voters", restart=True)
    assert "2024: The file has a header and no rows" in told(status, "voters")
    assert last_years(dataset, "voters") == {"PR": 2022}

    monkeypatch.setattr("popdash.sources.download.voters.dt", SimpleNamespace(date=In2024))
    status, _ = download("voters", restart=True)
    assert status.complete and told(status, "voters").endswith("2024.")


def test_an_empty_code_list_is_a_failure(standin, download):
    standin.fail("municipio_tse_ibge", files.headers_only)
    status, _ = download("voters")
    assert status.failed == ["voters"] and "header and no rows" in told(status, "voters")


def test_the_year_after_an_epidemic_is_not_short(served):
    deaths = served.symptoms["deaths"]
    deaths = deaths.assign(value=deaths["value"].mask(deaths["year"] == 2024, deaths["value"] * 1.5))
    job = Job(Client(None), served.states, served)
    say_if_short(
        job, replace(served, symptoms={"deaths": deaths}), Delivery("symptoms/deaths", deaths, "SIM")
    )
    assert not job.notes
