"""Dates as people and systems write them: 12/2022, 202212, dez/22, "4º trimestre de 2022", 31DEC2022."""

import datetime as dt
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from popdash.dataset.schema import FIRST_YEAR, LAST_YEAR
from popdash.sources.importing.understood import words
from popdash.text import fold

_MONTH_NAMES = (
    "jan(eiro|uary)?", "fev(ereiro)?|feb(ruary)?", "mar([cç]o|ch)?", "abr(il)?|apr(il)?", "maio?|may", "jun(ho|e)?",
    "jul(ho|y)?", "ago(sto)?|aug(ust)?", "set(embro)?|sep(t|tember)?", "out(ubro)?|oct(ober)?", "nov(embro|ember)?",
    "dez(embro)?|dec(ember)?",
)  # fmt: skip
MONTH = "(?:" + "|".join(_MONTH_NAMES).replace("(", "(?:") + ")"
_SPANS = {
    **dict.fromkeys(("bim", "bimestre"), 2),
    **dict.fromkeys(("t", "q", "tri", "trim", "trimestre", "quarter"), 3),
    **dict.fromkeys(("quad", "quadrimestre"), 4),
    **dict.fromkeys(("s", "h", "sem", "semestre", "semester"), 6),
}
_FILLERS = {"de", "of", "em", "ano", "mes", "m", "o", "x", "st", "nd", "rd", "th"}
_TRAILING = re.compile(r"[ T:]\d\d?:\d\d.*$|\s*\(.{1,3}\)$|[*¹²³⁴⁵⁶⁷⁸⁹]+$|[.,]0$|(?<=\d)e0$")
_YEAR = r"(?:19|20)\d\d"
_WITHIN_TEXT = re.compile(
    rf"(?i)(?<![^\W_])(?:(?:\d\d?º?(?: de |[ /-]))?(?:{MONTH}(?:-| a | to ))?{MONTH}\.?"
    rf"(?:(?: de |[ /_-])?{_YEAR}|[/_-]?\d\d)"
    rf"|{_YEAR}[ /_-]?{MONTH}|(?:\d\d?/)?\d\d?/{_YEAR}|{_YEAR}[/m]?\d\d|{_YEAR}-\d\d-\d\d)(?![^\W_])"
)
_SPREADSHEET_DAY_ZERO = dt.date(1899, 12, 30)


class Date(NamedTuple):
    """A day, or the `months` that end with `month`. The year or the month is 0 where the text has none."""

    year: int = 0
    month: int = 0
    day: int = 0
    months: int = 1

    @property
    def when(self) -> int:
        """Its place in the year, as a number that sorts by time. The year as a whole is 0."""
        return self.month * 10_000 + self.day * 100 + self.months if self.month else 0

    @classmethod
    def at(cls, year: int, when: int) -> "Date":
        return cls(year, when // 10_000, when // 100 % 100, when % 100)

    def __str__(self) -> str:
        return "-".join(f"{part:02d}" for part in self[:3] if part)


def read_dates(texts: Iterable[str], *, headed: bool = False) -> dict[str, Date]:
    """The texts that are dates. Under a heading that says so, 12/22, 12022 and a spreadsheet's 44926 are too."""
    distinct = list(dict.fromkeys(texts))
    month_first = _is_month_first(distinct)
    # As a number, October's 2022.10 loses its zero.
    decimals = any(re.fullmatch(rf"{_YEAR}\.\d\d(e0)?", text) for text in distinct)
    spelt = {
        text: re.sub(rf"^({_YEAR}\.1)(e0)?$", r"\g<1>0", text) if decimals else text for text in distinct
    }
    dates = {text: parse_date(spelt[text], headed=headed, month_first=month_first) for text in distinct}
    return {text: date for text, date in dates.items() if date}


def _is_month_first(texts: list[str]) -> bool:
    """12/31/2022 proves it. So do 01/01, 02/01 and 03/01, which are months and not the first days of January."""
    pairs = [re.match(r"(\d\d?)[/.-](\d\d?)[/.-]\d\d", text) for text in texts]
    firsts, seconds = ({int(pair[at]) for pair in pairs if pair} for at in (1, 2))
    return bool(firsts) and max(firsts) <= 12 and (max(seconds) > 12 or (seconds == {1} and len(firsts) > 1))


@lru_cache(maxsize=1 << 12)
def parse_date(text: str, *, headed: bool = False, month_first: bool = False) -> Date | None:
    """The date of a cell that holds nothing else."""
    if len(text) > 40:
        return None
    bare = _TRAILING.sub("", text)
    if not headed and re.fullmatch(r"\d+[.,]\d+", bare):
        return _whole_year(text)  # a fraction, unless it is 2.022
    tokens = [token for token in re.findall(r"[a-z]+|\d+", fold(bare)) if token not in _FILLERS]
    numbers = [token for token in tokens if token.isdecimal()]
    names = [token for token in tokens if not token.isdecimal()]
    if re.fullmatch(r"\d[.,]\d{3}", bare):
        date = None
    elif names:
        date = _in_words(names, numbers)
    else:
        date = _in_digits(numbers, headed=headed, month_first=month_first)
    return date if date and _is_possible(date) else _whole_year(text)


def _whole_year(text: str) -> Date | None:
    year = words.exact_year(text)
    return Date(year) if year else None


def _is_possible(date: Date) -> bool:
    return (
        (not date.year or FIRST_YEAR <= date.year <= LAST_YEAR) and 1 <= date.month <= 12 and date.day <= 31
    )


def _year(digits: str) -> int:
    """-1 if it is none."""
    if len(digits) == 2:
        return int(digits) + (1900 if int(digits) >= 70 else 2000)
    return (int(digits) or -1) if len(digits) == 4 else -1


def _month(name: str) -> int:
    return next((at for at, pattern in enumerate(_MONTH_NAMES, 1) if re.fullmatch(pattern, name)), 0)


def _in_words(names: list[str], numbers: list[str]) -> Date | None:
    if len(numbers) > 2:
        return None
    numbers = sorted(numbers, key=len)  # the year comes last
    if len(names) == 1 and names[0] in _SPANS and numbers and len(numbers[0]) == 1:
        months = _SPANS[names[0]]
        return Date(_year(numbers[1]) if numbers[1:] else 0, int(numbers[0]) * months, 0, months)
    named = [_month(name) for name in names if name not in ("a", "to")]
    if not named or not all(named) or named != sorted(named):
        return None
    day = int(numbers[0]) if len(numbers) == 2 else 0
    return Date(_year(numbers[-1]) if numbers else 0, named[-1], day, named[-1] - named[0] + 1)


def _in_digits(numbers: list[str], *, headed: bool, month_first: bool) -> Date | None:
    if len(numbers) == 1:
        return _run_together(numbers[0], headed=headed)
    if len(numbers) not in (2, 3):
        return None
    if len(numbers[0]) == 4:
        return Date(_year(numbers[0]), *map(int, numbers[1:]))
    if len(numbers[-1]) != 4 and len(numbers) == 2 and not headed:
        return None  # 10-14 is an age group
    *rest, year = numbers
    return Date(_year(year), *map(int, rest if month_first else rest[::-1]))


def _run_together(digits: str, *, headed: bool) -> Date | None:
    if headed and len(digits) in (5, 7) and re.search(rf"{_YEAR}$", digits):
        digits = "0" + digits
    elif headed and len(digits) == 5 and 25_000 < int(digits) < 60_000:
        day = _SPREADSHEET_DAY_ZERO + dt.timedelta(int(digits))
        return Date(day.year, day.month, day.day)
    if match := re.fullmatch(rf"({_YEAR})(0[1-9]|1[0-2])(\d\d)?", digits):
        return Date(int(match[1]), int(match[2]), int(match[3] or 0))
    if match := re.fullmatch(rf"(\d\d)?(\d\d)({_YEAR})", digits):
        return Date(int(match[3]), int(match[2]), int(match[1] or 0))
    return None


def year_of(text: str) -> int | None:
    """The year of a cell that holds a year or a date and nothing else."""
    date = parse_date(text)
    return date.year if date and date.year else None


def split_date(text: str) -> tuple[str, Date | None]:
    """Take a heading or a title such as "Frota em dez/2022" apart, if it has one date and no other year."""
    matches = list(_WITHIN_TEXT.finditer(text[:300]))
    date = parse_date(matches[0][0]) if len(matches) == 1 else None
    if date is None or set(words.years_in(text)) - {date.year}:
        return text, None
    rest = text[: matches[0].start()] + " " + text[matches[0].end() :]
    return " ".join(re.sub(r"[(\[]\s*[)\]]", " ", rest).split()).strip(" _-/.,"), date
