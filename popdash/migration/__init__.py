"""analyse_migration(dataset, ...): the one door to the growth matrix, for the page, the CLI and notebooks."""

from popdash.cache import kept
from popdash.dataset import Dataset
from popdash.errors import CannotRun, StudyError
from popdash.i18n import Message, msg
from popdash.methods import Evidence
from popdash.methods.multiregional.census import earlier_matrix, last_matrix
from popdash.methods.multiregional.flows import UnsoundFlows
from popdash.methods.multiregional.forecasts import DRAWS, NOISE
from popdash.migration import periods
from popdash.migration.analysis import Migration
from popdash.migration.description import INDICATORS
from popdash.migration.futures import larger_area
from popdash.migration.periods import migration_periods
from popdash.study import Frame
from popdash.study.choices import check_base, check_options

__all__ = ["INDICATORS", "Migration", "analyse_migration", "migration_periods"]

FAR = 15  # years: three steps of the matrix


def analyse_migration(
    dataset: Dataset,
    *,
    state: str | None = None,
    level: str | None = None,
    base: tuple[int, int] | None = None,
    target: int | None = None,
    noise: str = "state",
    draws: int = 1000,
) -> Migration:
    """The growth matrix of a state's areas, or of the states, and its forecasts.

    Args:
        state: A state, or "all" for the states as areas. Default: the first place with flows.
        level: One of `dataset.levels`. Default: the finest.
        base: Two enumerations, the later with flows. Default: the latest such.
        target: The year to forecast. Default: the next census, else about ten years on.
        noise: How the Monte Carlo draws are sized: by "state", or by "size" class. "common" adds to the
            first, and to the Bayesian forecast, a shock that hits all areas at once.
        draws: How many matrices to draw.

    Returns:
        A Migration, with `areas`, `forecasts`, `what_if` and more.

    Raises:
        StudyError: The place has no flows, or the dataset cannot answer a choice.

    Example:
        >>> analyse_migration(data, state="PR").what_if(0)
    """
    check_options({NOISE.name: noise, DRAWS.name: str(draws)})
    state, level = periods.check_place(dataset, state, level)
    base = base or periods.default_base(dataset, state, level)
    base = check_base(
        dataset.enumerations(state),
        base,
    )
    target = periods.default_target(dataset, state, base[1]) if target is None else target
    frame = periods.set_up(dataset, state, level, base, target)
    evidence, larger = frame.records.at(target), larger_area(frame)
    return _analysis(frame, evidence, larger, noise, int(draws))


@kept(8)
def _analysis(frame: Frame, evidence: Evidence, larger: str, noise: str, draws: int) -> Migration:
    dataset, state, level, base, target = (
        frame.dataset,
        frame.state,
        frame.level,
        frame.base,
        evidence.target_year,
    )
    try:
        census = last_matrix(evidence, larger)
    except CannotRun as error:
        raise StudyError(msg("The growth matrix {reason}.", reason=error.message)) from None
    # A lone area's note is about scaling to a total, which is not done here.
    area_notes = frame.notes if len(frame.codes) > 1 else ()
    notes = (
        _period_notes(dataset, state, level, base)
        + census.notes
        + _earlier_notes(evidence, larger)
        + area_notes
    )
    return Migration(
        frame, evidence, census.matrix, census.flows, _far_notes(base, target) + notes, noise, draws
    )


def _far_notes(base: tuple[int, int], target: int) -> tuple[Message, ...]:
    if target - base[1] <= FAR:
        return ()
    note = msg(
        "{target} is {years} years after the matrix's census. That far ahead, the areas that grew fastest "
        "swell beyond reason: read the figures as an exercise, not as a forecast.",
        target=target,
        years=target - base[1],
    )
    return (note,)


def _earlier_notes(evidence: Evidence, larger: str) -> tuple[Message, ...]:
    """Flows that are merely absent are said where they are missed. Wrong ones are said at once."""
    try:
        earlier_matrix(evidence, larger)
    except CannotRun as error:
        if isinstance(error, UnsoundFlows):
            return (msg("The earlier census's matrix {reason}.", reason=error.message),)
    return ()


def _period_notes(dataset: Dataset, state: str, level: str, base: tuple[int, int]) -> tuple[Message, ...]:
    later = periods.next_census(dataset, state, base[1])
    if later is None or base not in migration_periods(dataset, state, level)[:1]:
        return ()
    note = msg(
        "{first}–{last} is the latest period with flows here. Its forecasts do not use the {later} census.",
        first=base[0],
        last=base[1],
        later=later,
    )
    return (note,)
