"""popdash estimate"""

from typing import TYPE_CHECKING, Annotated

import typer

from popdash.cli import options
from popdash.cli.geopackage import GeoPackage, check_geopackage
from popdash.errors import StudyError
from popdash.i18n import msg, number, tr

if TYPE_CHECKING:
    import pandas as pd

    from popdash.estimation import Estimation, Sums

PRINTED = {
    "estimate": ",.0f",
    "lower": ",.0f",
    "upper": ",.0f",
    "fpm_coefficient": ".1f",
    "fpm_to_next": ",.0f",
}


def register(app: typer.Typer) -> None:
    app.command("estimate")(run)


def run(
    data: options.Data = None,
    state: options.State = None,
    years: Annotated[
        str | None,
        typer.Option(
            "--years", "--year", metavar="YEAR[-YEAR]", help="2030, or 2023-2030. Default: this year."
        ),
    ] = None,
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="See 'popdash methods'. Default: blend.")
    ] = None,
    total: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|N",
            help="A named total (see 'popdash methods'), or the state's people in the last year. "
            "Default: official.",
        ),
    ] = None,
    base: Annotated[
        tuple[int, int] | None, typer.Option(metavar="YEAR YEAR", help="Default: the last two censuses.")
    ] = None,
    pin: Annotated[
        list[str] | None,
        typer.Option(metavar="CODE[:YEAR]=PEOPLE", help="A figure that you know better. May be repeated."),
    ] = None,
    share: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CODE=PERCENT", help="A new municipality's share of its parents. May be repeated."
        ),
    ] = None,
    scale_past: Annotated[
        bool, typer.Option("--scale-past", help="Scale census years and those between them to the total too.")
    ] = False,
    exact_dates: options.ExactDates = False,
    symptoms: options.Symptoms = None,
    option: options.MethodOptions = None,
    range_level: options.RangeLevel = 80,
    out: options.Out = None,
    workbook: Annotated[bool, typer.Option(help="With --out, write an Excel workbook too.")] = True,
    geopackage: GeoPackage = False,
    level: options.Level = None,
    listed: Annotated[
        str | None,
        typer.Option("--sum", metavar="A,B", help="Sum these municipalities, by name or code."),
    ] = None,
) -> None:
    """Estimate today's municipalities, or their sums, for a year or a range of years."""
    from popdash.cli.output import write_tables
    from popdash.estimation import estimate
    from popdash.estimation.plan import parse_share
    from popdash.sources.catalog import load_dataset
    from popdash.study.choices import check_level

    dataset = load_dataset(data)
    by_region = check_level(dataset, level) != dataset.settings.level
    if by_region and listed is not None:
        raise StudyError(msg("Choose either --level or --sum."))
    if geopackage:
        check_geopackage(out, dataset)
    estimation = estimate(
        dataset,
        state=state,
        years=years,
        method=method,
        total=total,
        base=base,
        pins=pin or (),
        shares={code: parse_share(code, text) for code, text in options.pairs(share).items()},
        scale_past=scale_past,
        exact_dates=exact_dates,
        symptoms=symptoms,
        options=options.pairs(option),
        range_level=range_level,
    )
    sums = estimation.regions(str(level)) if by_region else None
    if listed is not None:
        sums = estimation.sum_of(listed)
    _report(estimation, sums, with_table=out is None)
    if out:
        write_tables(out, _files(estimation, sums, workbook=workbook, geopackage=geopackage), dataset)


def _files(
    estimation: "Estimation", sums: "Sums | None", *, workbook: bool, geopackage: bool
) -> "dict[str, pd.DataFrame | bytes]":
    from popdash.dataset.geopackage import FILE
    from popdash.estimation import workbook as book
    from popdash.estimation.geopackage import estimate_geopackage
    from popdash.study.aibi_table import AIBI, aibi_table

    summed = [sums] if sums else []
    files: dict[str, pd.DataFrame | bytes] = {
        "estimates.csv": (sums or estimation).table,
        "shares.csv": estimation.shares,
        "settings.csv": book.settings_table(estimation, *summed),
    }
    if sums:
        files["members.csv"] = sums.members
    if estimation.method.name == AIBI:
        files["aibi.csv"] = aibi_table(estimation.frame)
    if not (tests := estimation.line_tests).empty:
        files["official_tests.csv"] = tests.reset_index()
    if workbook:
        files["estimates.xlsx"] = book.workbook(estimation, *summed)
    if geopackage:
        files[FILE] = estimate_geopackage(estimation, sums)
    return files


def _report(estimation: "Estimation", sums: "Sums | None", *, with_table: bool) -> None:
    from popdash.cli.output import print_notes, print_table
    from popdash.estimation.payment import payment_sentence
    from popdash.estimation.workbook import year_title

    print(
        estimation.summary + (f" ({tr('Simulated data')})" if estimation.dataset.settings.simulated else "")
    )
    source = sums or estimation
    if with_table:
        if len(estimation.plan.span) > 1:
            figures = source.people.rename(columns=lambda year: year_title(estimation, year))
        else:
            figures = (
                source.table.set_index("code")
                .reindex(columns=list(PRINTED))
                .dropna(axis="columns", how="all")
            )
        cells = figures.apply(
            lambda c: c.map(lambda v: number(v, PRINTED.get(c.name, ",.0f")), na_action="ignore")
        )
        shown = source.areas[["name"]].join(cells.astype(object)).fillna("")
        print_table(shown.rename_axis("code").reset_index(), text_columns=2)
    print_notes(sums.all_notes if sums else estimation.notes)
    if not sums and estimation.banded.any():
        print_notes([payment_sentence(estimation.year)])
