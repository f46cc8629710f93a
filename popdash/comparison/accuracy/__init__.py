"""How well every method has done, over all states and every period: `popdash accuracy`."""

from popdash.comparison.accuracy.markdown import report, splice
from popdash.comparison.accuracy.scores import periods, score
from popdash.comparison.accuracy.sheet import period_csv

__all__ = ["period_csv", "periods", "report", "score", "splice"]
