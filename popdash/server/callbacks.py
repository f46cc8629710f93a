"""A first look at each callback request: is it one that this dashboard's pages send, and for which link?"""

from collections.abc import Mapping
from typing import Any

import flask

from popdash.i18n import msg
from popdash.server.logs import SUBJECT
from popdash.server.request_filter import refuse


def screen_callback(known: Mapping[str, Any]) -> Any:
    """Refuse what Dash would answer with a traceback, as it does a tab left open across an upgrade."""
    request = flask.request
    if request.method != "POST" or not request.path.endswith("/_dash-update-component"):
        return None
    try:
        body: Any = request.get_json(silent=True)
    except RecursionError:  # nested more deeply than the JSON reader can follow
        body = None
    if not _fits(body, known):
        return refuse(request, 400, msg("popdash does not understand this request. Reload the page."))
    request.environ[SUBJECT] = _link(body) or body["output"][:80]
    return None


def _cells(part: Any) -> list[Any]:
    """Dash sends one cell or a list of them, and a list again for each pattern-matching id."""
    items = part if isinstance(part, list) else [part]
    return [cell for item in items for cell in (item if isinstance(item, list) else [item])]


def _is_cell(cell: object) -> bool:
    return isinstance(cell, dict) and "id" in cell and isinstance(cell.get("property"), str)


def _fits(body: Any, known: Mapping[str, Any]) -> bool:
    if not (isinstance(body, dict) and isinstance(body.get("output"), str) and body["output"] in known):
        return False
    callback = known[body["output"]]
    inputs, state, outputs = body.get("inputs"), body.get("state", []), body.get("outputs", [])
    changed = body.get("changedPropIds", [])
    if not (isinstance(inputs, list) and isinstance(state, list) and isinstance(changed, list)):
        return False
    if isinstance(callback["output"], list) and not (
        isinstance(outputs, list) and len(outputs) == len(callback["output"])
    ):
        return False
    return (
        (len(inputs), len(state)) == (len(callback["inputs"]), len(callback["state"]))
        and all(map(_is_cell, _cells(inputs + state) + _cells(outputs)))
        and all(isinstance(name, str) for name in changed)
    )


def _link(body: Any) -> str:
    """For the log, which must never hold an upload's contents."""
    cells = _cells(body["inputs"] + body.get("state", []))
    sent = {cell["property"]: cell.get("value") for cell in cells if cell["id"] in ("address", "wanted")}
    link = sent["data"] if isinstance(sent.get("data"), dict) else sent
    return "".join(part[:300] for part in (link.get("path"), link.get("query")) if isinstance(part, str))
