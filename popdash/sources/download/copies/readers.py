"""A copy's bytes as rows for all Brazil: through the importer, or by a reader for a layout that it lacks."""

import gzip
import io
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from popdash.dataset import Dataset, Settings
from popdash.dataset.states import STATES
from popdash.sources.download import projections
from popdash.sources.download.copies.manifest import Copy
from popdash.sources.download.people import OPEN_AGE
from popdash.sources.download.r_tables import read_r_table
from popdash.sources.importing import Preview, preview_import

Areas = Callable[[], pd.DataFrame]  # Brazil's municipalities, fetched only by a reader that needs them


def read_copy(copy: Copy, raw: bytes, areas: Areas) -> pd.DataFrame:
    if copy.reader:
        return READERS[copy.reader](raw, areas)
    return imported(copy.file, raw, areas(), **copy.importer).rows


def imported(file: str, raw: bytes, areas: pd.DataFrame | None, **keywords: Any) -> Preview:
    """What the importer makes of a file. With no `areas`, it takes them from the file."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / file).write_bytes(raw)
        data = folder / "none" if areas is None else Dataset(Settings(""), areas)
        return preview_import(folder / file, data=data, **keywords)


def _hierarchy(raw: bytes, _: Areas) -> pd.DataFrame:
    table = pd.read_csv(io.BytesIO(raw), dtype="str").fillna("")
    names = {"municipality_code": "code", "municipality_name": "name", "state_abbreviation": "state"}
    for level in ("microregion", "mesoregion", "immediate_region", "intermediate_region"):
        ours = level.removesuffix("_region")
        names |= {f"{level}_code": f"{ours}_code", f"{level}_name": ours}
    return table[list(names)].rename(columns=names)


def _mesh(raw: bytes, _: Areas) -> pd.DataFrame:
    import pyogrio

    mesh = pyogrio.read_dataframe(gzip.decompress(raw), columns=["municipality_code"])
    shapes, broken = mesh.geometry.copy(), ~mesh.is_valid
    shapes[broken] = shapes[broken].make_valid(method="structure", keep_collapsed=False)
    return pd.DataFrame({"code": mesh["municipality_code"].astype("str"), "wkb": shapes.to_wkb()})


def _projections_2018(raw: bytes, _: Areas) -> pd.DataFrame:
    """A sheet a state, with a block of age groups by years for men, for women and for both."""
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    sexes, groups, rows = ("m", "f", "both"), projections.OPEN_AGE // 5 + 1, []
    for state in STATES:
        lines = book.get_sheet_by_name(state).to_python()
        headers = [at for at, line in enumerate(lines) if line[0] == "GRUPO ETÁRIO"]
        for sex, at in zip(sexes, headers, strict=True):
            for label, *values in lines[at + 2 : at + 2 + groups]:
                age = projections.age_group(str(label))
                rows += [(state, year, sex, age, n) for year, n in zip(lines[at][1:], values, strict=True)]
    table = pd.DataFrame(rows, columns=["state", "year", "sex", "age", "value"])
    return table.astype({"year": "int64", "age": "int64", "value": "float64"})


def _municipal_elections(raw: bytes, _: Areas) -> pd.DataFrame:
    table = read_r_table(raw)
    table = table[(table["Turno"] == 1) & (table["Cargo"] == "PREFEITO")]
    columns = {
        "tse": table["Código do município"].astype("int64"),
        "year": table["Ano da eleição"].astype("int64"),
        "value": table["Quantidade de eleitores aptos"].str.replace(".", "").astype("float64"),
    }
    return pd.DataFrame(columns)


def _tse_codes(raw: bytes, _: Areas) -> pd.DataFrame:
    table = pd.read_csv(io.BytesIO(raw), sep=";", encoding="latin-1")
    return pd.DataFrame({"tse": table["CD_MUNICIPIO_TSE"], "code": table["CD_MUNICIPIO_IBGE"].astype("str")})


def _in_groups(rows: pd.DataFrame) -> pd.DataFrame:
    """Five-year groups, from rows whose `age` is a single year or the start of a group."""
    rows = rows.assign(age=(rows["age"].astype("int64") // 5 * 5).clip(upper=OPEN_AGE))
    rows = rows.astype({"code": "str", "value": "float64"})
    return rows.groupby([name for name in rows if name != "value"], as_index=False)["value"].sum()


def _single_ages(raw: bytes, _: Areas) -> pd.DataFrame:
    table = pd.read_csv(io.BytesIO(raw), sep=";").rename(columns={"cod_mun": "code"})
    return _in_groups(table.melt("code", var_name="age"))


def _ages_2010(raw: bytes, areas: Areas) -> pd.DataFrame:
    """DATASUS's layout: six-digit codes, and "6064" for ages 60 to 64."""
    table, codes = read_r_table(raw), areas()["code"]
    columns = {
        "code": table["MUNIC_RES"].map(dict(zip(codes.str[:6], codes, strict=True))),
        "year": table["ANO"].astype("int64"),
        "sex": table["SEXO"].map({"1": "m", "2": "f"}),
        "age": table["FXETARIA"].str[:2],
        "value": table["POPULACAO"],
    }
    return _in_groups(pd.DataFrame(columns))


def _ages_2022(raw: bytes, areas: Areas) -> pd.DataFrame:
    """Both sexes together, and names with no codes, each indented under its state."""
    from python_calamine import CalamineWorkbook

    lines = CalamineWorkbook.from_filelike(io.BytesIO(raw)).get_sheet_by_index(0).to_python()
    top = next(at for at, line in enumerate(lines) if "0 a 4 anos" in line)
    sheet = pd.DataFrame(lines[top + 1 :], columns=["name", *lines[top][1:]])
    is_town = sheet["name"].str.startswith(" ")
    # The importer matches the names; the "value" that it brings back is each one's line.
    names = {"UF": sheet["name"].mask(is_town).ffill(), "Município": sheet["name"], "2022": sheet.index}
    listed = pd.DataFrame(names)[is_town].to_csv(index=False).encode()
    matched = imported("names.csv", listed, areas(), variable="line").rows
    groups = sheet.filter(regex=r"^\d+ (a \d+ anos|anos ou mais)$").rename(columns=lambda s: s.split()[0])
    towns = groups.loc[matched["value"].astype("int64")].replace("-", 0)
    towns = towns.assign(code=matched["code"].to_numpy(), year=2022)
    return _in_groups(towns.melt(["code", "year"], var_name="age"))


READERS: dict[str, Callable[[bytes, Areas], pd.DataFrame]] = {
    "hierarchy": _hierarchy,
    "mesh": _mesh,
    "projections-2018": _projections_2018,
    "projections-2024": lambda raw, _: projections.parse_workbook(raw),
    "municipal-elections": _municipal_elections,
    "tse-codes": _tse_codes,
    "single-ages": _single_ages,
    "ages-2010": _ages_2010,
    "ages-2022": _ages_2022,
}
