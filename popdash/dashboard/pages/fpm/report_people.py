"""The report's blocks on people: how many, by whose figure, and of what ages."""

from typing import Any

import pandas as pd
from dash import html

from popdash.ages import Assumptions
from popdash.ages.bands import USUAL_BANDS, parse_bands
from popdash.ages.projection import project_plan
from popdash.dashboard.components import card, figures
from popdash.dashboard.components.charts import INK, MUTED, chart
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.pages.fpm.wording import POPULATION_BASES
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.estimation import Profile
from popdash.i18n import number, tr
from popdash.methods.official_line import ANTICIPATED, PUBLISHED
from popdash.study.official_figures import figures_in

SINCE, YEARS_AHEAD = 2010, 4


def key_figures(people: Profile) -> Any:
    estimation, year, items = people.estimation, people.estimation.year, []
    if pd.notna(people.people):
        lower, upper = estimation.bounds().loc[people.code]
        remark = "" if year in estimation.cases else tr("from the censuses")
        if pd.notna(lower):
            remark = tr("80% range: {lower:,.0f} to {upper:,.0f}", lower=lower, upper=upper)
        items.append((tr("People in {year}, by popdash", year=year), number(people.people), remark))
    if people.code in (official := figures_in(people.dataset, year)).index:
        figure, basis = official.loc[people.code, ["population", "basis"]]
        items.append(
            (tr("IBGE's figure for {july}", july=year), number(figure), str(POPULATION_BASES[basis]))
        )
    if not (counted := _censuses(people).loc[:year]).empty:
        items.append(
            (tr("{year} census", year=counted.index[-1]), number(counted.iloc[-1]), tr("as counted"))
        )
    return figures(*items)


def _censuses(people: Profile) -> pd.Series:
    return people.enumerations.query("kind == 'census'")["value"]


def _figure(people: Profile) -> dict[str, Any]:
    """The Municipality page's path, with only what a reader needs on paper."""
    path, colour = (
        people.path.loc[SINCE : people.estimation.year + YEARS_AHEAD],
        people.estimation.method.colour,
    )
    ranged = path.dropna(subset="lower_80")
    rows = {year: figures_in(people.dataset, year).reindex([people.code]).iloc[0] for year in path.index}
    official = pd.DataFrame(rows).T

    def trace(points: pd.Series, name: str, mode: str, **style: Any) -> dict[str, Any]:
        return {"x": points.index.tolist(), "y": points.tolist(), "name": name, "mode": mode, **style}

    def ibge(basis: str, symbol: str) -> dict[str, Any]:
        points = official.loc[official["basis"] == basis, "population"]
        marker = {"color": MUTED, "size": 6, "symbol": symbol}
        return trace(points, f"IBGE, {POPULATION_BASES[basis]}", "markers", marker=marker)

    shade = "rgba({},{},{},0.2)".format(*bytes.fromhex(colour[1:]))
    band, edge = tr("{level}% range", level=80), {"width": 0}
    traces = [
        trace(ranged["lower_80"], band, "lines", line=edge, showlegend=False),
        trace(ranged["upper_80"], band, "lines", line=edge, fill="tonexty", fillcolor=shade),
        trace(path["estimate"], "popdash", "lines", line={"color": colour, "width": 2.5}),
        ibge(PUBLISHED, "circle"),
        ibge(ANTICIPATED, "circle-open"),
        trace(
            _censuses(people).loc[SINCE:],
            tr("Census"),
            "markers",
            marker={"color": INK, "size": 8, "symbol": "square"},
        ),
    ]
    layout = {"yaxis": {"tickformat": ",.0f"}, "legend": {"traceorder": "normal", "font": {"size": 10}}}
    return {"data": [one for one in traces if one["x"]], "layout": layout}


def path_card(view: View, people: Profile) -> Any:
    title = tr("The population since {year}", year=SINCE)
    notes = html.P(" ".join(map(str, people.notes)), className="notes")
    return card(title, chart(view, title, _figure(people)), notes, id="path")


def age_bands_card(view: View, people: Profile) -> Any:
    year = people.estimation.year
    try:
        ages = project_plan(view.dataset, people.estimation.plan, Assumptions())
        bands = parse_bands(USUAL_BANDS, ages.open_age)
    except StudyError:  # the pyramid's card says why
        return None
    rows = ages.ranges(bands, codes=[people.code]).set_index("band")
    frame = rows.loc[[str(band) for band in bands]].assign(title=[band.title for band in bands])
    shown = [Column("title", tr("Age")), Column("value", tr("People"), 0)]
    if frame["lower"].notna().all():
        ends = zip(frame["lower"], frame["upper"], strict=True)
        frame["range"] = [f"{number(lower)}–{number(upper)}" for lower, upper in ends]
        shown.append(Column("range", tr("{level}% range", level=80)))
    table = Table("ages", tr("age bands"), frame, shown)
    return card(tr("People by age in {year}", year=year), plain_table(view, table), lead=ages.basis)
