"""A planner's own list of municipalities to sum: the parameter `sum`, and its control."""

from functools import partial
from typing import Any

import pandas as pd

from popdash.dashboard.components.blocks import fold
from popdash.dashboard.components.widgets import widget
from popdash.dashboard.view import View
from popdash.estimation.listing import Listing, read_list
from popdash.i18n import tr

SUM = "sum"


def read_listing(view: View, among: pd.Index) -> Listing:
    """The entries that could not be used are named in the page's notes."""
    read = partial(read_list, view.dataset, among)
    listing = view.parsed(SUM, read, read(""))
    view.notes.extend(listing.notes)
    return listing


def list_control(names: pd.Series, listing: Listing) -> Any:
    """`names` are those that can be picked, by code."""
    asked = bool(listing.codes or listing.notes)
    picker = widget(
        "AreaList",
        param=SUM,
        value=",".join(listing.codes),
        asked=asked,
        options=[{"value": code, "label": name} for code, name in names.items()],
        texts={
            "add": tr("Add to the list"),
            "placeholder": tr("Type a name"),
            "nothing": tr("Nothing found"),
            "paste": tr("Or paste names or codes"),
            "hint": tr("One on each line, or with commas between them."),
            "addAll": tr("Add them"),
            "remove": tr("Take out"),
            "clear": tr("Clear the list"),
        },
    )
    title = tr("Sum a list of municipalities") if listing.municipal else tr("Sum a list of areas")
    return fold(title, picker, open=asked)
