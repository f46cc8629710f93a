"""The import card's answers, with no browser."""

import base64
import io
import json

import openpyxl
import pytest
from plotly.io.json import to_json_plotly

from popdash.dashboard.application import create_app
from popdash.dashboard.pages.data.upload import respond
from popdash.dataset import is_dataset, read_dataset, store, write_dataset
from popdash.sources.catalog import EXAMPLE_FOLDER
from tests.dashboard.drawing import Drawn, draw
from tests.server.client import values_at
from tests.sources.importing.places import CURITIBA, SMALL

ENROLMENT = "Código;Município;2010\n4106902;Curitiba;5\n4113700;Londrina;6\n"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("POPDASH_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def folder(tmp_path):
    write_dataset(SMALL, tmp_path / "given")
    return tmp_path / "given"


def send(app, action, text=ENROLMENT, query="", **answers):
    content = base64.b64encode(text.encode()).decode()
    sent = {
        "action": action,
        "name": "a.csv",
        "content": content,
        "answers": {"variable": "enrolment", **answers},
    }
    with app.server.test_request_context():
        return json.loads(to_json_plotly(respond(sent, "/data", query)))


def said(tree):
    return " ".join([*Drawn(None, tree, [], {}).texts, *values_at(tree, "text")])


def test_a_preview_stores_nothing_and_store_does(folder):
    app, before = create_app(folder), store.snapshot(folder)
    assert "2 values for 2 places in Paraná, 2010" in said(send(app, "preview"))
    assert store.snapshot(folder) == before
    assert list(values_at(send(app, "store"), "data")) == ["main"]
    assert read_dataset(folder).symptoms["enrolment"]["value"].tolist() == [5, 6]


def test_the_first_import_goes_where_downloads_go(home):
    assert "no census yet" in said(send(create_app(), "preview"))
    send(create_app(), "store")
    assert read_dataset(home / "brasil").areas["name"].tolist() == ["Curitiba", "Londrina"]


def test_an_empty_folder_named_at_the_start_takes_the_first_import(tmp_path):
    send(create_app(tmp_path / "new"), "store")
    assert is_dataset(tmp_path / "new")


def test_a_file_about_the_example_goes_into_a_copy_that_compare_can_use(example):
    app, before = create_app(), store.snapshot(EXAMPLE_FOLDER)
    rows = example.population.merge(example.areas[["code", "name"]])
    text = rows.assign(value=rows["value"] // 5)[["name", "year", "value"]].to_csv(index=False)
    (name,) = values_at(send(app, "store", text), "data")
    assert store.snapshot(EXAMPLE_FOLDER) == before
    assert any("enrolment: a.csv" in text for text in draw(app, f"/?data={name}").texts)


def test_a_read_only_folder_is_copied(folder, home):
    folder.chmod(0o555)
    (name,) = values_at(send(create_app(folder), "store"), "data")
    folder.chmod(0o755)
    assert (list(read_dataset(folder).symptoms), list(read_dataset(home / name).symptoms)) == (
        [],
        ["enrolment"],
    )


@pytest.mark.parametrize("action", ["preview", "store", "undo"])
def test_a_read_only_server_takes_no_file(folder, action):
    app, before = create_app(folder, read_only=True), store.snapshot(folder)
    assert "This server is read-only" in said(send(app, action))
    assert store.snapshot(folder) == before


def test_a_datasets_name_is_never_a_path(folder, home):
    send(create_app(folder), "store", into="new", dataset="../../Outra base")
    assert [path.name for path in home.iterdir()] == ["outra-base"]


@pytest.mark.parametrize(
    "answers",
    [
        *(
            {option: "zz"}
            for option in ("year", "column", "state", "sheet", "kind", "decimal", "area_column")
        ),
        {"where:Rede": "Rede=Estadual"},
        {"match:Curitiba": "1"},
        {"variable": "other", "symptom": "!!"},
        {"variable": "boundaries"},
    ],
    ids=str,
)
def test_a_wrong_answer_is_a_sentence_and_stores_nothing(folder, answers, caplog):
    before = store.snapshot(folder)
    tree = send(create_app(folder), "store", **answers)
    assert {"notice warning", "notice error"} & set(values_at(tree, "className"))
    assert not [record for record in caplog.records if record.exc_info]
    assert store.snapshot(folder) == before


def test_a_name_left_out_can_be_matched_from_a_list(folder):
    app, text = create_app(folder), "Município;2010\nCapital;5\nLondrina;6\nMaringá;7\n"
    (offered,) = [
        p for p in values_at(send(app, "preview", text), "props") if p.get("option") == "match:Capital"
    ]
    assert [CURITIBA, "Curitiba (PR)"] in offered["options"]
    assert "3 values" in said(send(app, "preview", text, **{"match:Capital": CURITIBA}))


def test_a_template_lists_the_states_areas(folder):
    raw = draw(create_app(folder), "/data?state=SC", files=True).files["template-population.xlsx"]
    rows = list(openpyxl.load_workbook(io.BytesIO(raw)).active.values)
    assert [row[:2] for row in rows[1:]] == [("4202537", "Bom Jesus"), ("4205407", "Florianópolis")]
