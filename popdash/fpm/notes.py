"""What a reader of the FPM's figures should know, and the settings that go out with them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import pandas as pd

from popdash import __version__
from popdash.dataset.states import state_name
from popdash.evaluation import fpm as law
from popdash.fpm.choices import COEFFICIENT, Own, money
from popdash.i18n import Message, msg, some, tr
from popdash.methods.official import UNFORESEEN
from popdash.methods.official_line import ANTICIPATED, LONGEST_LINE
from popdash.study.territory import official_estimates

if TYPE_CHECKING:
    from popdash.fpm.projection import FpmProjection

LEFT_OUT = msg(
    "Capitals, and the reserve for municipalities of 142,633 people or more, go by other rules and are left "
    "out. Those municipalities are paid more than is shown."
)
COURTS = msg("Where a court has set a coefficient, popdash knows it only if you give it.")


def fund_note(projection: "FpmProjection") -> Message:
    if projection.given_fund is not None:
        return msg("Reais are on the fund that you gave, {fund}, in every year.", fund=money(projection.fund))
    return msg(
        "Reais are {year}'s money: they are on that year's fund, {fund}, the latest known, apparently net of "
        "FUNDEB's 20%.",
        year=law.LATEST_FUND_YEAR,
        fund=money(projection.fund),
    )


def own_note(projection: "FpmProjection", most: int = 6) -> Message | None:
    def told(own: Own) -> Message:
        name = projection.areas.at[own.code, "name"]
        if own.kind == COEFFICIENT:
            return msg(
                "{name} (coefficient {value:.10g} in {year})", name=name, value=own.value, year=own.year
            )
        return msg("{name} ({value:,.0f} people for {year})", name=name, value=own.value, year=own.year)

    if not projection.own:
        return None
    return msg(
        "With your own figures, which move the whole state: {figures}.",
        figures=some(map(told, projection.own), most),
    )


def fpm_notes(projection: "FpmProjection", years: range, code: str | None) -> tuple[Message, ...]:
    """For one municipality, the notes on the money and on the user's figures are left to its own sentences."""
    notes = [] if code else [fund_note(projection), own_note(projection), LEFT_OUT]
    return tuple(note for note in (*notes, *_on_years(projection, years), COURTS) if note)


def _on_years(projection: "FpmProjection", years: range) -> Iterator[Message]:
    anticipated = [year for year in years if (projection.official_basis[year] == ANTICIPATED).any()]
    if anticipated:
        yield msg(
            "From the payment of {year}, IBGE's figures are anticipated along its own line, not published. {limit}",
            year=anticipated[0],
            limit=UNFORESEEN,
        )
        if falling := _running_backwards(projection, anticipated):
            yield msg(
                "Once the projection for {states} falls, IBGE's line runs backwards, and those that were growing "
                "lose people. That is its arithmetic, not a forecast.",
                states=some(map(state_name, falling)),
            )
    if law.CHANGEOVER in years:
        yield msg(
            "In 2023 the coefficients changed in July. Those shown are from then on, and the reais count half a "
            "year at those of 2022."
        )
    if any(law.UNCONFIRMED_FROM <= year < law.TRANSITION_ENDS for year in years):
        yield law.UNCONFIRMED
    if projection.dataset.settings.simulated:
        yield msg(
            "A fictional state has no share in law, so it gets Brazil's average for its municipalities."
        )
    states = set(projection.areas["state"])
    for code, name, state, first in law.NEWCOMERS:
        figures = projection.official.reindex([code], columns=[year for year in years if year >= first])
        if state in states and figures.isna().any(axis=None):
            yield msg(
                "The dataset lacks figures for {name} ({state}), paid from {year}, so that state's reais are "
                "slightly too high.",
                name=name,
                state=state,
                year=first,
            )


def _running_backwards(projection: "FpmProjection", years: list[int]) -> list[str]:
    """The states whose total falls within the life of IBGE's line. After that, shares are held."""
    last = official_estimates(projection.dataset).columns.max() + LONGEST_LINE
    on_the_line = [year for year in years if law.figure_year(year) <= last]
    totals = projection.official[on_the_line].groupby(projection.areas["state"]).sum()
    return totals.index[(totals.diff(axis="columns") < 0).any(axis="columns")].tolist()


def settings_table(projection: "FpmProjection") -> pd.DataFrame:
    """All that is needed to make the figures again, and their notes."""
    settings = projection.dataset.settings
    rows = [
        (tr("Dataset"), settings.name + (f" ({tr('Simulated data')})" if settings.simulated else "")),
        (tr("State"), projection.place),
        (tr("Year of payment"), projection.period),
        (tr("Fund"), f"{projection.fund:.2f}"),
        *((tr("Your own figures"), own) for own in projection.own),
        *((tr("Note"), note) for note in projection.notes()),
        ("popdash", __version__),
    ]
    return pd.DataFrame([(item, str(value)) for item, value in rows], columns=[tr("Item"), tr("Value")])
