"""Each result in a sentence, for the page and the command line."""

import pandas as pd

from popdash.i18n import Message, msg, number, some
from popdash.methods import get_method
from popdash.methods.multiregional.stability import MOST_YEARS
from popdash.migration.analysis import Migration
from popdash.migration.description import INDICATORS
from popdash.migration.futures import MONTE_CARLO, PLAIN, BackTest


def subject(found: Migration, area: str | None) -> Message | str:
    return found.names[found.larger if area is None else found.code(area)]


def exchange(found: Migration, area: str | None = None) -> Message:
    """What migration did in the five years before the census."""
    areas, year = found.areas.set_index("code"), found.base[1]
    if area is None and len(areas) > 1:
        return msg(
            "{place}: in the five years to {year}, {gainers:,d} of {n:,d} areas gained people by migration, "
            "and newcomers came to be {share:,.1f}% of the residents.",
            place=found.setting.place,
            year=year,
            gainers=int((areas["net_migration"] > 0).sum()),
            n=len(areas),
            share=100 * areas["arrivals"].sum() / areas["population"].sum(),
        )
    row = areas.iloc[0] if area is None else areas.loc[found.code(area)]
    return msg(
        "{place}: in the five years to {year}, {arrivals:,.0f} people arrived and {departures:,.0f} left, "
        "a balance of {balance:+,.0f}.",
        place=row["name"],
        year=year,
        arrivals=row["arrivals"],
        departures=row["departures"],
        balance=row["arrivals"] - row["departures"],
    )


def extremes(found: Migration, indicator: str) -> Message:
    about, values = INDICATORS[indicator], found.areas[indicator]
    if len(values) == 1:
        return about.title
    return msg(
        "{indicator}: from {least} in {lowest} to {most} in {highest}",
        indicator=about.title,
        least=number(values.min(), f",.{about.digits}f"),
        lowest=found.areas.at[values.idxmin(), "name"],
        most=number(values.max(), f",.{about.digits}f"),
        highest=found.areas.at[values.idxmax(), "name"],
    )


def outlook(found: Migration, area: str | None = None, level: int = 80) -> Message:
    """The plain projection, with the Monte Carlo range where there is one."""
    path = found.path(area)
    rows = path[path["year"] == found.target].set_index("method")
    sentence = msg(
        "{place}: if nothing changes, {people:,.0f} people in {year}.",
        place=subject(found, area),
        people=rows.at[PLAIN, "estimate"],
        year=found.target,
    )
    if MONTE_CARLO not in rows.index:
        return sentence
    return msg(
        "{sentence} {level}% of the Monte Carlo futures lie between {lower:,.0f} and {upper:,.0f}.",
        sentence=sentence,
        level=level,
        lower=rows.at[MONTE_CARLO, f"lower_{level}"],
        upper=rows.at[MONTE_CARLO, f"upper_{level}"],
    )


def accuracy(test: BackTest) -> Message:
    if test.errors.empty:
        return msg("The growth matrix {reason}.", reason=test.failures[PLAIN])
    best = test.errors.loc[test.errors["mape"].idxmin()]
    return msg(
        "From {first}–{last} to the {target} census, the least error was {mape:,.1f}% an area ({method}).",
        first=test.base[0],
        last=test.base[1],
        target=test.target,
        mape=best["mape"],
        method=get_method(best["method"]).title,
    )


def size_noise(test: BackTest, level: int) -> Message | None:
    """Whether noise by size class gave better ranges than the paper's, by the interval score."""
    rows = test.by_noise(level)
    if rows.empty:
        return None
    state, size = rows.loc["state"], rows.loc["size"]
    if abs(size["score"] / state["score"] - 1) < 0.01:
        verdict = msg("Noise by size class did about as well as the same noise for all")
    elif size["score"] < state["score"]:
        verdict = msg("Noise by size class did better than the same noise for all")
    else:
        verdict = msg("Noise by size class did worse than the same noise for all")
    return msg(
        "{verdict}: its {level}% ranges held {held:,.0f}% of the areas and were {width:,.0f}% wide, "
        "against {paper_held:,.0f}% and {paper_width:,.0f}%.",
        verdict=verdict,
        level=level,
        held=size["coverage"],
        width=size["width"],
        paper_held=state["coverage"],
        paper_width=state["width"],
    )


def persistence(found: Migration) -> Message:
    """The two slopes. Raises CannotRun where there is one matrix."""
    slopes = found.regressions.set_index(["term", "regression"]).loc["slope", "mean"]
    return msg(
        "From one census to the next, each point of a route's probability became {flows:,.2f}, "
        "and each point of growth without newcomers became {diagonal:,.2f}.",
        flows=slopes["flows"],
        diagonal=slopes["diagonal"],
    )


def what_if(found: Migration, factor: float, area: str | None = None) -> Message:
    row = (
        found.what_if(factor, area).set_index("code").loc[found.larger if area is None else found.code(area)]
    )
    conditions = {
        0: msg("if migration stopped"),
        0.5: msg("if migration halved"),
        2: msg("if migration doubled"),
    }
    return msg(
        "{place}, {condition} after {last}: {people:,.0f} people in {year}, "
        "a difference of {difference:+,.0f} ({percent:+,.1f}%).",
        place=row["name"],
        condition=conditions.get(factor, msg("if migration were multiplied by {factor:g}", factor=factor)),
        last=found.base[1],
        people=row["scenario"],
        year=found.target,
        difference=row["difference"],
        percent=row["difference_pct"],
    )


def intrinsic_rate(found: Migration) -> Message:
    return msg(
        "{place}: if nothing ever changed, growth would settle at its intrinsic rate, {rate:,.2f}% a year.",
        place=found.setting.place,
        rate=found.stability.rate,
    )


def stable_distribution(found: Migration) -> Message | None:
    if not found.has_stable_shares:
        return None
    years, leader = found.stability.years_until(), found.stable.loc[found.stable["stable_share"].idxmax()]
    return msg(
        "The distribution would come within 1% of stable in {years} years, "
        "with {share:,.1f}% of the people in {area} ({now:,.2f}% in {last}).",
        years=msg("more than {n:,d}", n=MOST_YEARS) if years is None else number(years),
        share=leader["stable_share"],
        area=leader["name"],
        now=leader["share"],
        last=found.base[1],
    )


def effort(found: Migration, needed: pd.DataFrame) -> Message:
    """The two ends of a table of `needed_growth`, and the areas that cannot reach their goal."""
    if len(needed) == 1:
        return msg("With one area there is no distribution to change.")
    most, least = (
        needed.loc[place] for place in (needed["growth_change"].idxmax(), needed["growth_change"].idxmin())
    )
    sentence = msg(
        "To reach the goal by {year}, yearly growth would have to change by between {most:+,.2f} points "
        "({first}) and {least:+,.2f} ({last}).",
        year=found.target,
        most=most["growth_change"],
        first=most["name"],
        least=least["growth_change"],
        last=least["name"],
    )
    if needed["reachable"].all():
        return sentence
    return msg(
        "{sentence} Arrivals alone would carry {areas} past the goal.",
        sentence=sentence,
        areas=some(needed.loc[~needed["reachable"], "name"]),
    )
