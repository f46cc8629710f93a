"""Projection by age and sex, after Jardim (2003): the state by components, its areas by cohort ratios.

People are arrays that end in sex (female, male) by age. Ages are five-year groups or single years, and the
last is open.
"""

from popdash.methods.cohort.estimators import METHODS, component_totals

__all__ = ["METHODS", "component_totals"]
