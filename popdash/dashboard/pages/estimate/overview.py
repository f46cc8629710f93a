"""The answer in a sentence and a few figures, and the growth map."""

from typing import Any

from popdash.dashboard.components import card, figures, notice, source_line, verdict
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.scales import diverging
from popdash.dashboard.view import View
from popdash.estimation import Estimation
from popdash.estimation.result import CLOSE, INTERPOLATED
from popdash.i18n import number, tr

GROWTH_BREAKS = (0.25, 1, 2)  # % a year


def basis_sentence(found: Estimation) -> str:
    if found.year in found.settings:
        first, last = found.plan.base or (0, 0)
        return tr(
            "Method: {method}, from {first} and {last}.", method=found.method.title, first=first, last=last
        )
    if found.basis(found.year) == INTERPOLATED:
        return tr("Interpolated between two censuses, so no method is needed.")
    return tr("People were counted in this year, so no method is needed.")


def source_of(found: Estimation) -> str:
    symptoms = found.plan.symptoms or found.dataset.symptoms
    reads = found.year in found.settings and (found.method.symptomatic or not found.members.empty)
    total = tr("Total: {source}.", source=found.total_source)
    return f"{basis_sentence(found)} {total} {source_line(found.dataset, symptoms if reads else ())}"


def headline(view: View, found: Estimation) -> list[Any]:
    return [verdict(found.summary, basis_sentence(found)), *map(notice, found.yearly.notes), _figures(found)]


def _figures(found: Estimation) -> Any:
    items: list[Any] = []
    if found.since is not None:
        change = found.growth["rate"]
        among = (
            tr("of {n:,d}, apart from the jump", n=len(change))
            if found.jumps
            else tr("of {n:,d}", n=len(change))
        )
        items += [
            (
                tr("Change since {year}", year=found.since),
                number(found.total_change, "+,.1f") + "%",
                tr("from {people:,.0f} people", people=found.growth["start"].sum()),
            ),
            (tr("Areas that grow"), number((change > 0).sum()), among),
            (tr("Areas that shrink"), number((change < 0).sum()), among),
        ]
    if found.banded.any():
        close = len(found.close_to_limit())
        items.append((tr("Close to an FPM limit"), number(close), tr("within {part:.0%} of one", part=CLOSE)))
    return figures(*items) if items else None


def growth_card(view: View, found: Estimation) -> Any:
    if found.since is None:
        return None
    growth, title = found.growth, tr("Yearly growth, {first} to {last}", first=found.since, last=found.year)
    tips = [
        Tip(tr("Growth a year"), growth["rate"], 2, "%", signed=True),
        Tip(str(found.since), growth["start"]),
        Tip(str(found.year), found.people[found.year]),
    ]
    scope, scale = MapScope(view.dataset, str(found.plan.state)), diverging(GROWTH_BREAKS, digits=2)
    lead = tr("Green grows and brown shrinks. Select an area to find it in the table, or to open its page.")
    if found.jumps:
        lead += " " + tr("The jump after the census is left out of these rates.")
    rates = growth["rate"].dropna()
    heading = (
        tr(
            "{name} grows fastest, by {rate:.1f}% a year",
            name=found.areas.at[rates.idxmax(), "name"],
            rate=rates.max(),
        )
        if rates.max() > 0
        else tr("No area grows")
    )
    drawn = maps(view, tr("growth map"), scope, scale, [Panel(title, growth["rate"])], tips=tips)
    return card(heading, drawn, lead=lead, source=source_of(found), id="growth")
