"""The blend in plain words: its members, and what moved one area's estimate."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.i18n import Message, msg
from popdash.methods.blend.causes import attribute
from popdash.methods.blend.forecast import Forecast
from popdash.methods.blend.history import age_shares, households, inmates
from popdash.methods.blend.mix import Mix
from popdash.methods.blend.recipe import rows_of
from popdash.methods.blend.terms import Key
from popdash.methods.contract import Result
from popdash.methods.inputs import Inputs
from popdash.methods.symptoms import symptom_title

MEMBERS = {
    "regression": msg("Regression on symptoms"),
    "trees": msg("Trees on symptoms"),
    "trend": msg("Damped trend"),
    "interpolation": msg("Interpolation"),
}


@dataclass(frozen=True)
class Step:
    """One cause. The steps' `people` add up to the estimate less the last enumeration."""

    label: Message
    detail: Message
    people: float

    @property
    def sentence(self) -> Message:
        return msg(
            "{label}: {people:+,.0f}. {detail}", label=self.label, people=self.people, detail=self.detail
        )


FITTING = Step(
    msg("Fitting the total"), msg("The estimates are scaled so that the areas add up to the total."), 0
)
NOTABLE_GAP = 0.01  # between a symptom's change as recorded and as believed
IN_INSTITUTIONS = msg("People in institutions")
UNRECORDED = msg("It has no figure, so this is what its other records suggest.")


def member_table(result: Result, code: str | None = None) -> pd.DataFrame:
    """`member` (a Message), `weight` in percent and, for one area, the member's own `estimate`."""
    mix: Mix | None = result.details.get("mix")
    weights = mix.weights if mix else {}
    table = pd.DataFrame(
        {"member": [MEMBERS[name] for name in weights], "weight": [100 * w for w in weights.values()]}
    )
    return (
        table if code is None or not mix else table.assign(estimate=[mix.members[n][code] for n in weights])
    )


def weights_by_state(results: Mapping[str, Result]) -> pd.DataFrame:
    """`state`, `member` and `weight`. Empty for the results of another method."""
    rows = [(state, *row) for state, result in results.items() for row in member_table(result).to_numpy()]
    return pd.DataFrame(rows, columns=["state", "member", "weight"])


def explain(inputs: Inputs, result: Result, code: str) -> tuple[Step, ...]:
    """From the last enumeration to the estimate: the total's change first, then the causes by size."""
    start, factor = inputs.last[code], inputs.total / inputs.last.sum()
    total = Step(
        msg("Change in the total"),
        msg(
            "The total for {target} is {change:+.1%} on the {last} enumeration, and every area shares in "
            "that.",
            target=inputs.years[2],
            last=inputs.years[1],
            change=factor - 1,
        ),
        start * (factor - 1),
    )
    if "mix" not in result.details:
        return (total,)
    mix: Mix = result.details["mix"]
    row = int(rows_of(inputs)[inputs.codes.get_loc(code)])
    before, after, steps = start * factor, result.values[code], []
    if mix.institutions is not None:
        at_home = households(inputs.evidence.records, inputs.years[1])[row]
        if (apart := mix.institutions[code]) or at_home < start:
            steps.append(_institutions(start - at_home, apart - (start - at_home) * factor, inputs.years[1]))
        before, after = at_home * factor, after - apart
    # Causes multiply. The logarithmic mean turns them into people that add up, whatever their order.
    growth = np.log(after / before)
    scale = (after - before) / growth if abs(growth) > 1e-12 else before
    causes = [
        Step(label, detail, float(scale * part)) for label, detail, part in _causes(inputs, mix, code, before)
    ]
    steps += sorted(causes, key=lambda step: -abs(step.people))
    if abs(rest := after - before - sum(step.people for step in causes)) > 1e-6:
        steps.append(replace(FITTING, people=float(rest)))
    return (total, *steps)


def _institutions(people: float, change: float, year: int) -> Step:
    detail = msg(
        "About {people:,.0f} of its people in {year} lived in prisons or the like. They keep their share of the "
        "state, unless your figures say otherwise, and the causes below move only the rest.",
        people=people,
        year=year,
    )
    return Step(IN_INSTITUTIONS, detail, float(change))


def _causes(inputs: Inputs, mix: Mix, code: str, steady: float) -> list[tuple[Message, Message, float]]:
    """Each cause's label, its facts, and its part of the log of the households' growth over `steady`."""
    member = "trend" if "trend" in mix.members else "interpolation"
    apart = 0 if mix.institutions is None else mix.institutions[code]
    trend = mix.weights[member] * np.log((mix.members[member][code] - apart) / steady)
    state = rows_of(inputs)
    row = int(state[inputs.codes.get_loc(code)])
    if mix.forecast is None:
        return [(*_past_growth(inputs, mix, row), trend)]
    weight = 1 - mix.weights[member]
    parts = {cause: weight * part for cause, part in attribute(mix.forecast, mix.periods, row, state).items()}
    causes = [(*_past_growth(inputs, mix, row), trend + parts.pop(("growth", ""), 0))]
    return causes + [
        (*_facts(inputs, mix.forecast, cause, row), part) for cause, part in parts.items() if part
    ]


def _past_growth(inputs: Inputs, mix: Mix, row: int) -> tuple[Message, Message]:
    records, state, last = inputs.evidence.records, rows_of(inputs), inputs.years[1]
    start = mix.start if np.isfinite(households(records, mix.start)[row]) else inputs.years[0]
    before, after = households(records, start), households(records, last)
    values = {
        "first": start,
        "last": last,
        "own": after[row] / before[row] - 1,
        "all": after[state][np.isfinite(before[state])].sum() / np.nansum(before[state]) - 1,
    }
    if inmates(records, start)[row] or inmates(records, last)[row]:
        return msg("Past growth"), msg(
            "From {first} to {last} its people outside institutions changed by {own:+.1%}, against {all:+.1%} "
            "for all the areas.",
            **values,
        )
    return msg("Past growth"), msg(
        "From {first} to {last} its population changed by {own:+.1%}, against {all:+.1%} for all the areas.",
        **values,
    )


def _facts(inputs: Inputs, forecast: Forecast, cause: Key, row: int) -> tuple[Message, Message]:
    (kind, name), last, state = cause, inputs.years[1], rows_of(inputs)
    if kind == "nearby":
        return msg("Its region"), msg("The growth, ages and symptoms of the other areas in its region.")
    if kind == "size":
        people = inputs.last[forecast.lesson.pool.codes[row]]
        return msg("Its size"), msg(
            "It had {people:,.0f} people; large and small areas grew differently.", people=people
        )
    if kind != "ages":
        recorded, believed = np.expm1(
            [forecast.recorded[cause][row], forecast.terms[cause][row] * forecast.followed]
        )
        label, detail = _symptom(kind, name, recorded, last)
        if abs(believed - recorded) > NOTABLE_GAP:
            detail = msg(
                "{detail} Allowing for areas of its size and for its other records, the blend reads that as "
                "{change:+.1%}.",
                detail=detail,
                change=believed,
            )
        return label, detail
    shares = age_shares(inputs.evidence.records, last)
    usual = (
        shares.iloc[state].mul(inputs.last, axis="index").sum()
        / shares.iloc[state].notna().mul(inputs.last, axis="index").sum()
    )
    if (gap := 100 * (shares.iloc[row] - usual)).isna().any():
        return msg("Age structure"), UNRECORDED
    return msg("Age structure"), msg(
        "Against the state in {year}: {children:+.1f} points of children, {young:+.1f} of young "
        "adults and {old:+.1f} of people aged 60 or more.",
        year=last,
        **gap.to_dict(),
    )


def _symptom(kind: str, name: str, change: float, year: int) -> tuple[Message, Message]:
    symptom = symptom_title(name)
    label = (
        msg("Change in {symptom}", symptom=symptom)
        if kind == "change"
        else msg("Level of {symptom}", symptom=symptom)
    )
    if np.isnan(change):
        return label, UNRECORDED
    if kind == "change":
        return label, msg(
            "Since {year}, its share of the state's {symptom} has changed by {change:+.1%}.",
            year=year,
            symptom=symptom,
            change=change,
        )
    values = {"year": year, "symptom": symptom, "gap": abs(change)}
    return label, (
        msg("In {year} it had {gap:.0%} more {symptom} per resident than the state.", **values)
        if change >= 0
        else msg("In {year} it had {gap:.0%} fewer {symptom} per resident than the state.", **values)
    )
