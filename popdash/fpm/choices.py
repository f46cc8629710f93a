"""What the user gives: years, a fund, and coefficients or populations of their own."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Real

import pandas as pd

from popdash.errors import StudyError
from popdash.estimation.plan import parse_years
from popdash.evaluation import fpm as law
from popdash.i18n import Message, msg
from popdash.text import fold, parse_people

# Wide enough for any year's fund, and too narrow for one that is a thousand times off.
LEAST_FUND, MOST_FUND = 10e9, 5e12
UNITS = {
    **dict.fromkeys(("mil", "thousand"), 1e3),
    **dict.fromkeys(("mi", "milhao", "milhoes", "million"), 1e6),
    **dict.fromkeys(("b", "bi", "bn", "bilhao", "bilhoes", "billion"), 1e9),
    **dict.fromkeys(("tri", "trilhao", "trilhoes", "trillion"), 1e12),
}
# The top band, with room for its part of the transition's cuts.
MOST_COEFFICIENT = 5.0
MOST_PEOPLE = 20_000_000
MOST_OWN = 2000
COEFFICIENT, POPULATION = "coefficient", "population"

Given = Mapping[str, float | str]


@dataclass(frozen=True, order=True)
class Own:
    """A user's own figure for a municipality, in one year of payment."""

    kind: str  # COEFFICIENT or POPULATION
    code: str
    year: int
    value: float

    def __str__(self) -> str:
        return f"{self.kind} {self.code}:{self.year}={self.value:.10g}"


def payment_years(years: object) -> range:
    first, last = parse_years(years)
    for year in (first, last):
        if year not in law.YEARS:
            raise StudyError(
                msg(
                    "The year {year} is out of range. Choose one from {first} to {last}.",
                    year=year,
                    first=law.YEARS[0],
                    last=law.YEARS[-1],
                )
            )
    return range(first, last + 1)


def money(reais: float, *, signed: bool = False) -> Message:
    """An amount as people say it: R$ 13.59 million."""
    size, sign = abs(reais), "−" if reais <= -0.5 else "+" if signed and reais >= 0.5 else ""
    if size >= 999.995e6:
        return msg("{sign}R$ {value:,.1f} billion", sign=sign, value=size / 1e9)
    if size >= 999.5e3:
        return msg("{sign}R$ {value:,.2f} million", sign=sign, value=size / 1e6)
    if size >= 999.5:
        return msg("{sign}R$ {value:,.0f} thousand", sign=sign, value=size / 1e3)
    return msg("{sign}R$ {value:,.0f}", sign=sign, value=size)


def parse_fund(fund: float | str) -> float:
    """Read 152000000000, 152.000.000.000, "R$ 152,5 bi" or 1.52e11. Raises StudyError."""
    reais = _amount(fund) if isinstance(fund, str) else fund
    if not isinstance(reais, Real) or pd.isna(reais):
        raise StudyError(
            msg(
                'The fund "{fund}" is not a number. Write it like 152.000.000.000, or 152 bi.',
                fund=str(fund)[:40],
            )
        )
    if reais <= 0:
        raise StudyError(msg("The fund must be above zero. Write it like 152.000.000.000, or 152 bi."))
    if not LEAST_FUND <= reais <= MOST_FUND:
        raise StudyError(
            msg(
                'A fund of "{fund}" is far too {size}: it was {latest} in {year}. Give the whole country\'s '
                "fund for the year, in reais, like 152.000.000.000 or 152 bi.",
                fund=str(fund)[:40],
                size=msg("small") if reais < LEAST_FUND else msg("large"),
                latest=money(law.LATEST_FUND),
                year=law.LATEST_FUND_YEAR,
            )
        )
    return float(reais)


def _amount(text: str) -> float | None:
    match = re.fullmatch(
        r"([-−]?)\s*(?:r\$)?\s*([-−]?)\s*([0-9][0-9.,\s]*)(e\+?[0-9]{1,2})?\s*([^\W\d]*)\.?(?:\s+(?:de )?reais)?",
        text.strip().lower() if len(text) <= 60 else "",
    )
    if not match or (unit := {"": 1.0, "reais": 1.0, **UNITS}.get(fold(match[5]))) is None:
        return None
    # Before "bi" or an exponent, the point of 152.043 is a decimal one.
    value = _decimal(match[3]) if match[4] or unit >= UNITS["bi"] else None
    value = parse_people(match[3]) if value is None else value
    if value is None:
        return None
    return (-1 if match[1] or match[2] else 1) * value * unit * float(f"1{match[4] or ''}")


def _decimal(text: str) -> float | None:
    return (
        float(text.replace(",", ".")) if re.fullmatch(r"\s*[0-9]{1,9}([.,][0-9]{1,15})?\s*", text) else None
    )


def parse_own(kind: str, key: str, value: float | str, years: range) -> list[Own]:
    """`key` is CODE, for every one of `years`, or CODE:YEAR or CODE:FIRST-LAST. Raises StudyError."""
    code, dated, when = (part.strip() for part in str(key).partition(":"))
    figure = _coefficient(code, value) if kind == COEFFICIENT else _population(code, value)
    return [Own(kind, code, year, figure) for year in (payment_years(when) if dated else years)]


def own_figures(coefficients: Given, populations: Given, years: range) -> tuple[Own, ...]:
    """Of two for one municipality and year, the later holds."""
    if len(coefficients) + len(populations) > MOST_OWN:
        raise StudyError(msg("Give at most {most:,d} coefficients and populations.", most=MOST_OWN))
    figures = {
        (own.kind, own.code, own.year): own
        for kind, given in ((COEFFICIENT, coefficients), (POPULATION, populations))
        for key, value in given.items()
        for own in parse_own(kind, key, value, years)
    }
    return tuple(sorted(figures.values()))


def _coefficient(code: str, given: float | str) -> float:
    value = _decimal(given) if isinstance(given, str) else given
    if not isinstance(value, Real) or not law.COEFFICIENTS[0] <= value <= MOST_COEFFICIENT:
        raise StudyError(
            msg(
                "The coefficient of {code} must be a number from {least:.1f} to {most:.1f}.",
                code=code[:40],
                least=law.COEFFICIENTS[0],
                most=MOST_COEFFICIENT,
            )
        )
    return float(value)


def _population(code: str, given: float | str) -> float:
    value = parse_people(given) if isinstance(given, str) else given
    if not isinstance(value, Real) or not 1 <= value <= MOST_PEOPLE or value % 1:
        raise StudyError(
            msg(
                "The population of {code} must be a whole number of people, from 1 to {most:,d}.",
                code=code[:40],
                most=MOST_PEOPLE,
            )
        )
    return float(value)
