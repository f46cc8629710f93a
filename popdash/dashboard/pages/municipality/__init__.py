"""Municipality: what about my town?"""

from typing import Any

from popdash.dashboard.components import columns, fold
from popdash.dashboard.components import plan_controls as choices
from popdash.dashboard.components import study_controls as shared
from popdash.dashboard.page import Page, Screen
from popdash.dashboard.pages.ages import pyramid_card
from popdash.dashboard.pages.municipality import answer, history, locator, path, reasons
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.estimation import Plan, profile
from popdash.estimation.choosing import largest_area
from popdash.i18n import msg, tr


def render(view: View) -> Screen:
    dataset = view.dataset
    code = view.choice("area", dataset.state_of.index, None) or largest_area(
        dataset, shared.read_state(view, allow_all=False)
    )
    state = dataset.state_of[code]
    if "state" in view.params:  # so that links from here lead to the area's own state
        view.params["state"] = state
    plan = choices.read_plan(view, state, ranged=False)
    view.subject = f"{dataset.areas.set_index('code').at[code, 'name']} {state} {plan.span[-1]} {plan.method}"

    def content() -> list[Any]:
        town = profile(dataset, code, plan)
        return [*answer.headline(town), path.path_card(view, town), answer.bands_card(view, town)]

    def more() -> list[Any]:
        try:
            town = profile(dataset, code, plan)
        except StudyError:  # the top of the page has said why
            return []
        return [
            reasons.steps_card(view, town),
            path.methods_card(view, town),
            history.symptoms_card(view, town),
            columns(pyramid_card(view, code, plan=plan), locator.map_card(view, town)),
            history.censuses_card(view, town),
        ]

    return Screen(_controls(view, plan, code), content, more)


def _controls(view: View, plan: Plan, code: str) -> list[Any]:
    year = plan.span[-1]
    pins = {(pin.code, pin.year): pin.people for pin in plan.pinned}
    boxes = [choices.pin_box(view, *key, pins.get(key)) for key in dict.fromkeys([(code, year), *pins])]
    return [
        shared.town_control(view, code, clears=choices.local_params(view)),
        choices.year_control(view, plan),
        choices.method_control(view, plan),
        *shared.option_controls([str(plan.method)], dict(plan.options)),
        fold(tr("Pin a known figure"), *boxes, open=bool(pins)),
        fold(
            tr("More choices"),
            *choices.total_controls(view, plan),
            *choices.rarer_controls(view, plan),
            open=any(name in view.params for name in ("total", *choices.RARER)),
        ),
    ]


PAGE = Page(
    path="/municipality",
    order=30,
    title=msg("Municipality"),
    question=msg("What about my town?"),
    render=render,
)
