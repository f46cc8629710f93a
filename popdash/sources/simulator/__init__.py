"""Fictional states, for tests, benchmarks and trying every method offline.

One population lives through the years (`people`) on a made-up map (`land`); every table is a record of
it (`records`), or a forecast that its statistics office could have made at the time (`office`).
"""

from collections.abc import Sequence

import numpy as np

from popdash.dataset import Dataset, Settings
from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.simulator import office, records
from popdash.sources.simulator.land import draw_land
from popdash.sources.simulator.people import DATES, live

AREAS_PER_STATE = 60
MOST_AREAS = 500_000


def simulate(
    seed: int = 0,
    states: int = 3,
    areas: int | Sequence[int] | None = None,
    *,
    symptom_noise: float = 0.02,
) -> Dataset:
    """Make a dataset of fictional states.

    Args:
        seed: The same arguments give the same dataset.
        states: How many states. A list in `areas` overrides it.
        areas: The number of municipalities in all, or one number for each state. Default: 60 a state.
        symptom_noise: The relative standard deviation of the registers' completeness. It changes the symptoms
            alone: at 0, they are the population's true births, deaths, adults and schoolchildren.

    Returns:
        A Dataset with every table of the format but other people's projections.

    Example:
        simulate(seed=7, areas=[1, 15, 200], symptom_noise=0.05).enumerations()
    """
    sizes = _state_sizes(states, areas)
    if not 0 <= symptom_noise <= 1:
        raise PopdashError(msg("The symptom noise must be between 0 and 1."))
    for_land, for_people, for_registers = np.random.default_rng(seed).spawn(3)
    land = draw_land(for_land, sizes)
    history = live(for_people, land)
    projections = office.project_states(history)
    official = office.estimate_areas(land, history, projections)
    return Dataset(
        Settings(f"Simulated {seed}", simulated=True, dates=DATES, symptoms=records.SYMPTOMS),
        areas=land.areas,
        population=records.population(land, history, official),
        symptoms=records.symptoms(for_registers, land, history, symptom_noise),
        splits=records.splits(land),
        official_estimates=records.by_year(land, {y: official[y] for y in official if y not in DATES}),
        state_totals=office.state_totals(land, projections),
        age_sex=records.age_sex(land, history),
        state_age_sex=office.state_age_sex(land, projections),
        migration=records.migration(land, history),
        boundaries=land.boundaries,
    )


def _state_sizes(states: int, areas: int | Sequence[int] | None) -> np.ndarray:
    if isinstance(areas, Sequence):
        sizes = np.array(areas, dtype="int64")
    else:
        total = AREAS_PER_STATE * states if areas is None else areas
        sizes = (total + np.arange(states)[::-1]) // states if 0 < states <= MOST_AREAS else np.zeros(1)
    if not len(sizes) or sizes.min() < 1 or sizes.sum() > MOST_AREAS:
        raise PopdashError(
            msg("Simulate at least one state, one area in each, and at most {n:,d} areas.", n=MOST_AREAS)
        )
    return sizes
