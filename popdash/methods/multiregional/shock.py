"""A shock common to all areas: births fall, or a census misses more people, everywhere at once."""

import numpy as np

from popdash.errors import CannotRun
from popdash.i18n import msg
from popdash.methods.evidence import Evidence
from popdash.methods.multiregional.draws import Sampler
from popdash.methods.multiregional.matrix import STEP


def shock_size(evidence: Evidence, larger: str) -> float:
    """The root mean square change in the whole's five-year growth, from one period between censuses to the next.

    It reads the censuses up to the end of the base period, and takes no view on the next change's sign.
    Raises CannotRun.
    """
    years = [
        year
        for year, kind in evidence.calendar.items()
        if year in evidence.population and (kind == "census" or year == evidence.last_year)
    ]
    people = evidence.population.loc[evidence.groups[larger], years].sum().loc[lambda total: total > 0]
    if len(people) < 3:
        raise CannotRun(msg("needs three censuses to size a common shock"))
    growth = (
        STEP * np.diff(np.log(people.to_numpy())) / np.diff([evidence.time(year) for year in people.index])
    )
    return float(np.sqrt(np.mean(np.diff(growth) ** 2)))


def with_shock(sampler: Sampler, size: float) -> Sampler:
    """Each drawn matrix has its whole diagonal, the rest of the country's too, times one N(1, size)."""

    def draw(rng: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
        moves, diagonal = sampler(rng, count)
        return moves, diagonal * np.maximum(rng.normal(1, size, (count, 1)), 0)

    return draw
