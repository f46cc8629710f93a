"""Small linked maps. Borders travel once, by URL; a redraw sends only each area's class and figures."""

import gzip
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import orjson
import pandas as pd
from dash import html

from popdash.cache import cached_property, digest, kept
from popdash.dashboard.components.blocks import Text, notice
from popdash.dashboard.components.charts import image_button
from popdash.dashboard.components.scales import Scale
from popdash.dashboard.components.tables import Table, csv_button, toolbar
from popdash.dashboard.components.widgets import widget
from popdash.dashboard.page import all_pages
from popdash.dashboard.view import View
from popdash.dataset import Areas, Boundaries, Dataset, own_areas, study_areas
from popdash.dataset.outlines import cartogram, outline_key, outlines
from popdash.errors import DatasetError
from popdash.i18n import msg, tr
from popdash.study import ALL, Frame

NO_BORDERS = msg("This dataset has no borders, so there are no maps. Add them on the Data page.")


@dataclass(frozen=True, eq=False)
class MapScope:
    """Which borders to draw: a state's (or all) areas at a level, comparable from `since`.

    With neither, they are today's areas.
    """

    dataset: Dataset
    state: str
    level: str | None = None
    since: int | None = None

    @classmethod
    def of(cls, frame: Frame) -> "MapScope":
        return cls(frame.dataset, frame.state, frame.level, frame.base[0])

    @classmethod
    def from_view(cls, view: View) -> "MapScope":
        dataset = view.dataset
        state, level = (
            view.choice("state", (*dataset.states, ALL), ALL),
            view.choice("level", dataset.levels, None),
        )
        return cls(dataset, state, level, view.choice("since", dataset.enumerations(), None))

    @property
    def boundaries(self) -> Boundaries:
        if self.dataset.boundaries is None:
            raise DatasetError(NO_BORDERS)
        return self.dataset.boundaries

    @cached_property
    def areas(self) -> Areas:
        level = self.level or self.dataset.settings.level
        if self.since is None and level == self.dataset.settings.level:
            return own_areas(self.dataset)
        return study_areas(self.dataset, level, self.since or 0)

    @cached_property
    def codes(self) -> pd.Index:
        table = self.areas.table
        return table.index if self.state == ALL else table.index[table["state"] == self.state]

    @cached_property
    def names(self) -> pd.Series:
        table = self.areas.table.loc[self.codes]
        with_state = self.state == ALL and self.areas.level != "state"
        return table["name"] + " (" + table["state"] + ")" if with_state else table["name"]

    @cached_property
    def ranks(self) -> pd.Series:
        """From 1 for the area with most people when last counted. An enlarged map names them in this order."""
        people = self.areas.sum(self.dataset.population).loc[self.codes].ffill(axis="columns")
        latest = people.iloc[:, -1] if len(people.columns) else pd.Series(0, self.codes)
        return latest.rank(method="first", ascending=False, na_option="bottom").astype(int)

    @property
    def key(self) -> str:
        return _key(self.dataset, self.state, self.level, self.since)

    def document(self) -> dict[str, Any]:
        outline = outlines(self.boundaries, self.areas, self.codes)
        names, ranks = self.names[outline["codes"]], self.ranks[outline["codes"]]
        return {**outline, "names": names.tolist(), "ranks": ranks.tolist()}

    def circles(self, people: pd.Series) -> pd.DataFrame:
        codes, sizes = tuple(people.index.tolist()), tuple(people.tolist())
        return _circles(self.dataset, self.state, self.level, self.since, codes, sizes)

    def packed(self) -> bytes:
        """The document as gzipped JSON."""
        return _packed(self.dataset, self.state, self.level, self.since)


@kept(256)
def _key(dataset: Dataset, state: str, level: str | None, since: int | None) -> str:
    scope = MapScope(dataset, state, level, since)
    outline = outline_key(scope.boundaries, scope.areas, scope.codes)
    return digest(outline, "\n".join(scope.names), scope.ranks.to_numpy().tobytes())


@kept(128)
def _packed(dataset: Dataset, state: str, level: str | None, since: int | None) -> bytes:
    return gzip.compress(orjson.dumps(MapScope(dataset, state, level, since).document()), 6)


@kept(64)
def _circles(
    dataset: Dataset,
    state: str,
    level: str | None,
    since: int | None,
    codes: tuple[str, ...],
    people: tuple[float, ...],
) -> pd.DataFrame:
    return cartogram(
        MapScope(dataset, state, level, since).document(), pd.Series(people, list(codes), "float64")
    )


@dataclass(frozen=True, eq=False)
class Tip:
    """A line of the hover label: numbers, or text if `digits` is None."""

    label: Text
    values: pd.Series
    digits: int | None = 0
    unit: str = ""
    signed: bool = False

    def props(self, codes: pd.Index) -> dict[str, Any]:
        values = self.values.reindex(codes)
        values = (
            values.map(str, na_action="ignore")
            if self.digits is None
            else values.astype("float64").round(self.digits)
        )
        cells = values.astype(object).where(values.notna(), None).tolist()
        return {
            "label": str(self.label),
            "values": cells,
            "digits": self.digits,
            "unit": self.unit,
            "signed": self.signed,
        }


@dataclass(frozen=True, eq=False)
class Panel:
    """One map. `values` is indexed by area; `flows` are (origin, destination, people, colour) arrows."""

    title: Text
    values: pd.Series
    subtitle: Text = ""
    colour: str | None = None  # the method's, shown beside the title
    tips: Sequence[Tip] = ()
    flows: Sequence[tuple[str, str, float, str]] = field(default_factory=tuple)


def maps(
    view: View,
    title: Text,
    scope: MapScope,
    scale: Scale,
    panels: Sequence[Panel],
    *tools: Any,
    tips: Sequence[Tip] = (),
    sized_by: pd.Series | None = None,
    redraws: bool = False,
    data: Table | None = None,
) -> html.Div:
    """Maps with one scale, one legend and a shared zoom. Each enlarges, and follows the page's selection.

    A click marks one area (`area` in the URL).

    `tips` are added to every panel's. `sized_by` draws circles in place of borders. With `redraws`, a
    click asks the server for the page again, for a page whose results depend on the selected area.
    """
    if scope.dataset.boundaries is None:
        return notice(NO_BORDERS)
    codes = scope.codes
    where: dict[str, object] = {
        "data": view.data,
        "state": scope.state,
        "level": scope.level,
        "since": scope.since,
    }
    has_page = scope.areas.level == scope.dataset.settings.level and view.path != "/municipality"
    image = image_button(view, title)
    drawn = widget(
        "Maps",
        borders=view.route(f"borders/{scope.key}.json", where),
        codes=codes.tolist(),
        circles=None
        if sized_by is None
        else scope.circles(sized_by).reindex(codes).fillna(0).round().to_numpy().tolist(),
        legend=[
            {"colour": c, "label": str(label)} for c, label in zip(scale.colours, scale.labels, strict=True)
        ],
        categories=bool(scale.keys),
        panels=[_panel(panel, scale, codes) for panel in panels],
        tips=[tip.props(codes) for tip in tips],
        redraws=redraws,
        image=image.to_plotly_json()["props"],
        link=view.url("/municipality", area=None) if has_page and "/municipality" in all_pages() else None,
        texts={
            "title": str(title),
            "zoomIn": tr("Zoom in"),
            "zoomOut": tr("Zoom out"),
            "reset": tr("Whole map"),
            "enlarge": tr("Enlarge"),
            "close": tr("Close"),
            "map": tr("Map"),
            "enlargedHint": tr("Scroll to zoom, and more towns are named; drag to move. Esc closes."),
            "noData": tr("No figure"),
            "hint": tr("Click an area to select it. Double-click or Ctrl+scroll to zoom; drag to move."),
            "open": tr("Open its page"),
            "clear": tr("Clear"),
            "failed": tr("The borders could not be loaded. Reload the page."),
        },
    )
    buttons = toolbar(*tools, image, csv_button(view, data) if data else None)
    return html.Div([drawn, buttons], className="figure")


def _panel(panel: Panel, scale: Scale, codes: pd.Index) -> dict[str, Any]:
    return {
        "title": str(panel.title),
        "subtitle": str(panel.subtitle),
        "colour": panel.colour,
        "classes": scale.classify(panel.values.reindex(codes)).tolist(),
        "tips": [tip.props(codes) for tip in panel.tips],
        "flows": [list(flow) for flow in panel.flows],
    }
