"""The whole state: who is about to rise or fall, and every municipality's payment."""

from typing import Any

import pandas as pd

from popdash.dashboard.components import card, columns, download_link, notes
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.scales import Scale
from popdash.dashboard.components.tables import Column, grid, plain_table
from popdash.dashboard.pages.fpm.tables import money_table, payment_columns
from popdash.dashboard.pages.fpm.wording import FALL, RISE, source, town_link
from popdash.dashboard.view import View
from popdash.exports import xlsx_bytes
from popdash.fpm.notes import LEFT_OUT, settings_table
from popdash.fpm.town import Town
from popdash.i18n import tr

SOON = 3  # years
STILL = "#f4f4f2"


def _moves_map(view: View, town: Town, movers: pd.DataFrame, last: int) -> Any:
    projection, first = town.projection, town.next_year
    paid = projection.payments(town.year).dropna(subset="coefficient")
    classes = {
        "rises": (RISE, tr("Rises in {year}", year=first)),
        "rises later": ("#80cdc1", tr("Rises by {year}", year=last)),
        "stays": (STILL, tr("Stays in its band")),
        "falls later": ("#dfc27d", tr("Falls by {year}", year=last)),
        "falls": (FALL, tr("Falls in {year}", year=first)),
    }
    kinds = movers["move"].where(movers["crosses"] == first, movers["move"] + " later")
    colours, labels = zip(*classes.values(), strict=True)
    tips = [
        Tip(tr("Band in {year}", year=town.year), paid["band_coefficient"], 1),
        Tip(tr("People to the next band"), projection.steps(town.year)["to_next"]),
        Tip(tr("People to the band below"), projection.steps(town.year)["to_previous"]),
    ]
    return maps(
        view,
        tr("changes of FPM band"),
        MapScope(view.dataset, projection.state),
        Scale(colours, labels, keys=list(classes)),
        [Panel("", kinds.reindex(paid.index, fill_value="stays"))],
        tips=tips,
        redraws=True,
    )


def movers_card(view: View, town: Town) -> Any:
    projection = town.projection
    if town.year == town.next_year:
        return None
    movers, last = projection.movers(town.year, SOON), min(town.year + SOON, projection.years[-1])
    table = money_table(
        projection,
        "movers",
        tr("changes of FPM band"),
        movers.assign(code=movers.index),
        [
            Column("name", tr("Municipality")),
            Column("code", tr("Code"), csv_only=True),
            Column("crosses", tr("Year")),
            Column("band_coefficient", tr("Band"), 1),
            Column("becomes", tr("New band"), 1),
            Column("population", tr("People"), 0, csv_only=True),
            Column("population_basis", tr("Figure"), csv_only=True),
            Column(
                "clears",
                tr("Margin"),
                0,
                meaning=tr("The people by which it crosses. A few may go either way."),
            ),
            Column(
                "worth", tr("Reais"), 0, signed=True, meaning=tr("What the change is worth in that year.")
            ),
            Column("reais_cover", tr("The reais are"), csv_only=True),
        ],
    )
    listed = plain_table(view, table, cells={"name": lambda code, name: town_link(view, code, name)})
    moves = movers["move"].value_counts()
    title = tr(
        "{place}: {rise:,d} to rise and {fall:,d} to fall by {year}",
        place=projection.place,
        rise=moves.get("rises", 0),
        fall=moves.get("falls", 0),
        year=last,
    )
    if movers.empty:
        title = tr("{place}: nobody changes band by {year}", place=projection.place, year=last)
    return card(
        title,
        columns(_moves_map(view, town, movers, last), None if movers.empty else listed),
        lead=tr(
            "By year of payment, on IBGE's figures, published or anticipated. The state's money is fixed, so one "
            "town's step up is paid by the others. Capitals and the reserve are left out."
        ),
        source=source(projection),
        id="movers",
    )


def everyone_card(view: View, town: Town) -> Any:
    projection, year = town.projection, town.year
    rows = projection.payments(year).dropna(subset="population").join(projection.steps(year))
    table = money_table(
        projection,
        "payments",
        tr("FPM"),
        rows.assign(code=rows.index, crosses=rows["crosses"].astype("Int64").astype(object)),
        [
            Column("name", tr("Municipality")),
            Column("code", tr("Code"), csv_only=True),
            Column("year", tr("Year of payment"), csv_only=True),
            *payment_columns(csv_only=("step_up", "step_down", "coefficient_basis", "protects")),
            Column("crosses", tr("Crosses in"), csv_only=True),
        ],
    )

    def workbook() -> bytes:
        every_year = [
            Column("code", tr("Code")),
            Column("name", tr("Municipality")),
            Column("year", tr("Year"), 0),
        ]
        every_year += [column for column in payment_columns() if column.key in projection.table]
        frame = money_table(projection, "", "", projection.table, []).frame
        sheet = pd.DataFrame({str(column.title): column.values(frame) for column in every_year})
        return xlsx_bytes({"FPM": sheet, tr("Settings and sources"): settings_table(projection)})

    excel = download_link(
        view.download("fpm.xlsx", tr("FPM by year"), workbook),
        tr("Excel, {period}", period=projection.period),
    )
    return card(
        tr("{place}: every municipality in {year}", place=projection.place, year=year),
        grid(view, table, excel),
        notes([LEFT_OUT]),
        source=source(projection),
        id="everyone",
    )
