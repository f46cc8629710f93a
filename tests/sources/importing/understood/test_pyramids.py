"""Ages and sexes in codes and in other sources' words, unknown ones, and an area named only in a title."""

import pytest

from popdash.errors import PopdashError
from tests.sources.importing.places import CURITIBA, LONDRINA, asked, values, workbook
from tests.sources.importing.understood.test_ages import AGES, CODES, GROUPS, PYRAMIDS, csv, line, long

LABELS = [
    ("{a:02d}{b:02d}", "8099"), ("{a}{b:02d}", "8099"), ("{a} to {b} years", "80 years and over"),
    ("Y{a}-{b}", "Y_GE80"), ("Y{a}T{b}", ">=80"), ("De {a} a {b} anos de idade", "Mais de 80 anos"),
    ("{a:02d}_{b:02d}", "80_plus"), ("Ages {a}–{b}", "80 and above"), ("{a}a{b}", "80 e +"), ("{a} |- {c}", "≥ 80"),
    ("{a}-{b} yrs", "over 79"),
]  # fmt: skip


def labelled(pattern, last):
    return [pattern.format(a=age, b=age + 4, c=age + 5) for age in AGES[:-1]] + [last]


@pytest.mark.parametrize(("pattern", "last"), LABELS)
def test_age_labels_down_a_column_and_across(pattern, last):
    groups = labelled(pattern, last)
    assert values(csv(long(groups=groups)), "age-sex") == PYRAMIDS
    if not last.isdecimal():
        wide = [["Código", "Ano", "Sexo", *groups], *([c, 2022, s, *line(c, s)] for c in CODES for s in "fm")]
        assert values(csv(wide), "age-sex") == PYRAMIDS


@pytest.mark.parametrize(
    "names", [("m", "f"), ("PopMale", "PopFemale"), ("pop_h_", "pop_m_"), ("Hom ", "Mul ")]
)
def test_sex_and_age_run_together_in_a_heading(names):
    header = [name + group for name in names for group in labelled("{a}_{b}", "80plus")]
    rows = [["cod", "ano", *header], *([c, 2022, *line(c, "m"), *line(c, "f")] for c in CODES)]
    assert values(csv(rows), "age-sex") == PYRAMIDS


@pytest.mark.parametrize("sexes", [(2, 1), ("2.0", "1.0"), (3, 1), (5, 4), (4, 2), ("2 - Fem.", "1 - Masc.")])
def test_sexes_in_codes(sexes):
    assert values(csv(long(sexes)), "age-sex") == PYRAMIDS


@pytest.mark.parametrize("code", [0, 3])
def test_a_code_for_both_sexes_is_a_total(code):
    both = [
        [c, 2022, code, g, m + f]
        for c in CODES
        for g, m, f in zip(GROUPS, line(c, "m"), line(c, "f"), strict=True)
    ]
    assert values(csv(long((2, 1), extra=both)), "age-sex") == PYRAMIDS


def test_codes_that_could_mean_either_sex_or_any_age_are_refused():
    with pytest.raises(PopdashError, match="which sex each code"):
        values(csv(long((0, 1))), "age-sex")
    with pytest.raises(PopdashError, match="codes of groups"):
        values(csv(long(groups=[*range(16), 15])), "age-sex", add_up=True)


@pytest.mark.parametrize(
    ("sex", "age", "gainers"),
    [("Homens", "Idade ignorada", 17), ("Homens", "Not stated", 17), ("Homens", 999, 17), ("Ignorado", GROUPS[2], 2),
     ("Ignorado", "Ignorada", 34)],
)  # fmt: skip
def test_people_of_unknown_age_or_sex_are_spread_in_proportion(sex, age, gainers):
    spread = values(csv(long(extra=[[CURITIBA, 2022, sex, age, 1001]])), "age-sex")
    gains = {key: spread[key] - n for key, n in PYRAMIDS.items() if spread[key] != n}
    assert (len(gains), sum(gains.values())) == (gainers, 1001)
    people = sum(PYRAMIDS[key] for key in gains)
    assert all(abs(gain - 1001 * PYRAMIDS[key] / people) < 1 for key, gain in gains.items())


def test_an_empty_group_is_nobody():
    rows = long()
    rows[17][-1] = ""
    assert values(csv(rows), "age-sex") == PYRAMIDS | {(CURITIBA, 2022, "f", 80): 0}


def pyramid(code, *titles):
    rows = zip(GROUPS, line(code, "m"), line(code, "f"), strict=True)
    return [*([title] for title in titles), ["Faixa etária", "Masculino", "Feminino"], *map(list, rows)]


def only(code):
    return {key: n for key, n in PYRAMIDS.items() if key[0] == code}


@pytest.mark.parametrize(
    "titles",
    [
        ["Pirâmide etária - Curitiba (PR) - 2022"],
        ["População residente - Paraná", "Município: 410690 Curitiba", "Período:2022"],
        ["População de Curitiba por sexo e idade, 2022"],
        ["Population by age and sex, Curitiba, Paraná, 2022", "Source: Londrina"],
        ["CURITIBA", "Censo 2022"],
        ["Município;Curitiba", "Ano;2022"],
    ],
)
def test_a_pyramid_whose_municipality_is_only_in_its_title(titles):
    assert values(csv(pyramid(CURITIBA, *titles)), "age-sex") == only(CURITIBA)


def test_a_sheet_or_a_block_for_each_municipality():
    towns = {"Curitiba": CURITIBA, "Londrina": LONDRINA}
    assert (
        values(workbook({name: pyramid(c, "Censo 2022") for name, c in towns.items()}), "age-sex") == PYRAMIDS
    )
    assert (
        values(csv(row for n, c in towns.items() for row in pyramid(c, f"{n}, 2022")), "age-sex") == PYRAMIDS
    )


@pytest.mark.parametrize(
    "place", ["", "Bom Jesus", "São Paulo", "Nova Londrina", "Curitiba (SP)", "Curitiba, Londrina"]
)
def test_a_title_that_names_no_one_area_is_a_question(place):
    text = csv(pyramid(LONDRINA, f"Pirâmide etária, {place}, 2022"))
    assert asked(text, "age-sex") == "area"
    assert values(text, "age-sex", area="Londrina") == only(LONDRINA)
