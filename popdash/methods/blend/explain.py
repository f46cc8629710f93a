"""The blend in plain words: its members, and what moved one area's estimate."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.i18n import Message, msg
from popdash.methods.blend.mix import Mix
from popdash.methods.contract import Result
from popdash.methods.inputs import Inputs
from popdash.methods.symptoms import symptom_title

MEMBERS = {
    "regression": msg("Regression on symptoms"),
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
    # Causes multiply. The logarithmic mean turns them into people that add up, whatever their order.
    before, after = start * factor, result.values[code]
    growth = np.log(after / before)
    scale = (after - before) / growth if abs(growth) > 1e-12 else before
    causes = _causes(inputs, result.details["mix"], code)
    steps = [Step(label, detail, float(scale * part)) for label, detail, part in causes]
    steps.sort(key=lambda step: -abs(step.people))
    if abs(rest := after - before - sum(step.people for step in steps)) > 1e-6:
        steps.append(replace(FITTING, people=float(rest)))
    return (total, *steps)


def _causes(inputs: Inputs, mix: Mix, code: str) -> list[tuple[Message, Message, float]]:
    first, last, _ = inputs.years
    member = "trend" if "trend" in mix.members else "interpolation"
    steady = inputs.last[code] / inputs.last.sum() * inputs.total
    trend = mix.weights[member] * np.log(mix.members[member][code] / steady)
    grew = msg(
        "From {first} to {last} its population changed by {own:+.1%}, against {all:+.1%} for all the areas.",
        first=first,
        last=last,
        own=inputs.last[code] / inputs.first[code] - 1,
        all=inputs.last.sum() / inputs.first.sum() - 1,
    )
    if mix.model is None:
        return [(msg("Past growth"), grew, trend)]
    terms = _against_the_state(pd.DataFrame(mix.model.terms, mix.model.codes), inputs, code)
    parts = _against_the_state(pd.DataFrame(mix.model.parts, mix.model.codes), inputs, code)
    parts *= mix.weights["regression"]

    def part(kind: str, name: str | None = None) -> float:
        return sum(v for (k, n), v in parts.items() if k.removeprefix("large ") == kind and name in (None, n))

    causes = [(msg("Past growth"), grew, trend + part("growth"))]
    for (kind, name), value in terms.items():
        if kind in ("change", "level") and np.isfinite(value):
            causes.append((*_symptom(kind, name, np.expm1(value), last), part(kind, name)))
    if "ages" in terms:
        gap = terms["ages"] / inputs.horizon * 100
        ages = msg(
            "Against the state in {year}: {children:+.1f} points of children, {young:+.1f} of young "
            "adults and {old:+.1f} of people aged 60 or more.",
            year=last,
            **gap.to_dict(),
        )
        causes.append((msg("Age structure"), ages, 0.0 if gap.isna().any() else part("ages")))
    size = msg(
        "It had {people:,.0f} people; large and small areas grew differently.", people=inputs.last[code]
    )
    return [cause for cause in (*causes, (msg("Its size"), size, part("size"))) if cause[2]]


def _against_the_state(table: pd.DataFrame, inputs: Inputs, code: str) -> pd.Series:
    """An area's row. Size and ages are centred on the average area; a reader expects the state."""
    local = table.loc[inputs.codes]
    state = np.average(local.fillna(0), axis=0, weights=inputs.last)
    return local.loc[code] - state * table.columns.get_level_values(0).isin(["size", "ages"])


def _symptom(kind: str, name: str, change: float, year: int) -> tuple[Message, Message]:
    symptom = symptom_title(name)
    if kind == "change":
        return msg("Change in {symptom}", symptom=symptom), msg(
            "Since {year}, its share of the state's {symptom} has changed by {change:+.1%}.",
            year=year,
            symptom=symptom,
            change=change,
        )
    values = {"year": year, "symptom": symptom, "gap": abs(change)}
    return msg("Level of {symptom}", symptom=symptom), (
        msg("In {year} it had {gap:.0%} more {symptom} per resident than the state.", **values)
        if change >= 0
        else msg("In {year} it had {gap:.0%} fewer {symptom} per resident than the state.", **values)
    )
