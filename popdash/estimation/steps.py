"""From a municipality's count to its estimate, in steps that add up."""

from dataclasses import replace

from popdash.estimation.result import Estimation
from popdash.i18n import msg
from popdash.methods.blend.explain import FITTING, Step, explain
from popdash.study.territory import WHOLE_STATE

# What explaining an estimate may leave to rounding, in people.
ROUNDING = 1.5


def steps_of(estimation: Estimation, code: str) -> tuple[Step, ...]:
    """The correction of the census and a moved border, then growth, then the planner's pins."""
    area, year = estimation.areas.loc[code], estimation.year
    if year not in estimation.cases or area["area"] == WHOLE_STATE:
        return ()
    case, correction = estimation.cases[year], estimation.correction.loc[code]
    result = case.run(estimation.method.name).results.get(area["state"])
    if result is None:
        return ()
    inputs = case.inputs[area["state"]]
    counted = inputs.last[area["area"]] * area["share"]
    steps = _corrections(counted, correction["undercount"], correction["border"], case.frame.base[1])
    if not steps and "mix" not in result.details:
        return ()
    base, unpinned = counted * correction["factor"], estimation.unpinned.at[code, year]
    if "mix" in result.details:
        scale = area["share"] * correction["factor"]
        causes = [replace(step, people=step.people * scale) for step in explain(inputs, result, area["area"])]
        causes = [step for step in causes if step.label != FITTING.label]
        rest = unpinned - base - sum(step.people for step in causes)
        steps += [*causes, replace(FITTING, people=rest)] if abs(rest) > 1e-6 else causes
    else:
        detail = msg("As {method} has it.", method=estimation.method.title)
        steps.append(Step(msg("Growth"), detail, unpinned - base))
    if abs(pinned := estimation.people.at[code, year] - unpinned) > ROUNDING:
        detail = msg("Pinned figures hold, and the others absorb the difference.")
        steps.append(Step(msg("Your pins"), detail, pinned))
    return tuple(steps)


def _corrections(counted: float, undercount: float, border: float, year: int) -> list[Step]:
    steps = []
    if abs(missed := counted * (undercount - 1)) > ROUNDING:
        detail = msg(
            "For the people that the {year} census missed here: {gap:+.1%}. This is not growth.",
            year=year,
            gap=undercount - 1,
        )
        steps.append(Step(msg("Correction of the census"), detail, missed))
    if abs(moved := counted * undercount * (border - 1)) > ROUNDING:
        detail = msg(
            "The official estimates imply that land changed hands after {year}: {gap:+.1%}. This is not growth.",
            year=year,
            gap=border - 1,
        )
        steps.append(Step(msg("Moved border"), detail, moved))
    return steps
