"""A Study: what the user chose, checked against a dataset."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any, TypeVar

from popdash.dataset import Dataset
from popdash.dataset.states import STATES, state_name
from popdash.errors import MissingState, StudyError
from popdash.evaluation.spatial import SIGNIFICANCE, SIGNIFICANCES
from popdash.evaluation.weights import DEFAULT_NEIGHBOURS, MAX_NEIGHBOURS, WEIGHTS
from popdash.i18n import msg, some
from popdash.methods import get_method, method_options
from popdash.methods.aibi_lines import check_correction, is_correction, without_corrections
from popdash.study.total_sources import TOTAL_SOURCES
from popdash.text import fold, parse_people

ALL = "all"
LAST_TARGET = 2070
MAX_TOTAL = 1e10
NAMED_TOTALS = tuple(TOTAL_SOURCES)
RANGE_LEVELS = (80, 90, 95)
KEEP: Any = ...  # the default of a keyword that overrides a Study or a Plan

Choices = TypeVar("Choices")


@dataclass(frozen=True, kw_only=True)
class Study:
    """The choices of a study. One left as None takes its default for the dataset."""

    state: str | None = None  # a state, or "all"; default: the dataset's only state, else all
    level: str | None = None
    base: tuple[int, int] | None = None
    target: int | None = None
    methods: Sequence[str] | None = None  # default: a useful handful of those that can run
    total: str | float | None = None  # one of NAMED_TOTALS, or a number
    scaled: bool = True
    counted_only: bool = False
    exact_dates: bool = False
    symptoms: Sequence[str] | None = None  # default: all that cover the years
    options: Mapping[str, str] = field(default_factory=dict, hash=False)  # the methods' own settings
    spatial: bool = True
    weights: str = "queen"
    neighbours: int = DEFAULT_NEIGHBOURS  # for the weights "knn"
    fdr: bool = False
    significance: float = SIGNIFICANCE  # of the clusters: one of SIGNIFICANCES
    range_level: int = RANGE_LEVELS[0]


def override(choices: Choices, **keywords: object) -> Choices:
    """A Study or a Plan with those of the keywords that were given."""
    given = {name: value for name, value in keywords.items() if value is not KEEP}
    return replace(choices, **given)  # type: ignore[type-var]


def resolve(dataset: Dataset, study: Study) -> Study:
    """Fill in the defaults, but for methods, symptoms and a total that nobody counted. Raises StudyError."""
    level = check_level(dataset, study.level)
    state = ALL if level == "state" else check_state(dataset, study.state)
    years = dataset.enumerations(state)
    target = check_target(years, study.target, study.base)
    base = check_base(years, study.base, target)
    _check_diagnostics(study)
    return replace(
        study,
        state=state,
        level=level,
        base=base,
        target=target,
        methods=None if study.methods is None else _check_methods(dataset, study.methods),
        total=check_total(study.total, target, back_test=target in years),
        symptoms=None if study.symptoms is None else check_symptoms(dataset, study.symptoms),
        options=check_options(study.options),
    )


def check_level(dataset: Dataset, level: str | None) -> str:
    if level is not None and level not in dataset.levels:
        raise StudyError(
            msg('This dataset has no level "{level}". It has {levels}.', level=level, levels=dataset.levels)
        )
    return level or dataset.levels[0]


def check_state(dataset: Dataset, state: str | None) -> str:
    """A state by its label, its name or its IBGE code, in any case."""
    if state is None or fold(state) == ALL:
        return dataset.states[0] if len(dataset.states) == 1 else ALL
    if state in dataset.states:
        return state
    for label in dataset.states:
        if fold(state) in (fold(label), fold(state_name(label))) or (
            label in STATES and state == STATES[label].code
        ):
            return label
    problem = msg(
        'This dataset has no state "{state}". It has {states}.', state=state, states=some(dataset.states, 27)
    )
    raise MissingState(problem, state)


def _check_enough(years: Mapping[int, str]) -> None:
    if len(years) < 2:
        raise StudyError(
            msg(
                "A study needs two censuses or counts, and there {n:is|are} {n}. Import or download more.",
                n=len(years),
            )
        )


def check_target(years: Mapping[int, str], target: int | None, base: tuple[int, int] | None = None) -> int:
    """By default the last census, or the year after it when it has to serve as a base year."""
    _check_enough(years)
    if target is None:
        earliest = max(base) if base else list(years)[1]
        later = [year for year in years if year > earliest]
        return max([year for year in later if years[year] == "census"] or later or [max(years) + 1])
    if not isinstance(target, Integral) or not min(years) < target <= LAST_TARGET:
        raise StudyError(
            msg(
                "The year {year} is out of range. Choose one from {first} to {last}.",
                year=target,
                first=min(years) + 1,
                last=LAST_TARGET,
            )
        )
    return int(target)


def base_periods(years: Mapping[int, str], target: int | None = None) -> list[tuple[int, int]]:
    """Every base period that the target allows, the default first.

    The default is the last two censuses before the target; failing that, counts, then a period around it.
    """
    pairs = [
        (a, b) for a in years for b in years if a < b and (target is None or (a < target and b != target))
    ]

    def preference(pair: tuple[int, int]) -> tuple[bool, bool, int, int]:
        return (
            target is not None and pair[1] > target,
            any(years[year] != "census" for year in pair),
            -pair[1] if target is None else abs(target - pair[1]),
            -pair[0],
        )

    return sorted(pairs, key=preference)


def check_base(
    years: Mapping[int, str], base: tuple[int, int] | None, target: int | None = None
) -> tuple[int, int]:
    _check_enough(years)
    if base is None:
        if periods := base_periods(years, target):
            return periods[0]
        raise StudyError(msg("No base period can lead to {year}. Choose a later year.", year=target))
    if len(base) != 2 or base[0] >= base[1]:
        raise StudyError(msg("A base period is two different years, the earlier first."))
    for year in base:
        if year not in years:
            raise StudyError(
                msg(
                    "There is no census or count in {year}. Choose from {years}.",
                    year=year,
                    years=list(years),
                )
            )
    if target is not None and (target <= base[0] or target == base[1]):
        raise StudyError(
            msg(
                "The target must be after {first} and other than {last}, not {year}.",
                first=base[0],
                last=base[1],
                year=target,
            )
        )
    return int(base[0]), int(base[1])


def check_total(total: str | float | None, target: int, *, back_test: bool) -> str | float | None:
    if total is None:
        return "observed" if back_test else None
    if total == "observed" and not back_test:
        raise StudyError(
            msg("Nobody was counted in {year}, so there is no observed total. Choose another.", year=target)
        )
    if total in NAMED_TOTALS:
        return total
    people = parse_people(total) if isinstance(total, str) else total
    if not isinstance(people, Real | float) or not math.isfinite(people):
        raise StudyError(
            msg(
                'The total "{total}" is not a number. Type one such as 11.824.665, or one of: {names}.',
                total=str(total)[:40],
                names=", ".join(NAMED_TOTALS),
            )
        )
    if not 1 <= people <= MAX_TOTAL:
        raise StudyError(msg("The total must be above zero and at most {most:,.0f} people.", most=MAX_TOTAL))
    return float(people)


def _names(names: Sequence[str]) -> tuple[str, ...]:
    listed = names.split(",") if isinstance(names, str) else names
    return tuple(dict.fromkeys(name.strip() for name in listed if name.strip()))


def _check_methods(dataset: Dataset, names: Sequence[str]) -> tuple[str, ...]:
    if not _names(names):
        raise StudyError(msg("Choose at least one method."))
    return tuple(get_method(name, dataset).name for name in _names(names))


def check_symptoms(dataset: Dataset, names: Sequence[str]) -> tuple[str, ...]:
    for name in _names(names):
        if name not in dataset.symptoms:
            known = sorted(dataset.symptoms) or msg("none")
            raise StudyError(
                msg('This dataset has no symptom "{name}". It has {known}.', name=name, known=known)
            )
    return tuple(sorted(_names(names)))


def check_options(options: Mapping[str, str]) -> dict[str, str]:
    known = method_options()
    for name, value in without_corrections(options).items():
        if name not in known:
            raise StudyError(
                msg('No method has an option "{name}". Run "popdash methods" for the list.', name=name)
            )
        _check_choice(name, value, list(known[name].choices))
    corrections = {
        name: check_correction(name, value) for name, value in options.items() if is_correction(name)
    }
    return dict(sorted({**options, **corrections}.items()))


def _check_choice(name: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        listed = ", ".join(map(str, choices))
        raise StudyError(
            msg('{column} is "{cell}". Use one of: {choices}.', column=name, cell=value, choices=listed)
        )


def check_range(level: int) -> None:
    _check_choice("range", level, RANGE_LEVELS)


def _check_diagnostics(study: Study) -> None:
    _check_choice("weights", study.weights, list(WEIGHTS))
    check_range(study.range_level)
    if study.significance not in SIGNIFICANCES:
        raise StudyError(
            msg("The significance must be 0.05, 0.01 or 0.001, not {given}.", given=repr(study.significance))
        )
    if study.neighbours not in range(1, MAX_NEIGHBOURS + 1):
        raise StudyError(msg("The number of neighbours must be from 1 to {most}.", most=MAX_NEIGHBOURS))
