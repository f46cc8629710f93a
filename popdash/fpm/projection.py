"""project_fpm(dataset): each municipality's coefficient and reais, by year of payment."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import Shared, cached_property, kept
from popdash.dataset import Dataset
from popdash.dataset.states import state_name
from popdash.errors import StudyError
from popdash.evaluation import fpm as law
from popdash.fpm.choices import COEFFICIENT, POPULATION, Given, Own, own_figures, parse_fund, payment_years
from popdash.fpm.contest import against_blend
from popdash.fpm.notes import fpm_notes
from popdash.fpm.population import municipalities, paying_populations, state_share
from popdash.fpm.rules import Division, divide, years_needed
from popdash.i18n import Message, msg
from popdash.study import ALL
from popdash.study.choices import check_state

OWN, BAND, FROZEN, PROTECTED = "own", "band", "frozen", "protected"
WHOLE, WITHOUT_RESERVE, LEFT_OUT = "whole", "without-reserve", "left-out"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class FpmProjection(Shared):
    """A year is one of payment. Wide tables are codes by year, with NaN where there is nothing."""

    dataset: Dataset
    state: str
    years: range
    given_fund: float | None
    own: tuple[Own, ...]
    areas: pd.DataFrame  # `name`, `state` and `interior`
    official: pd.DataFrame  # IBGE's figure that each year goes by
    official_basis: pd.DataFrame
    population: pd.DataFrame  # the same, with the user's own in their place
    divisions: Mapping[int, Division]

    def __repr__(self) -> str:
        return f"<FpmProjection of {self.state}, {self.period}>"

    @property
    def period(self) -> str:
        return str(self.years[0]) if len(self.years) == 1 else f"{self.years[0]}–{self.years[-1]}"

    @property
    def place(self) -> Message | str:
        return msg("All states") if self.state == ALL else state_name(self.state)

    @property
    def fund(self) -> float:
        return law.LATEST_FUND if self.given_fund is None else self.given_fund

    @cached_property
    def _pots(self) -> np.ndarray:
        """The reais that each municipality's state divides."""
        return self.fund * state_share(self.dataset, self.areas).to_numpy()

    def _division(self, year: int) -> Division:
        if year not in self.years:
            raise StudyError(
                msg(
                    "The year {year} is out of range. Choose one from {first} to {last}.",
                    year=year,
                    first=self.years[0],
                    last=self.years[-1],
                )
            )
        return self.divisions[year]

    def _rows(self, years: Sequence[int]) -> pd.DataFrame:
        """Every municipality in each of some years, by code."""
        divisions = [self._division(year) for year in years]
        band, floor, own, held, coefficient, share = (
            np.column_stack(by_year).ravel()
            for by_year in zip(
                *((d.band, d.floor, d.own, d.held, *d.outcome()) for d in divisions), strict=True
            )
        )
        area, year = np.repeat(np.arange(len(self.areas)), len(years)), np.tile(years, len(self.areas))
        paid, given = ~np.isnan(coefficient), ~np.isnan(own)
        tried = _wide(self.own, POPULATION, self.areas.index, years).notna().to_numpy().ravel()
        reserve = np.where(given, own, np.fmax(band, floor)) >= law.RESERVE_COEFFICIENT
        return (
            self.areas[["name", "state"]]
            .iloc[area]
            .assign(
                year=year,
                population=self.population[list(years)].to_numpy().ravel(),
                population_basis=np.where(tried, OWN, self.official_basis[list(years)].to_numpy().ravel()),
                band_coefficient=band,
                coefficient=coefficient.round(6),
                reais=(share * self._pots[area]).round(2),
                coefficient_basis=_first_of(
                    {"": ~paid, OWN: given, PROTECTED: held & (year > law.CHANGEOVER), FROZEN: held}, BAND
                ),
                reais_cover=_first_of({LEFT_OUT: ~paid, WITHOUT_RESERVE: reserve}, WHOLE),
                fund=self.fund,
                fund_year=law.LATEST_FUND_YEAR if self.given_fund is None else np.nan,
            )
        )

    @kept(32)
    def payments(self, year: int) -> pd.DataFrame:
        """A year's rows of `table`, by code."""
        return self._rows([year])

    @cached_property
    def table(self) -> pd.DataFrame:
        """The table of fpm.csv: one row per municipality and year."""
        table = self._rows(self.years).dropna(subset="population").astype({"population": "int64"})
        return table.rename_axis("code").reset_index()

    def reais_in_band(self, year: int, band: pd.Series) -> pd.Series:
        """What each would be paid with that band's coefficient, if all the others stayed in theirs."""
        division = self._division(year)
        wanted = np.where(np.isnan(division.band), np.nan, band.reindex(self.areas.index))
        return pd.Series(division.outcome(wanted)[1] * self._pots, self.areas.index).round(2)

    @kept(32)
    def distances(self, year: int) -> pd.DataFrame:
        """For each interior municipality, the people `to_next` band and `to_previous`, the reais of a `step_up`
        and a `step_down`, and those that a transition rule `protects`: the part of its coefficient over its band.
        """
        paid = self.payments(year).dropna(subset="coefficient")
        band, reais, limits = paid["band_coefficient"], paid["reais"], law.limits(paid["population"])
        up, down = (self.reais_in_band(year, (band + step).round(1)) for step in (law.STEP, -law.STEP))
        held = paid["coefficient_basis"].isin([FROZEN, PROTECTED])
        return limits[["to_next", "to_previous"]].assign(
            step_up=(up - reais).where(limits["to_next"].notna()),
            step_down=(down - reais).where(limits["to_previous"].notna()),
            protects=(reais * (1 - band / paid["coefficient"])).where(held, 0).round(2),
        )

    @kept(8)
    def steps(self, year: int) -> pd.DataFrame:
        """`distances`, with the first later one of `years` in which each `crosses` into another band, and the
        coefficient of the band that it then `becomes`.
        """
        band = self._division(year).band
        crosses, becomes = np.full((2, len(band)), np.nan)
        for later in reversed(range(year + 1, self.years.stop)):
            then = self.divisions[later].band
            crosses[then != band], becomes[then != band] = later, then[then != band]
        crossings = pd.DataFrame({"crosses": crosses, "becomes": becomes}, self.areas.index)
        return self.distances(year).join(crossings)

    def movers(self, year: int, within: int = 3) -> pd.DataFrame:
        """Those that cross into another band `within` some years of a year, the soonest and largest first.

        Each has its `band_coefficient`, its `move` ("rises" or "falls"), the year it `crosses` and the band it
        `becomes`; then, in that year, its `population`, the people by which that `clears` the limit, and the
        reais that the move is `worth`.
        """
        steps, band = self.steps(year), self.payments(year)["band_coefficient"]
        table = steps.loc[steps["crosses"] <= year + within, ["crosses", "becomes"]].astype(
            {"crosses": "int64"}
        )
        then = self.table.set_index(["code", "year"]).reindex(
            pd.MultiIndex.from_arrays([table.index, table["crosses"]])
        )
        then, band = then.droplevel(1).set_axis(table.index), band[table.index]
        stayed = pd.Series(np.nan, table.index)
        for later in table["crosses"].unique().tolist():
            stayed = stayed.mask(table["crosses"] == later, self.reais_in_band(later, band)[table.index])
        limits, rises = law.limits(then["population"]), table["becomes"] > band
        table = then[["name", "state", "population", "population_basis", "reais_cover"]].assign(
            band_coefficient=band,
            move=rises.map({True: "rises", False: "falls"}).astype("str"),
            **table,
            clears=limits["to_previous"].where(rises, limits["to_next"]),
            worth=then["reais"] - stayed,
        )
        return table.sort_values(["crosses", "worth"], ascending=[True, False])

    @kept(4)
    def against_blend(self, year: int) -> pd.DataFrame:
        """IBGE's figure for a year's payment beside the blend's: see `contest.against_blend`."""
        self._division(year)
        return against_blend(self, year)

    def notes(self, code: str | None = None, years: range | None = None) -> tuple[Message, ...]:
        """What a reader of the whole table, or of one municipality's figures in some years, should know."""
        return fpm_notes(self, years or self.years, code)


def project_fpm(
    dataset: Dataset,
    *,
    state: str | None = None,
    years: int | tuple[int, int] | str | None = None,
    fund: float | str | None = None,
    coefficients: Given | None = None,
    populations: Given | None = None,
) -> FpmProjection:
    """Each municipality's FPM coefficient and reais, on IBGE's figures, published or anticipated.

    Args:
        state: A state, or "all". Default: the dataset's only state, else all.
        years: Of payment, from 2014 to 2040: 2027, (2026, 2033) or "2026-2033". Default: this year.
        fund: The whole country's fund in a year, capitals and reserve included: 152e9, "152.000.000.000" or
            "152 bi". Default: the latest known.
        coefficients: Those that a court has set. A key is "CODE", for each of `years`, or "CODE:YEAR" or
            "CODE:FIRST-LAST".
        populations: Those to try in place of IBGE's, with the same keys. The year is that of payment.

    Returns:
        An FpmProjection, with `table`, `steps`, `movers`, `against_blend` and `notes`.

    Raises:
        StudyError: A choice is wrong, or the dataset lacks part of a state or of its past estimates.

    Example:
        >>> project_fpm(data, state="PR", years=2027, fund="200 bi", coefficients={"4100103": 0.8}).table
    """
    span = payment_years(years)
    own = own_figures(coefficients or {}, populations or {}, span)
    if idle := {figure.year for figure in own}.difference(years_needed(span)):
        raise StudyError(
            msg(
                "Your figure for {year} has no bearing on the years asked for. Give it the year of payment, or none.",
                year=min(idle),
            )
        )
    return project_choices(
        dataset, check_state(dataset, state), span, None if fund is None else parse_fund(fund), own
    )


@kept(16)
def project_choices(
    dataset: Dataset, state: str, years: range, fund: float | None, own: tuple[Own, ...]
) -> FpmProjection:
    """`project_fpm`, for choices that have been read."""
    areas, needed = municipalities(dataset, state), years_needed(years)
    official, basis = paying_populations(dataset, areas, needed)
    for figure in own:
        check_own(areas, figure)
    own = tuple(figure for figure in own if figure.year in needed)
    for figure in own:
        if pd.isna(official.at[figure.code, figure.year]):
            name = areas.at[figure.code, "name"]
            raise StudyError(msg("{name} has no figure for {year}.", name=name, year=figure.year))
    population = _wide(own, POPULATION, areas.index, needed).fillna(official)
    bands = population.apply(law.coefficient).where(
        population.notna().to_numpy() & areas[["interior"]].to_numpy()
    )
    return FpmProjection(
        dataset=dataset,
        state=state,
        years=years,
        given_fund=fund,
        own=own,
        areas=areas,
        official=official[list(years)],
        official_basis=basis[list(years)],
        population=population[list(years)],
        divisions=divide(bands, _wide(own, COEFFICIENT, areas.index, needed), areas["state"]),
    )


def check_own(areas: pd.DataFrame, own: Own) -> None:
    if own.code not in areas.index:
        raise StudyError(
            msg('There is no area "{code}" in this estimate. Check its code and state.', code=own.code[:40])
        )
    if not areas.at[own.code, "interior"]:
        raise StudyError(
            msg(
                "{name} is outside the FPM's bands, so it takes no coefficient or population of yours.",
                name=areas.at[own.code, "name"],
            )
        )


def _wide(own: tuple[Own, ...], kind: str, codes: pd.Index, years: Sequence[int]) -> pd.DataFrame:
    values = np.full((len(codes), len(years)), np.nan)
    for figure in own:
        if figure.kind == kind and figure.year in years:
            values[codes.get_loc(figure.code), years.index(figure.year)] = figure.value
    return pd.DataFrame(values, codes, list(years))


def _first_of(conditions: Mapping[str, np.ndarray], otherwise: str) -> pd.api.extensions.ExtensionArray:
    """For each row, the first label whose condition holds."""
    which = np.select(list(conditions.values()), list(range(len(conditions))), len(conditions))
    return pd.array([*conditions, otherwise], "str").take(which)
