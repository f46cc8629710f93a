"""Migration: what does migration do to growth?"""

from typing import Any

from dash import dcc, html

from popdash.dashboard.components import notice
from popdash.dashboard.components.controls import segments
from popdash.dashboard.page import Page, Screen
from popdash.dashboard.pages.migration import choices, futures, long_run, patterns, what_if
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.i18n import msg, tr

TOPICS = {
    "flows": (msg("Growth and flows"), patterns),
    "forecasts": (msg("Forecasts"), futures),
    "what-if": (msg("What if"), what_if),
    "long-run": (msg("Long run"), long_run),
}


def render(view: View) -> Screen:
    state, level = choices.read_place(view)
    place_controls = choices.place_controls(view, state, level)
    try:
        migration = choices.read_migration(view, state, level)
    except StudyError as error:
        missing = _missing(view, error)
        return Screen(place_controls, lambda: [missing])
    view.subject = f"{state} {migration.base[0]}-{migration.base[1]} {migration.target}"
    topic = view.choice("topic", TOPICS, "flows")
    area = choices.read_area(view, migration)
    screen = TOPICS[topic][1].screen(view, migration, area)
    titles = {name: title for name, (title, _) in TOPICS.items()}
    tabs = html.Div(segments("topic", tr("Topic"), titles, topic), className="topics")
    controls = [*place_controls, *choices.study_controls(view, migration, area), *screen.controls]
    return Screen(controls, lambda: [tabs, *screen.content()], screen.more)


def _missing(view: View, error: StudyError) -> Any:
    links = [dcc.Link(tr("Add data"), view.url("/data"), className="button primary")]
    if not view.dataset.settings.simulated:
        simulated = view.url("/migration", data="simulated", state=None, area=None)
        links.append(dcc.Link(tr("Try the simulated dataset"), simulated, className="button"))
    return notice(error.message, "warning", *links)


PAGE = Page(
    path="/migration",
    order=50,
    title=msg("Migration"),
    question=msg("What does migration do to growth?"),
    render=render,
)
