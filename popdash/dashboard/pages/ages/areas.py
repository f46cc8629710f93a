"""Every municipality: the map, the table and the files."""

from typing import Any

from dash import html

from popdash.ages import AgeProjection
from popdash.ages.bands import RATIOS, percent_change, percent_of
from popdash.ages.projection import KINDS
from popdash.dashboard.components import card, download_link, scales
from popdash.dashboard.components.controls import select
from popdash.dashboard.components.maps import MapScope, Panel, Tip, maps
from popdash.dashboard.components.tables import Column, Table, grid, toolbar
from popdash.dashboard.pages.ages.bands import band_columns, band_control, bound_columns, range_columns
from popdash.dashboard.pages.ages.choices import Chosen
from popdash.dashboard.view import View
from popdash.estimation.workbook import basis_titles
from popdash.exports import csv_bytes
from popdash.i18n import tr
from popdash.text import fold

SHEET_ROWS = 1_048_575  # what a spreadsheet can open


def map_card(view: View, chosen: Chosen) -> Any:
    now, then = (
        chosen.now.by_area(chosen.year, chosen.bands),
        chosen.start.by_area(chosen.versus, chosen.bands),
    )
    band, people = chosen.band.title, now[str(chosen.band)]
    change, share = percent_change(people, then[str(chosen.band)]), percent_of(people, now["total"])
    measures = {
        "change": tr("Change from {year}", year=chosen.versus),
        "share": tr("Share of the people"),
        "people": tr("People"),
    } | {name: str(ratio.title) for name, ratio in RATIOS.items()}
    measure = view.choice("map", measures, "change")
    values = {"change": change, "share": share, "people": people, **now[list(RATIOS)]}[measure]
    tips = [
        Tip(chosen.labelled(chosen.year), people),
        Tip(measures["change"], change, 1, "%", signed=True),
        Tip(measures["share"], share, 1, "%"),
    ]
    scale = scales.quantiles(values, digits=int(measure == "share"), unit="%" * (measure == "share"))
    if measure == "change":
        scale = scales.diverging((5, 15, 30))
    if values.count() < 2:  # nothing to compare
        title = tr("The map in {year}", year=chosen.year)
    elif measure == "change":
        title = tr(
            "{n:,d} of {areas:,d} municipalities {n:has|have} fewer people aged {band} in {year} than in {versus}",
            n=int((change < 0).sum()),
            areas=len(change),
            band=band,
            year=chosen.year,
            versus=chosen.versus,
        )
    else:
        title = tr(
            "{measure} in {year}: highest in {place}",
            measure=measures[measure],
            year=chosen.year,
            place=chosen.now.areas.at[values.idxmax(), "name"],
        )
    subtitle = measures[measure]
    if measure == "change" and chosen.corrected:
        subtitle = tr("Change from {year}", year=tr("{year} (corrected)", year=chosen.versus))
    if measure in RATIOS:
        band, subtitle, tips = (
            RATIOS[measure].title,
            str(RATIOS[measure].meaning),
            [Tip(measures[measure], values, 1)],
        )
    drawn = maps(
        view,
        tr("age map"),
        MapScope(view.dataset, chosen.state),
        scale,
        [Panel(band, values, subtitle=subtitle, tips=tips)],
        redraws=not chosen.listing.codes,
    )
    pickers = toolbar(
        None if measure in RATIOS else band_control(chosen), select("map", tr("Show"), measures, measure)
    )
    return card(title, pickers, drawn, source=chosen.source, id="map")


def areas_card(view: View, chosen: Chosen) -> Any:
    frame = chosen.now.areas.join(chosen.now.by_area(chosen.year, chosen.bands))
    bounds = chosen.now.ranges_table([chosen.band]).set_index("code")[["lower", "upper"]].dropna()
    frame = (
        frame.join(bounds)
        .assign(code=frame.index, year=chosen.year)
        .sort_values("name", key=lambda names: names.map(fold))
    )
    columns = [
        Column("name", tr("Municipality")),
        Column("code", tr("Code"), csv_only=True),
        Column("year", tr("Year"), csv_only=True),
        *band_columns(chosen),
    ]
    if not bounds.empty:
        after_band = [column.key for column in columns].index(str(chosen.band)) + 1
        columns[after_band:after_band] = range_columns(chosen)
    return card(
        tr("Every municipality in {year}", year=chosen.labelled(chosen.year)),
        grid(view, Table("areas", tr("age bands by municipality"), frame, columns), linked=True),
        html.H3(tr("By municipality, year, sex and age")),
        *_files(view, chosen),
        source=chosen.source,
        id="areas",
    )


def _files(view: View, chosen: Chosen) -> list[Any]:
    first, last = sorted((chosen.versus, chosen.year))
    most_years = SHEET_ROWS // chosen.cohorts.counted[chosen.cohorts.first_year].size
    cut = last - first >= most_years
    first = max(first, last - most_years + 1)

    def offer(name: str, label: str, years: tuple[int, int], **shape: Any) -> Any:
        href = view.download(
            name, f"{tr('age and sex')} {label}", lambda: _csv(chosen.project(years), **shape)
        )
        return download_link(href, label, primary=name == "ages.csv")

    links = [
        offer("ages.csv", tr("{first}–{last}, five-year groups", first=first, last=last), (first, last)),
        offer(
            "single-ages.csv",
            tr("{year}, single ages", year=chosen.year),
            (chosen.year,) * 2,
            single_ages=True,
        ),
    ]
    if last > chosen.base[1]:
        years = max(first, chosen.base[1] + 1), last
        label = tr("{first}–{last}, bands with ranges", first=years[0], last=last)
        href = view.download("ranges.csv", f"{tr('age and sex')} {label}", lambda: _ranges_csv(chosen, years))
        links.append(download_link(href, label))
    if chosen.codes:
        label = tr("{place}, {first}–{last}, single ages", place=chosen.place, first=first, last=last)
        links.append(offer("place-ages.csv", label, (first, last), single_ages=True, code=chosen.codes))
    hint = tr('More years would not fit in a spreadsheet. The command "popdash ages" has no such limit.')
    return [html.Div(links, className="ages-files"), html.P(hint, className="source") if cut else None]


def _ranges_csv(chosen: Chosen, years: tuple[int, int]) -> bytes:
    projection = chosen.project(years)
    frame = projection.ranges_table(chosen.bands).join(projection.areas["name"], on="code")
    # In words, because a spreadsheet takes 6-14 for a date.
    frame["band"] = frame["band"].map({str(band): str(band.title) for band in chosen.bands})
    columns = [
        Column("code", tr("Code")),
        Column("name", tr("Municipality")),
        Column("year", tr("Year")),
        Column("band", tr("Age band")),
        Column("value", tr("People"), 0),
        *bound_columns(chosen.range_title),
    ]
    return Table("ranges", "", frame, columns).csv()


def _csv(projection: AgeProjection, **shape: Any) -> bytes:
    frame = projection.table(**shape)
    frame["kind"] = frame["kind"].cat.rename_categories(lambda kind: str(KINDS[kind]))
    if "basis" in frame:
        frame["basis"] = basis_titles(frame["basis"])
    headings = {
        "code": tr("Code"),
        "name": tr("Municipality"),
        "state": tr("State"),
        "year": tr("Year"),
        "sex": tr("Sex"),
        "age": tr("From age"),
        "value": tr("People"),
        "kind": tr("Kind"),
        "basis": tr("Basis"),
    }
    return csv_bytes(frame.rename(columns=headings), local=True)
