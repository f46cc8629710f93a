"""The difference map: where each of two methods is nearer the count."""

from typing import Any

from dash import html

from popdash.comparison import Comparison
from popdash.comparison.by_state import OFFICIAL
from popdash.comparison.difference import Difference
from popdash.dashboard.components import card
from popdash.dashboard.components.controls import select
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.scales import Scale
from popdash.dashboard.components.tables import Column, Table, csv_button, toolbar
from popdash.dashboard.pages.compare.ranking import source_of
from popdash.dashboard.view import View
from popdash.i18n import Message, tr
from popdash.methods import get_method

# ColorBrewer's PRGn, so that it is not taken for the blue and red of errors.
PURPLE_GREEN = ("#762a83", "#af8dc3", "#e7d4e8", "#f4f4f2", "#d9f0d3", "#7fbf7b", "#1b7837")
STEPS = (1, 3, 10)  # points of error


def read_pair(view: View, comparison: Comparison) -> tuple[str, ...]:
    """The two methods that are set side by side: by default the best, against the official estimate."""
    ranking = comparison.ranking
    # A method that was unticked since the pair was chosen is no fault of the link.
    one = view.params["method"] if view.params.get("method") in ranking else ranking[0]
    others = [
        name for name in (view.params.get("against"), OFFICIAL, *ranking) if name in ranking and name != one
    ]
    return (one, *others[:1])


def pair_controls(comparison: Comparison, one: str, other: str) -> list[Any]:
    titles = {name: get_method(name).title for name in comparison.ranking}
    rivals = {name: title for name, title in titles.items() if name != one}
    return [select("method", tr("Method"), titles, one), select("against", tr("Against"), rivals, other)]


def difference_card(view: View, comparison: Comparison, *, pickers: bool = True) -> Any:
    pair = read_pair(view, comparison)
    if len(pair) < 2 or len(comparison.frame.codes) < 2:
        return None
    difference = Difference(comparison, *pair)
    table = _table(difference)
    has_borders = comparison.frame.dataset.boundaries is not None
    return card(
        difference.finding,
        toolbar(*pair_controls(comparison, *pair)) if pickers else None,
        _map(view, difference, table) if has_borders else toolbar(csv_button(view, table)),
        html.P(" ".join(map(str, difference.details))) if difference.details else None,
        lead=tr(
            "The gap between the two errors, in points: an error of 2% is 3 points nearer than one of −5%."
        ),
        source=source_of(comparison),
        id="difference",
    )


def _titles(difference: Difference) -> tuple[Message, Message]:
    return get_method(difference.one).title, get_method(difference.other).title


def _scale(one: Message, other: Message) -> Scale:
    least, middle, most = STEPS

    def side(method: Message) -> list[str]:
        return [
            tr("{method} by over {n}", method=method, n=most),
            tr("{low} to {high}", low=middle, high=most),
            tr("{low} to {high}", low=least, high=middle),
        ]

    labels = [*side(other), tr("within {n}", n=least), *reversed(side(one))]
    return Scale(PURPLE_GREEN, labels, breaks=[*(-step for step in reversed(STEPS)), *STEPS])


def _map(view: View, difference: Difference, table: Table) -> Any:
    (one, other), rows = _titles(difference), table.frame
    panel = Panel(
        tr("Green: {one} is nearer. Purple: {other}.", one=one, other=other),
        rows["advantage"],
        tips=[
            Tip(tr("Nearer"), rows["nearer"], None),
            Tip(tr("By (points)"), rows["margin"], 1),
            Tip(one, rows["one"], 1, "%", signed=True),
            Tip(other, rows["other"], 1, "%", signed=True),
        ],
    )
    scope = MapScope.of(difference.comparison.frame)
    return maps(view, table.title, scope, _scale(one, other), [panel], data=table)


def _table(difference: Difference) -> Table:
    comparison, rows, (one, other) = difference.comparison, difference.table, _titles(difference)
    frame = rows.join(comparison.frame.areas[["name", "state"]]).assign(
        code=rows.index,
        observed=comparison.observed,
        nearer=rows["nearer"]
        .map({difference.one: str(one), difference.other: str(other)})
        .fillna(tr("A tie")),
        margin=rows["advantage"].abs(),
    )
    columns = [
        Column("code", tr("Code")),
        Column("name", tr("Area")),
        Column("state", tr("State")),
        Column("observed", tr("Counted in {year}", year=comparison.case.year), 0),
        Column("one", tr("Error of {method}", method=one), 2, "%"),
        Column("other", tr("Error of {method}", method=other), 2, "%"),
        Column("nearer", tr("Nearer")),
        Column("margin", tr("By (points)"), 2),
    ]
    return Table("difference", tr("difference map"), frame, columns)
