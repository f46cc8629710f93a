"""IBGE's figure beside the blend's: for one town in words, and for the state in a table."""

from typing import Any

import pandas as pd

from popdash.dashboard.components import card, figures
from popdash.dashboard.components.tables import Column, plain_table
from popdash.dashboard.pages.fpm.tables import money_table
from popdash.dashboard.pages.fpm.wording import POPULATION_BASES, percent, source, town_link
from popdash.dashboard.view import View
from popdash.evaluation import fpm as law
from popdash.fpm.choices import money
from popdash.fpm.contest import HIGHER, LOWER, SAME, TOSS_UP, comparable, in_doubt
from popdash.fpm.town import Town
from popdash.i18n import number, tr


def finding(town: Town) -> tuple[str, str] | None:
    """The finding, and what is at stake; None where the blend has nothing to say."""
    if (row := town.against_blend) is None:
        return None
    if pd.isna(row["chance_higher"]):
        title = tr("The blend puts {name} in band {band:.1f}", name=town.name, band=row["blend_band"])
        return title, tr("The blend has no range here, so the chance of another band is unknown.")
    if row["verdict"] == SAME:
        title = tr("The records give {name} no probable case for another band", name=town.name)
        return title, _either_side(row, town.next_year)
    chance = max(row["chance_higher"], row["chance_lower"])
    odds = {"chance": percent(chance), "year": town.next_year}
    if row["verdict"] == HIGHER:
        title = tr("{name} is probably in a higher band than IBGE has it", name=town.name)
        stake = tr(
            "The chance is {chance}, and {reais} of the payment of {year} is at stake. It has reason to contest "
            "its estimate.",
            reais=money(row["gain"]),
            **odds,
        )
    else:
        title = tr("{name} is probably in a lower band than IBGE has it", name=town.name)
        stake = tr(
            "The chance is {chance}. A new count would then cost it {reais} of the payment of {year}.",
            reais=money(abs(row["loss"])),
            **odds,
        )
    return title, f"{stake} {tr('It is close to a toss-up, though.')}" if chance < TOSS_UP else stake


def _either_side(row: pd.Series, year: int) -> str:
    return " ".join(
        tr(
            "The chance of a {side} band is {chance}, worth {reais} in {year}.",
            side=side,
            chance=percent(row[chance]),
            reais=money(row[reais], signed=True),
            year=year,
        )
        for side, chance, reais in (
            (tr("higher"), "chance_higher", "gain"),
            (tr("lower"), "chance_lower", "loss"),
        )
        if pd.notna(row[reais])
    )


def town_card(view: View, town: Town) -> Any:
    if (words := finding(town)) is None or (row := town.against_blend) is None:
        return None
    july = law.figure_year(town.next_year)
    basis = POPULATION_BASES[town.projection.official_basis.at[town.code, town.next_year]]
    ranged = pd.notna(row["lower"])
    return card(
        words[0],
        figures(
            (
                tr("IBGE's figure for {july}", july=july),
                number(row["official"]),
                tr(
                    "{basis}; band {band:.1f} in {year}",
                    basis=basis,
                    band=row["official_band"],
                    year=town.next_year,
                ),
            ),
            (
                tr("The blend's for {july}", july=july),
                number(row["blend"]),
                tr("band {band:.1f}", band=row["blend_band"]),
            ),
            (
                tr("{level}% range", level=80),
                tr("{low} to {high}", low=number(row["lower"]), high=number(row["upper"])) if ranged else "–",
                tr("of the true population"),
            ),
        ),
        lead=words[1],
        source=tr(
            "IBGE carries on the trend between two censuses. The blend also reads records such as births and voters, "
            "and is put here on IBGE's total for the state."
        ),
        id="contest",
    )


def state_card(view: View, town: Town) -> Any:
    projection, year = town.projection, town.next_year
    if not comparable(projection, year):
        return None
    everyone = projection.against_blend(year)
    if everyone["chance_higher"].isna().all():
        return None
    rows = in_doubt(everyone)
    table = money_table(
        projection,
        "contest",
        tr("IBGE beside the blend"),
        rows.assign(
            code=rows.index,
            year=year,
            population_basis=projection.official_basis[year],
            side=rows["verdict"].map({HIGHER: tr("higher"), LOWER: tr("lower"), SAME: ""}),
        ),
        [
            Column("name", tr("Municipality")),
            Column("code", tr("Code"), csv_only=True),
            Column("year", tr("Year of payment"), csv_only=True),
            Column("side", tr("Probably")),
            Column("official", tr("IBGE's figure"), 0),
            Column("population_basis", tr("Figure"), csv_only=True),
            Column("official_band", tr("Band"), 1),
            Column("blend", tr("The blend's"), 0),
            Column("blend_band", tr("Its band"), 1),
            Column("chance", tr("Chance"), 0, "%"),
            Column("stake", tr("Reais at stake"), 0, signed=True),
        ],
    )
    verdicts = rows["verdict"].value_counts()
    return card(
        tr(
            "{place}: {higher:,d} probably in a higher band than IBGE has them, and {lower:,d} in a lower",
            place=projection.place,
            higher=verdicts.get(HIGHER, 0),
            lower=verdicts.get(LOWER, 0),
        ),
        None
        if rows.empty
        else plain_table(view, table, cells={"name": lambda code, name: town_link(view, code, name)}),
        lead=tr(
            "On the figures for {july}, which set the payment of {year}. Probably is more likely than not: near "
            "50% it is a toss-up. The reserve is left out.",
            july=law.figure_year(year),
            year=year,
        ),
        source=source(projection),
        id="doubts",
    )
