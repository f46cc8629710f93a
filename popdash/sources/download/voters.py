"""Registered voters at each election, from the Superior Electoral Court (TSE)."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterator

import pandas as pd

from popdash.dataset.states import STATES
from popdash.i18n import msg
from popdash.sources.download.checks import covering
from popdash.sources.download.failures import BadReply, Unavailable, understood
from popdash.sources.download.job import Delivery, Job
from popdash.text import decode, fold

BASE = "https://cdn.tse.jus.br/estatistica/sead/odsele"
FIRST_YEAR = 1998
PRESIDENT, MAYOR = 1, 11
ORDINARY = 2  # CD_TIPO_ELEICAO; a re-run is 1
MOST_UNPACKED = 500 * 2**20
# TSE's first-round totals, without voters abroad.
PUBLISHED = {2018: 146_805_955, 2022: 155_758_656}
TOLERANCE = 0.001
_COLUMNS = (
    *("NR_TURNO", "SG_UF", "CD_MUNICIPIO", "NR_ZONA", "CD_CARGO", "QT_APTOS"),
    *("ST_VOTO_EM_TRANSITO", "CD_TIPO_ELEICAO", "NM_TIPO_ELEICAO", "CD_ELEICAO"),
    *("CD_MUNICIPIO_TSE", "CD_MUNICIPIO_IBGE"),
)


def voters(job: Job) -> Iterator[Delivery]:
    codes = ibge_codes(_archive(job, "municipio_tse_ibge/municipio_tse_ibge.zip"))
    elections = []
    for year in job.each(range(FIRST_YEAR, dt.date.today().year + 1, 2)):
        with job.part(str(year)):
            try:
                archive = _archive(job, f"detalhe_votacao_munzona/detalhe_votacao_munzona_{year}.zip")
            except Unavailable as error:
                if error.status != 404:
                    raise
                job.unpublished.append(year)
                continue
            zones = electorate(archive, year)
            if zones.empty and year < dt.date.today().year:
                raise BadReply(msg("The file has a header and no rows."))
            if zones.empty:  # as TSE publishes it around election day
                job.unpublished.append(year)
                job.suspect = True
                continue
            rows = zones["value"].groupby(zones["tse"].map(codes).rename("code")).sum().reset_index()
            elections.append(job.known(rows[rows["value"] > 0]).assign(year=year))
    if elections:
        yield Delivery("symptoms/voters", covering(job, pd.concat(elections, ignore_index=True)), "TSE")


def _archive(job: Job, path: str) -> zipfile.ZipFile:
    raw = job.client.get(f"{BASE}/{path}")
    with understood():
        return zipfile.ZipFile(io.BytesIO(raw))


@understood()
def ibge_codes(archive: zipfile.ZipFile) -> dict[int, str]:
    """IBGE's code for each of TSE's."""
    pairs = _read(archive, ".csv")
    if pairs.empty:
        raise BadReply(msg("The file has a header and no rows."))
    return dict(zip(pairs["CD_MUNICIPIO_TSE"].astype("int64"), pairs["CD_MUNICIPIO_IBGE"], strict=True))


def _read(archive: zipfile.ZipFile, *endings: str) -> pd.DataFrame:
    """The members with the first of these endings that has any rows: the others repeat them."""
    tables = []
    for ending in endings:
        members = [member for member in archive.infolist() if member.filename.lower().endswith(ending)]
        if sum(member.file_size for member in members) > MOST_UNPACKED:
            raise BadReply(msg("The archive unpacks to more than {size:,d} MB.", size=MOST_UNPACKED // 2**20))
        texts = (io.StringIO(decode(archive.read(member))) for member in members)
        tables = [pd.read_csv(text, sep=";", dtype="str", usecols=lambda c: c in _COLUMNS) for text in texts]
        if any(map(len, tables)):
            break
    return pd.concat(tables, ignore_index=True)


def _one_election(rows: pd.DataFrame) -> pd.DataFrame:
    """Each town's ordinary election, else its first re-run, in whatever order the file lists them."""
    rerun = pd.Series(False, rows.index)
    if "CD_TIPO_ELEICAO" in rows:
        rerun = rows["CD_TIPO_ELEICAO"].astype("int64") != ORDINARY
    elif "NM_TIPO_ELEICAO" in rows:
        rerun = ~rows["NM_TIPO_ELEICAO"].map(fold).str.contains(r"\bordinaria")
    ranks = [rerun, rows["CD_ELEICAO"].astype("int64")] if "CD_ELEICAO" in rows else [rerun]
    for rank in ranks:
        kept = rank[rows.index]
        rows = rows[kept == kept.groupby(rows["CD_MUNICIPIO"].astype("int64")).transform("min")]
    return rows


@understood()
def electorate(archive: zipfile.ZipFile, year: int) -> pd.DataFrame:
    """`tse, value` for each electoral zone, counting every voter once. Empty if the file has only a header."""
    general = year % 4 == 2
    rows = _read(archive, *["_br.csv"] * general, "_brasil.csv", ".csv")
    keep = (rows["NR_TURNO"].astype("int64") == 1) & (rows["SG_UF"] != "ZZ")
    keep &= rows["CD_CARGO"].astype("int64") == (PRESIDENT if general else MAYOR)
    if "ST_VOTO_EM_TRANSITO" in rows:
        keep &= rows["ST_VOTO_EM_TRANSITO"] != "S"
    if len(rows) and not keep.any():
        raise BadReply(msg("The file lists no first round."))
    rows = _one_election(rows[keep]).drop_duplicates(["CD_MUNICIPIO", "NR_ZONA"]).reset_index(drop=True)
    value = rows["QT_APTOS"].astype("float64").clip(lower=0)  # -1 and -3 mark blanks
    published = PUBLISHED.get(year) if rows["SG_UF"].nunique() == len(STATES) else None
    if published and abs(value.sum() - published) > TOLERANCE * published:
        raise BadReply(
            msg(
                "The file adds up to {summed:,.0f} voters, and TSE published {total:,.0f}.",
                summed=float(value.sum()),
                total=published,
            )
        )
    return pd.DataFrame({"tse": rows["CD_MUNICIPIO"].astype("int64"), "value": value})
