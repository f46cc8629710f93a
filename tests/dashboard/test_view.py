"""A wrong link gets a note, and a bug gets the log: neither passes for the other."""

import pytest

from popdash.dashboard.application import create_app, show_page
from popdash.dashboard.components import study_controls
from popdash.dashboard.view import BadLinkValue, View
from popdash.errors import StudyError
from popdash.i18n import msg
from tests.dashboard.drawing import draw

BUGS = [ValueError, KeyError, IndexError, OverflowError]


@pytest.fixture(scope="module")
def app():
    return create_app()


def raising(error):
    def parse(*_):
        raise error

    return parse


@pytest.mark.parametrize(
    ("parse", "said"),
    [
        (raising(BadLinkValue()), 'size = "big"'),
        (raising(StudyError(msg("Add data"))), "Add data"),
        (int, 'size = "big"'),
        (float, 'size = "big"'),
    ],
)
def test_a_refused_value_leaves_the_default_a_note_and_a_clean_link(parse, said):
    view = View(None, query="size=big&state=PR")
    assert view.parsed("size", parse, 7) == 7
    assert [said in str(note) for note in view.notes] == [True]
    assert view.url() == "/?state=PR"


@pytest.mark.parametrize("bug", BUGS)
def test_a_bug_in_a_parser_is_logged_and_the_link_is_not_blamed(app, bug, monkeypatch, caplog):
    monkeypatch.setattr(study_controls, "check_state", raising(bug("inner detail")))
    with app.server.test_request_context():
        page = str(show_page(1, "/", "?state=MG", True))
    assert "the server's log has the details" in page
    assert "The default is shown" not in page
    assert "inner detail" not in page
    assert [record.exc_info[0] for record in caplog.records if record.exc_info] == [bug]
    assert "Traceback" in caplog.text


def test_a_bug_behind_a_download_is_logged_and_gets_a_sentence(app, monkeypatch, caplog):
    monkeypatch.setattr(study_controls, "check_state", raising(KeyError("inner detail")))
    response = app.server.test_client().get("/download/compare/areas.csv?state=MG&lang=pt")
    assert (response.status_code, response.mimetype) == (500, "text/plain")
    assert response.text.startswith("O popdash não")
    assert [record.exc_info[0] for record in caplog.records if record.exc_info] == [KeyError]


@pytest.mark.parametrize(
    "link",
    [
        "/?methods=linear&base=1-2",
        "/estimate?method=nope",
        "/estimate?method=linear&pin.9000001.soon=500",
        "/estimate?method=linear&pin.=500",
        f"/estimate?method=linear&pin.9000001.{'9' * 400}=500",
        f"/estimate?method=linear&pin.9000001.2030={'9' * 400}",
        "/estimate?method=linear&share.9000001=nan",
        "/estimate?method=linear&share.nowhere=5",
        f"/estimate?method=linear&total={'9' * 400}",
        "/ages?method=linear&by=soon",
        f"/ages?method=linear&by={'9' * 400}",
        f"/ages?method=linear&migrants={'9' * 400}",
        "/ages?method=linear&rates=é",
        "/migration?base=1-2",
        "/migration?topic=what-if&area=9000001&people=many",
    ],
    ids=lambda link: link[:60],
)
def test_each_parser_refuses_a_wrong_value_with_a_note(app, link):
    drawn = draw(app, f"{link}&data=simulated")
    assert ["The default is shown instead" in str(note) for note in drawn.view.notes] == [True]
    assert drawn.refusals == []
