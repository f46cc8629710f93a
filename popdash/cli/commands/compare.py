"""popdash compare"""

from typing import TYPE_CHECKING, Annotated

import typer

from popdash.cli import options
from popdash.cli.geopackage import GeoPackage, check_geopackage
from popdash.errors import StudyError
from popdash.i18n import msg, number, tr

if TYPE_CHECKING:
    from popdash.comparison import Comparison

PRINTED = (
    *("areas", "mape", "medape", "mpe", "rmse", "distribution_error", "below_10", "above_10"),
    *("wrong_fpm", "coverage", "width", "moran_i", "moran_p", "r2"),
)


def register(app: typer.Typer) -> None:
    app.command("compare")(run)


def run(
    data: options.Data = None,
    state: options.State = None,
    base: options.Base = None,
    target: Annotated[int | None, typer.Option(metavar="YEAR", help="Default: the last census.")] = None,
    methods: options.Methods = None,
    level: options.Level = None,
    total: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|N", help="observed, official, a curve (see 'popdash methods'), or a number."
        ),
    ] = None,
    unscaled: options.Unscaled = False,
    counted_only: Annotated[
        bool, typer.Option("--counted-only", help="Drop areas that were only estimated.")
    ] = False,
    exact_dates: options.ExactDates = False,
    symptoms: options.Symptoms = None,
    option: options.MethodOptions = None,
    range_level: options.RangeLevel = 80,
    no_spatial: Annotated[
        bool, typer.Option("--no-spatial", help="Skip Moran's I and the clusters.")
    ] = False,
    weights: Annotated[
        str, typer.Option(metavar="queen|rook|knn|distance", help="Who is a neighbour.")
    ] = "queen",
    neighbours: Annotated[int, typer.Option(metavar="K", help="How many, for --weights knn.")] = 6,
    fdr: Annotated[bool, typer.Option("--fdr", help="Filter the clusters for false discoveries.")] = False,
    significance: Annotated[
        float, typer.Option(metavar="0.05|0.01|0.001", help="The p at which an area joins a cluster.")
    ] = 0.05,
    out: options.Out = None,
    geopackage: GeoPackage = False,
) -> None:
    """Run methods side by side, and measure them against a census."""
    from popdash.cli.output import write_tables
    from popdash.comparison import compare
    from popdash.comparison.geopackage import comparison_geopackage
    from popdash.dataset.geopackage import FILE
    from popdash.evaluation.patterns import error_classes
    from popdash.sources.catalog import load_dataset
    from popdash.study.aibi_table import AIBI, aibi_table

    dataset = load_dataset(data)
    if geopackage:
        check_geopackage(out, dataset)
    comparison = compare(
        dataset,
        state=state,
        level=level,
        base=base,
        target=target,
        methods=methods,
        total=total,
        scaled=not unscaled,
        counted_only=counted_only,
        exact_dates=exact_dates,
        symptoms=symptoms,
        options=options.pairs(option),
        range_level=range_level,
        spatial=not no_spatial,
        weights=weights,
        neighbours=neighbours,
        fdr=fdr,
        significance=significance,
    )
    if not comparison.runs:
        reasons = "; ".join(f"{name} {reason}" for name, reason in comparison.failures.items())
        raise StudyError(
            msg("No chosen method can run: {reasons}. Choose other methods or years.", reasons=reasons)
        )
    _report(comparison)
    if out:
        tables = {
            "estimates.csv": comparison.estimates,
            "metrics.csv": comparison.metrics,
            "diagnostics.csv": comparison.diagnostics,
            "coefficients.csv": comparison.coefficients,
            "quarters.csv": comparison.quarters,
        }
        if comparison.back_test:
            tables["error_classes.csv"] = error_classes(comparison.errors)
            tables["correlations.csv"] = comparison.correlations
        if AIBI in comparison.runs:
            tables["aibi.csv"] = aibi_table(comparison.frame)
        layer = {FILE: comparison_geopackage(comparison)} if geopackage else {}
        write_tables(out, tables | layer, dataset)


def _report(comparison: "Comparison") -> None:
    from popdash.cli.output import print_notes, print_table
    from popdash.comparison.caveats import spatial_caveat
    from popdash.evaluation.glossary import MEASURES

    case = comparison.case
    print(case.summary + (f" ({tr('Simulated data')})" if case.frame.dataset.settings.simulated else ""))
    shown = comparison.measures.loc[comparison.ranking, list(PRINTED)].dropna(axis="columns", how="all")
    cells = shown.apply(lambda c: c.map(lambda v: number(v, MEASURES[c.name].format), na_action="ignore"))
    print_table(cells.astype(object).fillna("").reset_index())
    if not comparison.back_test:
        print_notes(
            [
                tr(
                    "Nobody was counted in the target year, so there are no errors. Use --out for the estimates."
                )
            ]
        )
    print_notes(case.notes)
    if caveat := spatial_caveat(comparison):
        remedy = (
            tr("Add --weights knn to take the nearest areas as neighbours.") if caveat.nearest_helps else ""
        )
        print_notes([f"{caveat.problem} {remedy}".strip()])
    print_notes(f"{name}: {note}" for name, run in comparison.runs.items() for note in run.notes)
    print_notes(
        tr("{method} did not run: it {reason}.", method=n, reason=r) for n, r in comparison.failures.items()
    )
