"""Tables with one row for each method."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import pandas as pd
from dash import html

from popdash.dashboard.components.blocks import Text, swatch
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.view import View
from popdash.evaluation.glossary import MEASURES
from popdash.i18n import tr
from popdash.methods import get_method


def measure_column(name: str, *, csv_only: bool = False) -> Column:
    measure = MEASURES[name]
    return Column(
        name, measure.title, int(measure.format[-2]), measure.unit, meaning=measure.meaning, csv_only=csv_only
    )


def method_table(
    view: View,
    name: str,
    title: Text,
    frame: pd.DataFrame,
    columns: Iterable[Column],
    *tools: Any,
    cells: Mapping[str, Callable[[Any, str], Any]] | None = None,
    titles: Mapping[str, Text] | None = None,
) -> html.Div:
    """`frame` is indexed by the methods' names. Each row starts with the method's title and colour.

    `titles` take the place of the methods' own.
    """
    titled = frame.assign(title=[(titles or {}).get(name, get_method(name).title) for name in frame.index])
    table = Table(name, title, titled, [Column("title", tr("Method")), *columns])
    labelled = {"title": lambda method, title: swatch(get_method(method).colour, title), **(cells or {})}
    return plain_table(view, table, *tools, cells=labelled)
