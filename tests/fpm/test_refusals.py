"""Bad choices, and datasets that cannot give the money."""

from dataclasses import replace

import pytest

from popdash import PopdashError, project_fpm
from popdash.fpm.choices import money, parse_fund
from popdash.i18n import use_language


@pytest.mark.parametrize(
    "text",
    [
        *(
            "152000000000",
            "152.000.000.000",
            "152,000,000,000.00",
            "R$ 152.000.000.000,00",
            "152 000 000 000",
        ),
        *(
            "152 bi",
            "152bi",
            "R$\u00a0152,0 Bilhões",
            "152 bilhões de reais",
            "152.000 mi",
            "0,152 tri",
            "1.52e11",
        ),
    ],
)
def test_a_fund_is_read_as_people_write_it(text):
    assert parse_fund(text) == pytest.approx(152e9)


def test_the_point_before_bi_is_a_decimal_one():
    assert parse_fund("152.043 bi") == parse_fund("152,043 bi") == pytest.approx(152.043e9)


@pytest.mark.parametrize(
    ("fund", "reason"),
    [
        *((fund, "above zero") for fund in ("-152 bi", "R$ -152.000.000.000", "0", -1)),
        *(
            (fund, "not a number")
            for fund in ("", "muito", "nan", "152 bananas", "1.5.2", "9" * 400, float("nan"))
        ),
        *((fund, "too small") for fund in ("152.000.000", "152", "152 mi", 152e6)),
        *((fund, "too large") for fund in ("152.000.000.000.000", "152 tri", float("inf"))),
    ],
)
def test_a_wrong_fund_is_refused_with_the_reason(fund, reason):
    with pytest.raises(PopdashError, match=reason):
        parse_fund(fund)


def test_money_is_said_in_the_unit_that_fits():
    amounts = [money(12), money(999_600), money(-4_471_955), money(52_000, signed=True), money(152e9)]
    assert list(map(str, amounts)) == [
        "R$ 12",
        "R$ 1.00 million",
        "−R$ 4.47 million",
        "+R$ 52 thousand",
        "R$ 152.0 billion",
    ]
    with use_language("pt"):
        assert str(amounts[2]) == "−R$ 4,47 mi"


@pytest.mark.parametrize(
    ("choices", "reason"),
    [
        ({"years": 2013}, "from 2014 to 2040"),
        ({"years": "2030-2041"}, "from 2014 to 2040"),
        ({"coefficients": {"grower": 14}}, "from 0.6 to 5.0"),
        ({"coefficients": {"grower": float("nan")}}, "from 0.6 to 5.0"),
        ({"coefficients": {"nowhere": 1}}, 'no area "nowhere"'),
        ({"coefficients": {"capital": 1}}, "outside the FPM's bands"),
        ({"populations": {"grower": "7.50"}}, "whole number"),
        ({"populations": {"grower:soon": 7500}}, "not a year"),
        ({"populations": {"grower:2030": 7500}}, "2030 has no bearing"),
    ],
)
def test_a_wrong_choice_is_refused_with_the_reason(roraima, choices, reason):
    with pytest.raises(PopdashError, match=reason):
        project_fpm(roraima, **{"years": 2026, **choices})


def without(dataset, table, query):
    return replace(dataset, **{table: getattr(dataset, table).query(f"not ({query})")})


def test_part_of_a_state_gives_no_money(roraima):
    for table in ("areas", "population", "official_estimates"):
        roraima = without(roraima, table, "code == 'small0'")
    with pytest.raises(PopdashError, match=r"all 14 interior .* has 13\. .* popdash fetch --state RR"):
        project_fpm(roraima, years=2026)


def test_a_capital_that_is_not_marked_is_not_paid_as_interior(roraima):
    with pytest.raises(PopdashError, match="does not mark the capital of Roraima"):
        project_fpm(replace(roraima, areas=roraima.areas.drop(columns="capital")), years=2026)


@pytest.mark.parametrize(
    ("table", "query", "year", "reason"),
    [
        ("official_estimates", "year == 2017", 2026, "estimate for 2017, .* --only estimates"),
        (
            "official_estimates",
            "year == 2021 and code == 'dipper'",
            2026,
            "for 2021, which the dataset lacks for dipper",
        ),
        ("official_estimates", "year == 2025 and code == 'dipper'", 2026, "estimate for 2025, "),
        ("official_estimates", "year > 2021", 2035, "estimate for 2024, "),
        ("official_estimates", "year > 0", 2026, "estimates for 2017, 2021 and 2024, "),
        ("population", "year == 2022", 2026, "the 2022 census, .* --only censuses"),
    ],
)
def test_a_missing_figure_says_what_to_download(roraima, table, query, year, reason):
    with pytest.raises(PopdashError, match=reason):
        project_fpm(without(roraima, table, query), years=year)


def test_a_year_needs_only_the_figures_that_reach_it(roraima):
    thin = without(roraima, "official_estimates", "year < 2024")
    assert project_fpm(thin, years=2033).table.equals(project_fpm(roraima, years=2033).table)


def test_microregions_have_no_fpm(example):
    with pytest.raises(PopdashError, match="paid to municipalities"):
        project_fpm(example)
