"""The Migration page's study: read from the URL, and drawn as the side panel."""

from typing import Any

from popdash.dashboard.components import study_controls as shared
from popdash.dashboard.components.controls import Choice, action, search, select
from popdash.dashboard.view import View
from popdash.dataset.areas import level_title
from popdash.i18n import tr
from popdash.methods.multiregional.forecasts import DRAWS, NOISE
from popdash.migration import Migration, analyse_migration, migration_periods
from popdash.migration.periods import check_place
from popdash.study import ALL, LAST_TARGET

OF_ONE_PLACE = ("area", "base", "target", "people")


def read_place(view: View) -> tuple[str, str]:
    """All states means the states as areas. Unless the link names a place, it is one that has flows."""
    dataset, level, state = view.dataset, shared.read_level(view), shared.read_state(view)
    if state == ALL or level == "state":
        return ALL, "state"
    if {"state", "level", "area"}.isdisjoint(view.params) and not migration_periods(dataset, state, level):
        other = check_place(dataset, None, None)
        return other if migration_periods(dataset, *other) else (state, level)
    return state, level


def read_migration(view: View, state: str, level: str) -> Migration:
    """Raises StudyError where the place has no flows, or unsound ones."""
    periods = {shared.period_text(p): p for p in migration_periods(view.dataset, state, level)}
    base = view.lookup("base", periods, next(iter(periods.values()), None))
    return analyse_migration(
        view.dataset,
        state=state,
        level=level,
        base=base,
        target=base and view.choice("target", _targets(base), None),
        noise=view.choice(NOISE.name, NOISE.choices, next(iter(NOISE.choices))),
        draws=int(view.choice(DRAWS.name, DRAWS.choices, next(iter(DRAWS.choices)))),
    )


def _targets(base: tuple[int, int]) -> range:
    return range(base[1] + 1, LAST_TARGET + 1)


def read_area(view: View, migration: Migration) -> str | None:
    area = view.parsed("area", lambda text: migration.code(text[:100]), None)
    if area is not None:
        view.subject += f" {area}"
    return area


def place_controls(view: View, state: str, level: str) -> list[Any]:
    levels = [
        Choice(name, level_title(name), also=dict.fromkeys(OF_ONE_PLACE))
        for name in view.dataset.levels
        if name != "state"
    ]
    return [
        shared.state_control(view, state, clears=(*OF_ONE_PLACE, "level")),
        select("level", tr("Level"), levels, level) if state != ALL and len(levels) > 1 else None,
    ]


def study_controls(view: View, migration: Migration, area: str | None) -> list[Any]:
    study, names = migration.frame, migration.frame.areas["name"]
    periods = [
        Choice(shared.period_text(p), f"{p[0]}–{p[1]}", also={"target": None})
        for p in migration_periods(view.dataset, study.state, study.level)
    ]
    areas = [Choice(code, name, also={"people": None}) for code, name in names.items()]
    return [
        select(
            "base",
            tr("Base period"),
            periods,
            shared.period_text(migration.base),
            hint=tr("Only periods that end in a census with migration flows."),
        ),
        search("area", tr("Area"), areas, area, hint=tr("Choose one to ask about it alone.")),
        action(tr("Back to all areas"), {"area": None, "people": None}) if area else None,
    ]


def target_control(view: View, migration: Migration) -> Any:
    """For the topics that look to a year."""
    censuses = view.dataset.censuses(str(migration.frame.state))
    years = {y: tr("{year} census", year=y) if y in censuses else str(y) for y in _targets(migration.base)}
    return select("target", tr("Target"), years, migration.target)
