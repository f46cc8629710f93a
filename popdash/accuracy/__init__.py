"""How well every method has done, over all states and every period: `popdash accuracy`."""

from popdash.accuracy.markdown import report, splice
from popdash.accuracy.scores import periods, score

__all__ = ["periods", "report", "score", "splice"]
