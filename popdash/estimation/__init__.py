"""Estimates for today's municipalities, in any year or range of years."""

from popdash.estimation.plan import Pin, Plan
from popdash.estimation.result import Estimation
from popdash.estimation.series import estimate

__all__ = ["Estimation", "Pin", "Plan", "estimate"]
