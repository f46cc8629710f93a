import pytest

from popdash.dataset import read_dataset, write_dataset
from popdash.sources.importing import Question, import_file, undo_import
from tests.sources.importing.places import SMALL, read

TWO_SOURCES = "code,year,value,source\n4106902,2030,1100,a-2018\n4106902,2030,1200,b-2024\n"


@pytest.mark.parametrize("source", [None, "ipardes"])
def test_a_projection_needs_its_maker_and_year(source):
    with pytest.raises(Question) as caught:
        read("Município;2030\nCuritiba;1100\n", "projection", source=source)
    assert caught.value.option == "source"


def test_a_column_of_sources_is_read_whole_or_by_name():
    assert read(TWO_SOURCES, "projection").rows["source"].tolist() == ["a-2018", "b-2024"]
    assert read(TWO_SOURCES, "projection", source="b-2024").rows["value"].tolist() == [1200]


def test_a_second_import_replaces_only_its_own_source(tmp_path):
    folder, file = tmp_path / "data", tmp_path / "projection.csv"
    write_dataset(SMALL, folder)
    file.write_text(TWO_SOURCES)
    import_file(file, "projection", data=folder)
    file.write_text("code;2030\n4106902;1300\n")
    import_file(file, "projection", data=folder, source="B-2024")
    assert read_dataset(folder).projections["value"].tolist() == [1100, 1300]
    undo_import(folder)
    assert read_dataset(folder).projections["value"].tolist() == [1100, 1200]
