"""A method's errors up to the end of the base period, which is all that its ranges may be built on."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset
from popdash.dataset.states import STATES
from popdash.errors import CannotRun
from popdash.evaluation.spread import MIN_ERRORS, Spread, fit_spread, log_errors
from popdash.i18n import Message, msg
from popdash.methods import Evidence, Inputs, Result, get_method, run_method
from popdash.methods.blend.history import earlier_year
from popdash.methods.blend.mix import Mix
from popdash.methods.evidence import Records, estimated_areas
from popdash.study.case import Case, result_of

# A state with fewer errors than this borrows its neighbours'. It pins an 80% range to within about 2 points.
ENOUGH_ERRORS = 300


@dataclass(frozen=True, eq=False)
class PastErrors:
    spread: Spread
    start: int  # the errors are those of estimating the last base year from this one
    matched: bool  # in a back-test whose records were as old as the estimate's
    errors: np.ndarray  # rows of signed log error, starting population and position in `codes`
    codes: pd.Index

    @property
    def by_area(self) -> pd.DataFrame:
        """The signed log `error`, and the `people` at the start."""
        return pd.DataFrame(
            self.errors[:, :2], self.codes[self.errors[:, 2].astype(int)], ["error", "people"]
        )


def past_errors(case: Case, name: str, larger: str, result: Result | None = None) -> PastErrors:
    """`result` is the method's own in the larger area, if it may have a hindcast.

    Raises CannotRun, with a whole sentence, where the data give too few errors.
    """
    problem = msg(
        "No range: it is built from earlier errors, and the dataset has no census before {year} to test "
        "from.",
        year=case.evidence.first_year,
    )
    for attempt, (evidence, start, matched) in enumerate(_tests(case, larger, result)):
        try:
            errors = _pooled_errors(case, evidence, name, larger)
        except CannotRun as error:
            reason = msg(
                "No range: it is built from earlier errors, and in an earlier test the method {reason}.",
                reason=error.message,
            )
        else:
            if len(errors) >= MIN_ERRORS:
                spread = fit_spread(np.abs(errors[:, 0]), errors[:, 1])
                return PastErrors(spread, start, matched, errors, evidence.areas.table.index)
            reason = msg(
                "No range: it takes the past errors of at least {needed} areas, and there are {areas}.",
                needed=MIN_ERRORS,
                areas=len(errors),
            )
        problem = problem if attempt else reason
    raise CannotRun(problem)


def _tests(case: Case, larger: str, result: Result | None) -> Iterator[tuple[Evidence, int, bool]]:
    """Where errors may come from, the best first: the evidence, the year it starts from, and if it is matched."""
    if result is None or result.hindcast is None:
        yield from ((evidence, evidence.last_year, False) for evidence in _earlier(case))
        return
    mix = result.details.get("mix")
    if mix and (matched := _matched(case, larger, mix)):
        yield matched, matched.last_year, True
    yield case.evidence, mix.start if mix else case.evidence.first_year, False


def _matched(case: Case, larger: str, mix: Mix) -> Evidence | None:
    """The blend's back-test from the period before, with each symptom read for as many years as it is now.

    None unless most of its symptoms go back that far.
    """
    assert mix.forecast is not None
    inputs, last = case.inputs[larger], case.evidence.last_year
    if (before := earlier_year(case.evidence, mix.start)) is None:
        return None
    readings = mix.forecast.readings
    until = tuple((r.name, mix.start + r.until - last) for r in readings if inputs.covers(r.name, before))
    if 2 * len(until) <= len(readings):
        return None
    return _held_to(case.frame.earlier_records((before, mix.start)).at(last), until)


@kept(8)
def _held_to(evidence: Evidence, until: tuple[tuple[str, int], ...]) -> Evidence:
    symptoms = {name: evidence.symptoms[name].until(year) for name, year in until}
    return replace(evidence, symptoms=symptoms, chosen_symptoms=evidence.chosen_symptoms and tuple(symptoms))


def _earlier(case: Case) -> Iterator[Evidence]:
    """Back-tests of the last base year: from the period before, then from a count inside the base period."""
    evidence = case.evidence
    first, last = evidence.first_year, evidence.last_year
    bases = [(before, first)] if (before := earlier_year(evidence)) else []
    bases += [(first, year) for year in evidence.calendar if first < year < last][-1:]
    for base in bases:
        yield case.frame.earlier_records(base).at(last)


def _pooled_errors(case: Case, evidence: Evidence, name: str, larger: str) -> np.ndarray:
    """Rows as in `PastErrors`, from the larger area and as many near it as it takes."""
    pooled, failures = [np.empty((0, 3))], []
    for other in _nearest(evidence, larger):
        if evidence is case.evidence:
            errors = _fitted_errors(case, name, other)
        else:
            errors = _tested_errors(evidence, case.frame.dataset, name, other, case.scaled)
        if isinstance(errors, Message):
            failures.append(errors)
        else:
            pooled.append(errors)
        if sum(map(len, pooled)) >= ENOUGH_ERRORS:
            break
    if len(pooled) == 1 and failures:
        raise CannotRun(failures[0])
    return np.concatenate(pooled)


def _nearest(evidence: Evidence, larger: str) -> list[str]:
    """The larger areas that have several members. IBGE numbers the states by region, so near is near."""
    labels = sorted({*evidence.groups, larger})
    place = {label: int(STATES[label].code) if label in STATES else 100 + i for i, label in enumerate(labels)}
    several = [label for label, codes in evidence.groups.items() if len(codes) > 1]
    return sorted(several, key=lambda label: (abs(place[label] - place[larger]), label))


@kept(1024)
def _tested_errors(
    evidence: Evidence, dataset: Dataset, name: str, larger: str, scaled: bool
) -> np.ndarray | Message:
    """Those of an earlier back-test, or why it cannot run."""
    counts = _counts(evidence.records, dataset, evidence.target_year).loc[evidence.groups[larger]]
    inputs = Inputs(evidence, larger, float(counts["people"].sum()), scaled)
    try:
        return _errors(run_method(get_method(name), inputs).values.to_numpy(), counts, inputs.last)
    except CannotRun as error:
        return error.message


@kept(256)
def _fitted_errors(case: Case, name: str, larger: str) -> np.ndarray | Message:
    """Those of the method's hindcast. That does not depend on the total, so the case's own result serves."""
    evidence = case.evidence
    counts = _counts(evidence.records, case.frame.dataset, evidence.last_year).loc[evidence.groups[larger]]
    inputs = Inputs(evidence, larger, float(counts["people"].sum()), case.scaled)
    try:
        result = result_of(case.inputs.get(larger, inputs), name)
    except CannotRun as error:
        return error.message
    if result.hindcast is None:
        return np.empty((0, 3))
    estimate = result.hindcast.reindex(counts.index).to_numpy("float64")
    scale = counts["people"][np.isfinite(estimate)].sum() / np.nansum(estimate)
    return _errors(estimate * scale, counts, inputs.first)


def _errors(estimate: np.ndarray, counts: pd.DataFrame, start: pd.Series) -> np.ndarray:
    counted = counts["people"].to_numpy()
    signed = np.copysign(log_errors(estimate, counted), estimate - counted)
    rows = np.column_stack([signed, start.to_numpy(), counts["position"].to_numpy()])
    return rows[np.isfinite(estimate) & ~counts["estimated"].to_numpy()]


@kept(2)
def _counts(records: Records, dataset: Dataset, year: int) -> pd.DataFrame:
    """The last base year's `people`, and whether they were only `estimated`, and so are no test."""
    people = records.areas.sum(dataset.population[dataset.population["year"] == year])[year]
    estimated = people.index.isin(estimated_areas(dataset, records.areas, [year]))
    return pd.DataFrame({"people": people, "estimated": estimated, "position": np.arange(len(people))})
