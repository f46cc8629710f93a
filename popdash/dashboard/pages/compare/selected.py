"""The card of the selected areas: the pickers, and their measures beside the whole place's."""

from typing import Any

import pandas as pd
from dash import Dash, Input, Output, State, html
from dash.exceptions import PreventUpdate

from popdash.comparison import Comparison
from popdash.comparison.subsets import measures_among
from popdash.dashboard.components import card, widget
from popdash.dashboard.components.blocks import swatch
from popdash.dashboard.components.method_tables import measure_column
from popdash.dashboard.components.tables import Column, Table, csv_button, toolbar
from popdash.dashboard.frame import parts
from popdash.dashboard.pages.compare import choices, ranking, selection
from popdash.dashboard.pages.compare.selection import Selection
from popdash.dashboard.view import View, open_view
from popdash.evaluation.glossary import MEASURES
from popdash.i18n import tr
from popdash.methods import get_method


def selection_card(view: View, comparison: Comparison, chosen: Selection | None) -> Any:
    if len(comparison.frame.codes) == 1:
        return None
    listed = selection.roster(comparison).codes
    picker = widget(
        "SelectionPicker",
        id="selection-picker",
        query=view.query,
        accepted=chosen is not None,
        wanted=None,
        roster=selection.roster_name(listed),
        codes=listed.tolist(),
        names=_names(comparison).reindex(listed).fillna("").tolist(),
        groupings=_groupings(comparison),
        texts={
            "region": tr("Region"),
            "size": tr("Size class"),
            "cluster": tr("Cluster"),
            "choose": tr("Choose…"),
            "area": tr("Add or remove an area"),
            "placeholder": tr("Type a name"),
            "nothing": tr("Nothing found"),
            "count": tr("Selected areas"),
            "clear": tr("Clear the selection"),
            "table": tr("See their measures"),
            "veiled": tr("Pale areas are not selected"),
            "only": tr("Only the selected areas"),
            "drag": tr("Select by dragging"),
            "hint": tr(
                "Drag to select areas; Shift adds. Click an area to find it. Double-click or Ctrl+scroll to zoom."
            ),
            "keys": tr("Arrow keys move the ring. Space adds or removes the area under it."),
        },
    )
    return card(
        tr("Which method works in the areas that you select?"),
        picker,
        html.Div(_results(view, comparison, chosen), id="selection-results"),
        lead=tr("Pick a group here, or drag over a map or a chart. The same areas light up everywhere."),
        id="selection",
    )


def _names(comparison: Comparison) -> pd.Series:
    areas = comparison.frame.areas
    return areas["name"] if len(comparison.case.inputs) == 1 else areas["name"] + " (" + areas["state"] + ")"


def _groupings(comparison: Comparison) -> list[dict[str, Any]]:
    made = {name: make() for name, make in selection.groupings(comparison).items()}
    return [
        {
            "name": name,
            "title": str(grouping.title),
            "values": list(grouping.titles),
            "labels": [str(title) for title in grouping.titles.values()],
            "places": selection.places(comparison, grouping.groups, list(grouping.titles)),
        }
        for name, grouping in made.items()
    ]


def _results(view: View, comparison: Comparison, chosen: Selection | None) -> list[Any]:
    if chosen is None or (measures := measures_among(comparison, chosen.codes)).empty:
        return []
    best = measures.index[0]
    figures = {
        "method": get_method(best).title,
        "mape": measures.at[best, "mape"],
        "whole": comparison.error_measures.at[best, "mape"],
        "place": comparison.frame.place,
    }
    if len(measures) > 1:
        finding = tr(
            "{method} erred least here, by {mape:.2f}% on average ({place}: {whole:.2f}%).", **figures
        )
    else:
        finding = tr("{method} erred by {mape:.2f}% on average here ({place}: {whole:.2f}%).", **figures)
    count = tr("{n:,d} of {all:,d} areas", n=len(chosen.codes), all=len(comparison.frame.codes))
    heading = f"{chosen.title} · {count}" if chosen.title else count
    shown = widget(
        "SelectionResults",
        [
            html.H3(heading),
            html.P(finding, className="finding"),
            _side_by_side(view, comparison, measures),
            toolbar(
                html.Small(tr("The estimates stay as they are; only the measures are taken again.")),
                csv_button(view, _table(comparison, measures, heading)),
            ),
        ],
        pick=view.params[selection.PARAM],
        finding=finding,
    )
    return [shown]


def _side_by_side(view: View, comparison: Comparison, measures: pd.DataFrame) -> Any:
    """Under each measure, the selection's figure and the whole place's."""
    whole, first = comparison.error_measures, ranking.first_measures(comparison)
    names = dict.fromkeys([*first, *MEASURES] if view.flag("measures") else first)
    columns = [measure_column(name) for name in names if name in measures and whole[name].notna().any()]
    marks = {column.key: ranking.marker(MEASURES[column.key], measures) for column in columns}

    def row(name: str) -> html.Tr:
        method, cells = get_method(name), []
        for column in columns:
            cells += [
                html.Td(marks[column.key](name, column.show(measures.at[name, column.key]))),
                html.Td(column.show(whole.at[name, column.key]), className="whole"),
            ]
        return html.Tr([html.Th(swatch(method.colour, method.title), scope="row", className="text"), *cells])

    terms = [
        html.Th(widget("Term", text=str(c.title), meaning=str(c.meaning)), colSpan=2, scope="colgroup")
        for c in columns
    ]
    state = comparison.frame.state
    pair = [
        html.Th(tr("Selection"), scope="col"),
        html.Th(
            tr("All areas") if len(comparison.case.inputs) > 1 else state, scope="col", className="whole"
        ),
    ]
    head = [
        html.Tr([html.Th(tr("Method"), rowSpan=2, scope="col", className="text"), *terms]),
        html.Tr(pair * len(columns)),
    ]
    table = html.Table([html.Thead(head), html.Tbody([row(name) for name in measures.index])])
    return html.Div(table, id="table-selection", className="scroller paired", tabIndex=0)


def _table(comparison: Comparison, measures: pd.DataFrame, heading: str) -> Table:
    """For the CSV: every measure, with a row for the selection and one for the whole under each method."""
    whole = comparison.error_measures.loc[measures.index, measures.columns].dropna(axis="columns", how="all")
    rows = pd.concat([measures.assign(over=heading), whole.assign(over=str(comparison.frame.place))])
    rows = rows.loc[measures.index].reset_index()
    columns = [
        Column("title", tr("Method")),
        Column("over", tr("Measured over")),
        *map(measure_column, whole),
    ]
    titled = rows.assign(title=[get_method(name).title for name in rows["method"]])
    return Table("selection", tr("measures of the selected areas"), titled, columns)


def callbacks(app: Dash) -> None:
    """A new selection redraws its table alone. The browser lights the areas up by itself."""
    app.callback(
        Output("selection-results", "children"),
        Input("selection-picker", "wanted"),
        State("address", "path"),
        prevent_initial_call=True,
    )(_show_results)


def _show_results(query: object, path: object) -> list[Any]:
    if not isinstance(query, str):
        raise PreventUpdate
    with open_view(path, query) as view:

        def results() -> list[Any]:
            comparison = choices.read_comparison(view)
            if comparison is None or not comparison.runs:
                return []
            return _results(view, comparison, selection.read_selection(view, comparison))

        return parts(results)
