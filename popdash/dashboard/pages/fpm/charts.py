"""A town's reais by year, and IBGE's figure against the limits of the bands."""

from typing import Any

import pandas as pd

from popdash.dashboard.components import card
from popdash.dashboard.components.charts import ACCENT, INK, MUTED, chart
from popdash.dashboard.pages.fpm.answer import years_table
from popdash.dashboard.pages.fpm.wording import POPULATION_BASES, coefficient_text, source
from popdash.dashboard.view import View
from popdash.fpm.choices import money
from popdash.fpm.projection import OWN
from popdash.fpm.town import Town
from popdash.i18n import tr
from popdash.methods.official_line import ANTICIPATED, COUNTED

HEIGHT = 250
PROTECTION = "#e08214"
MILLION = 1e6


def _years_axis(path: pd.DataFrame) -> dict[str, Any]:
    first, last = int(path.index[0]), int(path.index[-1])
    return {"tickformat": "d", "tickangle": 0, "range": [first - 0.6, last + 0.6]}


def money_figure(town: Town) -> dict[str, Any]:
    path = town.path

    def bars(key: str, name: str, colour: str) -> dict[str, Any]:
        return {
            "type": "bar",
            "x": path.index.tolist(),
            "y": (path[key] / MILLION).round(3).tolist(),
            "name": name,
            "marker": {"color": colour},
            "hovertemplate": "%{y:,.2f}",
        }

    traces = [bars("reais", tr("R$ million"), ACCENT)]
    if (path["protects"] > 0).any():
        traces = [
            bars("unprotected", tr("Without protection"), ACCENT),
            bars("protects", tr("Protected by the transition"), PROTECTION),
        ]
    coefficients = {
        "mode": "text",
        "x": path.index.tolist(),
        "y": (path["reais"] / MILLION).round(3).tolist(),
        "text": path["coefficient"].round(2).map(coefficient_text).tolist(),
        "textposition": "top center",
        "textfont": {"size": 11 if len(path) <= 12 else 8},
        "cliponaxis": False,
        "showlegend": False,
        "hoverinfo": "skip",
    }
    layout = {
        "barmode": "stack",
        "hovermode": "x unified",
        "showlegend": len(traces) > 1,
        "legend": {"traceorder": "normal"},
        "xaxis": _years_axis(path),
        "yaxis": {"title": {"text": tr("R$ million")}, "range": [0, 1.12 * max(coefficients["y"])]},
    }
    return {"data": [*traces, coefficients], "layout": layout}


def money_title(town: Town) -> str:
    path = town.path
    since = town.year if town.year < path.index[-1] else path.index[0]
    return tr(
        "{first} in {since}, {last} in {until}",
        first=money(path.at[since, "reais"]),
        since=since,
        last=money(path["reais"].iloc[-1]),
        until=path.index[-1],
    )


def money_card(view: View, town: Town) -> Any:
    table = years_table(town)
    lead = tr("{name}: reais and coefficient, on a constant fund.", name=town.name)
    if town.reserve_from:
        lead += " " + tr("The reserve is left out.")
    return card(
        money_title(town),
        chart(view, table.title, money_figure(town), height=HEIGHT, data=table),
        lead=lead,
        source=source(town.projection),
        id="money",
    )


def _population_figure(town: Town) -> dict[str, Any]:
    path, limits = town.path, town.limits
    looks = {
        COUNTED: {"symbol": "square"},
        ANTICIPATED: {"symbol": "circle-open", "color": INK},
        OWN: {"symbol": "diamond", "color": PROTECTION},
    }
    line = {"x": path.index.tolist(), "y": path["population"].tolist(), "mode": "lines", "hoverinfo": "skip"}
    dots = [
        {
            "x": part.index.tolist(),
            "y": part["population"].tolist(),
            "customdata": part["july"].tolist(),
            "mode": "markers",
            "name": str(POPULATION_BASES[str(basis)]),
            "marker": {"size": 8, "color": INK, **looks.get(str(basis), {})},
            "hovertemplate": "%{customdata}: %{y:,.0f}",
        }
        for basis, part in path.groupby("population_basis", sort=False)
    ]
    across = {
        "xref": "paper",
        "x0": 0,
        "x1": 1,
        "type": "line",
        "line": {"color": ACCENT, "width": 1, "dash": "dash"},
    }
    label = {
        "xref": "paper",
        "x": 1,
        "xanchor": "left",
        "align": "left",
        "showarrow": False,
        "font": {"color": ACCENT, "size": 11},
    }
    heights = [*line["y"], *limits["lowest"]]
    margin = 0.1 * (max(heights) - min(heights)) + 1
    layout = {
        "xaxis": _years_axis(path),
        "yaxis": {"tickformat": ",.0f", "range": [min(heights) - margin, max(heights) + margin]},
        "margin": {"r": 76},
        "shapes": [{**across, "y0": lowest, "y1": lowest} for lowest in limits["lowest"].tolist()],
        "annotations": [
            {
                **label,
                "y": row.lowest,
                "text": tr("{band:.1f} from<br>{people:,.0f}", band=row.coefficient, people=row.lowest),
            }
            for row in limits.itertuples()
        ],
    }
    return {
        "data": [{**line, "line": {"color": MUTED, "width": 1.5}, "showlegend": False}, *dots],
        "layout": layout,
    }


def population_card(view: View, town: Town) -> Any:
    step = town.step
    if pd.isna(step["crosses"]):
        title = tr("IBGE's figure stays in band {band:.1f}", band=town.path.at[town.year, "band_coefficient"])
    else:
        title = tr(
            "Into band {band:.1f} with the payment of {year}", band=step["becomes"], year=int(step["crosses"])
        )
    table = years_table(town)
    return card(
        title,
        chart(view, f"{tr('FPM bands')} {town.name}", _population_figure(town), height=HEIGHT, data=table),
        lead=tr("{name}: the population that each year's payment goes by.", name=town.name),
        source=source(town.projection),
        id="figure",
    )
