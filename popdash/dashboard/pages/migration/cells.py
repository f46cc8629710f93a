"""The matrix's cells as a whole, and against those of the census before."""

from typing import Any

from popdash.dashboard.components import card, columns, notice
from popdash.dashboard.components.charts import ACCENT, INK, MUTED, chart
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.pages.migration import common
from popdash.dashboard.view import View
from popdash.errors import CannotRun
from popdash.i18n import msg, tr
from popdash.migration import Migration, findings
from popdash.migration.cells import DIAGONAL, FLOWS

PARTS = {DIAGONAL: msg("Diagonal"), FLOWS: msg("Chance of moving")}
# More dots than this make the page slow, and add nothing to the cloud near zero.
MOST_DOTS = 3_000


def cells_card(view: View, migration: Migration) -> Any:
    frame = migration.cells
    shown = [
        Column("part", tr("Cells")),
        Column("year", tr("Census")),
        Column("cells", tr("How many"), 0),
        Column(
            "filled",
            tr("Of the matrix"),
            1,
            "%",
            meaning=tr("The share of all its cells that have migrants."),
        ),
        Column("mean", tr("Mean"), 4),
        Column("sd", tr("Standard deviation"), 4, meaning=tr("It sizes the Monte Carlo forecast's noise.")),
        Column("median", tr("Median"), 4),
        Column("min", tr("Smallest"), 4),
        Column("max", tr("Largest"), 4),
    ]
    table = Table("cells", tr("cells of the matrix"), frame.assign(part=frame["part"].map(PARTS)), shown)
    lead = tr("Routes without migrants are left out.")
    try:
        lead = f"{findings.likeness(migration) or ''} {lead}".strip()
        scatters = columns(*(_scatter(view, migration, part) for part in PARTS))
    except CannotRun as error:
        scatters = notice(tr("Setting them against the census before {reason}.", reason=error.message))
    return card(
        tr("The cells of the matrix"),
        plain_table(view, table),
        scatters,
        lead=lead,
        source=common.source_of(migration),
        id="cells",
    )


def _scatter(view: View, migration: Migration, part: str) -> Any:
    """Each cell at the two censuses, with the least-squares line and a histogram along each axis."""
    pairs = migration.cell_pairs[migration.cell_pairs["part"] == part]
    earlier, later = (f"{PARTS[part]}, {year}" for year in migration.cells["year"].unique())
    dots = pairs.loc[pairs[["earlier", "later"]].max(axis="columns").nlargest(MOST_DOTS).index].round(5)
    bars = {"type": "histogram", "marker": {"color": MUTED}, "hoverinfo": "skip"}
    traces: list[dict[str, Any]] = [
        {
            "x": dots["earlier"].tolist(),
            "y": dots["later"].tolist(),
            "mode": "markers",
            "marker": {"color": ACCENT, "size": 5, "opacity": 0.55},
            "hovertemplate": "%{x:.4f} → %{y:.4f}<extra></extra>",
        },
        {**bars, "x": pairs["earlier"].round(5).tolist(), "yaxis": "y2", "nbinsx": 40},
        {**bars, "y": pairs["later"].round(5).tolist(), "xaxis": "x2", "nbinsy": 40},
    ]
    if part in migration.cell_lines.index:
        line, ends = migration.cell_lines.loc[part], pairs["earlier"].agg(["min", "max"])
        fitted = line["intercept"] + line["slope"] * ends
        style = {"mode": "lines", "line": {"color": INK, "width": 1.5}, "hoverinfo": "skip"}
        traces.append({"x": ends.tolist(), "y": fitted.tolist(), **style})
    layout = {
        "showlegend": False,
        "bargap": 0.06,
        "xaxis": {"domain": [0, 0.82], "title": {"text": earlier}},
        "yaxis": {"domain": [0, 0.82], "title": {"text": later}},
        "xaxis2": {"domain": [0.84, 1], "visible": False},
        "yaxis2": {"domain": [0.84, 1], "visible": False},
    }
    shown = [*common.route_columns(), Column("earlier", earlier, 10), Column("later", later, 10)]
    table = Table(f"pairs-{part}", tr("{cells} at two censuses", cells=PARTS[part]), pairs, shown)
    return chart(view, table.title, {"data": traces, "layout": layout}, height=340, data=table)
