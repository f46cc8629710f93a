"""IBGE's figure beside the blend's: who is probably in another band than IBGE has them, and for how much."""

from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from popdash.errors import StudyError
from popdash.estimation import estimate
from popdash.evaluation import fpm as law
from popdash.i18n import msg

if TYPE_CHECKING:
    from popdash.fpm.projection import FpmProjection

PROBABLE = 50.0  # percent
TOSS_UP = 60.0  # a chance under this is only just probable
# Totals this close are the same one, and the blend's figures stay those of every other page.
SAME_TOTAL = 1e-4
HIGHER, LOWER, SAME = "higher", "lower", "same"


def comparable(projection: "FpmProjection", year: int) -> bool:
    """Whether a year's payment goes by an estimate made since the last census."""
    return law.figure_year(year) > max(projection.dataset.censuses(projection.state), default=law.YEARS.stop)


def against_blend(projection: "FpmProjection", year: int) -> pd.DataFrame:
    """For each interior municipality, the two figures for the July that a year's payment goes by.

    The blend is put on IBGE's own total for the state, so that only the division of it differs. `official`
    and `blend` are people, with the blend's 80% range from `lower` to `upper`. `chance_higher` and
    `chance_lower`, in percent, are those that the true population is in a higher or a lower band than
    `official`. The `verdict` is the one of them that is over a half, else "same". `gain` and `loss` are the
    reais of being paid by the blend's band, or by the nearest on that side. Raises StudyError.
    """
    if not comparable(projection, year):
        raise StudyError(
            msg(
                "The payment of {year} goes by a census, or by an estimate that a census has since replaced, so "
                "the blend has nothing to add.",
                year=year,
            )
        )
    july = law.figure_year(year)
    estimation = estimate(projection.dataset, state=projection.state, years=july)
    official, state = projection.official[year].dropna(), projection.areas["state"]
    people = estimation.people[july].reindex(official.index).dropna()
    scale = official[people.index].groupby(state).transform("sum") / people.groupby(state).transform("sum")
    scale = scale.where((scale - 1).abs() > SAME_TOTAL, 1.0)
    codes = people.index[projection.areas.loc[people.index, "interior"]]
    official, blend, ranges = official[codes], (people * scale)[codes].round(), estimation.ranges(july)
    ranges = replace(ranges, quantiles=ranges.quantiles.loc[codes].mul(scale[codes], axis="index"))

    band, implied = law.coefficient(official), law.coefficient(blend)
    chances = {
        coefficient: ranges.chance_of_band(pd.Series(float(lowest), codes))
        for coefficient, lowest, _ in law.band_table().itertuples(index=False)
    }
    higher = sum(chance * (coefficient > band) for coefficient, chance in chances.items())
    lower = sum(chance * (coefficient < band) for coefficient, chance in chances.items())

    def worth(other: pd.Series) -> pd.Series:
        other = other.round(1).where(other.round(1).isin(law.COEFFICIENTS))
        return (projection.reais_in_band(year, other) - projection.reais_in_band(year, band))[codes]

    table = projection.areas.loc[codes, ["name", "state"]].assign(
        official=official, official_band=band, blend=blend, blend_band=implied
    )
    table = table.join(ranges.bounds().round()).assign(chance_higher=higher, chance_lower=lower)
    verdict = pd.Series(SAME, codes).mask(table["chance_higher"] > PROBABLE, HIGHER)
    return table.assign(
        verdict=verdict.mask(table["chance_lower"] > PROBABLE, LOWER),
        gain=worth(implied.clip(lower=band + law.STEP)),
        loss=worth(implied.clip(upper=band - law.STEP)),
    )


def in_doubt(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of `against_blend` that are probably in another band, with its `chance` and the reais at `stake`."""
    table = table[table["verdict"] != SAME]
    higher = table["verdict"] == HIGHER
    return table.assign(
        chance=table["chance_higher"].where(higher, table["chance_lower"]),
        stake=table["gain"].where(higher, table["loss"]),
    ).sort_values(["verdict", "chance"], ascending=[True, False])
