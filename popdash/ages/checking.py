"""A projection by age and sex, measured against a census that it did not see."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.ages.back_test import back_test, checkable_years
from popdash.ages.bands import Band
from popdash.ages.people import PeopleByAge
from popdash.ages.ranges import BandRanges
from popdash.cache import Shared, cached_property, kept
from popdash.dataset import Dataset
from popdash.dataset.states import state_name
from popdash.errors import CannotRun, StudyError
from popdash.estimation.plan import RECOMMENDED
from popdash.i18n import Message, msg
from popdash.methods import get_method
from popdash.methods.cohort.graduation import quotient, sprague
from popdash.methods.cohort.labels import SEXES
from popdash.study.choices import check_state


@dataclass(frozen=True, eq=False, repr=False)
class AgeCheck(Shared):
    """Arrays of comparable areas by sex by group. `fixed` holds the starting structure, on the same totals."""

    tables: tuple[int, ...]  # the years of the age tables that the projection learnt from
    year: int
    area_of: pd.Series  # each code's row
    observed: np.ndarray
    projected: np.ndarray
    fixed: np.ndarray
    notes: tuple[Message, ...]
    served: PeopleByAge | None  # the projection that was tested

    @cached_property
    def errors(self) -> dict[str, float]:
        """The absolute errors of all areas, sexes and groups added up, in percent of the people counted."""
        missed = {name: np.abs(getattr(self, name) - self.observed).sum() for name in ("projected", "fixed")}
        return {name: float(100 * people / self.observed.sum()) for name, people in missed.items()}

    @property
    def summary(self) -> Message:
        return msg(
            "Projected from {start} to {year}, the error by area, sex and age was {projected:.1f}%, against "
            "{fixed:.1f}% for keeping the ages of {start}",
            start=self.tables[-1],
            year=self.year,
            **self.errors,
        )

    def by_area(self, band: Band) -> np.ndarray:
        """Each comparable area's error in one band, in percent. NaN where nobody of those ages was counted."""
        projected, counted = (band.count(sprague(people)) for people in (self.projected, self.observed))
        return 100 * quotient(projected - counted, counted, np.nan)

    def band_summary(self, band: Band, code: str | None = None) -> Message | None:
        """How far off one band was: in the area of `code`, or in most areas."""
        errors = pd.Series(self.by_area(band)[[self.area_of[code]] if code else slice(None)]).dropna()
        if errors.empty:
            return None
        if len(errors) == 1:
            return msg("Here, the error for {band} was {error:+.1f}%.", band=band.title, error=errors.item())
        half, most = errors.abs().quantile([0.5, 0.9])
        return msg(
            "For {band}, half of the areas were within {half:.1f}% of the count, and nine in ten within "
            "{most:.1f}%.",
            band=band.title,
            half=half,
            most=most,
        )

    def mape(self) -> pd.Series:
        """The areas' mean absolute error in percent, both sexes together, by each group's first age."""
        projected, counted = self.projected.sum(axis=1), self.observed.sum(axis=1)
        errors = 100 * quotient(np.abs(projected - counted), counted, np.nan)
        return pd.DataFrame(errors, columns=range(0, 5 * errors.shape[-1], 5)).mean()

    def in_range(self, band: Band) -> np.ndarray:
        """Whether each area's count fell in its 80% range, which only earlier censuses built."""
        if self.served is None:
            raise StudyError(msg("This test has no ranges, because the method could not be run."))
        ranges, counted = BandRanges(self.served), band.count(sprague(self.observed))
        places = ranges.places(self.year, self.area_of[self.served.areas.index].to_numpy())
        # An area that had no figure to start from has no range, and counts as a miss.
        _, lower, upper = np.pad(
            ranges.bounds(places, band), [(0, 0), (0, len(counted) - len(places.people))]
        )
        return (lower <= counted) & (counted <= upper)

    def coverage(self, band: Band) -> float:
        """The percent of the areas that `in_range` holds."""
        return float(100 * self.in_range(band).mean())

    def coverage_summary(self, band: Band) -> Message:
        return msg(
            "Built on earlier data alone, the 80% ranges for {band} held the count in {share:.0f}% of the areas.",
            band=band.title,
            share=self.coverage(band),
        )

    def by_age(self) -> pd.DataFrame:
        """`errors` within each five-year group."""
        counted = self.observed.sum(axis=(0, 1))
        missed = {name: np.abs(getattr(self, name) - self.observed).sum(axis=(0, 1)) for name in self.errors}
        return pd.DataFrame(
            {name: 100 * quotient(people, counted, np.nan) for name, people in missed.items()}
        )

    def by_group(self, code: str | None = None) -> pd.DataFrame:
        """The table of errors.csv, for the state or the comparable area of `code`.

        `error_pct` is that of the group's sum. `absolute_pct` and `fixed_absolute_pct` add the areas' errors
        without their signs.
        """
        rows = slice(None) if code is None else [self.area_of[code]]
        observed, projected, fixed = self.observed[rows], self.projected[rows], self.fixed[rows]
        counted = observed.sum(axis=0)
        columns = {
            "observed": counted,
            "estimate": projected.sum(axis=0),
            "error_pct": 100 * quotient((projected - observed).sum(axis=0), counted, np.nan),
            "absolute_pct": 100 * quotient(np.abs(projected - observed).sum(axis=0), counted, np.nan),
            "fixed_absolute_pct": 100 * quotient(np.abs(fixed - observed).sum(axis=0), counted, np.nan),
        }
        index = pd.MultiIndex.from_product([SEXES, range(0, 5 * counted.shape[-1], 5)], names=["sex", "age"])
        return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, index).reset_index()


def check_ages(
    dataset: Dataset, *, state: str | None = None, year: int | None = None, method: str | None = None
) -> AgeCheck:
    """Project to a census with an age table, and measure the errors.

    It is `project_ages` on what was known before: the records up to that year, and the official projections made
    earlier. Of the census it learns only the state's total.

    Args:
        state: One state. Default: the dataset's only one.
        year: The census. Default: the last with an age table.
        method: The method for the municipalities' totals. Default: the blend.

    Returns:
        An AgeCheck, with `errors`, `mape`, `coverage`, `by_age` and `by_group`.

    Raises:
        StudyError: The state lacks an age table in that year, or an earlier one.

    Example:
        >>> check_ages(data, state="PB").errors["projected"]
    """
    state = check_state(dataset, state)
    years = checkable_years(dataset, state)
    if not years or year not in (None, *years):
        raise StudyError(
            msg(
                "Measuring the error by age takes a state with an age table in that year and in an earlier one. "
                "For {state}: {years}.",
                state=state_name(state),
                years=years or msg("none"),
            )
        )
    name = get_method(method or RECOMMENDED, dataset).name
    try:
        return _check(dataset, state, year or years[-1], name)
    except CannotRun as error:
        raise StudyError(
            msg("The error by age cannot be measured: it {reason}.", reason=error.message)
        ) from None


@kept(32)
def _check(dataset: Dataset, state: str, year: int, method: str) -> AgeCheck:
    test = back_test(dataset, state, year, method)
    sizes = test.projected.sum(axis=(1, 2))
    fixed = test.first * quotient(sizes, test.first.sum(axis=(1, 2)))[:, None, None]
    return AgeCheck(
        test.tables, year, test.area_of, test.observed, test.projected, fixed, test.notes, test.served
    )
