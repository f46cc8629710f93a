"""How far an estimate should be expected to err, and which record would cut that most."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from popdash.i18n import Message, msg
from popdash.methods.blend.updates import error_if_updated
from popdash.methods.institutions import INSTITUTIONS
from popdash.methods.symptoms import symptom_title

if TYPE_CHECKING:
    from popdash.estimation.result import Estimation


def expected_error(estimation: "Estimation") -> float:
    """The mean absolute error in percent that the last year's ranges imply; NaN without any.

    Like them it goes by the horizon and the age of the records, and takes the state's total as given.
    """
    ranges = estimation.ranges()
    return (
        float(ranges.mean_errors(estimation.people[estimation.year]).mean()) if ranges.available else np.nan
    )


def error_notes(estimation: "Estimation") -> Iterator[Message]:
    if np.isnan(error := expected_error(estimation)):
        return
    yield msg("Expect a mean error of about {error:.1f}% in {year}.", error=error, year=estimation.year)
    year, ratios = _updates(estimation)
    if ratios.empty or ratios.min() >= 1:
        return
    values = {"symptom": symptom_title(str(ratios.idxmin())), "year": year}
    if round(lower := error * ratios.min(), 1) < round(error, 1):
        yield msg(
            "Bringing {symptom} up to {year} would help most: it would cut that to about {error:.1f}%.",
            error=lower,
            **values,
        )
    else:
        yield msg("Bringing {symptom} up to {year} would help most, though only a little.", **values)


def _updates(estimation: "Estimation") -> tuple[int, pd.Series]:
    """The year that counts as up to date, and by symptom the part of the error that would be left.

    That is the dataset's latest year of records or official estimates, so that no clock changes a result.
    """
    dataset, case = estimation.dataset, estimation.cases[estimation.year]
    records = [rows for name, rows in dataset.symptoms.items() if name != INSTITUTIONS]  # those may be plans
    tables = [rows for rows in (*records, dataset.official_estimates) if len(rows)]
    latest = max([case.evidence.last_year + 1, *(int(rows["year"].max()) for rows in tables)])
    year = min(latest, estimation.year)
    mixes = [result.details.get("mix") for result in case.run(estimation.method.name).results.values()]
    ratios = [error_if_updated(mix.forecast, year) for mix in mixes if mix and mix.forecast]
    return year, pd.DataFrame(ratios, dtype="float64").fillna(1).mean()
