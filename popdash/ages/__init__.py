"""Population by age and sex: the one door for the page, the command line and notebooks."""

from popdash.ages.bands import Band, parse_bands
from popdash.ages.checking import AgeCheck, check_ages
from popdash.ages.projection import AgeProjection, project_ages
from popdash.ages.rates_file import rates_template, read_rates
from popdash.methods.cohort.assumptions import Assumptions, OwnRates

__all__ = [
    "AgeCheck",
    "AgeProjection",
    "Assumptions",
    "Band",
    "OwnRates",
    "check_ages",
    "parse_bands",
    "project_ages",
    "rates_template",
    "read_rates",
]
