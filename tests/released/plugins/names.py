"""A page as 0.1.0 told people to write one."""

from popdash.dashboard.components import card
from popdash.dashboard.components.study_controls import read_state, state_control
from popdash.dashboard.components.tables import Column, Table, grid
from popdash.dashboard.page import Page, Screen
from popdash.i18n import msg, tr


def render(view):
    state = read_state(view, allow_all=False)

    def content():
        areas = view.dataset.areas[view.dataset.areas["state"] == state]
        table = Table("names", tr("names"), areas, [Column("name", tr("Area")), Column("code", tr("Code"))])
        return [card(tr("Every area"), grid(view, table))]

    return Screen([state_control(view, state, allow_all=False)], content)


PAGE = Page(path="/names", order=90, title=msg("Names"), question=msg("What are they called?"), render=render)
