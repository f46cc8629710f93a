"""Ages and sexes as headings and cells write them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from math import inf

from popdash.text import fold

_MALE = r"homens|homem|hom|masc(ulin[oa]s?)?|males?|m[ae]n|boys|meninos"
_FEMALE = r"mulher(es)?|mulh?|fem(inin[oa]s?)?|females?|wom[ae]n|girls|meninas"
_SEX = re.compile(rf"\b(?:(?P<m>{_MALE})|(?P<f>{_FEMALE})|(?P<letter>^[hmf]|[hmf]$|(?<=pop )[hmf]))\b")
_FILLER = re.compile(
    r"\b(de|anos?|idades?|years?|yrs?|y|of|old|aged?s?|pop\w*|faixa|fx|etaria|grupo|group|pessoas|sexo|qtd?|completos?"
    r"|entre|from|com)\b"
)
_SIGNS = {
    "+": " mais ",
    "<=": " ate ",
    "≤": " ate ",
    "<": " menos ",
    ">=": " ge ",
    "≥": " ge ",
    ">": " mais de ",
}
# What a spreadsheet makes of 1-4, 5-9 and 10-14.
_AS_DATES = (
    (r"\d{4} (01 04|04 01)|0?1 (abr|apr)|0?4 jan|jan 0?4", (1, 5)),
    (r"\d{4} (05 09|09 05)|0?5 se[tp]|0?9 ma[iy]|may 0?9", (5, 10)),
    (r"2014 10 01|\d{4} 10 14|(out|oct) 14|14 (out|oct)", (10, 15)),
)
_AGE = r"(\d{1,3})"

Span = tuple[int, float | None]  # the first age, and the first age past the group if the label says


def _spaced(text: str) -> str:
    """Folded, with words and numbers apart: "PopMale0a4" is "pop male 0 a 4"."""
    text = re.sub("|".join(map(re.escape, _SIGNS)), lambda sign: _SIGNS[sign[0]], text[:120])
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text))
    return re.sub(r"(?<=\d)(?=[a-z])|(?<=[a-z])(?=\d)", " ", text)


@lru_cache(maxsize=1 << 12)
def parse_age(text: str) -> Span | None:
    plain = " ".join(_FILLER.sub(" ", _SEX.sub(" ", _spaced(text))).split())
    for pattern, span in _AS_DATES:
        if re.fullmatch(pattern, plain):
            return span
    if match := re.fullmatch(r"(?:menos|menor(?:es)?|under|below|less than|lt)(?: que)? (\d{1,2})", plain):
        return 0, int(match[1])
    if match := re.fullmatch(
        r"(?:ate|up to) (\d{1,2})|(\d{1,2}) (?:ou|or|and) (?:menos|less|under|younger)", plain
    ):
        return 0, int(match[1] or match[2]) + 1
    if match := re.fullmatch(
        rf"{_AGE} (?:(?:e|ou|and|or|a) )?(?:mais|over|more|older|plus|acima|above|up)|(?:ge|a partir) {_AGE}",
        plain,
    ):
        return int(match[1] or match[2]), inf
    if match := re.fullmatch(rf"(?:mais|acima|maior(?:es)?|over|above|more than)(?: que)? {_AGE}", plain):
        # "Mais de 80" follows 75 to 79, though to the letter it starts at 81.
        return int(match[1]) + bool(int(match[1]) % 5), inf
    if match := re.fullmatch(rf"{_AGE} (?:(?:a|to|ate|t|e) )?{_AGE}", plain):
        first, last = int(match[1]), int(match[2])
        return (first, last if "|" in text or "⊢" in text else last + 1) if last >= first else None
    if re.fullmatch(_AGE, plain) and int(plain) <= 130:
        return int(plain), int(plain) + 1 if re.search(r"\b(ano|year)", fold(text)) else None
    return None


def age_codes(labels: Iterable[str]) -> dict[str, Span]:
    """Groups in four digits, as DATASUS has them: 0509 is 5 to 9, and 8099 is 80 or more. Zeros may be lost."""
    digits = {
        label: code[1].zfill(4) for label in labels if (code := re.fullmatch(r"\D*(\d{1,4})(\.0)?", label))
    }
    if not {"2024", "2529"} <= set(digits.values()):
        return {}
    pairs = {
        label: (int(code[:2]), int(code[2:])) for label, code in digits.items() if not label.startswith("I")
    }
    return {
        label: (a, inf if b == 99 else b + 1)
        for label, (a, b) in pairs.items()
        if a <= b and (a, b) != (99, 99)
    }


def sex_word(texts: Iterable[str]) -> str:
    """One of "m" and "f", or the single letter that the file has in upper case, or nothing."""
    sexes = {
        m.lastgroup if m.lastgroup != "letter" else m[0].upper()
        for t in texts
        for m in _SEX.finditer(_spaced(t))
    }
    return (sexes.pop() or "") if len(sexes) == 1 else ""
