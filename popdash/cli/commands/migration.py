"""popdash migration"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from popdash.cli import options
from popdash.errors import CannotRun, PopdashError
from popdash.i18n import msg, number, tr

if TYPE_CHECKING:
    import pandas as pd

    from popdash.migration import Migration

MOST_GOAL_BYTES = 5 * 2**20


def register(app: typer.Typer) -> None:
    app.command("migration")(run)


def run(
    data: options.Data = None,
    state: options.State = None,
    level: options.Level = None,
    base: Annotated[
        tuple[int, int] | None,
        typer.Option(metavar="YEAR YEAR", help="Default: the latest period with flows."),
    ] = None,
    target: Annotated[
        int | None, typer.Option(metavar="YEAR", help="Default: the next census, else about ten years on.")
    ] = None,
    noise: Annotated[
        str,
        typer.Option(
            metavar="state|size|common",
            help="One spread for all areas, one by size class, or the first with a shock common to all.",
        ),
    ] = "state",
    draws: Annotated[int, typer.Option(metavar="200|1000|2000", help="Simulated futures.")] = 1000,
    factor: Annotated[
        float, typer.Option(metavar="X", help="What if migration were X times as much: 0 stops it.")
    ] = 0,
    area: Annotated[
        str | None, typer.Option(metavar="CODE|NAME", help="Ask about one area, not about them all.")
    ] = None,
    goal: Annotated[
        str,
        typer.Option(
            metavar="last|first|FILE",
            help="The distribution to reach: a base year's, or a CSV of code,value.",
        ),
    ] = "last",
    no_spatial: Annotated[
        bool, typer.Option("--no-spatial", help="Skip Moran's I and the clusters.")
    ] = False,
    out: options.Out = None,
) -> None:
    """Build the multiregional growth matrix, forecast with it, and ask what if."""
    import pandas as pd

    from popdash.cli.output import print_notes, write_tables
    from popdash.migration import analyse_migration
    from popdash.migration.futures import BAYESIAN, MONTE_CARLO
    from popdash.sources.catalog import load_dataset

    dataset = load_dataset(data)
    migration = analyse_migration(
        dataset, state=state, level=level, base=base, target=target, noise=noise, draws=draws
    )
    tables = {
        "what-if": migration.what_if(factor, area),
        "needed-growth": migration.needed_growth(_goal(goal)),
        "matrix": migration.entries,
        "cells": migration.cells,
        "areas": migration.areas,
        "forecasts": migration.forecasts,
        "path": migration.path(area),
        "sensitivity": migration.sensitivity(area),
        "stable": migration.stable,
        "approach": migration.approach,
    }
    if area is not None:
        tables["partners"] = migration.partners(area)
    if not no_spatial:
        tables |= {"moran": migration.moran, "clusters": migration.local_clusters}
    if migration.back_test:
        tables |= {"back-test": migration.back_test.errors, "ranges": migration.back_test.ranges}
        tables["periods"] = migration.every_period
    if drawn := [name for name in (MONTE_CARLO, BAYESIAN) if name not in migration.failures]:
        parts = {name: migration.distribution(area, name) for name in drawn}
        tables["distribution"] = pd.concat(parts, names=["method"]).reset_index(0)
    notes = [
        tr("{method} did not run: it {reason}.", method=n, reason=r) for n, r in migration.failures.items()
    ]
    try:
        tables["cell-pairs"] = migration.cell_pairs
        tables |= {"regressions": migration.regressions, "posterior": migration.posterior}
    except CannotRun as error:
        notes.append(tr("There are no regressions: fitting them {reason}.", reason=error.message))
    _report(migration, tables, factor, area)
    print_notes([*migration.notes, *notes])
    if out:
        write_tables(out, {f"migration-{name}.csv": table for name, table in tables.items()}, dataset)


def _goal(goal: str) -> "str | pd.Series":
    from popdash.dataset.schema import Column, Table
    from popdash.dataset.tables import parse_table
    from popdash.migration.analysis import GOALS

    if goal in GOALS:
        return goal
    try:
        with Path(goal).open("rb") as file:
            raw = file.read(MOST_GOAL_BYTES + 1)
    except OSError as error:
        raise PopdashError(
            msg(
                'Cannot read {file} ({reason}). The goal is "last", "first", or a CSV file of code,value.',
                file=goal,
                reason=error.strerror,
            )
        ) from error
    if len(raw) > MOST_GOAL_BYTES:
        raise PopdashError(msg("{file} is too large for a goal. Keep one row for each area.", file=goal))
    table = Table(Path(goal).name, (Column("code"), Column("value", "people")), ("code",))
    return parse_table(table, raw).set_index("code")["value"]


def _report(
    migration: "Migration", tables: "dict[str, pd.DataFrame]", factor: float, area: str | None
) -> None:
    from popdash.migration import findings, verdicts
    from popdash.migration.futures import BAYESIAN, MONTE_CARLO

    print(
        migration.summary
        + (f" ({tr('Simulated data')})" if migration.frame.dataset.settings.simulated else "")
    )
    _say(findings.exchange(migration, area), findings.newcomers(migration, area))
    path = tables["path"]
    shown = path.loc[path["year"] == migration.target].filter(regex="^(method|estimate|.*_80|.*_100)$")
    _section(findings.outlook(migration, area), shown, ",.0f")
    _say(findings.spread(migration, area))
    if test := migration.back_test:
        _section(verdicts.accuracy(test), test.errors.loc[:, :"total_gap"], ",.2f", 2)
        _section(verdicts.size_noise(test, 80) or "", test.ranges, ",.1f", 2)
        periods = tables["periods"].query("level == 80").drop(columns=["first", "last", "level"])
        _section(verdicts.best_ranges(tables["periods"], 80), periods.astype({"target": "str"}), ",.1f", 3)
        _say(*(verdicts.common_shock(test, method, 80) for method in (MONTE_CARLO, BAYESIAN)))
    _section(tr("The cells of the matrix"), tables["cells"].astype({"year": "str"}), ",.4f", 2)
    if "cell-pairs" in tables:
        _say(findings.likeness(migration))
    if "regressions" in tables:
        shown = tables["regressions"].drop(columns=["sd", "mcse", "converged"])
        _section(findings.persistence(migration), shown, ",.5g", 2)
    if "moran" in tables:
        _section(tr("Do neighbours look alike?"), tables["moran"], ",.3f")
        _say(migration.neighbours[1])
    _say("", findings.what_if(migration, factor, area), findings.most_affected(tables["what-if"]))
    _say(findings.main_route(migration, tables["sensitivity"], area))
    _say(findings.effort(migration, tables["needed-growth"], area), "")
    _say(
        findings.intrinsic_rate(migration),
        findings.stable_distribution(migration, area),
        findings.runaway(migration),
    )


def _say(*lines: object) -> None:
    for line in lines:
        if line is not None:
            print(line)


def _section(title: object, table: "pd.DataFrame", spec: str, text_columns: int = 1) -> None:
    from popdash.cli.output import print_table

    if not table.empty:
        print(f"\n{title}")
        cells = table.map(lambda v: number(v, spec) if isinstance(v, float) else v, na_action="ignore")
        print_table(cells.astype(object).fillna(""), text_columns)
