"""dataset.toml: what a dataset is, and where its tables came from."""

import datetime as dt
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import tomli_w

from popdash.dataset.schema import COARSER_LEVELS, FORMAT, SETTINGS_FILE
from popdash.errors import DatasetError
from popdash.i18n import Message, msg
from popdash.text import decode, fold

SYMPTOM_NAME = re.compile(r"\w[\w-]{0,59}")
_KEYS = ("format", "name", "level", "simulated", "dates", "symptoms", "breaks", "origins")
# IBGE's business register (CEMPRE) changed its method in 2022, with SIDRA's table 9509.
_CEMPRE, _CEMPRE_BREAK = re.compile(r"(?i)cempre|(sidra|tabela)[ _]?9509"), 2022


@dataclass(frozen=True)
class SymptomInfo:
    kind: Literal["flow", "stock"]
    source: str = ""
    title: str = ""  # as its owner wrote it, where the name has lost accents


@dataclass(frozen=True)
class Origin:
    """Where some rows of a table came from. No states, or no years, means all of them."""

    table: str  # a key of schema.TABLES, "boundaries" or "symptoms/NAME"
    how: str  # "download", "import", "inferred" or "bundled"
    source: str
    date: dt.date
    states: tuple[str, ...] = ()
    years: tuple[int, ...] = ()


@dataclass(frozen=True)
class Settings:
    name: str
    level: str = "municipality"
    simulated: bool = False
    dates: Mapping[int, dt.date] = field(default_factory=dict)
    symptoms: Mapping[str, SymptomInfo] = field(default_factory=dict)
    origins: tuple[Origin, ...] = ()
    others: Mapping[str, Any] = field(default_factory=dict)  # keys that popdash does not read, kept as found
    breaks: Mapping[str, tuple[int, ...]] = field(default_factory=dict)  # read it through `breaks_in`

    def breaks_in(self, symptom: str) -> tuple[int, ...]:
        """The first year of each new way of measuring a symptom: as recorded, else as known of its source."""
        if symptom in self.breaks or symptom not in self.symptoms:
            return self.breaks.get(symptom, ())
        sources = [origin.source for origin in self.origins if origin.table == f"symptoms/{symptom}"]
        return (_CEMPRE_BREAK,) if any(map(_CEMPRE.search, [self.symptoms[symptom].source, *sources])) else ()


def _broken(problem: Message) -> DatasetError:
    return DatasetError(msg("{file}: {problem}", file=SETTINGS_FILE, problem=problem))


def parse_settings(raw: bytes) -> Settings:
    text = re.sub(r"\r\n?", "\n", decode(raw)).replace("\u00a0", " ")
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise _broken(msg("it is not valid TOML ({error}). Correct that line.", error=str(error))) from None

    def expect(holds: bool, key: str, example: str) -> None:
        if holds:
            return
        place = re.search(rf"^[ \t]*\[*{re.escape(key)}\b", text, re.MULTILINE)
        problem = msg('"{key}" is missing or wrong. Write it like this: {example}', key=key, example=example)
        if not place:
            raise _broken(problem)
        line = text.count("\n", 0, place.start()) + 1
        raise DatasetError(
            msg("{file}, line {line}: {problem}", file=SETTINGS_FILE, line=line, problem=problem)
        )

    version = document.get("format")
    expect(type(version) is int and version >= 1, "format", f"format = {FORMAT}")
    if document["format"] > FORMAT:
        raise _broken(
            msg(
                "this dataset is in format {version}, and this popdash reads format {known}. Upgrade popdash.",
                version=version,
                known=FORMAT,
            )
        )
    level, simulated = document.get("level", "municipality"), document.get("simulated", False)
    dates, symptoms, origins = (
        document.get("dates", {}),
        document.get("symptoms", {}),
        document.get("origins", []),
    )
    expect(isinstance(document.get("name"), str), "name", 'name = "Paraná"')
    expect(isinstance(level, str) and bool(level), "level", 'level = "municipality"')
    expect(isinstance(simulated, bool), "simulated", "simulated = false")
    expect(isinstance(dates, dict), "dates", "[dates]")
    for year, date in dates.items():
        expect(type(date) is dt.date and year == str(date.year), year, "2010 = 2010-08-01")
    expect(isinstance(symptoms, dict), "symptoms", "[symptoms.births]")
    for name, entry in symptoms.items():
        sound = SYMPTOM_NAME.fullmatch(name) and isinstance(entry, dict)
        example = '[symptoms.births] kind = "flow" | "stock"'
        expect(bool(sound) and entry.get("kind") in ("flow", "stock"), f"symptoms.{name}", example)
    breaks = document.get("breaks", {})
    expect(
        isinstance(breaks, dict) and all(n in symptoms and _is_list_of(int, y) for n, y in breaks.items()),
        "breaks",
        "[breaks] jobs = [2022]",
    )
    expect(
        isinstance(origins, list) and all(map(_is_origin, origins)),
        "origins",
        '[[origins]] table = "population", how = "import", source = "IBGE", date = 2025-01-31',
    )
    return Settings(
        name=document["name"],
        level=fold(level) if fold(level) in ("municipality", *COARSER_LEVELS, "state") else level,
        simulated=simulated,
        dates={int(year): date for year, date in dates.items()},
        symptoms={
            name: SymptomInfo(s["kind"], str(s.get("source", "")), str(s.get("title", "")))
            for name, s in symptoms.items()
        },
        origins=tuple(
            Origin(
                o["table"],
                o["how"],
                o["source"],
                o["date"],
                tuple(o.get("states", ())),
                tuple(o.get("years", ())),
            )
            for o in origins
        ),
        others={key: value for key, value in document.items() if key not in _KEYS},
        breaks={name: tuple(sorted(years)) for name, years in breaks.items()},
    )


def _is_origin(entry: Any) -> bool:
    return (
        isinstance(entry, dict)
        and all(isinstance(entry.get(key), str) for key in ("table", "how", "source"))
        and isinstance(entry.get("date"), dt.date)
        and _is_list_of(str, entry.get("states", []))
        and _is_list_of(int, entry.get("years", []))
    )


def _is_list_of(kind: type, value: Any) -> bool:
    return isinstance(value, list) and all(isinstance(item, kind) for item in value)


def dump_settings(settings: Settings) -> bytes:
    document = {
        "format": FORMAT,
        "name": settings.name,
        "level": settings.level,
        "simulated": settings.simulated,
        **settings.others,
        "dates": {str(year): date for year, date in sorted(settings.dates.items())},
        "symptoms": {
            name: {key: text for key, text in vars(info).items() if text or key != "title"}
            for name, info in settings.symptoms.items()
        },
    }
    broken = [name for name in settings.symptoms if name in settings.breaks or settings.breaks_in(name)]
    if broken:
        document["breaks"] = {name: list(settings.breaks_in(name)) for name in broken}
    if settings.origins:
        document["origins"] = [{**vars(o), "years": [int(y) for y in o.years]} for o in settings.origins]
    return tomli_w.dumps(document).encode()
