"""How far neighbours err together, and what that makes of the error of a sum whose state's total is given."""

from dataclasses import dataclass

import numpy as np

# An error counts for at most this many typical ones, so that one wild area does not decide a correlation.
WILDEST = 4.0
# Some of an area's error is always its own.
MOST_SHARED = 0.9
# The range that the earlier regions' errors are made to fit, in percent.
FITTED = 80


def shared_parts(errors: np.ndarray, regions: np.ndarray) -> np.ndarray:
    """For each division, the part of an area's error variance that is common to its whole region.

    `errors` are signed, and scaled to be alike in size. `regions` is divisions by areas, numbering each
    area's region from 0. The product of two areas' errors is regressed on the regions that they share, with
    no part below zero.
    """
    from scipy.optimize import nnls

    limit = WILDEST * np.median(np.abs(errors))
    errors = np.clip(errors - np.median(errors), -limit, limit)
    errors = errors - errors.mean()
    if not len(regions) or not errors.any():
        return np.zeros(len(regions))
    errors = errors / errors.std()
    products = [(np.bincount(one, errors) ** 2).sum() - len(errors) for one in regions]
    pairs = [[_pairs(one * (other.max() + 1) + other) for other in regions] for one in regions]
    # The normal equations, through their Cholesky factor. The ridge settles divisions that coincide.
    factor = np.linalg.cholesky(np.array(pairs) + np.eye(len(regions)))
    parts = nnls(factor.T, np.linalg.solve(factor, products))[0]
    return parts * MOST_SHARED / max(parts.sum(), MOST_SHARED)


def _pairs(region: np.ndarray) -> float:
    sizes = np.unique(region, return_counts=True)[1]
    return float((sizes * (sizes - 1)).sum())


@dataclass(frozen=True, eq=False)
class Together:
    """The `parts` of `shared_parts`, and how far sums went beyond them towards erring `in_step`, from 0 to 1."""

    parts: np.ndarray
    in_step: float = 0.0

    def variances(
        self, spreads: np.ndarray, regions: np.ndarray, place: np.ndarray, places: int
    ) -> np.ndarray:
        """Of `places` sums in one state, whose areas have these `spreads` in people and these `regions`.

        `place` numbers each area's sum from 0; -1 leaves it out.
        """
        usual, most = self.limits(spreads, regions, place, places)
        return usual + self.in_step * (most - usual)

    def limits(self, spreads: np.ndarray, regions: np.ndarray, place: np.ndarray, places: int) -> np.ndarray:
        """The same by the shared parts alone, and if all erred in step.

        The state's total is given, so a sum errs by as many people as the rest does: the surer of them holds.
        """
        place = np.where(place < 0, places, place)

        def both_sides(region: np.ndarray) -> np.ndarray:
            """The variance inside each place and outside it, of errors that are common to each region."""
            cells, cell = np.unique(region * (places + 1) + place, return_inverse=True)
            of_cell, in_region = np.bincount(cell, spreads), np.bincount(region, spreads)
            whole, owner = in_region[cells // (places + 1)], cells % (places + 1)
            inside = np.bincount(owner, of_cell**2, places + 1)
            lost = np.bincount(owner, whole**2 - (whole - of_cell) ** 2, places + 1)
            return np.array([inside, (in_region**2).sum() - lost])[:, :places]

        usual = (1 - self.parts.sum()) * both_sides(np.arange(len(spreads)))
        for part, region in zip(self.parts, regions, strict=True):
            usual += part * both_sides(region)
        limits = np.array([usual.min(axis=0), both_sides(np.zeros_like(place)).min(axis=0)])
        return np.where(limits > 1e-12 * spreads.sum() ** 2, limits, 0)  # less is rounding


def fit_together(
    errors: np.ndarray, spreads: np.ndarray, regions: np.ndarray, states: np.ndarray
) -> Together:
    """From a back-test's signed `errors`, and the `spreads` that held FITTED percent of them, both in people.

    `in_step` is the least that brings as many of that test's regions inside their ranges.
    """
    together, needed = Together(shared_parts(errors / spreads, regions)), []
    for state in np.unique(states):
        here = states == state
        for region in regions[:, here]:
            labels, place = np.unique(region, return_inverse=True)
            usual, most = together.limits(spreads[here], regions[:, here], place, len(labels))
            several = most > usual * (1 + 1e-6)
            squares = np.bincount(place, errors[here]) ** 2
            needed += ((squares - usual)[several] / (most - usual)[several]).tolist()
    in_step = np.clip(np.quantile(needed, FITTED / 100), 0, 1) if needed else 0
    return Together(together.parts, float(in_step))
