from popdash.evaluation.glossary import MEASURES
from scripts.update_methods_table import PAGE, updated

TEXT = PAGE.read_text(encoding="utf-8")


def test_the_table_of_methods_is_current():
    assert updated(TEXT) == TEXT, "Run: python -m scripts.update_methods_table"


def test_every_measure_is_defined():
    assert [name for name in MEASURES if f"`{name}`" not in TEXT] == []
