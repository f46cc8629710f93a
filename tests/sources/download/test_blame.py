"""A bad reply is the service's fault and a bug is ours. Both leave a traceback."""

import pytest

from popdash.sources.download import vitals
from popdash.sources.download.plan import SOURCES
from tests.standin.matching import told


def logged(folder):
    return (folder / ".download/log.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(("function", "error"), [("while_existing", KeyError), ("parse_table", NameError)])
def test_a_bug_is_owned_up_to_and_costs_only_its_source(download, folder, monkeypatch, function, error):
    def broken(_):
        raise error("oops")

    monkeypatch.setattr(vitals, function, vitals.understood()(broken) if error is NameError else broken)
    status, dataset = download("births,jobs")
    assert status.failed == ["births"] and "jobs" in dataset.symptoms
    assert "a fault in popdash" in told(status, "births") and "expected form" not in told(status, "births")
    assert "Traceback" in logged(folder) and "in broken" in logged(folder)


@pytest.mark.parametrize("reply", [b'{"erro": 1}', b'[{"id": null}]', b"<PRE>nada</PRE>"])
def test_no_source_takes_a_strange_reply_for_a_bug(standin, download, folder, reply):
    standin.fail("^(?!.*v1/localidades)", reply)
    status, _ = download(list(SOURCES))
    assert set(status.failed) >= set(SOURCES) - {"municipalities", "parentage"}
    assert [name for name in SOURCES if "a fault in popdash" in told(status, name)] == []
    assert "Traceback" in logged(folder)
