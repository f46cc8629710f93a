"""The page's choices: read from the link, and drawn as the side panel."""

import datetime as dt
import re
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd
from dash import html

from popdash.ages import AgeProjection, Assumptions, Band, parse_bands, project_ages
from popdash.ages.bands import USUAL_BANDS
from popdash.ages.people import state_cohorts
from popdash.ages.projection import KINDS
from popdash.ages.rates_link import unpack_rates
from popdash.cache import cached_property
from popdash.dashboard.components import fold, source_line
from popdash.dashboard.components.controls import Choice, action, search, select, slider, text_box
from popdash.dashboard.components.list_control import SUM, list_control, read_listing
from popdash.dashboard.components.study_controls import base_control, read_base, state_control
from popdash.dashboard.components.tables import Column, Table
from popdash.dashboard.view import View, whole_number
from popdash.dataset.states import state_name
from popdash.errors import StudyError
from popdash.estimation.listing import Listing
from popdash.estimation.plan import RECOMMENDED
from popdash.estimation.sums import list_of
from popdash.i18n import Message, tr
from popdash.methods import registry
from popdash.methods.cohort.assumptions import LIMITS
from popdash.methods.cohort.municipal import Cohorts
from popdash.study import LAST_TARGET, Frame, open_frame
from popdash.study.total_sources import OFFICIAL, TOTAL_SOURCES
from popdash.study.totals import FALLBACK, total_obstacle
from popdash.text import parse_people

ASSUMPTIONS = (*LIMITS, "migration", "by", "rates")
OF_A_STATE = ("base", "method", SUM, *ASSUMPTIONS)


@dataclass(frozen=True, eq=False)
class Chosen:
    view: View
    state: str
    base: tuple[int, int]
    assumptions: Assumptions
    cohorts: Cohorts
    year: int
    versus: int
    method: str
    obstacles: dict[str, Message]
    total: str
    bands: tuple[Band, ...]
    band: Band
    area: str | None
    listing: Listing  # it comes before the area

    def project(self, years: int | tuple[int, int]) -> AgeProjection:
        return project_ages(
            self.view.dataset,
            state=self.state,
            years=years,
            method=self.method,
            total=self.total,
            base=self.base,
            assumptions=self.assumptions,
        )

    @cached_property
    def now(self) -> AgeProjection:
        return self.project(self.year)

    @cached_property
    def then(self) -> AgeProjection:
        return self.project(self.versus)

    @cached_property
    def start(self) -> AgeProjection:
        """`then` as changes are measured from it, so that a correction of the census is not taken for growth."""
        return self.then.corrected_like(self.now)

    @property
    def corrected(self) -> bool:
        return self.start is not self.then

    def ranges(self, projection: AgeProjection) -> pd.DataFrame:
        """Those of the selected place."""
        return projection.ranges(self.bands, codes=self.codes or None)

    @property
    def total_range(self) -> pd.DataFrame:
        """`lower` and `upper` of the selected place's people, as on the Estimate page.

        A state has none. Nor has an unpublished official figure, whose range is not about the true population.
        """
        if not self.codes or self.year in self.now.estimation.unpublished:
            return pd.DataFrame(columns=["lower", "upper"], dtype="float64")
        return list_of(self.now.estimation, Listing(self.codes)).bounds().set_axis(["total"])

    @property
    def range_title(self) -> str:
        return tr("{level}% range", level=self.now.plan.range_level)

    @cached_property
    def code(self) -> str | None:
        """The selected area, if it has figures."""
        return self.area if self.area in self.now.areas.index and not self.listing.codes else None

    @property
    def codes(self) -> tuple[str, ...]:
        """Those of the list, or the selected area. Empty for the state."""
        return (self.code,) if self.code else self.listing.codes

    @property
    def place(self) -> str:
        if self.listing.codes:
            return str(self.listing.title)
        return str(self.now.areas.at[self.code, "name"]) if self.code else state_name(self.state)

    @property
    def members(self) -> str:
        """The list in words, for its files."""
        return ", ".join(f"{self.now.areas.at[code, 'name']} ({code})" for code in self.listing.codes)

    def with_members(self, table: Table) -> Table:
        """A list's file says what was summed."""
        if not self.listing.codes:
            return table
        columns = [*table.columns, Column("members", tr("Members"), csv_only=True)]
        return replace(table, frame=table.frame.assign(members=self.members), columns=columns)

    @property
    def edited(self) -> bool:
        return self.assumptions != Assumptions()

    def labelled(self, year: int) -> str:
        return year_label(self.now if year == self.year else self.then, year)

    @property
    def source(self) -> str:
        return source_line(self.view.dataset, ("births", "deaths"))


def year_label(projection: AgeProjection, year: int) -> str:
    return f"{year} ({KINDS[projection.kind(year)]})"


def read(view: View, state: str) -> Chosen:
    """Raises StudyError if the state cannot be projected by age at all."""
    dataset = view.dataset
    try:
        frame = open_frame(dataset, state=state, base=read_base(view, state))
        cohorts = state_cohorts(frame, Assumptions())
    except StudyError as error:
        if "base" not in view.params:
            raise
        view.reject("base", error.message)
        return read(view, state)
    assumptions = _read_assumptions(view, frame)
    years, last = range(cohorts.first_year, LAST_TARGET + 1), frame.base[1]
    # The round year that plans are being made for.
    year = view.choice("year", years, min((max(dt.date.today().year, last) + 7) // 5 * 5, LAST_TARGET))
    earlier = [table for table in cohorts.state.past if table < year]
    obstacles = frame.obstacles([year])
    usable = [name for name in registry(view.dataset) if name not in obstacles]
    bands = view.parsed("bands", partial(_parse_bands, open_age=cohorts.open_age), None)
    bands = bands or parse_bands(USUAL_BANDS, cohorts.open_age)
    named = {str(band): band for band in bands}
    in_state = dataset.state_of.index[dataset.state_of == state]
    return Chosen(
        view=view,
        state=state,
        base=frame.base,
        assumptions=assumptions,
        cohorts=state_cohorts(frame, assumptions),
        year=year,
        versus=view.choice("versus", years, earlier[-1] if earlier else last + (last == year)),
        method=view.choice("method", usable, RECOMMENDED if RECOMMENDED in usable else "constant-share"),
        obstacles=obstacles,
        total=view.choice(
            "total",
            _totals(),
            FALLBACK if total_obstacle(frame, OFFICIAL, (max(year, last + 1),)) else OFFICIAL,
        ),
        bands=bands,
        # No note for one that is gone: typing other bands leaves the old choice in the link.
        band=named.get(_with_plus(view.params.get("band", "")), named.get("6-14", bands[0])),
        area=view.choice("area", in_state, None),
        listing=read_listing(view, frame.division(last)["share"].dropna().index.intersection(in_state)),
    )


def _with_plus(text: str) -> str:
    """In a link typed by hand, the plus of "60+" arrives as a space."""
    return re.sub(r"(^|,)(\d+) (?=,|$)", r"\1\2+", text)


def _parse_bands(text: str, open_age: int) -> tuple[Band, ...]:
    return parse_bands(_with_plus(text), open_age)


def _figure(name: str, text: str) -> object:
    """A number as typed. What is not one is passed on, for Assumptions to name."""
    text = text.replace("−", "-").strip().removeprefix("+")
    if name == "migrants" and (people := parse_people(text.removeprefix("-"))) is not None:
        return -people if text.startswith("-") else people
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return text


def _read_assumptions(view: View, frame: Frame) -> Assumptions:
    """One at a time, so that an impossible value is named and the others stand."""
    parsers: dict[str, Any] = {name: partial(_figure, name) for name in LIMITS} | {
        "migration": str,
        "by": whole_number,
        "rates": unpack_rates,
    }
    assumed = Assumptions()

    def extended(name: str, text: str) -> Assumptions:
        candidate = replace(assumed, **{name: parsers[name](text)})
        if name == "migrants" or name not in LIMITS:  # these may not suit this state
            state_cohorts(frame, candidate)
        return candidate

    for name in parsers:
        assumed = view.parsed(name, partial(extended, name), assumed)
    return assumed


def _totals() -> dict[str, Message]:
    return {name: source.title for name, source in TOTAL_SOURCES.items() if source.project}


def controls(view: View, chosen: Chosen) -> list[Any]:
    names = view.dataset.areas[view.dataset.areas["state"] == chosen.state].set_index("code")["name"]
    listed, whole_state = chosen.listing.codes, {"area": None, SUM: None, "state": chosen.state}
    first = chosen.cohorts.first_year
    methods = [
        Choice(
            name,
            method.title,
            group=method.family.value,
            disabled=tr("lacks data") if name in chosen.obstacles else None,
        )
        for name, method in registry(view.dataset).items()
    ]
    # One block, because the folded panel of a phone shows only its first.
    where_and_when = [
        state_control(view, chosen.state, allow_all=False, clears=OF_A_STATE),
        None if listed else search("area", tr("Municipality"), names.to_dict(), chosen.area),
        action(tr("Show the whole state"), whole_state) if chosen.area or listed else None,
        slider("year", tr("Year"), first, LAST_TARGET, chosen.year),
    ]
    return [
        html.Div([control for control in where_and_when if control is not None], className="ages-first"),
        slider("versus", tr("Compared with"), first, LAST_TARGET, chosen.versus),
        text_box(
            "bands",
            tr("Age bands"),
            ", ".join(map(str, chosen.bands)),
            hint=tr("Type your own, such as 0-5, 18-24, 65+."),
        ),
        select("total", tr("State's total"), _totals(), chosen.total),
        list_control(names, chosen.listing),
        html.A(tr("Change fertility, mortality or migration"), href="#assumptions"),
        fold(
            tr("More choices"),
            select("method", tr("Method for the municipalities' totals"), methods, chosen.method),
            base_control(view, chosen.state, None, chosen.base),
        ),
    ]
