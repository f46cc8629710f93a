"""The area on its state's map, from which another can be picked."""

from typing import Any

from popdash.dashboard.components import card
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.scales import quantiles
from popdash.dashboard.view import View
from popdash.estimation import Profile
from popdash.i18n import tr


def map_card(view: View, profile: Profile) -> Any:
    estimation = profile.estimation
    if view.dataset.boundaries is None:
        return None
    people, label = estimation.people[estimation.year], tr("People in {year}", year=estimation.year)
    drawn = maps(
        view,
        tr("population map"),
        MapScope(view.dataset, str(estimation.plan.state)),
        quantiles(people.round(-2)),
        [Panel(label, people)],
        tips=[Tip(label, people)],
        redraws=True,
    )
    title = tr(
        "{place}: number {rank:,d} of {n:,d} by size",
        place=estimation.place,
        rank=profile.rank,
        n=len(people),
    )
    return card(title, drawn, lead=tr("Click another area to see its page."), id="map")
