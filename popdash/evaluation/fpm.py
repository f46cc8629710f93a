"""The band of the Municipal Participation Fund that a population implies.

Transition rules and court orders change what is really paid.
"""

import numpy as np
import pandas as pd

from popdash.dataset import Areas
from popdash.i18n import msg

UPPER_LIMITS = np.array(
    [
        *(10_188, 13_584, 16_980, 23_772, 30_564, 37_356, 44_148, 50_940, 61_128),
        *(71_316, 81_504, 91_692, 101_880, 115_464, 129_048, 142_632, 156_216),
    ]
)
STEP = 0.2
COEFFICIENTS = np.round(0.6 + STEP * np.arange(len(UPPER_LIMITS) + 1), 1)
FERNANDO_DE_NORONHA = "2605459"
CAVEAT = msg(
    "These are the FPM bands implied by population. Transition rules and court orders change what is paid, "
    "and state capitals have no band."
)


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
