"""The Compare page's Study: read from the URL, and drawn as the side panel."""

from dataclasses import replace
from functools import partial
from typing import Any

from popdash.dashboard.components import fold
from popdash.dashboard.components import study_controls as shared
from popdash.dashboard.components.controls import Choice, select, switch, text_box
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.evaluation.weights import DEFAULT_NEIGHBOURS, MAX_NEIGHBOURS, WEIGHTS
from popdash.i18n import language, number, tr
from popdash.setting import Setting, prepare
from popdash.study import ALL, RANGE_LEVELS, Study, base_periods, check_target
from popdash.totals import TOTAL_SOURCES, find_totals

RARER = ("level", "total", "scaled", "exact", "symptoms", "weights", "k", "fdr")


def _targets(years: dict[int, str]) -> list[int]:
    """The enumerations that can be estimated from two others."""
    return [year for year in years if base_periods(years, year)]


def read_setting(view: View) -> Setting | None:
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
        options=shared.read_options(view),
        weights=view.choice("weights", WEIGHTS, "queen"),
        neighbours=view.choice("k", range(1, MAX_NEIGHBOURS + 1), DEFAULT_NEIGHBOURS),
        fdr=view.flag("fdr"),
        range_level=view.choice("range", RANGE_LEVELS, RANGE_LEVELS[0]),
    )
    return _prepared(view, study)


def _prepared(view: View, study: Study) -> Setting:
    """Two choices can be sound in themselves and still fail with the rest: give those up, with a note."""
    try:
        return prepare(view.dataset, study)
    except StudyError as error:
        if study.total is not None:
            view.reject("total", error.message)
            return _prepared(view, replace(study, total=None))
        if study.counted_only:
            view.reject("counted", error.message)
            return _prepared(view, replace(study, counted_only=False))
        raise


def state_only(view: View) -> Any:
    return shared.state_control(view, shared.read_state(view))


def controls(view: View, setting: Setting) -> list[Any]:
    study, target = setting.study, setting.evidence.target_year
    state, methods = str(study.state), study.methods or ()
    counted_hint = tr("Leaves out areas that were estimated, not counted, in one of the years.")
    return [
        shared.state_control(view, state, clears=_stale_elsewhere(setting)),
        shared.base_control(view, state, target, study.base),
        _target_control(view, setting),
        switch("counted", tr("Counted only"), study.counted_only, hint=counted_hint)
        if _has_estimated(setting)
        else None,
        shared.methods_control(setting, methods),
        *shared.option_controls(methods, dict(study.options)),
        fold(tr("More choices"), *_rarer(view, setting), open=any(name in view.params for name in RARER)),
    ]


def _stale_elsewhere(setting: Setting) -> list[str]:
    """A typed total belongs to one state, and a single state cannot be split into states."""
    return ["total"] * isinstance(setting.study.total, float) + ["level"] * (setting.study.level == "state")


def _has_estimated(setting: Setting) -> bool:
    rows, study = setting.dataset.population, setting.study
    return (
        study.counted_only
        or rows.loc[rows["kind"] == "estimated", "year"].isin([*(study.base or ()), study.target]).any()
    )


def _target_control(view: View, setting: Setting) -> Any:
    years, base = view.dataset.enumerations(str(setting.study.state)), setting.study.base

    def choice(year: int) -> Choice:
        label = tr("{year} census", year=year) if years[year] == "census" else tr("{year} count", year=year)
        keeps_base = base is not None and year > base[1]
        return Choice(year, label, also={"total": None} if keeps_base else {"total": None, "base": None})

    choices = [choice(year) for year in reversed(_targets(years))]
    hint = tr("The methods estimate it without seeing it.")
    return select("target", tr("Target"), choices, setting.study.target, hint=hint)


def _total_choice(setting: Setting, name: str) -> Choice:
    try:
        find_totals(setting.evidence, setting.codes, name, setting.observed)
    except StudyError:
        return Choice(name, TOTAL_SOURCES[name].title, disabled=tr("not available for these years"))
    return Choice(name, TOTAL_SOURCES[name].title)


def _total_controls(setting: Setting) -> list[Any]:
    total = setting.study.total
    choices = [
        setting.evidence.memo(
            ("total choice", name, setting.study.state, language()), partial(_total_choice, setting, name)
        )
        for name in TOTAL_SOURCES
    ]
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
        own if len(setting.inputs) == 1 else None,
    ]


def _rarer(view: View, setting: Setting) -> list[Any]:
    study = setting.study
    counts = {k: str(k) for k in range(1, MAX_NEIGHBOURS + 1)}
    fdr_hint = tr("Keeps only the clusters that survive testing so many areas at once. Slower.")
    return [
        shared.level_control(view, str(study.level), clears=["total"] * isinstance(study.total, float)),
        *_total_controls(setting),
        switch("scaled", tr("Scale every method to the total"), study.scaled),
        switch(
            "exact", tr("Use exact reference dates"), study.exact_dates, hint=tr("In place of whole years.")
        ),
        shared.symptoms_control(setting),
        select("weights", tr("Neighbours"), WEIGHTS, study.weights),
        select("k", tr("How many neighbours"), counts, study.neighbours) if study.weights == "knn" else None,
        switch("fdr", tr("Filter false discoveries"), study.fdr, hint=fdr_hint),
    ]
