"""Ages and sexes as headings and cells write them."""

import re
from collections.abc import Iterable
from math import inf

from popdash.text import fold

_MALE = r"homens|homem|masc(ulin[oa])?|males?|men"
_FEMALE = r"mulher(es)?|fem(inin[oa])?|females?|women"
_SEX = re.compile(rf"\b(?:(?P<m>{_MALE})|(?P<f>{_FEMALE})|(?P<letter>^[hmf]|[hmf]$))\b")
_FILLER = re.compile(r"\b(de|anos?|idades?|years?|old|aged?s?|pop\w*|faixa|pessoas|sexo|qtd?)\b")
# What a spreadsheet makes of 1-4, 5-9 and 10-14.
_AS_DATES = (
    (r"\d{4} (01 04|04 01)|0?1 abr|0?4 jan", (1, 5)),
    (r"\d{4} (05 09|09 05)|0?5 set|0?9 may", (5, 10)),
    (r"2014 10 01|\d{4} 10 14|(out|oct) 14|14 oct", (10, 15)),
)

Span = tuple[int, float | None]  # the first age, and the first age past the group if the label says


def parse_age(text: str) -> Span | None:
    plain = " ".join(
        _FILLER.sub(" ", _SEX.sub(" ", fold(text.replace("+", " mais").replace("<", "menos ")))).split()
    )
    for pattern, span in _AS_DATES:
        if re.fullmatch(pattern, plain):
            return span
    if match := re.fullmatch(r"(?:menos|menor(?:es)?|under|less than)(?: que)? (\d{1,2})", plain):
        return 0, int(match[1])
    if match := re.fullmatch(r"(\d{1,3}) ?(?:(?:e|ou|and|or) ?)?(?:mais|over|more|older|plus|acima)", plain):
        return int(match[1]), inf
    if match := re.fullmatch(r"(\d{1,3})(?: ?(?:a|to|ate) ?| )(\d{1,3})", plain):
        return (int(match[1]), int(match[2]) + 1) if int(match[2]) >= int(match[1]) else None
    if re.fullmatch(r"\d{1,3}", plain) and int(plain) <= 130:
        return int(plain), int(plain) + 1 if re.search(r"\b(ano|year)", fold(text)) else None
    return None


def sex_word(texts: Iterable[str]) -> str:
    """One of "m" and "f", or the single letter that the file has in upper case, or nothing."""
    sexes = {
        m.lastgroup if m.lastgroup != "letter" else m[0].upper()
        for t in texts
        for m in _SEX.finditer(fold(t))
    }
    return (sexes.pop() or "") if len(sexes) == 1 else ""
