"""The Compare page's Study: read from the URL, and drawn as the side panel."""

from dataclasses import replace
from typing import Any

from popdash.comparison import Comparison, set_up
from popdash.dashboard.components import fold
from popdash.dashboard.components import study_controls as shared
from popdash.dashboard.components.aibi_card import read_corrections
from popdash.dashboard.components.controls import Choice, select, switch, text_box
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.evaluation.weights import DEFAULT_NEIGHBOURS, MAX_NEIGHBOURS, WEIGHTS
from popdash.i18n import number, tr
from popdash.study import ALL, RANGE_LEVELS, Case, Study
from popdash.study.choices import base_periods, check_target
from popdash.study.total_sources import OBSERVED, TOTAL_SOURCES
from popdash.study.totals import total_obstacle

RARER = ("level", "total", "scaled", "exact", "symptoms", "weights", "k", "significance", "fdr")


def _targets(years: dict[int, str]) -> list[int]:
    """The enumerations that can be estimated from two others."""
    return [year for year in years if base_periods(years, year)]


def read_comparison(view: View) -> Comparison | None:
    """None where the data allows no back-test."""
    level = shared.read_level(view)
    state = ALL if level == "state" else shared.read_state(view)
    years = view.dataset.enumerations(state)
    if not _targets(years):
        return None
    target = view.choice("target", _targets(years), check_target(years, None))
    study = Study(
        state=state,
        level=level,
        base=shared.read_base(view, state, target),
        target=target,
        methods=shared.read_methods(view),
        total=view.params.get("total"),
        scaled=view.flag("scaled", True),
        counted_only=view.flag("counted"),
        exact_dates=view.flag("exact"),
        symptoms=shared.read_symptoms(view),
        options=shared.read_options(view) | read_corrections(view),
        weights=view.choice("weights", WEIGHTS, "queen"),
        neighbours=view.choice("k", range(1, MAX_NEIGHBOURS + 1), DEFAULT_NEIGHBOURS),
        fdr=view.flag("fdr"),
        significance=shared.read_significance(view),
        range_level=view.choice("range", RANGE_LEVELS, RANGE_LEVELS[0]),
    )
    return _set_up(view, study)


def _set_up(view: View, study: Study) -> Comparison:
    """Two choices can be sound in themselves and still fail with the rest: give those up, with a note."""
    try:
        return set_up(view.dataset, study)
    except StudyError as error:
        if study.total is not None:
            view.reject("total", error.message)
            return _set_up(view, replace(study, total=None))
        if study.counted_only:
            view.reject("counted", error.message)
            return _set_up(view, replace(study, counted_only=False))
        raise


def state_only(view: View) -> Any:
    return shared.state_control(view, shared.read_state(view))


def controls(view: View, comparison: Comparison) -> list[Any]:
    study, target = comparison.study, comparison.case.year
    state, methods = str(study.state), study.methods or ()
    counted_hint = tr("Leaves out areas that were estimated, not counted, in one of the years.")
    return [
        shared.state_control(view, state, clears=["pick", *_stale_elsewhere(comparison)]),
        shared.base_control(view, state, target, study.base),
        _target_control(view, comparison),
        switch("counted", tr("Counted only"), study.counted_only, hint=counted_hint)
        if _has_estimated(comparison)
        else None,
        shared.methods_control(comparison.case, methods),
        *shared.option_controls(methods, dict(study.options)),
        fold(tr("More choices"), *_rarer(view, comparison), open=any(name in view.params for name in RARER)),
    ]


def _stale_elsewhere(comparison: Comparison) -> list[str]:
    """A typed total belongs to one state, and a single state cannot be split into states."""
    stale = {"total": isinstance(comparison.study.total, float), "level": comparison.study.level == "state"}
    return [name for name, is_stale in stale.items() if is_stale]


def _has_estimated(comparison: Comparison) -> bool:
    rows, study = comparison.frame.dataset.population, comparison.study
    return (
        study.counted_only
        or rows.loc[rows["kind"] == "estimated", "year"].isin([*(study.base or ()), study.target]).any()
    )


def _target_control(view: View, comparison: Comparison) -> Any:
    years, base = view.dataset.enumerations(str(comparison.study.state)), comparison.study.base

    def choice(year: int) -> Choice:
        label = tr("{year} census", year=year) if years[year] == "census" else tr("{year} count", year=year)
        keeps_base = base is not None and year > base[1]
        return Choice(year, label, also={"total": None} if keeps_base else {"total": None, "base": None})

    choices = [choice(year) for year in reversed(_targets(years))]
    hint = tr("The methods estimate it without seeing it.")
    return select("target", tr("Target"), choices, comparison.study.target, hint=hint)


def _total_choice(case: Case, name: str) -> Choice:
    if name != OBSERVED and total_obstacle(case.frame, name, (case.year,)):
        return Choice(name, TOTAL_SOURCES[name].title, disabled=tr("not available for these years"))
    return Choice(name, TOTAL_SOURCES[name].title)


def _total_controls(comparison: Comparison) -> list[Any]:
    total = comparison.study.total
    choices = [_total_choice(comparison.case, name) for name in TOTAL_SOURCES]
    if isinstance(total, float):
        choices.append(Choice(total, tr("Your own figure")))
    own = text_box(
        "total",
        tr("Or type a total"),
        number(total) if isinstance(total, float) else "",
        placeholder=number(11_824_665),
        numeric=True,
    )
    return [
        select("total", tr("The state's total"), choices, total),
        own if len(comparison.case.inputs) == 1 else None,
    ]


def _rarer(view: View, comparison: Comparison) -> list[Any]:
    study = comparison.study
    counts = {k: str(k) for k in range(1, MAX_NEIGHBOURS + 1)}
    fdr_hint = tr("Keeps only the clusters that survive testing so many areas at once. Slower.")
    return [
        shared.level_control(
            view, str(study.level), clears=["pick", "total"] if isinstance(study.total, float) else ["pick"]
        ),
        *_total_controls(comparison),
        switch("scaled", tr("Scale every method to the total"), study.scaled),
        switch(
            "exact", tr("Use exact reference dates"), study.exact_dates, hint=tr("In place of whole years.")
        ),
        shared.symptoms_control(comparison.case),
        select("weights", tr("Neighbours"), WEIGHTS, study.weights),
        select("k", tr("How many neighbours"), counts, study.neighbours) if study.weights == "knn" else None,
        shared.significance_control(study.significance),
        switch("fdr", tr("Filter false discoveries"), study.fdr, hint=fdr_hint),
    ]
