"""A plain Dash page: on each change it computes again and sends plotly express maps.

The data is loaded once, at the start. It draws only the six error maps, as SVG, which is plotly's faster kind here.

    python -m benchmarks.baselines.page FOLDER PORT
"""

import json
import sys
import tempfile
from pathlib import Path

import plotly.express as px
import shapely
from dash import Dash, Input, Output, dcc, html
from waitress import serve

from benchmarks.baselines.script import METHODS, evaluate, load


def build(folder: Path, assets: Path) -> Dash:
    shapes, symptoms = load(folder)
    shapes.geometry = shapely.orient_polygons(shapes.geometry, exterior_cw=True)
    # Without a local world map, plotly asks a CDN for one and draws nothing.
    (assets / "world_110m.json").write_text(json.dumps({"type": "Topology", "objects": {}, "arcs": []}))
    app = Dash(assets_folder=str(assets))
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

    @app.callback(
        Output("measures", "children"), *(Output(m, "figure") for m in METHODS), Input("state", "value")
    )
    def redraw(label: str) -> list[object]:
        state = shapes[shapes["state"] == label]
        measures, areas = evaluate(state, symptoms)
        borders = state.geometry.__geo_interface__
        figures = [
            px.choropleth(
                areas,
                geojson=borders,
                locations=areas.index.astype(str),
                color=method,
                hover_name=state["name"],
            )
            .update_geos(fitbounds="locations", visible=False)
            .update_layout(margin={"l": 0, "r": 0, "t": 0, "b": 0})
            for method in METHODS
        ]
        return [measures.to_string(), *figures]

    return app


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        serve(build(Path(sys.argv[1]), Path(scratch)).server, host="127.0.0.1", port=int(sys.argv[2]))
