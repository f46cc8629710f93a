"""The page's choices. The user's own figures are `coefficient.CODE.YEAR` and `population.CODE.YEAR`."""

from functools import partial
from typing import Any

import pandas as pd

from popdash.dashboard.components import fold
from popdash.dashboard.components.controls import action, select, text_box
from popdash.dashboard.components.study_controls import read_state, state_control, town_control
from popdash.dashboard.view import View, whole_number
from popdash.evaluation import fpm as law
from popdash.fpm.choices import COEFFICIENT, POPULATION, Own, money, parse_fund, parse_own, payment_years
from popdash.fpm.population import municipalities
from popdash.fpm.projection import check_own, project_choices
from popdash.fpm.town import Town, opening_town
from popdash.i18n import number, tr


def own_params(view: View) -> list[str]:
    return [name for name in view.params if name.startswith((f"{COEFFICIENT}.", f"{POPULATION}."))]


def read(view: View) -> Town:
    """Raises StudyError if the dataset cannot give the state's FPM."""
    dataset = view.dataset
    code = view.choice("area", dataset.state_of.index, None)
    state = dataset.state_of[code] if code else read_state(view, allow_all=False)
    if "state" in view.params:  # so that links from here lead to the area's own state
        view.params["state"] = state
    year = view.choice("year", law.YEARS, payment_years(None)[0])
    fund = view.parsed("fund", parse_fund, None)
    areas = municipalities(dataset, state)
    given = [view.parsed(param, partial(_own, areas, param), None) for param in own_params(view)]
    years = range(min(year, law.CHANGEOVER + 1), law.YEARS.stop)
    projection = project_choices(dataset, state, years, fund, tuple(sorted(filter(None, given))))
    return Town(projection, code or opening_town(projection), year)


def _own(areas: pd.DataFrame, param: str, text: str) -> Own:
    kind, _, target = param.partition(".")
    code, _, year = target.rpartition(".")
    own = parse_own(kind, code, text, payment_years(whole_number(year)))[0]
    check_own(areas, own)
    return own


def controls(view: View, town: Town) -> list[Any]:
    projection, own = town.projection, own_params(view)
    fund = text_box(
        "fund",
        tr("The whole fund, in reais"),
        "" if projection.given_fund is None else number(projection.given_fund),
        placeholder=f"{law.LATEST_FUND / 1e9:.0f} bi",
        hint=tr(
            "All Brazil's, in a year. If empty, that of {year}: {fund}.",
            year=law.LATEST_FUND_YEAR,
            fund=money(law.LATEST_FUND),
        ),
    )
    return [
        town_control(view, town.code, clears=own),
        select("year", tr("Year of payment"), {year: str(year) for year in law.YEARS}, town.year),
        state_control(view, projection.state, allow_all=False, clears=own),
        fund,
        _own_boxes(town, POPULATION, tr("Try another population"), tr("People")),
        _own_boxes(town, COEFFICIENT, tr("A coefficient set by a court"), tr("Coefficient")),
        action(tr("Clear my figures"), dict.fromkeys(own)) if own else None,
    ]


def _own_boxes(town: Town, kind: str, title: str, placeholder: str) -> Any:
    given = {(own.code, own.year): own.value for own in town.projection.own if own.kind == kind}
    offered = [(town.code, year) for year in (town.year, town.next_year) if town.paid]
    boxes = [
        text_box(
            f"{kind}.{code}.{year}",
            tr("{name}, paid in {year}", name=town.projection.areas.at[code, "name"], year=year),
            number(given[code, year], ",.10g") if (code, year) in given else "",
            placeholder=placeholder,
            numeric=True,
        )
        for code, year in dict.fromkeys([*offered, *given])
    ]
    return fold(title, *boxes, open=bool(given)) if boxes else None
