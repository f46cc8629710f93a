"""The words that the page's cards and the report share."""

from dash import dcc

from popdash.dashboard.view import View
from popdash.evaluation import fpm as law
from popdash.fpm import FpmProjection
from popdash.fpm.choices import money
from popdash.fpm.projection import BAND, FROZEN, LEFT_OUT, OWN, PROTECTED, WHOLE, WITHOUT_RESERVE
from popdash.i18n import msg, number, tr
from popdash.methods.official_line import ANTICIPATED, COUNTED, FILLED, PUBLISHED

RISE, FALL = "#01665e", "#8c510a"
POPULATION_BASES = {
    PUBLISHED: msg("published"),
    ANTICIPATED: msg("anticipated"),
    FILLED: msg("filled in"),
    COUNTED: msg("census"),
    OWN: msg("your own"),
}
COEFFICIENT_BASES = {
    BAND: msg("its band"),
    FROZEN: msg("the freeze"),
    PROTECTED: msg("the transition"),
    OWN: msg("your own"),
}
COVERS = {
    WHOLE: msg("the whole"),
    WITHOUT_RESERVE: msg("less reserve"),
    LEFT_OUT: msg("left out"),
}
LABELS = {"population_basis": POPULATION_BASES, "coefficient_basis": COEFFICIENT_BASES, "reais_cover": COVERS}


def coefficient_text(value: float) -> str:
    """0.6, 0.74 or 1.009."""
    text = number(value, ".3f")
    return text[:3] + text[3:].rstrip("0")


def percent(chance: float) -> str:
    """No range is sure enough for 0% or 100%."""
    if chance >= 99.5:
        return tr("more than {value}", value="99%")
    return tr("less than {value}", value="1%") if chance < 0.5 else number(chance) + "%"


def source(projection: FpmProjection) -> str:
    if projection.dataset.settings.simulated:
        credit = tr("Source: simulated data, not a real place.")
    else:
        credit = tr("Source: IBGE's estimates and the FPM's laws. Calculated by popdash.")
    fund = (
        tr("On the fund of {year}, {fund}.", year=law.LATEST_FUND_YEAR, fund=money(projection.fund))
        if projection.given_fund is None
        else tr("On your fund, {fund}.", fund=money(projection.fund))
    )
    own = tr("With your own figures.") if projection.own else ""
    return " ".join(filter(None, [fund, own, credit]))


def town_link(view: View, code: str, name: str) -> dcc.Link:
    return dcc.Link(name, view.url(area=code))
