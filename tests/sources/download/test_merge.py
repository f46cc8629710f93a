"""A download never replaces what the user put in the dataset."""

import datetime as dt
from dataclasses import replace

import pandas as pd
import pytest

from popdash.dataset import Boundaries, Origin, SymptomInfo, update_dataset
from popdash.sources.importing import import_file, undo_import
from tests.standin.matching import assert_same_rows, told

TOWN, OTHER = "4180006", "4180014"
DAY = dt.date(2025, 1, 31)


def edit(folder, *origins, symptoms=None, **tables):
    def change(dataset):
        info = {name: SymptomInfo(kind, "mine") for name, (kind, _) in (symptoms or {}).items()}
        settings = replace(dataset.settings, origins=dataset.settings.origins + origins, symptoms=info)
        rows = {name: rows for name, (_, rows) in (symptoms or {}).items()}
        return replace(dataset, settings=settings, symptoms=rows, **tables)

    return update_dataset(folder, change)


def one_row(year, **more):
    return pd.DataFrame([{"code": TOWN, "year": year, "value": 7, **more}])


@pytest.mark.parametrize(
    "origins", [(), (Origin("symptoms/births", "import", "mine", DAY, ("PR",), (2010,)),)]
)
def test_the_users_rows_survive_every_download_and_the_rest_is_filled(served, download, folder, origins):
    download("municipalities")
    edit(folder, *origins, symptoms={"births": ("flow", one_row(2010))})
    expected = served.symptoms["births"].query("year >= 1998 and code < '42'").copy()
    expected.loc[(expected["code"] == TOWN) & (expected["year"] == 2010), "value"] = 7
    for _ in range(2):
        status, dataset = download("births")
        assert_same_rows(dataset.symptoms["births"], expected)
        assert "Your own rows were kept for PR 2010" in told(status, "births")


def test_an_import_over_a_download_is_kept_while_the_rest_is_refreshed(served, download, folder):
    _, dataset = download("censuses")
    mine = Origin("population", "import", "mine", DAY, ("PR",), (2022,))
    edit(folder, mine, population=dataset.population.assign(value=7))
    _, dataset = download("censuses")
    assert set(dataset.population.query("year == 2022")["value"]) == {7}
    assert_same_rows(
        dataset.population.query("year < 2022"), served.population.query("year < 2022 and code < '42'")
    )
    assert mine in dataset.settings.origins


@pytest.mark.parametrize("first", ["import", "download"])
def test_an_imported_file_outlasts_downloads_until_it_is_undone(served, download, folder, tmp_path, first):
    true = served.population.query("code < '42'")
    mine = true.query("year == 2010").head(20).assign(value=lambda rows: rows["value"] + 1)
    file = tmp_path / "mine.csv"
    mine.merge(served.areas)[["code", "name", "year", "value"]].to_csv(file, index=False)
    if first == "download":
        download("censuses")
    import_file(file, "population", data=folder)

    status, dataset = download("censuses")
    assert_same_rows(dataset.population, pd.concat([mine, true.drop(mine.index)]))
    assert "Your own rows were kept for PR 2010" in told(status, "censuses")

    undo_import(folder)
    status, dataset = download("censuses")
    assert_same_rows(dataset.population, true)
    assert not told(status, "censuses")


def test_an_import_made_during_the_download_is_kept(standin, download, folder):
    def meanwhile(body):
        edit(folder, official_estimates=one_row(2001))
        return body

    standin.fail("6579/periodos/", meanwhile, times=1)
    _, dataset = download("estimates")
    assert len(dataset.official_estimates.merge(one_row(2001))) == 1
    assert len(dataset.official_estimates) > 100


def test_downloading_again_changes_nothing(download, folder):
    def files():
        return {p.name: p.read_bytes() for p in folder.rglob("*") if p.suffix in (".csv", ".toml")}

    download("censuses,parentage,projections,migration")
    before = files()
    download("censuses,parentage,projections,migration")
    assert files() == before


def test_the_users_names_columns_and_borders_are_kept(served, download, folder):
    _, dataset = download("municipalities")
    areas = dataset.areas.head(1)[["code", "state"]].assign(name="Minha cidade", district="Norte")
    borders = Boundaries(served.boundaries.wkb[[OTHER]].set_axis([TOWN]))
    edit(folder, Origin("areas", "import", "mine", DAY), areas=areas, boundaries=borders)
    _, dataset = download("borders")
    town = dataset.areas.set_index("code").loc[TOWN]
    assert (town["name"], town["district"], len(dataset.areas)) == ("Minha cidade", "Norte", 30)
    assert town["microregion"] == served.areas.set_index("code").at[TOWN, "microregion"]
    assert dataset.boundaries.wkb[TOWN] == dataset.boundaries.wkb[OTHER]


def test_tables_that_cannot_be_mixed_are_left_whole_to_the_user(download, folder):
    download("municipalities")
    ages = one_row(2010, sex="f", age=0, kind="census")
    moves = pd.DataFrame([{"origin": TOWN, "destination": OTHER, "year": 2010, "value": 7}])
    totals = pd.DataFrame([{"state": "PR", "year": 2030, "value": 7, "source": "ibge-2018"}])
    edit(
        folder, age_sex=ages, migration=moves, state_totals=totals, symptoms={"jobs": ("flow", one_row(1990))}
    )
    _, dataset = download("ages,migration,jobs,projections")
    assert_same_rows(dataset.age_sex.query("year == 2010"), ages)
    assert_same_rows(
        dataset.migration.query("year == 2010 and 'PR' != origin and 'PR' != destination"), moves
    )
    assert_same_rows(dataset.state_totals.query("year == 2030 and source == 'ibge-2018'"), totals)
    assert_same_rows(dataset.symptoms["jobs"], one_row(1990))
    assert {2000, 2022} < set(dataset.age_sex["year"]) & set(dataset.migration["year"])
