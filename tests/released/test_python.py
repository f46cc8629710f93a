"""A program written against 0.1.0 still imports, calls and reads what it did."""

import importlib
import inspect

import pytest

import popdash
from tests.released.record import record

NAMES, RESULTS = record("names"), record("results")
CALLS = [(module, name) for module, entry in NAMES.items() for name in entry.get("calls", {})]


def released_signature(module, name):
    return inspect.signature(eval(f"lambda {NAMES[module]['calls'][name]}: None"))


@pytest.mark.parametrize("path", NAMES)
def test_names_still_import(path):
    module, entry = importlib.import_module(path), NAMES[path]
    names = [*entry.get("all", ()), *entry.get("calls", ()), *entry.get("others", ())]
    assert [name for name in names if not hasattr(module, name)] == []
    assert set(entry.get("all", ())) <= set(getattr(module, "__all__", ()))


@pytest.mark.parametrize(("module", "name"), CALLS)
def test_calls_still_bind(module, name):
    then = released_signature(module, name).parameters.values()
    now = inspect.signature(getattr(importlib.import_module(module), name))
    by_position = [p for p in then if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD)]
    unnamed = [p.name for p in then if p.kind is p.POSITIONAL_ONLY]
    named = [p for p in then if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]

    bound = now.bind_partial(*(p.name for p in by_position)).arguments
    for parameter in by_position:
        assert parameter.name in unnamed or bound.get(parameter.name) == parameter.name, "the order changed"
    now.bind(*unnamed, **{p.name: None for p in named})
    needed = [p.name for p in then if p.kind is p.POSITIONAL_ONLY and p.default is p.empty]
    now.bind(*needed, **{p.name: None for p in named if p.default is p.empty})
    open_ended = {p.kind for p in then if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD)}
    assert open_ended <= {p.kind for p in now.parameters.values()}


@pytest.mark.parametrize(
    ("function", "request_"),
    [
        ("compare", popdash.Study(state="Belmar", methods=["aibi"], spatial=False)),
        ("estimate", popdash.Plan(state="Belmar", method="aibi", years=2024)),
    ],
)
def test_keywords_say_what_a_study_or_plan_says(simulated, function, request_):
    parameters = released_signature("popdash", function).parameters.values()
    keywords = {p.name: getattr(request_, p.name) for p in parameters if p.kind is p.KEYWORD_ONLY}
    call, table = getattr(popdash, function), {"compare": "values", "estimate": "people"}[function]
    expected = getattr(call(simulated, request_), table)
    assert getattr(call(simulated, **keywords), table).equals(expected)
    overridden = call(simulated, type(request_)(state="Alvora"), **keywords)
    assert getattr(overridden, table).equals(expected)


@pytest.mark.parametrize("result", RESULTS)
def test_results_keep_their_documented_attributes(simulated, births, result):
    for path in ("ages", "estimation", "i18n", "sources.importing"):
        importlib.import_module(f"popdash.{path}")
    scope = {"popdash": popdash, "data": simulated, "births": births}
    scope["it"] = eval(RESULTS[result]["make"], scope)
    broken = {}
    for use in RESULTS[result]["uses"]:
        try:
            eval(use, scope)
        except (AttributeError, LookupError, TypeError) as error:
            broken[use] = error
    assert broken == {}


@pytest.mark.parametrize(
    ("module", "name"), [(module, name) for module in NAMES for name in NAMES[module].get("members", {})]
)
def test_classes_keep_their_members(module, name):
    kind = getattr(importlib.import_module(module), name)
    members = {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}
    assert set(NAMES[module]["members"][name]) <= members


def test_a_mistake_is_a_value_error():
    assert issubclass(popdash.PopdashError, ValueError)
