"""The age bands of the selected place: the answer in a sentence, a table, and their path."""

from typing import Any

import pandas as pd
from dash import html

from popdash.ages.bands import RATIOS, changes
from popdash.ages.projection import KINDS
from popdash.dashboard.components import card, notes, verdict, widget
from popdash.dashboard.components.charts import ACCENT, MUTED, chart
from popdash.dashboard.components.controls import segments, select
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.pages.ages.choices import Chosen
from popdash.dashboard.view import View
from popdash.i18n import number, some, tr
from popdash.methods.cohort.state import USUAL_END

_SHADE = "rgba(11,106,138,0.18)"


def _changes(chosen: Chosen) -> Any:
    now, start, then = (
        one.by_year(chosen.codes, chosen.bands).iloc[0] for one in (chosen.now, chosen.start, chosen.then)
    )
    bounds = chosen.ranges(chosen.now).set_index("band")[["lower", "upper"]]
    return changes(now, start).assign(uncorrected=then).join(pd.concat([bounds, chosen.total_range]))


def _about(people: float) -> float:
    return float(f"{people:.3g}")


def verdict_block(chosen: Chosen) -> Any:
    row = _changes(chosen).loc[str(chosen.band)]
    values = {"place": chosen.place, "band": chosen.band.title, "year": chosen.year}
    sentence = tr(
        "{place}, {year}: about {people:,.0f} people aged {band}", people=_about(row["now"]), **values
    )
    if row["then"] > 0 and chosen.year != chosen.versus:
        change = {"answer": sentence, "change": abs(row["change"]), "versus": chosen.versus}
        if round(row["change"], 1) == 0:
            sentence = tr("{answer}, as many as in {versus}", **change)
        elif row["change"] < 0:
            sentence = tr("{answer}, {change:.1f}% fewer than in {versus}", **change)
        else:
            sentence = tr("{answer}, {change:.1f}% more than in {versus}", **change)
    own = tr("The assumptions are not the defaults.") if chosen.edited else None
    ranged = corrected = None
    if pd.notna(row["lower"]):
        ranged = tr(
            "The {level}% range runs from {lower:,.0f} to {upper:,.0f}.",
            level=chosen.now.plan.range_level,
            lower=_about(row["lower"]),
            upper=_about(row["upper"]),
        )
    if chosen.corrected:
        corrected = tr(
            "The change is measured from {start:,.0f}: the {then:,.0f} of {versus}, corrected for the people "
            "whom the census missed and for any new border.",
            start=row["then"],
            then=row["uncorrected"],
            versus=chosen.versus,
        )
    listed = None
    if chosen.listing.codes:
        listed = tr("It sums {areas}.", areas=some(chosen.now.areas.loc[list(chosen.codes), "name"], 12))
    return verdict(f"{sentence}.", listed, ranged, corrected, chosen.now.basis, own)


def table_card(view: View, chosen: Chosen) -> Any:
    frame, now, then = _changes(chosen), chosen.labelled(chosen.year), chosen.labelled(chosen.versus)
    titles = {str(band): band.title for band in chosen.bands} | {"total": tr("All ages")}
    ranged = frame["lower"].notna().any()
    people = Table(
        "bands",
        f"{tr('age bands')} {chosen.place}",
        frame.loc[list(titles)].assign(title=list(titles.values())),
        [
            Column("title", tr("Age")),
            *([Column("uncorrected", then, 0, csv_only=True)] if chosen.corrected else []),
            Column("then", tr("{year} (corrected)", year=chosen.versus) if chosen.corrected else then, 0),
            Column("now", now, 0),
            *(bound_columns(chosen.range_title, csv_only=True) if ranged else []),
            Column("change", tr("Change"), 1, "%", signed=True),
        ],
    )
    ratios = Table(
        "ratios",
        f"{tr('age ratios')} {chosen.place}",
        frame.loc[list(RATIOS)].assign(title=[ratio.title for ratio in RATIOS.values()]),
        [
            Column("title", tr("Per 100")),
            Column("then", str(chosen.versus), 1),
            Column("now", str(chosen.year), 1),
        ],
    )

    def explained(name: str, text: str) -> Any:
        return widget("Term", text=text, meaning=str(RATIOS[name].meaning))

    def with_range(name: str, text: str) -> Any:
        if pd.isna(frame.at[name, "lower"]):
            return text
        # The total's is the Estimate page's, to the person.
        shown = float if name == "total" else _about
        ends = "–".join(number(shown(frame.at[name, end]), ",.0f") for end in ("lower", "upper"))
        return [text, html.Small(ends, className="ages-range")]

    # Short on screen, so that a phone shows every column. The file keeps the titles.
    labels = {str(band): band.label for band in chosen.bands} | {"total": tr("Total")}
    return card(
        tr("Age bands and ratios"),
        plain_table(
            view,
            chosen.with_members(people),
            cells={"title": lambda name, _: labels[name], "now": with_range},
        ),
        plain_table(view, chosen.with_members(ratios), cells={"title": explained}),
        lead=tr("Under each figure is its {level}% range.", level=chosen.now.plan.range_level)
        if ranged
        else None,
        source=tr(
            "Single ages are estimated from five-year groups and recorded births, in census years too."
        ),
        id="bands",
    )


def _shaded(bounds: pd.DataFrame, name: str) -> list[dict[str, Any]]:
    if bounds.empty:
        return []
    lower, upper = (bounds[end].round().tolist() for end in ("lower", "upper"))
    edge = {
        "name": name,
        "x": bounds.index.tolist(),
        "mode": "lines",
        "line": {"width": 0},
        "legendgroup": name,
    }
    hover = "%{x}: %{customdata:,.0f} – %{y:,.0f}<extra></extra>"
    return [
        edge | {"y": lower, "showlegend": False, "hoverinfo": "skip"},
        edge
        | {"y": upper, "fill": "tonexty", "fillcolor": _SHADE, "customdata": lower, "hovertemplate": hover},
    ]


def _course_title(chosen: Chosen, people: pd.Series) -> str:
    """The year of the peak, unless that is only where the chart starts or ends."""
    first, last, peak = int(people.index[0]), int(people.index[-1]), int(people.idxmax())
    subject = {"place": chosen.place, "band": chosen.band.title, "first": first, "last": last}
    if first < peak < last:
        return tr(
            "{place}: from {first} to {last}, people aged {band} are most numerous in {year}",
            year=peak,
            **subject,
        )
    return tr(
        "{place}: people aged {band} go from {before:,.0f} in {first} to {after:,.0f} in {last}",
        before=people.iloc[0],
        after=people.iloc[-1],
        **subject,
    )


def path_card(view: View, chosen: Chosen) -> Any:
    years = (chosen.cohorts.first_year, max(USUAL_END, chosen.year, chosen.versus))
    projection = chosen.project(years)
    frame = projection.by_year(chosen.codes, chosen.bands)
    people, last = frame[str(chosen.band)], chosen.base[1]
    hover = "%{x}: %{y:,.0f}<extra></extra>"
    lines = [
        (tr("Between censuses"), people.loc[:last], "lines", "solid"),
        (tr("Projected"), people.loc[last:], "lines", "dash"),
        (
            tr("Counted"),
            people[[projection.kind(year) == "census" for year in people.index]],
            "markers",
            "solid",
        ),
    ]
    traces = [
        {
            "name": name,
            "x": part.index.tolist(),
            "y": part.round().tolist(),
            "mode": mode,
            "line": {"color": ACCENT, "dash": dash},
            "marker": {"color": ACCENT, "size": 9},
            "hovertemplate": hover,
        }
        for name, part, mode, dash in lines
    ]
    bounds = chosen.ranges(projection).query("band == @band", local_dict={"band": str(chosen.band)})
    frame = frame.join(bounds.set_index("year")[["lower", "upper"]])
    traces = [*_shaded(frame.dropna(subset="lower"), chosen.range_title), *traces]
    marker = {"type": "line", "x0": chosen.year, "x1": chosen.year, "yref": "paper", "y0": 0, "y1": 1}
    layout = {
        "xaxis": {"range": [years[0] - 1, years[1] + 1]},
        "yaxis": {"rangemode": "tozero", "tickformat": ",.0f"},
        "shapes": [marker | {"line": {"color": MUTED, "width": 1, "dash": "dot"}}],
    }
    columns = [
        Column("year", tr("Year")),
        Column("kind", tr("Kind")),
        *band_columns(chosen),
        *range_columns(chosen, csv_only=True),
    ]
    frame = frame.assign(kind=[KINDS[projection.kind(year)] for year in frame.index]).reset_index()
    data = chosen.with_members(Table("years", f"{tr('age bands by year')} {chosen.place}", frame, columns))
    return card(
        _course_title(chosen, people.dropna()),
        chart(
            view, data.title, {"data": traces, "layout": layout}, band_control(chosen), height=280, data=data
        ),
        notes(projection.range_notes),
        source=chosen.source,
        id="path",
    )


def band_control(chosen: Chosen) -> Any:
    control = segments if len(chosen.bands) <= 5 else select
    return control("band", tr("Age band"), {str(band): band.label for band in chosen.bands}, chosen.band)


def range_columns(chosen: Chosen, *, csv_only: bool = False) -> list[Column]:
    """Those of the selected band."""
    return bound_columns(f"{chosen.band.label}, {chosen.range_title}", csv_only=csv_only)


def bound_columns(title: str, *, csv_only: bool = False) -> list[Column]:
    return [
        Column("lower", tr("{range}: from", range=title), 0, csv_only=csv_only),
        Column("upper", tr("{range}: to", range=title), 0, csv_only=csv_only),
    ]


def band_columns(chosen: Chosen) -> list[Column]:
    return [
        *(Column(str(band), band.title, 0) for band in chosen.bands),
        Column("total", tr("All ages"), 0),
        *(Column(name, ratio.title, 1, meaning=ratio.meaning) for name, ratio in RATIOS.items()),
    ]
