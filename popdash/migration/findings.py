"""Each result in a sentence, for the page and the command line."""

import pandas as pd

from popdash.i18n import Message, msg, number, some
from popdash.methods.multiregional.forecasts import COMMON
from popdash.methods.multiregional.matrix import STEP
from popdash.methods.multiregional.stability import MOST_YEARS
from popdash.migration.analysis import Migration
from popdash.migration.cells import DIAGONAL, FLOWS
from popdash.migration.description import INDICATORS
from popdash.migration.futures import BAYESIAN, MONTE_CARLO, PLAIN

# An area whose stable share is over half, and this many times its present one, has run away with the long run.
RUNAWAY = 5


def subject(migration: Migration, area: str | None) -> Message | str:
    return migration.names[migration.larger if area is None else migration.code(area)]


def exchange(migration: Migration, area: str | None = None) -> Message:
    """What migration did in the five years before the census."""
    areas, year = migration.areas.set_index("code"), migration.base[1]
    if area is None and len(areas) > 1:
        return msg(
            "{place}: in the five years to {year}, {gainers:,d} of {n:,d} areas gained people by migration.",
            place=migration.frame.place,
            year=year,
            gainers=int((areas["net_migration"] > 0).sum()),
            n=len(areas),
        )
    row = areas.iloc[0] if area is None else areas.loc[migration.code(area)]
    return msg(
        "{place}: in the five years to {year}, {arrivals:,.0f} people arrived and {departures:,.0f} left, "
        "a balance of {balance:+,.0f}.",
        place=row["name"],
        year=year,
        arrivals=row["arrivals"],
        departures=row["departures"],
        balance=row["arrivals"] - row["departures"],
    )


def newcomers(migration: Migration, area: str | None = None) -> Message:
    """The weight of the arrivals and, for a whole state, what it gained from the rest of the country."""
    areas = migration.areas.set_index("code")
    people = areas.sum(numeric_only=True) if area is None else areas.loc[migration.code(area)]
    sentence = msg(
        "{share:,.1f}% of the residents had lived in another area five years before.",
        share=100 * people["arrivals"] / people["population"],
    )
    if area is not None or len(areas) in (1, len(migration.matrix.codes)):
        return sentence
    return msg(
        "{sentence} The balance with the rest of the country was {balance:+,.0f} people.",
        sentence=sentence,
        balance=people["arrivals"] - people["departures"],
    )


def extremes(migration: Migration, indicator: str) -> Message:
    about, values = INDICATORS[indicator], migration.areas[indicator]
    if len(values) == 1:
        return about.title
    return msg(
        "{indicator}: from {least} in {lowest} to {most} in {highest}",
        indicator=about.title,
        least=number(values.min(), f",.{about.digits}f"),
        lowest=migration.areas.at[values.idxmin(), "name"],
        most=number(values.max(), f",.{about.digits}f"),
        highest=migration.areas.at[values.idxmax(), "name"],
    )


def outlook(migration: Migration, area: str | None = None, method: str = PLAIN) -> Message:
    """The figure that a method's futures surround, beside the census where there is one."""
    people = _at_target(migration, area).at[BAYESIAN if method == BAYESIAN else PLAIN, "estimate"]
    counted = migration.counted(area).get(migration.target)
    facts = {"place": subject(migration, area), "people": people, "year": migration.target}
    if counted is None and method == BAYESIAN:
        return msg("{place}: if the last change repeats itself, {people:,.0f} people in {year}.", **facts)
    if counted is None:
        return msg("{place}: if nothing changes, {people:,.0f} people in {year}.", **facts)
    return msg(
        "{place}: the matrix expected {people:,.0f} people in {year}, and the census found {counted:,.0f}.",
        counted=counted,
        **facts,
    )


def spread(
    migration: Migration, area: str | None = None, method: str = MONTE_CARLO, level: int = 80
) -> Message | None:
    """One method's range at the target. None if it did not run."""
    if method in migration.failures:
        return None
    row = _at_target(migration, area).loc[method]
    sentence = msg(
        "{level}% of the simulated futures lie between {lower:,.0f} and {upper:,.0f}.",
        level=level,
        lower=row[f"lower_{level}"],
        upper=row[f"upper_{level}"],
    )
    if migration.noise == COMMON:
        return msg(
            "{sentence} They include a shock to all areas at once, typically {shock:.1f}% every five years: "
            "that is how much growth changed between earlier censuses.",
            sentence=sentence,
            shock=migration.shock,
        )
    if area is not None:
        return sentence
    return msg(
        "{sentence} A total's range is too narrow without a common shock: it leaves out what hits all areas "
        "at once, such as a fall in births.",
        sentence=sentence,
    )


def _at_target(migration: Migration, area: str | None) -> pd.DataFrame:
    path = migration.path(area)
    return path[path["year"] == migration.target].set_index("method")


def likeness(migration: Migration) -> Message | None:
    """How the cells of the two matrices go together. Raises CannotRun where there is one."""
    r = migration.cell_lines["r"]
    if len(r) < 2:
        return None
    return msg(
        "Between the two censuses, the correlation is {flows:.2f} for the flows and {diagonal:.2f} for the diagonal.",
        flows=r[FLOWS],
        diagonal=r[DIAGONAL],
    )


def persistence(migration: Migration) -> Message:
    """The two slopes. Raises CannotRun where there is one matrix."""
    slopes = migration.regressions.set_index(["term", "regression"]).loc["slope", "mean"]
    return msg(
        "From one census to the next, the differences between routes came back at {flows:,.0f}% of their "
        "size, and those between areas' growth without newcomers at {diagonal:,.0f}%.",
        flows=100 * slopes["flows"],
        diagonal=100 * slopes["diagonal"],
    )


def what_if(migration: Migration, factor: float, area: str | None = None) -> Message:
    row = (
        migration.what_if(factor, area)
        .set_index("code")
        .loc[migration.larger if area is None else migration.code(area)]
    )
    conditions = {
        0: msg("if migration stopped"),
        0.5: msg("if migration halved"),
        2: msg("if migration doubled"),
    }
    return msg(
        "{place}, {condition} after {last}: {people:,.0f} people in {year} instead of {baseline:,.0f} "
        "({percent:+,.1f}%).",
        place=row["name"],
        condition=conditions.get(factor, msg("if migration were multiplied by {factor:g}", factor=factor)),
        last=migration.base[1],
        people=row["scenario"],
        year=migration.target,
        baseline=row["baseline"],
        percent=row["difference_pct"],
    )


def most_affected(scenario: pd.DataFrame) -> Message | None:
    """The areas at the two ends of a table of `what_if`. None unless some gain and some lose."""
    areas = scenario[1:].sort_values("difference")
    loser, gainer = areas.iloc[0], areas.iloc[-1]
    if min(gainer["difference"], -loser["difference"]) < 1:
        return None
    return msg(
        "{gainer} would gain the most people ({gain:,.0f}), and {loser} would lose the most ({loss:,.0f}).",
        gainer=gainer["name"],
        gain=gainer["difference"],
        loser=loser["name"],
        loss=-loser["difference"],
    )


def strongest_routes(entries: pd.DataFrame) -> pd.DataFrame:
    """The moves in a table of `sensitivity`, by their net effect in either direction."""
    routes = entries[entries["origin"] != entries["destination"]]
    return routes.sort_values("net_effect", key=abs, ascending=False, kind="stable")


def main_route(migration: Migration, entries: pd.DataFrame, area: str | None = None) -> Message:
    route = strongest_routes(entries).iloc[0]
    return msg(
        "{place}: the route that matters most is {origin} → {destination}. With 1% more migrants on it, "
        "the population of {year} would change by {people:+,.0f}.",
        place=subject(migration, area),
        origin=route["origin_name"],
        destination=route["destination_name"],
        year=migration.target,
        people=route["net_effect"],
    )


def intrinsic_rate(migration: Migration) -> Message:
    matrix = migration.matrix
    now = (matrix.end[: matrix.size].sum() / matrix.start[: matrix.size].sum()) ** (1 / STEP)
    return msg(
        "{place}: if nothing ever changed, growth would go from {now:,.2f}% a year to its intrinsic rate, "
        "{rate:,.2f}%.",
        place=migration.frame.place,
        now=100 * (now - 1),
        rate=migration.stability.rate,
    )


def _leader(migration: Migration) -> pd.Series:
    return migration.stable.loc[migration.stable["stable_share"].idxmax()]


def stable_distribution(migration: Migration, area: str | None = None) -> Message | None:
    """When the shares settle, and where one area's does: by default, the largest share."""
    if not migration.has_stable_shares:
        return None
    row = _leader(migration) if area is None else migration.stable.set_index("code").loc[migration.code(area)]
    years = migration.stability.years_until()
    return msg(
        "The areas' shares of the population would take {years} years to settle. "
        "{area} would go from {now:,.2f}% of the people to {share:,.2f}%.",
        years=msg("more than {n:,d}", n=MOST_YEARS) if years is None else number(years),
        area=row["name"],
        now=row["share"],
        share=row["stable_share"],
    )


def runaway(migration: Migration) -> Message | None:
    """A warning where one small area's spurt sets the whole long run."""
    if not migration.has_stable_shares:
        return None
    leader = _leader(migration)
    if leader["stable_share"] < max(50, RUNAWAY * leader["share"]):
        return None
    return msg(
        "These figures describe {area} more than the whole. Its growth without newcomers was among the "
        "fastest, and the matrix repeats it for ever.",
        area=leader["name"],
    )


def effort(migration: Migration, needed: pd.DataFrame, area: str | None = None) -> Message:
    """One area's row of `needed_growth`, by default the largest change, and the areas that cannot make it."""
    if len(needed) == 1:
        return msg("With one area there is no distribution to change.")
    rows = needed.set_index("code")
    row = rows.loc[rows["growth_change"].abs().idxmax() if area is None else migration.code(area)]
    sentence = msg(
        "To have {goal:,.0f} people in {year} instead of {baseline:,.0f}, {area} would have to change its "
        "yearly growth by {change:+,.2f} points ({people:+,.0f} people a year).",
        goal=row["goal"],
        year=migration.target,
        baseline=row["baseline"],
        area=row["name"],
        change=row["growth_change"],
        people=row["people_a_year"],
    )
    if needed["reachable"].all():
        return sentence
    return msg(
        "{sentence} Arrivals alone would carry {areas} past the goal.",
        sentence=sentence,
        areas=some(needed.loc[~needed["reachable"], "name"]),
    )
