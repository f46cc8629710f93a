"""The scores as the Markdown tables of docs/accuracy.md."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from popdash.comparison.accuracy.conditions import by_size, with_less_data
from popdash.comparison.accuracy.rivals import against_rivals
from popdash.comparison.accuracy.scores import BLEND, Period, Score, back_test, methods_scored
from popdash.comparison.by_state import OFFICIAL, ByState
from popdash.dataset import Dataset
from popdash.errors import PopdashError
from popdash.evaluation.glossary import MEASURES
from popdash.i18n import msg, number, tr

START, END = "<!-- popdash accuracy: start -->", "<!-- popdash accuracy: end -->"
DETAILED_TARGETS = 2


def report(
    dataset: Dataset,
    scores: Sequence[Score],
    methods: Sequence[str] | None = None,
    *,
    period_tables: bool = True,
) -> str:
    """For each of the latest targets, the period on which most methods run, in full; then every period.

    `period_tables=False` leaves out the two tables with a row for each period, which `period_csv` also holds.
    """
    targets = sorted({s.period[2] for s in scores}, reverse=True)[:DETAILED_TARGETS]
    censuses = set(dataset.censuses())

    def merit(scored: Score) -> tuple[int, bool]:
        return len(scored.mape), censuses.issuperset(scored.period)

    richest = [max((s for s in scores if s.period[2] == t), key=merit) for t in targets]
    sections = [_detail(dataset, s, methods) for s in richest]
    if BLEND in richest[0].mape:
        sections.insert(1, _conditions(dataset, richest[0].period))
    if not methods and (rivals := _rivals(dataset)):
        sections.insert(2, rivals)
    if blended := [s for s in scores if BLEND in s.mape]:
        sections.append(_blend_summary(blended))
        if period_tables:
            sections.append(_blend_table(blended))
    if period_tables:
        sections.append(_every_method(scores))
    return "\n\n".join(sections) + "\n"


def _detail(dataset: Dataset, scored: Score, methods: Sequence[str] | None) -> str:
    first, last, target = scored.period
    comparison = back_test(dataset, scored.period, methods)
    states = ByState(comparison)
    table = comparison.measures.assign(ahead=states.ahead_of(OFFICIAL), wins=states.wins).loc[
        comparison.ranking
    ]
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
    parts = [
        "### " + tr("Base {first}–{last}, target {target}", first=first, last=last, target=target),
        _figures(tr("Method"), table.rename(index="`{}`".format), columns),
    ]
    if {BLEND, OFFICIAL} <= set(comparison.runs):
        parts.append(str(comparison.gap_sentence(BLEND, OFFICIAL)))
    if comparison.failures:
        parts.append(
            tr("Without the data to run: {methods}.", methods=[f"`{n}`" for n in comparison.failures])
        )
    return "\n\n".join(parts)


def _conditions(dataset: Dataset, period: Period) -> str:
    columns = {
        "areas": (tr("Areas"), ",.0f"),
        BLEND: (f"`{BLEND}`", ".2f"),
        OFFICIAL: (f"`{OFFICIAL}`", ".2f"),
        "coverage": (tr("Inside the 80% range"), ".1f"),
        "width": (tr("Its width"), ".1f"),
    }
    parts = []
    for title, heading, table in (
        (tr("By size"), tr("People in {year}", year=period[1]), by_size(dataset, period)),
        (tr("With less data, or larger areas"), tr("Case"), with_less_data(dataset, period)),
    ):
        if len(table):
            parts += [f"#### {title}", _figures(heading, table, columns)]
    return "\n\n".join(parts)


def _rivals(dataset: Dataset) -> str:
    if (table := against_rivals(dataset)).empty:
        return ""
    columns = {
        "areas": (tr("Areas"), ",.0f"),
        "published": (tr("Its year that is judged"), ".0f"),
        "rival": ("MAPE", ".2f"),
        "official_then": (tr("`official` of the year it was made"), ".2f"),
        "records": (tr("Records then ended in"), ".0f"),
        "blend_then": (tr("`blend` on those records"), ".2f"),
        "blend_now": (tr("`blend` on all records"), ".2f"),
    }
    return f"### {tr('Other projections')}\n\n" + _figures(
        tr("Method"), table.rename(index="`{}`".format), columns
    )


def _blend_summary(scores: Sequence[Score]) -> str:
    summary = [
        tr(
            "`blend` errs least in {n} of {all} {all:period|periods}.",
            n=sum(s.best == BLEND for s in scores),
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
    if unfair := [s for s in scores if OFFICIAL in s.mape and s.unfair]:
        summary.append(
            tr(
                "In {all} more, `official` knew a later enumeration than the base period, and it wins {n}.",
                n=sum(s.best == OFFICIAL for s in unfair),
                all=len(unfair),
            )
        )
    return "\n\n".join(["### " + tr("The blend in every period"), " ".join(summary)])


def _blend_table(scores: Sequence[Score]) -> str:
    def row(s: Score) -> list[str]:
        return [
            *_label(s),
            number(s.areas),
            _mape(s, BLEND),
            _mape(s, OFFICIAL),
            f"{s.blend_place}/{len({*s.ranked.index, BLEND})}",
            "" if s.best == BLEND else f"`{s.best}` {_mape(s, s.best)}",
            _cell(s.coverage, ".1f"),
            _cell(s.width, ".1f"),
        ]

    heading = [
        *(tr("Base period"), tr("Target"), tr("Areas"), f"`{BLEND}`", f"`{OFFICIAL}`"),
        *(tr("Place"), tr("Beaten by"), tr("Inside the 80% range"), tr("Its width")),
    ]
    key = tr("† `official` knew a later enumeration than the base period.")
    table = _table(heading, map(row, scores))
    return f"{table}\n\n{key}" if "†" in table else table


def _every_method(scores: Sequence[Score]) -> str:
    names = methods_scored(scores)
    rows = ([*_label(s), *(_mape(s, name) for name in names)] for s in scores)
    key = tr(
        "MAPE, the lowest in bold. An empty cell is a method that lacks its data; ‡ ran in only some states."
    )
    heading = [tr("Base period"), tr("Target"), *(f"`{name}`" for name in names)]
    return "\n\n".join(["### " + tr("Every method in every period"), key, _table(heading, rows)])


def _label(scored: Score) -> list[str]:
    return ["{}–{}".format(*scored.period), str(scored.period[2])]


def _mape(scored: Score, name: str) -> str:
    if name not in scored.mape:
        return ""
    text = number(scored.mape[name], ".2f")
    marks = "†" * (name == OFFICIAL and scored.unfair) + "‡" * (name in scored.partial)
    return (f"**{text}**" if name == scored.best else text) + marks


def _cell(value: float, spec: str) -> str:
    return "" if pd.isna(value) else number(value, spec)


def _figures(heading: str, table: pd.DataFrame, columns: Mapping[str, tuple[str, str]]) -> str:
    """`columns` gives each one's title and format."""
    rows = (
        [str(label), *(_cell(row[key], spec) for key, (_, spec) in columns.items())]
        for label, row in table.iterrows()
    )
    return _table([heading, *(title for title, _ in columns.values())], rows)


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
