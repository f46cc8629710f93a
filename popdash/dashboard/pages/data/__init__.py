"""Data: what is loaded, and how do I add mine?"""

from functools import partial
from typing import Any

from dash import Dash

from popdash.dashboard.downloads import download_callbacks, download_card
from popdash.dashboard.frame import guarded
from popdash.dashboard.page import Page, Screen
from popdash.dashboard.pages.data import holdings, upload, worth
from popdash.dashboard.view import View
from popdash.dashboard.welcome import welcome_callbacks
from popdash.i18n import msg


def render(view: View) -> Screen:
    # Each card fails by itself: with a broken dataset on show, one can still download or start another.
    cards = (download_card, upload.import_card, holdings.holdings_card, holdings.sources_card)
    drawn: list[Any] = [guarded(partial(card, view), lambda sentence: sentence) for card in cards]
    return Screen([], lambda: [card for card in drawn if card is not None], lambda: [worth.worth_card(view)])


def callbacks(app: Dash) -> None:
    download_callbacks(app)
    welcome_callbacks(app)
    upload.register(app)


PAGE = Page(
    path="/data",
    order=70,
    title=msg("Data"),
    question=msg("What is loaded, and how do I add mine?"),
    render=render,
    callbacks=callbacks,
)
