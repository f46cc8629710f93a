"""The tables of docs/age-and-sex.md: every state's blind projection by age, pooled.

python -m scripts.age_accuracy DATA [YEAR]
"""

import sys

import numpy as np
import pandas as pd

from popdash.ages import AgeCheck, check_ages, parse_bands
from popdash.dataset import read_dataset

SIZES = {"Under 5,000": 5e3, "5,000 to 20,000": 2e4, "20,000 to 100,000": 1e5, "Over 100,000": np.inf}
BANDS = "0-4,5-9,10-14,20-24,0-14,15-59,60+,0-3,4-5,6-14,15-17"


def report(checks: list[AgeCheck]) -> pd.DataFrame:
    """By size: the mean absolute error of each band and of the five-year groups, then each band's coverage."""
    bands = parse_bands(BANDS, 80)
    counted, projected = (
        np.concatenate([getattr(check, name).sum(axis=1) for check in checks])
        for name in ("observed", "projected")
    )
    groups = pd.DataFrame(100 * np.abs(projected - counted) / np.where(counted > 0, counted, np.nan))
    errors = {str(band): np.abs(np.concatenate([check.by_area(band) for check in checks])) for band in bands}
    held = {str(band): 100 * np.concatenate([check.in_range(band) for check in checks]) for band in bands}
    areas = pd.concat(
        {
            "error": pd.DataFrame(errors).assign(groups=groups.mean(axis="columns")),
            "held": pd.DataFrame(held),
        },
        axis="columns",
    )
    size = pd.cut(counted.sum(axis=1), [0, *SIZES.values()], labels=list(SIZES))
    return areas.groupby(size).mean().T.assign(**{f"All {len(areas):,}": areas.mean()})


if __name__ == "__main__":
    data, year = read_dataset(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else None
    print(report([check_ages(data, state=state, year=year) for state in data.states]).round(2).to_string())
