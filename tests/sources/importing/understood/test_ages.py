import datetime as dt

import pytest

from popdash.errors import PopdashError
from popdash.sources.importing import Question
from tests.sources.importing.places import CURITIBA, LONDRINA, notes, read, values, workbook

AGES = range(0, 85, 5)
GROUPS = [f"{age} a {age + 4} anos" for age in AGES[:-1]] + ["80 anos ou mais"]
PYRAMIDS = {
    (code, 2022, sex, age): 10 * (90 - age) + 5 * (sex == "f") + 1000 * (code == CURITIBA)
    for code in (CURITIBA, LONDRINA)
    for sex in "fm"
    for age in AGES
}


def long(sexes=("Mulheres", "Homens"), groups=GROUPS, extra=()):
    rows = [[c, y, sexes[s == "m"], groups[a // 5], v] for (c, y, s, a), v in PYRAMIDS.items()]
    return [["Código", "Ano", "Sexo", "Idade", "Pessoas"], *rows, *extra]


def csv(rows):
    return "\n".join(";".join(map(str, row)) for row in rows)


def line(code, sex):
    return [PYRAMIDS[code, 2022, sex, age] for age in AGES]


def single_years(code, sex):
    return [value / 5 for value in line(code, sex)[:-1] for _ in range(5)] + [line(code, sex)[-1] - 1, 1]


CODES, BLANKS = (CURITIBA, LONDRINA), [""] * 17
LAYOUTS = {
    "long": csv(long()),
    "long in English": csv(long(("Female", "Male"), [f"{a}-{a + 4}" for a in AGES[:-1]] + ["80+"])),
    "lower bounds": csv(long("fm", list(AGES))),
    "M is for mulheres": csv(long("MH")),
    "groups that became dates": workbook(
        long(groups=["0-4", dt.date(2024, 9, 5), dt.date(2014, 10, 1), *GROUPS[3:]])
    ),
    "with totals and overlapping groups": csv(
        long(
            extra=[
                [c, 2022, s, g, 7]
                for c in CODES
                for s in ("Homens", "Total")
                for g in ("Total", "1 ano", "60 anos ou mais")
            ]
        )
    ),
    "across": csv(
        [
            ["Censo 2022"],
            ["Município", "Homens", *BLANKS, "Mulheres", *BLANKS],
            ["", *["Total", *GROUPS] * 2],
            *([code, 9, *line(code, "m"), 9, *line(code, "f")] for code in CODES),
        ]
    ),
    "in one heading": csv(
        [
            ["cod", "ano", *(f"{sex}_{group}" for sex in ("homens", "mulheres") for group in GROUPS)],
            *([code, 2022, *line(code, "m"), *line(code, "f")] for code in CODES),
        ]
    ),
    "sexes across and ages down": csv(
        [
            ["Código", "Ano", "Faixa etária", "Masculino", "Feminino", "Total"],
            *(
                [c, 2022, g, m, f, m + f]
                for c in CODES
                for g, m, f in zip(GROUPS, line(c, "m"), line(c, "f"), strict=True)
            ),
        ]
    ),
    "single years, a sheet for each sex": workbook(
        {
            name: [
                ["Censo 2022"],
                ["Código", *range(80), "80 a 89", "90+"],
                *([c, *single_years(c, sex)] for c in CODES),
            ]
            for name, sex in (("Homens", "m"), ("Mulheres", "f"))
        }
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_pyramids(layout):
    assert values(LAYOUTS[layout], "age-sex") == PYRAMIDS


def test_a_missing_group_is_refused():
    with pytest.raises(PopdashError, match="from age 20 on"):
        values(csv(row for row in long() if row[3] != "20 a 24 anos"), "age-sex")


def test_ten_year_groups_are_refused():
    with pytest.raises(PopdashError, match="from age 0 on"):
        values("Código;Ano;Sexo;0 a 9;10 a 19;20+\n4106902;2022;Homens;1;2;3\n", "age-sex")


def test_ages_without_sexes_are_refused():
    with pytest.raises(PopdashError, match="no ages by sex"):
        values(csv([["Código", "Ano", *GROUPS], [CURITIBA, 2022, *line(CURITIBA, "m")]]), "age-sex")


def test_a_suppressed_cell_drops_its_pyramid_and_says_so():
    rows = long()
    rows[3][-1] = "X"
    assert len(values(csv(rows), "age-sex")) == 3 * 17
    assert "some ages are missing" in notes(csv(rows), "age-sex")


def test_urban_and_rural_are_a_question():
    header = [
        ["Código", "Ano", "Sexo", "Urbana", *BLANKS[1:], "Rural", *BLANKS[1:]],
        ["", "", "", *GROUPS * 2],
    ]
    text = csv([*header, *([c, 2022, s, *line(c, s), *[1] * 17] for c in CODES for s in "fm")])
    with pytest.raises(Question, match='"Urbana" and "Rural"'):
        values(text, "age-sex")
    assert values(text, "age-sex", column=("Urbana",)) == PYRAMIDS


def test_states_by_age_and_sex():
    text = csv(
        [
            ["UF", "Sexo", "Grupo etário", 2030],
            *(["PR", s, g, 50] for s in ("Homens", "Mulheres") for g in GROUPS),
        ]
    )
    rows = read(text, "state-age-sex", source="ipardes-2024").rows
    assert (len(rows), rows["value"].sum(), set(rows["source"])) == (34, 1700, {"ipardes-2024"})


def test_a_sheet_for_each_state_with_a_block_for_each_sex():
    def sheet(people):
        blocks = (("HOMENS", people), ("MULHERES", people + 1), ("TOTAL", 2 * people + 1))
        return [
            row
            for sex, n in blocks
            for row in ([f"POPULAÇÃO {sex}"], ["GRUPO ETÁRIO", 2030], ["Total", 2 * n], ["0-4", n], ["5+", n])
        ]

    book = workbook({"BRASIL": sheet(90), "PR": sheet(10), "BA": sheet(50), "SC": sheet(20)})
    assert values(book, "state-age-sex") == {
        (state, 2030, sex, age): people + (sex == "f")
        for state, people in (("PR", 10), ("SC", 20))
        for sex in "fm"
        for age in (0, 5)
    }


def test_sidras_single_years_give_the_datasets_groups(shared, brazil):
    preview = read((shared / "exports" / "sidra_9514_age_sex_paraiba.xlsx").read_bytes(), "age-sex", brazil)
    assert (len(preview.rows), len(preview.replaced), preview.changed) == (223 * 34, 223 * 34, 0)
