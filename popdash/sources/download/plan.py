"""The sources, in the order in which they are downloaded, and what the lack of each costs."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from popdash.dataset.states import STATES
from popdash.errors import PopdashError
from popdash.i18n import Message, msg
from popdash.sources.download import (
    migration,
    parentage,
    people,
    pesquisas,
    places,
    projections,
    vitals,
    voters,
)
from popdash.sources.download.copies import tables as copied
from popdash.sources.download.copies.ages import ages as copied_ages
from popdash.sources.download.copies.shelf import Shelf
from popdash.sources.download.job import Delivery, Job
from popdash.sources.download.status import SourceStatus
from popdash.text import fold


@dataclass(frozen=True)
class Source:
    """The `essential` ones come first and are stored together, so that a new dataset opens whole.

    `get` asks the publisher, and `copy` the pinned copies. One `on_request` comes only if it is named.
    """

    title: Message
    publisher: str
    get: Callable[[Job], Iterator[Delivery]]
    affects: Message
    by_hand: Message
    essential: bool = False
    on_request: bool = False
    copy: Callable[[Job, Shelf], Iterator[Delivery]] | None = None


def _save(where: Message | str, variable: str) -> Message:
    return msg(
        "To add it by hand, save {where} and drop the file on the Data page, "
        "or run: popdash import FILE --variable {variable}",
        where=where,
        variable=variable,
    )


def _sidra(*tables: int) -> Message:
    return msg("{n:table|tables} {tables} from sidra.ibge.gov.br", n=len(tables), tables=list(tables))


_CENSUSES = _save(_sidra(202, 793, 4709), "population")
_TABNET = msg("the table by municipality of residence and year from tabnet.datasus.gov.br")
_CIDADES = msg("the table by municipality from cidades.ibge.gov.br")
_VITAL = msg(
    "Vital rates cannot run without it. The blend and the correlation methods have one symptom fewer."
)
_SYMPTOM = msg("The blend, the correlation methods, pro rata and proportional have one symptom fewer.")

SOURCES = {
    "municipalities": Source(
        msg("Municipalities and regions"),
        "IBGE",
        places.municipalities,
        msg("Every method needs the municipalities; the regions serve only the coarser levels."),
        _CENSUSES,
        essential=True,
        copy=copied.municipalities,
    ),
    "censuses": Source(
        msg("Censuses and counts"),
        "IBGE",
        people.enumerations,
        msg("Every method needs two enumerations, and a test of its error needs a third."),
        _CENSUSES,
        essential=True,
        copy=copied.enumerations,
    ),
    "borders": Source(
        msg("Borders"),
        "IBGE",
        places.borders,
        msg("Maps, clusters, Moran's I and the methods that use land or neighbours need them."),
        _save(msg("the municipal mesh from ibge.gov.br"), "boundaries"),
        essential=True,
        copy=copied.borders,
    ),
    "parentage": Source(
        msg("Municipal parentage"),
        "Ipea",
        parentage.parentage,
        msg("It affects every method where municipalities were created after the first base year."),
        msg("To add it by hand, list them in the dataset's splits.csv (code,base_year,parent_code)."),
        essential=True,
        copy=lambda job, _: parentage.parentage(job),  # the publisher's own file is pinned
    ),
    "projections": Source(
        msg("State projections"),
        "IBGE",
        projections.projections,
        msg("Without them, every method needs a typed state total for a year with no census."),
        _save(msg("the population projections from ibge.gov.br"), "state-totals"),
        copy=copied.projections,
    ),
    "estimates": Source(
        msg("Official estimates"),
        "IBGE",
        people.estimates,
        msg("Without them, the methods cannot be compared with IBGE's official estimate."),
        _save(_sidra(6579), "official-estimates"),
        copy=copied.estimates,
    ),
    "births": Source(
        msg("Births"),
        "DATASUS",
        partial(vitals.vital_events, vitals.BIRTHS),
        _VITAL,
        _save(_TABNET, "births"),
        copy=partial(copied.vital_events, vitals.BIRTHS),
    ),
    "deaths": Source(
        msg("Deaths"),
        "DATASUS",
        partial(vitals.vital_events, vitals.DEATHS),
        _VITAL,
        _save(_TABNET, "deaths"),
        copy=partial(copied.vital_events, vitals.DEATHS),
    ),
    "voters": Source(
        msg("Voters"),
        "TSE",
        voters.voters,
        _SYMPTOM,
        _save(msg("the electorate by municipality from dadosabertos.tse.jus.br"), "voters"),
        copy=copied.voters,
    ),
    "ages": Source(
        msg("Age and sex"),
        "IBGE",
        people.ages,
        msg("The cohort ratio, the FEE average and the estimates by age and sex need it."),
        _save(_sidra(200, 9514), "age-sex"),
        copy=copied_ages,
    ),
    "jobs": Source(msg("Formal jobs"), "IBGE", people.jobs, _SYMPTOM, _save(_sidra(1685), "jobs")),
    "enrolment": Source(
        msg("School enrolment"),
        "INEP, IBGE",
        partial(pesquisas.series, pesquisas.ENROLMENT),
        _SYMPTOM,
        _save(_CIDADES, "enrolment"),
        on_request=True,
    ),
    "vehicles": Source(
        msg("Vehicles"),
        "SENATRAN, IBGE",
        partial(pesquisas.series, pesquisas.VEHICLES),
        _SYMPTOM,
        _save(_CIDADES, "vehicles"),
        on_request=True,
    ),
    "migration": Source(
        msg("Migration flows"),
        "Atlas da Migração, IBGE",
        migration.migration,
        msg("The multiregional methods and the Migration page need it."),
        _save(_sidra(10159), "migration"),
    ),
}


def published_years(name: str) -> tuple[str, Iterable[int]] | None:
    """For a source that gains years: its table, and the years that its publisher should have by now."""
    today = dt.date.today()
    # Estimates come out at the end of August, and elections are in October.
    estimated = range(2001, today.year + (today.month > 8))
    elections = range(voters.FIRST_YEAR, today.year + (today.month > 10), 2)
    years: dict[str, tuple[str, Iterable[int]]] = {
        "censuses": ("population", people.DATES),
        "estimates": ("official_estimates", set(estimated) - {*people.DATES, 2023}),
        "births": ("symptoms/births", range(vitals.FIRST_YEAR, today.year)),
        "deaths": ("symptoms/deaths", range(vitals.FIRST_YEAR, today.year)),
        "voters": ("symptoms/voters", elections),
        "ages": ("age_sex", people.AGE_TABLES),
    }
    return years.get(name)


def _words(given: str | Iterable[str] | None) -> list[str]:
    items = [given] if isinstance(given, str) else list(given or ())
    return [word.strip() for item in items for word in str(item).split(",") if word.strip()]


def chosen_states(states: str | Iterable[str] | None) -> tuple[str, ...]:
    """From abbreviations, names or IBGE codes. None, or "all", is the whole country."""
    known = {fold(key): [label] for label, state in STATES.items() for key in (label, *state)}
    known |= {word: list(STATES) for word in ("all", "br", "brasil", "brazil")}
    chosen: set[str] = set()
    for word in _words(states) or ["all"]:
        if fold(word) not in known:
            raise PopdashError(
                msg(
                    '"{word}" is not a state. Use "all" or one of: {states}.',
                    word=word[:40],
                    states=", ".join(sorted(STATES)),
                )
            )
        chosen.update(known[fold(word)])
    return tuple(sorted(chosen))


def chosen_sources(only: str | Iterable[str] | None, *, publishers: bool = True) -> tuple[str, ...]:
    """In the order of download. The municipalities are always among them: every table names them."""
    words = [word.lower() for word in _words(only)]
    if unknown := [word for word in words if word not in SOURCES]:
        raise PopdashError(
            msg(
                '"{word}" is not a source. Use one of: {sources}.',
                word=unknown[0][:40],
                sources=", ".join(SOURCES),
            )
        )
    available = [name for name, source in SOURCES.items() if publishers or source.copy]
    if uncopied := [word for word in words if word not in available]:
        raise PopdashError(
            msg("There is no copy of {sources}. Leave out --copies, to ask the publisher.", sources=uncopied)
        )
    wanted = words or [name for name in available if not SOURCES[name].on_request]
    return tuple(name for name in available if name in ("municipalities", *wanted))


OUTCOMES = {
    "waiting": msg("waiting"),
    "running": msg("downloading"),
    "done": msg("stored"),
    "copied": msg("kept from the copy"),
    "partial": msg("stored in part"),
    "failed": msg("failed"),
    "skipped": msg("needs the municipalities"),
}


def explanation(name: str, status: SourceStatus) -> list[Message]:
    """What to tell about a source: what went wrong, what that costs, and the way round it."""
    advice = [SOURCES[name].affects, SOURCES[name].by_hand] if status.problems else []
    return [*status.problems, *status.notes, *advice]
