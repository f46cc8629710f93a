"""The button for a page's figures with their borders."""

from collections.abc import Callable

from dash import html

from popdash.dashboard.components.blocks import Text, download_link
from popdash.dashboard.view import View
from popdash.dataset.geopackage import FILE
from popdash.i18n import tr


def geopackage_link(view: View, title: Text, build: Callable[[], bytes], name: str = FILE) -> html.A | None:
    """None where the dataset has no borders."""
    if view.dataset.boundaries is None:
        return None
    return download_link(
        view.download(name, title, build), "GeoPackage", about=tr("borders and figures for QGIS")
    )
