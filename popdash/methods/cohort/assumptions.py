"""What a user may assume about a state's future."""

import math
from dataclasses import dataclass
from numbers import Real

import numpy as np

from popdash.errors import StudyError
from popdash.i18n import Message, msg
from popdash.methods.cohort import mortality
from popdash.methods.cohort.fertility import MOTHER_AGES
from popdash.methods.cohort.labels import SEX_TITLES, SEXES, age_range, cell_title

MIGRATION_FUTURES = {"fading": msg("Fades out"), "constant": msg("Stays constant"), "zero": msg("Is zero")}
MOST_MIGRANTS = 5_000_000
HIGHEST_FERTILITY_RATE = 0.5
LIMITS: dict[str, tuple[Message, float, float]] = {
    "fertility": (msg("Children per woman"), 0, 7),
    "mean_age": (msg("Mothers' mean age"), 22, 35),
    "life_women": (msg("Women's life expectancy"), mortality.LOWEST, mortality.LIMIT),
    "life_men": (msg("Men's life expectancy"), mortality.LOWEST, mortality.LIMIT),
    "migrants": (msg("Net migrants a year"), -MOST_MIGRANTS, MOST_MIGRANTS),
}


@dataclass(frozen=True, eq=False)
class OwnRates:
    """A user's rates for periods that start in `years`, shaped as in `Rates` behind an axis of periods.

    A component left as None keeps its assumed path.
    """

    years: tuple[int, ...]
    fertility: np.ndarray | None = None
    survival: np.ndarray | None = None
    migrants: np.ndarray | None = None

    def __post_init__(self) -> None:
        for name, low, high in (
            ("fertility", 0, HIGHEST_FERTILITY_RATE),
            ("survival", 0, 1),
            ("migrants", -MOST_MIGRANTS, MOST_MIGRANTS),
        ):
            values = getattr(self, name)
            if values is not None and len(wrong := np.argwhere(~((values >= low) & (values <= high)))):
                period, *cell = wrong[0].tolist()
                what = rate_title(name, cell, values.shape[-1])
                title = msg("{rate} in the period from {year}", rate=what, year=self.years[period])
                check_range(title, float(values[tuple(wrong[0])]), low, high)

    def at(self, name: str, year: int) -> np.ndarray | None:
        """For the period that starts in `year`: between the nearest two periods given, else the nearest."""
        if (values := getattr(self, name)) is None:
            return None
        weights = [np.interp(year, self.years, one) for one in np.eye(len(self.years))]
        return np.tensordot(weights, values, 1)


def rate_title(name: str, cell: list[int], groups: int) -> Message:
    if name == "fertility":
        age = int(MOTHER_AGES[cell[0]])
        return msg("The fertility of women aged {ages}", ages=age_range(age, age + 4))
    sex, group = cell
    if name == "migrants":
        return msg("The net migration of {people}", people=cell_title(sex, group, groups))
    if group == 0:
        return msg("The survival of {sex} from birth", sex=SEX_TITLES[SEXES[sex]])
    return msg("The survival of {people}", people=cell_title(sex, group - 1, groups - 1))


def check_range(title: Message, value: object, low: float, high: float) -> None:
    if not isinstance(value, Real) or not math.isfinite(value):
        raise StudyError(
            msg('{name} is "{value}", which is not a number.', name=title, value=str(value)[:40])
        )
    if not low <= float(value) <= high:
        raise StudyError(
            msg(
                "{name} is {value:,.10g}. It must be from {low:,.10g} to {high:,.10g}.",
                name=title,
                value=value,
                low=low,
                high=high,
            )
        )


@dataclass(frozen=True, kw_only=True)
class Assumptions:
    """Levels reached in the year `by`. One left as None is derived from the data. Raises StudyError."""

    fertility: float | None = None  # children per woman
    mean_age: float | None = None  # of mothers at childbirth
    life_women: float | None = None  # life expectancy at birth
    life_men: float | None = None
    migrants: float | None = None  # net, a year, at the start
    migration: str = "fading"  # what becomes of them: one of MIGRATION_FUTURES
    by: int | None = None
    rates: OwnRates | None = None  # they replace the paths

    def __post_init__(self) -> None:
        for name, (title, low, high) in LIMITS.items():
            if getattr(self, name) is not None:
                check_range(title, getattr(self, name), low, high)
        if self.migration not in MIGRATION_FUTURES:
            raise StudyError(
                msg(
                    '{column} is "{cell}". Use one of: {choices}.',
                    column="migration",
                    cell=self.migration,
                    choices=", ".join(MIGRATION_FUTURES),
                )
            )
