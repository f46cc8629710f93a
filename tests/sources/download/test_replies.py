"""The parsers, on replies recorded from the services and on tables that people saved from them."""

import io
import json
import re
import zipfile

import pandas as pd
import pytest
import shapely

from popdash.dataset.states import STATE_OF_CODE, STATES
from popdash.sources.download.agregados import MOST_VALUES, Query, Table, parse_values
from popdash.sources.download.client import Client
from popdash.sources.download.failures import BadReply
from popdash.sources.download.job import Job
from popdash.sources.download.places import parse_mesh
from popdash.sources.download.projections import age_group
from popdash.sources.download.vitals import Stages, parse_table, year_files
from popdash.sources.download.voters import electorate, ibge_codes


@pytest.fixture
def recorded(shared):
    return lambda name: (shared / "services/replies" / name).read_bytes()


def test_the_recorded_projection_matches_ibges_workbook(recorded, brazil):
    rows = parse_values(json.loads(recorded("agregados_7358_states.json")))
    published = brazil.state_totals.query("source == 'ibge-2018' and year == 2022").set_index("state")[
        "value"
    ]
    of_year = rows[rows[1933] == 49038]
    assert dict(zip(of_year["code"].map(STATE_OF_CODE), of_year["value"], strict=True)) == published.to_dict()


def test_recorded_metadata_periods_and_missing_values(recorded, standin, served):
    for pattern, name in [("metadados", "metadados"), ("variaveis", "values"), ("periodos", "periodos")]:
        standin.fail(pattern, recorded(f"agregados_1612_{name}.json"))
    job = Job(Client(standin.url), ("PR",), served)
    table = Table(job, 1612, None, "area colhida.*")
    assert (table.variable_id, Table(job, 1612, 112, "").variable_id) == (216, 112)
    assert table.years == tuple(range(1974, 2025))
    assert table.categories(81)[2690] == "Alho"
    with pytest.raises(BadReply, match="no values"):
        table.values("N3", [2023, 2024])
    with pytest.raises(BadReply, match="expected variable"):
        Table(job, 1612, 93, "populacao").values("N3", [2023])


def test_the_recorded_places_are_the_states(recorded):
    places = json.loads(recorded("agregados_1612_localidades_N3.json"))
    assert {(place["id"], place["nome"]) for place in places} == set(STATES.values())


def test_the_recorded_mesh_gives_valid_states(recorded):
    mesh = parse_mesh(json.loads(recorded("malhas_states.geojson"))).set_index("code")["wkb"]
    assert set(mesh.index) == set(STATE_OF_CODE)
    assert shapely.is_valid(shapely.from_wkb(mesh.to_numpy())).all()
    assert shapely.from_wkb(mesh["41"]).contains(shapely.Point(-49.27, -25.43))  # Curitiba


def test_a_table_saved_from_tabnet_adds_up(shared):
    text = (shared / "exports/tabnet_births_sc_wide.csv").read_bytes().decode("latin-1")
    table = parse_table(f"<PRE>{text}</PRE>")
    assert (len(table), table.at["420005", 2013], table[2022].sum()) == (295, 48, 98202 - 2)
    with pytest.raises(BadReply, match="do not add up"):
        parse_table(f"<PRE>{text.replace(';48;33;', ';49;33;', 1)}</PRE>")


def test_a_dash_is_zero_and_the_other_signs_are_missing():
    serie = {"2001": "-", "2002": "..", "2003": "...", "2004": "X", "2005": "12"}
    reply = [
        {"resultados": [{"classificacoes": [], "series": [{"localidade": {"id": "41"}, "serie": serie}]}]}
    ]
    assert parse_values(reply).to_numpy().tolist() == [["41", 2001, 0], ["41", 2005, 12]]


@pytest.mark.parametrize("states", [("MG",), ("MG", "SP"), tuple(STATES)])
def test_large_requests_are_split_under_the_limit_and_lose_nothing(states):
    sizes = dict.fromkeys(STATES, 160) | {"MG": 853, "SP": 645}
    whole = Query("N6", states, (1991, 2000, 2010), {2: [4, 5], 58: range(30)})
    parts = [part.size(sizes) for part in whole.within_limit(sizes)]
    assert max(parts) <= MOST_VALUES
    assert sum(parts) == whole.size(sizes)


def test_only_five_year_groups_are_age_groups():
    labels = [
        "00-04 ",
        "5 a 9 anos",
        "90+",
        "90 anos ou mais",
        "90 anos",
        "0 a 14 anos",
        "80 anos ou mais",
        "Total",
    ]
    assert list(map(age_group, labels)) == [0, 5, 90, 90, None, None, None, None]


def test_tabnets_files_span_the_turn_of_the_century():
    form = '<option value="obtbr96.dbf">1996<OPTION VALUE="obtbr03.dbf" SELECTED>2003'
    assert year_files(form) == {1996: "obtbr96.dbf", 2003: "obtbr03.dbf"}


def archive(voters, states):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as zipped:
        for town, state in enumerate(states):
            row = {"NR_TURNO": 1, "SG_UF": state, "CD_MUNICIPIO": town, "NR_ZONA": 1, "CD_CARGO": 1}
            zipped.writestr(f"x_{state}.csv", pd.DataFrame([row]).assign(QT_APTOS=voters).to_csv(sep=";"))
    return zipfile.ZipFile(buffer)


def test_an_archive_of_state_files_is_read_and_checked_against_tses_total():
    assert electorate(archive(10, ["PR", "SC"]), 2002)["value"].tolist() == [10, 10]
    assert len(electorate(archive(155_758_656 // 27, STATES), 2022)) == 27
    with pytest.raises(BadReply, match="TSE published 155,758,656"):
        electorate(archive(10, STATES), 2022)


def test_tabnets_recorded_page_gives_its_table_and_its_stages(recorded):
    page = recorded("tabnet_nvbr_2021-2023.cut.html").decode("latin-1")
    assert parse_table(page).loc["130260"].to_dict() == {2021: 37041, 2022: 34707, 2023: 33479}
    assert Stages.read(page) == Stages(2024, frozenset([2026]))


def zipped(name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as written:
        written.writestr(name, content)
    return zipfile.ZipFile(buffer)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("heading", [b"CD_TIPO_ELEICAO", b"ABSENT"])
def test_a_rerun_never_replaces_the_ordinary_election(recorded, order, heading):
    header, *lines = recorded("tse_detalhe_votacao_munzona_2020_BRASIL.cut.csv").splitlines()
    content = b"\n".join([header.replace(b"CD_TIPO_ELEICAO", heading), *lines[::order]])
    zones = electorate(zipped("2020_BRASIL.csv", content), 2020)
    codes = ibge_codes(zipped("codes.csv", recorded("tse_municipio_tse_ibge.cut.csv")))
    voters = zones["value"].groupby(zones["tse"].map(codes)).sum()
    assert voters["3549953"] == 12_168  # São Lourenço da Serra, which had 9,664 at its re-run
    assert voters[voters.index.str.startswith("41")].sum() == 8_152_710


def test_a_town_with_only_reruns_counts_at_the_first():
    header = "NR_TURNO;SG_UF;CD_MUNICIPIO;NR_ZONA;CD_CARGO;CD_TIPO_ELEICAO;CD_ELEICAO;QT_APTOS"
    content = f"{header}\n1;PR;7;1;11;1;500;90\n1;PR;7;1;11;1;460;100"
    assert electorate(zipped("2020_BRASIL.csv", content), 2020)["value"].tolist() == [100]


def test_what_is_asked_of_sidra_is_in_its_own_descriptions(recorded, standin, download):
    described = json.loads(recorded("sidra_descriptors_2025-06.extract.json"))
    standin.fail("tabnet", 500)
    download()
    asked = [re.search(r"agregados/(\d+)/.*variaveis/(\d+)(.*)", url) for url in standin.asked("variaveis")]
    assert {match[1] for match in asked} == set(described)
    for number, variable, rest in (match.groups() for match in asked):
        name = standin.agregados.table(int(number)).variables[int(variable)]
        assert described[number]["variables"][variable].startswith(name)
        assert not name.startswith("Média")
        for kind, ids in re.findall(r"[=|](\d+)\[([\d,]+)\]", rest):
            if kind not in ("1933", "2083"):  # these are read from the metadata
                assert set(ids.split(",")) <= set(
                    described[number]["classifications"][f"c{kind}"]["categories"]
                )
