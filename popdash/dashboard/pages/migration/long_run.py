"""Long run: where today's matrix leads if it never changes."""

from typing import Any

from popdash.dashboard.components import card, notes, notice, verdict
from popdash.dashboard.components.charts import chart
from popdash.dashboard.components.controls import action
from popdash.dashboard.components.tables import Column, Table, grid
from popdash.dashboard.page import Screen
from popdash.dashboard.pages.migration import common
from popdash.dashboard.view import View
from popdash.dataset.areas import level_title
from popdash.i18n import tr
from popdash.methods import get_method
from popdash.migration import Migration, findings
from popdash.migration.futures import PLAIN


def screen(view: View, migration: Migration, area: str | None) -> Screen:
    def content() -> list[Any]:
        caution = tr("This is a reading of the pattern up to {year}, not a forecast.", year=migration.base[1])
        top = [
            verdict(
                findings.intrinsic_rate(migration), findings.stable_distribution(migration, area), caution
            ),
            _runaway(view, migration),
            notes(migration.notes),
        ]
        if not migration.has_stable_shares:
            return top
        return [*top, _approach_card(view, migration), _shares_card(view, migration)]

    return Screen([], content)


def _runaway(view: View, migration: Migration) -> Any:
    if (warning := findings.runaway(migration)) is None:
        return None
    study = migration.frame
    larger = [
        action(level_title(level), {"level": level, "area": None, "people": None})
        for level in ("mesoregion", "intermediate")
        if level in view.dataset.levels and study.level not in ("mesoregion", "intermediate", "state")
    ]
    advice = tr("Larger areas give a steadier reading:") if larger else ""
    return notice(f"{warning} {advice}".strip(), "warning", *larger)


def _approach_card(view: View, migration: Migration) -> Any:
    frame = migration.approach
    years = tr("Years after {year}", year=migration.base[1])
    columns = [Column("years", years, 0), Column("distance", tr("Distance from stable"), 2, "%")]
    table = Table("approach", tr("approach to stability"), frame, columns)
    line = {
        "x": frame["years"].tolist(),
        "y": frame["distance"].round(2).tolist(),
        "mode": "lines+markers" if len(frame) < 20 else "lines",
        "line": {"color": get_method(PLAIN).colour},
        "hovertemplate": "%{x:,}: %{y:.1f}%<extra></extra>",
    }
    layout = {
        "xaxis": {"title": {"text": years}, "tickformat": ",d"},
        "yaxis": {"rangemode": "tozero", "ticksuffix": "%"},
    }
    return card(
        tr(
            "The distribution of {year} is {distance:,.0f}% away from stable",
            year=migration.base[1],
            distance=frame.at[0, "distance"],
        ),
        chart(view, table.title, {"data": [line], "layout": layout}, data=table),
        lead=tr(
            "The share of people who would have to live in another area for the distribution to be stable. "
            "It counts as settled at 1%."
        ),
        source=common.source_of(migration),
        id="approach",
    )


def _shares_card(view: View, migration: Migration) -> Any:
    columns = [
        Column("stable_share", tr("Stable share"), 4, "%"),
        Column("share", tr("Share in {year}", year=migration.base[1]), 4, "%"),
    ]
    frame = migration.stable.sort_values("stable_share", ascending=False)
    return card(
        tr("The stable distribution"),
        grid(view, common.area_table("stable", tr("stable distribution"), frame, columns)),
        lead=tr("The shares at which every area would grow at the same rate."),
        source=common.source_of(migration),
        id="stable",
    )
