"""What the blend would gain from newer records."""

import numpy as np

from popdash.cache import kept
from popdash.methods.blend.forecast import Forecast, mirrored


@kept(4)
def error_if_updated(forecast: Forecast, year: int) -> dict[str, float]:
    """For each symptom that ends before a year: the part of the error that would be left if it reached it.

    It is measured on the regression, over the base period.
    """
    lesson = forecast.lesson
    until = {reading.name: reading.until for reading in forecast.readings}

    def error(years: dict[str, int]) -> float:
        rehearsal, _ = mirrored(lesson, years)
        return float(np.abs(rehearsal.regression - lesson.growth)[lesson.model.fitted].mean())

    now = error(until)
    return {name: error(until | {name: year}) / now for name in until if until[name] < year and now > 0}
