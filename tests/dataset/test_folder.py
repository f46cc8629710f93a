import datetime as dt
import shutil
from dataclasses import replace

import pandas as pd
import pytest

from popdash.dataset import Origin, SymptomInfo, read_dataset, update_dataset, write_dataset
from popdash.dataset.schema import TABLES
from popdash.errors import DatasetError


def assert_same_tables(one, other):
    for name, table in TABLES.items():
        first, second = (
            getattr(d, name).sort_values(list(table.key), ignore_index=True) for d in (one, other)
        )
        pd.testing.assert_frame_equal(first, second)
    assert one.symptoms.keys() == other.symptoms.keys()
    for name in one.symptoms:
        first, second = (
            d.symptoms[name].sort_values(["code", "year"], ignore_index=True) for d in (one, other)
        )
        pd.testing.assert_frame_equal(first, second)


def test_a_folder_stored_in_format_1_still_opens(folder):
    dataset = read_dataset(folder)
    tables = {name: getattr(dataset, name) for name in TABLES} | dict(dataset.symptoms)
    assert {name: (len(rows), rows["value"].sum()) for name, rows in tables.items() if "value" in rows} == {
        "population": (99, 2_640_990),
        "official_estimates": (40, 1_133_066),
        "state_totals": (28, 8_155_408),
        "age_sex": (680, 549_880),
        "state_age_sex": (76, 588_894),
        "migration": (240, 18_617),
        "projections": (0, 0),
        "births": (80, 27_846),
        "deaths": (80, 16_485),
        "enrolment": (80, 282_240),
        "voters": (80, 1_710_597),
    }
    assert dataset.areas.loc[0, ["code", "name", "microregion_code"]].tolist() == [
        "9000001",
        "Saputilândia d'Oeste",
        "90002",
    ]
    assert (dataset.states, dataset.areas["capital"].sum()) == (("Alvora", "Belmar"), 2)
    assert dataset.splits.to_numpy().tolist() == [["9000013", 1991, "9000010"]]
    assert dataset.enumerations() == {
        1991: "census",
        2000: "census",
        2007: "count",
        2010: "census",
        2022: "census",
    }
    assert dataset.boundaries.frame()["code"].tolist() == dataset.areas["code"].tolist()
    settings = dataset.settings
    assert (settings.name, settings.simulated, settings.dates[2007]) == (
        "Stored format 1",
        True,
        dt.date(2007, 4, 1),
    )
    assert settings.symptoms["births"] == SymptomInfo("flow", "simulated")
    assert settings.origins[0] == Origin(
        "population", "import", "Simulated censuses", dt.date(2026, 12, 21), ("Alvora",), (2000, 2010)
    )


def test_what_is_written_is_read_back(simulated, tmp_path):
    write_dataset(simulated, tmp_path / "new")
    again = read_dataset(tmp_path / "new")
    assert_same_tables(again, simulated)
    assert again.settings == simulated.settings
    assert again.boundaries.frame().geom_equals(simulated.boundaries.frame()).all()


def test_three_files_are_enough(tmp_path):
    (tmp_path / "dataset.toml").write_text('format = 1\nname = "Small"\n')
    (tmp_path / "areas.csv").write_text("code,name,state\n007,NA,XX\n")
    (tmp_path / "population.csv").write_text("code,year,value,kind\n007,2010,5,census\n")
    dataset = read_dataset(tmp_path)
    assert dataset.areas.to_numpy().tolist() == [["007", "NA", "XX"]]
    assert dataset.boundaries is None
    assert dataset.migration.empty


@pytest.mark.parametrize(
    ("name", "old", "new", "line", "fix"),
    [
        ("population.csv", "19048", "19.048", 3, "no thousands separator"),
        ("population.csv", "19048", "19,048", 3, "Put quotes"),
        ("population.csv", "19048", "-4", 3, "negative or out of range"),
        ("population.csv", "19048", "190.5", 3, "whole number"),
        ("population.csv", "19048", "NaN", 3, "not a plain number"),
        ("population.csv", "19048", "1e999", 3, "out of range"),
        ("population.csv", "19048", "", 3, "Fill it in, or delete the row"),
        ("population.csv", "19048", '"19048', 3, "open quote"),
        ("population.csv", "1,2000", "1,1991", 3, "code 9000001, year 1991 is listed twice"),
        ("population.csv", "1,2000", "1,20000", 3, "out of range"),
        ("population.csv", "census", "censo", 2, "census, count, estimated"),
        ("population.csv", "value", "people", 1, "code,year,value,kind"),
        ("population.csv", "kind", "kind,year", 1, "each of these columns once"),
        ("symptoms/births.csv", "9000001,2010", "123,2010", 3, '"123" is not in areas.csv'),
        ("splits.csv", "9000010", "9000099", 2, "Correct the code, or add the area"),
        ("migration.csv", "9000001,9000003", "9000001,Atlantis", 3, '"Atlantis"'),
        ("state_totals.csv", "Alvora", "ALVORA", 2, 'is "Alvora" in areas.csv'),
        ("state_age_sex.csv", "Alvora", "alvora", 2, "Use one spelling"),
        ("age_sex.csv", ",f,5,", ",x,5,", 3, "f, m"),
        ("areas.csv", "xim,Alvora", "xim,ALVORA", 3, "Use one spelling"),
        ("areas.csv", "xim,Alvora", "xim,all", 3, "Choose another"),
        ("areas.csv", "xim,Alvora,0", "xim,Alvora,maybe", 3, "0, 1"),
        (
            "areas.csv",
            "9000002,Nova Xaguaxim",
            '9000002,"Nova\nXaguaxim",Alvora\n9000002,Twin',
            5,
            "listed twice",
        ),
        ("dataset.toml", "format = 1", 'format = "one"', 1, "format = 1"),
        ("dataset.toml", "simulated = true", 'simulated = "no"', 4, "simulated = false"),
        ("dataset.toml", "2010-08-01", "2001-08-01", 10, "2010 = 2010-08-01"),
        ("dataset.toml", '"flow"', '"fluxo"', 13, '"flow" | "stock"'),
        ("dataset.toml", "    2000,", '    "then",', 29, "[[origins]]"),
    ],
)
def test_a_mistake_is_named_with_its_file_line_and_fix(folder, edit, name, old, new, line, fix):
    edit(name, old, new)
    with pytest.raises(DatasetError) as refused:
        read_dataset(folder)
    assert str(refused.value).startswith(f"{name}, line {line}: ")
    assert fix in str(refused.value)


@pytest.mark.parametrize("name", ["dataset.toml", "areas.csv", "population.csv", "symptoms/voters.csv"])
def test_a_missing_file_is_named(folder, name):
    (folder / name).unlink()
    with pytest.raises(DatasetError, match=name):
        read_dataset(folder)


@pytest.mark.parametrize("content", [b"", bytes(range(256)) * 9], ids=["empty", "binary"])
@pytest.mark.parametrize("name", ["dataset.toml", "population.csv", "boundaries.gpkg"])
def test_a_file_of_another_kind_is_named(folder, name, content):
    (folder / name).write_bytes(content)
    with pytest.raises(DatasetError, match=name):
        read_dataset(folder)


def test_a_newer_format_is_refused_by_name(folder):
    (folder / "dataset.toml").write_text("format = 2\n")
    with pytest.raises(DatasetError, match=r"in format 2.*reads format 1\. Upgrade"):
        read_dataset(folder)


def test_a_symptom_cannot_name_a_file_outside_the_folder(folder, edit):
    edit("dataset.toml", "[symptoms.births]", '[symptoms."../population"]')
    with pytest.raises(DatasetError, match=r"dataset\.toml"):
        read_dataset(folder)


SAVED_AS = {
    "Excel in Brazil": lambda text: text.replace(",", ";").replace("\n", "\r\n").encode("cp1252"),
    "Excel's UTF-8": lambda text: f"sep=,\n{text},,\n\n".encode("utf-8-sig"),
    "Excel's Unicode text": lambda text: text.replace(",", "\t").encode("utf-16"),
    "an old Mac": lambda text: text.replace("\n", "\r").replace("â", "a\u0302").encode(),
    "two editors": lambda text: text.encode().replace("â".encode(), b"\xe2", 1),
    "a titled sheet": lambda text: f"Tabela 1, municípios\n\n{text}".encode(),
    "padded": lambda text: text.replace(",", " ,\u00a0").encode(),
    "headings as words": lambda text: text.replace("_code", " Code").replace("year", "Year").encode(),
    "codes as numbers": lambda text: text.replace("9000001,", "9000001.0,").encode(),
}


@pytest.mark.parametrize("how", SAVED_AS)
def test_tables_as_people_save_them_read_the_same(folder, how):
    clean = read_dataset(folder)
    for path in folder.rglob("*.csv"):
        path.write_bytes(SAVED_AS[how](path.read_text(encoding="utf-8")))
    assert_same_tables(read_dataset(folder), clean)


def test_a_file_of_semicolons_has_decimal_commas_and_no_guessed_thousands(folder):
    births = folder / "symptoms/births.csv"
    births.write_text("code;year;value\n9000001;2000;12,5\n")
    assert read_dataset(folder).symptoms["births"]["value"].tolist() == [12.5]
    births.write_text("code;year;value\n9000001;2000;12.500\n")
    with pytest.raises(DatasetError, match="line 2"):
        read_dataset(folder)


def test_an_update_keeps_what_popdash_does_not_read(folder, edit):
    edit("dataset.toml", "format = 1", 'format = 1\ncontact = "room 12"')
    edit(
        "population.csv",
        "kind\n9000001,1991,16383,census",
        "kind,Observação\n9000001,1991,16383,census,revised",
    )
    (folder / "notes.txt").write_text("mine")
    untouched = (folder / "migration.csv").stat().st_mtime_ns
    update_dataset(folder, lambda old: replace(old, population=old.population.head(5)))
    assert read_dataset(folder).settings.others == {"contact": "room 12"}
    assert "kind,Observação\n9000001,1991,16383,census,revised" in (folder / "population.csv").read_text(
        "utf-8"
    )
    assert (folder / "notes.txt").read_text() == "mine"
    assert (folder / "migration.csv").stat().st_mtime_ns == untouched


def test_a_change_that_would_not_open_is_not_stored(folder):
    with pytest.raises(DatasetError, match=r"not in areas\.csv"):
        update_dataset(folder, lambda old: replace(old, areas=old.areas.head(3)))
    assert len(read_dataset(folder).areas) == 20


def test_files_in_a_folder_that_is_no_dataset_are_not_overwritten(folder, tmp_path):
    shutil.copy(folder / "splits.csv", tmp_path / "areas.csv")
    with pytest.raises(DatasetError, match="Choose an empty folder"):
        write_dataset(read_dataset(folder), tmp_path)
    assert (tmp_path / "areas.csv").read_bytes() == (folder / "splits.csv").read_bytes()


def test_what_a_method_may_know_ends_with_the_base_period(simulated):
    known = simulated.until(2000, 2010, back_test=True)
    assert {rows["year"].max() for rows in (known.population, known.age_sex, known.migration)} == {2000}
    assert known.symptoms["births"]["year"].max() == 2010
    assert known.official_estimates["year"].max() == 2009
    assert known.state_totals["source"].max() == known.state_age_sex["source"].max() == "simulated-2008"


def test_a_reference_date_is_the_enumerations_else_1_july(simulated):
    assert simulated.moment(2007) == pytest.approx(2007 + 90 / 365)
    assert simulated.moment(2015) == pytest.approx(2015 + 181 / 365)
