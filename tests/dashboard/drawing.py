"""Draws a page with no server and no browser. Only a PopdashError becomes a sentence: a fault is raised."""

import json
import re
from dataclasses import dataclass

from plotly.io.json import to_json_plotly

from popdash.dashboard.frame import find_page
from popdash.dashboard.view import View, open_view
from popdash.errors import PopdashError
from tests.server.client import values_at

UNFIT_FOR_PEOPLE = re.compile(r"\b(nan|NaN|inf|NaT)\b| None\b|<NA>|Message\(|(?<!\S)\{[a-z_]{2,}[:}]")


@dataclass
class Drawn:
    view: View
    tree: list
    refusals: list[str]
    files: dict[str, bytes]

    @property
    def controls(self):
        """The properties of every control, in the side panel or among the results."""
        return [props for props in values_at(self.tree, "props") if "param" in props]

    @property
    def texts(self):
        children = [
            child
            for key in ("children", "label", "hint", "title", "subtitle")
            for value in values_at(self.tree, key)
            for child in (value if isinstance(value, list) else [value])
        ]
        return [child for child in children if isinstance(child, str)]

    @property
    def blemishes(self):
        return [text for text in self.texts if UNFIT_FOR_PEOPLE.search(text)]


def draw(app, link, *, files=False):
    path, _, query = link.partition("?")
    with app.server.test_request_context(), open_view(path, query) as view:
        parts, refusals = [], []
        try:
            screen = find_page(view).render(view)
            parts += [*screen.controls, *screen.content()]
            parts += screen.more() if screen.more else []
        except PopdashError as error:
            refusals.append(str(error))
        built = {name: offer.build() for name, offer in view.downloads.items()} if files else {}
        return Drawn(view, json.loads(to_json_plotly(parts)), refusals, built)
