"""The Brazil page's Study: always every state, each scaled to its own count."""

from dataclasses import replace
from typing import Any

from popdash.comparison import Comparison, set_up
from popdash.comparison.by_state import OFFICIAL
from popdash.dashboard.components import fold
from popdash.dashboard.components import study_controls as shared
from popdash.dashboard.components.controls import Choice, segments, select, switch
from popdash.dashboard.view import View
from popdash.dataset.areas import level_title
from popdash.errors import StudyError
from popdash.i18n import tr
from popdash.study import ALL, RANGE_LEVELS, Study

# One or two of each kind. Those that cannot run are left out.
DEFAULT_METHODS = ("blend", OFFICIAL, "aibi", "csp-vsg", "rate-correlation", "pooled-rate")
RARER = ("level", "counted", "symptoms", "range", "significance", "fdr")


def _targets(view: View) -> dict[int, str]:
    return dict(list(view.dataset.enumerations().items())[2:])


def _levels(view: View) -> list[str]:
    """Not the level of states, which leaves one area in each."""
    return [level for level in view.dataset.levels if level != "state"] or ["state"]


def read_comparison(view: View) -> Comparison | None:
    """None where the data allows no back-test."""
    if not (targets := _targets(view)):
        return None
    target = view.choice("target", targets, max(targets, key=lambda year: (targets[year] == "census", year)))
    study = Study(
        state=ALL,
        level=view.choice("level", _levels(view), _levels(view)[0]),
        base=shared.read_base(view, ALL, target),
        target=target,
        methods=DEFAULT_METHODS,
        counted_only=view.flag("counted"),
        symptoms=shared.read_symptoms(view),
        options=shared.read_options(view),
        spatial=False,
        fdr=view.flag("fdr"),
        significance=shared.read_significance(view),
        range_level=view.choice("range", RANGE_LEVELS, RANGE_LEVELS[0]),
    )
    try:
        comparison = set_up(view.dataset, study)
    except StudyError as error:
        if not study.counted_only:
            raise
        view.reject("counted", error.message)
        comparison = set_up(view.dataset, replace(study, counted_only=False))
    methods = shared.read_methods(view) or tuple(
        name for name in DEFAULT_METHODS if not comparison.case.obstacle(name)
    )
    return set_up(view.dataset, replace(comparison.study, methods=methods))


def controls(view: View, comparison: Comparison) -> list[Any]:
    study, target = comparison.study, comparison.case.year
    targets = [
        Choice(
            year,
            tr("{year} census", year=year) if kind == "census" else tr("{year} count", year=year),
            also={"base": None},
        )
        for year, kind in reversed(_targets(view).items())
    ]
    levels = [Choice(name, level_title(name), also={"area": None}) for name in _levels(view)]
    rarer = [
        select("level", tr("Level"), levels, study.level) if len(levels) > 1 else None,
        switch("counted", tr("Counted only"), study.counted_only),
        shared.symptoms_control(comparison.case),
        segments("range", tr("Range"), {level: f"{level}%" for level in RANGE_LEVELS}, study.range_level),
        shared.significance_control(study.significance),
        switch("fdr", tr("Filter false discoveries"), study.fdr),
    ]
    return [
        shared.base_control(view, ALL, target, study.base),
        select(
            "target", tr("Target"), targets, target, hint=tr("The methods estimate it without seeing it.")
        ),
        shared.methods_control(comparison.case, study.methods or ()),
        *shared.option_controls(study.methods or (), dict(study.options)),
        fold(tr("More choices"), *rarer, open=any(name in view.params for name in RARER)),
    ]
