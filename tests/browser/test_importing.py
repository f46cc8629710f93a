import pytest

from popdash.dataset import read_dataset, store, write_dataset
from popdash.sources.download import cancel_fetch
from popdash.sources.simulator import simulate
from tests.browser.driving import serving
from tests.standin import StandIn, as_brazilian
from tests.standin.guard import loopback_only  # noqa: F401

DROP = """([name, text]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], name));
  const drop = new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true });
  document.querySelector(".drop").dispatchEvent(drop);
}"""


@pytest.fixture(scope="module")
def own_site(example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("importing")
    write_dataset(example, folder / "data")
    with serving("--data", folder / "data", env={"POPDASH_HOME": str(folder / "home")}) as address:
        yield address, folder / "data"


def enrolment(dataset):
    rows = dataset.population.merge(dataset.areas[["code", "name"]])
    lines = [f"{r.name};{r.year};{r.value // 5};{r.value // 50}" for r in rows.itertuples()]
    return "\n".join(["Matrículas por rede", "Microrregião;Ano;Pública;Privada", *lines, "Fonte: Secretaria"])


def wait_for(tab, selector, text):
    tab.page.locator(selector).filter(has_text=text).wait_for()


def test_drop_preview_correct_store_compare_and_undo(own_site, visit, example):
    address, folder = own_site
    before = store.snapshot(folder)
    tab = visit(f"{address}/data")
    tab.page.evaluate(DROP, ["matrículas <b>.csv", enrolment(example)])
    tab.page.select_option("[name=import-variable]", "enrolment")
    wait_for(tab, "#import-question", "several columns of values")
    assert tab.page.locator("[name=import-store]").count() == 0

    tab.page.select_option("#import-question select", "Privada")
    wait_for(tab, ".import-summary", "198 values for 66 places in Minas Gerais")
    tab.page.select_option("[name=import-column]", "Pública")
    pupils = (example.population.query("year == 2010")["value"] // 5).sum()
    wait_for(tab, "#table-import-totals", f"{pupils:,d}")
    assert store.snapshot(folder) == before

    tab.page.click("[name=import-store]")
    wait_for(tab, "#last-import", "matrículas <b>.csv")
    assert read_dataset(folder).symptoms["enrolment"].query("year == 2010")["value"].sum() == pupils
    tab.page.click(".import-zone .notice a")
    wait_for(tab, "#content", "enrolment: matrículas <b>.csv")

    tab.settle().open(f"{address}/data")
    tab.page.click("[name=import-undo]")
    wait_for(tab, ".import-zone", "was undone")
    tab.page.wait_for_selector("#last-import", state="detached")
    assert store.snapshot(folder) == before


def test_a_file_that_cannot_be_used_is_a_sentence_in_portuguese(own_site, visit, tmp_path):
    tab = visit(f"{own_site[0]}/data", language="pt-BR", width=390)
    with (tmp_path / "grande.csv").open("wb") as file:
        file.truncate(50_000_001)
    tab.page.set_input_files(".drop input", tmp_path / "grande.csv")
    wait_for(tab, ".import-zone .error", "passa do limite de 50 MB")
    tab.page.evaluate(DROP, ["relatório.pdf", "%PDF-1.7"])
    tab.page.select_option("[name=import-variable]", "births")
    wait_for(tab, "#import-result .error", "não é uma tabela")
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= 390
    tab.page.click("[name=import-cancel]")
    tab.page.wait_for_selector("[name=import-variable]", state="detached")


def test_a_file_of_names_dropped_on_the_first_run_waits_for_the_download(visit, tmp_path):
    country = as_brazilian(simulate(states=1, areas=[30]))
    rows = country.population.merge(country.areas[["code", "name"]])
    text = rows.assign(value=rows["value"] // 5).pivot(index="name", columns="year", values="value")
    with (
        StandIn(country) as standin,
        serving(env={"POPDASH_HOME": str(tmp_path), "POPDASH_MIRROR": standin.url}) as address,
    ):
        try:
            tab = visit(f"{address}/data?fetch=PR")
            tab.page.evaluate(DROP, ["alunos.csv", text.to_csv(index_label="Município")])
            tab.page.select_option("[name=import-variable]", "enrolment")
            wait_for(tab, "#import-question", "download the state's data first")
            tab.page.click(".download-start")
            wait_for(tab, "#download", "Download another state")
            wait_for(tab, ".import-summary", "30 places in Paraná")
            tab.page.click("[name=import-store]")
            tab.page.click(".import-zone .notice a")
            wait_for(tab, "#content", "enrolment: alunos.csv")
            tab.settle()
        finally:
            cancel_fetch(tmp_path / "brasil")


def test_doubtful_figures_need_the_users_word_and_a_symptom_keeps_its_accents(own_site, visit, example):
    address, folder = own_site
    tab = visit(f"{address}/data")
    rows = example.population.merge(example.areas[["code", "name"]])
    table = rows.pivot(index="name", columns="year", values="value") // 3
    table.loc["Total"] = table.sum() // 2
    tab.page.evaluate(DROP, ["água.csv", table.to_csv(index_label="Microrregião")])
    tab.page.select_option("[name=import-variable]", "other")
    tab.page.fill("[name=import-symptom]", "Ligações de água")
    tab.page.press("[name=import-symptom]", "Enter")
    tab.page.select_option("#import-question select", "stock")
    wait_for(tab, "#import-question", "the file's own total")
    wait_for(tab, "#import-accounts", "All rows that are not blank68")
    assert tab.page.locator("[name=import-store]").count() == 0

    tab.page.click("#import-question button")
    tab.page.click("[name=import-store]")
    wait_for(tab, "#last-import", "água.csv")
    assert "ligacoes-de-agua" in read_dataset(folder).symptoms
    tab.page.click(".import-zone .notice a")
    wait_for(tab, "#content", "Ligações de água: água.csv")
    tab.settle()
