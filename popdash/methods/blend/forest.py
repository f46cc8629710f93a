"""The blend's trees, which find what a straight line cannot: thresholds, and terms that act together."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from popdash.methods.blend.terms import Key, matrix
from popdash.methods.pooled.terms import Terms

if TYPE_CHECKING:
    from sklearn.tree import ExtraTreeRegressor

TREES, LEAF, SEED = 64, 5, 0
# With fewer areas than this, each tree would have only a few dozen leaves.
MIN_AREAS = 500


@dataclass(frozen=True, eq=False)
class Forest:
    keys: tuple[Key, ...]
    trees: list["ExtraTreeRegressor"]
    unseen: np.ndarray  # trees by areas: whether the tree was grown without the area

    def predict(self, terms: Terms) -> np.ndarray:
        return self._votes(terms).mean(axis=0)

    def held_out(self, terms: Terms) -> np.ndarray:
        """Each of the pool's areas as predicted by the trees that never saw it."""
        return np.average(self._votes(terms), axis=0, weights=self.unseen + 1e-9)

    def _votes(self, terms: Terms) -> np.ndarray:
        table = _table(terms, self.keys)
        return np.array([tree.predict(table, check_input=False) for tree in self.trees])


def grow_forest(terms: Terms, growth: np.ndarray, fitted: np.ndarray) -> Forest | None:
    """Extremely randomised trees (Geurts, Ernst and Wehenkel, 2006). None if the areas are too few."""
    if fitted.sum() < MIN_AREAS:
        return None
    from sklearn.ensemble import ExtraTreesRegressor

    forest = ExtraTreesRegressor(
        TREES, min_samples_leaf=LEAF, max_features=0.5, bootstrap=True, random_state=SEED
    )
    forest.fit(_table(terms, tuple(terms))[fitted], growth[fitted])
    unseen, rows = np.ones((TREES, len(growth)), bool), np.flatnonzero(fitted)
    for tree, seen in enumerate(forest.estimators_samples_):
        unseen[tree, rows[seen]] = False
    return Forest(tuple(terms), forest.estimators_, unseen)


def _table(terms: Terms, keys: tuple[Key, ...]) -> np.ndarray:
    return np.ascontiguousarray(matrix({key: terms[key] for key in keys}).clip(-1e30, 1e30), "float32")
