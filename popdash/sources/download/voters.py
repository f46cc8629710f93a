"""Registered voters at each election, from the Superior Electoral Court (TSE)."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterator

import pandas as pd

from popdash.dataset.states import STATES
from popdash.i18n import msg
from popdash.sources.download.checks import covering
from popdash.sources.download.failures import BadReply, Unavailable
from popdash.sources.download.job import Delivery, Job
from popdash.text import decode

BASE = "https://cdn.tse.jus.br/estatistica/sead/odsele"
FIRST_YEAR = 1998
PRESIDENT, MAYOR = 1, 11
MOST_UNPACKED = 500 * 2**20
# TSE's first-round totals, without voters abroad.
PUBLISHED = {2018: 146_805_955, 2022: 155_758_656}
TOLERANCE = 0.001
_COLUMNS = (
    *("NR_TURNO", "SG_UF", "CD_MUNICIPIO", "NR_ZONA", "CD_CARGO", "QT_APTOS"),
    *("ST_VOTO_EM_TRANSITO", "NM_TIPO_ELEICAO", "CD_MUNICIPIO_TSE", "CD_MUNICIPIO_IBGE"),
)


def voters(job: Job) -> Iterator[Delivery]:
    pairs = _read(_archive(job, "municipio_tse_ibge/municipio_tse_ibge.zip"), ".csv")
    codes = pairs["CD_MUNICIPIO_IBGE"].set_axis(pairs["CD_MUNICIPIO_TSE"].astype("int64")).to_dict()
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
            rows = zones["value"].groupby(zones["tse"].map(codes).rename("code")).sum().reset_index()
            elections.append(job.known(rows[rows["value"] > 0]).assign(year=year))
    if elections:
        yield Delivery("symptoms/voters", covering(job, pd.concat(elections, ignore_index=True)), "TSE")


def _archive(job: Job, path: str) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(job.client.get(f"{BASE}/{path}")))


def _read(archive: zipfile.ZipFile, *endings: str) -> pd.DataFrame:
    """The members with the first of these endings that any has: the others repeat their rows."""
    groups = ([m for m in archive.infolist() if m.filename.lower().endswith(end)] for end in endings)
    members = next(filter(None, groups), [])
    if sum(member.file_size for member in members) > MOST_UNPACKED:
        raise BadReply(msg("The archive unpacks to more than {size:,d} MB.", size=MOST_UNPACKED // 2**20))
    texts = (io.StringIO(decode(archive.read(member))) for member in members)
    return pd.concat(pd.read_csv(t, sep=";", dtype="str", usecols=lambda c: c in _COLUMNS) for t in texts)


def electorate(archive: zipfile.ZipFile, year: int) -> pd.DataFrame:
    """`tse, value` for each electoral zone of each municipality, counting every voter once."""
    general = year % 4 == 2
    rows = _read(archive, *["_br.csv"] * general, "_brasil.csv", ".csv")
    keep = (rows["NR_TURNO"].astype("int64") == 1) & (rows["SG_UF"] != "ZZ")
    keep &= rows["CD_CARGO"].astype("int64") == (PRESIDENT if general else MAYOR)
    if "ST_VOTO_EM_TRANSITO" in rows:
        keep &= rows["ST_VOTO_EM_TRANSITO"] != "S"
    rows = rows[keep.to_numpy()]
    if "NM_TIPO_ELEICAO" in rows:
        # A re-run election lists the town again; it counts only where the ordinary one is not listed.
        rows = rows.sort_values(
            "NM_TIPO_ELEICAO", key=lambda kind: kind.str.contains("suplementar", case=False), kind="stable"
        )
        rows = rows[
            rows["NM_TIPO_ELEICAO"].to_numpy()
            == rows.groupby("CD_MUNICIPIO")["NM_TIPO_ELEICAO"].transform("first").to_numpy()
        ]
    rows = rows.drop_duplicates(["CD_MUNICIPIO", "NR_ZONA"]).reset_index(drop=True)
    if rows.empty:
        raise BadReply(msg("The file lists no first round."))
    value = rows["QT_APTOS"].astype("float64").clip(lower=0)  # -1 and -3 mark blanks
    published = PUBLISHED.get(year) if rows["SG_UF"].nunique() == len(STATES) else None
    if published and abs(value.sum() - published) > TOLERANCE * published:
        raise BadReply(
            msg(
                "The file adds up to {found:,.0f} voters, and TSE published {total:,.0f}.",
                found=float(value.sum()),
                total=published,
            )
        )
    return pd.DataFrame({"tse": rows["CD_MUNICIPIO"].astype("int64"), "value": value})
