"""The answer: the area's people, its FPM band, and the chance of each nearby band."""

from typing import Any

import pandas as pd
from dash import dcc, html

from popdash.dashboard.components import card, figures, notice, verdict
from popdash.dashboard.components.tables import Column, Table, plain_table, toolbar
from popdash.dashboard.pages.estimate.overview import basis_sentence
from popdash.dashboard.pages.municipality.reasons import bar
from popdash.dashboard.view import View
from popdash.estimation import Profile
from popdash.estimation.payment import payment_sentence, payment_year, payment_years
from popdash.estimation.workbook import HEADINGS, year_title
from popdash.evaluation import fpm
from popdash.i18n import Message, number, tr
from popdash.study.unpublished import TITLES

ALL_BUT_CERTAIN = 99.5


def headline(profile: Profile) -> list[Any]:
    estimation = profile.estimation
    if pd.isna(profile.people):
        return [verdict(tr("{name} has no figure for {year}.", name=profile.name, year=estimation.year))]
    sentence = tr(
        "{name} ({place}), {year}: {people:,.0f} people.",
        name=profile.name,
        place=estimation.place,
        year=year_title(estimation, estimation.year),
        people=profile.people,
    )
    items = _key_figures(profile)
    return [
        verdict(
            sentence,
            _band_sentence(profile),
            f"{_range_sentence(profile)} {basis_sentence(estimation)}".strip(),
        ),
        figures(*items) if items else None,
        *map(notice, estimation.state_totals.notes),
    ]


def _range_sentence(profile: Profile) -> str:
    estimation = profile.estimation
    if pd.notna(estimation.pinned.at[profile.code, estimation.year]):
        return tr("This is the figure that you pinned.")
    lower, upper = estimation.bounds().loc[profile.code]
    if pd.isna(lower):
        return ""
    return tr(
        "The {level}% range is from {lower:,.0f} to {upper:,.0f}.",
        level=estimation.plan.range_level,
        lower=lower,
        upper=upper,
    )


def _percent(chance: float) -> str:
    return tr("over {value}", value="99%") if chance >= ALL_BUT_CERTAIN else number(chance) + "%"


def _band_sentence(profile: Profile) -> str | None:
    if (band := profile.band) is None:
        if profile.dataset.settings.level != "municipality":
            return None
        return tr("It has no FPM band: state capitals and Fernando de Noronha are outside the bands.")
    sentence = tr("That implies an FPM coefficient of {coefficient:.1f}.", coefficient=band["coefficient"])
    if pd.notna(band["chance"]):
        sentence = tr(
            "That implies an FPM coefficient of {coefficient:.1f}. The chance of being in this band is {chance}.",
            coefficient=band["coefficient"],
            chance=_percent(band["chance"]),
        )
    return f"{sentence} {payment_sentence(profile.estimation.year)}"


def _official_figure(
    profile: Profile, title: Message | str, people: pd.Series, year: int
) -> tuple[str, str, str]:
    remark = tr("for {year}", year=year)
    if profile.band is not None:
        value = fpm.coefficient(people)[year]
        remark = tr("for {year}; coefficient {value:.1f}", year=year, value=value)
        if payments := payment_years(year):
            remark = tr(
                "for {year}; band {value:.1f} for the FPM of {payments}",
                year=year,
                value=value,
                payments=payments,
            )
    return str(title), number(people[year]), remark


def _key_figures(profile: Profile) -> list[Any]:
    estimation, band = profile.estimation, profile.band
    growth, items = estimation.growth.loc[profile.code], []
    if band is not None:
        to_next = band["to_next"]
        remark = tr("the top band") if pd.isna(to_next) else tr("{n:,.0f} people to the next band", n=to_next)
        items.append((str(HEADINGS["fpm_coefficient"]), number(band["coefficient"], ".1f"), remark))
    if len(official := profile.official):
        year = max(official.index[official.index <= estimation.year], default=official.index[0])
        items.append(_official_figure(profile, tr("Official estimate"), official, year))
    if estimation.year in (line := profile.official_line).index:
        title = TITLES[line.at[estimation.year, "basis"]]
        items.append(_official_figure(profile, title, line["population"], estimation.year))
    if pd.notna(growth["rate"]):
        change = tr("{change:+.1f}% from then to {year}", change=growth["change"], year=estimation.year)
        pace = (
            tr("apart from the jump after the census")
            if estimation.jumps
            else tr("since {year}", year=estimation.since)
        )
        items.append((tr("People in {year}", year=estimation.since), number(growth["start"]), change))
        items.append((tr("Growth a year"), number(growth["rate"], "+.2f") + "%", pace))
    return items


def bands_card(view: View, profile: Profile) -> Any:
    estimation, band = profile.estimation, profile.band
    if band is None:
        return None
    sentences = []
    if pd.notna(band["to_next"]):
        sentences.append(tr("{n:,.0f} more {n:person|people} would raise it.", n=band["to_next"]))
    if pd.notna(band["to_previous"]):
        sentences.append(tr("{n:,.0f} fewer would lower it.", n=band["to_previous"]))
    if pd.notna(band["chance"]) and estimation.year in estimation.unpublished:
        sentences.append(tr("The chances are those of IBGE's figure, while IBGE keeps its line."))
    elif pd.notna(band["chance"]):
        sentences.append(tr("The chances are those of the true population, not of IBGE's figure."))
    links = (
        dcc.Link(tr("What the town will be paid"), view.url("/fpm", area=profile.code), className="button"),
        dcc.Link(
            tr("Report for the mayor"), view.url("/fpm", area=profile.code, report=1), className="button"
        ),
    )
    return card(
        tr(
            "FPM band for the population of {year}: {coefficient:.1f}",
            year=year_title(estimation, estimation.year),
            coefficient=band["coefficient"],
        ),
        _chances(view, profile, *links) if pd.notna(band["chance"]) else toolbar(*links),
        lead=" ".join(sentences),
        source=fpm.CAVEAT,
        id="bands",
    )


def _chances(view: View, profile: Profile, *links: Any) -> Any:
    chances = profile.estimation.ranges().band_chances(profile.code)
    chances["payment_year"] = payment_year(profile.estimation.year)

    def people(lowest: float, highest: float) -> str:
        if pd.isna(highest):
            return tr("{low} or more", low=number(lowest))
        if not lowest:
            return tr("up to {value}", value=number(highest))
        return tr("{low} to {high}", low=number(lowest), high=number(highest))

    def chance(row: int, _: str) -> html.Span:
        percent = chances.at[row, "chance"]
        return bar(_percent(percent), percent / 100)

    table = Table(
        "bands",
        tr("chances of FPM bands"),
        chances.assign(people=list(map(people, chances["lowest"], chances["highest"]))),
        [
            Column("people", tr("People")),
            Column("coefficient", HEADINGS["fpm_coefficient"], 1),
            Column("chance", tr("Chance"), 0, "%"),
            Column("payment_year", HEADINGS["fpm_payment_year"], csv_only=True),
        ],
    )
    return plain_table(view, table, *links, cells={"chance": chance})
