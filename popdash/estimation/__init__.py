"""Estimates for today's municipalities, in any year or range of years."""

from popdash.estimation.area import Profile, profile
from popdash.estimation.outlook import Outlook, outlook
from popdash.estimation.plan import Pin, Plan
from popdash.estimation.result import Estimation
from popdash.estimation.series import estimate
from popdash.estimation.sums import Sums

__all__ = ["Estimation", "Outlook", "Pin", "Plan", "Profile", "Sums", "estimate", "outlook", "profile"]
