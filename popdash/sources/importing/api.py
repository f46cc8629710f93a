"""Importing, for notebooks and for the command line."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from popdash.dataset import Dataset, is_dataset
from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.catalog import OWN, Catalog, home, load_dataset, open_folder, writing_folder
from popdash.sources.importing.checked.preview import Preview
from popdash.sources.importing.choices import Choices
from popdash.sources.importing.opened import limits
from popdash.sources.importing.reading import read_file
from popdash.sources.importing.stored.journal import LastImport
from popdash.sources.importing.stored.storing import check_writable, store
from popdash.sources.importing.stored.undo import undo
from popdash.sources.importing.templates import template

Data = str | Path | None
Texts = str | Iterable[str] | None


def _folder(data: Data) -> Path | None:
    """A path, or the name of a dataset that popdash knows. The simulated one has no folder."""
    folder, known = writing_folder(data), Catalog().folders()
    return known[str(folder)] if str(folder) in known and not is_dataset(folder) else folder


def open_dataset(data: Data | Dataset) -> Dataset | None:
    """The dataset that an import into `data` would meet, if there is one yet."""
    if isinstance(data, Dataset):
        return data
    folder = _folder(data)
    if folder is None:
        return load_dataset(data)
    return open_folder(folder) if is_dataset(folder) else None


def _read_bytes(path: Path) -> bytes:
    try:
        limits.check_size(path.stat().st_size)
        with path.open("rb") as file:
            return file.read(limits.MAX_FILE_BYTES + 1)
    except OSError as error:
        raise PopdashError(
            msg("Cannot read {file} ({reason}).", file=str(path), reason=error.strerror)
        ) from error


def _texts(given: Texts) -> tuple[str, ...]:
    if not given:
        return ()
    return (given,) if isinstance(given, str) else tuple(given)


def preview_import(
    file: str | Path,
    variable: str,
    *,
    data: Data | Dataset = None,
    kind: str | None = None,
    year: int | None = None,
    column: Texts = (),
    state: str | None = None,
    area: str | None = None,
    sheet: str | None = None,
    area_column: str | None = None,
    where: Texts = (),
    match: Mapping[str, str] | None = None,
    decimal: str | None = None,
    rows: str | None = None,
    crs: str | None = None,
    source: str | None = None,
    relabel: bool = False,
    add_up: bool = False,
    add_areas: bool = False,
    own_areas: bool = False,
    skip_unreadable: bool = False,
    accept: bool = False,
) -> Preview:
    """Read a file as `import_file` would, and store nothing.

    Args:
        file: A table (CSV, TSV, XLSX, XLS, ODS, DBF, Parquet) or a map.
        variable: What it holds, such as "population" or "births", or the name of a symptom of your own.
        data: The Dataset, folder or name to match its areas with. Default: POPDASH_DATA, else your own.
        kind: Of a symptom, "stock" or "flow". Of a population, "census", "count" or "estimated".
        year: One year of the file, or the year where it names none.
        column: The heading of the values. Several are added up; "*" adds all but totals and shares.
        state: The state that the names belong to. Other states' rows are left out.
        area: The name or code of the one area that a table with no column of areas is about.
        sheet: The sheet, table or map layer, or "all".
        area_column: The heading of the column that names the areas.
        where: One "COLUMN=VALUE" or several, to keep only those rows. "COLUMN=*" adds them up.
        match: The code that each name stands for, where popdash cannot tell.
        decimal: The decimal mark, "," or ".", where nothing in the table settles it.
        rows: What a migration matrix has in its rows: "origin" or "destination".
        crs: The EPSG coordinate system of borders that name none.
        source: Who made the figures. Default: the file's name.
        relabel: Use `year` though the file says another.
        add_up: Add up all rows of an area and year, such as its schools.
        add_areas: Add the areas that the dataset lacks.
        own_areas: Start a dataset of your own areas, though the file speaks of municipalities.
        skip_unreadable: Leave out cells that are negative or not numbers.
        accept: Store figures that look wrong beside the dataset's, or beside the file's own total.

    Returns:
        A Preview: the `rows` that would be stored, their `totals` by year, and the rows `replaced`. Its
        `pending` is the Question that must still be answered before they can be stored, if there is one.

    Raises:
        Question: The file can be read in more than one way. Its `option` is the keyword that settles it.

    Example:
        preview_import("alunos.csv", "enrolment", data="city", year=2022).totals
    """
    choices = Choices(
        variable=variable,
        kind=kind,
        year=year,
        column=_texts(column),
        state=state,
        area=area,
        sheet=sheet,
        area_column=area_column,
        where=_texts(where),
        match=match or {},
        decimal=decimal,
        rows=rows,
        crs=crs,
        source=source,
        relabel=relabel,
        add_up=add_up,
        add_areas=add_areas,
        own_areas=own_areas,
        skip_unreadable=skip_unreadable,
        accept=accept,
    )
    path = Path(file).expanduser()
    raw, dataset = _read_bytes(path), open_dataset(data)
    folder = None if isinstance(data, Dataset) else _folder(data)
    name = "" if folder is None or folder == home() / OWN else folder.resolve().name
    try:
        return read_file(raw, path.name, dataset, choices, name)
    except PopdashError as error:
        error.message = msg("{file}: {problem}", file=path.name, problem=error.message)
        error.args = (error.message,)
        raise


def import_file(
    file: str | Path,
    variable: str,
    *,
    data: Data = None,
    kind: str | None = None,
    year: int | None = None,
    column: Texts = (),
    state: str | None = None,
    area: str | None = None,
    sheet: str | None = None,
    area_column: str | None = None,
    where: Texts = (),
    match: Mapping[str, str] | None = None,
    decimal: str | None = None,
    rows: str | None = None,
    crs: str | None = None,
    source: str | None = None,
    relabel: bool = False,
    add_up: bool = False,
    add_areas: bool = False,
    own_areas: bool = False,
    skip_unreadable: bool = False,
    accept: bool = False,
) -> Preview:
    """Read a file and store it in a dataset folder, all or nothing. `undo_import` takes it back.

    Args:
        file: A table (CSV, TSV, XLSX, XLS, ODS, DBF, Parquet) or a map.
        variable: What it holds, such as "population" or "births", or the name of a symptom of your own.
        data: The folder, which is started if it is new. Default: POPDASH_DATA, else your own dataset.
        kind: Of a symptom, "stock" or "flow". Of a population, "census", "count" or "estimated".
        year: One year of the file, or the year where it names none.
        column: The heading of the values. Several are added up; "*" adds all but totals and shares.
        state: The state that the names belong to. Other states' rows are left out.
        area: The name or code of the one area that a table with no column of areas is about.
        sheet: The sheet, table or map layer, or "all".
        area_column: The heading of the column that names the areas.
        where: One "COLUMN=VALUE" or several, to keep only those rows. "COLUMN=*" adds them up.
        match: The code that each name stands for, where popdash cannot tell.
        decimal: The decimal mark, "," or ".", where nothing in the table settles it.
        rows: What a migration matrix has in its rows: "origin" or "destination".
        crs: The EPSG coordinate system of borders that name none.
        source: Who made the figures. Default: the file's name.
        relabel: Use `year` though the file says another.
        add_up: Add up all rows of an area and year, such as its schools.
        add_areas: Add the areas that the dataset lacks.
        own_areas: Start a dataset of your own areas, though the file speaks of municipalities.
        skip_unreadable: Leave out cells that are negative or not numbers.
        accept: Store figures that look wrong beside the dataset's, or beside the file's own total.

    Returns:
        The Preview of what was stored: its `rows`, their `totals` by year, and the rows `replaced`.

    Raises:
        Question: The file can be read in more than one way. Its `option` is the keyword that settles it.

    Example:
        import_file("alunos.csv", "enrolment", data="city", year=2022)
    """
    folder = check_writable(_folder(data))
    preview = preview_import(
        file,
        variable,
        data=folder,
        kind=kind,
        year=year,
        column=column,
        state=state,
        area=area,
        sheet=sheet,
        area_column=area_column,
        where=where,
        match=match,
        decimal=decimal,
        rows=rows,
        crs=crs,
        source=source,
        relabel=relabel,
        add_up=add_up,
        add_areas=add_areas,
        own_areas=own_areas,
        skip_unreadable=skip_unreadable,
        accept=accept,
    )
    if folder == home() / OWN and preview.dataset is None and preview.known.settings.level != "municipality":
        raise PopdashError(msg("Areas of your own need a folder of their own. Name one with --data."))
    store(preview, folder)
    return preview


def undo_import(data: Data = None) -> LastImport:
    """Take back a folder's last import. What was downloaded since stays.

    Args:
        data: The folder. Default: POPDASH_DATA, else your own dataset.

    Returns:
        The import that was taken back: its `variable`, `file_name` and `date`.

    Example:
        undo_import("city").file_name
    """
    return undo(check_writable(_folder(data)))


def import_template(variable: str, *, data: Data | Dataset = None, state: str | None = None) -> bytes:
    """Make a workbook to fill in and import, with the areas already listed.

    Args:
        variable: What it will hold, as in `import_file`.
        data: The Dataset, folder or name whose areas are listed. Default: POPDASH_DATA, else your own.
        state: List only this state's areas.

    Returns:
        The bytes of an XLSX file, with headings in the language in use.

    Example:
        Path("enrolment.xlsx").write_bytes(import_template("enrolment", data="simulated", state="Alvora"))
    """
    return template(open_dataset(data), variable, state)
