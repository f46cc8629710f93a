"""The released name of `popdash.comparison.accuracy`."""

from popdash.comparison.accuracy import periods, report, score, splice

__all__ = ["periods", "report", "score", "splice"]
