"""The choices of a Study that several pages share: each read from the URL, and drawn as a control."""

from collections.abc import Collection, Iterable, Sequence
from typing import Any

from dash import html

from popdash.dashboard.components.blocks import swatch
from popdash.dashboard.components.controls import Choice, checks, search, segments, select
from popdash.dashboard.view import View
from popdash.dataset.areas import level_title
from popdash.dataset.states import state_name
from popdash.evaluation.spatial import SIGNIFICANCE, SIGNIFICANCES
from popdash.i18n import number, tr
from popdash.methods import get_method, method_options, registry
from popdash.methods.symptoms import symptom_title
from popdash.study import ALL, Case
from popdash.study.choices import base_periods, check_state
from popdash.text import fold

OPENING_STATE = "PR"


def read_level(view: View) -> str:
    return view.choice("level", view.dataset.levels, view.dataset.levels[0])


def read_state(view: View, *, allow_all: bool = True) -> str:
    """By default the selected area's state, else one state, since all of them take longer to show."""
    dataset = view.dataset
    default = OPENING_STATE if OPENING_STATE in dataset.states else dataset.states[0]
    default = dataset.state_of.get(view.params.get("area"), default)
    state = view.parsed("state", lambda text: check_state(dataset, text), default)
    return default if state == ALL and not allow_all else state


def state_control(view: View, state: str, *, allow_all: bool = True, clears: Iterable[str] = ()) -> Any:
    """`clears` names other parameters that make no sense in another state."""
    also = dict.fromkeys(("area", *clears))
    states = sorted(view.dataset.states, key=lambda label: fold(state_name(label)))
    choices = [Choice(label, state_name(label), also=also) for label in states]
    if allow_all and len(states) > 1:
        choices.insert(0, Choice(ALL, tr("All states"), also=also))
    return select("state", tr("State"), choices, state)


def town_control(view: View, code: str, *, clears: Iterable[str] = ()) -> Any:
    """Any area of the dataset. `clears` names the parameters that one in another state leaves behind."""
    areas, state = view.dataset.areas, view.dataset.state_of[code]
    local = dict.fromkeys(name for name in (*clears, "state") if name in view.params)
    several = len(view.dataset.states) > 1
    towns = [
        Choice(area, f"{name} ({where})" if several else name, also=local if where != state else {})
        for area, name, where in zip(areas["code"], areas["name"], areas["state"], strict=True)
    ]
    label = tr("Municipality") if view.dataset.settings.level == "municipality" else tr("Area")
    return search("area", label, towns, code, hint=tr("Type a name, with or without accents, or a code."))


def level_control(view: View, level: str, *, clears: Iterable[str] = ()) -> Any:
    choices = [
        Choice(name, level_title(name), also=dict.fromkeys(("area", *clears))) for name in view.dataset.levels
    ]
    return select("level", tr("Level"), choices, level) if len(choices) > 1 else None


def period_text(period: tuple[int, int]) -> str:
    return f"{period[0]}-{period[1]}"


def read_base(view: View, state: str, target: int | None = None) -> tuple[int, int] | None:
    periods = {period_text(p): p for p in base_periods(view.dataset.enumerations(state), target)}
    return view.lookup("base", periods, next(iter(periods.values()), None))


def base_control(view: View, state: str, target: int | None, base: tuple[int, int] | None) -> Any:
    years = view.dataset.enumerations(state)

    def group(period: tuple[int, int]) -> str:
        if target is not None and period[1] > target:
            return tr("Around the target year")
        return (
            tr("Censuses")
            if all(years[year] == "census" for year in period)
            else tr("With a population count")
        )

    choices = [Choice(period_text(p), f"{p[0]}–{p[1]}", group(p)) for p in base_periods(years, target)]
    hint = tr("The years that the methods learn from.")
    return select("base", tr("Base period"), choices, base and period_text(base), hint=hint)


def read_methods(view: View) -> tuple[str, ...] | None:
    return view.many("methods", registry(view.dataset))


def method_choices(case: Case) -> list[Choice]:
    """Every method by family. One that cannot run is disabled, with the reason."""
    return [
        Choice(
            name,
            method.title,
            group=method.family.value,
            colour=method.colour,
            hint=method.summary,
            disabled=case.obstacle(name),
        )
        for name, method in registry(case.frame.dataset).items()
    ]


def methods_control(case: Case, chosen: Collection[str]) -> Any:
    return checks("methods", tr("Methods"), method_choices(case), chosen)


def method_label(name: str) -> html.Span:
    """A method's one name beside its one colour."""
    return swatch(get_method(name).colour, get_method(name).title)


def read_symptoms(view: View) -> tuple[str, ...] | None:
    return view.many("symptoms", view.dataset.symptoms)


def covering_symptoms(case: Case) -> list[str]:
    """The dataset's symptoms that cover the study's years."""
    everywhere = case.inputs.values()
    return [
        name
        for name in sorted(case.frame.dataset.symptoms)
        if any(all(inputs.covers(name, year) for year in inputs.years) for inputs in everywhere)
    ]


def symptoms_hint(chosen: Sequence[str] | None) -> str:
    if chosen:
        return tr("The blend reads all that you chose, whatever they are worth.")
    return tr("Until you choose, the blend leaves out any that does not help.")


def symptoms_control(case: Case) -> Any:
    covering = covering_symptoms(case)
    choices = [
        Choice(
            name,
            _capital(str(symptom_title(name))),
            disabled=None if name in covering else tr("does not cover these years"),
        )
        for name in sorted(case.frame.dataset.symptoms)
    ]
    return (
        checks(
            "symptoms",
            tr("Symptoms"),
            choices,
            case.frame.reading.symptoms or covering,
            hint=symptoms_hint(case.frame.reading.symptoms),
        )
        if choices
        else None
    )


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def read_options(view: View) -> dict[str, str]:
    chosen = {name: view.choice(name, option.choices, "") for name, option in method_options().items()}
    return {name: value for name, value in chosen.items() if value}


def option_controls(methods: Sequence[str], chosen: dict[str, str]) -> list[Any]:
    """The settings of those methods that have any."""
    options = {option.name: option for name in methods for option in get_method(name).options}
    return [
        select(name, option.title, option.choices, chosen.get(name, next(iter(option.choices))))
        for name, option in options.items()
    ]


def read_significance(view: View) -> float:
    return view.choice("significance", SIGNIFICANCES, SIGNIFICANCE)


def significance_control(significance: float) -> Any:
    levels = {level: number(level, "g") for level in SIGNIFICANCES}
    hint = tr("A smaller p keeps only the surest clusters.")
    return segments("significance", tr("Significance of the clusters"), levels, significance, hint=hint)
