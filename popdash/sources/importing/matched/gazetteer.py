"""The places that a file may name, by code and by name."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from popdash.cache import cached_property
from popdash.dataset import Dataset
from popdash.dataset.states import STATE_OF_CODE, STATES, state_name
from popdash.sources.importing.matched.renamed import FEDERAL_DISTRICT, FORMER_CODES, RENAMED
from popdash.text import fold

BRASILIA = "5300108"
_REGION_NUMBER = re.compile(r"^ra ([ivx]+|\d+) ")
_UF = "|".join(STATES)
_NOTE = re.compile(r"(\s*(\(\s*(\d{1,2}|\*+)\s*\)|\*+|[¹²³⁴⁵⁶⁷⁸⁹⁰⁽⁾]+))+$")
_BARE_NOTE = re.compile(r"(?<=[^\W\d])\d\d?$|\s*\[\w{1,2}\]$")
_CODE_FIRST = re.compile(r"(\d+)\s*[\s:.–-]\s*(\D.*)")
_CODE_LAST = re.compile(r"(.*?\D)[\s(–-]+(\d{6,7})\)?")
_STATE_LAST = re.compile(rf"(?i)(.+?)\s*([(/,–-])\s*({_UF})\s*\)?")
_STATE_FIRST = re.compile(rf"(?i)({_UF})\s*[/:–-]\s*(.+)")
_STATE_IN_WORDS = (re.compile(rf"(.+) ({_UF})"), re.compile(r"(.+?) ?[(/,–-] ?([^\d(/,–-]{4,20}?)\)?"))
_WRAPPED = re.compile(r"""(?:[Xx_#`´]|BR|b')?(\d{6,7})[L']?""")
_SCIENTIFIC = re.compile(r"([1-9])[.,](\d+)[eE]\+?0*([56])")
_WITH_DECIMALS = re.compile(r"(\d+)[.,]00?|(\d{4,}|\d{1,3}(?:[.,\s]\d{3})+(?=[.,]00?$))[.,]0+")
_GROUPED = re.compile(r"\d{1,3}([.,\s]\d{3})+|\d\d[ .-]?\d{4}[ .-]?\d|\d\d[ .-]\d{4}|\d{3}\.\d{3}-\d")
_INDENTS = " .…•·–-"
_LOST = re.compile("[?\ufffd]+")
_LEAD_IN = re.compile(r"(?i)(munic[ií]pio|prefeitura( municipal)?) d[eoa] ")


@lru_cache(maxsize=1 << 16)
def key(name: str) -> str:
    """What is left of a name without case, accents, spaces and punctuation."""
    return fold(name).replace(" ", "")


def _unmangled(text: str) -> str:
    if match := _WRAPPED.fullmatch(text):
        return match[1]
    if match := _SCIENTIFIC.fullmatch(text):
        # 4,11E+06 has lost its last digits, and could be any of many codes.
        digits, length = match[1] + match[2], int(match[3]) + 1
        return digits[:length] if len(digits) >= length and not digits[length:].strip("0") else text
    if match := _WITH_DECIMALS.fullmatch(text):
        return re.sub(r"\D", "", match[1] or match[2])
    return re.sub(r"\D", "", text) if _GROUPED.fullmatch(text) else text


def plain_code(text: str) -> str:
    """A code without what a program adds (4106902.0, 4.106.902, 4.106902e+06) or drops (leading zeros)."""
    if not text.isdecimal():
        text = _unmangled(text)
    return text.lstrip("0") or text if text.isdecimal() else text.casefold()


def is_part_of_brasilia(code: str) -> bool:
    """The Federal District is one municipality, but DATASUS gives each of its regions a code like one's."""
    return bool(re.fullmatch(r"53(?!0010|0000|9999)\d{4,5}", code))


class Label(NamedTuple):
    """How a row names its area. `style` is the sign before a state written after the name."""

    code: str = ""
    name: str = ""
    state: str = ""
    style: str = ""


_BRAZILIAN_STATES = {
    spelling: label
    for label, state in STATES.items()
    for spelling in (
        key(label),
        state.code,
        key(state.name),
        *(f"estadod{v}{key(state.name)}" for v in "eoa"),
    )
}


class Gazetteer:
    def __init__(self, places: Iterable[tuple[str, str, str]], level: str) -> None:
        """From (code, name, state) of each place."""
        self.level = level
        self.names: dict[str, str] = {}
        self.state_of: dict[str, str] = {}
        self.codes: dict[str, str] = {}
        self.by_name: dict[str, list[str]] = defaultdict(list)
        self.by_state: dict[str, list[str]] = defaultdict(list)
        self.former: dict[str, list[str]] = defaultdict(list)
        # Places that are not areas but lie in one, by key, and codes that an area has had.
        self.parts: dict[str, str] = {}
        self.former_codes: dict[str, str] = {}
        # For migration: ends of a flow that are not areas, by key, and what lies outside the dataset's states.
        self.others: dict[str, str] = {}
        self.outside = ""
        for code, name, state in places:
            self.names[code], self.state_of[code], self.codes[plain_code(code)] = name, state, code
            self.by_name[key(name)].append(code)
            self.by_state[state].append(code)
            if self.municipal and len(code) == 7 and code[:2] in STATE_OF_CODE:
                self.codes[code[:6]] = code
        self._states = _BRAZILIAN_STATES | {key(state): state for state in self.by_state}
        if self.municipal:
            self._add_former_names()

    @classmethod
    def of_areas(cls, dataset: Dataset) -> "Gazetteer":
        columns = (dataset.areas[name].tolist() for name in ("code", "name", "state"))
        return cls(zip(*columns, strict=True), dataset.settings.level)

    @classmethod
    def of_states(cls, states: Iterable[str]) -> "Gazetteer":
        gazetteer = cls(((state, state_name(state), state) for state in states), "state")
        for spelling, state in gazetteer._states.items():
            if state in gazetteer.names and spelling.isdecimal():
                gazetteer.codes[spelling] = state
            elif state in gazetteer.names:
                gazetteer.by_name[spelling] = [state]
        return gazetteer

    @property
    def municipal(self) -> bool:
        return self.level == "municipality"

    def _add_former_names(self) -> None:
        for state, pairs in RENAMED.items():
            for one, other in (*pairs, *(pair[::-1] for pair in pairs)):
                codes = self.by_name.get(key(other), ())
                self.former[key(one)] += [code for code in codes if self.state_of[code] == state]
        for old, code in FORMER_CODES.items():
            if code in self.names:
                self.former_codes |= dict.fromkeys((old, old[:6]), code)
        if BRASILIA in self.names:
            self.parts = dict.fromkeys(map(key, FEDERAL_DISTRICT), BRASILIA)

    def holder(self, label: Label, state: str = "") -> str:
        """The area that holds a place which the dataset does not list: under an old code, or as a part of it."""
        code, name = plain_code(label.code), key(label.name)
        if code in self.codes or not self.municipal:
            return ""
        if not code:
            return (
                self.parts.get(key(_REGION_NUMBER.sub("", fold(label.name))), "")
                if (label.state or state) == "DF"
                else ""
            )
        if self.parts and is_part_of_brasilia(code):
            return BRASILIA
        # The towns that left Goiás for Tocantins in 1988 kept the middle of their codes.
        moved = self.codes.get("17" + code[2:6], "") if code[:2] == "52" and len(code) in (6, 7) else ""
        return (
            moved
            if moved and name.startswith(key(self.names[moved])[:5])
            else self.former_codes.get(code, "")
        )

    def find(self, label: Label) -> list[str]:
        """The areas that a label plainly names."""
        code = self.codes.get(plain_code(label.code))
        return [code] if code else self.named(label.name, label.state)

    def state(self, text: str) -> str | None:
        """The state that a label, a name or a two-digit code stands for."""
        text = _NOTE.sub("", text[:80])
        if parts := _CODE_FIRST.fullmatch(text):
            text = parts[2]
        text = plain_code(text)
        return None if key(text).isdecimal() and not text.isdecimal() else self._states.get(key(text))

    def named(self, name: str, state: str = "") -> list[str]:
        """The places that have this name now, or else had it, in one state or in any."""
        namesakes = [*self.by_name.get(key(name), ()), *self.former.get(key(name), ())]
        if not state:
            return list(dict.fromkeys(namesakes))
        here = [code for code in namesakes if self.state_of[code] == state]
        return [code for code in here if key(self.names[code]) == key(name)] or here

    def split(self, text: str) -> Label:
        """Take a cell such as "410690 Curitiba", "Curitiba (PR)" or "PR-CURITIBA" apart."""
        name, code, state, style = _NOTE.sub("", " ".join(text[:200].split())), "", "", ""
        name = self._with_accents(name.lstrip(_INDENTS) or name)
        if key(name) in self.by_name and not (self.municipal and _STATE_LAST.fullmatch(name)):
            return Label(name=name)
        if plain_code(name).isdecimal():
            return Label(code=name)
        if match := _CODE_FIRST.fullmatch(name):
            code, name = match[1], match[2].lstrip("-–: ")
        elif match := _CODE_LAST.fullmatch(name):
            name, code = match[1].rstrip("-– "), match[2]
        if match := _STATE_LAST.fullmatch(name):
            name, style, state = _NOTE.sub("", match[1]), match[2], match[3].upper()
        elif match := _STATE_FIRST.fullmatch(name):
            state, name = match[1].upper(), match[2]
        elif self.municipal and not self.named(name):
            name, state = self._state_in_words(name)
        if self.municipal and (bare := _BARE_NOTE.sub("", name)) != name and self.named(bare):
            name = bare
        if lead_in := _LEAD_IN.match(name):
            name = name[lead_in.end() :]
        return Label(code, self._with_accents(name), state, style)

    def _state_in_words(self, name: str) -> tuple[str, str]:
        """Take "Curitiba PR" or "Curitiba, Paraná" apart, if that state has such an area."""
        for pattern in _STATE_IN_WORDS:
            match = pattern.fullmatch(name)
            if match and (state := self.state(match[2])) and self.named(match[1], state):
                return match[1], state
        return name, ""

    def _with_accents(self, name: str) -> str:
        """A wrong encoding leaves "Maring?". That is Maringá, if no other name has an accent there."""
        if not _LOST.search(name):
            return name
        spellings = self._by_lost_accents.get(_LOST.sub("?", name).casefold(), {})
        return next(iter(spellings.values())) if len(spellings) == 1 else name

    @cached_property
    def _by_lost_accents(self) -> dict[str, dict[str, str]]:
        spellings: dict[str, dict[str, str]] = defaultdict(dict)
        for name in self.names.values():
            spellings[re.sub(r"[^\x00-\x7f]+", "?", name).casefold()][key(name)] = name
        return spellings

    def knows(self, label: Label) -> bool:
        return (
            plain_code(label.code) in self.codes
            or bool(self.named(label.name))
            or key(label.name) in self.others
            or bool(self.holder(label, "DF"))
        )

    def title(self, code: str) -> str:
        name, state = self.names[code], self.state_of[code]
        return name if self.level == "state" else f"{name} ({state})"
