"""popdash import: a spreadsheet or a map into a dataset."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from popdash.errors import MissingState, PopdashError
from popdash.i18n import msg, tr

_VARIABLES = (
    "population, official-estimates, projection, state-totals, age-sex, state-age-sex, migration, boundaries, "
    "or the name of a symptom (births, deaths, voters, vehicles, or your own)."
)


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


def import_(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="CSV, TSV, XLSX, XLS, ODS, DBF, Parquet, or a map.")
    ] = None,
    data: Annotated[
        str | None, _option("DIR", "The dataset's folder. Default: POPDASH_DATA, else your own.")
    ] = None,
    variable: Annotated[str | None, _option("NAME", _VARIABLES)] = None,
    kind: Annotated[
        str | None, _option("K", "Of a symptom: stock or flow. Of a population: census, count or estimated.")
    ] = None,
    year: Annotated[
        int | None, _option("Y", "Pick one year, or supply it where the file names none.")
    ] = None,
    column: Annotated[
        list[str] | None, _option("HEADER", "The column of values. Repeat to add several up; * adds all.")
    ] = None,
    state: Annotated[
        str | None, _option("UF", "The state that the names belong to; others are left out.")
    ] = None,
    area: Annotated[
        str | None, _option("NAME", "The one area that a table with no column of areas is about.")
    ] = None,
    preview: Annotated[bool, typer.Option("--preview", help="Store nothing; print the rows as CSV.")] = False,
    sheet: Annotated[str | None, _option("NAME", "The sheet, table or layer to read, or 'all'.")] = None,
    where: Annotated[
        list[str] | None, _option("COLUMN=VALUE", "Keep only these rows; * adds them up.")
    ] = None,
    area_column: Annotated[str | None, _option("HEADER", "The column that names the areas.")] = None,
    match: Annotated[list[str] | None, _option("NAME=CODE", "The area that a name stands for.")] = None,
    decimal: Annotated[str | None, _option(",|.", "The decimal mark.")] = None,
    rows: Annotated[
        str | None, _option("origin|destination", "What a migration matrix has in its rows.")
    ] = None,
    crs: Annotated[str | None, _option("EPSG", "The coordinate system of borders that name none.")] = None,
    source: Annotated[
        str | None,
        _option(
            "TEXT",
            "Who made the figures. Default: the file's name. Of a projection, with its year: ipardes-2018.",
        ),
    ] = None,
    relabel: Annotated[
        bool, typer.Option("--relabel", help="Use --year though the file says another.")
    ] = False,
    add_up: Annotated[bool, typer.Option("--add-up", help="Add up the rows of one area and year.")] = False,
    add_areas: Annotated[
        bool, typer.Option("--add-areas", help="Add the areas that the dataset lacks.")
    ] = False,
    own_areas: Annotated[
        bool, typer.Option("--own-areas", help="Start a dataset of your own areas.")
    ] = False,
    skip_unreadable: Annotated[
        bool, typer.Option("--skip-unreadable", help="Leave out the cells that are not numbers.")
    ] = False,
    accept: Annotated[
        bool, typer.Option("--accept", help="Store the figures though they look wrong.")
    ] = False,
    template: Annotated[
        bool, typer.Option("--template", help="Write FILE as an empty XLSX to fill in.")
    ] = False,
    undo: Annotated[bool, typer.Option("--undo", help="Take the last import back.")] = False,
) -> None:
    """Import a table or borders into a dataset."""
    from popdash.sources import importing

    if undo and (file or preview or template):
        raise PopdashError(
            msg("--undo takes no file, and cannot be previewed. Run it by itself, with --data.")
        )
    if undo:
        print(
            tr("The import of {file} was undone.", file=importing.undo_import(data).file_name),
            file=sys.stderr,
        )
        return
    if file is None or variable is None:
        raise PopdashError(msg("Name a file and what it holds: popdash import FILE --variable population"))
    if template:
        _write_new(file, importing.import_template(variable, data=data, state=state))
        return
    choices: dict[str, Any] = {
        **{"kind": kind, "year": year, "column": column, "state": state, "sheet": sheet, "where": where},
        **{"area_column": area_column, "decimal": decimal, "rows": rows, "crs": crs, "source": source},
        **{"relabel": relabel, "add_up": add_up, "add_areas": add_areas, "own_areas": own_areas},
        **{"skip_unreadable": skip_unreadable, "area": area, "accept": accept},
        "match": dict(pair.rpartition("=")[::2] for pair in match or ()),
    }
    try:
        read = (importing.preview_import if preview else importing.import_file)(
            file, variable, data=data, **choices
        )
    except importing.Question as question:
        if question.option == "state" and state and state.upper() not in question.answers:
            raise MissingState(question.message, state) from question
        raise
    print(*read.notes(), sep="\n", file=sys.stderr)
    if preview:
        sys.stdout.write(read.to_csv())
        print(read.pending or tr("This was a preview: nothing was stored."), file=sys.stderr)
    else:
        print(tr("Stored. To take it back: popdash import --undo, with the same --data."), file=sys.stderr)
        if read.variable.symptom:
            _print_worth(data, read.variable.name)


def _print_worth(data: str | None, symptom: str) -> None:
    from popdash.sources.importing.api import open_dataset
    from popdash.study.worth import worth_sentence

    dataset = open_dataset(data)
    if dataset and (sentence := worth_sentence(dataset, symptom)):
        print(sentence, file=sys.stderr)


def _write_new(path: Path, content: bytes) -> None:
    if path.suffix.lower() != ".xlsx":
        raise PopdashError(msg("A template is a workbook. Give it a name that ends in .xlsx."))
    try:
        with path.open("xb") as file:
            file.write(content)
    except OSError as error:
        problem = msg(
            "Cannot create {file} ({reason}). Choose another name.", file=str(path), reason=error.strerror
        )
        raise PopdashError(problem) from error


def register(app: typer.Typer) -> None:
    app.command("import")(import_)
