"""The law's numbers for the Municipal Participation Fund, and the band that a population implies.

A year here is one of payment. `popdash.fpm` applies the rules, and counts the money.

The numbers reproduce what the Tesouro Nacional paid from 2014 to 2024. A citation marked "unconfirmed" has not been
checked against any source.
"""

import numpy as np
import pandas as pd

from popdash.dataset import Areas
from popdash.i18n import msg

# The bands. Unconfirmed: Decreto-Lei 1.881/1981, art. 1, which rewrote art. 91 of the tax code (Lei 5.172/1966).
UPPER_LIMITS = np.array(
    [
        *(10_188, 13_584, 16_980, 23_772, 30_564, 37_356, 44_148, 50_940, 61_128),
        *(71_316, 81_504, 91_692, 101_880, 115_464, 129_048, 142_632, 156_216),
    ]
)
STEP = 0.2
COEFFICIENTS = np.round(0.6 + STEP * np.arange(len(UPPER_LIMITS) + 1), 1)
FERNANDO_DE_NORONHA = "2605459"  # a district of Pernambuco, not a municipality

# Capitals get 10% of the fund, and the reserve 3.6%. Unconfirmed: tax code, art. 91; Decreto-Lei 1.881/1981, art. 2.
INTERIOR_PART = 0.864
# From this coefficient (142,633 people) a town shares in the reserve. Unconfirmed: Lei Complementar 91/1997, art. 3.
RESERVE_COEFFICIENT = 3.8
# Each state's percent of the interior's part: the TCU's annex for 2023. Unconfirmed: Lei Complementar 62/1989, art. 5.
STATE_SHARES = {
    **{"AC": 0.2630, "AL": 2.0883, "AM": 1.2452, "AP": 0.1392, "BA": 9.2695, "CE": 4.5864, "ES": 1.7595},
    **{"GO": 3.7318, "MA": 3.9715, "MG": 14.1846, "MS": 1.5004, "MT": 1.8949, "PA": 3.2948, "PB": 3.1942},
    **{"PE": 4.7952, "PI": 2.4015, "PR": 7.2857, "RJ": 2.7379, "RN": 2.4324, "RO": 0.7464, "RR": 0.0851},
    **{"RS": 7.3011, "SC": 4.1997, "SE": 1.3342, "SP": 14.2620, "TO": 1.2955},
}
# How many municipalities have divided each share since 2013: IBGE's list, less the capital and Noronha.
INTERIOR_MUNICIPALITIES = {
    **{"AC": 21, "AL": 101, "AM": 61, "AP": 15, "BA": 416, "CE": 183, "ES": 77, "GO": 245, "MA": 216},
    **{"MG": 852, "MS": 78, "MT": 140, "PA": 143, "PB": 222, "PE": 183, "PI": 223, "PR": 398, "RJ": 91},
    **{"RN": 166, "RO": 51, "RR": 14, "RS": 496, "SC": 294, "SE": 74, "SP": 644, "TO": 138},
}
# Installed since then (IBGE): the code, name, state and first year.
NEWCOMERS = (("5101837", "Boa Esperança do Norte", "MT", 2025),)

YEARS = range(2014, 2041)
# Lei Complementar 165/2019: in these years nobody falls below their coefficient of the year before the first.
FREEZE = range(2019, 2023)
# From July, the larger of 2022's coefficient and the census's band. Unconfirmed: Lei Complementar 198/2023, art. 2.
CHANGEOVER, CHANGEOVER_PART = 2023, 6 / 12
CENSUS = 2022
# Lei Complementar 198/2023 (art. 5-A of LC 91/1997): whoever the census put in a lower band keeps the coefficient
# of 2023, less this part of the gain over their band. What is cut goes to the state's other municipalities.
CUTS = {year: (year - CHANGEOVER) / 10 for year in range(2024, 2033)}
TRANSITION_ENDS = max(CUTS) + 1
# Unconfirmed: two readings of that law, which the payments up to 2024 cannot test.
UNCONFIRMED_FROM = 2025
UNCONFIRMED = msg(
    "From 2025, two readings of Lei Complementar 198 are unconfirmed: that the protected gain is measured "
    "against each year's band, and that a later fall in an estimate earns no protection."
)
# Tesouro Nacional: the whole fund in the latest full year on record, apparently net of FUNDEB's 20%.
LATEST_FUND, LATEST_FUND_YEAR = 152.0e9, 2023

CAVEAT = msg(
    "These are the FPM bands implied by population. Transition rules and court orders change what is paid, "
    "and state capitals have no band."
)


def figure_year(payment: int) -> int:
    """The year of the population that a year's payment goes by.

    The federal audit court (TCU) fixes coefficients in the November before, on IBGE's figure for that July
    (unconfirmed: Lei 8.443/1992, art. 102). 2023 and 2024 both went by the census.
    """
    return CENSUS if payment in (CHANGEOVER, CHANGEOVER + 1) else payment - 1


def band(people: pd.Series) -> pd.Series:
    """The band's position, from 0, for a population rounded to whole people."""
    return pd.Series(np.searchsorted(UPPER_LIMITS, people.round()), people.index)


def coefficient(people: pd.Series) -> pd.Series:
    return pd.Series(COEFFICIENTS[band(people)], people.index)


def has_band(areas: Areas) -> pd.Series:
    """Only a single municipality has one, and not a capital or Fernando de Noronha."""
    table = areas.table
    single = (table["members"] == 1) & (areas.level == "municipality")
    return single & ~table["capital"] & (table.index != FERNANDO_DE_NORONHA)


def wrong_bands(estimate: pd.Series, observed: pd.Series) -> int:
    return int((band(estimate) != band(observed)).sum())


def limits(people: pd.Series) -> pd.DataFrame:
    """Each population's `coefficient`, and the people it must gain (`to_next`) or lose (`to_previous`) to
    change band. NaN beyond the top and the bottom band.
    """
    position, whole = band(people).to_numpy(), people.round()
    edges = np.concatenate([[np.nan], UPPER_LIMITS, [np.nan]])
    return pd.DataFrame(
        {
            "coefficient": COEFFICIENTS[position],
            "to_next": edges[position + 1] + 1 - whole,
            "to_previous": whole - edges[position],
        }
    )


def band_table() -> pd.DataFrame:
    """Each band's `coefficient`, and its `lowest` and `highest` population."""
    return pd.DataFrame(
        {"coefficient": COEFFICIENTS, "lowest": [0, *(UPPER_LIMITS + 1)], "highest": [*UPPER_LIMITS, np.nan]}
    )
