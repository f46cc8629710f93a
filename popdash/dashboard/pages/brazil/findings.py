"""The national verdict, the test of a gap, the measures, and how far to trust the blend's figures."""

from typing import Any

from dash import html

from popdash.comparison import Comparison
from popdash.comparison.by_state import OFFICIAL, ByState
from popdash.dashboard.components import card, notes, verdict
from popdash.dashboard.components.method_tables import measure_column, method_table
from popdash.dashboard.components.tables import Column, Table, plain_table, toolbar
from popdash.dashboard.pages.compare.difference import pair_controls
from popdash.dashboard.pages.compare.ranking import source_of
from popdash.dashboard.view import View
from popdash.dataset.states import state_name
from popdash.i18n import some, tr
from popdash.methods import get_method
from popdash.methods.blend import PREDICTOR_SETS_SCREENED, VARIANTS_COMPARED


def verdict_block(by_state: ByState) -> Any:
    comparison, best = by_state.comparison, by_state.comparison.ranking[0]
    mape, states = comparison.measures["mape"], len(by_state.mape)
    sentence = tr(
        "{year}: {method} erred least overall, by {mape:.2f}% on average, and was best in {n} of {all} "
        "{all:state|states}.",
        year=comparison.study.target,
        method=get_method(best).title,
        mape=mape[best],
        n=by_state.wins[best],
        all=states,
    )
    if OFFICIAL not in comparison.runs or best == OFFICIAL:
        return verdict(sentence)
    official = tr(
        "The official estimate erred by {mape:.2f}%. {method} was ahead of it in {n:.0f} of {all} "
        "{all:state|states}.",
        mape=mape[OFFICIAL],
        method=get_method(best).title,
        n=by_state.ahead_of(OFFICIAL)[best],
        all=states,
    )
    return verdict(sentence, official)


def gap_card(view: View, by_state: ByState, pair: tuple[str, ...]) -> Any:
    if len(pair) < 2:
        return None
    comparison, (one, other) = by_state.comparison, pair
    return card(
        tr("Is the gap more than chance?"),
        toolbar(*pair_controls(comparison, one, other)),
        html.P(str(comparison.gap_sentence(one, other))),
        lead=tr(
            "Neighbours err together, so the test draws whole regions, not single areas. The maps below "
            "show these two methods."
        ),
        id="gap",
    )


def measures_card(view: View, by_state: ByState) -> Any:
    comparison = by_state.comparison
    frame = comparison.measures.loc[comparison.ranking].assign(
        wins=by_state.wins,
        ahead=by_state.ahead_of(OFFICIAL),
    )
    columns = [
        measure_column("areas", csv_only=frame["areas"].nunique() == 1),
        measure_column("mape"),
        Column("wins", tr("States where best"), 0),
        Column("ahead", tr("States ahead of the official estimate"), 0),
        *map(measure_column, ("wrong_fpm", "coverage", "width")),
    ]
    filled = [column for column in columns if frame[column.key].notna().any()]
    ranges = {name: comparison.ranges[name] for name in comparison.ranking}
    caveats = [
        *map(str, comparison.case.notes),
        *(f"{get_method(n).title}: {r.reasons[0]}" for n, r in ranges.items() if not r.available),
        *(f"{get_method(n).title}: {note}" for n in comparison.ranking for note in comparison.runs[n].notes),
    ]
    level = tr("The ranges should hold {level}% of the counts.", level=comparison.study.range_level)
    totals = dict.fromkeys(str(ranged.basis[-1]) for ranged in ranges.values() if ranged.available)
    return card(
        tr("All states together"),
        method_table(view, "measures", tr("measures"), frame, filled),
        notes(caveats),
        lead=" ".join([level, *totals]) if totals else None,
        source=source_of(comparison),
        id="overall",
    )


def blend_card(view: View, comparison: Comparison) -> Any:
    if comparison.members.empty:
        return None
    members = comparison.members.assign(member=comparison.members["member"].map(str))
    frame = members.groupby(["member", "weight"], sort=False)["state"].agg(list).reset_index()
    everywhere = members["state"].nunique()
    frame["state"] = [
        tr("All states")
        if len(states) == everywhere > 1
        else ", ".join(map(str, some(map(state_name, states))))
        for states in frame["state"]
    ]
    columns = [
        Column("member", tr("Member")),
        Column("weight", tr("Weight"), 0, "%"),
        Column("state", tr("Where")),
    ]
    caution = tr(
        "The blend's weights and coefficients are fitted without the target census. Its form, though, was "
        "chosen from {variants} variants compared with Brazil's 2010 and 2022 censuses in view, after "
        "{screened} sets of predictors were screened on the base periods. So its figures for those two "
        "years flatter it a little.",
        variants=VARIANTS_COMPARED,
        screened=PREDICTOR_SETS_SCREENED,
    )
    return card(
        tr("What the blend is made of, and how it was chosen"),
        plain_table(view, Table("members", tr("the blend's members"), frame, columns)),
        lead=caution,
        id="members",
    )
