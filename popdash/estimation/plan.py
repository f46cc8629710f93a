"""A Plan: what the user asks of an estimate, checked against a dataset."""

import datetime as dt
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral, Real

from popdash.dataset import Dataset
from popdash.errors import StudyError
from popdash.i18n import msg
from popdash.methods import get_method
from popdash.study import ALL, LAST_TARGET, MAX_TOTAL, RANGE_LEVELS, Frame, open_frame
from popdash.study.choices import check_range, check_total
from popdash.study.total_sources import OBSERVED
from popdash.text import parse_people

RECOMMENDED = "blend"
MAX_PINS = 200


@dataclass(frozen=True)
class Pin:
    """A population that the planner knows better than any method. By default, for the plan's last year."""

    code: str
    people: int
    year: int | None = None

    def __str__(self) -> str:
        return f"{self.code}:{self.year}={self.people}" if self.year else f"{self.code}={self.people}"

    @classmethod
    def parse(cls, text: str) -> "Pin":
        """Read CODE=PEOPLE or CODE:YEAR=PEOPLE."""
        match = re.fullmatch(r"\s*(.+?)\s*(?::\s*([0-9]{4})\s*)?=(.{1,30})", text)
        if not match or parse_people(match[3]) is None:
            raise StudyError(
                msg(
                    'Cannot read the pin "{pin}". Write it like 4100103=7.500, or 4100103:2025=7.500.',
                    pin=text[:60],
                )
            )
        return cls(match[1], parse_pinned(match[1], match[3]), int(match[2]) if match[2] else None)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The choices of an estimate. One left as None takes its default for the dataset."""

    state: str | None = None
    years: int | tuple[int, int] | str | None = None  # a year, or the first and the last; default: this year
    method: str | None = None
    total: str | float | None = None  # a named total, or a number for the last year
    base: tuple[int, int] | None = None  # years up to its end are counted or interpolated
    pins: Sequence[Pin | str] = ()
    shares: Mapping[str, float] = field(default_factory=dict, hash=False)  # of a new municipality, 0 to 1
    scale_past: bool = False  # scale counted and interpolated years to the named total too
    exact_dates: bool = False
    symptoms: Sequence[str] | None = None
    options: Mapping[str, str] = field(default_factory=dict, hash=False)
    range_level: int = RANGE_LEVELS[0]

    @property
    def span(self) -> range:
        """Every year asked for."""
        first, last = parse_years(self.years)
        return range(first, last + 1)

    @property
    def pinned(self) -> list[Pin]:
        """The pins, each with its year. Of two for one area and year, the later holds."""
        pins = [Pin.parse(pin) if isinstance(pin, str) else pin for pin in self.pins]
        dated = [replace(pin, year=self.span[-1]) if pin.year is None else pin for pin in pins]
        return list({(pin.code, pin.year): pin for pin in dated}.values())

    def frame(self, dataset: Dataset) -> Frame:
        """The place and the base period, resolved. Raises StudyError."""
        return open_frame(
            dataset,
            state=self.state,
            base=self.base,
            symptoms=self.symptoms,
            exact_dates=self.exact_dates,
            options=self.options,
            shares=self.shares,
        )


def parse_years(years: object) -> tuple[int, int]:
    """The first and last of 2030, (2023, 2030) or "2023-2030"."""
    if years is None:
        years = min(dt.date.today().year, LAST_TARGET)
    if isinstance(years, str) and (
        match := re.fullmatch(r"\s*([0-9]{1,4})(?:\s*[-–:]\s*([0-9]{1,4}))?\s*", years)
    ):
        years = int(match[1]), int(match[2] or match[1])
    pair = years if isinstance(years, tuple | list) else (years, years)
    if len(pair) != 2 or not all(isinstance(year, Integral) for year in pair) or pair[0] > pair[1]:
        raise StudyError(
            msg(
                '"{years}" is not a year or a range of years. Write it like 2030, or 2023-2030.',
                years=str(years if pair is not years else "-".join(map(str, pair)))[:40],
            )
        )
    return int(pair[0]), int(pair[1])


def parse_pinned(code: str, text: str) -> int:
    """A fraction is refused, since 7.50 is more likely a slip for 7.500 than a wish for eight people."""
    if (people := parse_people(text)) is None or not 1 <= people <= MAX_TOTAL or people % 1:
        raise _bad_pin(code)
    return int(people)


def parse_share(code: str, text: str) -> float:
    """A share typed in per cent, as 12.5, 12,5 or 12.5%."""
    try:
        return float(text.strip().removesuffix("%").replace(",", ".")) / 100
    except ValueError:
        raise _bad_share(code) from None


def first_year(dataset: Dataset, state: str) -> int:
    """The earliest year that can be estimated: that of the first census."""
    return min(dataset.censuses(state) or dataset.enumerations(state))


def resolve_plan(dataset: Dataset, plan: Plan) -> Plan:
    """Fill in the defaults, apart from the total. Raises StudyError for a choice that is wrong."""
    frame = replace(plan, shares={}).frame(dataset)
    check_range(plan.range_level)
    if len(plan.pins) > MAX_PINS:
        raise StudyError(msg("At most {most} municipalities can be pinned.", most=MAX_PINS))
    earliest = min(first_year(dataset, frame.state), frame.base[0])
    for year in (*parse_years(plan.years), *(pin.year for pin in plan.pinned)):
        if year not in range(earliest, LAST_TARGET + 1):
            raise StudyError(
                msg(
                    "The year {year} is out of range. Choose one from {first} to {last}.",
                    year=year,
                    first=earliest,
                    last=LAST_TARGET,
                )
            )
    for pin in plan.pinned:
        _check_code(dataset, frame.state, pin.code)
        if not isinstance(pin.people, Real) or not 1 <= pin.people <= MAX_TOTAL or pin.people % 1:
            raise _bad_pin(pin.code)
    for code, share in plan.shares.items():
        _check_code(dataset, frame.state, code)
        if not isinstance(share, Real) or not math.isfinite(share) or not 0 < float(share) < 1:
            raise _bad_share(code)
    total = None if plan.total == OBSERVED and plan.span[-1] <= frame.base[1] else plan.total
    return replace(
        plan,
        state=frame.state,
        years=parse_years(plan.years),
        method=get_method(plan.method or RECOMMENDED, dataset).name,
        total=check_total(total, plan.span[-1], back_test=False),
        base=frame.base,
        pins=tuple(plan.pinned),
        symptoms=frame.reading.symptoms,
        shares=dict(plan.shares),
        options=dict(frame.reading.options),
    )


def _check_code(dataset: Dataset, state: str, code: str) -> None:
    if code not in dataset.state_of.index or state not in (ALL, dataset.state_of[code]):
        raise StudyError(
            msg('There is no area "{code}" in this estimate. Check its code and state.', code=str(code)[:40])
        )


def _bad_pin(code: str) -> StudyError:
    return StudyError(msg("Pin {code} to a whole number of people, above zero.", code=code[:40]))


def _bad_share(code: str) -> StudyError:
    return StudyError(msg("The share of {code} must be a number between 0 and 100%.", code=str(code)[:40]))
