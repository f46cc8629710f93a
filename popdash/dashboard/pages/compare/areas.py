"""The table of every area."""

from typing import Any

import pandas as pd

from popdash.comparison import Comparison
from popdash.comparison.geopackage import comparison_geopackage
from popdash.dashboard.components import card
from popdash.dashboard.components.geopackage_link import geopackage_link
from popdash.dashboard.components.tables import Column, Table, grid
from popdash.dashboard.pages.compare.ranking import source_of
from popdash.dashboard.pages.compare.selection import ERROR_CLUSTERS, Selection
from popdash.dashboard.view import View
from popdash.i18n import tr
from popdash.methods import get_method
from popdash.text import fold


def areas_card(view: View, comparison: Comparison, chosen: Selection | None) -> Any:
    evidence = comparison.case.evidence
    cells = {"code": comparison.frame.codes, "observed": comparison.observed}
    columns = [
        Column("name", tr("Area")),
        Column("code", tr("Code"), csv_only=True),
        Column("state", tr("State"), csv_only=len(comparison.case.inputs) == 1),
        Column("first", tr("Counted in {year}", year=evidence.first_year), 0, csv_only=True),
        Column("last", tr("Counted in {year}", year=evidence.last_year), 0),
        Column("observed", tr("Counted in {year}", year=evidence.target_year), 0),
    ]
    for name in comparison.ranking:
        title = get_method(name).title
        cells |= {name: comparison.values[name], f"{name} error": comparison.errors[name]}
        columns += [
            Column(name, title, 0),
            Column(f"{name} error", tr("{method}: error", method=title), 2, "%", signed=True),
        ]
        if comparison.ranges[name].available:
            level = comparison.study.range_level
            ends = {
                "lower": tr("{method}: {level}% range, from", method=title, level=level),
                "upper": tr("{method}: {level}% range, to", method=title, level=level),
            }
            cells |= {f"{name} {end}": comparison.bounds(name)[end] for end in ends}
            columns += [Column(f"{name} {end}", heading, 0, csv_only=True) for end, heading in ends.items()]
        if name in comparison.spatial:
            cells[f"{name} cluster"] = comparison.spatial[name].local["cluster"].map(ERROR_CLUSTERS)
            columns.append(Column(f"{name} cluster", tr("{method}: cluster", method=title), csv_only=True))
    if comparison.frame.areas["member_names"].any():
        columns.append(Column("member_names", tr("Members")))
    if chosen is not None:
        cells["selected"] = pd.Series(tr("Yes"), chosen.codes).reindex(
            comparison.frame.codes, fill_value=tr("No")
        )
        columns.append(Column("selected", tr("Selected"), csv_only=True))
    frame = comparison.frame.areas.assign(**cells).sort_values("name", key=lambda names: names.map(fold))
    contents = tr("estimates and errors")
    layer = geopackage_link(view, contents, lambda: comparison_geopackage(comparison))
    return card(
        tr("Every area"),
        grid(view, Table("areas", contents, frame, columns), layer, linked=True),
        lead=tr("Click a heading to sort, or a row to find the area on the maps."),
        source=source_of(comparison),
        id="areas",
    )
