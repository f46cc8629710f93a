"""The multiregional growth matrix of Rogers (1968) and Muniz (2018), and projections with it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from popdash.cache import cached_property
from popdash.dataset.schema import ELSEWHERE

if TYPE_CHECKING:
    from scipy.sparse import csr_array

STEP = 5  # years: the census asks where people lived five years before


@dataclass(frozen=True, eq=False, repr=False)
class GrowthMatrix:
    """G = moves + diag(diagonal), which takes `start` to `end` in five years.

    `moves[i, j]` is the probability of moving from j to i. The diagonal is the rest of the change: births,
    less deaths, less leavers. Where the last code is "elsewhere", that row is the rest of the country.
    """

    codes: pd.Index
    moves: "csr_array"
    diagonal: np.ndarray
    start: np.ndarray
    end: np.ndarray

    @classmethod
    def from_flows(
        cls, codes: Sequence[str] | pd.Index, flows: "csr_array", start: np.ndarray, end: np.ndarray
    ) -> "GrowthMatrix":
        """Equations 1 to 3, from the people in `flows[origin, destination]`. Stayers are ignored."""
        from scipy.sparse import coo_array

        start, end, cells = np.asarray(start, "float64"), np.asarray(end, "float64"), coo_array(flows)
        moved = (cells.row != cells.col) & (cells.data > 0)
        origin, destination = cells.row[moved], cells.col[moved]
        moves = coo_array((cells.data[moved] / start[origin], (destination, origin)), cells.shape).tocsr()
        return cls(pd.Index(codes), moves, (end - moves @ start) / start, start, end)

    @property
    def size(self) -> int:
        """The number of areas, without the rest of the country."""
        return len(self.codes) - int(self.codes[-1] == ELSEWHERE)

    @property
    def areas(self) -> pd.Index:
        return self.codes[: self.size]

    @property
    def origins(self) -> np.ndarray:
        """The origin of each value in `moves.data`."""
        return self.moves.indices

    @cached_property
    def destinations(self) -> np.ndarray:
        """The destination of each value in `moves.data`."""
        return np.repeat(np.arange(len(self.codes)), np.diff(self.moves.indptr))

    @cached_property
    def leaving(self) -> np.ndarray:
        """The probability of leaving each area."""
        return self.moves.sum(axis=0)

    @cached_property
    def natural(self) -> np.ndarray:
        """Each area's growth factor if nobody moved."""
        return self.diagonal + self.leaving

    @cached_property
    def growth(self) -> "csr_array":
        """G itself."""
        return self._with_diagonal(self.diagonal)

    @cached_property
    def migration_only(self) -> "csr_array":
        """The paper's P': nobody is born and nobody dies."""
        return self._with_diagonal(1 - self.leaving)

    def _with_diagonal(self, diagonal: np.ndarray) -> "csr_array":
        from scipy.sparse import diags_array

        return (self.moves + diags_array(diagonal)).tocsr()

    def project(self, horizon: float) -> np.ndarray:
        """The populations `horizon` years after `end` (equation 9)."""
        return interpolate(walk(self.moves, self.diagonal, self.end, horizon), horizon)


def walk(moves: "csr_array", diagonal: np.ndarray, people: np.ndarray, horizon: float) -> list[np.ndarray]:
    """The populations now and after each five-year step, up to the first at or past the horizon."""
    path = [people]
    for _ in range(math.ceil(horizon / STEP)):
        path.append(moves @ path[-1] + diagonal * path[-1])
    return path


def interpolate(path: Sequence[np.ndarray], horizon: float) -> np.ndarray:
    """Between two steps, each area grows at a steady rate."""
    whole, part = divmod(horizon / STEP, 1)
    before = path[int(whole)]
    return before ** (1 - part) * path[int(whole) + 1] ** part if part else before
