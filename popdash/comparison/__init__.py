"""Back-tests: methods side by side in one study, state by state, and over every period."""

from popdash.comparison.by_state import ByState
from popdash.comparison.result import Comparison
from popdash.comparison.running import compare, set_up

__all__ = ["ByState", "Comparison", "compare", "set_up"]
