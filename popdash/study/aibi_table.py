"""AiBi's coefficients for every area of a frame, as one table."""

from contextlib import suppress

import pandas as pd

from popdash.errors import CannotRun
from popdash.methods.aibi_lines import lines
from popdash.study.frame import Frame

AIBI = "aibi"
COLUMNS = ["code", "name", "state", "first", "last", "a", "b", "corrected"]


def aibi_table(frame: Frame) -> pd.DataFrame:
    """The table of aibi.csv: each comparable area's line, P = a T + b.

    Args:
        frame: The `frame` of a Comparison or an Estimation.

    Returns:
        `code`, `name`, `state`, the base populations `first` and `last`, `a`, `b`, and `corrected` (1 or 0).
        A state whose total did not change has no lines, and so no rows.

    Example:
        >>> aibi_table(compare(data, state="PR").frame)
    """
    parts = []
    for larger in frame.counted.index:
        with suppress(CannotRun):
            parts.append(lines(frame.inputs(larger, frame.base[1] + 1)))
    if not parts:
        return pd.DataFrame(columns=COLUMNS)
    table = frame.areas.join(pd.concat(parts), how="inner").astype({"corrected": "int64"})
    return table.round({"b": 2}).reset_index(names="code")[COLUMNS]
