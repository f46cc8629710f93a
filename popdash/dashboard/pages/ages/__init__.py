"""Age and sex: how many children, how many elderly?"""

from functools import partial
from typing import Any

from dash import dcc

from popdash.dashboard.components import columns, notes, notice
from popdash.dashboard.components.study_controls import read_state, state_control
from popdash.dashboard.frame import guarded
from popdash.dashboard.page import Page, Screen
from popdash.dashboard.pages.ages import areas, assumptions, bands, choices, errors, pyramids, upload
from popdash.dashboard.pages.ages.pyramids import pyramid_card
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.i18n import msg, tr

__all__ = ["PAGE", "pyramid_card"]


def render(view: View) -> Screen:
    state = read_state(view, allow_all=False)
    try:
        chosen = choices.read(view, state)
    except StudyError as error:
        link = dcc.Link(tr("Add data"), view.url("/data"), className="button primary")
        sentence = notice(error.message, "info", link)
        return Screen(
            [state_control(view, state, allow_all=False, clears=choices.OF_A_STATE)], lambda: [sentence]
        )
    view.subject = f"{state} {chosen.year}"

    def content() -> list[Any]:
        return [
            bands.verdict_block(chosen),
            notes(chosen.now.notes(chosen.code)),
            columns(pyramids.pyramids_card(view, chosen), bands.table_card(view, chosen)),
            areas.map_card(view, chosen) if len(chosen.now.areas) > 1 else None,
        ]

    def more() -> list[Any]:
        cards = (bands.path_card, assumptions.assumptions_card, errors.errors_card, areas.areas_card)
        return [guarded(partial(build, view, chosen), lambda sentence: sentence) for build in cards]

    return Screen(choices.controls(view, chosen), content, more)


PAGE = Page(
    path="/ages",
    order=40,
    title=msg("Age and sex"),
    question=msg("How many children, how many elderly?"),
    render=render,
    callbacks=upload.register,
)
