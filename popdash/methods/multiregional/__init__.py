"""The multiregional growth matrix (Muniz, 2018): its forecasts, regressions and analyses."""

from popdash.methods.multiregional.forecasts import METHODS
from popdash.methods.multiregional.matrix import GrowthMatrix

__all__ = ["METHODS", "GrowthMatrix"]
