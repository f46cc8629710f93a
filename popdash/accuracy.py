"""Every method on every period that a dataset allows, as the Markdown tables of docs/accuracy.md."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from popdash.comparison import Comparison, compare
from popdash.dataset import Dataset
from popdash.errors import PopdashError, StudyError
from popdash.evaluation.glossary import MEASURES
from popdash.i18n import msg, number, tr
from popdash.methods import registry
from popdash.national import OFFICIAL, ByState
from popdash.study import ALL

START, END = "<!-- popdash accuracy: start -->", "<!-- popdash accuracy: end -->"
BLEND = "blend"
DETAILED_TARGETS = 2

Period = tuple[int, int, int]  # the two base years and the target


@dataclass(frozen=True, eq=False)
class Score:
    """One period. `mape` is by method; `partial` are the methods that could not run in every state."""

    period: Period
    areas: int
    mape: pd.Series
    partial: frozenset[str]
    coverage: float  # of the blend's 80% ranges
    width: float
    unfair: bool  # the official estimate knew a later enumeration than the other methods


def periods(dataset: Dataset) -> list[Period]:
    """Every two enumerations and a later one, the latest first."""
    found = sorted(combinations(dataset.enumerations(), 3), key=lambda years: years[::-1], reverse=True)
    if not found:
        raise StudyError(
            msg(
                "Testing a method takes three censuses or counts: two to learn from, and one to check "
                "against."
            )
        )
    return found


def score(dataset: Dataset, period: Period, methods: Sequence[str] | None = None) -> Score | None:
    """None if no area has all three years, or no method can run."""
    _, last, target = period
    try:
        found = _compare(dataset, period, methods)
    except StudyError:
        return None
    if not found.runs:
        return None
    errors = found.errors
    ranged = found.range_measures(BLEND) if BLEND in found.runs else {}
    return Score(
        period,
        len(errors),
        errors.abs().mean(),
        frozenset(errors.columns[errors.isna().any()]),
        ranged.get("coverage", float("nan")),
        ranged.get("width", float("nan")),
        any(last < year < target for year in dataset.enumerations()),
    )


def _compare(dataset: Dataset, period: Period, methods: Sequence[str] | None) -> Comparison:
    names = methods or tuple(registry())
    return compare(dataset, state=ALL, base=period[:2], target=period[2], methods=names, spatial=False)


def report(dataset: Dataset, scores: Sequence[Score], methods: Sequence[str] | None = None) -> str:
    """For each of the latest targets, the period on which most methods run, in full; then every period."""
    targets = sorted({s.period[2] for s in scores}, reverse=True)[:DETAILED_TARGETS]
    richest = [max((s for s in scores if s.period[2] == t), key=lambda s: len(s.mape)) for t in targets]
    sections = [_detail(dataset, s, methods) for s in richest]
    if blended := [s for s in scores if BLEND in s.mape]:
        sections.append(_blend_table(blended))
    return "\n\n".join([*sections, _every_method(scores)]) + "\n"


def _detail(dataset: Dataset, scored: Score, methods: Sequence[str] | None) -> str:
    first, last, target = scored.period
    found = _compare(dataset, scored.period, methods)
    states = ByState(found)
    table = found.measures.assign(ahead=states.ahead_of(OFFICIAL), wins=states.wins).loc[found.ranking]
    columns = {
        "areas": (tr("Areas"), ",.0f"),
        "mape": ("MAPE", ".2f"),
        "medape": (str(MEASURES["medape"].title), ".2f"),
        "ahead": (tr("States ahead of `official`, of {n}", n=len(states.mape)), ".0f"),
        "wins": (tr("States where best"), ".0f"),
        "wrong_fpm": (str(MEASURES["wrong_fpm"].title), ",.0f"),
        "coverage": (tr("Inside the 80% range"), ".1f"),
        "width": (tr("Its width"), ".1f"),
    }
    rows = (
        [f"`{name}`", *(_cell(row[key], spec) for key, (_, spec) in columns.items())]
        for name, row in table.iterrows()
    )
    parts = [
        "### " + tr("Base {first}–{last}, target {target}", first=first, last=last, target=target),
        _table([tr("Method"), *(title for title, _ in columns.values())], rows),
    ]
    if {BLEND, OFFICIAL} <= set(found.runs):
        parts.append(str(found.gap_sentence(BLEND, OFFICIAL)))
    if found.failures:
        parts.append(tr("Without the data to run: {methods}.", methods=[f"`{n}`" for n in found.failures]))
    return "\n\n".join(parts)


def _blend_table(scores: Sequence[Score]) -> str:
    def row(s: Score) -> list[str]:
        best, rivals = str(_whole(s).idxmin()), _whole(s).drop(BLEND, errors="ignore").round(2)
        rank = 1 + (rivals < round(s.mape[BLEND], 2)).sum()
        return [
            *_label(s),
            number(s.areas),
            _mape(s, BLEND),
            _mape(s, OFFICIAL),
            f"{rank}/{len(rivals) + 1}",
            "" if best == BLEND else f"`{best}` {_mape(s, best)}",
            _cell(s.coverage, ".1f"),
            _cell(s.width, ".1f"),
        ]

    summary = [
        tr(
            "`blend` errs least in {n} of {all} {all:period|periods}.",
            n=sum(_whole(s).idxmin() == BLEND for s in scores),
            all=len(scores),
        )
    ]
    if fair := [s for s in scores if OFFICIAL in s.mape and not s.unfair]:
        summary.append(
            tr(
                "It is ahead of `official` in {n} of the {all} in which both start from the same enumeration.",
                n=sum(s.mape[BLEND] < s.mape[OFFICIAL] for s in fair),
                all=len(fair),
            )
        )
    if any(OFFICIAL in s.mape and s.unfair for s in scores):
        summary.append(tr("† marks an official estimate that knew a later enumeration than the base period."))
    heading = [
        *(tr("Base period"), tr("Target"), tr("Areas"), f"`{BLEND}`", f"`{OFFICIAL}`"),
        *(tr("Place"), tr("Beaten by"), tr("Inside the 80% range"), tr("Its width")),
    ]
    title = "### " + tr("The blend in every period")
    return "\n\n".join([title, " ".join(summary), _table(heading, map(row, scores))])


def _every_method(scores: Sequence[Score]) -> str:
    names = [name for name in registry() if any(name in s.mape for s in scores)]
    rows = ([*_label(s), *(_mape(s, name) for name in names)] for s in scores)
    key = tr(
        "MAPE, the lowest in bold. An empty cell is a method that lacks its data; ‡ ran in only some states."
    )
    heading = [tr("Base period"), tr("Target"), *(f"`{name}`" for name in names)]
    return "\n\n".join(["### " + tr("Every method in every period"), key, _table(heading, rows)])


def _whole(scored: Score) -> pd.Series:
    """Only methods that ran on the same areas can be ranked."""
    whole = scored.mape.drop(list(scored.partial))
    return whole if len(whole) else scored.mape


def _label(scored: Score) -> list[str]:
    return ["{}–{}".format(*scored.period), str(scored.period[2])]


def _mape(scored: Score, name: str) -> str:
    if name not in scored.mape:
        return ""
    text = number(scored.mape[name], ".2f")
    marks = "†" * (name == OFFICIAL and scored.unfair) + "‡" * (name in scored.partial)
    return (f"**{text}**" if name == _whole(scored).idxmin() else text) + marks


def _cell(value: float, spec: str) -> str:
    return "" if pd.isna(value) else number(value, spec)


def _table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A column with nothing in it is left out."""
    columns = [column for column in zip(heading, *rows, strict=True) if any(column[1:])]
    top, *body = zip(*columns, strict=True)
    lines = (top, ["---", *["--:"] * (len(top) - 1)], *body)
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def splice(page: str, tables: str) -> str:
    """Put the tables between the page's two markers, and leave the rest as it is."""
    before, opened, rest = page.partition(START)
    _, closed, after = rest.partition(END)
    if not (opened and closed):
        raise PopdashError(
            msg(
                'The page has no place for the tables. Add a line "{start}", then a line "{end}".',
                start=START,
                end=END,
            )
        )
    return f"{before}{START}\n\n{tables}\n{END}{after}"
