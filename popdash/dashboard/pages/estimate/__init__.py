"""Estimate: how many people, this year or in ten?"""

from typing import Any

import pandas as pd

from popdash.dashboard.components import fold
from popdash.dashboard.components import plan_controls as choices
from popdash.dashboard.components import study_controls as shared
from popdash.dashboard.components.aibi_card import aibi_card
from popdash.dashboard.components.controls import Choice, search, select, text_box
from popdash.dashboard.components.list_control import SUM, list_control, read_listing
from popdash.dashboard.components.maps import MapScope
from popdash.dashboard.page import Page, Screen
from popdash.dashboard.pages.estimate import choosing, line, overview, sums, tables
from popdash.dashboard.view import View
from popdash.dataset.areas import level_title
from popdash.errors import StudyError
from popdash.estimation import Plan, estimate
from popdash.estimation.choosing import newcomers
from popdash.estimation.sums import list_of
from popdash.i18n import msg, number, tr
from popdash.study.aibi_table import AIBI


def render(view: View) -> Screen:
    plan = choices.read_plan(view, shared.read_state(view), ranged=True)
    level = shared.read_level(view)
    by_region = level != view.dataset.settings.level
    names = _estimated_names(view, plan)
    listing = read_listing(view, names.index)
    years = "-".join(map(str, dict.fromkeys((plan.span[0], plan.span[-1]))))
    view.subject = f"{plan.state} {years} {plan.method}" + f" {tr('pinned')}" * bool(plan.pins)
    if by_region:
        view.subject += f" {level_title(level)}"

    def content() -> list[Any]:
        estimation = estimate(view.dataset, plan)
        regions = estimation.regions(level) if by_region else None
        listed = [list_of(estimation, listing)] if listing.codes else []
        return [
            *(sums.list_card(view, one) for one in listed),
            *overview.headline(estimation, regions),
            sums.regions_card(view, regions, *listed)
            if regions
            else tables.estimates_card(view, estimation, *listed),
            tables.series_card(view, estimation, regions),
            overview.growth_card(view, estimation, regions),
        ]

    def more() -> list[Any]:
        try:
            estimation = estimate(view.dataset, plan)
        except StudyError:  # the top of the page has said why
            return []
        return [
            aibi_card(view, estimation.frame) if plan.method == AIBI and estimation.cases else None,
            None if by_region else tables.limits_card(view, estimation),
            line.tests_card(view, estimation),
            choosing.methods_card(view, estimation),
            choosing.totals_card(view, estimation),
            tables.shares_card(view, estimation),
        ]

    return Screen(_controls(view, plan, level, list_control(names, listing)), content, more)


def _estimated_names(view: View, plan: Plan) -> pd.Series:
    """The municipalities that can be summed: all but any that the estimate leaves out."""
    names = MapScope(view.dataset, str(plan.state)).names
    try:
        return names[estimate(view.dataset, plan).areas.index]
    except StudyError:  # the top of the page says why
        return names


def _controls(view: View, plan: Plan, level: str, listing: Any) -> list[Any]:
    state, year = str(plan.state), plan.span[-1]
    starts = [
        Choice("", tr("One year only")),
        *(Choice(y, str(y)) for y in reversed(choices.starts(view, state, year))),
    ]
    record = choosing.record_of(view, plan) if level == view.dataset.settings.level else None
    rarer = [*choices.rarer_controls(view, plan), *_share_controls(view, plan)]
    return [
        shared.state_control(view, state, clears=[*choices.local_params(view), SUM]),
        choices.year_control(view, plan),
        select("from", tr("Every year since"), starts, plan.span[0] if len(plan.span) > 1 else ""),
        shared.level_control(view, level),
        choices.method_control(view, plan, record),
        *shared.option_controls([str(plan.method)], dict(plan.options)),
        *choices.total_controls(view, plan),
        listing,
        fold(
            tr("Pin a known figure"),
            *_pin_controls(view, plan),
            open=bool(plan.pins) or "pinning" in view.params,
        ),
        fold(
            tr("More choices"),
            *rarer,
            open=bool(plan.shares) or any(name in view.params for name in choices.RARER),
        ),
    ]


def _pin_controls(view: View, plan: Plan) -> list[Any]:
    names, year = MapScope(view.dataset, str(plan.state)).names, plan.span[-1]
    code = view.choice("pinning", names.index, None)
    boxes = {(pin.code, pin.year): pin.people for pin in plan.pinned}
    hint = tr("The others absorb the difference, so the total holds.")
    return [
        search("pinning", tr("Area"), names.to_dict(), code, hint=hint),
        choices.pin_box(view, code, year, boxes.pop((code, year), None)) if code else None,
        *(choices.pin_box(view, *key, people) for key, people in boxes.items()),
    ]


def _share_controls(view: View, plan: Plan) -> list[Any]:
    return [
        text_box(
            f"share.{code}",
            tr("Share of {name} (%)", name=name),
            number(100 * plan.shares[code], "g") if code in plan.shares else "",
            hint=tr("Of itself and its parents together. Empty: by its first official estimate."),
            numeric=True,
        )
        for code, name in newcomers(view.dataset, plan).items()
    ]


PAGE = Page(
    path="/estimate",
    order=20,
    title=msg("Estimate"),
    question=msg("How many people, this year or in ten?"),
    render=render,
)
