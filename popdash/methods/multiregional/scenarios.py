"""What if: other levels of migration, and the growth that a target would take."""

from dataclasses import replace

import numpy as np

from popdash.methods.multiregional.matrix import STEP, GrowthMatrix

_MOST_ROUNDS, _CLOSE_ENOUGH = 2000, 1e-10


def scale_migration(matrix: GrowthMatrix, factor: float, area: str | None = None) -> GrowthMatrix:
    """Every move, or those into and out of one area, times `factor`. Births and deaths stay as they were.

    Whoever no longer leaves stays at home, and an area cannot send away more people than it has.
    """
    origins, count = matrix.origins, len(matrix.codes)
    change = (factor - 1) * matrix.moves.data
    if area is not None:
        place = matrix.codes.get_loc(area)
        change = change * ((origins == place) | (matrix.destinations == place))
    wanted = np.bincount(origins, change, count)
    possible = np.minimum(wanted, matrix.diagonal)
    moves = matrix.moves.copy()
    moves.data += change * np.divide(possible, wanted, out=np.ones(count), where=wanted != 0)[origins]
    return replace(matrix, moves=moves, diagonal=matrix.diagonal - possible)


def steer(matrix: GrowthMatrix, target: np.ndarray, horizon: float) -> GrowthMatrix:
    """The matrix whose diagonal takes the areas to `target` in `horizon` years, with the same moves.

    This is the paper's adjustment from equation 2 to 3, over any horizon. An area that arrivals alone would
    carry past its target ends with a diagonal near zero, and misses it.
    """
    size, diagonal = matrix.size, np.maximum(matrix.diagonal, 1e-6)
    for _ in range(_MOST_ROUNDS):
        ratio = target / replace(matrix, diagonal=diagonal).project(horizon)[:size]
        # A population grows at most with this power of its diagonal, so the correction never overshoots.
        change = diagonal[:size] * (ratio ** (STEP / horizon) - 1)
        diagonal[:size] += change
        if np.abs(change).max() < _CLOSE_ENOUGH:
            break
    return replace(matrix, diagonal=diagonal)
