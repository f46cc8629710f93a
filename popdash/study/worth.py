"""What each symptom is worth to the blend, judged on the base period alone."""

from dataclasses import replace

import pandas as pd

from popdash.cache import kept
from popdash.dataset import Dataset
from popdash.errors import CannotRun, StudyError
from popdash.i18n import Message, msg
from popdash.methods import Inputs
from popdash.methods.blend.breaks import Break
from popdash.methods.blend.lesson import Lesson, learn
from popdash.methods.blend.notes import break_note
from popdash.methods.blend.recipe import find_recipe
from popdash.methods.institutions import INSTITUTIONS
from popdash.methods.symptoms import symptom_title
from popdash.study.frame import Frame, open_frame

COLUMNS = ["first", "last", "error_without", "error_with", "gain", "used", "verdict"]


def symptom_worth(
    dataset: Dataset, *, state: str | None = None, base: tuple[int, int] | None = None
) -> pd.DataFrame:
    """What each symptom takes off the blend's error, and whether the blend reads it. Raises StudyError.

    Args:
        dataset: The data.
        state: Whose symptoms to judge. Default: all states. A symptom is judged on all the areas that have it.
        base: The base period. Default: the last two censuses, as for an estimate.

    Returns:
        A row for each symptom: the `first` and `last` year of the period; the mean error in percent of the
        blend's regression over it, `error_without` and `error_with` the symptom, each area being predicted by
        a fit that left it out; the `gain` in points; whether it is `used`; and the `verdict` in words.
        The errors are NaN for a symptom that cannot be judged.

    >>> symptom_worth(data).loc["voters", "gain"]
    """
    return _worth(open_frame(dataset, state=state, base=base))


def worth_sentence(dataset: Dataset, name: str) -> Message | None:
    """What to tell someone who has just imported a series. None if it is no symptom, or there is no base period."""
    if name not in dataset.symptoms or name == INSTITUTIONS:
        return None
    try:
        verdict = symptom_worth(dataset).at[name, "verdict"]
    except StudyError:
        return None
    return msg(
        "What the series of {symptom} is worth: {verdict}", symptom=symptom_title(name), verdict=verdict
    )


@kept()
def _worth(frame: Frame) -> pd.DataFrame:
    records, (first, last) = frame.records, frame.base
    names = sorted(set(records.symptoms) - {INSTITUTIONS})
    latest = max([last + 1, *(year for name in names for year in records.symptoms[name].table.columns)])
    rows: dict[str, list[object]] = {}
    reasons: dict[str, Message] = {}
    for larger in sorted(frame.deciding, key=lambda larger: -len(records.groups[larger])):
        try:
            recipe, breaks = find_recipe(Inputs(records.at(latest), larger))
            if not (waiting := {*dict(recipe.symptoms), *breaks} - set(rows)):
                continue
            lesson = learn(records, recipe)
            for name in waiting:
                # A series that has since changed is judged as if it had been let in.
                offered = tuple(sorted({name: last, **dict(recipe.symptoms)}.items()))
                judge = lesson if name in lesson.worth else learn(records, replace(recipe, symptoms=offered))
                rows[name] = _row(judge, name, name in lesson.symptoms, breaks.get(name))
        except CannotRun as error:
            reasons[larger] = error.message
    for name in set(names) - set(rows):
        covers = [
            larger
            for larger in reasons
            if all(frame.inputs(larger, latest).covers(name, y) for y in frame.base)
        ]
        verdict = (
            msg("It cannot be judged, because the regression {reason}.", reason=reasons[covers[0]])
            if covers
            else msg(
                "Not used: it needs figures for {first} and {last} in most of a state's areas.",
                first=first,
                last=last,
            )
        )
        rows[name] = [first, last, float("nan"), float("nan"), float("nan"), False, verdict]
    return pd.DataFrame([rows[name] for name in names], pd.Index(names, name="symptom"), COLUMNS)


def _row(lesson: Lesson, name: str, used: bool, odd: Break | None) -> list[object]:
    worth, first, last = lesson.worth[name], lesson.recipe.start, lesson.pool.records.last_year
    values = {"first": first, "last": last, "without": worth.without, "including": worth.including}
    if not worth.earned:
        verdict = msg(
            "Not used: from {first} to {last} it lowered the error by no more than chance.",
            first=first,
            last=last,
        )
    elif used:
        verdict = msg(
            "Used: from {first} to {last} it cut the mean error from {without:.2f}% to {including:.2f}%.",
            **values,
        )
    else:
        verdict = msg("Not used, though it lowered the error from {first} to {last}.", first=first, last=last)
    if odd and worth.earned:
        verdict = msg("{verdict} {note}", verdict=verdict, note=break_note(name, odd, read=used))
    return [first, last, worth.without, worth.including, worth.gain, used, verdict]
