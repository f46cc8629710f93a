"""From one census's matrix to the next: the regressions, and the matrices that they predict."""

from dataclasses import dataclass

import numpy as np

from popdash.cache import Memo, cached_property, digest, kept
from popdash.methods.evidence import Evidence
from popdash.methods.multiregional.census import earlier_matrix, last_matrix
from popdash.methods.multiregional.draws import Sampler
from popdash.methods.multiregional.matrix import GrowthMatrix
from popdash.methods.multiregional.regressions import Posterior, gamma_regression, normal_regression

# Every target year of a base period has the same regressions, so they are kept by their data.
_fitted = Memo(64)


def _gamma(x: np.ndarray, y: np.ndarray) -> Posterior:
    return _fitted(digest(x.tobytes(), y.tobytes()), lambda: gamma_regression(x, y))


@dataclass(frozen=True, eq=False, repr=False)
class Transition:
    """Two matrices of the same areas. A regression raises CannotRun if there are too few cells for it."""

    earlier: GrowthMatrix
    later: GrowthMatrix

    @cached_property
    def before(self) -> np.ndarray:
        """The earlier probability of each move that the later matrix has."""
        moves = self.earlier.moves.copy()
        moves.resize(self.later.moves.shape)  # only one of the two may have the rest of the country
        return moves[self.later.destinations, self.later.origins]

    @cached_property
    def flows(self) -> Posterior:
        """Equation 6 as the paper fits it: on every route with migrants at the later census."""
        return _gamma(self.before, self.later.moves.data)

    @cached_property
    def lasting_flows(self) -> Posterior:
        """Equation 6 on the routes with migrants at both censuses, which is what forecasts use.

        New routes raise the paper's intercept to about 0.001. In a forecast, that would send a thousandth of
        the capital, and of the rest of the country, along each of their routes.
        """
        lasting = self.before > 0
        return _gamma(self.before[lasting], self.later.moves.data[lasting])

    @cached_property
    def diagonal(self) -> Posterior:
        """Equation 8. The rest of the country is not like a municipality, and is left out."""
        size = self.later.size
        return normal_regression(self.earlier.diagonal[:size], self.later.diagonal[:size])

    @property
    def fits(self) -> dict[str, Posterior]:
        """The regressions by name. Where no route is new, the two of the flows are one."""
        lasting = {} if self.before.all() else {"lasting_flows": self.lasting_flows}
        return {"flows": self.flows, **lasting, "diagonal": self.diagonal}

    @cached_property
    def calibration(self) -> float:
        """The factor with which the flows' regression would have predicted the later total of migrants.

        The regression weighs a tiny route like a large one, and never sees those that dry up.
        """
        intercept, slope = self.lasting_flows.draws[:, :2].mean(axis=0)
        expected = np.maximum(intercept + slope * self.earlier.moves.data, 0)
        at_risk = np.append(self.later.start, self.earlier.start[len(self.later.start) :])
        return float(self.later.leaving @ self.later.start / (expected @ at_risk[self.earlier.origins]))

    def predictive(self) -> Sampler:
        """The next census's matrix: coefficients from the posteriors, then each cell around its mean."""
        matrix, flows, diagonal = self.later, self.lasting_flows.draws, self.diagonal.draws
        flows = flows * [self.calibration, self.calibration, 1]

        def draw(rng: np.random.Generator, count: int) -> tuple[np.ndarray, np.ndarray]:
            intercept, slope, shape = rng.choice(flows, count).T[..., None]
            mean = np.maximum(intercept + slope * matrix.moves.data, 0)
            moves = np.minimum(rng.standard_gamma(shape, mean.shape) * mean / shape, 1)
            intercept, slope, variance = rng.choice(diagonal, count).T[..., None]
            stays = np.tile(matrix.diagonal, (count, 1))
            stays[:, : matrix.size] = rng.normal(intercept + slope * stays[:, : matrix.size], variance**0.5)
            return moves, np.maximum(stays, 0)

        return draw


@kept(32)
def transition(evidence: Evidence, larger: str) -> Transition:
    """The last two matrices. If one has only totals, so is the other read. Raises CannotRun."""
    kinds = {find(evidence, larger).flows.kind for find in (last_matrix, earlier_matrix)}
    pooled = "totals" in kinds and len(kinds) > 1
    return Transition(
        *(find(evidence, larger, pooled=pooled).matrix for find in (earlier_matrix, last_matrix))
    )
