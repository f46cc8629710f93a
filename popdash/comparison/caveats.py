"""What to tell a planner whose comparison has no Moran's I, or one that means nothing."""

from popdash.comparison.result import Comparison
from popdash.i18n import msg
from popdash.study.neighbours import Caveat, moran_caveat


def spatial_caveat(comparison: Comparison) -> Caveat | None:
    study = comparison.study
    if not (comparison.back_test and study.spatial and comparison.runs):
        return None
    codes = comparison.errors[comparison.ranking[0]].dropna().index
    caveat = moran_caveat(comparison.frame, codes, study.weights, study.neighbours)
    if caveat is None and not comparison.spatial:
        return Caveat(msg("There is no Moran's I, since every area has the same error."))
    return caveat
