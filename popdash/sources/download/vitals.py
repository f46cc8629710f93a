"""Births and deaths by residence: DATASUS's TabNet, else IBGE's civil registry. The two are never spliced."""

import csv
import datetime as dt
import html
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from urllib.parse import urlencode

import pandas as pd

from popdash.i18n import msg
from popdash.sources.download.agregados import Table
from popdash.sources.download.checks import WHOLE_YEAR, cells, covering, labels, sums, usual_year
from popdash.sources.download.client import TABNET_HOST
from popdash.sources.download.failures import BadReply, understood
from popdash.sources.download.job import Delivery, Job, state_of
from popdash.text import fold

TABNET = f"https://{TABNET_HOST}/cgi"
FIRST_YEAR = 1998  # earlier years miss whole municipalities
COMPLETE_SINCE = 2002  # until then, a year with no event is a year with no report
LONGEST_LULL = 2  # years in a row with no event, in a municipality that exists
YEARS_A_REQUEST = 5
YEARS_TO_FINAL = 3  # by when a year is surely final, if the page does not say
REGISTRY = "IBGE, Registro Civil"
REGISTRY_TOLERANCE = 0.02  # a state's total includes residents of no known municipality


@dataclass(frozen=True)
class Events:
    name: str
    source: str
    form: str
    measure: str
    column: str
    registry: tuple[int, int, str]  # table, variable, and the variable's name


BIRTHS = Events(
    "births",
    "Ministério da Saúde, SINASC",
    "sinasc/cnv/nvbr.def",
    "Nascim_p/resid.mãe",
    "Ano_do_nascimento",
    (2612, 218, "nascidos vivos ocorridos no ano"),
)
DEATHS = Events(
    "deaths",
    "Ministério da Saúde, SIM",
    "sim/cnv/obt10br.def",
    "Óbitos_p/Residênc",
    "Ano_do_Óbito",
    (2654, 343, "numero de obitos ocorridos no ano"),
)


@dataclass(frozen=True)
class Stages:
    """What TabNet's footnotes say of its latest years. A "prévia" is a year still being collected."""

    final_until: int
    previews: frozenset[int]

    @classmethod
    def read(cls, page: str) -> "Stages":
        text = re.sub(r"<[^>]*>", "\n", html.unescape(page))
        notes = [fold(note) for note in re.split(r"\n|\.\s", text)]
        previews, preliminary = (_years_noted(notes, word) for word in ("previa", "preliminar"))
        stated = re.search(r"finais (?:disponiveis )?ate (\d{4})", " ".join(notes))
        final = int(stated[1]) if stated else dt.date.today().year - YEARS_TO_FINAL
        if not stated and (previews or preliminary):
            final = min(previews | preliminary) - 1
        return cls(final, frozenset(year for year in previews if year > final))


def _years_noted(notes: list[str], word: str) -> set[int]:
    """From notes such as "dados de 2026 2a previa data de extracao 01 09 2026"."""
    listed = (re.search(rf"((?:\b\d{{4}} (?:e )?)+)(?:\w+ ){{0,2}}{word}", note) for note in notes)
    return {int(year) for match in listed if match for year in re.findall(r"\d{4}", match[1])}


def preliminary_source(events: Events, years: Collection[int]) -> str:
    """The credit of years that are whole but not final, in the publisher's words."""
    return f"{events.source} ({', '.join(map(str, sorted(years)))}: dados preliminares)"


def vital_events(events: Events, job: Job) -> Iterator[Delivery]:
    table = f"symptoms/{events.name}"
    with job.part():
        rows, stages = _from_tabnet(job, events)
        rows = covering(job, _whole_years(job, rows, stages))
        early = rows["year"] > stages.final_until
        # If some year was left out, what an earlier download got of this same series is still good.
        same = not states_with(job, events, lambda source: source == REGISTRY)
        yield Delivery(table, rows[~early], events.source, replaces="years" if same else "states")
        if years := sorted(set(rows.loc[early, "year"].tolist())):
            job.notes.append(msg("The figures for {years} are preliminary.", years=years))
            yield Delivery(table, rows[early], preliminary_source(events, years))
        return
    taken = states_with(job, events, lambda source: source != REGISTRY)
    if taken.issuperset(job.states):
        return
    registry = Table(job, *events.registry)
    rows = while_existing(registry.checked(registry.years, tolerance=REGISTRY_TOLERANCE))
    yield Delivery(table, rows[~state_of(rows["code"]).isin(taken)], REGISTRY, replaces="states")
    job.notes.append(msg("IBGE's civil registry was used instead. It starts in 2003."))


def states_with(job: Job, events: Events, chosen: Callable[[str], bool]) -> set[str]:
    """The states that already have rows from such a source. Rows of unknown origin have the source ""."""
    stored = job.dataset.symptoms.get(events.name)
    states = set() if stored is None else set(state_of(stored["code"]).dropna())
    origins = [o for o in job.dataset.settings.origins if o.table == f"symptoms/{events.name}"]
    return {
        state
        for state in states
        if any(map(chosen, [o.source for o in origins if state in (o.states or states)] or [""]))
    }


def while_existing(rows: pd.DataFrame) -> pd.DataFrame:
    """Both services show zeros before a municipality existed, and while a court had it dissolved."""
    rows = rows.sort_values("year").reset_index(drop=True)
    so_far, zero = rows.groupby("code")["value"].cumsum(), rows["value"] == 0
    lull = zero.groupby([rows["code"], so_far]).transform("sum")
    return rows[(so_far > 0) & ~(zero & (lull > LONGEST_LULL))]


def _whole_years(job: Job, rows: pd.DataFrame, stages: Stages) -> pd.DataFrame:
    """The final years, and the later ones in the states where they are complete."""
    if previews := sorted(stages.previews.intersection(rows["year"])):
        job.notes.append(msg("Left out {years}: DATASUS is still collecting it (a prévia).", years=previews))
    rows = rows[~rows["year"].isin(previews)]
    final = rows["year"] <= stages.final_until
    shares = sums(rows[~final]).div(usual_year(sums(rows[final])), level="state").dropna()
    short = shares[shares < WHOLE_YEAR]
    if len(short):
        job.notes.append(
            msg(
                "Left out {cells}: the preliminary figures are incomplete, with as little as {share:.0%} of a year.",
                cells=labels(short.index),
                share=float(short.min()),
            )
        )
    return rows[~cells(rows).isin(short.index)]


def _from_tabnet(job: Job, events: Events) -> tuple[pd.DataFrame, Stages]:
    form = html.unescape(job.client.get(f"{TABNET}/deftohtm.exe?{events.form}").decode("latin-1"))
    files = year_files(form)
    years = [year for year in sorted(files) if FIRST_YEAR <= year < dt.date.today().year]
    if not years:
        raise BadReply(msg("TabNet's form lists no years."))
    filters = dict.fromkeys(re.findall(r'(?i:<select[^>]*\bname)="(S[^"]+)"', form))
    tables = []
    for start in job.each(range(0, len(years), YEARS_A_REQUEST)):
        chosen = years[start : start + YEARS_A_REQUEST]
        fields = [
            *{"Linha": "Município", "Coluna": events.column, "Incremento": events.measure}.items(),
            *(("Arquivos", files[year]) for year in chosen),
            *((name, "TODAS_AS_CATEGORIAS__") for name in filters),
            *{"formato": "prn", "mostre": "Mostra"}.items(),
        ]
        body = urlencode(fields, encoding="latin-1").encode()
        page = job.client.get(f"{TABNET}/tabcgi.exe?{events.form}", body).decode("latin-1")
        table = parse_table(page)
        if absent := [year for year in chosen if year not in table]:
            raise BadReply(msg("TabNet's table lacks {years}.", years=absent))
        tables.append(table[chosen])
    if TABNET_HOST in job.client.unencrypted:
        job.notes.append(msg("{host} refused HTTPS, so it was read by plain HTTP.", host=TABNET_HOST))
    # TabNet omits a row that is all zeros, and drops the code's check digit.
    wide = pd.concat(tables, axis="columns").fillna(0)
    wide = wide.set_axis(wide.index.map(dict(zip(job.codes.str[:6], job.codes, strict=True))))
    rows = wide[wide.index.notna()].rename_axis("code").reset_index().melt("code", var_name="year")
    rows = rows.astype({"code": "str", "year": "int64", "value": "float64"})
    rows = while_existing(rows[(rows["value"] > 0) | (rows["year"] >= COMPLETE_SINCE)])
    return rows, Stages.read(f"{form}\n{page}")


def year_files(form: str) -> dict[int, str]:
    """The form's file for each year: nvbr98.dbf is 1998."""
    files = re.findall(r'(?i)value="([a-z_]+(\d\d)\.dbf)"', form)
    return {int(digits) + (1900 if int(digits) >= 79 else 2000): file for file, digits in files}


@understood()
def parse_table(page: str) -> pd.DataFrame:
    """A reply's six-digit codes by years, once its rows are seen to add up to its own total."""
    block = re.search(r"(?is)<pre>(.*?)</pre>", page)
    if not block:
        raise BadReply(msg("TabNet answered with a page that has no table."))
    # The table's lines open with a quote; titles and footnotes do not.
    lines = re.findall(r'(?m)^\s*(".*";[^\r\n]*)', html.unescape(block[1]))
    header, *body = csv.reader(lines, delimiter=";")
    table = pd.DataFrame(body, columns=header).set_index(header[0])
    table = table[[year for year in header if year.strip().isdecimal()]].rename(columns=int)
    table = table.replace({"-": "0", "...": "0"}).astype("int64")
    total = table.index.str.strip().str.lower() == "total"
    if total.sum() != 1 or (table[~total].sum() != table[total].sum()).any():
        raise BadReply(msg("TabNet's rows do not add up to its total."))
    return table.groupby(table.index.str.extract(r"^\s*(\d{6})\b")[0].to_numpy()).sum()
