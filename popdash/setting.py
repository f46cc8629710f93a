"""A Study made concrete on a dataset: its areas, evidence and totals, ready for any method."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

from popdash.cache import Memo
from popdash.dataset import Dataset
from popdash.dataset.states import state_name
from popdash.errors import CannotRun, StudyError
from popdash.i18n import Message, msg, some, tr
from popdash.methods import Evidence, Inputs, Result, gather, get_method, obstacle, registry, run_method
from popdash.methods.evidence import estimated_areas
from popdash.study import ALL, Study, resolve
from popdash.totals import Totals, find_totals

# The default methods are the first few of these that can run.
FAVOURITES = ("blend", "official", "aibi", "rate-correlation", "constant-share", "linear", "logistic-aibi")
HANDFUL = 4
_EVIDENCE_KEPT = 6


@dataclass(frozen=True, eq=False)
class Run:
    """One method over a study's larger areas. `values` lacks those where it could not run."""

    values: pd.Series
    results: Mapping[str, Result]
    notes: tuple[Message, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Setting:
    dataset: Dataset
    study: Study  # with its defaults filled in
    evidence: Evidence
    codes: pd.Index
    observed: pd.Series | None  # None unless it is a back-test
    totals: Totals
    notes: tuple[Message, ...]

    @property
    def place(self) -> Message | str:
        return msg("All states") if self.study.state in (None, ALL) else state_name(str(self.study.state))

    @property
    def summary(self) -> str:
        """The study in one line, in the current language."""
        return tr(
            "{place}, base {first}–{last}, target {target}. Total: {total:,.0f}, from {source}.",
            place=self.place,
            first=self.evidence.first_year,
            last=self.evidence.last_year,
            target=self.evidence.target_year,
            total=self.totals.values.sum(),
            source=self.totals.source,
        )

    @cached_property
    def areas(self) -> pd.DataFrame:
        """The study's rows of `Areas.table`, with the base populations as `first` and `last`."""
        people = self.evidence.population
        table = self.evidence.areas.table
        return table.assign(first=people[self.evidence.first_year], last=people[self.evidence.last_year]).loc[
            self.codes
        ]

    @cached_property
    def inputs(self) -> dict[str, Inputs]:
        return {
            str(larger): Inputs(self.evidence, str(larger), float(total), self.study.scaled)
            for larger, total in self.totals.values.items()
        }

    @cached_property
    def key(self) -> tuple[object, ...]:
        """With the evidence, all that a method's result depends on."""
        return (self.study.scaled, *self.totals.values.items())

    @cached_property
    def _deciding(self) -> list[str]:
        # A larger area with one member gets its total from any method, which says nothing about the method.
        return [larger for larger, inputs in self.inputs.items() if len(inputs.codes) > 1] or list(
            self.inputs
        )

    def obstacle(self, name: str) -> Message | None:
        """Why a method can run in none of the larger areas, as far as a quick check tells."""

        def check() -> Message | None:
            first_reason = None
            for larger in self._deciding:
                if (reason := obstacle(get_method(name), self.inputs[larger])) is None:
                    return None
                first_reason = first_reason or reason
            return first_reason

        return self.evidence.memo(("obstacle", name, self.key), check)

    def default_methods(self) -> tuple[str, ...]:
        return tuple(name for name in FAVOURITES if name in registry() and not self.obstacle(name))[:HANDFUL]

    def run(self, name: str) -> Run:
        """Run a method in each larger area. Raises CannotRun if it can in none."""
        return self.evidence.memo(("run", name, self.key), lambda: self._run(name))

    def _run(self, name: str) -> Run:
        results, reasons, notes = {}, {}, []
        for larger, inputs in self.inputs.items():
            try:
                results[larger] = run_method(get_method(name), inputs)
                notes += [(larger, note) for note in results[larger].notes]
            except CannotRun as error:
                reasons[larger] = error.message
                notes.append((larger, msg("Left out, because the method {reason}.", reason=error.message)))
        if all(larger in reasons for larger in self._deciding):
            raise CannotRun(reasons[self._deciding[0]])
        values = pd.concat([result.values for result in results.values()]).sort_index()
        return Run(values, results, self._placed(notes))

    def _placed(self, notes: list[tuple[str, Message]]) -> tuple[Message, ...]:
        """Say each note once, with the states that it concerns unless it concerns them all."""
        places: dict[Message, list[str]] = {}
        for larger, note in notes:
            places.setdefault(note, []).append(larger)
        return tuple(
            note
            if len(states) >= len(self._deciding)
            else msg("{states}: {note}", states=some(states), note=note)
            for note, states in places.items()
        )


def prepare(dataset: Dataset, study: Study) -> Setting:
    """Check a study and set it up. Raises StudyError."""
    study = resolve(dataset, study)
    evidence = study_evidence(dataset, study)
    table = evidence.areas.table
    wanted = table.index if study.state == ALL else table.index[table["state"] == study.state]
    codes = wanted.intersection(evidence.larger.index).sort_values()
    if codes.empty:
        if study.counted_only:
            raise StudyError(msg('No area was counted in all of these years. Turn off "counted only".'))
        raise StudyError(msg("No area has a population in all of these years. Choose other years."))
    observed = None
    if evidence.back_test:
        rows = dataset.population[dataset.population["year"] == evidence.target_year]
        observed = evidence.areas.sum(rows).loc[codes, evidence.target_year]
    assert study.total is not None
    totals = find_totals(evidence, codes, study.total, observed)
    notes = _area_notes(dataset, evidence, wanted, codes) + totals.notes
    setting = Setting(dataset, study, evidence, codes, observed, totals, notes)
    return (
        setting
        if study.methods
        else replace(setting, study=replace(study, methods=setting.default_methods()))
    )


def study_evidence(dataset: Dataset, study: Study) -> Evidence:
    """The evidence for a resolved study. It serves every state, so the latest few are kept."""
    level, base, target = study.level, study.base, study.target
    assert level and base and target
    symptoms = None if study.symptoms is None else tuple(study.symptoms)
    key = (level, base, target, symptoms, study.counted_only, study.exact_dates, *study.options.items())
    kept = dataset.memo("evidence", lambda: Memo(_EVIDENCE_KEPT))
    return kept(
        key,
        lambda: gather(
            dataset,
            level,
            base,
            target,
            symptoms=symptoms,
            counted_only=study.counted_only,
            exact_dates=study.exact_dates,
            options=study.options,
        ),
    )


def _area_notes(
    dataset: Dataset, evidence: Evidence, wanted: pd.Index, codes: pd.Index
) -> tuple[Message, ...]:
    table = evidence.areas.table.loc[wanted]
    years = (evidence.first_year, evidence.last_year, evidence.target_year)
    estimated = table.index.isin(estimated_areas(dataset, evidence.areas, years))
    absent = ~table.index.isin(codes)
    notes = []
    if (which := estimated & absent).any():
        notes.append(
            msg(
                "Left out because they were estimated, not counted: {areas}.",
                areas=some(table["name"][which]),
            )
        )
    if (which := estimated & ~absent).any():
        notes.append(
            msg(
                'In one of these years, IBGE estimated rather than counted {areas}. "Counted only" leaves them out.',
                areas=some(table["name"][which]),
            )
        )
    if (which := absent & ~estimated).any():
        notes.append(
            msg(
                "Left out for lack of a population in one of the years: {areas}.",
                areas=some(table["name"][which]),
            )
        )
    if (which := table["members"] > 1).any() and evidence.areas.level == dataset.settings.level:
        notes.append(
            msg(
                "Borders changed, so {members:,d} municipalities are joined into {n:,d} comparable {n:area|areas}.",
                members=int(table["members"][which].sum()),
                n=int(which.sum()),
            )
        )
    if (which := table["crossed"]).any():
        notes.append(
            msg(
                "A new municipality took land across the border of {areas}, so part of their change is not growth.",
                areas=some(table["name"][which]),
            )
        )
    if len(codes) == 1:
        notes.append(
            msg("There is only one area, so every method gives it the total, and there is no Moran's I.")
        )
    return tuple(notes)
