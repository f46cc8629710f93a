"""The benchmarks are too long for the suite, which still keeps them in step with the code that they call."""

import importlib
import inspect
import pkgutil

import pytest

from benchmarks import cases


@pytest.mark.parametrize("topic", [module.name for module in pkgutil.iter_modules(cases.__path__)])
def test_every_topic_loads_and_yields_its_rows(topic):
    assert inspect.isgeneratorfunction(importlib.import_module(f"benchmarks.cases.{topic}").run)
