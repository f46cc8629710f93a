import pytest

from popdash.errors import PopdashError
from popdash.sources.importing import Question
from tests.sources.importing.places import CURITIBA, LONDRINA, MARINGA, read, values

FLOWS = {
    **{(CURITIBA, LONDRINA, 2010): 12, (CURITIBA, MARINGA, 2010): 13, (LONDRINA, CURITIBA, 2010): 21},
    **{(LONDRINA, MARINGA, 2010): 23, (MARINGA, CURITIBA, 2010): 31, (MARINGA, LONDRINA, 2010): 32},
}
NAMES = {CURITIBA: "Curitiba", LONDRINA: "Londrina", MARINGA: "Maringá"}
MATRIX = "Curitiba;900;12;13\nLondrina;21;900;23\nMaringá;31;32;900\n"


def pairs(header, line):
    return "\n".join(
        [header, *(line.format(o=o, d=d, on=NAMES[o], dn=NAMES[d], v=v) for (o, d, _), v in FLOWS.items())]
    )


LAYOUTS = {
    "codes": pairs("origin,destination,year,value", "{o},{d},2010,{v}"),
    "destination first": pairs("Destino;Origem;2010", "{dn};{on};{v}"),
    "codes, names and states": pairs(
        "UF origem;Cód. origem;Origem;UF destino;Cód. destino;Destino;Migrantes",
        "PR;{o};{on};PR;{d};{dn};{v}",
    ),
    "residences": pairs("Residência atual;Residência 5 anos antes;Pessoas", "{dn};{on};{v}"),
    "matrix": "Origem \\ Destino;Curitiba;Londrina;Maringá\n" + MATRIX,
    "matrix under a merged heading": "Origem;Destino;;\n;Curitiba;Londrina;Maringá\n" + MATRIX,
    "matrix with totals": "Origem;Curitiba;Londrina;Maringá;Total\n"
    + MATRIX.replace("\n", ";5\n")
    + "Total;1;2;3;6",
    "matrix of codes": f"origem;{CURITIBA};{LONDRINA};{MARINGA}\n{CURITIBA};;12;13\n"
    f"{LONDRINA};21;;23\n{MARINGA};31;32;",
    "matrix by destination": "Destino;Curitiba;Londrina;Maringá\nCuritiba;-;21;31\nLondrina;12;-;32\nMaringá;13;23;-",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_flows(layout):
    assert values(LAYOUTS[layout], "migration", year=2010) == FLOWS


@pytest.mark.parametrize("header", [";Curitiba;Londrina;Maringá\n", f";{CURITIBA};{LONDRINA};{MARINGA}\n"])
def test_the_direction_of_a_matrix_is_never_guessed(header):
    with pytest.raises(Question, match="--rows"):
        values(header + MATRIX, "migration", year=2010)
    assert values(header + MATRIX, "migration", year=2010, rows="origin") == FLOWS


def test_pairs_without_a_direction_are_refused():
    with pytest.raises(PopdashError):
        values(pairs("a;b;n", "{o};{d};{v}"), "migration", year=2010)


def test_between_states_sao_paulo_is_the_state():
    text = "Origem;Paraná;São Paulo;Bahia;Goiás\nParaná;-;5;1;2\nSão Paulo;7;-;3;4\n"
    expected = {
        ("PR", "SP", 2022): 5,
        ("SP", "PR", 2022): 7,
        ("PR", "elsewhere", 2022): 3,
        ("SP", "elsewhere", 2022): 7,
    }
    assert values(text, "migration", year=2022) == expected


def test_places_outside_the_dataset_add_up_as_elsewhere():
    text = f"origem;destino;2010\n2927408;{CURITIBA};5\n5300108;{CURITIBA};6\n"
    text += f"Exterior;{CURITIBA};7\n{CURITIBA};{LONDRINA};1"
    assert values(text, "migration") == {("elsewhere", CURITIBA, 2010): 18, (CURITIBA, LONDRINA, 2010): 1}


def test_a_datasets_own_file_comes_back_the_same(shared, brazil):
    preview = read((shared / "brazil" / "migration.csv").read_bytes(), "migration", brazil)
    assert (len(preview.rows), preview.changed) == (len(brazil.migration), 0)
