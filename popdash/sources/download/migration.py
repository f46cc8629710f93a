"""Five-year migrants: between municipalities from the Atlas da Migração, and between states."""

import io
from collections.abc import Collection, Iterator

import pandas as pd

from popdash.dataset.schema import ELSEWHERE
from popdash.dataset.states import STATE_OF_CODE, STATES
from popdash.i18n import msg
from popdash.sources.download.agregados import Table
from popdash.sources.download.failures import BadReply, Unavailable, understood
from popdash.sources.download.job import Delivery, Job, state_of
from popdash.sources.download.merge import open_states
from popdash.text import fold

ATLAS = "https://raw.githubusercontent.com/atlas-da-migracao/atlas-da-migracao.github.io"
CREDIT = "Daniel Pessini, Atlas da Migração Interna no Brasil (CC BY 4.0); IBGE"
BETWEEN_TOWNS, BETWEEN_STATES, CENSUS_2022 = CREDIT, f"{CREDIT} (UF)", "IBGE, SIDRA 10159"
# Each file is read at a commit that is known to hold it, so that its layout cannot change.
_FOLDERS = {
    2022: "488144200bdc23210dd85cd5e9092b722cb1a0ed/data/processed",
    2010: "488144200bdc23210dd85cd5e9092b722cb1a0ed/data/processed/2010",
    2000: "8315556100ce0605856e81a25036346576e46685/data/processed/2000",
    1991: "cd708c6c2a605f0c2baff9192d400ff2c81bceb4/data/processed/1991",
}
_EXCEPTIONS = {(2022, "fluxos"): "57f808f23dc081e0abc2f73b71c53d84e3375562/data/processed"}
ROUNDED_TO = 5
PREVIOUS_STATE = 2083


def migration(job: Job) -> Iterator[Delivery]:
    for year in job.each(list(_FOLDERS)):
        with job.part(str(year)):
            try:
                yield _between_towns(job, year)
                if year != 2022:
                    yield _between_states(job, _pairs(job, year, "fluxos_uf"), year, BETWEEN_STATES)
            except Unavailable as error:
                if error.status != 404:
                    raise
                job.unpublished.append(year)
    if len(job.unpublished) == len(_FOLDERS):
        job.unpublished.clear()
        job.problems.append(msg("The Atlas da Migração is no longer at its address."))
    with job.part("SIDRA 10159"):
        yield _between_states(job, _census_2022(job), 2022, CENSUS_2022)


def _parquet(job: Job, year: int, name: str, codes: list[str], counts: list[str]) -> pd.DataFrame:
    raw = job.client.get(f"{ATLAS}/{_EXCEPTIONS.get((year, name), _FOLDERS[year])}/{name}.parquet")
    with understood():
        rows = pd.read_parquet(io.BytesIO(raw), columns=[*codes, *counts]).dropna(subset=codes)
        return rows.astype(dict.fromkeys(codes, "str") | dict.fromkeys(counts, "float64"))


def _pairs(job: Job, year: int, name: str) -> pd.DataFrame:
    rows = _parquet(job, year, name, ["origem", "destino"], ["total"])
    rows = rows.set_axis(["origin", "destination", "value"], axis="columns")
    return rows[(rows["origin"] != rows["destination"]) & (rows["value"] > 0)]


def _inside(job: Job, year: int, source: str, *, states: bool) -> set[str]:
    """The states to fill. Those downloaded before are redone, as a new one changes their `elsewhere`."""
    earlier = {s for o in job.dataset.settings.origins if o.source == source for s in o.states}
    wanted = (earlier | set(job.states)).intersection(job.dataset.states)
    free = open_states(job.dataset, wanted, year, source, states=states)
    if held := sorted(set(job.states) - free):
        job.notes.append(msg("Your own rows were kept for {cells}.", cells=[f"{s} {year}" for s in held[:6]]))
    return free


def _between_towns(job: Job, year: int) -> Delivery:
    totals = _parquet(job, year, "municipios", ["cd_mun"], ["imig", "emig"]).set_index("cd_mun").fillna(0)
    codes = job.dataset.areas["code"]
    codes = codes[state_of(codes).isin(_inside(job, year, BETWEEN_TOWNS, states=False))]
    rows = with_remainders(_pairs(job, year, "fluxos"), totals[totals.index.isin(codes)])
    return Delivery("migration", rows.assign(year=year), BETWEEN_TOWNS)


def with_remainders(pairs: pd.DataFrame, totals: pd.DataFrame) -> pd.DataFrame:
    """The pairs among the places of `totals`, and the rest of each one's `imig` and `emig` as `elsewhere`."""
    pairs = pairs[pairs["origin"].isin(totals.index) & pairs["destination"].isin(totals.index)]
    parts = [pairs]
    for side, other, total in (("destination", "origin", "imig"), ("origin", "destination", "emig")):
        listed = pairs.groupby(side)["value"].agg(["sum", "size"]).reindex(totals.index, fill_value=0)
        rest = totals[total] - listed["sum"]
        if (rest < -ROUNDED_TO / 2 * (listed["size"] + 1)).any():
            raise BadReply(msg("The flows of {code} add up to more than its total.", code=rest.idxmin()))
        rest = rest[rest > 0]
        parts.append(pd.DataFrame({side: rest.index, other: ELSEWHERE, "value": rest.to_numpy()}))
    return pd.concat(parts, ignore_index=True).astype({"origin": "str", "destination": "str"})


def _between_states(job: Job, pairs: pd.DataFrame, year: int, source: str) -> Delivery:
    label = STATE_OF_CODE | {state: state for state in STATES}
    pairs = pairs.assign(origin=pairs["origin"].map(label), destination=pairs["destination"].map(label))
    pairs = pairs[pairs["origin"] != pairs["destination"]].dropna()
    rows = with_remainders(pairs, _totals(pairs, _inside(job, year, source, states=True)))
    return Delivery("migration", rows.assign(year=year), source)


def _totals(pairs: pd.DataFrame, states: Collection[str]) -> pd.DataFrame:
    arrived, left = (pairs.groupby(side)["value"].sum() for side in ("destination", "origin"))
    return pd.DataFrame({"imig": arrived, "emig": left}).reindex(sorted(states)).fillna(0)


def _census_2022(job: Job) -> pd.DataFrame:
    """The place is the destination; the category is where people lived, which may be abroad or unknown."""
    table = Table(job, 10159, 13339, r"pessoas de 5 anos ou mais de idade.*")
    by_name = {fold(state.name): label for label, state in STATES.items()}
    names = {key: fold(name) for key, name in table.categories(PREVIOUS_STATE).items()}
    origins = {key: by_name[name] for key, name in names.items() if name in by_name}
    if len(set(origins.values())) != len(STATES):
        raise BadReply(msg("Table {table} no longer has the expected categories.", table=table.number))
    rows = table.values("N3", [2022], {PREVIOUS_STATE: list(origins)}, states=list(STATES))
    origin = rows[PREVIOUS_STATE].map(origins)
    return pd.DataFrame({"origin": origin, "destination": rows["code"], "value": rows["value"]})[
        rows["value"] > 0
    ]
