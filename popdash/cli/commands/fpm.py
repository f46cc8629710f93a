"""popdash fpm"""

from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from popdash.cli import options
from popdash.i18n import number, tr

if TYPE_CHECKING:
    from popdash.fpm import FpmProjection

PRINTED = {"population": ",.0f", "band_coefficient": ".1f", "coefficient": ".3f", "reais": ",.0f"}


def register(app: typer.Typer) -> None:
    app.command("fpm")(run)


def run(
    data: options.Data = None,
    state: options.State = None,
    years: Annotated[
        str | None,
        typer.Option(
            "--year",
            "--years",
            metavar="YEAR[-YEAR]",
            help="Of payment, from 2014 to 2040: 2027, or 2026-2033. Default: this year.",
        ),
    ] = None,
    fund: Annotated[
        str | None,
        typer.Option(
            metavar="REAIS",
            help="The whole fund in a year, capitals and reserve included: 152.000.000.000 or '152 bi'. "
            "Default: the latest known.",
        ),
    ] = None,
    coefficient: Annotated[
        list[str] | None,
        typer.Option(metavar="CODE[:YEAR]=N", help="A coefficient that a court has set. May be repeated."),
    ] = None,
    population: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE[:YEAR]=PEOPLE",
            help="A population to try in place of IBGE's, for a year of payment. May be repeated.",
        ),
    ] = None,
    out: options.Out = None,
) -> None:
    """Give each municipality's FPM coefficient and reais, for a year of payment or a range of years."""
    from popdash.cli.output import print_notes, write_tables
    from popdash.fpm import project_fpm
    from popdash.fpm.notes import settings_table
    from popdash.sources.catalog import load_dataset

    projection = project_fpm(
        load_dataset(data),
        state=state,
        years=years,
        fund=fund,
        coefficients=options.pairs(coefficient),
        populations=options.pairs(population),
    )
    heading = tr("{place}: the FPM paid in {period}.", place=projection.place, period=projection.period)
    print(heading + (f" ({tr('Simulated data')})" if projection.dataset.settings.simulated else ""))
    if out is None:
        _print_rows(projection)
    print_notes(projection.notes())
    if out:
        tables = {"fpm.csv": projection.table, "fpm-settings.csv": settings_table(projection)}
        write_tables(out, tables, projection.dataset)


def _print_rows(projection: "FpmProjection") -> None:
    from popdash.cli.output import print_table

    table = projection.table
    cells = table[["code", "name", "year", "population_basis", "reais_cover"]].assign(
        **{
            name: table[name].astype(object).map(partial(number, spec=spec), na_action="ignore").fillna("")
            for name, spec in PRINTED.items()
        }
    )
    print_table(cells, text_columns=5)
