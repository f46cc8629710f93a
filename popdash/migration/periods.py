"""Which places and periods have flows, and the defaults that follow."""

from popdash.cache import kept
from popdash.dataset import Dataset, study_areas
from popdash.dataset.states import state_name
from popdash.errors import CannotRun, StudyError
from popdash.i18n import msg
from popdash.methods.multiregional.flows import UnsoundFlows, read_flows
from popdash.methods.multiregional.matrix import STEP
from popdash.methods.multiregional.regressions import FEWEST_CELLS
from popdash.study import ALL, LAST_TARGET, Frame, open_frame
from popdash.study.choices import check_level, check_state, check_target

YEARS_AHEAD = 10


def check_place(dataset: Dataset, state: str | None, level: str | None) -> tuple[str, str]:
    """A state and a level inside it, or all states as the areas. By default, the first that has flows."""
    chosen = ALL if check_level(dataset, level) == "state" else check_state(dataset, state)
    if chosen != ALL:
        return chosen, check_level(dataset, level)
    if state is None and level != "state":
        places = [(label, check_level(dataset, level)) for label in dataset.states]
        if level is None:
            # A handful of states gives no ranges and no regressions, so it comes last.
            places.insert(0 if len(places) >= FEWEST_CELLS else len(places), (ALL, "state"))
        return next((place for place in places if _periods(dataset, *place)), places[0])
    if level not in (None, "state"):
        raise StudyError(
            msg(
                "A growth matrix covers one state's areas, or the states. Choose a state, or the level state."
            )
        )
    return ALL, "state"


def migration_periods(
    dataset: Dataset, state: str | None = None, level: str | None = None
) -> list[tuple[int, int]]:
    """The base periods that end in a year with flows, the latest first."""
    return _periods(dataset, *check_place(dataset, state, level))


@kept(200)
def _periods(dataset: Dataset, state: str, level: str) -> list[tuple[int, int]]:
    years, censuses, periods = dataset.enumerations(state), dataset.censuses(state), []
    for last in sorted(set(dataset.migration["year"].unique().tolist()) & set(years), reverse=True):
        earlier = [year for year in censuses if year < last] or [year for year in years if year < last]
        if earlier and _has_flows(dataset, state, level, earlier[-1], last):
            periods.append((earlier[-1], last))
    return periods


def _has_flows(dataset: Dataset, state: str, level: str, first: int, last: int) -> bool:
    areas = study_areas(dataset, level, first)
    codes = areas.table.index if state == ALL else areas.table.index[areas.table["state"] == state]
    try:
        read_flows(dataset, areas, codes, last)
    except CannotRun as error:
        # Unsound flows are still offered, so that the reader is told which row to mend.
        return isinstance(error, UnsoundFlows)
    return True


def default_base(dataset: Dataset, state: str, level: str) -> tuple[int, int]:
    """The latest period with flows. Raises StudyError, saying what is missing."""
    if periods := _periods(dataset, state, level):
        return periods[0]
    if dataset.migration.empty:
        raise StudyError(
            msg(
                "This dataset has no migration flows. A growth matrix needs the census's count of who "
                "moved in the five years before it: by origin and destination, or each area's arrivals and "
                "departures. Download or import them, or try the simulated dataset."
            )
        )
    raise StudyError(
        msg(
            "This dataset has no migration flows for {place} in a census year that follows another. "
            "Download or import them, or choose another place.",
            place=msg("All states") if state == ALL else state_name(state),
        )
    )


def next_census(dataset: Dataset, state: str, year: int) -> int | None:
    return min((census for census in dataset.censuses(state) if census > year), default=None)


def default_target(dataset: Dataset, state: str, last: int) -> int:
    """The next census, so that the forecast can be checked; else a round year about ten years on."""
    return next_census(dataset, state, last) or min((last + YEARS_AHEAD) // STEP * STEP, LAST_TARGET)


def set_up(dataset: Dataset, state: str, level: str, base: tuple[int, int], target: int) -> Frame:
    """There is no total to choose: here it is something that the matrix predicts."""
    target = check_target(dataset.enumerations(state), target)
    frame = open_frame(dataset, state=state, level=level, base=base, target=target)
    if target <= base[1]:
        raise StudyError(msg("The matrix only looks forward. Choose a target after {year}.", year=base[1]))
    return frame
