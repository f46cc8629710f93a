import csv
import io
from collections import Counter
from contextlib import suppress

import pytest
from hypothesis import event, given, settings
from hypothesis import strategies as st

from popdash.errors import PopdashError
from popdash.sources.importing import Question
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


DATES = {
    "12/2022": "{month:02d}/{year}",
    "202212": "{year}{month:02d}",
    "122022": "{month:02d}{year}",
    "dez/2022": "{name}/{year}",
    "2022-12-01": "{year}-{month:02d}-01",
}
MONTHS = {3: "mar", 6: "jun", 9: "set", 12: "dez"}
# Figures that look like years, and large ones, which do not agree by chance.
FIGURES = st.integers(1990, 2030) | st.integers(10_000, 900_000)


@st.composite
def planners_tables(draw):
    """Figures by date and school network, among the totals, other levels and notes that tables have."""
    areas = draw(st.lists(st.sampled_from(list(AREAS.itertuples())), min_size=2, max_size=5, unique=True))
    years = draw(st.lists(st.integers(1995, 2025), min_size=1, max_size=2, unique=True))
    months = draw(st.lists(st.sampled_from(list(MONTHS)), max_size=2, unique=True))
    style, kind = DATES[draw(st.sampled_from(list(DATES)))], draw(st.sampled_from(["stock", "flow"]))
    dates = {
        style.format(year=y, month=m, name=MONTHS[m]) if m else y: (y, m)
        for y in years
        for m in months or [0]
    }
    networks = draw(st.sampled_from([["Pública"], ["Pública", "Privada"]]))
    keys = [(area, date, network) for area in areas for date in dates for network in networks]
    cells = dict(
        zip(keys, draw(st.lists(FIGURES, min_size=len(keys), max_size=len(keys), unique=True)), strict=True)
    )
    known = Counter()
    for (area, date, _), value in cells.items():
        year, month = dates[date]
        known[area.code, year] += value if kind == "flow" or month == max(months, default=0) else 0

    label = LABELS[draw(st.sampled_from(list(LABELS)))]
    groups = [(label(area), [area]) for area in areas]
    larger = draw(
        st.lists(st.sampled_from(["Total", "Total (1)", "Brasil", "Região Sul"]), max_size=2, unique=True)
    )
    groups = draw(st.permutations(groups + [(name, areas) for name in larger]))
    kinds = [(network, [network]) for network in networks]
    kinds = draw(
        st.permutations(kinds + [(name, networks) for name in draw(st.sampled_from([[], ["Total²"]]))])
    )

    def figure(members, date, parts):
        return sum(cells[area, date, network] for area in members for network in parts)

    shape, choices = draw(st.sampled_from(["long", "dates across", "networks across"])), {"kind": kind}
    if shape == "long":
        header, choices["add_up"] = ["Município", "Período", "Rede", "Alunos"], True
        rows = [
            [g, d, k, figure(members, d, parts)] for g, members in groups for d in dates for k, parts in kinds
        ]
    elif shape == "dates across":
        header, choices["where"] = ["Município", "Rede", *dates], ("Rede=*",)
        rows = [
            [g, k, *(figure(members, d, parts) for d in dates)] for g, members in groups for k, parts in kinds
        ]
    else:
        header, choices["column"] = ["Município", "Período", *(k for k, _ in kinds)], ("*",)
        rows = [
            [g, d, *(figure(members, d, parts) for _, parts in kinds)] for g, members in groups for d in dates
        ]
    titles = draw(
        st.lists(st.sampled_from([["Tabela 1991 - Alunos"], ["Gerado em 12/03/2024"], []]), max_size=2)
    )
    notes = draw(st.lists(st.sampled_from([["Fonte: Inep, 2024"], ["(1) Inclui Curitiba."], []]), max_size=2))
    rows = [*titles, header, *(rows[::-1] if draw(st.booleans()) else rows), *notes]
    raw = workbook(rows) if draw(st.booleans()) else "\n".join(";".join(map(str, row)) for row in rows)
    return dict(known), raw, choices, sum(map(bool, rows))


@settings(max_examples=60)
@given(planners_tables())
def test_a_table_gives_its_own_rows_or_a_question_and_every_row_is_accounted_for(case):
    known, raw, choices, lines = case
    try:
        preview = read(raw, "pupils", **choices)
    except Question:
        event("a question")
        return
    assert preview.rows.set_index(["code", "year"])["value"].to_dict() == known
    assert sum(account.rows for account in preview.report.ledger.accounts) == lines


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
