"""Every method, found by importing the modules of this package and reading their `METHODS`."""

import importlib
import pkgutil
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from popdash.errors import StudyError
from popdash.i18n import msg
from popdash.methods.contract import Family, Method, Option


@cache
def registry() -> Mapping[str, Method]:
    """The methods by name, family by family."""
    methods: list[Method] = []
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        methods += getattr(importlib.import_module(f"{__package__}.{module.name}"), "METHODS", ())
    return {method.name: method for family in Family for method in methods if method.family is family}


def method_options() -> dict[str, Option]:
    return {option.name: option for method in registry().values() for option in method.options}


def get_method(name: str) -> Method:
    if name in registry():
        return registry()[name]
    if close := get_close_matches(name, registry(), n=1):
        raise StudyError(msg('There is no method "{name}". Did you mean {close}?', name=name, close=close[0]))
    raise StudyError(msg('There is no method "{name}". Run "popdash methods" for the list.', name=name))
