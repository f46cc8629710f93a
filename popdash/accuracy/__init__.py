"""How well every method has done, over all states and every period: `popdash accuracy`."""

from popdash.accuracy.markdown import report, splice
from popdash.accuracy.scores import periods, score
from popdash.accuracy.sheet import period_csv

__all__ = ["period_csv", "periods", "report", "score", "splice"]
