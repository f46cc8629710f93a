"""The sources, in the order in which they are downloaded, and what the lack of each costs."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial

from popdash.dataset.states import STATES
from popdash.errors import PopdashError
from popdash.i18n import Message, msg
from popdash.sources.download import migration, parentage, people, places, projections, vitals, voters
from popdash.sources.download.job import Delivery, Job
from popdash.sources.download.status import SourceStatus
from popdash.text import fold


@dataclass(frozen=True)
class Source:
    """The `essential` ones come first and are stored together, so that a new dataset opens whole."""

    title: Message
    publisher: str
    get: Callable[[Job], Iterator[Delivery]]
    affects: Message
    by_hand: Message
    essential: bool = False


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
    ),
    "censuses": Source(
        msg("Censuses and counts"),
        "IBGE",
        people.enumerations,
        msg("Every method needs two enumerations, and a test of its error needs a third."),
        _CENSUSES,
        essential=True,
    ),
    "borders": Source(
        msg("Borders"),
        "IBGE",
        places.borders,
        msg("Maps, clusters, Moran's I and the methods that use land or neighbours need them."),
        _save(msg("the municipal mesh from ibge.gov.br"), "boundaries"),
        essential=True,
    ),
    "parentage": Source(
        msg("Municipal parentage"),
        "Ipea",
        parentage.parentage,
        msg("It affects every method where municipalities were created after the first base year."),
        msg("To add it by hand, list them in the dataset's splits.csv (code,base_year,parent_code)."),
        essential=True,
    ),
    "projections": Source(
        msg("State projections"),
        "IBGE",
        projections.projections,
        msg("Without them, every method needs a typed state total for a year with no census."),
        _save(msg("the population projections from ibge.gov.br"), "state-totals"),
    ),
    "estimates": Source(
        msg("Official estimates"),
        "IBGE",
        people.estimates,
        msg("Without them, the methods cannot be compared with IBGE's official estimate."),
        _save(_sidra(6579), "official-estimates"),
    ),
    "births": Source(
        msg("Births"),
        "DATASUS",
        partial(vitals.vital_events, vitals.BIRTHS),
        _VITAL,
        _save(_TABNET, "births"),
    ),
    "deaths": Source(
        msg("Deaths"),
        "DATASUS",
        partial(vitals.vital_events, vitals.DEATHS),
        _VITAL,
        _save(_TABNET, "deaths"),
    ),
    "voters": Source(
        msg("Voters"),
        "TSE",
        voters.voters,
        _SYMPTOM,
        _save(msg("the electorate by municipality from dadosabertos.tse.jus.br"), "voters"),
    ),
    "ages": Source(
        msg("Age and sex"),
        "IBGE",
        people.ages,
        msg("The cohort ratio, the FEE average and the estimates by age and sex need it."),
        _save(_sidra(200, 9514), "age-sex"),
    ),
    "jobs": Source(msg("Formal jobs"), "IBGE", people.jobs, _SYMPTOM, _save(_sidra(1685), "jobs")),
    "migration": Source(
        msg("Migration flows"),
        "Atlas da Migração, IBGE",
        migration.migration,
        msg("The multiregional methods and the Migration page need it."),
        _save(_sidra(10159), "migration"),
    ),
}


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


def chosen_sources(only: str | Iterable[str] | None) -> tuple[str, ...]:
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
    return tuple(name for name in SOURCES if not words or name in ("municipalities", *words))


OUTCOMES = {
    "waiting": msg("waiting"),
    "running": msg("downloading"),
    "done": msg("stored"),
    "partial": msg("stored in part"),
    "failed": msg("failed"),
    "skipped": msg("needs the municipalities"),
}


def explanation(name: str, status: SourceStatus) -> list[Message]:
    """What to tell about a source: what went wrong, what that costs, and the way round it."""
    advice = [SOURCES[name].affects, SOURCES[name].by_hand] if status.problems else []
    return [*status.problems, *status.notes, *advice]
