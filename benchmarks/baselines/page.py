"""A plain Dash page, as a careful analyst would write it: six plotly express maps of errors, and their measures.

The data is loaded once, results are cached and answers compressed. A state's borders are simplified as much as
popdash's, and travel once, by a URL that the browser caches. The maps are SVG, plotly's faster kind here.

    python -m benchmarks.baselines.page FOLDER PORT
"""

import json
import sys
import tempfile
from functools import cache
from pathlib import Path

import esda
import flask
import libpysal
import numpy as np
import pandas as pd
import plotly.express as px
import shapely
from dash import Dash, Input, Output, dcc, html
from waitress import serve

from benchmarks.baselines.script import METHODS, TARGET, estimate, load
from popdash.dataset.outlines import TOLERANCE


def simplified(shapes: np.ndarray) -> np.ndarray:
    west, south, east, north = shapely.total_bounds(shapes)
    simple = shapely.coverage_simplify(shapes, TOLERANCE * max(east - west, north - south))
    return shapely.orient_polygons(shapely.transform(simple, lambda xy: xy.round(3)), exterior_cw=True)


def build(folder: Path, assets: Path) -> Dash:
    shapes, symptoms = load(folder)
    # Without a local world map, plotly asks a CDN for one and draws nothing.
    (assets / "world_110m.json").write_text(json.dumps({"type": "Topology", "objects": {}, "arcs": []}))
    app = Dash(assets_folder=str(assets), compress=True)
    graphs = [
        dcc.Graph(id=method, config={"topojsonURL": "/assets/"}, style={"width": 340, "height": 300})
        for method in METHODS
    ]
    app.layout = html.Div(
        [
            dcc.RadioItems(sorted(shapes["state"].unique()), "AC", id="state", inline=True),
            html.Pre(id="measures"),
            html.Div(graphs, style={"display": "flex", "flexWrap": "wrap"}),
        ]
    )

    states = dict(list(shapes.groupby("state")))
    borders = {
        label: state[[]].set_geometry(simplified(state.geometry.to_numpy())).to_json()
        for label, state in states.items()
    }

    @app.server.route("/borders/<label>.json")
    def send_borders(label: str) -> flask.Response:
        return flask.Response(
            borders[label], headers={"Cache-Control": "max-age=86400"}, mimetype="application/json"
        )

    @cache
    def results(label: str) -> list[object]:
        state = states[label]
        errors = pd.DataFrame({m: 100 * (estimate(state, symptoms, m) / state[TARGET] - 1) for m in METHODS})
        weights = libpysal.weights.Queen.from_dataframe(state, use_index=False, silence_warnings=True)
        moran = errors.apply(lambda column: esda.Moran(column, weights, permutations=999).I)
        figures = [
            px.choropleth(
                errors.round(2),
                geojson=f"/borders/{label}.json",
                locations=errors.index.astype(str),
                color=method,
                hover_name=state["name"],
            )
            .update_geos(fitbounds="locations", visible=False)
            .update_layout(margin={"l": 0, "r": 0, "t": 0, "b": 0})
            .to_dict()
            for method in METHODS
        ]
        return [pd.DataFrame({"mape": errors.abs().mean(), "moran_i": moran}).to_string(), *figures]

    outputs = Output("measures", "children"), *(Output(method, "figure") for method in METHODS)
    app.callback(*outputs, Input("state", "value"))(results)
    return app


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        serve(build(Path(sys.argv[1]), Path(scratch)).server, host="127.0.0.1", port=int(sys.argv[2]))
