"""How sure the results are: whether the ranges held, and whether the ranking could be chance."""

from typing import Any

import pandas as pd

from popdash.comparison import Comparison
from popdash.dashboard.components import card, notes, notice
from popdash.dashboard.components.controls import segments
from popdash.dashboard.components.method_tables import measure_column, method_table
from popdash.dashboard.components.tables import Column
from popdash.dashboard.pages.compare.ranking import by_method
from popdash.dashboard.view import View
from popdash.errors import CannotRun
from popdash.i18n import tr
from popdash.methods import get_method
from popdash.study import RANGE_LEVELS


def ranges_card(view: View, comparison: Comparison) -> Any:
    level, frame = comparison.study.range_level, comparison.measures.loc[comparison.ranking]
    remarks = notes(by_method({name: comparison.ranges[name].notes for name in comparison.ranking}))
    held = frame["coverage"].dropna()
    if held.empty:
        return card(tr("These data support no range"), remarks, id="ranges")
    picker = segments("range", tr("Range"), {choice: f"{choice}%" for choice in RANGE_LEVELS}, level)
    return card(
        tr(
            "{method}: the {level}% range held {inside:.0f}% of the counts",
            method=get_method(held.index[0]).title,
            level=level,
            inside=held.iloc[0],
        ),
        method_table(view, "ranges", tr("ranges"), frame, map(measure_column, ["coverage", "width"]), picker),
        remarks,
        lead=tr("Ranges are built only from what was known before the target."),
        id="ranges",
    )


def chance_card(view: View, comparison: Comparison) -> Any:
    best, *others = comparison.ranking
    if not others or len(comparison.frame.codes) == 1:
        return None
    title = tr("Is the lead of {method} over each of these more than chance?", method=get_method(best).title)
    try:
        gaps = {name: comparison.gap(best, name) for name in others}
    except CannotRun as error:
        return card(title, notice(error.message), id="chance")
    frame = pd.DataFrame(
        [
            (gap.difference, gap.lower, gap.upper, tr("Yes") if gap.more_than_chance else tr("No"))
            for gap in gaps.values()
        ],
        others,
        ["difference", "lower", "upper", "answer"],
    )
    columns = [
        Column("difference", tr("Lead"), 2, meaning=tr("The difference in mean error, in points.")),
        Column("lower", tr("From"), 2),
        Column("upper", tr("To"), 2),
        Column("answer", tr("More than chance")),
    ]
    lead = tr(
        "Neighbours err together, so the {regions:,d} regions are drawn again at random. "
        "In 95% of the draws the lead lies between these limits.",
        regions=gaps[others[0]].regions,
    )
    table = method_table(view, "chance", tr("gaps between methods"), frame, columns)
    return card(title, table, lead=lead, id="chance")
