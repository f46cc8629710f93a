"""Age bands, and the ratios between them."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.errors import StudyError
from popdash.i18n import Message, msg
from popdash.methods.cohort.graduation import quotient
from popdash.methods.cohort.labels import age_range

USUAL_BANDS = "0-3,4-5,6-14,15-17,60+"
MAX_BANDS = 12
_BAND = re.compile(
    r"([0-9]{1,3})\s*(?:(?:[-–—]|a|to)\s*([0-9]{1,3})\s*(?:anos)?"
    r"|(?:anos)?\s*(\+|(?:e|ou) mais|(?:and|or) over))?"
)


@dataclass(frozen=True)
class Band:
    """Completed years of age, both ends included. `last` is None for "and over"."""

    first: int
    last: int | None = None

    def __str__(self) -> str:
        return self.label.replace("–", "-")

    @property
    def label(self) -> str:
        return age_range(self.first, self.last)

    @property
    def title(self) -> Message:
        if self.last is None:
            return msg("{age} and over", age=self.first)
        ages = (
            self.first
            if self.first == self.last
            else msg("{first} to {last}", first=self.first, last=self.last)
        )
        return msg("{ages} {n:year|years}", ages=ages, n=self.last)

    def count(self, people: np.ndarray) -> np.ndarray:
        """Both sexes, from people that end in sex by single age."""
        return people[..., self.first : None if self.last is None else self.last + 1].sum(axis=(-2, -1))


def parse_bands(text: str, open_age: int) -> tuple[Band, ...]:
    """Read "0-3, 4-5, 18, 60+". Bands may overlap. Raises StudyError."""
    words = [word.strip() for word in re.split(r"[,;]", text[:500].lower()) if word.strip()]
    if not 1 <= len(words) <= MAX_BANDS:
        raise StudyError(msg("Give from 1 to {most} age bands, such as 6-14, 60+.", most=MAX_BANDS))
    return tuple(dict.fromkeys(_parse_band(word, open_age) for word in words))


def _parse_band(word: str, open_age: int) -> Band:
    match = _BAND.fullmatch(word)
    if not match or int(match[2] or match[1]) < int(match[1]):
        raise StudyError(msg('"{band}" is not an age band. Write it like 6-14, 18 or 60+.', band=word[:30]))
    band = Band(int(match[1]), None if match[3] else int(match[2] or match[1]))
    if band.first > open_age or (band.last or 0) >= open_age:
        raise StudyError(
            msg(
                "The band {band} would split the last age group, {age}+. End it earlier, or use {age}+.",
                band=band.label,
                age=open_age,
            )
        )
    return band


def percent_of(part: pd.Series, whole: pd.Series) -> pd.Series:
    return 100 * part / whole.where(whole > 0)


def percent_change(now: pd.Series, then: pd.Series) -> pd.Series:
    return percent_of(now - then, then)


def changes(now: pd.Series, then: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"now": now, "then": then, "change": percent_change(now, then)})


@dataclass(frozen=True)
class Ratio:
    """People in some bands per 100 in another."""

    title: Message
    meaning: Message
    above: tuple[Band, ...]
    below: Band

    def of(self, people: np.ndarray) -> np.ndarray:
        above = np.sum([band.count(people) for band in self.above], axis=0)
        return 100 * quotient(above, self.below.count(people), np.nan)


_YOUNG, _WORKING, _OLD = Band(0, 14), Band(15, 64), Band(65)
RATIOS = {
    "ageing_index": Ratio(
        msg("Ageing index"), msg("People aged 65 and over per 100 under 15."), (_OLD,), _YOUNG
    ),
    "dependency": Ratio(
        msg("Dependency ratio"),
        msg("People under 15 or 65 and over per 100 aged 15 to 64."),
        (_YOUNG, _OLD),
        _WORKING,
    ),
    "child_dependency": Ratio(
        msg("Child dependency"), msg("People under 15 per 100 aged 15 to 64."), (_YOUNG,), _WORKING
    ),
    "old_age_dependency": Ratio(
        msg("Old-age dependency"), msg("People aged 65 and over per 100 aged 15 to 64."), (_OLD,), _WORKING
    ),
}
