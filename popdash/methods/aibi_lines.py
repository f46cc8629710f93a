"""AiBi as a line for each area, P = a T + b (IBGE, 2002, section 2), which an analyst may correct.

A correction is one of a study's options: `a.CODE` or `b.CODE`.
"""

import math
from collections.abc import Mapping

import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset
from popdash.errors import CannotRun, StudyError
from popdash.i18n import Message, msg, some
from popdash.methods.inputs import Inputs, shares
from popdash.text import parse_people

LIMITS = {"a": 1_000, "b": 10_000_000_000}


def is_correction(option: str) -> bool:
    return option.startswith(("a.", "b."))


def without_corrections(options: Mapping[str, str]) -> dict[str, str]:
    """The options for a test on another base period, whose lines the corrections were not made for."""
    return {name: value for name, value in options.items() if not is_correction(name)}


def check_correction(option: str, value: str | float) -> str:
    """The value as plain text, however it was typed. b is people, so 12.500 is twelve thousand and a half."""
    coefficient = option[0]
    number = _typed(coefficient, value) if isinstance(value, str) else value
    if not isinstance(number, int | float) or not math.isfinite(number) or abs(number) > LIMITS[coefficient]:
        raise StudyError(
            msg(
                'Cannot take "{value}" for {option}. Give a number of at most {most:,d}, above or below zero.',
                value=str(value)[:40],
                option=option[:40],
                most=LIMITS[coefficient],
            )
        )
    return repr(float(number)) if coefficient == "a" else f"{number:.2f}".removesuffix(".00")


def _typed(coefficient: str, text: str) -> float | None:
    text = text.strip().replace("\u2212", "-")
    if coefficient == "b":
        people = parse_people(text[1:] if text.startswith(("-", "+")) else text)
        return -people if people is not None and text.startswith("-") else people
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def past_growth(first: pd.Series, last: pd.Series) -> float:
    if growth := last.sum() - first.sum():
        return growth
    raise CannotRun(msg("is undefined, because the total did not change over the base period"))


def lines(inputs: Inputs) -> pd.DataFrame:
    """Each area's `a` and `b`, and whether they were `corrected`. The a add up to 1, and the b to 0.

    Where only a is corrected, b follows, so that the line still passes through the last enumeration. The
    areas that are not corrected take up the difference by their size. Raises CannotRun.
    """
    last = inputs.last
    a = (last - inputs.first) / past_growth(inputs.first, last)
    if not _corrected_codes(inputs):
        return pd.DataFrame({"a": a, "b": last - a * last.sum(), "corrected": False})
    own_a, own_b = _corrections(inputs, "a"), _corrections(inputs, "b")
    corrected = own_a.notna() | own_b.notna()
    absorbing = shares(last[~corrected]).reindex(last.index, fill_value=0)
    a = own_a.fillna(a - absorbing * (own_a - a).sum())
    b = last - a * last.sum()
    b = own_b.fillna(b - absorbing * (own_b - b).sum())
    return pd.DataFrame({"a": a, "b": b, "corrected": corrected})


def check_lines(inputs: Inputs) -> None:
    past_growth(inputs.first, inputs.last)
    for code in _corrected_codes(inputs):
        if code not in area_codes(inputs.evidence.records.known):
            raise CannotRun(msg('has no area "{code}" to correct', code=code[:40]))


@kept()
def area_codes(dataset: Dataset) -> frozenset[str]:
    """Those of every level."""
    return frozenset(dataset.areas.filter(regex="(^|_)code$|^state$").to_numpy().ravel())


def correction_notes(inputs: Inputs, corrected: pd.Series) -> tuple[Message, ...]:
    notes = []
    if corrected.any():
        notes.append(msg("The coefficients of {areas} are corrected by hand.", areas=inputs.names(corrected)))
        if inputs.evidence.back_test:
            notes.append(msg("With corrections made after the census, this test is not blind."))
    if unused := [code for code in _corrected_codes(inputs) if code not in inputs.evidence.larger.index]:
        note = msg(
            "The correction for {codes} is not used: with this base period and level, that is no area by itself.",
            codes=some(unused),
        )
        notes.append(note)
    return tuple(notes)


def _corrected_codes(inputs: Inputs) -> list[str]:
    return sorted({option[2:] for option in inputs.evidence.options if is_correction(option)})


def _corrections(inputs: Inputs, coefficient: str) -> pd.Series:
    options = inputs.evidence.options
    own = {name[2:]: float(value) for name, value in options.items() if name.startswith(f"{coefficient}.")}
    return pd.Series(own, dtype="float64").reindex(inputs.codes)
