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
        if _fits(body, known[body["output"]]):
            request.environ[SUBJECT] = _link(body) or body["output"][:80]
            return None
    except (LookupError, TypeError, AttributeError, RecursionError):
        pass
    return refuse(request, 400, msg("popdash does not understand this request. Reload the page."))


def _cells(part: Any) -> list[Any]:
    """Dash sends one cell or a list of them, and a list again for each pattern-matching id."""
    return [cell for item in part for cell in _cells(item)] if isinstance(part, list) else [part]


def _fits(body: Any, callback: Mapping[str, Any]) -> bool:
    inputs, state, outputs = body["inputs"], body.get("state", []), body.get("outputs", [])
    return (
        (len(inputs), len(state)) == (len(callback["inputs"]), len(callback["state"]))
        and (not isinstance(callback["output"], list) or len(outputs) == len(callback["output"]))
        and all({"id", "property"} <= cell.keys() for cell in _cells([inputs + state, outputs]))
        and all(isinstance(name, str) for name in body.get("changedPropIds", []))
    )


def _link(body: Any) -> str:
    """For the log, which must never hold an upload's contents."""
    cells = _cells([body["inputs"], body.get("state", [])])
    sent = {cell["property"]: cell.get("value") for cell in cells if cell["id"] in ("address", "wanted")}
    link = sent["data"] if isinstance(sent.get("data"), dict) else sent
    return "".join(part[:300] for part in (link.get("path"), link.get("query")) if isinstance(part, str))
