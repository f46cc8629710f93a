"""TabNet: a Latin-1 form, and a table inside <PRE>. A wrong request gets a page with no table."""

from urllib.parse import parse_qs

from tests.standin.replies import Refused, symptom

FORMS = {
    "sinasc/cnv/nvbr.def": ("births", "nvbr", "Nascim_p/resid.mãe", "Ano_do_nascimento"),
    "sim/cnv/obt10br.def": ("deaths", "obtbr", "Óbitos_p/Residênc", "Ano_do_Óbito"),
}
FILTERS = ("SMunicípio", "SRegião_de_Saúde_(CIR)", "SSexo")
UNKNOWN = 7  # events a year of no known municipality
FINAL_UNTIL, PREVIEW_FROM = 2024, 2026  # the years between them are preliminary


def reply(dataset, program, definition, body):
    if definition not in FORMS:
        raise Refused(404)
    name, prefix, measure, column = FORMS[definition]
    rows = symptom(dataset, name)
    files = {f"{prefix}{year % 100:02d}.dbf": year for year in sorted(set(rows["year"])) if year >= 1994}
    if program == "deftohtm":
        return _page(_form(files))
    fields = parse_qs(body.decode("ascii"), encoding="latin-1")
    chosen = fields.pop("Arquivos", [])
    expected = {"Linha": "Município", "Coluna": column, "Incremento": measure, "formato": "prn"}
    expected |= {"mostre": "Mostra"} | dict.fromkeys(FILTERS, "TODAS_AS_CATEGORIAS__")
    if fields != {key: [value] for key, value in expected.items()} or not set(chosen) <= set(files):
        return _page("<H2>Tabela de conversão não encontrada</H2>")
    return _page(
        _table(dataset, rows[rows["year"].isin([files[file] for file in chosen])]) + _notes(files.values())
    )


def _notes(years):
    notes = [f"Dados finais dispon&iacute;veis até {FINAL_UNTIL} - data de extração 02/12/{FINAL_UNTIL + 1}."]
    notes += [
        f"Dados de {year} - {'Preliminares' if year < PREVIEW_FROM else '2a prévia'} - data de extração 01/09/2026."
        for year in years
        if year > FINAL_UNTIL
    ]
    return "<b>Notas</b>:\r\n<ol>" + "".join(f"\r\n <li>{note}" for note in notes) + "</ol>"


def _page(body):
    return f"<HTML><BODY>{body}</BODY></HTML>".encode("latin-1", errors="xmlcharrefreplace")


def _form(files):
    years = "".join(f'<OPTION VALUE="{file}">{year}\r\n' for file, year in reversed(files.items()))
    filters = "".join(
        f'<SELECT NAME="{name}" ID="S{n}"><OPTION VALUE="TODAS_AS_CATEGORIAS__" SELECTED>Todas</SELECT>'
        for n, name in enumerate(FILTERS)
    )
    return f'<SELECT NAME="Arquivos" ID="A" MULTIPLE>{years}</SELECT>{filters}'


def _table(dataset, rows):
    wide = rows.pivot(index="code", columns="year", values="value").fillna(0).round().astype("int64")
    names = dataset.areas.set_index("code")["name"].str.upper().to_dict()
    wide = wide[wide.sum(axis="columns") > 0].rename(lambda code: f"{code[:6]} {names[code]}")
    wide.loc[" MUNICIPIO IGNORADO - SC"] = wide.loc["250000 Munic&iacute;pio ignorado - PB"] = UNKNOWN
    wide.loc["Total"] = wide.sum()
    wide["Total"] = wide.sum(axis="columns")
    lines = [";".join(f'"{cell}"' for cell in ["Munic&iacute;pio", *wide.columns])]
    lines += [";".join([f'"{row[0]}"', *(str(v or "-") for v in row[1:])]) for row in wide.itertuples()]
    return "<PRE>\r\n" + "\r\n".join(lines) + "\r\n Fonte: MS; SVSA; CGIAE\r\n&\r\n</PRE>"
