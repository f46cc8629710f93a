"""A Comparison: several methods on one case, and the tables that are read from them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.cache import Shared, cached_property, kept
from popdash.comparison.pearson import pearson_table, size_quarters
from popdash.errors import CannotRun, StudyError
from popdash.evaluation import fpm
from popdash.evaluation.bootstrap import Gap, paired_gap, regions_of
from popdash.evaluation.glossary import MEASURES, METRICS
from popdash.evaluation.measures import measure, rank_correlation, relative_error
from popdash.evaluation.patterns import net_migrants
from popdash.evaluation.ranges import Ranges, range_measures
from popdash.evaluation.spatial import MIN_AREAS, Autocorrelation, autocorrelation
from popdash.i18n import Message, msg
from popdash.methods import get_method
from popdash.methods.blend.explain import weights_by_state
from popdash.study import Case, Frame, Run, Study
from popdash.study.frame import frame_weights
from popdash.study.ranges import find_ranges
from popdash.study.unpublished import unpublished

_RANGE_MEASURES = ("coverage", "width")


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Shared):
    """Several methods on one study. Wide tables are areas by methods; each is computed when first read."""

    case: Case
    study: Study  # with its defaults filled in

    def __repr__(self) -> str:
        study = self.study
        return f"<Comparison of {', '.join(self.runs)}: {study.state}, {study.base} to {study.target}>"

    @property
    def frame(self) -> Frame:
        return self.case.frame

    @kept()
    def run(self) -> tuple[dict[str, Run], dict[str, Message]]:
        """Run the methods, once: `runs` and `failures`."""
        runs, failures = {}, {}
        for name in self.study.methods or ():
            try:
                runs[name] = self.case.run(name)
            except CannotRun as error:
                failures[name] = error.message
        return runs, failures

    @cached_property
    def runs(self) -> Mapping[str, Run]:
        return self.run()[0]

    @cached_property
    def failures(self) -> Mapping[str, Message]:
        """Why each of the other chosen methods could not run."""
        return self.run()[1]

    @property
    def back_test(self) -> bool:
        return self.frame.back_test

    @property
    def observed(self) -> pd.Series:
        """The target enumeration; NaN unless this is a back-test."""
        return self.frame.observed

    @cached_property
    def values(self) -> pd.DataFrame:
        return pd.DataFrame({name: run.values for name, run in self.runs.items()}, self.frame.codes)

    @cached_property
    def errors(self) -> pd.DataFrame:
        """100 (estimate - observed) / observed."""
        return pd.DataFrame(
            {name: relative_error(v, self.observed) for name, v in self.values.items()}, self.frame.codes
        )

    @cached_property
    def ranges(self) -> dict[str, Ranges]:
        """Each method's ranges, with what they are built on or why there are none."""
        return {name: find_ranges(self.case, name) for name in self.runs}

    def bounds(self, name: str) -> pd.DataFrame:
        """A method's `lower` and `upper` at the study's level; NaN where it has no range."""
        return find_ranges(self.case, name).bounds(self.study.range_level)

    def range_measures(self, name: str) -> dict[str, float]:
        """A method's `coverage` and `width`, without the cost of the other measures."""
        return range_measures(self.bounds(name), self.runs[name].values, self.observed)

    def gap(self, one: str, other: str) -> Gap:
        """Whether two methods' mean errors differ by more than chance. Raises CannotRun if unknowable."""
        for name in (one, other):
            if name not in self.runs:
                raise StudyError(msg('"{name}" is not among the methods that ran.', name=name))
        if not self.back_test:
            raise CannotRun(msg("Nobody was counted in the target year, so there are no errors to compare."))
        errors = self.errors[[one, other]].dropna()
        regions = _regions(self.frame, tuple(errors.index.tolist()))
        return paired_gap(errors, regions, (get_method(one).title, get_method(other).title))

    def gap_sentence(self, one: str | None = None, other: str | None = None) -> Message | None:
        """The gap in words, or why it cannot be told. By default, between the two best methods."""
        names = [name for name in (one, other) if name]
        names += [name for name in self.ranking if name not in names]
        if len(names) < 2 or not self.back_test:
            return None
        try:
            return self.gap(*names[:2]).sentence
        except CannotRun as error:
            return error.message

    @cached_property
    def members(self) -> pd.DataFrame:
        """The blend's `member` (a Message) and `weight` in percent, by `state`. Empty without the blend."""
        return weights_by_state(self.runs["blend"].results if "blend" in self.runs else {})

    @cached_property
    def spatial(self) -> dict[str, Autocorrelation]:
        """Moran's I and the clusters of each method's errors, where they mean something."""
        if not (self.back_test and self.study.spatial):
            return {}
        choices = self.study.weights, self.study.neighbours, self.study.fdr, self.study.significance
        return {name: moran for name in self.runs if (moran := _autocorrelation(self.case, name, *choices))}

    @cached_property
    def measures(self) -> pd.DataFrame:
        """Every measure of the glossary, by method. NaN where one does not apply."""
        ranged = [self.range_measures(name) for name in self.runs]
        table = self.error_measures
        return table.join(pd.DataFrame(ranged, table.index, list(_RANGE_MEASURES)))[list(MEASURES)]

    @cached_property
    def error_measures(self) -> pd.DataFrame:
        """The measures that need no ranges, which take longer to find than the estimates."""
        rows = {name: self.measure_of(name) for name in self.runs}
        names = [name for name in MEASURES if name not in _RANGE_MEASURES]
        return pd.DataFrame(rows.values(), pd.Index(rows, name="method"), names)

    def measure_of(self, name: str, among: pd.Index | None = None) -> dict[str, float]:
        """One row of `error_measures`. `among` keeps to some areas; `r2` and Moran's I stay those of all."""
        estimate, evidence = self.runs[name].values, self.case.evidence
        if among is not None:
            estimate = estimate.loc[estimate.index.intersection(among)]
        codes = estimate.index
        measures: dict[str, float] = {"areas": len(codes)}
        if fits := [result.fit for result in self.runs[name].results.values() if result.fit]:
            measures["r2"] = float(np.average([fit.r2 for fit in fits], weights=[fit.areas for fit in fits]))
        if not self.back_test:
            return measures
        observed, errors = (
            self.observed.reindex(codes),
            self.errors[name].where(codes.get_indexer(self.frame.codes) >= 0),
        )
        measures |= measure(estimate, observed, evidence.larger.reindex(codes))
        measures |= {
            f"corr_{trait}": rank_correlation(errors, values) for trait, values in self.traits.items()
        }
        if (banded := fpm.has_band(evidence.areas)[codes]).any():
            measures["wrong_fpm"] = fpm.wrong_bands(estimate[banded], observed[banded])
        if name in self.spatial:
            measures |= {"moran_i": self.spatial[name].i, "moran_p": self.spatial[name].p}
        return measures

    @cached_property
    def traits(self) -> pd.DataFrame:
        """Each area's `size`, base-period `growth` and net `migration` rate."""
        frame, areas = self.frame, self.frame.areas
        net, last = (
            net_migrants(frame.dataset, frame.records.areas, frame.codes, self.case.year),
            areas["last"],
        )
        return pd.DataFrame({"size": last, "growth": last / areas["first"] - 1, "migration": net / last})

    @cached_property
    def correlations(self) -> pd.DataFrame:
        """The table of correlations.csv: Pearson's `r` and `p` of the errors with migration, size and growth."""
        return pearson_table(self)

    @property
    def quarters(self) -> pd.DataFrame:
        """The table of quarters.csv: the areas by quarter of their size, at the target if it was counted."""
        return size_quarters(self.observed if self.back_test else self.frame.areas["last"])

    @cached_property
    def ranking(self) -> list[str]:
        """The methods by MAPE. One that missed some states comes after those that ran everywhere."""
        table = pd.DataFrame({"areas": self.values.count(), "mape": self.errors.abs().mean()})
        return list(table.sort_values(["areas", "mape"], ascending=[False, True], kind="stable").index)

    @property
    def metrics(self) -> pd.DataFrame:
        """The table of metrics.csv."""
        return self.error_measures[list(METRICS)].reset_index()

    @property
    def diagnostics(self) -> pd.DataFrame:
        """The table of diagnostics.csv: the measures that metrics.csv does not have."""
        return self.measures.drop(columns=list(METRICS)).reset_index()

    def _bases(self, name: str) -> pd.Series:
        """The method's name, unless an official figure is "anticipated" or "filled"."""
        labels = unpublished(self.case, name).to_dict()
        return self.frame.areas["state"].map(lambda state: labels.get(state, name))

    @cached_property
    def estimates(self) -> pd.DataFrame:
        """The table of estimates.csv: one row per area and method."""
        parts = [
            self.frame.areas.loc[run.values.index, ["name", "state"]].assign(
                method=name,
                estimate=run.values,
                observed=self.observed,
                error_pct=self.errors[name],
                cluster=self.spatial[name].local["cluster"] if name in self.spatial else "",
                **self.bounds(name),
                basis=self._bases(name),
            )
            for name, run in self.runs.items()
        ]
        return pd.concat(parts).rename_axis("code").reset_index() if parts else pd.DataFrame()

    @cached_property
    def coefficients(self) -> pd.DataFrame:
        """The regressions' terms. `term` is a Message where it has a translation."""
        rows = [
            (name, larger, term, coefficient, error, fit.r2, fit.areas)
            for name, run in self.runs.items()
            for larger, result in run.results.items()
            if (fit := result.fit)
            for term, coefficient, error in zip(fit.terms, fit.coefficients, fit.standard_errors, strict=True)
        ]
        return pd.DataFrame(
            rows, columns=["method", "state", "term", "coefficient", "standard_error", "r2", "areas"]
        )


@kept(16)
def _regions(frame: Frame, codes: tuple[str, ...]) -> pd.Series:
    return regions_of(frame.dataset, frame.records.areas, pd.Index(codes))


@kept(64)
def _autocorrelation(
    case: Case, name: str, kind: str, neighbours: int, fdr: bool, significance: float
) -> Autocorrelation | None:
    run = case.run(name)
    errors = relative_error(run.values, case.frame.observed[run.values.index]).dropna()
    if case.frame.dataset.boundaries is None or len(errors) < MIN_AREAS:
        return None
    return autocorrelation(
        errors,
        frame_weights(case.frame, tuple(errors.index.tolist()), kind, neighbours),
        fdr=fdr,
        significance=significance,
    )
