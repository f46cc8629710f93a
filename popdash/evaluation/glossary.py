"""What each measure is called, what it means, and which way is better."""

from dataclasses import dataclass
from typing import Literal

import pandas as pd

from popdash.i18n import Message, msg


@dataclass(frozen=True)
class Measure:
    """`ideal` is the value of a perfect estimate: the nearer, the better. None where neither way is."""

    name: str
    title: Message
    meaning: Message
    format: str = ",.2f"
    unit: Literal["", "%"] = ""
    ideal: float | None = 0

    def extremes(self, values: pd.Series) -> tuple[list[str], list[str]]:
        """The best and the worst of the methods, with ties as they are printed. None if all are alike."""
        if self.ideal is None:
            return [], []
        distance = (values.dropna().astype("float64") - self.ideal).abs().round(int(self.format[-2]))
        if distance.nunique() < 2:
            return [], []
        return list(distance.index[distance == distance.min()]), list(
            distance.index[distance == distance.max()]
        )


def _count(name: str, title: Message, meaning: Message) -> Measure:
    return Measure(name, title, meaning, ",.0f")


def _percent(name: str, title: Message, meaning: Message, spec: str = ",.2f") -> Measure:
    return Measure(name, title, meaning, spec, "%")


def _correlation(name: str, title: Message, meaning: Message) -> Measure:
    return Measure(name, title, meaning, ".2f")


_MEASURES = (
    Measure("areas", msg("Areas"), msg("How many areas the measures cover."), ",.0f", ideal=None),
    _percent(
        "mape",
        msg("Mean error (MAPE)"),
        msg("The mean size of the error, in percent of the census, with every area counting the same."),
    ),
    _percent("medape", msg("Median error"), msg("Half of the areas have a smaller error than this.")),
    _percent(
        "mpe",
        msg("Bias (MPE)"),
        msg("The mean error with its sign. Above zero, the typical area is overestimated."),
    ),
    _count(
        "rmse",
        msg("RMSE (people)"),
        msg("The root of the mean squared error, in people. Large misses in large cities dominate it."),
    ),
    _percent(
        "rmspe",
        msg("RMSPE"),
        msg(
            "The root of the mean squared percentage error. It punishes the worst misses more than MAPE does."
        ),
    ),
    _percent(
        "rms_pct_total", msg("RMSE over the total"), msg("RMSE in percent of the census total."), ",.3f"
    ),
    _percent(
        "distribution_error",
        msg("Distribution error"),
        msg(
            "The share of all people who would have to move for the estimated distribution to match the "
            "census."
        ),
    ),
    _percent(
        "absolute_error",
        msg("Absolute error"),
        msg("All errors added up without their signs, in percent of the census total."),
    ),
    _percent(
        "rank_error",
        msg("Rank error"),
        msg("How far the order of the areas by size is from the census's: 1 minus Spearman's correlation."),
        ",.3f",
    ),
    Measure(
        "rop",
        msg("Census over estimate"),
        msg("The mean ratio of the census to the estimate. Above 1, estimates run low."),
        ",.3f",
        ideal=1,
    ),
    _count("below_5", msg("Over 5% too low"), msg("Areas underestimated by more than 5%.")),
    _count("above_5", msg("Over 5% too high"), msg("Areas overestimated by more than 5%.")),
    _count("below_10", msg("Over 10% too low"), msg("Areas underestimated by more than 10%.")),
    _count("above_10", msg("Over 10% too high"), msg("Areas overestimated by more than 10%.")),
    Measure(
        "moran_i",
        msg("Moran's I"),
        msg(
            "Whether neighbours err alike. Near zero, errors are scattered; above it, whole regions are "
            "missed."
        ),
        ".3f",
    ),
    Measure(
        "moran_p",
        msg("p of Moran's I"),
        msg("How often shuffling the errors over the map gives a Moran's I as extreme as this one."),
        ".3f",
        ideal=None,
    ),
    Measure(
        "r2",
        msg("R²"),
        msg(
            "How much of the base period's change the regression explains. A good fit does not ensure a "
            "good estimate."
        ),
        ".3f",
        ideal=None,
    ),
    _count(
        "wrong_fpm",
        msg("Wrong FPM band"),
        msg("Municipalities whose estimate implies another FPM band than their census count does."),
    ),
    _percent(
        "total_gap",
        msg("Gap in the total"),
        msg("How far the estimates' sum is from the census total. The census itself misses some people."),
    ),
    _percent(
        "mape_rescaled",
        msg("MAPE given the true total"),
        msg("The mean error that is left once each state's estimates are scaled to its census total."),
    ),
    _correlation(
        "corr_size",
        msg("Correlation with size"),
        msg(
            "Rank correlation of the error with population. Above zero, larger areas are the overestimated "
            "ones."
        ),
    ),
    _correlation(
        "corr_growth",
        msg("Correlation with past growth"),
        msg(
            "Rank correlation of the error with growth in the base period. Above zero, the trend was "
            "overdone."
        ),
    ),
    _correlation(
        "corr_migration",
        msg("Correlation with migration"),
        msg(
            "Rank correlation of the error with the latest net migration rate. "
            "Below zero, areas that attract people are underestimated."
        ),
    ),
    Measure(
        "coverage",
        msg("Inside the range"),
        msg(
            "The share of areas whose census count fell inside the method's range. It should be near the "
            "range's level."
        ),
        ",.1f",
        "%",
        ideal=None,
    ),
    Measure(
        "width",
        msg("Width of the range"),
        msg(
            "The mean width of the range, in percent of the estimate. Narrow is good only if the range holds."
        ),
        ",.1f",
        "%",
        ideal=None,
    ),
    _percent(
        "sd_error",
        msg("Standard deviation of the errors"),
        msg("How widely the errors scatter around their mean, whatever the bias."),
    ),
    _percent("max_error", msg("Highest error"), msg("The error of the most overestimated area.")),
    _percent("min_error", msg("Lowest error"), msg("The error of the most underestimated area.")),
    _percent("error_span", msg("Span of the errors"), msg("The highest error less the lowest.")),
    Measure(
        "bias_over_sd",
        msg("Bias over scatter"),
        msg("The size of the bias, divided by the standard deviation of the errors."),
    ),
    Measure(
        "within_5", msg("Within 5%"), msg("The share of areas that err by 5% or less."), ",.1f", "%", 100
    ),
    Measure(
        "within_10", msg("Within 10%"), msg("The share of areas that err by 10% or less."), ",.1f", "%", 100
    ),
    _count("below_20", msg("Over 20% too low"), msg("Areas underestimated by more than 20%.")),
    _count("above_20", msg("Over 20% too high"), msg("Areas overestimated by more than 20%.")),
)

MEASURES = {measure.name: measure for measure in _MEASURES}
# The columns of metrics.csv, after `method`. The others go to diagnostics.csv.
METRICS = tuple(MEASURES)[: tuple(MEASURES).index("r2") + 1]
