"""What a file was understood to hold, and what storing it would change."""

from dataclasses import dataclass
from functools import reduce

import pandas as pd

from popdash.cache import cached_property
from popdash.dataset import Boundaries, Dataset
from popdash.dataset.states import state_name
from popdash.i18n import Message, msg, some
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.report import Report
from popdash.sources.importing.variables import SYMPTOM_KINDS, Variable, stock_or_flow, symptom_kind

_PLACES = ("code", "state", "origin", "destination")


def held_rows(dataset: Dataset | None, variable: Variable) -> pd.DataFrame:
    """What the dataset has of a variable. Borders are rows of `code, wkb`."""
    if variable.table == "boundaries":
        return border_rows(dataset.boundaries if dataset else None)
    if dataset is None:
        return variable.schema.empty()
    if variable.symptom:
        return dataset.symptoms.get(variable.name, variable.schema.empty())
    return getattr(dataset, variable.table)


def border_rows(boundaries: Boundaries | None) -> pd.DataFrame:
    wkb = boundaries.wkb if boundaries else pd.Series(dtype="object")
    return pd.DataFrame({"code": wkb.index.astype("str"), "wkb": wkb.to_numpy()})


def replacing_key(variable: Variable) -> list[str]:
    """An import replaces the rows that agree with it in these columns. A pyramid goes as a whole."""
    return ["code"] if variable.table == "boundaries" else [n for n in variable.schema.key if n != "age"]


def among(rows: pd.DataFrame, others: pd.DataFrame, key: list[str]) -> pd.Series:
    """Whether each row agrees with one of `others` in the key's columns."""
    merged = rows[key].merge(others[key].drop_duplicates(), "left", on=key, indicator=True)
    return (merged["_merge"] == "both").set_axis(rows.index)


@dataclass(frozen=True, eq=False, repr=False)
class Preview:
    """`rows` has the columns of the stored table. `known` is `dataset` with the areas that the file lists."""

    file_name: str
    variable: Variable
    choices: Choices
    rows: pd.DataFrame
    report: Report
    dataset: Dataset | None
    known: Dataset
    boundaries: Boundaries | None = None

    def __repr__(self) -> str:
        return "\n".join(map(str, self.notes()))

    @cached_property
    def places(self) -> pd.Index:
        """The codes and states that the rows name."""
        return pd.Index(pd.concat([self.rows[name] for name in _PLACES if name in self.rows]).unique())

    @cached_property
    def states(self) -> tuple[str, ...]:
        states = {
            *self.known.state_of.reindex(self.places).dropna(),
            *self.places.intersection(self.known.states),
        }
        return tuple(sorted(states))

    @cached_property
    def years(self) -> tuple[int, ...]:
        return tuple(sorted(self.rows["year"].unique().tolist())) if "year" in self.rows else ()

    @cached_property
    def new_areas(self) -> pd.DataFrame:
        areas = self.known.areas[["code", "name", "state"]]
        held = self.dataset.areas["code"] if self.dataset else []
        return areas[areas["code"].isin(self.places) & ~areas["code"].isin(held)]

    @cached_property
    def replaced(self) -> pd.DataFrame:
        """The dataset's rows that would go."""
        held = held_rows(self.dataset, self.variable)
        return held[among(held, self.rows, replacing_key(self.variable))]

    @cached_property
    def changed(self) -> int:
        """How many of the replaced rows would get another value."""
        if self.boundaries:
            return int((~among(self.replaced, border_rows(self.boundaries), ["code", "wkb"])).sum())
        return int((~among(self.replaced, self.rows, [*self.variable.schema.key, "value"])).sum())

    @cached_property
    def totals(self) -> pd.DataFrame:
        """By year: `rows` and their `total`, and the `replaced` rows and their `replaced_total`."""
        if self.boundaries:
            return pd.DataFrame(columns=["rows", "total", "replaced", "replaced_total"])
        new = self.rows.groupby("year")["value"].agg(rows="size", total="sum")
        old = self.replaced.groupby("year")["value"].agg(replaced="size", replaced_total="sum")
        return new.join(old).fillna({"replaced": 0}).astype({"replaced": "int64"})

    @property
    def symptom_kind(self) -> str | None:
        return symptom_kind(self.variable, self.dataset, self.choices.kind)

    @property
    def pending(self) -> Question | None:
        """What must still be answered before the rows can be stored."""
        if self.variable.symptom and not self.symptom_kind:
            return Question(stock_or_flow(self.variable.title), "kind", SYMPTOM_KINDS)
        if self.report.doubts and not self.choices.accept:
            doubts = reduce(lambda a, b: msg("{ask} {fix}", ask=a, fix=b), self.report.doubts)
            return Question(msg("{doubts} Are the figures right all the same?", doubts=doubts), "accept")
        return None

    @property
    def warnings(self) -> list[Message]:
        """With the doubts, unless they are being asked."""
        asked = self.pending is not None and self.pending.option == "accept"
        return [*([] if asked else self.report.doubts), *self.report.warnings]

    @property
    def summary(self) -> Message:
        states = some(map(state_name, self.states), 3) or "—"
        if self.boundaries:
            return msg("Borders of {n:,d} {n:area|areas} in {states}.", n=len(self.rows), states=states)
        return msg(
            "{variable}: {n:,d} {n:value|values} for {places:,d} {places:place|places} in {states}, {years}.",
            variable=self.variable.title,
            n=len(self.rows),
            places=len(self.places),
            states=states,
            years=year_ranges(self.years),
        )

    @property
    def effect(self) -> Message:
        if self.replaced.empty:
            return msg("Nothing in the dataset is replaced.")
        return msg(
            "It replaces {n:,d} {n:row|rows} of the dataset, {changed:,d} of them with something different.",
            n=len(self.replaced),
            changed=self.changed,
        )

    def notes(self) -> list[Message]:
        """Everything that there is to say, in reading order."""
        totals = [
            msg("{year}: {n:,d} {n:row|rows}, total {total}.", year=year, n=int(n), total=amount(total))
            for year, n, total in self.totals[["rows", "total"]].itertuples()
        ]
        left_out = [group.message for group in self.report.left_out]
        understood = [*self.report.understood, self.report.ledger.message]
        return [self.summary, *understood, *left_out, *self.warnings, *totals, self.effect]

    def named_rows(self, most: int) -> pd.DataFrame:
        """The first rows, with the name of each place beside its code."""
        rows, names = self.rows.head(most), self.known.areas.set_index("code")["name"]
        if "code" in rows:
            return rows.assign(name=rows["code"].map(names))[["code", "name", *rows.columns[1:]]]
        return rows.assign(**{c: rows[c].map(names).fillna(rows[c]) for c in _PLACES if c in rows})

    def to_csv(self) -> str:
        """Plain CSV: `code,year,value`, or the columns that the variable has instead."""
        several = "source" in self.rows and self.rows["source"].nunique() > 1
        rows = self.rows.drop(columns=["kind", *["source"] * (not several)], errors="ignore")
        return rows.to_csv(index=False, lineterminator="\n", float_format="%.15g")


def amount(value: float) -> Message:
    return msg("{n:,.0f}", n=value) if round(value, 2) % 1 == 0 else msg("{n:,.2f}", n=value)


def year_ranges(years: tuple[int, ...] | list[int]) -> str:
    """Such as "1991, 2000–2010"."""
    starts = [year for year in years if year - 1 not in years]
    ends = [year for year in years if year + 1 not in years]
    return ", ".join(str(a) if a == b else f"{a}–{b}" for a, b in zip(starts, ends, strict=True))
