"""The one contract that every method follows: Inputs in, estimates out."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import pandas as pd

from popdash.cache import Shared
from popdash.i18n import Message, msg
from popdash.methods.inputs import Inputs


class Family(Enum):
    """The groups in which methods are listed, in order."""

    COMBINED = msg("Combined")
    OFFICIAL = msg("Official")
    RIVAL = msg("Other projections")
    TREND = msg("Past trend")
    SYMPTOMATIC = msg("Symptoms")
    COHORT = msg("Age cohorts")
    MIGRATION = msg("Migration")


@dataclass(frozen=True, eq=False)
class Fit:
    """A regression behind an estimate."""

    terms: tuple[Message | str, ...]
    coefficients: tuple[float, ...]
    standard_errors: tuple[float, ...]
    r2: float
    areas: int


@dataclass(frozen=True, eq=False)
class Result(Shared):
    """One larger area's estimates, for a method with more to say than a plain Series.

    `bounds` is for a method with ranges of its own: `lower` and `upper` by level (80, 90, 95, and 100 for
    all draws). They are not rescaled afterwards, so such a method honours `Inputs.scaled` itself.

    `hindcast` is for a method that is fitted to the base period: what it makes of the last base year,
    starting from the first. Its ranges are then built from these errors, and not from an earlier back-test.

    `basis` names what a figure rests on, for the areas where that is not the method itself.
    """

    values: pd.Series
    notes: tuple[Message, ...] = ()
    fit: Fit | None = None
    bounds: Mapping[int, pd.DataFrame] = field(default_factory=dict)
    details: Mapping[str, Any] = field(default_factory=dict)
    hindcast: pd.Series | None = None
    basis: pd.Series | None = None


@dataclass(frozen=True)
class Option:
    """A method's own setting. It becomes a control, a link parameter and `--option NAME=VALUE`."""

    name: str
    title: Message
    choices: Mapping[str, Message | str] = field(hash=False)  # the first is the default

    def chosen(self, inputs: Inputs) -> str:
        return inputs.evidence.options.get(self.name, next(iter(self.choices)))


@dataclass(frozen=True, kw_only=True)
class Method:
    """A registry entry. `function` and `check` raise CannotRun when data is lacking.

    `check` is the quick part of that test, which lets the dashboard disable the method without running it.
    """

    name: str
    function: Callable[[Inputs], pd.Series | Result]
    title: Message
    family: Family
    colour: str
    summary: Message
    formula: str  # LaTeX, with P_0, P_1, n, h and T as in docs/methods.md
    reference: str
    needs: Message = field(default=msg("Two enumerations."))
    check: Callable[[Inputs], object] | None = None
    symptomatic: bool = False  # it reads symptoms at the target year
    options: tuple[Option, ...] = ()
    uses_total: bool = True  # if not, its unscaled figures go on from the count, whatever the total
    corrected: bool = False  # its figures already allow for the undercount, and for borders that moved
