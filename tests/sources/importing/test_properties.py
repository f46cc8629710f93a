import csv
import io
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from popdash.errors import PopdashError
from popdash.text import fold
from tests.sources.importing.places import AREAS, read, values, workbook

LABELS = {
    "code": lambda area: area.code,
    "short code": lambda area: area.code[:6],
    "code and name": lambda area: f"{area.code[:6]} {fold(area.name).upper()}",
    "name and state": lambda area: f"{area.name} ({area.state})",
    "state and name": lambda area: f"{area.state}-{area.name.upper()}",
}
NUMBERS = {
    "plain": str,
    "Brazilian": lambda n: f"{n:,d}".replace(",", ".") if n else "-",
    "English": lambda n: f"{n:,d}",
    "marked": lambda n: f"{n} (1)",
    "two decimals": lambda n: f"{n},00",
}


@st.composite
def saved_tables(draw):
    """Some figures, and a file that holds them."""
    areas = draw(st.lists(st.sampled_from(list(AREAS.itertuples())), min_size=2, unique=True))
    years = draw(st.lists(st.integers(1970, 2030), min_size=1, max_size=4, unique=True))
    figures = {(area.code, year): draw(st.integers(0, 20_000_000)) for area in areas for year in years}
    label, number = LABELS[draw(st.sampled_from(list(LABELS)))], NUMBERS[draw(st.sampled_from(list(NUMBERS)))]
    if draw(st.booleans()):
        rows = [
            ["Município", *years],
            *([label(a), *(number(figures[a.code, y]) for y in years)] for a in areas),
        ]
        rows += [["Total", *[number(30_000_000)] * len(years)]] * draw(st.booleans())
    else:
        rows = [
            ["Município", "Ano", "Valor"],
            *([label(a), y, number(figures[a.code, y])] for a in areas for y in years),
        ]
    order = draw(st.permutations(range(len(rows[0]))))
    rows = [[row[at] for at in order] for row in rows]
    rows = [["Tabela 2 - Nascidos vivos, por ano"], []] * draw(st.booleans()) + rows
    rows += [[], ["Fonte: IBGE, 2024; elaboração própria"]] * draw(st.booleans())
    form = draw(st.sampled_from([";", ",", "\t", "|", "xlsx"]))
    if form == "xlsx":
        return figures, workbook(rows)
    text = io.StringIO()
    quoting, ending = (
        draw(st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])),
        draw(st.sampled_from(["\n", "\r\n", "\r"])),
    )
    csv.writer(text, delimiter=form, quoting=quoting, lineterminator=ending).writerows(rows)
    return figures, text.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))


@settings(max_examples=60)
@given(saved_tables())
def test_however_a_table_is_saved_its_figures_come_back(case):
    figures, raw = case
    assert values(raw, "births") == figures


CELLS = st.sampled_from(
    [
        *(
            "",
            "",
            "-",
            "...",
            "Total",
            "Município",
            "Ano",
            "UF",
            "PR",
            "São Paulo",
            "Curitiba",
            "Bom Jesus",
            "41",
        ),
        *(
            "4106902",
            "411370",
            "2010",
            "2022",
            "1.234",
            "1,5",
            "7",
            "-3",
            "Homens",
            "0 a 4",
            "5+",
            "Origem",
            "Destino",
        ),
    ]
)


@pytest.mark.parametrize("variable", ["population", "age-sex", "migration", "state-totals"])
@given(rows=st.lists(st.lists(CELLS, max_size=5), max_size=7), empty=st.booleans())
def test_any_grid_gives_sound_rows_or_a_message(variable, rows, empty):
    text = "\n".join(";".join(row) for row in rows)
    with suppress(PopdashError):
        preview = read(text, variable, year=2010, **({"dataset": None} if empty else {}))
        assert not preview.rows.duplicated(list(preview.variable.schema.key)).any()
        assert (preview.rows["value"] >= 0).all()


@given(st.sampled_from(["xlsx", "xls", "ods"]), st.integers(0, 5000), st.binary(max_size=8))
def test_a_damaged_workbook_is_read_right_or_refused(ending, place, noise):
    raw = workbook([["Município", 2010], ["Curitiba", 5], ["Londrina", 6]], ending)
    with suppress(PopdashError):
        assert set(values(raw[:place] + noise).values()) == {5, 6}
