"""A request made concrete: the choices, their frame on a dataset, the totals, and a case for each year."""

from popdash.study.case import Case, Run
from popdash.study.choices import ALL, LAST_TARGET, MAX_TOTAL, RANGE_LEVELS, Study
from popdash.study.frame import Frame, open_frame
from popdash.study.totals import Totals

__all__ = [
    "ALL",
    "LAST_TARGET",
    "MAX_TOTAL",
    "RANGE_LEVELS",
    "Case",
    "Frame",
    "Run",
    "Study",
    "Totals",
    "open_frame",
]
