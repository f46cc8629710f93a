"""The area of a table that names it only in a title, as a municipality's pyramid does."""

import re

import pandas as pd

from popdash.dataset.states import STATES
from popdash.i18n import msg
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.matched.gazetteer import Gazetteer, plain_code
from popdash.sources.importing.matched.matching import chosen_state
from popdash.sources.importing.opened.grid import Sheet
from popdash.sources.importing.understood import words
from popdash.text import fold

_BREAK = re.compile(r"[,;:|/()\[\]–—]|\s-|-\s|\.\s|\d+")
# Only after such words is the rest a whole name: "Monte Castelo" also ends Santa Cruz de Monte Castelo.
_LEAD_IN = re.compile(
    r"\b(municipio|municipality|cidade|city|bairro|distrito|populacao|population|residentes?|etari[ao]s?|piramide"
    r"|pyramid|idades?|age|sexo|sex|habitantes|censo|census|vivos|nascimentos|obitos)( (de|do|da|em|of|in|for))? "
)
_FOLLOWING = re.compile(r" (por|em|no|segundo|by|in|censo)\b.*")
_CREDIT = re.compile(r"fonte|source|nota|note|elabora")
_MOST_TITLES = 2000


def titled_areas(sheet: Sheet, data: pd.Series, places: Gazetteer, choices: Choices) -> pd.Series:
    """For each of the `data` rows, the code of the area named nearest above it."""
    state = chosen_state(choices, places)
    if choices.area:
        code = places.codes.get(plain_code(choices.area))
        return pd.Series(
            code or _only(_named(choices.area, places, state, sure=True), places), data.index[data]
        )
    texts = sheet.cells[~data].iloc[:_MOST_TITLES].agg(" | ".join, axis="columns") if not data.all() else {}
    named = {
        line: _named(text, places, state) for line, text in texts.items() if not _CREDIT.match(fold(text))
    }
    codes = pd.Series(
        {line: _only(candidates, places) for line, candidates in named.items() if candidates}, dtype="object"
    )
    above = codes.reindex(data.index).ffill()
    # Two titles over one table, each with another area, leave it open whose the figures are.
    for _, titles in codes.groupby(data.cumsum()):
        _only(titles.unique().tolist(), places)
    if above[data].hasnans:
        above = above.fillna(_only(_named(sheet.name, places, state) or codes.unique().tolist(), places))
    return above[data]


def _only(codes: list[str], places: Gazetteer) -> str:
    if len(codes) != 1:
        ask = msg(
            "The table has no column of areas. Which area is it about? Give its code, or its name and state."
        )
        raise Question(ask, "area", map(places.title, codes))
    return codes[0]


def _named(text: str, places: Gazetteer, state: str, *, sure: bool = False) -> list[str]:
    if codes := [places.codes[code] for code in re.findall(r"\b\d{6,7}\b", text) if code in places.codes]:
        return list(dict.fromkeys(codes))
    written = [uf for uf in re.findall(r"(?:[(/,–-] ?)([A-Z]{2})\b", text) if uf in STATES]
    pieces = [fold(piece) for piece in _BREAK.split(re.sub(r"-(?=[A-Z]{2}\b)", "/", text[:300]))]
    states = [piece for piece in pieces if len(piece) > 2 and places.state(piece)]
    home = written[0] if written else places.state(states[-1]) if states else state
    names = [name for piece in pieces if (name := _name_in(piece, places))]
    towns = [name for name in names if not places.state(name)]
    # "São Paulo" alone may be the state.
    if not towns and (sure or written or words.says(words.MUNICIPALITY, [text])):
        towns = names
    return list(dict.fromkeys(code for name in towns for code in places.named(name, home or "")))


def _name_in(piece: str, places: Gazetteer) -> str:
    rests = [piece, *(piece[lead_in.end() :] for lead_in in _LEAD_IN.finditer(piece))]
    names = (name for rest in rests for name in (rest, _FOLLOWING.sub("", rest)))
    return next((name for name in names if name and places.named(name)), "")
