"""One municipality on two A4 pages, to print from the browser."""

import datetime as dt
from typing import Any

from dash import dcc, html

from popdash import __version__
from popdash.dashboard.components import card, columns, notice, source_line, verdict, widget
from popdash.dashboard.components.tables import plain_table, toolbar
from popdash.dashboard.pages.ages import pyramid_card
from popdash.dashboard.pages.fpm import answer, charts, contest, report_people
from popdash.dashboard.view import View
from popdash.estimation import Plan, Profile, profile
from popdash.evaluation import fpm as law
from popdash.fpm.notes import own_note
from popdash.fpm.town import Town
from popdash.i18n import tr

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
    parts = [
        report_people.key_figures(people),
        report_people.path_card(view, people),
        notice(own, "warning") if own else None,
        verdict(answer.payment_sentence(town), *answer.details(town)),
    ]
    if town.paid:
        parts += [answer.key_figures(town, [town.year]), charts.money_card(view, town)]
        if finding := contest.finding(town):
            parts.append(card(finding[0], lead=finding[1]))
    return parts


def _back(view: View, town: Town, people: Profile) -> list[Any]:
    pyramid = pyramid_card(view, town.code, plan=people.estimation.plan)
    return [
        _years(view, town) if town.paid else None,
        columns(pyramid, report_people.age_bands_card(view, people)),
        card(tr("Method"), html.P(_method(town, people)), id="method"),
        card(tr("Sources"), html.P(_sources(people)), _link(view, town), id="sources"),
    ]


def _years(view: View, town: Town) -> Any:
    table = answer.years_table(town, ("step_up", "step_down", "reais_cover"), town.to_print)
    lead = tr("The reserve is left out.") if town.reserve_from else None
    return card(tr("The FPM by year of payment"), plain_table(view, table), lead=lead)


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
        "FPM: IBGE's population estimates; Leis Complementares 91/1997, 165/2019 and 198/2023; the states' "
        "shares from the TCU; the fund of {year} from the Tesouro Nacional.",
        year=law.LATEST_FUND_YEAR,
    )
    return f"{source_line(people.dataset, people.dataset.symptoms)} {laws}"


def _link(view: View, town: Town) -> html.P:
    """With the choices that were left to their defaults, which may differ on another day or computer."""
    link = view.url(data=view.data, lang=view.language, area=town.code, year=town.year, state=None)
    today = dt.date.today()
    date = tr("{yyyy}-{mm}-{dd}", yyyy=today.year, mm=f"{today:%m}", dd=f"{today:%d}")
    made = tr("Made with popdash {version} on {date}. To see it again: ", version=__version__, date=date)
    return html.P([made, widget("FullLink", href=link)])
