"""Brazil: does it hold everywhere?"""

import time
from dataclasses import replace
from typing import Any

from dash import ctx, dcc
from dash.exceptions import MissingCallbackContextException

from popdash.comparison import Comparison, compare
from popdash.comparison.by_state import ByState, advance
from popdash.dashboard.components import notice, widget
from popdash.dashboard.page import Page, Screen
from popdash.dashboard.pages.brazil import choices, findings, states
from popdash.dashboard.pages.compare import clusters, difference, errors
from popdash.dashboard.view import View
from popdash.i18n import msg, tr
from popdash.methods import get_method

# How long one request computes before it answers with its progress, in seconds.
PATIENCE = 1.5


def render(view: View) -> Screen:
    comparison = choices.read_comparison(view)
    if comparison is None:
        text = tr(
            "Testing a method takes three censuses or counts: two to learn from, and one to check against."
        )
        return Screen([], lambda: [notice(text, "info", _add_data(view))])
    (first, last), controls = comparison.frame.base, choices.controls(view, comparison)
    view.subject = f"{tr('All states')} {first}-{last} {comparison.case.year}"
    if (progress := _progress(comparison)) is not None:  # a component without children is falsy
        return Screen(controls, lambda: [progress])
    warnings = [
        notice(
            tr("{method} did not run: it {reason}.", method=get_method(name).title, reason=reason), "warning"
        )
        for name, reason in comparison.failures.items()
    ]
    if not comparison.runs:
        return Screen(controls, lambda: warnings)
    by_state, pair = ByState(comparison), difference.read_pair(view, comparison)
    if len(view.dataset.states) == 1:
        warnings.append(
            notice(tr("This page compares states, and the dataset has one."), "info", _add_data(view))
        )

    def content() -> list[Any]:
        return [
            *warnings,
            findings.verdict_block(by_state),
            states.heat_map_card(view, by_state),
            findings.gap_card(view, by_state, pair),
            findings.measures_card(view, by_state),
            findings.blend_card(view, comparison),
        ]

    def more() -> list[Any]:
        mapped = compare(view.dataset, replace(comparison.study, methods=pair))
        with_clusters = compare(view.dataset, replace(mapped.study, spatial=True))
        return [
            states.best_map_card(view, by_state),
            errors.errors_card(view, mapped),
            difference.difference_card(view, mapped, pickers=False),
            *clusters.cluster_cards(view, with_clusters)[:1],
        ]

    return Screen(controls, content, more)


def _progress(comparison: Comparison) -> Any:
    """None once every method is done."""
    if not _can_ask_again():
        return None
    done, total = advance(comparison, PATIENCE), len(comparison.study.methods or ())
    label = tr("Running the methods in every state: {done} of {total} done.", done=done, total=total)
    return (
        widget("Calculating", done=done, total=total, label=label, answer=time.time())
        if done < total
        else None
    )


def _can_ask_again() -> bool:
    """A download, or the lower part of the page, may reach a worker that has computed nothing. Those wait."""
    try:
        return bool(ctx.triggered_id == "address")
    except (MissingCallbackContextException, LookupError):
        return False


def _add_data(view: View) -> Any:
    return None if view.read_only else dcc.Link(tr("Add data"), view.url("/data"), className="button primary")


PAGE = Page(
    path="/brazil", order=60, title=msg("Brazil"), question=msg("Does it hold everywhere?"), render=render
)
