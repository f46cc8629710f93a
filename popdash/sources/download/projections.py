"""IBGE's projections of the states' population, in total and by age and sex."""

import io
import re
from collections.abc import Iterator

import pandas as pd

from popdash.i18n import msg
from popdash.sources.download.agregados import SEX, SEXES, Table
from popdash.sources.download.checks import adding_up, cells
from popdash.sources.download.failures import BadReply, understood
from popdash.sources.download.job import Delivery, Job, state_of
from popdash.text import fold

WORKBOOK_2024 = (
    "https://ftp.ibge.gov.br/Projecao_da_Populacao/Projecao_da_Populacao_2024/"
    "projecoes_2024_tab2_grupo_quinquenal.xlsx"
)
AGE, YEAR = 287, 1933
BOTH_SEXES, ALL_AGES = 6794, 100362
OPEN_AGE = 90
ROUNDING = 1e-4
_SEXES = {"homens": "m", "mulheres": "f", "ambos": "both"}


def projections(job: Job) -> Iterator[Delivery]:
    for year, revision in job.each([(2024, _revision_2024), (2018, _revision_2018)]):
        with job.part(msg("{year} revision", year=year)):
            for table, rows in revision(job):
                source = f"IBGE, Projeções da População {year}"
                yield Delivery(table, rows.assign(source=f"ibge-{year}"), source)


def age_group(label: str) -> int | None:
    """The start of a five-year group ("05-09", "5 a 9 anos") or of the last ("90+", "90 anos ou mais")."""
    numbers = [int(number) for number in re.findall(r"\d+", label)]
    if len(numbers) == 2 and numbers[0] % 5 == 0 and numbers[1] == numbers[0] + 4 < OPEN_AGE:
        return numbers[0]
    return OPEN_AGE if numbers == [OPEN_AGE] and re.search(r"\+|mais", label) else None


def _whole(ages: set[int]) -> None:
    if ages != set(range(0, OPEN_AGE + 1, 5)):
        raise BadReply(msg("Some age groups are missing."))


def _revision_2018(job: Job) -> Iterator[tuple[str, pd.DataFrame]]:
    table = Table(job, 7358, 606, "populacao")
    # The period is always 2018: the projected year is a category.
    years = {key: int(label) for key, label in table.categories(YEAR).items() if label.isdecimal()}

    def ask(sexes: list[int], ages: list[int]) -> pd.DataFrame:
        rows = table.values("N3", [2018], {SEX: sexes, AGE: ages, YEAR: list(years)})
        return rows.assign(state=state_of(rows["code"]), year=rows[YEAR].map(years))

    totals = ask([BOTH_SEXES], [ALL_AGES])
    totals = totals[totals["value"] > 0]
    yield "state_totals", totals[["state", "year", "value"]]

    starts = {key: age_group(label) for key, label in table.categories(AGE).items()}
    groups = {key: start for key, start in starts.items() if start is not None}
    _whole(set(groups.values()))
    rows = ask(list(SEXES), list(groups))
    rows = rows.assign(sex=rows[SEX].map(SEXES), age=rows[AGE].map(groups))[cells(rows).isin(cells(totals))]
    rows = adding_up(job, rows, totals[cells(totals).isin(cells(rows))], ROUNDING)
    yield "state_age_sex", rows[["state", "year", "sex", "age", "value"]]


def _revision_2024(job: Job) -> Iterator[tuple[str, pd.DataFrame]]:
    return checked_revision(job, parse_workbook(job.client.get(WORKBOOK_2024)))


def checked_revision(job: Job, rows: pd.DataFrame) -> Iterator[tuple[str, pd.DataFrame]]:
    """The two tables of a revision, from rows as `parse_workbook` gives them."""
    rows = rows[rows["state"].isin(job.states)]
    _whole(set(rows["age"]))
    totals = rows[rows["sex"] == "both"].groupby(["state", "year"], as_index=False)["value"].sum()
    by_sex = adding_up(job, rows[rows["sex"] != "both"], totals, ROUNDING)
    yield "state_totals", totals[cells(totals).isin(cells(by_sex))]
    yield "state_age_sex", by_sex


@understood()
def parse_workbook(raw: bytes) -> pd.DataFrame:
    """`state, year, sex, age, value`, with Brazil and its regions among the states, and sex "both"."""
    from python_calamine import CalamineWorkbook

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    name = next((name for name in book.sheet_names if "quinquenal" in fold(name)), book.sheet_names[0])
    lines = book.get_sheet_by_name(name).to_python()
    top = [any(fold(str(cell)) == "sigla" for cell in line) for line in lines].index(True)
    sheet = pd.DataFrame(lines[top + 1 :], columns=[fold(str(c).removesuffix(".0")) for c in lines[top]])
    keys = pd.DataFrame(
        {
            "state": sheet["sigla"].astype("str").str.strip(),
            "sex": sheet["sexo"].astype("str").map(fold).map(_SEXES),
            "age": sheet["grupo etario"].astype("str").map(age_group),
        }
    ).dropna()
    years = [column for column in sheet if re.fullmatch(r"\d{4}", column)]
    rows = keys.join(sheet[years]).melt(list(keys), var_name="year")
    rows = rows[rows["value"] != ""].astype({"year": "int64", "age": "int64", "value": "float64"})
    return rows[["state", "year", "sex", "age", "value"]]
