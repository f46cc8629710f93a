"""The pieces that pages are made of. Each takes text or a Message, and shows it as text."""

from popdash.dashboard.components.blocks import (
    card,
    columns,
    download_link,
    figures,
    fold,
    notes,
    notice,
    source_line,
    swatch,
    verdict,
)
from popdash.dashboard.components.widgets import widget

__all__ = [
    "card",
    "columns",
    "download_link",
    "figures",
    "fold",
    "notes",
    "notice",
    "source_line",
    "swatch",
    "verdict",
    "widget",
]
