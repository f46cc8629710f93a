"""The choices of an estimate, which two pages share: read from the URL, and drawn as controls.

A pin is the parameter `pin.CODE.YEAR=PEOPLE`, and a share `share.CODE=PERCENT`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from popdash.dashboard.components import study_controls as shared
from popdash.dashboard.components.aibi_card import read_corrections
from popdash.dashboard.components.controls import Choice, checks, segments, select, switch, text_box
from popdash.dashboard.view import BadLinkValue, View, whole_number
from popdash.dataset import own_areas
from popdash.errors import StudyError
from popdash.estimation import Pin, Plan
from popdash.estimation.outlook import PROJECTED, total_obstacles
from popdash.estimation.plan import MAX_PINS, first_year, parse_pinned, parse_share, parse_years, resolve_plan
from popdash.i18n import msg, number, tr
from popdash.methods import registry
from popdash.methods.symptoms import symptom_title
from popdash.study import ALL, LAST_TARGET, RANGE_LEVELS
from popdash.study.total_sources import COMPONENTS, OFFICIAL, TOTAL_SOURCES, one_state_only
from popdash.study.totals import FALLBACK

# On a page, a range of years for all the states at once is at most this long, so that it comes in seconds.
LONGEST_FOR_ALL = 15
RARER = ("base", "range", "past", "exact", "symptoms")


def pin_param(code: str, year: int | None) -> str:
    return f"pin.{code}.{year}"


def local_params(view: View) -> list[str]:
    """The parameters that belong to one state."""
    typed = ["total"] * (view.params.get("total", OFFICIAL) not in TOTAL_SOURCES)
    return [*typed, "pinning", *(name for name in view.params if name.startswith(("pin.", "share.")))]


def starts(view: View, state: str, year: int) -> range:
    """The years that a range ending in `year` may start in."""
    earliest = first_year(view.dataset, state)
    return range(max(earliest, year - LONGEST_FOR_ALL + 1) if state == ALL else earliest, year)


def read_plan(view: View, state: str, *, ranged: bool) -> Plan:
    """A resolved plan. A parameter that is wrong, by itself or beside the others, is given up with a note."""
    plan = resolve_plan(
        view.dataset,
        Plan(
            state=state,
            base=shared.read_base(view, state),
            scale_past=view.flag("past"),
            exact_dates=view.flag("exact"),
            symptoms=shared.read_symptoms(view),
            options=shared.read_options(view) | read_corrections(view),
            range_level=view.choice("range", RANGE_LEVELS, RANGE_LEVELS[0]),
        ),
    )

    def adopt(param: str, change: Callable[[Plan, str], Plan]) -> Plan:
        return view.parsed(param, lambda text: resolve_plan(view.dataset, change(plan, text)), plan)

    plan = adopt("year", lambda plan, text: replace(plan, years=parse_years(text)[1]))
    if ranged:
        year = plan.span[-1]
        plan = replace(plan, years=(view.choice("from", starts(view, state, year), year), year))
    plan = adopt("method", lambda plan, text: _with_method(view, plan, text))
    plan = adopt("total", lambda plan, text: _with_total(view, plan, text))
    for param in [name for name in view.params if name.startswith(("pin.", "share."))][: 2 * MAX_PINS]:
        plan = adopt(param, partial(_with_own_figure, param))
    return plan


def _with_method(view: View, plan: Plan, name: str) -> Plan:
    if (method := registry(view.dataset).get(name)) is None:
        raise BadLinkValue(name)
    if reason := plan.frame(view.dataset).obstacles(plan.span).get(name):
        raise StudyError(msg("{method} did not run: it {reason}.", method=method.title, reason=reason))
    return replace(plan, method=method.name)


def _with_total(view: View, plan: Plan, text: str) -> Plan:
    if text not in TOTAL_SOURCES:
        one_state_only(len(view.dataset.states) if plan.state == ALL else 1)
    elif text in PROJECTED and (reason := total_obstacles(view.dataset, plan, [text]).get(text)):
        raise StudyError(reason)
    return replace(plan, total=text)


def _with_own_figure(param: str, plan: Plan, text: str) -> Plan:
    kind, _, target = param.partition(".")
    if kind == "share":
        return replace(plan, shares={**plan.shares, target: parse_share(target, text)})
    code, _, year = target.rpartition(".")
    return replace(plan, pins=(*plan.pins, Pin(code, parse_pinned(code, text), whole_number(year))))


def year_control(view: View, plan: Plan) -> Any:
    assert plan.base is not None
    last, censuses = plan.base[1], view.dataset.censuses(str(plan.state))
    start = view.params.get("from")

    def choice(year: int) -> Choice:
        label = tr("{year} census", year=year) if year in censuses and year <= last else str(year)
        group = tr("Counted or interpolated") if year <= last else tr("After {year}", year=last)
        keeps_start = start is None or start in map(str, starts(view, str(plan.state), year))
        return Choice(year, label, group, also={} if keeps_start else {"from": None})

    years = range(first_year(view.dataset, str(plan.state)), LAST_TARGET + 1)
    return select("year", tr("Year"), map(choice, years), plan.span[-1])


def method_control(view: View, plan: Plan, hint: str | None = None) -> Any:
    obstacles = plan.frame(view.dataset).obstacles(plan.span)
    choices = [
        Choice(name, method.title, method.family.value, disabled=obstacles.get(name))
        for name, method in registry(view.dataset).items()
    ]
    return select("method", tr("Method"), choices, plan.method, hint=hint)


def total_controls(view: View, plan: Plan) -> list[Any]:
    # Projecting every state by age takes seconds, so that total is checked only once it is picked.
    checked = [name for name in PROJECTED if name != COMPONENTS or plan.state != ALL]
    obstacles = total_obstacles(view.dataset, plan, checked)
    choices = [
        Choice(
            name,
            TOTAL_SOURCES[name].title,
            disabled=tr("not available for these years") if name in obstacles else None,
        )
        for name in PROJECTED
    ]
    total, typed = plan.total or (FALLBACK if OFFICIAL in obstacles else OFFICIAL), ""
    if not isinstance(total, str):
        choices.append(Choice(total, tr("Your own figure")))
        typed = number(total)
    own = text_box("total", tr("Or type a total"), typed, placeholder=number(11_824_665), numeric=True)
    return [select("total", tr("The state's total"), choices, total), None if plan.state == ALL else own]


def rarer_controls(view: View, plan: Plan) -> list[Any]:
    symptoms = {name: str(symptom_title(name)).capitalize() for name in sorted(view.dataset.symptoms)}
    past_hint = tr("Census years and those between them too, so that a series has no jump.")
    return [
        shared.base_control(view, str(plan.state), None, plan.base),
        segments("range", tr("Range"), {level: f"{level}%" for level in RANGE_LEVELS}, plan.range_level),
        switch("past", tr("Scale the past to the total"), plan.scale_past, hint=past_hint),
        switch(
            "exact", tr("Use exact reference dates"), plan.exact_dates, hint=tr("In place of whole years.")
        ),
        checks(
            "symptoms",
            tr("Symptoms"),
            symptoms,
            plan.symptoms or symptoms,
            hint=shared.symptoms_hint(plan.symptoms),
        )
        if symptoms
        else None,
    ]


def pin_box(view: View, code: str, year: int | None, people: int | None = None) -> Any:
    name = own_areas(view.dataset).table.at[code, "name"]
    return text_box(
        pin_param(code, year),
        tr("{name} in {year}", name=name, year=year),
        number(people) if people else "",
        placeholder=tr("People"),
        hint=tr("Empty the box to unpin it.") if people else None,
        numeric=True,
    )
