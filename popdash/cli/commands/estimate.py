"""popdash estimate"""

from typing import TYPE_CHECKING, Annotated

import typer

from popdash.cli import options
from popdash.i18n import number, tr

if TYPE_CHECKING:
    from popdash.estimation import Estimation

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
) -> None:
    """Estimate today's municipalities for a year, or a range of years."""
    from popdash.estimation import estimate
    from popdash.estimation.plan import parse_share
    from popdash.sources.catalog import load_dataset

    estimation = estimate(
        load_dataset(data),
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
    _report(estimation, with_table=out is None)
    if out:
        from popdash.cli.output import write_tables
        from popdash.estimation import workbook as book
        from popdash.study.aibi_table import AIBI, aibi_table

        tables = {
            "estimates.csv": estimation.table,
            "shares.csv": estimation.shares,
            "settings.csv": book.settings_table(estimation),
        }
        if estimation.method.name == AIBI:
            tables["aibi.csv"] = aibi_table(estimation.frame)
        if not (tests := estimation.line_tests).empty:
            tables["official_tests.csv"] = tests.reset_index()
        write_tables(
            out,
            tables | ({"estimates.xlsx": book.workbook(estimation)} if workbook else {}),
            estimation.dataset,
        )


def _report(estimation: "Estimation", *, with_table: bool) -> None:
    from popdash.cli.output import print_notes, print_table
    from popdash.estimation.payment import payment_sentence
    from popdash.estimation.workbook import year_title

    print(
        estimation.summary + (f" ({tr('Simulated data')})" if estimation.dataset.settings.simulated else "")
    )
    if with_table:
        if len(estimation.plan.span) > 1:
            figures = estimation.people.rename(columns=lambda year: year_title(estimation, year))
        else:
            figures = (
                estimation.table.set_index("code")
                .reindex(columns=list(PRINTED))
                .dropna(axis="columns", how="all")
            )
        cells = figures.apply(
            lambda c: c.map(lambda v: number(v, PRINTED.get(c.name, ",.0f")), na_action="ignore")
        )
        shown = estimation.areas[["name"]].join(cells.astype(object)).fillna("")
        print_table(shown.rename_axis("code").reset_index(), text_columns=2)
    print_notes(estimation.notes)
    if estimation.banded.any():
        print_notes([payment_sentence(estimation.year)])
