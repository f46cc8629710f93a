"""One municipality on two A4 pages, to print from the browser."""

import datetime as dt
from typing import Any

import pandas as pd
from dash import dcc, html

from popdash import __version__
from popdash.ages import Assumptions
from popdash.ages.bands import USUAL_BANDS, parse_bands
from popdash.ages.projection import project_plan
from popdash.dashboard.components import card, columns, figures, notice, source_line, verdict, widget
from popdash.dashboard.components.tables import Column, Table, plain_table, toolbar
from popdash.dashboard.pages.ages import pyramid_card
from popdash.dashboard.pages.fpm import answer, charts, contest
from popdash.dashboard.pages.fpm.wording import POPULATION_BASES
from popdash.dashboard.pages.municipality.path import path_card
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.estimation import Plan, Profile, profile
from popdash.evaluation import fpm as law
from popdash.fpm.notes import own_note
from popdash.fpm.town import Town
from popdash.i18n import number, tr
from popdash.study.official_figures import figures_in

OWN_FIGURES_SHOWN = 3


def sheets(view: View, town: Town) -> list[Any]:
    people = profile(view.dataset, town.code, Plan(years=town.year))
    tools = toolbar(
        html.Small(tr("Print it on A4, or save it as a PDF.")),
        dcc.Link(tr("Back to the FPM"), view.url(report=None), className="button"),
        widget("PrintButton", label=tr("Print")),
    )
    pages = (_front(view, town, people), _back(view, town, people))
    return [
        html.Div(
            [tools, *(_sheet(view, town, place, parts) for place, parts in enumerate(pages, 1))],
            className="report",
        )
    ]


def _sheet(view: View, town: Town, place: int, parts: list[Any]) -> html.Article:
    heading = html.Div(
        [
            html.H2(f"{town.name} ({town.projection.state})"),
            html.Span(tr("Population and FPM, {year} · page {place} of 2", year=town.year, place=place)),
        ],
        className="masthead",
    )
    simulated = notice(tr("Simulated data: these places and figures are fictional."), "simulated")
    shown = [heading, simulated if view.dataset.settings.simulated else None, *parts]
    return html.Article([part for part in shown if part is not None], className="sheet")


def _front(view: View, town: Town, people: Profile) -> list[Any]:
    own = own_note(town.projection, OWN_FIGURES_SHOWN)
    found = contest.finding(town) if town.paid else None
    return [
        _population(town, people),
        path_card(view, people),
        notice(own, "warning") if own else None,
        verdict(answer.payment_sentence(town), *answer.details(town)),
        answer.key_figures(town) if town.paid else None,
        charts.money_card(view, town) if town.paid else None,
        card(found[0], lead=found[1]) if found else None,
    ]


def _population(town: Town, people: Profile) -> Any:
    estimation, year = people.estimation, town.year
    lower, upper = estimation.bounds().loc[town.code]
    items = []
    if pd.notna(people.people):
        ranged = tr("80% range: {lower:,.0f} to {upper:,.0f}", lower=lower, upper=upper)
        label = tr("People in {year}, by popdash", year=year)
        items.append(
            (
                label,
                number(people.people),
                ranged
                if pd.notna(lower)
                else tr("from the censuses")
                if year not in estimation.cases
                else "",
            )
        )
    if town.code in (official := figures_in(people.dataset, year)).index:
        row = official.loc[town.code]
        items.append(
            (
                tr("IBGE's figure for {july}", july=year),
                number(row["population"]),
                str(POPULATION_BASES[row["basis"]]),
            )
        )
    if not (counted := people.enumerations.loc[:year].query("kind == 'census'")).empty:
        items.append(
            (tr("{year} census", year=counted.index[-1]), number(counted["value"].iloc[-1]), tr("as counted"))
        )
    return figures(*items)


def _back(view: View, town: Town, people: Profile) -> list[Any]:
    plan = people.estimation.plan
    years = (
        answer.years_table(town, ("step_up", "step_down", "reais_cover"), town.to_print)
        if town.paid
        else None
    )
    title = tr("The FPM by year of payment") + (
        f". {tr('The reserve is left out.')}" if town.paid and town.reaches_reserve else ""
    )
    return [
        card(title, plain_table(view, years)) if years else None,
        columns(pyramid_card(view, town.code, plan=plan), _age_bands(view, town, plan)),
        card(tr("Method"), html.P(_method(town, people))),
        card(tr("Sources"), html.P(_sources(people)), _link(view, town)),
    ]


def _age_bands(view: View, town: Town, plan: Plan) -> Any:
    try:
        ages = project_plan(view.dataset, plan, Assumptions())
        bands = parse_bands(USUAL_BANDS, ages.open_age)
    except StudyError:  # the pyramid's card says why
        return None
    titles = {str(band): band.title for band in bands} | {"total": tr("All ages")}
    people = ages.by_year(town.code, bands).loc[town.year, list(titles)]
    frame = pd.DataFrame({"title": pd.Series(titles), "people": people})
    table = Table(
        "ages", tr("age bands"), frame, [Column("title", tr("Age")), Column("people", tr("People"), 0)]
    )
    return card(tr("People by age in {year}", year=town.year), plain_table(view, table), lead=ages.basis)


def _method(town: Town, people: Profile) -> str:
    text = tr(
        "popdash's figure starts from the last census and weighs the municipality's past trend against records such "
        "as births and voters, where the dataset has them. The state's total is from {total}. An 80% range should "
        "hold the true figure in four municipalities out of five. The FPM does not go by that figure but by IBGE's "
        "for the July before, which sets a band. Each state's part of the fund is divided in proportion to "
        "coefficients. Those that the 2022 census put in a lower band lose the difference by a tenth a year, up to "
        "2033.",
        total=people.estimation.total_source,
    )
    return " ".join([text, *map(str, town.projection.notes(town.code, town.to_print))])


def _sources(people: Profile) -> str:
    laws = tr(
        "FPM: IBGE's population estimates; Decreto-Lei 1.881/1981; Leis Complementares 62/1989, 91/1997, 165/2019 "
        "and 198/2023; the states' shares from the TCU; the fund of {year} from the Tesouro Nacional.",
        year=law.LATEST_FUND_YEAR,
    )
    return f"{source_line(people.dataset, people.dataset.symptoms)} {laws}"


def _link(view: View, town: Town) -> html.P:
    """With the choices that were left to their defaults, which may differ on another day or computer."""
    link = view.url(data=view.data, lang=view.language, area=town.code, year=town.year, state=None)
    made = tr(
        "Made with popdash {version} on {date}. To see it again: ",
        version=__version__,
        date=dt.date.today().isoformat(),
    )
    return html.P([made, widget("FullLink", href=link)])
