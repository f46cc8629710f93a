"""Growth and flows: what the matrix says of each area, and where its people come from and go."""

from dataclasses import replace
from typing import Any

import pandas as pd

from popdash.dashboard.components import card, notes, notice, verdict
from popdash.dashboard.components.controls import Choice, select
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.scales import CLUSTER_TITLES, Scale, cluster_scale, quantiles, stepped
from popdash.dashboard.components.tables import Column, Table, csv_button, grid, plain_table, toolbar
from popdash.dashboard.page import Screen
from popdash.dashboard.pages.migration import cells, common
from popdash.dashboard.view import View
from popdash.evaluation.spatial import SIGNIFICANCE
from popdash.i18n import tr
from popdash.migration import INDICATORS, Migration, findings

ARROWS = 10
ARRIVING, LEAVING = "#54278f", "#c2410c"
UNDER_ARROWS = ("#f7f7f5", "#e0f3db", "#a8ddb5", "#6cc3d5")  # pale, so that the arrows stand out


def screen(view: View, migration: Migration, area: str | None) -> Screen:
    indicator = view.choice("indicator", migration.indicators, "growth")

    def content() -> list[Any]:
        return [
            verdict(findings.exchange(migration, area), findings.newcomers(migration, area)),
            notes(migration.notes),
            _indicator_card(view, migration, indicator),
            _partners_card(view, migration, area),
        ]

    def more() -> list[Any]:
        return [
            _clusters_card(view, migration, indicator),
            _areas_card(view, migration),
            _matrix_card(view, migration),
            cells.cells_card(view, migration),
        ]

    return Screen([], content, more)


def _tip(migration: Migration, indicator: str) -> Tip:
    about = INDICATORS[indicator]
    return Tip(about.title, migration.areas.set_index("code")[indicator], about.digits, signed=about.signed)


def _picker(migration: Migration, indicator: str) -> Any:
    lacking = tr("needs earlier data")
    choices = [
        Choice(name, about.title, disabled=None if name in migration.indicators else lacking)
        for name, about in INDICATORS.items()
    ]
    return select("indicator", tr("Show"), choices, indicator)


def _indicator_card(view: View, migration: Migration, indicator: str) -> Any:
    about, areas = INDICATORS[indicator], migration.areas.set_index("code")
    values = areas[indicator]
    scale = (
        common.centred_scale(values, about.digits) if about.signed else quantiles(values, digits=about.digits)
    )
    tips = [
        _tip(migration, indicator),
        Tip(tr("Counted in {year}", year=migration.base[1]), areas["population"]),
    ]
    drawn = maps(
        view,
        about.title,
        MapScope.of(migration.frame),
        scale,
        [Panel(about.title, values, tips=tips)],
        redraws=True,
    )
    title = findings.extremes(migration, indicator)
    return card(
        title,
        toolbar(_picker(migration, indicator)),
        drawn,
        lead=about.meaning,
        source=common.source_of(migration),
        id="indicator",
    )


def _alike(moran_i: Any, p: Any) -> bool:
    return bool(moran_i > 0 and p <= SIGNIFICANCE)


def _clusters_card(view: View, migration: Migration, indicator: str) -> Any:
    if migration.frame.dataset.boundaries is None:
        return None
    about, result = INDICATORS[indicator], migration.clusters(indicator)
    if result is None:
        reason = tr("There is no Moran's I here: it takes at least four areas, with values that differ.")
        return card(tr("Do neighbours look alike?"), notice(reason), id="clusters")
    local = common.area_table(
        "clusters",
        tr("clusters of {indicator}", indicator=about.title),
        migration.areas.join(
            result.local.assign(cluster=result.local["cluster"].map(CLUSTER_TITLES)), on="code"
        ),
        [Column(indicator, about.title, about.digits), Column("cluster", tr("Cluster")), Column("p", "p", 3)],
    )
    subtitle = tr("I = {i:.3f}, p = {p:.3f}", i=result.i, p=result.p)
    panel = Panel(about.title, result.local["cluster"], subtitle, tips=[_tip(migration, indicator)])
    overall = Table(
        "moran",
        tr("Moran's I"),
        migration.moran.assign(
            title=[INDICATORS[name].title for name in migration.moran["indicator"]],
            alike=[
                tr("yes") if _alike(row.moran_i, row.moran_p) else tr("no")
                for row in migration.moran.itertuples()
            ],
        ),
        [
            Column("title", tr("Indicator")),
            Column("alike", tr("Do neighbours look alike?")),
            Column(
                "moran_i",
                tr("Moran's I"),
                3,
                meaning=tr("Near 0 with no pattern; near 1 when neighbours match."),
            ),
            Column("moran_p", "p", 3, meaning=tr("How often chance alone gives so strong a pattern.")),
        ],
    )
    scope, (kind, caveat) = MapScope.of(migration.frame), migration.neighbours
    band = tr("Neighbours are the areas within the smallest distance that leaves nobody alone.")
    lead = tr(
        "Red marks groups of areas above the average, and blue groups below it (local Moran). Chance marks "
        "about one area in ten, so trust the large patches."
    )
    return card(
        tr("Neighbours look alike: {indicator}", indicator=about.title)
        if _alike(result.i, result.p)
        else tr("Neighbours are no more alike than chance: {indicator}", indicator=about.title),
        toolbar(_picker(migration, indicator)),
        notice(caveat) if caveat else None,
        maps(view, local.title, scope, cluster_scale(), [panel], redraws=True, data=local),
        plain_table(view, overall),
        lead=f"{lead} {band}" if kind == "distance" else lead,
        source=common.source_of(migration),
        id="clusters",
    )


def _partners_card(view: View, migration: Migration, area: str | None) -> Any:
    which = "" if area else tr("This is the most populous area; click another on a map to see its own.")
    area = area or migration.frame.areas["last"].idxmax()
    partners, name = migration.partners(area), migration.names[area]
    table = common.area_table(
        "partners",
        tr("origins and destinations of {area}", area=name),
        partners,
        [
            Column("arrivals", tr("Came from there"), 0),
            Column("departures", tr("Went there"), 0),
            Column("balance", tr("Balance"), 0, signed=True),
        ],
    )
    mapped = partners.set_index("code").filter(migration.frame.codes, axis="index")
    if mapped.empty:
        lead = tr(
            "The data do not say which of these areas its migrants came from or went to. "
            "Download or import an origin-destination table on the Data page to see the routes."
        )
        body = [plain_table(view, table) if len(partners) <= ARROWS else grid(view, table)]
    else:
        lead = tr("Colours count the migrants, and arrows show the {n} largest flows each way.", n=ARROWS)
        body = [_flow_maps(view, migration, area, mapped), grid(view, table)]
    title = tr("{area}: where people came from, and where they went", area=name)
    return card(
        title, *body, lead=f"{which} {lead}".strip(), source=common.source_of(migration), id="partners"
    )


def _flow_maps(view: View, migration: Migration, area: str, mapped: pd.DataFrame) -> Any:
    arrivals, departures = (mapped.loc[mapped[side] > 0, side] for side in ("arrivals", "departures"))
    coming = [(code, area, people, ARRIVING) for code, people in arrivals.nlargest(ARROWS).items()]
    going = [(area, code, people, LEAVING) for code, people in departures.nlargest(ARROWS).items()]
    codes = migration.frame.codes
    panels = [
        Panel(tr("Main origins"), arrivals.reindex(codes, fill_value=0), colour=ARRIVING, flows=coming),
        Panel(tr("Main destinations"), departures.reindex(codes, fill_value=0), colour=LEAVING, flows=going),
    ]
    tips = [Tip(tr("Came from there"), arrivals), Tip(tr("Went there"), departures)]
    scale = _flow_scale(pd.concat([arrivals, departures]))
    title = tr("origins and destinations of {area}", area=migration.names[area])
    return maps(view, title, MapScope.of(migration.frame), scale, panels, tips=tips, redraws=True)


def _flow_scale(people: pd.Series) -> Scale:
    breaks = sorted({0, *(round(float(f"{value:.1g}")) for value in people.quantile([0.5, 0.85]).dropna())})
    scale = stepped(breaks, UNDER_ARROWS)
    return replace(scale, labels=[tr("None listed"), *scale.labels[1:]])


def _areas_card(view: View, migration: Migration) -> Any:
    shown = [
        Column("population", tr("Counted in {year}", year=migration.base[1]), 0),
        Column("arrivals", tr("Arrivals"), 0),
        Column("departures", tr("Departures"), 0),
        *(
            Column(name, about.title, about.digits, meaning=about.meaning, signed=about.signed)
            for name, about in INDICATORS.items()
            if name in migration.indicators
        ),
    ]
    table = common.area_table("areas", tr("growth and migration"), common.by_name(migration.areas), shown)
    return card(tr("Every area"), grid(view, table), source=common.source_of(migration), id="areas")


def _matrix_card(view: View, migration: Migration) -> Any:
    entries, people = migration.entries, Column("people", tr("Number of people"), 0)
    whole = Table(
        "matrix",
        tr("growth matrix"),
        entries,
        [*common.route_columns(), Column("value", tr("Matrix entry"), 10), people],
    )
    moves = entries[entries["origin"] != entries["destination"]]
    chance = Column(
        "value", tr("Chance of moving"), 5, meaning=tr("The share of the origin's people who moved.")
    )
    largest = Table(
        "flows",
        tr("largest flows"),
        moves.nlargest(common.ENTRIES_SHOWN, "people"),
        [*common.route_columns(), people, chance],
    )
    return card(
        tr("The largest of the matrix's {n:,d} flows", n=len(moves)),
        grid(view, largest, csv_button(view, whole, tr("Whole matrix"))),
        lead=tr(
            "The growth matrix holds the chance of moving along each route in five years and, on its "
            "diagonal, each area's growth without newcomers."
        ),
        source=common.source_of(migration),
        id="matrix",
    )
