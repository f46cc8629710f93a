"""The optional table of other people's projections."""

from dataclasses import replace

import pandas as pd
import pytest

from popdash.dataset import read_dataset, update_dataset, write_dataset
from popdash.errors import DatasetError
from popdash.sources.download.job import Delivery
from popdash.sources.download.merge import merged

ROWS = "code,year,value,source\n9000001,2020,17000,Fundação Sul-2009\n9000001,2020,18000,uni-2010\n"


@pytest.fixture
def projected(folder):
    (folder / "projections.csv").write_text(ROWS, encoding="utf-8")
    return folder


def test_a_dataset_without_projections_gains_no_file(folder, tmp_path):
    assert write_dataset(read_dataset(folder), tmp_path / "copy").projection_sources == ()
    assert not (tmp_path / "copy" / "projections.csv").exists()


def test_projections_survive_a_copy_and_a_change_to_another_table(projected, tmp_path):
    write_dataset(read_dataset(projected), tmp_path / "copy")
    changed = update_dataset(tmp_path / "copy", lambda old: replace(old, migration=old.migration.head(0)))
    assert changed.projection_sources == ("Fundação Sul-2009", "uni-2010")
    assert (tmp_path / "copy" / "projections.csv").read_text(encoding="utf-8") == ROWS


def test_projections_survive_a_download(projected):
    rows = pd.DataFrame({"code": ["9000001"], "year": [2031], "value": [20_000]})
    changed = update_dataset(
        projected, lambda old: merged(old, Delivery("official_estimates", rows, "IBGE"))[0]
    )
    assert changed.official_estimates["year"].max() == 2031
    assert (projected / "projections.csv").read_text(encoding="utf-8") == ROWS


def test_a_spreadsheets_file_reads_like_a_clean_one(projected):
    clean = read_dataset(projected).projections
    (projected / "projections.csv").write_bytes(ROWS.replace(",", ";").replace("\n", "\r\n").encode("cp1252"))
    pd.testing.assert_frame_equal(read_dataset(projected).projections, clean)


def test_a_back_test_knows_only_the_projections_made_before_its_target(projected):
    dataset = read_dataset(projected)
    assert dataset.until(2000, 2010, back_test=True).projection_sources == ("Fundação Sul-2009",)
    assert dataset.until(2000, 2010).projection_sources == dataset.projection_sources


@pytest.mark.parametrize(
    ("source", "fix"),
    [
        ("uni", "a hyphen and the year"),
        ("blend", "a hyphen and the year"),
        ("uni-0019", "a hyphen and the year"),
        ('"a,b-2010"', "cannot name a projection"),
        ("<b>uni</b>-2010", "cannot name a projection"),
        ("=A1-2010", "cannot name a projection"),
        ("u" * 41 + "-2010", "up to 40"),
        ("fundacao sul-2009", "Use one spelling"),
    ],
)
def test_a_source_that_cannot_be_a_methods_name_is_refused_with_its_line(projected, edit, source, fix):
    edit("projections.csv", "uni-2010", source)
    with pytest.raises(DatasetError, match=rf"projections\.csv, line 3: .*{fix}"):
        read_dataset(projected)


def test_a_users_own_file_of_that_name_is_neither_read_nor_overwritten(projected, caplog):
    rows = read_dataset(projected).projections
    (projected / "projections.csv").write_text("town,2030\nAlfa,12\n")
    assert update_dataset(
        projected, lambda old: replace(old, migration=old.migration.head(0))
    ).projections.empty
    assert "lacks the columns code,year,value,source" in caplog.text
    with pytest.raises(DatasetError, match="another name"):
        update_dataset(projected, lambda old: replace(old, projections=rows))
    assert (projected / "projections.csv").read_text() == "town,2030\nAlfa,12\n"
