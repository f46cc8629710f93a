"""Plotly charts in one style, each with a button that saves it as an image."""

import html as markup
from typing import Any

import plotly.graph_objects as go
from dash import dcc, html

from popdash.dashboard.components.blocks import Text
from popdash.dashboard.components.tables import Table, csv_button, toolbar
from popdash.dashboard.components.widgets import Widget, widget
from popdash.dashboard.view import View
from popdash.i18n import language, tr

INK, MUTED, GRID_LINE, ACCENT = "#1c2733", "#5a6775", "#e6eaee", "#0b6a8a"
FONT = 'Inter, "Segoe UI", system-ui, -apple-system, Roboto, Arial, sans-serif'

_AXIS = {
    "gridcolor": GRID_LINE,
    "zerolinecolor": "#9aa5b1",
    "automargin": True,
    "fixedrange": True,
    "exponentformat": "none",
    "title": {"font": {"size": 12, "color": MUTED}, "standoff": 8},
}
_TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 12, "color": INK},
        "paper_bgcolor": "#fff",
        "plot_bgcolor": "#fff",
        "margin": {"l": 8, "r": 12, "t": 12, "b": 8},
        "colorway": [ACCENT, "#e66101", "#5e3c99", "#4d9221", "#c51b7d", MUTED],
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hoverlabel": {"bgcolor": "#fff", "font": {"color": INK}, "namelength": -1},
        "xaxis": {**_AXIS, "showgrid": False},
        "yaxis": _AXIS,
    }
}


def plain(text: object) -> str:
    """Plotly reads labels as HTML, and %{...} as a field. Pass every name from a user's file through this."""
    return markup.escape(str(text), quote=False).replace("%{", "%\u200b{")


def image_button(view: View, title: Text) -> Widget:
    """Saves the figure that it sits in, with the card's title and source."""
    return widget(
        "SaveImage", filename=f"{view.filename(title)}.png", label=tr("Image"), about=tr("Save as an image")
    )


def chart(
    view: View,
    title: Text,
    figure: go.Figure | dict[str, Any],
    *tools: Any,
    height: int = 320,
    data: Table | None = None,
    linked: bool = False,
) -> html.Div:
    """`title` says what it shows, for screen readers and the file's name. `data` adds a CSV button.

    A `linked` chart makes and follows the page's selection. Its traces have `places`: for each point, its area
    or areas, by their places in the selection's roster.
    """
    content = figure.to_plotly_json() if isinstance(figure, go.Figure) else figure
    layout = {
        **content.get("layout", {}),
        "template": _TEMPLATE,
        "separators": ",." if language() == "pt" else ".,",
    }
    props: dict[str, Any] = {
        "figure": {"data": content["data"], "layout": layout},
        "config": {"displayModeBar": False, "showTips": False},
        "responsive": True,
        "style": {"height": height},
    }
    graph = widget("SelectionChart", **props) if linked else dcc.Graph(**props)
    label: dict[str, Any] = {"aria-label": str(title)}
    buttons = toolbar(*tools, image_button(view, title), csv_button(view, data) if data else None)
    return html.Div([html.Div(graph, role="img", **label), buttons], className="figure")
