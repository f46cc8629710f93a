"""The answer in a sentence and a few figures, and the growth map."""

from typing import Any

from popdash.dashboard.components import card, figures, notice, source_line, verdict
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.scales import diverging
from popdash.dashboard.view import View
from popdash.estimation import Estimation, Sums
from popdash.estimation.result import CLOSE, INTERPOLATED
from popdash.i18n import number, tr
from popdash.methods.official_line import ANTICIPATED

GROWTH_BREAKS = (0.25, 1, 2)  # % a year


def basis_sentence(estimation: Estimation) -> str:
    if estimation.basis(estimation.year) == ANTICIPATED:
        return tr("IBGE has not published {year}: this is where its own line leads.", year=estimation.year)
    if estimation.year in estimation.unpublished:
        return tr(
            "There is no official estimate for {year}: it is filled in along IBGE's own line.",
            year=estimation.year,
        )
    if estimation.year in estimation.cases:
        first, last = estimation.plan.base or (0, 0)
        return tr(
            "Method: {method}, from {first} and {last}.",
            method=estimation.method.title,
            first=first,
            last=last,
        )
    if estimation.basis(estimation.year) == INTERPOLATED:
        return tr("Interpolated between two censuses, so no method is needed.")
    return tr("People were counted in this year, so no method is needed.")


def source_of(estimation: Estimation) -> str:
    symptoms = estimation.plan.symptoms or estimation.dataset.symptoms
    reads = estimation.year in estimation.cases and (
        estimation.method.symptomatic or not estimation.members.empty
    )
    total = tr("Total: {source}.", source=estimation.total_source)
    return (
        f"{basis_sentence(estimation)} {total} {source_line(estimation.dataset, symptoms if reads else ())}"
    )


def headline(estimation: Estimation, regions: Sums | None) -> list[Any]:
    return [
        verdict(estimation.summary, basis_sentence(estimation)),
        *map(notice, estimation.state_totals.notes),
        _figures(estimation, regions),
    ]


def _figures(estimation: Estimation, regions: Sums | None) -> Any:
    items: list[Any] = []
    if estimation.since is not None:
        change = (regions or estimation).growth["rate"]
        among = (
            tr("of {n:,d}, apart from the jump", n=len(change))
            if estimation.jumps
            else tr("of {n:,d}", n=len(change))
        )
        items += [
            (
                tr("Change since {year}", year=estimation.since),
                number(estimation.total_change, "+,.1f") + "%",
                tr("from {people:,.0f} people", people=estimation.growth["start"].sum()),
            ),
            (tr("Areas that grow"), number((change > 0).sum()), among),
            (tr("Areas that shrink"), number((change < 0).sum()), among),
        ]
    if not regions and estimation.banded.any():
        close = len(estimation.close_to_limit())
        items.append((tr("Close to an FPM limit"), number(close), tr("within {part:.0%} of one", part=CLOSE)))
    return figures(*items) if items else None


def growth_card(view: View, estimation: Estimation, regions: Sums | None) -> Any:
    if estimation.since is None:
        return None
    shown = regions or estimation
    growth, title = (
        shown.growth,
        tr("Yearly growth, {first} to {last}", first=estimation.since, last=estimation.year),
    )
    tips = [
        Tip(tr("Growth a year"), growth["rate"], 2, "%", signed=True),
        Tip(str(estimation.since), growth["start"]),
        Tip(str(estimation.year), shown.people[estimation.year]),
    ]
    scope = MapScope(view.dataset, str(estimation.plan.state), regions.level if regions else None)
    scale = diverging(GROWTH_BREAKS, digits=2)
    lead = tr("Green grows and brown shrinks. Select an area to find it in the table, or to open its page.")
    if regions:
        lead = tr("Green grows and brown shrinks. Select a region to find it in the table.")
    if estimation.jumps:
        lead += " " + tr("The jump after the census is left out of these rates.")
    rates = growth["rate"].dropna()
    heading = (
        tr(
            "{name} grows fastest, by {rate:.1f}% a year",
            name=shown.areas.at[rates.idxmax(), "name"],
            rate=rates.max(),
        )
        if rates.max() > 0
        else tr("No area grows")
    )
    drawn = maps(view, tr("growth map"), scope, scale, [Panel(title, growth["rate"])], tips=tips)
    return card(heading, drawn, lead=lead, source=source_of(estimation), id="growth")
