"""One municipality's FPM: its payments year by year, and where it stands in one of them."""

from dataclasses import dataclass

import pandas as pd

from popdash.cache import Shared, cached_property
from popdash.evaluation import fpm as law
from popdash.fpm.contest import comparable
from popdash.fpm.projection import WITHOUT_RESERVE, FpmProjection
from popdash.methods.official_line import ANTICIPATED, FILLED
from popdash.study.official_figures import official_ranges

PRINTED_YEARS = 10


@dataclass(frozen=True, eq=False, repr=False)
class Town(Shared):
    projection: FpmProjection
    code: str
    year: int  # of payment

    @property
    def name(self) -> str:
        return self.projection.areas.at[self.code, "name"]

    @property
    def paid(self) -> bool:
        """Whether it is paid by the bands in its year."""
        return pd.notna(self.projection.payments(self.year).at[self.code, "coefficient"])

    @property
    def next_year(self) -> int:
        """The year after its own, if the projection has it."""
        return min(self.year + 1, self.projection.years[-1])

    @property
    def step(self) -> pd.Series:
        """Its row of `FpmProjection.steps`."""
        return self.projection.steps(self.year).loc[self.code]

    @cached_property
    def shown(self) -> range:
        """The years worth a look: the transition, its own and the next, and that of its crossing."""
        last = max(law.TRANSITION_ENDS, self.next_year)
        if self.paid and pd.notna(self.step["crosses"]):
            last = max(last, int(self.step["crosses"]))
        return range(self.projection.years[0], min(last, self.projection.years[-1]) + 1)

    @property
    def to_print(self) -> range:
        """As many of them as fit on paper, from its own."""
        first = max(min(self.year, self.shown.stop - PRINTED_YEARS), self.shown.start)
        return range(first, min(first + PRINTED_YEARS, self.shown.stop))

    @cached_property
    def path(self) -> pd.DataFrame:
        """By year of `shown`: the columns of `table` and `distances`, and the `july` that it goes by."""
        projection, years = self.projection, list(self.shown)
        rows = projection.table[projection.table["code"] == self.code].set_index("year", drop=False)
        distances = {year: projection.distances(year).reindex([self.code]).iloc[0] for year in years}
        path = rows[rows.index.isin(years)].join(pd.DataFrame(distances).T)
        return path.assign(july=path.index.map(law.figure_year), unprotected=path["reais"] - path["protects"])

    @property
    def in_reserve(self) -> bool:
        """Whether it also has a part of the reserve, in its year or the next."""
        return bool((self.path.loc[self.year : self.next_year, "reais_cover"] == WITHOUT_RESERVE).any())

    @property
    def reserve_from(self) -> int | None:
        """The first year shown in which it does."""
        return min(self.path.index[self.path["reais_cover"] == WITHOUT_RESERVE].tolist(), default=None)

    @property
    def next_to_reserve(self) -> bool:
        return round(self.path.at[self.year, "band_coefficient"] + law.STEP, 1) == law.RESERVE_COEFFICIENT

    @property
    def protected(self) -> pd.Series:
        """The reais that a transition rule protects, in the years from its own in which one does."""
        reais = self.path.loc[self.year :, "protects"]
        return reais[reais > 0]

    def anticipated(self, year: int) -> bool:
        return self.path.at[year, "population_basis"] in (ANTICIPATED, FILLED)

    def chance_of_band(self, year: int) -> float:
        """In percent, that IBGE's figure for a payment falls in the band anticipated. NaN without a range."""
        row = self.path.loc[year]
        ranges = official_ranges(self.projection.dataset, law.figure_year(year))
        if not self.anticipated(year) or self.code not in ranges.quantiles.index:
            return float("nan")
        return float(ranges.chance_of_band(pd.Series({self.code: float(row["population"])})).iloc[0])

    @property
    def against_blend(self) -> pd.Series | None:
        """Its row of `FpmProjection.against_blend` for next year's payment, which can still be contested."""
        if not comparable(self.projection, self.next_year):
            return None
        table = self.projection.against_blend(self.next_year)
        return table.loc[self.code] if self.code in table.index else None

    @property
    def limits(self) -> pd.DataFrame:
        """The rows of `band_table` whose `lowest` its path crosses, and the nearest over and under it."""
        bands, table = self.path["band_coefficient"], law.band_table().iloc[1:]
        return table[table["coefficient"].between(bands.min(), round(bands.max() + law.STEP, 1))]


def opening_town(projection: FpmProjection) -> str:
    """The largest municipality that the bands alone pay, now and to the end, whatever the user's figures."""
    people = projection.official.loc[:, law.CHANGEOVER + 1 :].max(axis="columns").fillna(0)
    plain = projection.areas["interior"] & (law.coefficient(people) < law.RESERVE_COEFFICIENT - law.STEP)
    return str((people[plain] if plain.any() else people).idxmax())
