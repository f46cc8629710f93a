"""AiBi's a and b for every area, with boxes to correct them. A correction is `a.CODE` or `b.CODE` in the URL."""

from functools import partial
from typing import Any

import pandas as pd
from dash import html

from popdash.dashboard.components.blocks import card, notes
from popdash.dashboard.components.controls import action, search, text_box
from popdash.dashboard.components.tables import Column, Table, csv_button, grid, toolbar
from popdash.dashboard.view import BadLinkValue, View
from popdash.i18n import msg, number, tr
from popdash.methods.aibi_lines import area_codes, check_correction, is_correction
from popdash.study import Frame
from popdash.study.aibi_table import aibi_table
from popdash.text import fold

A_DIGITS = 8  # enough to give a large state's estimates to the person
COUNTED = msg(
    "The lines are in people as the census counted them. Where the estimate corrects that count, it does so "
    "afterwards."
)


def read_corrections(view: View) -> dict[str, str]:
    """The link's corrections, as options of a study."""

    def parse(param: str, text: str) -> str:
        if param[2:] not in area_codes(view.dataset):
            raise BadLinkValue(text)
        return check_correction(param, text)

    params = [name for name in view.params if is_correction(name)]
    given = {param: view.parsed(param, partial(parse, param), "") for param in params}
    return {param: value for param, value in given.items() if value}


def aibi_card(view: View, frame: Frame) -> Any:
    lines = aibi_table(frame).set_index("code", drop=False)
    if lines.empty:
        return None
    shown = lines.assign(corrected=lines["corrected"].map({1: tr("By hand"), 0: ""}))
    columns = [
        Column("name", tr("Area")),
        Column("code", tr("Code"), csv_only=True),
        Column("state", tr("State"), csv_only=len(frame.states) == 1),
        Column("a", "a", A_DIGITS, meaning=tr("The area's part of any change in the state's total.")),
        Column("b", "b", 0, meaning=tr("The people added to a × the state's total.")),
        Column("first", tr("Counted in {year}", year=frame.base[0]), 0),
        Column("last", tr("Counted in {year}", year=frame.base[1]), 0),
        Column("corrected", tr("Correction"), csv_only=not lines["corrected"].any()),
    ]
    table = Table(
        "aibi", tr("AiBi coefficients"), shown.sort_values("name", key=lambda n: n.map(fold)), columns
    )
    if len(frame.counted) > 1:  # thousands of rows would slow a page that most readers open for other things
        pointer = html.Span(tr("Choose a state to see and correct them."))
        parts = [toolbar(pointer, _remover(view), csv_button(view, table))]
    else:
        parts = [grid(view, table, linked=True), _corrections(view, lines)]
    return card(
        tr("AiBi's coefficients, and your corrections"),
        *parts,
        None if frame.back_test else notes([COUNTED]),
        lead=tr(
            "Each area's people = a × the state's total + b. Correct a to change its growth, or b to "
            "add or remove people. The other areas absorb the difference."
        ),
        id="aibi",
    )


def _remover(view: View) -> Any:
    given = [name for name in view.params if is_correction(name)]
    return action(tr("Remove every correction"), dict.fromkeys([*given, "correcting"])) if given else None


def _corrections(view: View, lines: pd.DataFrame) -> html.Div:
    # An area picked in another state or at another level is no fault of the link.
    picked = view.params["correcting"] if view.params.get("correcting") in lines.index else None
    picker = search("correcting", tr("Area to correct"), lines["name"].to_dict(), picked)
    rows = lines[(lines["corrected"] == 1) | (lines["code"] == picked)]
    boxes = [html.Div(_boxes(view, line)) for _, line in rows.iterrows()]
    return html.Div([html.Div([picker, _remover(view)]), *boxes], className="aibi-corrections")


def _boxes(view: View, line: pd.Series) -> list[Any]:
    """An empty box shows the coefficient in use."""
    return [
        text_box(
            f"{name}.{line['code']}",
            tr("{coefficient} of {name}", coefficient=name, name=line["name"]),
            view.params.get(f"{name}.{line['code']}", ""),
            placeholder=number(line[name], spec),
        )
        for name, spec in (("a", f".{A_DIGITS}f"), ("b", ",.0f"))
    ]
