"""popdash ages"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from popdash.cli import options
from popdash.errors import PopdashError
from popdash.i18n import msg, number, tr

if TYPE_CHECKING:
    from popdash.ages import AgeCheck, AgeProjection, OwnRates


def register(app: typer.Typer) -> None:
    app.command("ages")(run)


def run(
    data: options.Data = None,
    state: Annotated[str | None, typer.Option(metavar="UF", help="One state.")] = None,
    years: Annotated[
        str | None, typer.Option("--years", "--year", metavar="YEAR[-YEAR]", help="Default: this year.")
    ] = None,
    area: Annotated[
        str | None, typer.Option(metavar="CODE", help="Print this municipality, not the state.")
    ] = None,
    bands: Annotated[str, typer.Option(metavar="A-B,C+", help="Age bands.")] = "0-3,4-5,6-14,15-17,60+",
    method: Annotated[
        str | None, typer.Option(metavar="NAME", help="For the municipalities' totals. Default: blend.")
    ] = None,
    total: Annotated[
        str | None,
        typer.Option(metavar="official|cohort-component|N", help="The state's total. Default: the first."),
    ] = None,
    base: options.Base = None,
    scale_past: Annotated[
        bool, typer.Option("--scale-past", help="Scale counted and interpolated years to the total too.")
    ] = False,
    fertility: Annotated[
        float | None, typer.Option(metavar="N", help="Children per woman in the year --by.")
    ] = None,
    mean_age: Annotated[
        float | None, typer.Option(metavar="N", help="Mothers' mean age in that year.")
    ] = None,
    life_women: Annotated[
        float | None, typer.Option(metavar="N", help="Women's life expectancy then.")
    ] = None,
    life_men: Annotated[float | None, typer.Option(metavar="N", help="Men's life expectancy then.")] = None,
    migrants: Annotated[
        int | None, typer.Option(metavar="N", help="Net migrants a year, at the start.")
    ] = None,
    migration: Annotated[str, typer.Option(metavar="fading|constant|zero", help="Their future.")] = "fading",
    by: Annotated[
        int | None, typer.Option(metavar="YEAR", help="When those are reached. Default: 2050.")
    ] = None,
    rates: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own rates, shaped like the rates.csv of --out.")
    ] = None,
    single_ages: Annotated[
        bool, typer.Option("--single-ages", help="Write single ages, not five-year groups.")
    ] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Also measure a blind projection against the last age table.")
    ] = False,
    out: options.Out = None,
) -> None:
    """Project a state and its municipalities by age and sex."""
    from popdash.ages import Assumptions, check_ages, project_ages, rates_template
    from popdash.ages.paths import by_period
    from popdash.cli.output import write_tables
    from popdash.sources.catalog import load_dataset

    assumptions = Assumptions(
        fertility=fertility,
        mean_age=mean_age,
        life_women=life_women,
        life_men=life_men,
        migrants=migrants,
        migration=migration,
        by=by,
        rates=_read(rates) if rates else None,
    )
    dataset = load_dataset(data)
    projection = project_ages(
        dataset,
        state=state,
        years=years,
        method=method,
        total=total,
        base=base,
        assumptions=assumptions,
        scale_past=scale_past,
    )
    checked = check_ages(dataset, state=projection.plan.state, method=method) if check else None
    _report(projection, area, bands)
    if checked:
        _report_check(checked)
    if out:
        tables = {
            "ages.csv": projection.table(single_ages=single_ages),
            "bands.csv": projection.bands_table(bands),
            "ranges.csv": projection.ranges_table(bands),
            "assumptions.csv": by_period(projection.cohorts.state.future).round(3),
            "rates.csv": rates_template(projection.cohorts.state),
        }
        write_tables(out, tables | ({"errors.csv": checked.by_group().round(2)} if checked else {}), dataset)


def _read(path: Path) -> "OwnRates":
    from popdash.ages import read_rates
    from popdash.sources.importing.opened import limits

    try:
        limits.check_size(path.stat().st_size)
        return read_rates(path.read_bytes())
    except OSError as error:
        problem = msg("Cannot read the rates in {file} ({reason}).", file=str(path), reason=error.strerror)
        raise PopdashError(problem) from None


def _report(projection: "AgeProjection", area: str | None, bands: str) -> None:
    from popdash.ages.bands import RATIOS
    from popdash.ages.paths import starting_points
    from popdash.cli.output import print_notes, print_table
    from popdash.dataset.states import state_name
    from popdash.methods.cohort.assumptions import LIMITS

    table = projection.by_year(area, bands)
    place = projection.areas.at[area, "name"] if area else state_name(str(projection.plan.state))
    simulated = f" ({tr('Simulated data')})" if projection.dataset.settings.simulated else ""
    print(f"{place}{simulated}. {projection.basis}")
    cells = table.apply(lambda c: c.map(lambda v: number(v, ".1f" if c.name in RATIOS else ",.0f")))
    print_table(cells.assign(kind=table.index.map(projection.kind)).reset_index())
    _report_ranges(projection, area, bands)
    print_notes((*projection.notes(area), *projection.range_notes))
    for name, row in starting_points(projection.cohorts.state).iterrows():
        figures = (
            number(value, ",.0f" if name == "migrants" else ".2f") for value in (row["start"], row["end"])
        )
        path = " -> ".join(figures) + ". " if row.notna().all() else ""
        print_notes([f"{LIMITS[str(name)][0]}: {path}{row['source']}"])


def _report_ranges(projection: "AgeProjection", area: str | None, bands: str) -> None:
    from popdash.cli.output import print_table

    ranges = projection.ranges(bands, codes=[area] if area else None).dropna()
    if not ranges.empty:
        lower, upper = (ranges[end].map(lambda people: number(people, ",.0f")) for end in ("lower", "upper"))
        cells = ranges.assign(range=lower + "–" + upper).pivot(index="year", columns="band", values="range")
        print(tr("{level}% range", level=projection.plan.range_level) + ":")
        print_table(cells[ranges["band"].unique()].reset_index())


def _report_check(check: "AgeCheck") -> None:
    from popdash.cli.output import print_notes

    print(f"{check.summary}.")
    print_notes(check.notes)
