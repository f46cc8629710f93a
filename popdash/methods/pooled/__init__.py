"""Rate correlation fitted once over all states."""

from popdash.methods.pooled.rate import METHODS

__all__ = ["METHODS"]
