"""Tables whose files say what their reais are."""

from collections.abc import Sequence

import pandas as pd

from popdash.dashboard.components.tables import Column, Table
from popdash.dashboard.pages.fpm.wording import LABELS
from popdash.evaluation import fpm as law
from popdash.fpm import FpmProjection
from popdash.i18n import tr


def money_table(
    projection: FpmProjection, name: str, title: str, frame: pd.DataFrame, columns: Sequence[Column]
) -> Table:
    """Its bases are in words. Its CSV adds the fund, and any figures of the user's own."""
    fund = (
        tr("Fund of {year}", year=law.LATEST_FUND_YEAR) if projection.given_fund is None else tr("Your fund")
    )
    added = [Column("fund", fund, 0, csv_only=True)]
    if projection.own:
        added.append(Column("own", tr("Your own figures"), csv_only=True))
    words = {key: frame[key].map(labels) for key, labels in LABELS.items() if key in frame}
    frame = frame.assign(**words, fund=projection.fund, own=" ".join(map(str, projection.own)))
    return Table(name, title, frame, [*columns, *added])


def payment_columns(*, csv_only: Sequence[str] = ()) -> list[Column]:
    """Those of a payment and its distances, in order."""
    listed: list[tuple[str, str, int | None, str | None]] = [
        (
            "population",
            tr("People"),
            0,
            tr("IBGE's figure for the July before, or the census in 2023 and 2024."),
        ),
        ("population_basis", tr("Figure"), None, None),
        ("band_coefficient", tr("Band"), 1, tr("The coefficient that population alone gives.")),
        ("coefficient", tr("Coefficient"), 3, tr("After the transition rules and their redistribution.")),
        ("coefficient_basis", tr("Set by"), None, None),
        ("reais", tr("Reais"), 0, None),
        ("reais_cover", tr("The reais are"), None, None),
        ("protects", tr("Protected reais"), 0, tr("The part of the payment that is over its band.")),
        ("to_next", tr("People to the next band"), 0, None),
        ("step_up", tr("Reais of a step up"), 0, None),
        ("to_previous", tr("People to the band below"), 0, None),
        ("step_down", tr("Reais of a step down"), 0, None),
    ]
    return [
        Column(key, title, digits, meaning=meaning, csv_only=key in csv_only)
        for key, title, digits, meaning in listed
    ]
