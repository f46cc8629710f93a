"""Every method: those in the `METHODS` of this package's modules, and a dataset's own projections."""

import importlib
import pkgutil
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from popdash.dataset import Dataset
from popdash.errors import StudyError
from popdash.i18n import msg
from popdash.methods.contract import Family, Method, Option
from popdash.methods.rivals import rival_method


def registry(dataset: Dataset | None = None) -> Mapping[str, Method]:
    """The methods by name, family by family.

    Args:
        dataset: Adds a method for each of its projections, such as "ipardes-2018".

    Returns:
        Each name's Method.

    Example:
        >>> list(registry(data))
    """
    if dataset is None or not dataset.projection_sources:
        return _built_in()
    rivals = [rival_method(source) for source in dataset.projection_sources if source not in _built_in()]
    return _by_family([*_built_in().values(), *filter(None, rivals)])


@cache
def _built_in() -> Mapping[str, Method]:
    methods: list[Method] = []
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        methods += getattr(importlib.import_module(f"{__package__}.{module.name}"), "METHODS", ())
    return _by_family(methods)


def _by_family(methods: Sequence[Method]) -> dict[str, Method]:
    return {method.name: method for family in Family for method in methods if method.family is family}


def method_options() -> dict[str, Option]:
    return {option.name: option for method in registry().values() for option in method.options}


def get_method(name: str, dataset: Dataset | None = None) -> Method:
    """A method by its name.

    Args:
        name: One of `registry(dataset)`.
        dataset: The one that must hold the projection, if the name is a projection's. Without it, such a
            method is given all the same, and cannot run on a dataset that lacks its figures.

    Returns:
        The Method.

    Raises:
        StudyError: There is no such method.

    Example:
        >>> get_method("ipardes-2018", data).summary
    """
    known = registry(dataset)
    if method := known.get(name) or (rival_method(name) if dataset is None else None):
        return method
    if close := get_close_matches(name, known, n=1):
        raise StudyError(msg('There is no method "{name}". Did you mean {close}?', name=name, close=close[0]))
    if rival_method(name):
        raise StudyError(
            msg(
                'This dataset has no projection "{name}". Add it on the Data page, or with popdash import '
                "--variable projection.",
                name=name,
            )
        )
    raise StudyError(msg('There is no method "{name}". Run "popdash methods" for the list.', name=name))
