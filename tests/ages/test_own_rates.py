import io

import numpy as np
import pytest

from popdash.ages import Assumptions, OwnRates, project_ages, rates_template, read_rates
from popdash.ages.rates_link import pack_rates, unpack_rates
from popdash.errors import PopdashError
from popdash.exports import csv_bytes
from popdash.i18n import use_language
from tests.methods.cohort import jardim


@pytest.fixture(scope="module")
def usual(simulated):
    return project_ages(simulated, state=simulated.states[0], years=2050, method="linear")


@pytest.fixture
def template(usual):
    return rates_template(usual.cohorts.state)


def same(one, other):
    assert one.years == other.years
    for name in ("fertility", "survival", "migrants"):
        np.testing.assert_equal(getattr(one, name), getattr(other, name))


def test_the_template_read_back_changes_nothing(simulated, usual, template):
    given = Assumptions(fertility=5, migration="zero", rates=read_rates(csv_bytes(template)))
    again = project_ages(simulated, state=usual.plan.state, years=2050, method="linear", assumptions=given)
    np.testing.assert_allclose(again.pyramid(2050), usual.pyramid(2050), rtol=0.001)


def test_portuguese_a_workbook_and_a_shuffled_file_read_the_same(usual, template):
    clean, workbook = read_rates(csv_bytes(template)), io.BytesIO()
    with use_language("pt"):
        local = csv_bytes(rates_template(usual.cohorts.state), local=True)
    assert "sobrevivência;f;nascimento;0,9" in local.decode()
    template.to_excel(workbook, index=False, startrow=2)
    shuffled = csv_bytes(template.sample(frac=1, random_state=0).iloc[:, ::-1])
    for raw in (local, local.decode("utf-8-sig").encode("cp1252"), workbook.getvalue(), shuffled):
        same(read_rates(raw), clean)


def test_the_papers_table_2_as_printed_is_read():
    lines = ["componente;sexo;idade;2000-05;2005-10;2010 a 2015;2015-20 (1)"]
    for age, rates in zip(range(15, 50, 5), jardim.FERTILITY.T, strict=True):
        lines.append(
            f"Fecundidade;;De {age} a {age + 4} anos;" + ";".join(f"{r:.4f}" for r in rates).replace(".", ",")
        )
    same(
        read_rates("\n".join([*lines, "", "FONTE: FEE/NIS."]).encode()),
        OwnRates(jardim.YEARS, jardim.FERTILITY),
    )


def test_periods_between_those_given_are_interpolated_and_the_ends_held():
    rates = OwnRates((2020, 2030), fertility=np.array([[0.1] * 7, [0.2] * 7]))
    assert [rates.at("fertility", year)[0] for year in (2000, 2025, 2060)] == pytest.approx([0.1, 0.15, 0.2])
    assert rates.at("survival", 2025) is None


@pytest.mark.parametrize(
    ("row", "column", "cell", "words"),
    [
        (1, "2027", -0.01, "fertility of women aged 20–24 in the period from 2027 is -0.01"),
        (2, "2022", 97.5, "aged 25–29 in the period from 2022 is 97.5. It must be from 0 to 0.5"),
        (10, "2022", 1.02, "survival of women aged 10–14 in the period from 2022 is 1.02"),
        (40, "2022", 1.5, r"survival of men aged 75\+"),
        (3, "2032", "", 'Line 5 has "" for 2032'),
        (3, "2032", "high", 'Line 5 has "high" for 2032'),
        (3, "age", "32", 'Line 5 has the age "32"'),
        (3, "age", "30-39", 'Line 5 has the age "30-39"'),
        (9, "age", "05-set", 'Line 11 has the age "05-set"'),
        (3, "age", "25", "Line 5 repeats"),
        (3, "component", "deaths", 'Line 5 has "deaths". Use one of: fertility, survival'),
        (9, "sex", "x", 'Line 11 has "x"'),
    ],
)
def test_an_impossible_cell_is_named(template, row, column, cell, words):
    edited = template.astype(object)
    edited.at[row, column] = cell
    with pytest.raises(PopdashError, match=words):
        read_rates(csv_bytes(edited))


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (6, "fertility of women aged 45–49"),
        (7, "survival of women from birth"),
        (60, "migration of men aged 10–14"),
    ],
)
def test_a_missing_age_group_is_named(template, row, words):
    with pytest.raises(PopdashError, match=f"{words} is missing"):
        read_rates(csv_bytes(template.drop(index=row)))


def test_another_kind_of_file_is_pointed_to_the_template():
    with pytest.raises(PopdashError, match="Start from the template"):
        read_rates(b"code,year,value\n1,2020,3\n")


def test_a_link_carries_the_rates_exactly_and_briefly(template):
    for rows in (template, template[template["component"] == "net migrants"]):
        rates = read_rates(csv_bytes(rows))
        same(unpack_rates(pack_rates(rates)), rates)
        assert len(pack_rates(rates)) < 1500


def test_a_link_that_was_cut_is_refused(template):
    text = pack_rates(read_rates(csv_bytes(template)))
    for damaged in (text[:-3], text[:200], text[5:], "é", ""):
        with pytest.raises(PopdashError, match="damaged"):
            unpack_rates(damaged)
