from dataclasses import replace

import pytest

from popdash.dataset import Dataset, Settings
from popdash.errors import PopdashError
from popdash.sources.importing import Question
from popdash.sources.importing.matched.near import is_near
from popdash.sources.importing.matched.new_areas import seven_digits
from popdash.sources.importing.matched.renamed import RENAMED
from tests.sources.importing.places import (
    AREAS,
    CAMPINAS,
    CURITIBA,
    EMBU,
    LONDRINA,
    MUNHOZ,
    SAO_PAULO,
    SMALL,
    notes,
    read,
    values,
    workbook,
)


def codes(*labels, header="Município", **choices):
    """Which area each label became."""
    text = f"{header};2010\n" + "".join(f"{label};{at + 100}\n" for at, label in enumerate(labels))
    code_of = {value: code for (code, _), value in values(text, **choices).items()}
    return [code_of.get(at + 100) for at in range(len(labels))]


@pytest.mark.parametrize(
    "label",
    [
        *("4106902", "410690", "4.106.902", "410690-2", "410690 Curitiba", "4106902 - CURITIBA", "curitiba"),
        *("Curitiba (PR)", "Curitiba/PR", "Curitiba - PR", "PR-CURITIBA", "Curitiba (1)", "Curitiba*"),
        *("Município de Curitiba", " CURITIBA\u00a0", "4106900 Curitiba"),
    ],
)
def test_the_ways_to_name_an_area(label):
    assert codes(label) == [CURITIBA]


def test_a_code_in_two_columns():
    assert codes("41;06902", "41;13700", "35;9502", header="COD. UF;COD. MUNIC") == [
        CURITIBA,
        LONDRINA,
        CAMPINAS,
    ]


def test_electoral_codes_are_not_taken_for_ibge_codes():
    labels = ("PR;75353;CURITIBA", "PR;76678;LONDRINA")
    assert codes(*labels, header="SG_UF;CD_MUNICIPIO;NM_MUNICIPIO") == [CURITIBA, LONDRINA]


def test_a_code_that_excel_has_spoilt_gives_way_to_the_name():
    assert codes("4,11E+06;Curitiba", "4113700;Londrina", header="Código;Nome") == [CURITIBA, LONDRINA]


def test_a_code_that_disagrees_with_its_name_is_reported():
    assert "code and the name disagree" in notes("Código;Nome;2010\n4106902;Londrina;5\n4115200;Maringá;6")


def test_the_state_is_inferred_where_the_names_fit_only_one():
    assert codes("Cruzeiro do Sul", "Londrina") == ["4106704", LONDRINA]
    assert codes("Cruzeiro do Sul", "Rio Branco") == ["1200203", "1200401"]


def test_namesakes_are_never_guessed():
    with pytest.raises(Question, match='Line 2: "Bom Jesus" is an area in 2 states') as caught:
        codes("Bom Jesus", "Curitiba", "Florianópolis")
    assert (caught.value.option, caught.value.answers) == ("state", ("RN", "SC"))
    assert codes("Bom Jesus", "Curitiba", state="sc") == ["4202537", None]


def test_the_state_may_stand_in_a_column_a_heading_row_or_a_sheets_name():
    expected = ["2401701", "2405306", "4202537", "4205407"]
    merged = ("RN;Bom Jesus", ";Boa Saúde", "Santa Catarina;Bom Jesus", ";Florianópolis")
    assert codes(*merged, header="UF;Município") == expected
    headed = ("Rio Grande do Norte", "Bom Jesus", "Boa Saúde", "Santa Catarina", "Bom Jesus", "Florianópolis")
    assert list(filter(None, codes(*headed))) == expected
    book = workbook({state: [["Município", 2010], ["Bom Jesus", n]] for n, state in enumerate(("RN", "SC"))})
    assert values(book) == {("2401701", 2010): 0, ("4202537", 2010): 1}


def test_a_file_about_a_state_that_the_dataset_lacks_matches_no_namesake():
    parana = replace(SMALL, areas=AREAS[AREAS["state"] == "PR"])
    with pytest.raises(Question, match="Only 1 of the file's 3 names"):
        codes("Cruzeiro do Sul", "Rio Branco", "Xapuri", dataset=parana)
    with pytest.raises(Question, match="not in this dataset") as caught:
        codes("1200203;Cruzeiro do Sul", "1200401;Rio Branco", header="Código;Município", dataset=parana)
    assert caught.value.option == "add_areas"


def test_renamed_municipalities():
    assert codes("Embu (SP)", "BOA SAUDE (RN)") == [EMBU, "2405306"]


def test_a_near_match_is_taken_and_reported():
    text = "Município;2010\nMUNHOZ DE MELLO;1\nCuritiba;2\n"
    assert values(text)[MUNHOZ, 2010] == 1
    assert "MUNHOZ DE MELLO → Munhoz de Melo (PR)" in notes(text)


def test_a_near_match_gives_way_to_any_other_claim():
    assert codes("Londrinna", "Londrina", "Curitiba") == [None, LONDRINA, CURITIBA]
    assert codes("Londrinna", "Lomdrina", "Curitiba", "Maringá")[:2] == [None, None]


def test_a_near_match_must_be_the_only_candidate():
    areas = AREAS.replace({"Maringá": "Londrino"})
    assert codes("Londrine", "Curitiba", dataset=replace(SMALL, areas=areas)) == [None, CURITIBA]


@pytest.mark.parametrize(
    ("one", "other"), [("Zona 1", "Zona 2"), ("Setor Norte A", "Setor Norte B"), ("Itu", "Ita")]
)
def test_names_that_are_not_near(one, other):
    assert not is_near(one, other)


def test_a_name_can_be_matched_by_hand():
    assert codes("Capital", "Londrina", match={"capital": "410690"}) == [CURITIBA, LONDRINA]
    report = read("Município;2010\nCuritiba Centro;1\nLondrina;2\n").report
    assert report.unmatched["Curitiba Centro"][0] == (CURITIBA, "Curitiba (PR)")


def test_the_state_of_sao_paulo_is_not_the_city():
    rest = "Campinas;100\nEmbu das Artes;20\n"
    assert values(f"Local;2010\nSão Paulo;1120\n{rest}São Paulo;1000\n")[SAO_PAULO, 2010] == 1000
    assert values(f"Local;2010\n{rest}São Paulo;1000\n")[SAO_PAULO, 2010] == 1000
    assert (SAO_PAULO, 2010) not in values(f"Local;2010\nSão Paulo;120\n{rest}")


@pytest.mark.parametrize(
    "text",
    [
        "Microrregião;2010\nCuritiba;5\nLondrina;6\n",
        "Unidade da Federação;2010\nSão Paulo;5\nParaná;6\n",
        "Nome;2010\nSão Paulo;5\nParaná;6\nAcre;7\n",
        "Cód.;Nome;2010\n41037;Curitiba;5\n41011;Londrina;6\n",
    ],
)
def test_a_table_of_another_level_is_refused(text):
    with pytest.raises(PopdashError):
        values(text)


def test_state_totals_by_name_label_or_code():
    expected = {("PR", 2030): 12_000_000, ("SP", 2030): 46_000_000}
    for parana, sao_paulo in (
        ("Paraná", "São Paulo"),
        ("PR", "SP"),
        ("41", "35"),
        ("41 Paraná", "35 São Paulo"),
    ):
        text = f"UF;2030\nBrasil;217.000.000\n{parana};12.000.000\n{sao_paulo};46.000.000\n"
        assert values(text, "state-totals") == expected


def test_the_total_of_one_state_by_year():
    text = "Ano;População\n2030;12.000.000\n2040;12.500.000\n"
    assert values(text, "state-totals", state="PR") == {("PR", 2030): 12_000_000, ("PR", 2040): 12_500_000}
    with pytest.raises(Question, match="--state"):
        values(text, "state-totals")


def test_every_municipality_is_found_by_its_name_and_its_short_code(brazil):
    areas = brazil.areas.assign(value=range(len(brazil.areas)))
    expected = {(code, 2010): value for code, value in zip(areas["code"], areas["value"], strict=True)}
    text = "Local;2010\n" + "\n".join(f"{a.name.upper()} - {a.state};{a.value}" for a in areas.itertuples())
    assert values(text, dataset=brazil) == expected
    assert [seven_digits(code[:6]) for code in areas["code"]] == areas["code"].tolist()


def test_every_state_is_read_by_names_alone(brazil):
    country = Dataset(Settings("Names"), brazil.areas)
    for state, areas in brazil.areas.groupby("state"):
        text = "Nome;2010\n" + "\n".join(f"{name};{7 + 3 * at}" for at, name in enumerate(areas["name"]))
        assert set(read(text, dataset=country).rows["code"]) == set(areas["code"]), state


def test_each_renaming_leads_to_one_municipality_of_today(brazil):
    today = set(zip(brazil.areas["state"], brazil.areas["name"], strict=True))
    for state, pairs in RENAMED.items():
        assert [pair for pair in pairs if sum((state, name) in today for name in pair) != 1] == []
