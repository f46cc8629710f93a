"""The answer for one town: its payments, its steps, its crossing and its protection, in words."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from dash import dcc

from popdash.dashboard.components import card, figures, notice, verdict
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.pages.fpm.tables import money_table, payment_columns
from popdash.dashboard.pages.fpm.wording import POPULATION_BASES, coefficient_text, percent, source
from popdash.dashboard.view import View
from popdash.evaluation import fpm as law
from popdash.fpm.choices import money
from popdash.fpm.notes import fund_note, own_note
from popdash.fpm.projection import BAND, OWN
from popdash.fpm.town import Town
from popdash.i18n import number, tr

# Columns that a town with no protection, or in the lowest or the top band, has nothing in.
OFTEN_EMPTY = ("protects", "to_next", "step_up", "to_previous", "step_down")


def headline(view: View, town: Town) -> list[Any]:
    own = own_note(town.projection)
    top = verdict(payment_sentence(town), *details(town))
    top.children.append(
        dcc.Link(tr("Report for the mayor"), view.url(report=1, area=town.code), className="button")
    )
    return [
        notice(own, "warning") if own else None,
        top,
        key_figures(town, [town.year, town.next_year]) if town.paid else None,
    ]


def payment_sentence(town: Town) -> str:
    if town.code == law.FERNANDO_DE_NORONHA:
        return tr("{name} is a district of Pernambuco, and gets no FPM.", name=town.name)
    if not town.projection.areas.at[town.code, "interior"]:
        return tr(
            "{name} is a capital. Capitals share a tenth of the fund by other rules, which popdash leaves out.",
            name=town.name,
        )
    if not town.paid:
        return tr("{name} has no figure for {year}.", name=town.name, year=town.year)
    payments = [
        tr(
            "coefficient {coefficient} and {reais} in {year}",
            coefficient=coefficient_text(row.coefficient),
            reais=money(row.reais),
            year=row.year,
        )
        for row in town.path.loc[town.year : town.next_year].itertuples()
    ]
    reserve = tr(", plus its part of the reserve") if town.in_reserve else ""
    return f"{town.name} ({town.projection.state}): {'; '.join(payments)}{reserve}."


def details(town: Town) -> list[str]:
    if not town.paid:
        return []
    return [
        f"{crossing_sentence(town)} {protection_sentence(town)}".strip(),
        f"{fund_note(town.projection)} {_reserve_sentence(town)}".strip(),
    ]


def _reserve_sentence(town: Town) -> str:
    if town.reserve_from:
        left_out = tr(
            "The reserve, for municipalities of 142,633 people or more, goes by other rules and is left out."
        )
        if town.reserve_from > town.year:
            return (
                f"{left_out} {tr('From {year} this one is paid more than is shown.', year=town.reserve_from)}"
            )
        return f"{left_out} {tr('This one is paid more than is shown.')}"
    if town.next_to_reserve:
        return tr("A step up would also bring a part of the reserve, which is left out.")
    return ""


def crossing_sentence(town: Town) -> str:
    step, band = town.step, town.path.at[town.year, "band_coefficient"]
    if pd.isna(step["crosses"]):
        if town.year == town.next_year:
            return ""
        return tr("On IBGE's line it stays in band {band:.1f} to {year}.", band=band, year=law.YEARS[-1])
    year = int(step["crosses"])
    move = {
        "verb": tr("rises") if step["becomes"] > band else tr("falls"),
        "band": step["becomes"],
        "year": year,
    }
    if OWN in town.path.loc[[town.year, year], "population_basis"].tolist():
        return tr("With your population it {verb} to band {band:.1f} in {year}.", **move)
    if not town.anticipated(year):
        return tr("It {verb} to band {band:.1f} in {year}, on a published figure.", **move)
    if pd.isna(chance := town.chance_of_band(year)):
        return tr(
            "On IBGE's line it {verb} to band {band:.1f} in {year}, but the line may well be redrawn by then.",
            **move,
        )
    return tr(
        "It likely {verb} to band {band:.1f} in {year}: a chance of {chance}, if IBGE keeps its line.",
        chance=percent(chance),
        **move,
    )


def protection_sentence(town: Town) -> str:
    protected, row = town.protected, town.path.loc[town.year]
    if not protected.empty:
        return tr(
            "The transition protects {first} in {year}, and {total} in all up to {last}.",
            first=money(protected.iloc[0]),
            year=protected.index[0],
            total=money(protected.sum()),
            last=protected.index[-1],
        )
    if row["coefficient_basis"] == BAND and row["coefficient"] > row["band_coefficient"]:
        return tr("It has no protection, and gets a part of what the transition cuts from others.")
    return tr("The transition protects none of its money.") if town.year < law.TRANSITION_ENDS else ""


def official_figure(town: Town, year: int) -> tuple[str, str, str]:
    """The figure that a year's payment goes by."""
    row = town.path.loc[year]
    label = (
        tr("Your figure for {july}", july=row["july"])
        if row["population_basis"] == OWN
        else tr("IBGE's figure for {july}", july=row["july"])
    )
    remark = tr(
        "{basis}; band {band:.1f} in {year}",
        basis=POPULATION_BASES[row["population_basis"]],
        band=row["band_coefficient"],
        year=year,
    )
    return label, number(row["population"]), remark


def key_figures(town: Town, years: Sequence[int]) -> Any:
    step = town.step

    def distance(label: str, people: float, sign: str, reais: float, otherwise: str) -> tuple[str, str, str]:
        if pd.isna(people):
            return label, "–", otherwise
        return (
            label,
            tr("{sign}{n:,.0f} {n:person|people}", sign=sign, n=people),
            tr("worth {reais} in {year}", reais=money(reais, signed=True), year=town.year),
        )

    return figures(
        *(official_figure(town, year) for year in dict.fromkeys(years)),
        distance(tr("To the next band"), step["to_next"], "+", step["step_up"], tr("it is in the top band")),
        distance(
            tr("To the band below"),
            step["to_previous"],
            "−",
            step["step_down"],
            tr("it is in the lowest band"),
        ),
    )


def years_table(town: Town, csv_only: tuple[str, ...] = (), years: range | None = None) -> Table:
    path = town.path[town.path.index.isin(years or town.shown)]
    idle = ["coefficient_basis", *([] if town.reserve_from else ["reais_cover"])]
    idle += [key for key in OFTEN_EMPTY if not path[key].fillna(0).any()]
    return money_table(
        town.projection,
        "years",
        f"{tr('FPM by year')} {town.name}",
        path,
        [Column("year", tr("Year of payment")), *payment_columns(csv_only=(*idle, *csv_only))],
    )


def years_card(view: View, town: Town) -> Any:
    return card(
        tr("{name}, year by year", name=town.name),
        plain_table(view, years_table(town)),
        lead=tr("A step is worth what this municipality would gain or lose if it alone changed band."),
        source=source(town.projection),
        id="years",
    )
