"""A method's errors up to the end of the base period, which is all that its ranges may be built on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.cache import Memo
from popdash.dataset.states import STATES
from popdash.errors import CannotRun
from popdash.evaluation.spread import MIN_ERRORS, Spread, fit_spread, log_errors
from popdash.i18n import msg
from popdash.methods import Evidence, Inputs, get_method, run_method
from popdash.methods.blend.history import earlier_year
from popdash.methods.evidence import estimated_areas
from popdash.setting import Setting, study_evidence

# A state with fewer errors than this borrows its neighbours'. It pins an 80% range to within about 2 points.
ENOUGH_ERRORS = 300


@dataclass(frozen=True, eq=False)
class Rehearsal:
    spread: Spread
    start: int  # the errors are those of estimating the last base year from this one


def rehearse(setting: Setting, name: str, larger: str, *, fitted: bool) -> Rehearsal:
    """Raises CannotRun, with a whole sentence, where the data give too few errors."""
    problem = msg(
        "No range: it is built from earlier errors, and the dataset has no census before {year} to test "
        "from.",
        year=setting.evidence.first_year,
    )
    for attempt, evidence in enumerate([setting.evidence] if fitted else _earlier(setting)):
        try:
            errors = _pooled_errors(setting, evidence, name, larger)
        except CannotRun as error:
            reason = msg(
                "No range: it is built from earlier errors, and in an earlier test the method {reason}.",
                reason=error.message,
            )
        else:
            if len(errors) >= MIN_ERRORS:
                start = evidence.first_year if fitted else evidence.last_year
                return Rehearsal(fit_spread(errors[:, 0], errors[:, 1]), start)
            reason = msg(
                "No range: it takes the past errors of at least {needed} areas, and there are {found}.",
                needed=MIN_ERRORS,
                found=len(errors),
            )
        problem = problem if attempt else reason
    raise CannotRun(problem)


def _earlier(setting: Setting) -> Iterator[Evidence]:
    """Back-tests of the last base year: from the period before, then from a count inside the base period."""
    evidence = setting.evidence
    first, last = evidence.first_year, evidence.last_year
    bases = [(before, first)] if (before := earlier_year(evidence)) else []
    bases += [(first, year) for year in evidence.calendar if first < year < last][-1:]
    for base in bases:
        yield study_evidence(setting.dataset, replace(setting.study, base=base, target=last))


def _pooled_errors(setting: Setting, evidence: Evidence, name: str, larger: str) -> np.ndarray:
    """Rows of error and starting population, from the larger area and as many near it as it takes."""
    kept = evidence.memo(
        ("past errors", name, setting.study.scaled, evidence is setting.evidence), lambda: Memo(64)
    )

    def errors_in(other: str) -> np.ndarray | CannotRun:
        try:
            return _errors(setting, evidence, name, other)
        except CannotRun as error:
            return error

    found, failures = [np.empty((0, 2))], []
    for other in _nearest(evidence, larger):
        errors = kept(other, lambda other=other: errors_in(other))  # type: ignore[misc]
        if isinstance(errors, CannotRun):
            failures.append(errors.message)
        else:
            found.append(errors)
        if sum(map(len, found)) >= ENOUGH_ERRORS:
            break
    if len(found) == 1 and failures:
        raise CannotRun(failures[0])
    return np.concatenate(found)


def _nearest(evidence: Evidence, larger: str) -> list[str]:
    """The larger areas that have several members. IBGE numbers the states by region, so near is near."""
    labels = sorted({*evidence.groups, larger})
    place = {label: int(STATES[label].code) if label in STATES else 100 + i for i, label in enumerate(labels)}
    several = [label for label, codes in evidence.groups.items() if len(codes) > 1]
    return sorted(several, key=lambda label: (abs(place[label] - place[larger]), label))


def _errors(setting: Setting, evidence: Evidence, name: str, larger: str) -> np.ndarray:
    codes, year = evidence.groups[larger], setting.evidence.last_year
    counts, uncounted = evidence.base_memo(("counts", year), lambda: _counts(setting, evidence, year))
    counted = counts[codes].to_numpy()
    inputs = Inputs(evidence, larger, float(counted.sum()), setting.study.scaled)
    # A hindcast does not depend on the total, so the study's own serves.
    done = setting.run(name).results if evidence is setting.evidence else {}
    result = done.get(larger) or run_method(get_method(name), inputs)
    if evidence is not setting.evidence:
        estimate, people = result.values.to_numpy(), inputs.last.to_numpy()
    elif result.hindcast is None:
        return np.empty((0, 2))
    else:
        estimate, people = result.hindcast.reindex(codes).to_numpy("float64"), inputs.first.to_numpy()
        estimate = estimate * counted[np.isfinite(estimate)].sum() / np.nansum(estimate)
    return np.column_stack([log_errors(estimate, counted), people])[
        np.isfinite(estimate) & ~codes.isin(uncounted)
    ]


def _counts(setting: Setting, evidence: Evidence, year: int) -> tuple[pd.Series, pd.Index]:
    """The last base year's figures, and the areas where they are estimates, and so no test."""
    known = setting.evidence.known
    counts = evidence.areas.sum(known.population[known.population["year"] == year])[year]
    return counts, estimated_areas(known, evidence.areas, [year])
