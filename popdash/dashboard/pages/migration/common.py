"""What the Migration page's topics share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from popdash.dashboard.components import source_line
from popdash.dashboard.components.scales import Scale, diverging
from popdash.dashboard.components.tables import Column, Table
from popdash.i18n import tr
from popdash.migration import Migration
from popdash.text import fold

# A table of the matrix's entries shows this many. Its second button gives them all.
ENTRIES_SHOWN = 200


def source_of(migration: Migration) -> str:
    dataset = migration.frame.dataset
    origins = [origin.source for origin in dataset.settings.origins if origin.table == "migration"]
    credit = tr("Flows: {sources}.", sources=list(dict.fromkeys(origins))) if origins else ""
    return f"{migration.summary} {source_line(dataset)} {credit}".strip()


def area_table(name: str, title: str, frame: pd.DataFrame, columns: Sequence[Column]) -> Table:
    """Rows with a `name` and a `code`, in the order given."""
    return Table(
        name, title, frame, [Column("name", tr("Area")), Column("code", tr("Code"), csv_only=True), *columns]
    )


def by_name(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.sort_values("name", key=lambda names: names.map(str).map(fold), kind="stable")


def route_columns() -> list[Column]:
    return [
        Column("origin_name", tr("Place of origin")),
        Column("origin", tr("Origin's code"), csv_only=True),
        Column("destination_name", tr("Destination")),
        Column("destination", tr("Destination's code"), csv_only=True),
    ]


def centred_scale(values: pd.Series, digits: int, unit: str = "") -> Scale:
    """A diverging scale with round breaks that suit the values."""
    reach = values.abs().quantile(0.95)
    steps = np.outer(10.0 ** np.arange(-digits, 4), [1, 2, 5]).ravel()
    top = int(np.clip(np.searchsorted(steps, reach, side="right"), 3, len(steps)))
    chosen = steps[top - 3 : top]
    return diverging(chosen.tolist(), digits=max(0, -int(np.floor(np.log10(chosen[0])))), unit=unit)
