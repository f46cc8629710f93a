import datetime as dt

import pytest

from popdash.sources.importing.understood.dates import read_dates
from tests.sources.importing.places import CURITIBA, LONDRINA, asked, notes, values, workbook

PT = ["jan", "fev", "mar", "abr", "mai", "jun", "jul", "ago", "set", "out", "nov", "dez"]
FULL = "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro"
STYLES = {
    **{
        pattern: lambda day, pattern=pattern: day.strftime(pattern)
        for pattern in ("%m/%Y", "%Y/%m", "%Y-%m", "%m-%Y", "%Y%m", "%m%Y", "%Y%m%d", "%d%m%Y", "%d/%m/%Y", "%m/%d/%Y",
                        "%d/%m/%y", "%b-%y", "%B %Y", "%b%Y", "%YM%m", "%d%b%Y", "%Y-%m-%d 00:00:00", "%b %d, %Y")
    },
    "no zero": lambda day: f"{day.month}/{day.year}",
    "dez/22": lambda day: f"{PT[day.month - 1]}/{day:%y}",
    "TabNet": lambda day: f"{day.year}/{PT[day.month - 1].title()}",
    "in full": lambda day: f"{FULL.split()[day.month - 1]} de {day.year}",
}  # fmt: skip
ONLY_UNDER_A_HEADING = {
    "zero lost": lambda day: f"{day.month}{day.year}",
    "12/22": lambda day: f"{day:%m/%y}",
    "12.2022": lambda day: f"{day:%m.%Y}",
    "a fraction": lambda day: str(float(f"{day:%Y.%m}")),
    "a spreadsheet's number": lambda day: str((day - dt.date(1899, 12, 30)).days),
}
DAYS = [dt.date(year, month, 1) for year in (2021, 2022) for month in range(1, 13)]
TOWNS = {CURITIBA: 500, LONDRINA: 70}


def figure(code, day):
    return TOWNS[code] + day.month + 20 * (day.year - 2021)


STOCK = {(code, day.year): figure(code, day) for code in TOWNS for day in DAYS}
FLOW = {(code, year): sum(figure(code, d) for d in DAYS if d.year == year) for code, year in STOCK}


def down(style, heading="Referência", days=DAYS):
    rows = (f"{code};{style(day)};{figure(code, day)}" for code in TOWNS for day in reversed(days))
    return "\n".join([f"Código;{heading};n", *rows])


def across(style, days=DAYS):
    rows = (";".join([code, *(str(figure(code, day)) for day in days)]) for code in TOWNS)
    return "\n".join([";".join(["Código", *map(style, days)]), *rows])


FILES = {
    **{f"down {name}": down(style) for name, style in (STYLES | ONLY_UNDER_A_HEADING).items()},
    **{f"across {name}": across(style) for name, style in STYLES.items()},
    "under any heading": down(STYLES["%m/%Y"], "Folha"),
    "run together, under any heading": down(STYLES["%Y%m"], "Folha"),
    "within headings": across(lambda day: f"Frota {PT[day.month - 1]}/{day.year}"),
    "within a program's headings": across(lambda day: f"qt_{day:%Y%m}"),
    "a column of months": down(lambda day: f"{day.year};{day.month}", "Ano;Mês"),
    "a column of month names": down(lambda day: f"{FULL.split()[day.month - 1]};{day.year}", "Nome;Ano"),
    "a year and a date": down(lambda day: f"{day.year};{day:%Y%m}", "ano;ano_mes"),
    "years over months": "Código;2021" + ";" * 12 + "2022\n" + across(lambda day: PT[day.month - 1]),
    "years down and months across": "\n".join(
        [";".join(["Código", "Ano", *PT, "Total"])]
        + [
            ";".join(map(str, [code, year, *(figure(code, d) for d in DAYS if d.year == year), total]))
            for (code, year), total in FLOW.items()
        ]
    ),
    "a sheet for each month": workbook(
        {STYLES["%b-%y"](day): [["Código", "n"], *([c, figure(c, day)] for c in TOWNS)] for day in DAYS}
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_a_stock_takes_the_last_date_and_a_flow_adds_its_months(name):
    assert values(FILES[name], kind="stock", add_up=True) == STOCK
    assert values(FILES[name], kind="flow") == FLOW


@pytest.mark.parametrize("text", ["10-14", "2010-2014", "4106902", "13/2022", "2022.5", "Maringá", "0000-05"])
def test_what_is_no_date(text):
    assert read_dates([text]) == {}


def test_months_of_an_unknown_kind_are_a_question():
    assert asked(FILES["down %m/%Y"]) == "kind"


def test_an_incomplete_year_of_a_flow_is_named():
    assert "2022 (5 of 12 months)" in notes(down(STYLES["%Y%m"], days=DAYS[:17]), kind="flow")
    assert "Incomplete" not in notes(down(STYLES["%Y%m"]), kind="flow")
    assert "2023 (6 of 12 months)" in notes("Período:Jan-Jun/2023\nMunicípio;n\nCuritiba;5\n", "births")


def test_one_day_that_stands_for_a_year_is_no_incomplete_year():
    assert "Incomplete" not in notes(down(str, "data", DAYS[::12]), kind="flow")


@pytest.mark.parametrize("blank", ["", "...", "-"])
def test_months_still_to_come_are_not_the_last_date(blank):
    text = f"Frota, 2024\nMunicípio;Jan;Fev;Mar\nCuritiba;5;6;{blank}\nLondrina;2;3;{blank}\n"
    assert values(text, "vehicles") == {(CURITIBA, 2024): 6, (LONDRINA, 2024): 3}
    assert values(text, "births") == {(CURITIBA, 2024): 11, (LONDRINA, 2024): 5}


def test_quarters_make_a_whole_year():
    text = "Município;Período;n\n" + "".join(f"Curitiba;{n}º trimestre de 2022;{n}\n" for n in (1, 2, 4, 3))
    assert (values(text, "vehicles"), values(text, "births")) == (
        {(CURITIBA, 2022): 4},
        {(CURITIBA, 2022): 10},
    )
    assert "Incomplete" not in notes(text, "births")


@pytest.mark.parametrize(
    ("month", "n", "total"), [("Total", 30, 30), ("Ignorado", 1, 31), ("1º tri", 30, 30)]
)
def test_a_total_beside_its_months_counts_once(month, n, total):
    text = f"Município;Ano;Mês;n\nCuritiba;2022;jan;10\nCuritiba;2022;fev;20\nCuritiba;2022;{month};{n}\n"
    assert values(text, "births") == {(CURITIBA, 2022): total}


def test_rows_dated_one_by_one_are_parts_of_a_stock():
    text = "Município;Data;n\nCuritiba;03/02/2022;1\nCuritiba;17/02/2022;1\nLondrina;09/03/2022;1\n"
    assert values(text, "enrolment", add_up=True) == {(CURITIBA, 2022): 2, (LONDRINA, 2022): 1}


def test_two_years_are_never_added_up():
    text = "Município;Safra;n\nCuritiba;2020/2021;5\nCuritiba;2021/2022;6\n"
    assert asked(text, "births", year=2022, add_up=True) == "where"
    text = "Município;2020-2021;2021-2022\nCuritiba;5;6\n"
    assert asked(text, "births", year=2021, column=("*",)) == "column"


def test_one_month_can_be_chosen_by_its_heading():
    for column in ("fev/22", "fev"):
        assert values(FILES["across dez/22"], "births", column=(column,))[CURITIBA, 2022] == 522


@pytest.mark.parametrize("label", ["Roraima", "Brasil", "Total", "", "Vila Sumida", "Região Norte"])
def test_a_figure_above_the_first_area_is_not_the_year(label):
    rows = f"{label};2016\nCuritiba;5\nLondrina;6\n"
    expected = {(CURITIBA, 2014): 5, (LONDRINA, 2014): 6}
    assert values("Município;2014\n" + rows) == values(";2014\n" + rows) == expected
    if label:
        assert values("Óbitos em 2014\nMunicípio;Óbitos\n" + rows) == expected
