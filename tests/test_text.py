import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from popdash.text import decode, fold, parse_people, slug


def test_names_match_without_accents_case_or_punctuation():
    assert fold(" Santa Bárbara D’OESTE") == fold("santa barbara d'oeste") == "santa barbara d oeste"


@given(st.text())
def test_a_slug_is_safe_whatever_the_name(name):
    assert re.fullmatch(r"([a-z0-9]+(-[a-z0-9]+)*)?", slug(name))


def test_a_slug_stays_readable():
    assert slug("../São João d'Aliança") == "sao-joao-d-alianca"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_text_is_decoded_however_it_was_saved(encoding):
    assert decode("SÃO JOÃO d’Aliança".encode(encoding)) == "SÃO JOÃO d’Aliança"


def test_lines_of_two_encodings_and_loose_accents_are_mended():
    assert decode("Parana\u0301\n".encode() + "Goiás".encode("cp1252")) == "Paraná\nGoiás"


@pytest.mark.parametrize(
    ("typed", "people"),
    [
        *[(typed, 11_824_665) for typed in ("11824665", "11.824.665", "11,824,665", "11 824\u00a0665")],
        ("1.234", 1234),
        ("1.234,5", 1234.5),
        ("12,5", 12.5),
        *[(typed, None) for typed in ("", "many", "nan", "1e9", "1.23.456", "1,234,56")],
    ],
)
def test_head_counts_as_typed(typed, people):
    assert parse_people(typed) == people
