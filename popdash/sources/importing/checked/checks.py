"""Signs that a file, though readable, is not what the user takes it for."""

import re

import pandas as pd

from popdash.i18n import msg, some
from popdash.sources.importing.checked.preview import Preview, held_rows
from popdash.sources.importing.report import Report
from popdash.sources.importing.understood.columns import ValueColumn
from popdash.sources.importing.understood.layout import Table
from popdash.sources.importing.variables import INSTITUTIONS, Variable
from popdash.text import fold

_SCALED = re.compile(
    r"\b(mil (pessoas|hab\w*)|milhares|em mil|thousands|1 ?000 (pessoas|hab\w*)|percentual|taxa)\b"
)
_TIMES_OFF = 2


def review_titles(tables: list[Table], chosen: list[ValueColumn], variable: Variable, report: Report) -> None:
    headings = [part for column in chosen for part in column.parts]
    texts = [*(" ".join(row) for table in tables for row in table.titles), *headings]
    if variable.counts and (text := next((text for text in texts if _SCALED.search(fold(text))), None)):
        report.warn(
            msg('"{text}" suggests thousands or rates, and plain counts are needed.', text=text[:120])
        )
    said = [text for text in headings if re.search("resid|ocorr", fold(text))] or texts
    if variable.name in ("births", "deaths") and any("ocorr" in fold(text) for text in said):
        report.warn(
            msg("These seem to be by place of occurrence. The methods need them by place of residence.")
        )


def review_shape(table: Table, report: Report) -> None:
    """A separator inside a number or a name pushes the rest of that line past the header."""
    last = table.body.columns[-1]
    if not table.sheet.separator or table.header[last] or last not in table.figures:
        return
    over = table.body.index[table.body[last] != ""]
    if len(over) and any(table.header[column] for column in table.figures):
        text = msg(
            "{n:,d} {n:line has|lines have} more cells than the header, so values may be in the wrong columns. "
            "Check line {line}.",
            n=len(over),
            line=over[0],
        )
        report.warn(text)


def review(preview: Preview) -> None:
    _announce_areas(preview)
    if preview.variable.name == INSTITUTIONS:
        return
    if "code" in preview.rows:
        _absent_areas(preview)
    if "code" in preview.rows and not preview.boundaries and preview.dataset and not preview.report.doubts:
        _unlike_the_dataset(preview)
    if preview.variable.table != "population" and not (preview.dataset and preview.dataset.censuses()):
        preview.report.warn(
            msg(
                "The dataset has no census yet, and the methods need two. Download the state's data (on the Data "
                "page, or with popdash fetch) or import its population; what you store now is kept."
            )
        )
    elif preview.variable.symptom:
        _uncovered_censuses(preview)
    if preview.variable.table == "projections":
        text = msg(
            "Each projection becomes a method under its own name: {sources}. A back-test uses it only for a census "
            "after the year in that name.",
            sources=some(preview.rows["source"].unique()),
        )
        preview.report.say(text)
    if preview.variable.by_state:
        sources = preview.rows["source"].unique().tolist()
        text = msg(
            "Stored under the source {sources}. A source that ends in the year it was made (ipardes-2018) can serve "
            "back-tests of later years; any other is used before IBGE's projections.",
            sources=some(f'"{source}"' for source in sources),
        )
        preview.report.say(text)


def _uncovered_censuses(preview: Preview) -> None:
    assert preview.dataset is not None
    held = held_rows(preview.dataset, preview.variable)
    years = {*preview.years, *held.loc[held["code"].isin(preview.places), "year"].unique()}
    stock = preview.symptom_kind != "flow"
    lacking = [
        census
        for census in preview.dataset.censuses()[-3:]
        if years.isdisjoint(range(census - 2, census + 1))
        and not (stock and min(years) < census < max(years))
    ]
    if lacking:
        text = msg(
            "Neither the file nor the dataset has figures for {years} or the two years before. A symptom serves "
            "only the studies whose base years and target it covers.",
            years=lacking,
        )
        preview.report.warn(text)


def _announce_areas(preview: Preview) -> None:
    count, name = len(preview.new_areas), preview.known.settings.name
    if preview.dataset is None and preview.known.settings.level == "municipality":
        text = msg(
            'This starts the dataset "{name}", with {n:,d} {n:municipality|municipalities}.',
            name=name,
            n=count,
        )
    elif preview.dataset is None:
        text = msg(
            'This starts the dataset "{name}", with {n:,d} {n:area|areas} of your own.', name=name, n=count
        )
    elif count:
        text = msg(
            "This adds {n:,d} {n:area|areas}: {names}.", n=count, names=some(preview.new_areas["name"])
        )
    else:
        return
    preview.report.warn(text)


def _absent_areas(preview: Preview) -> None:
    if preview.dataset is None:
        return
    areas, population = preview.dataset.areas, preview.dataset.population
    absent = areas[areas["state"].isin(preview.states) & ~areas["code"].isin(preview.places)]
    if preview.years:
        # A municipality that had not been created yet is not missing.
        earlier = population[population["year"] <= preview.years[-1]]
        absent = absent[absent["code"].isin(earlier["code"].unique())] if len(earlier) else absent
    if len(absent):
        text = msg(
            "The file has no value for {n:,d} {n:area|areas} of the same states (a gap, not a zero): {names}.",
            n=len(absent),
            names=some(absent["name"]),
        )
        preview.report.warn(text)


def _unlike_the_dataset(preview: Preview) -> None:
    """Compare each year with the nearest that the dataset has, over the areas in both."""
    assert preview.dataset is not None
    variable = preview.variable
    held = held_rows(preview.dataset, variable) if variable.symptom else preview.dataset.population
    years = pd.Series(held["year"].unique())
    for year, rows in preview.rows.groupby("year") if len(held) else ():
        nearest = years[(years - year).abs().idxmin()]
        old = held[held["year"] == nearest].set_index("code")["value"]
        new = rows.groupby("code")["value"].agg("mean" if variable.sourced else "sum")
        both = new.index.intersection(old.index)
        total, had = new[both].sum(), old[both].sum()
        # Ages should add up to their own year's population; a growing series may double in ten years.
        limit = 1.05 if variable.by_age and nearest == year else _TIMES_OFF if variable.symptom else 1.5
        if abs(nearest - year) <= 10 and had and not 1 / limit <= total / had <= limit:
            text = msg(
                "The total for {year} is {total:,.0f}, and the dataset has {had:,.0f} for the same areas in {nearest}. "
                "Check the column and the variable.",
                year=year,
                total=total,
                had=had,
                nearest=nearest,
            )
            preview.report.warn(text)
            return
