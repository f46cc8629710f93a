"""The method `official` in a year that IBGE has not published: its label and its ranges."""

from dataclasses import replace

import pandas as pd

from popdash.cache import kept
from popdash.evaluation.ranges import Ranges
from popdash.i18n import Message, msg
from popdash.methods import get_method
from popdash.methods.official import OFFICIAL
from popdash.methods.official_line import ANTICIPATED, FILLED
from popdash.study.case import Case
from popdash.study.official_figures import figures_in, official_ranges

TITLES = {ANTICIPATED: msg("Official estimate (anticipated)"), FILLED: msg("Official estimate (filled in)")}


@kept(8)
def unpublished(case: Case, name: str) -> pd.Series:
    """By state, "anticipated" or "filled". A state whose figures are neither is left out."""
    if name != OFFICIAL or case.evidence.back_test:
        return pd.Series(dtype="str")
    dataset = case.frame.dataset
    bases = figures_in(dataset, case.year)["basis"].groupby(dataset.state_of).first()
    return bases[bases.isin(list(TITLES)) & bases.index.isin(case.frame.states)]


def unpublished_basis(case: Case, name: str) -> str | None:
    """The same in one word: "anticipated" if any state's figures are."""
    return next((basis for basis in TITLES if (unpublished(case, name) == basis).any()), None)


def method_title(case: Case, name: str) -> Message:
    basis = unpublished_basis(case, name)
    return TITLES[basis] if basis else get_method(name).title


def line_ranges(case: Case, name: str, values: pd.Series) -> Ranges | None:
    """Ranges for the case's areas, or for today's codes, from the line's errors. None for other figures."""
    if unpublished(case, name).empty:
        return None
    dataset = case.frame.dataset
    ranges, people = official_ranges(dataset, case.year), figures_in(dataset, case.year)["population"]
    quantiles, people = ranges.quantiles, people[ranges.quantiles.index]
    if (case.frame.codes.get_indexer(values.index) >= 0).all():
        area = case.evidence.areas.membership
        quantiles, people = quantiles.groupby(area).sum(min_count=1), people.groupby(area).sum()
    return replace(ranges, quantiles=quantiles.mul(values / people, axis="index").reindex(values.index))
