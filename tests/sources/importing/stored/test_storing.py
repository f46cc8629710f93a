import datetime as dt
import io
import threading
from dataclasses import replace

import openpyxl
import pandas as pd
import pytest

from popdash.dataset import Origin, is_dataset, read_dataset, store, update_dataset, write_dataset
from popdash.errors import PopdashError
from popdash.i18n import use_language
from popdash.methods.symptoms import symptom_title, use_titles_of
from popdash.sources.catalog import EXAMPLE_FOLDER
from popdash.sources.importing import Question, import_file, import_template, preview_import, undo_import
from popdash.sources.importing.stored.undo import undo
from tests.sources.importing.matched.test_borders import MAP
from tests.sources.importing.places import CURITIBA, LONDRINA, MARINGA, SMALL, read

BIRTHS = "Município;2010;2011\nCuritiba;25;26\nLondrina;7;8\n"


@pytest.fixture
def folder(tmp_path):
    write_dataset(SMALL, tmp_path / "data")
    return tmp_path / "data"


@pytest.fixture
def put(tmp_path):
    def import_text(text, variable, data, name="file.csv", **choices):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return import_file(tmp_path / name, variable, data=data, **choices)

    return import_text


def figures(rows):
    return rows.set_index(["code", "year"])["value"].to_dict()


def test_an_import_is_stored_with_its_origin(folder, put):
    put(BIRTHS, "nascimentos", folder)
    dataset = read_dataset(folder)
    assert figures(dataset.symptoms["births"])[LONDRINA, 2011] == 8
    assert dataset.settings.symptoms["births"].kind == "flow"
    assert dataset.settings.origins == (
        Origin("symptoms/births", "import", "file.csv", dt.date.today(), ("PR",), (2010, 2011)),
    )


def test_only_the_same_areas_and_years_are_replaced(folder, put):
    put(BIRTHS, "births", folder)
    preview = put("Município;2011\nCuritiba;30\nLondrina;8\nMaringá;4\n", "births", folder)
    assert (len(preview.replaced), preview.changed) == (2, 1)
    assert figures(read_dataset(folder).symptoms["births"]) == {
        **{
            (CURITIBA, 2010): 25,
            (CURITIBA, 2011): 30,
            (LONDRINA, 2010): 7,
            (LONDRINA, 2011): 8,
            (MARINGA, 2011): 4,
        }
    }


def test_a_preview_and_a_question_store_nothing(folder, put, tmp_path):
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    with pytest.raises(Question, match="--kind"):
        put(BIRTHS, "electricity", folder)
    assert len(preview_import(tmp_path / "file.csv", "electricity", data=folder).rows) == 4
    assert {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()} == before


@pytest.mark.parametrize(
    ("text", "variable"),
    [
        (BIRTHS, "births"),
        (BIRTHS, "deaths"),
        (BIRTHS, "population"),
        (BIRTHS, "official-estimates"),
        ("UF;2030\nPR;12000000\n", "state-totals"),
        ("Código;Ano;Sexo;0 a 4;5+\n4106902;2010;Homens;1;2\n4106902;2010;Mulheres;3;4\n", "age-sex"),
        ("Origem;Destino;2010\nCuritiba;Londrina;5\n", "migration"),
        (MAP.to_json(), "boundaries"),
    ],
    ids=lambda value: value[:18],
)
def test_undo_gives_back_the_same_files(folder, put, text, variable):
    put("Município;2010\nCuritiba;1\n", "births", folder, "first.csv")
    update_dataset(folder, lambda d: replace(d, settings=replace(d.settings, others={})))
    before = store.snapshot(folder)
    put(text, variable, folder)
    assert store.snapshot(folder) != before
    assert undo_import(folder).file_name == "file.csv"
    assert store.snapshot(folder) == before
    with pytest.raises(PopdashError, match="no import to undo"):
        undo_import(folder)


def test_undo_keeps_a_download_made_since(folder, put):
    put(BIRTHS, "births", folder)
    downloaded = pd.DataFrame({"code": [MARINGA], "year": [2020], "value": [9.0]})
    origin = Origin("symptoms/births", "download", "SINASC", dt.date.today(), ("PR",), (2020,))

    def download(dataset):
        settings = replace(dataset.settings, origins=(*dataset.settings.origins, origin))
        return replace(
            dataset,
            settings=settings,
            symptoms={"births": pd.concat([dataset.symptoms["births"], downloaded])},
        )

    update_dataset(folder, download)
    undo_import(folder)
    dataset = read_dataset(folder)
    assert (figures(dataset.symptoms["births"]), dataset.settings.origins) == (
        {(MARINGA, 2020): 9},
        (origin,),
    )


def test_undo_does_not_take_back_someone_elses_import(folder, put):
    put(BIRTHS, "births", folder)
    seen = read_dataset(folder).settings.others["last_import"]["id"]
    put(BIRTHS, "deaths", folder)
    with pytest.raises(PopdashError, match="Another import"):
        undo(folder, seen)


def test_an_import_that_fails_at_the_commit_leaves_the_one_before_to_undo(folder, put, monkeypatch):
    put(BIRTHS, "births", folder, "first.csv")

    def disk_full(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(store, "commit", disk_full)
        with pytest.raises(PopdashError, match="No space"):
            put(BIRTHS, "deaths", folder)
        with pytest.raises(PopdashError, match="No space"):
            undo_import(folder)
    assert list(read_dataset(folder).symptoms) == ["births"]
    assert undo_import(folder).file_name == "first.csv"
    assert not list((folder / ".undo").iterdir())


def test_imports_at_once_all_arrive(folder, put):
    years = range(2000, 2004)
    jobs = [(f"Município;{year}\nCuritiba;5\n", "births", folder, f"{year}.csv") for year in years]
    threads = [threading.Thread(target=put, args=job) for job in jobs]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert read_dataset(folder).symptoms["births"]["year"].tolist() == list(years)


def test_the_example_and_a_read_only_folder_are_never_written(folder, put):
    for data in ("example", "simulated", EXAMPLE_FOLDER):
        with pytest.raises(PopdashError, match="built-in datasets cannot be changed"):
            put(BIRTHS, "births", data)
    folder.chmod(0o555)
    with pytest.raises(PopdashError, match="read-only"):
        put(BIRTHS, "births", folder)
    folder.chmod(0o755)


@pytest.mark.parametrize(
    "text",
    [
        "Cód.;Município;2010\n1;Brasil;9\n4106902;Curitiba (PR);5\n4113700;Londrina (PR);4\n4115200;Maringá (PR);...\n",
        "Município;2010\n410690 Curitiba;5\n411370 Londrina;4\n410000 Município ignorado - PR;1\nTotal;10\n",
        "UF;COD. UF;COD. MUNIC;NOME DO MUNICÍPIO;2010\nPR;41;06902;Curitiba;5\nPR;41;13700;Londrina;4\n",
    ],
)
def test_ibge_codes_start_a_dataset_and_undo_removes_it(tmp_path, put, text):
    put(text, "population", tmp_path / "new")
    dataset = read_dataset(tmp_path / "new")
    assert dataset.areas.to_numpy().tolist() == [[CURITIBA, "Curitiba", "PR"], [LONDRINA, "Londrina", "PR"]]
    assert (dataset.settings.level, dataset.censuses()) == ("municipality", [2010])
    undo_import(tmp_path / "new")
    assert not is_dataset(tmp_path / "new")


def test_another_state_is_added_on_request(folder, put):
    text = "Código;Município;2010\n2927408;Salvador;5\n"
    with pytest.raises(Question, match="--add-areas"):
        put(text, "population", folder)
    put(text, "population", folder, add_areas=True)
    assert "BA" in read_dataset(folder).states
    undo_import(folder)
    assert "BA" not in read_dataset(folder).states


def test_municipal_names_alone_cannot_start_a_dataset(tmp_path, put):
    with pytest.raises(Question, match="popdash fetch"):
        put(BIRTHS, "population", tmp_path / "new")
    assert not (tmp_path / "new").exists()


@pytest.mark.parametrize("header", ["Bairro", "Nome", "Zona"])
def test_a_dataset_of_ones_own_areas_can_be_compared(tmp_path, put, header):
    from popdash.comparison import compare
    from popdash.study import Study

    city = tmp_path / "Curitiba"
    rows = "Batel;100;110;120\nCentro;300;290;280\nSão Braz;50;70;95\nCidade Industrial;9;20;40\nTotal;459;490;535\n"
    put(f"População por bairro\n{header};2000;2010;2022\n{rows}Fonte: IPPUC\n", "population", city)
    put(f"{header};2010\nSAO BRAZ;3\ncentro;4\n", "births", city)
    dataset = read_dataset(city)
    assert dataset.areas["name"].tolist() == ["Batel", "Centro", "Cidade Industrial", "São Braz"]
    assert figures(dataset.symptoms["births"]) == {("centro", 2010): 4, ("sao-braz", 2010): 3}
    estimates = compare(dataset, Study(state="Curitiba", methods=("aibi",))).estimates
    assert estimates["estimate"].sum() == pytest.approx(535)


def test_the_city_is_not_one_of_its_own_districts():
    districts = "".join(f"Bairro {letter};{10 * n}\n" for n, letter in enumerate("ABCDE", 1))
    preview = read(f"Nome;2010\nCuritiba;150\n{districts}", "population", None)
    assert preview.new_areas["name"].tolist() == [f"Bairro {letter}" for letter in "ABCDE"]
    assert "(totals or other levels): Curitiba" in repr(preview)


def test_own_areas_may_have_only_a_number():
    rows = read("Zona;2010\n1;50\n2;60\n3;70\n", "population", None).rows
    assert figures(rows) == {("1", 2010): 50, ("2", 2010): 60, ("3", 2010): 70}


def test_own_areas_keep_their_codes(tmp_path, put):
    put(
        "code,name,year,value\n01,Norte,2010,2\n02,Sul,2010,1\n01,Norte,2022,7\n02,Sul,2022,8\n",
        "population",
        tmp_path / "own",
    )
    put("id;2010\n1;2\n2;1\n", "births", tmp_path / "own")
    dataset = read_dataset(tmp_path / "own")
    assert figures(dataset.symptoms["births"]) == {("01", 2010): 2, ("02", 2010): 1}
    assert dataset.population["value"].tolist() == [2, 7, 1, 8]


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize(
    "variable", ["population", "births", "state-totals", "age-sex", "state-age-sex", "migration"]
)
def test_a_template_filled_in_is_read_with_no_question(variable, language):
    with use_language(language):
        book = openpyxl.load_workbook(io.BytesIO(import_template(variable, data=SMALL, state="PR")))
    if variable == "migration":
        book.active.append([CURITIBA, LONDRINA, 2010, None])
    empty = [cell for row in book.active.iter_rows() for cell in row if cell.value is None]
    for cell in empty:
        cell.value = 7
    book.save(buffer := io.BytesIO())
    assert read(buffer.getvalue(), variable).rows["value"].tolist() == [7] * len(empty)


def test_a_symptom_keeps_its_accents_and_its_plain_name(tmp_path):
    folder, file = tmp_path / "data", tmp_path / "water.csv"
    write_dataset(SMALL, folder)
    file.write_text("Município;2010\nCuritiba;300\n")
    import_file(file, "Ligações de água", data=folder, kind="stock")
    again = import_file(file, "ligacoes-de-agua", data=folder)
    assert str(again.summary).startswith("Ligações de água: 1 value")
    title = symptom_title("ligacoes-de-agua")
    with use_titles_of(lambda: read_dataset(folder)):
        assert str(title) == "Ligações de água"
    assert str(title) == "ligacoes de agua"
