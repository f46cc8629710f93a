"""Compare: which method works here?"""

from typing import Any

from dash import dcc

from popdash.comparison import Comparison
from popdash.dashboard.components import columns, notice
from popdash.dashboard.components.aibi_card import aibi_card
from popdash.dashboard.components.pearson_card import pearson_card
from popdash.dashboard.page import Page, Screen
from popdash.dashboard.pages.compare import (
    areas,
    certainty,
    charts,
    choices,
    clusters,
    difference,
    errors,
    explanations,
    ranking,
    selected,
    selection,
)
from popdash.dashboard.view import View
from popdash.i18n import msg, tr
from popdash.methods import get_method
from popdash.study.aibi_table import AIBI


def render(view: View) -> Screen:
    comparison = choices.read_comparison(view)
    if comparison is None:
        return Screen([choices.state_only(view)], lambda: [_no_back_test(view)])
    first, last = comparison.frame.base
    view.subject = f"{comparison.frame.state} {first}-{last} {comparison.case.year}"
    chosen = selection.read_selection(view, comparison)

    def content() -> list[Any]:
        if not comparison.runs:
            return _failures(comparison)
        results = [ranking.measures_card(view, comparison), errors.errors_card(view, comparison)]
        return [*_failures(comparison), ranking.verdict_block(comparison), *results]

    def more() -> list[Any]:
        if not comparison.runs:
            return []
        return [
            selected.selection_card(view, comparison, chosen),
            difference.difference_card(view, comparison),
            *clusters.cluster_cards(view, comparison),
            columns(charts.histogram_card(view, comparison), charts.size_card(view, comparison)),
            charts.classes_card(view, comparison),
            areas.areas_card(view, comparison, chosen),
            columns(certainty.ranges_card(view, comparison), certainty.chance_card(view, comparison)),
            columns(
                explanations.correlations_card(view, comparison), explanations.members_card(view, comparison)
            ),
            pearson_card(view, comparison),
            explanations.regressions_card(view, comparison),
            aibi_card(view, comparison.frame) if AIBI in comparison.runs else None,
        ]

    return Screen(choices.controls(view, comparison), content, more)


def _failures(comparison: Comparison) -> list[Any]:
    return [
        notice(
            tr("{method} did not run: it {reason}.", method=get_method(name).title, reason=reason), "warning"
        )
        for name, reason in comparison.failures.items()
    ]


def _no_back_test(view: View) -> Any:
    text = tr("Testing a method takes three censuses or counts: two to learn from, and one to check against.")
    return notice(text, "info", dcc.Link(tr("Add data"), view.url("/data"), className="button primary"))


PAGE = Page(
    path="/",
    order=10,
    title=msg("Compare"),
    question=msg("Which method works here?"),
    render=render,
    callbacks=selected.callbacks,
)
