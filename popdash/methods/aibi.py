"""AiBi: each area's population as a straight line in the larger area's (Madeira and Simões, 1972)."""

import numpy as np
import pandas as pd

from popdash.errors import CannotRun
from popdash.i18n import Message, msg
from popdash.methods.aibi_lines import check_lines, correction_notes, lines, past_growth
from popdash.methods.contract import Family, Method, Result
from popdash.methods.inputs import Inputs, shares

# Local trends stretched to more than this many times their pace earn a warning.
MAGNIFIED = 2


def apportion(first: pd.Series, last: pd.Series, total: float) -> pd.Series:
    """Give each area the part of the coming growth that it had of the past growth."""
    return last + (last - first) * (total - last.sum()) / past_growth(first, last)


def aibi(inputs: Inputs) -> Result:
    line = lines(inputs)
    notes = pace_notes(inputs) + correction_notes(inputs, line["corrected"])
    return Result(line["a"] * inputs.total + line["b"], notes)


def pace_notes(inputs: Inputs) -> tuple[Message, ...]:
    """AiBi runs local trends at the pace of the larger area's growth, which may be far from their own."""
    past, coming = past_growth(inputs.first, inputs.last), inputs.total - inputs.last.sum()
    pace = (coming / inputs.horizon) / (past / inputs.base_length)
    if pace < 0:
        return (msg("The total changes direction after the base period, so every local trend is reversed."),)
    if pace > MAGNIFIED:
        note = msg(
            "The total changed by {past:,.0f} people in the base period, little beside the {coming:,.0f} "
            "still to come, so every local trend runs at {pace:.1f} times its past pace.",
            past=past,
            coming=coming,
            pace=pace,
        )
        return (note,)
    return ()


def split_aibi(inputs: Inputs) -> Result:
    """AiBi among the growing areas, and again among the shrinking ones.

    Each group's change goes on at its past pace, and the two make up the gap to the total in proportion to
    the size of those changes: the plus-minus adjustment. So neither is divided by the total's own change.
    """
    change = _changes(inputs) * inputs.horizon / inputs.base_length
    stretch = (inputs.total - inputs.last.sum() - change.sum()) / change.abs().sum()
    notes: tuple[Message, ...] = ()
    if stretch > 1 and (change < 0).any():
        notes = (msg("The total is so far above the local trends that every fall becomes a rise."),)
    if stretch < -1 and (change > 0).any():
        notes = (msg("The total is so far below the local trends that every rise becomes a fall."),)
    return Result(inputs.last + change + stretch * change.abs(), notes)


def _changes(inputs: Inputs) -> pd.Series:
    if (change := inputs.last - inputs.first).any():
        return change
    raise CannotRun(msg("is undefined, because no area changed over the base period"))


def logistic_aibi(inputs: Inputs) -> Result:
    """Move each share along the logistic through its two observed values (Frias, 1987).

    AiBi's share is a + b / T, which tends to a. So a is the ceiling of a share that is below it, and the
    floor of one above it. Where a is negative or undefined, the limits are 0 and 1.
    """
    first, last = shares(inputs.first).to_numpy(), shares(inputs.last).to_numpy()
    growth = inputs.last.sum() - inputs.first.sum()
    a = ((inputs.last - inputs.first).to_numpy() / growth).clip(0, 1) if growth else first * 0
    floor, ceiling = np.where(a < last, a, 0), np.where(a > last, a, 1)

    def logit(share: np.ndarray) -> np.ndarray:
        return np.log((ceiling - share) / (share - floor))

    position = logit(last) + (logit(last) - logit(first)) * inputs.horizon / inputs.base_length
    share = np.where(
        np.isclose(first, last, 1e-12, 0), last, floor + (ceiling - floor) / (1 + np.exp(position))
    )
    notes = (
        ()
        if growth
        else (msg("The total did not change over the base period, so shares have no limit but 0 and 1."),)
    )
    return Result(pd.Series(share * inputs.total, inputs.codes), notes)


METHODS = (
    Method(
        name="aibi",
        function=aibi,
        check=check_lines,
        title=msg("AiBi"),
        family=Family.TREND,
        colour="#e66101",
        summary=msg(
            "Each area takes the same part of the state's coming growth as it took of its past growth. "
            "It is the basis of IBGE's estimates. When the state barely grew, it magnifies every local trend."
        ),
        formula=r"\hat P = P_1 + \frac{P_1 - P_0}{\sum P_1 - \sum P_0}\left(T - \sum P_1\right)",
        reference="Madeira and Simões (1972), in IBGE (2002)",
    ),
    Method(
        name="aibi-split",
        function=split_aibi,
        check=_changes,
        title=msg("Split AiBi"),
        family=Family.TREND,
        colour="#8b1e1e",
        summary=msg(
            "Growing areas share the gains, and shrinking ones the losses, each by its past part. A higher "
            "total raises both groups, where plain AiBi would make the shrinking ones shrink faster."
        ),
        formula=r"\hat P = P_1 + d + \frac{|d|}{\sum |d|}\left(T - \sum (P_1 + d)\right),\quad "
        r"d = (P_1 - P_0)\,\frac{h}{n}",
        reference="Waldvogel (1998), in Silva and Santos, section 4",
    ),
    Method(
        name="logistic-aibi",
        function=logistic_aibi,
        title=msg("Logistic AiBi"),
        family=Family.TREND,
        colour="#f4a261",
        summary=msg(
            "Each area's share follows an S-shaped curve between limits taken from AiBi, so it never goes "
            "below zero. The figures that Silva and Santos print for it equal those of constant share; "
            "popdash follows their equations, and so gives other figures."
        ),
        formula=r"\hat P = T\left(L_1 + \frac{L_2 - L_1}{1 + e^{\alpha + \beta t}}\right)",
        reference="Frias (1987), in Silva and Santos, equations 15 and 16",
    ),
)
