"""FPM: what will IBGE publish, and what will we be paid?"""

from functools import partial
from typing import Any

from dash import dcc

from popdash.dashboard.components import columns, notes, notice
from popdash.dashboard.components.study_controls import read_state, state_control
from popdash.dashboard.frame import guarded
from popdash.dashboard.page import Page, Screen
from popdash.dashboard.pages.fpm import answer, charts, choices, contest, report, state
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.i18n import msg, tr


def render(view: View) -> Screen:
    try:
        town = choices.read(view)
    except StudyError as error:
        link = dcc.Link(tr("Add data"), view.url("/data"), className="button primary")
        sentence = notice(error.message, "info", link)
        where = read_state(view, allow_all=False)
        control = state_control(view, where, allow_all=False, clears=choices.own_params(view))
        return Screen([control], lambda: [sentence])
    view.subject = f"{town.projection.state} {town.year}"
    if view.flag("report"):
        return Screen(choices.controls(view, town), lambda: report.sheets(view, town))

    def content() -> list[Any]:
        if not town.paid:
            return answer.headline(view, town)
        return [
            *answer.headline(view, town),
            columns(charts.money_card(view, town), charts.population_card(view, town)),
            notes(town.projection.notes(town.code, town.shown)),
        ]

    def more() -> list[Any]:
        cards = [contest.town_card, answer.years_card] if town.paid else []
        if town.projection.areas["interior"].any():
            cards += [state.movers_card, contest.state_card, state.everyone_card]
        return [guarded(partial(build, view, town), lambda sentence: sentence) for build in cards]

    return Screen(choices.controls(view, town), content, more)


PAGE = Page(
    path="/fpm",
    order=35,
    title=msg("FPM"),
    question=msg("What will IBGE publish, and what will we be paid?"),
    render=render,
)
