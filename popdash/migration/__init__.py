"""analyse_migration(dataset, ...): the one door to the growth matrix, for the page, the CLI and notebooks."""

from popdash.dataset import Dataset
from popdash.errors import CannotRun, StudyError
from popdash.i18n import Message, msg
from popdash.methods.multiregional.census import earlier_matrix, last_matrix
from popdash.methods.multiregional.flows import UnsoundFlows
from popdash.methods.multiregional.forecasts import DRAWS, NOISE
from popdash.migration import periods
from popdash.migration.analysis import Migration
from popdash.migration.description import INDICATORS
from popdash.migration.futures import larger_area
from popdash.migration.periods import migration_periods
from popdash.setting import Setting
from popdash.study import check_base, check_options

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
    """The growth matrix of a state's areas or, for the state "all", of the states. Raises StudyError.

    The base period is by default the latest that has flows, and the target the census after it, if any.
    """
    check_options({NOISE.name: noise, DRAWS.name: str(draws)})
    state, level = periods.check_place(dataset, state, level)
    base = base or periods.default_base(dataset, state, level)
    base = check_base(dataset.enumerations(state), base, max(base) + 1)
    target = periods.default_target(dataset, state, base[1]) if target is None else target
    setting = periods.set_up(dataset, state, level, base, target)
    try:
        found = last_matrix(setting.evidence, larger_area(setting))
    except CannotRun as error:
        raise StudyError(msg("The growth matrix {reason}.", reason=error.message)) from None
    # A lone area's note is about scaling to a total, which is not done here.
    area_notes = setting.notes if len(setting.codes) > 1 else ()
    notes = _period_notes(dataset, state, level, base) + found.notes + _earlier_notes(setting) + area_notes
    return Migration(setting, found.matrix, found.flows, _far_notes(base, target) + notes, noise, int(draws))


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


def _earlier_notes(setting: Setting) -> tuple[Message, ...]:
    """Flows that are merely absent are said where they are missed. Wrong ones are said at once."""
    try:
        earlier_matrix(setting.evidence, larger_area(setting))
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
