"""What to tell a planner whose comparison has no Moran's I, or one that means nothing; and how far
to trust its clusters.
"""

from popdash.comparison.result import Comparison
from popdash.evaluation.spatial import permutations
from popdash.i18n import Message, msg
from popdash.study import Study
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


def chance_sentence(study: Study) -> Message:
    """The clusters' threshold, and what it lets through. p is one-sided, so twice its share passes."""
    draws = permutations(study.significance, fdr=study.fdr)
    if study.fdr:
        return msg(
            "The false-discovery filter is on, at {p:g} ({draws:,d} permutations).",
            p=study.significance,
            draws=draws,
        )
    return msg(
        "At p ≤ {p:g} ({draws:,d} permutations), about {share:g}% of areas are marked by chance alone; "
        '"More choices" can make the test stricter.',
        p=study.significance,
        draws=draws,
        share=200 * study.significance,
    )
