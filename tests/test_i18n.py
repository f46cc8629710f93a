"""The Portuguese catalogue covers the source exactly."""

import ast
import tomllib
from collections import defaultdict
from functools import cache
from string import Formatter

from popdash.i18n import LOCALE_FOLDER, catalogue, msg, some, tr, use_language

SOURCE = LOCALE_FOLDER.parent


@cache
def calls():
    return [
        (f"{path.relative_to(SOURCE)}:{node.lineno}", node)
        for path in sorted(SOURCE.rglob("*.py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in ("msg", "tr")
    ]


def templates():
    return {node.args[0].value: place for place, node in calls() if isinstance(node.args[0], ast.Constant)}


def fields(template):
    return {name for _, name, _, _ in Formatter().parse(template) if name}


def test_every_template_is_a_literal():
    assert [place for place, node in calls() if not isinstance(node.args[0], ast.Constant)] == []


def test_every_field_is_given_a_value():
    wrong = [
        place
        for place, node in calls()
        if all(given := [keyword.arg for keyword in node.keywords])
        and fields(node.args[0].value) != set(given)
    ]
    assert wrong == []


def test_every_template_is_translated():
    assert {text: place for text, place in templates().items() if text not in catalogue("pt")} == {}


def test_no_translation_is_left_over():
    assert sorted(catalogue("pt").keys() - templates().keys()) == []


def test_translations_keep_their_fields():
    assert [
        text for text, translation in catalogue("pt").items() if fields(text) != fields(translation)
    ] == []


def test_a_text_has_one_translation():
    by_text = defaultdict(set)
    for path in (LOCALE_FOLDER / "pt").glob("*.toml"):
        for text, translation in tomllib.loads(path.read_text(encoding="utf-8")).items():
            by_text[text].add(translation)
    assert {text: translations for text, translations in by_text.items() if len(translations) > 1} == {}


def test_numbers_plurals_and_lists_follow_the_language():
    message = msg("{n:,.1f} {n:area|areas} in {year}: {names}", n=1234.5, year=2010, names=some("abcd", 2))
    assert str(message) == "1,234.5 areas in 2010: a, b and 2 more"
    with use_language("pt"):
        assert str(message) == "1.234,5 areas in 2010: a, b e mais 2"


def test_a_value_is_never_read_as_a_template():
    assert tr("{name}", name="{year} {0}") == "{year} {0}"
