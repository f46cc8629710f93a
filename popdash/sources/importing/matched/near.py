"""Names that are almost the same: an old spelling, a slip of the finger, a cell cut short."""

import re
from functools import lru_cache

from popdash.text import fold

_LINKS = {"d", "da", "das", "de", "do", "dos", "e"}
_SOUNDS = (
    ("ph", "f"),
    ("y", "i"),
    ("[zç]", "s"),
    ("g(?=[ei])", "j"),
    ("(?<![cln])h", ""),
    (r"(\D)\1", r"\1"),
)
_SHORTENED = {"sta": "santa", "sto": "santo", "pres": "presidente", "gov": "governador", "sen": "senador"}
_SHORTENED |= {"cel": "coronel", "mal": "marechal", "dr": "doutor", "sra": "senhora", "s": "sao"}
_CUT_AT = 20


@lru_cache(maxsize=1 << 14)
def _shape(name: str) -> tuple[str, frozenset[str]]:
    """The name as it sounds, and the numbers and letters that tell "Zona 1" from "Zona 2"."""
    words = [_SHORTENED.get(word, word) for word in fold(name).split() if word not in _LINKS]
    sound = "".join(words)
    for pattern, replacement in _SOUNDS:
        sound = re.sub(pattern, replacement, sound)
    return sound, frozenset(word for word in words if re.fullmatch(r"\d+\w?|[ivx]+|\w", word))


def _within(one: str, other: str, edits: int) -> bool:
    if abs(len(one) - len(other)) > edits:
        return False
    same = next((at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b), None)
    if same is None:
        return True
    one, other = one[same:], other[same:]
    swapped = one[1::-1] + one[2:]
    rests = ((one[1:], other[1:]), (one[1:], other), (one, other[1:]), (swapped, other))
    return edits > 0 and any(_within(a, b, edits - 1) for a, b in rests)


def is_near(written: str, name: str) -> bool:
    (sound, marks), (its_sound, its_marks) = _shape(written), _shape(name)
    if marks != its_marks:
        return False
    if len(sound) >= _CUT_AT and its_sound.startswith(sound):
        return True
    return _within(sound, its_sound, 0 if len(sound) < 6 else 1 if len(sound) < 16 else 2)


def is_short_for(short: str, long: str) -> bool:
    """Towns gain and lose such words as tell them from a namesake: "do Purus", "Balneário"."""
    name = re.escape(fold(short))
    return bool(re.fullmatch(rf"(balneario|vila|ilha)( d[aeo])? {name}|{name} d[aeo]?s? .+", fold(long)))
