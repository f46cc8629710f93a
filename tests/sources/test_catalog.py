import gc
import weakref
from dataclasses import replace

import pytest
import shapely

from popdash.dataset import update_dataset, write_dataset
from popdash.errors import DatasetError
from popdash.sources.catalog import Catalog, load_dataset, writing_folder


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("POPDASH_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def store_as(example):
    def store(name, folder):
        write_dataset(
            replace(example, settings=replace(example.settings, name=name), boundaries=None), folder
        )
        return folder

    return store


def test_the_default_is_the_given_folder_then_the_users_own_then_the_example(
    home, store_as, tmp_path, monkeypatch
):
    assert load_dataset().settings.name == "Minas Gerais"
    store_as("Own", writing_folder())
    assert load_dataset().settings.name == "Own"
    monkeypatch.setenv("POPDASH_DATA", str(store_as("From the environment", tmp_path / "a")))
    assert load_dataset().settings.name == "From the environment"
    assert load_dataset(store_as("Given", tmp_path / "b")).settings.name == "Given"


def test_datasets_are_listed_by_name_with_the_given_one_first(home, store_as, tmp_path):
    store_as("Other", home / "another")
    store_as("Own", home / "brasil")
    (home / "no-dataset").mkdir()
    titles = Catalog(store_as("Given", tmp_path / "given")).titles()
    assert list(titles) == ["main", "brasil", "another", "example", "simulated"]
    assert titles["another"] == "Other"


def test_a_name_is_never_taken_for_a_path(home, store_as, tmp_path):
    home.mkdir()
    for name in (str(store_as("Private", tmp_path / "private")), "../private"):
        with pytest.raises(DatasetError, match="no dataset called"):
            Catalog().open(name)


def test_a_mistyped_folder_is_refused(home, tmp_path):
    with pytest.raises(DatasetError, match="Check the path"):
        load_dataset(tmp_path / "typo")


def test_a_change_on_disk_is_picked_up_and_the_old_version_freed(store_as, tmp_path):
    folder = store_as("Mine", tmp_path / "mine")
    assert load_dataset(folder) is load_dataset(folder)
    old = weakref.ref(load_dataset(folder))
    update_dataset(folder, lambda held: replace(held, population=held.population.head(3)))
    assert len(load_dataset(folder).population) == 3
    gc.collect()
    assert old() is None


def test_the_example_holds_the_papers_state_totals_and_a_whole_map(example):
    totals = example.population.groupby("year")["value"].sum()
    assert totals.to_dict() == {1991: 15_743_152, 2000: 17_891_494, 2010: 19_597_330}
    assert example.state_totals.to_numpy().tolist() == [["MG", 2010, 20_207_839, "ibge-2008"]]
    assert (len(example.areas), example.areas["mesoregion"].nunique()) == (66, 12)
    borders = example.boundaries.frame()
    assert borders["code"].tolist() == example.areas["code"].tolist()
    assert shapely.coverage_is_valid(borders.geometry.to_numpy())
