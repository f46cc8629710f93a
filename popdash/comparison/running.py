"""compare(dataset, study): methods side by side."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from popdash.cache import kept
from popdash.comparison.result import Comparison
from popdash.dataset import Dataset
from popdash.methods import registry
from popdash.study import Case, Study, open_frame
from popdash.study.choices import KEEP, override, resolve
from popdash.study.totals import find_totals

# The default methods are the first few of these that can run.
FAVOURITES = ("blend", "official", "aibi", "rate-correlation", "constant-share", "linear", "logistic-aibi")
HANDFUL = 4


def compare(
    dataset: Dataset,
    study: Study | None = None,
    *,
    state: str | None = KEEP,
    level: str | None = KEEP,
    base: tuple[int, int] | None = KEEP,
    target: int | None = KEEP,
    methods: Sequence[str] | None = KEEP,
    total: str | float | None = KEEP,
    scaled: bool = KEEP,
    counted_only: bool = KEEP,
    exact_dates: bool = KEEP,
    symptoms: Sequence[str] | None = KEEP,
    options: Mapping[str, str] = KEEP,
    spatial: bool = KEEP,
    weights: str = KEEP,
    neighbours: int = KEEP,
    fdr: bool = KEEP,
    significance: float = KEEP,
    range_level: int = KEEP,
) -> Comparison:
    """Run methods side by side and, if the target was counted, measure their errors.

    Args:
        study: The choices below, to use again. A keyword overrides it.
        state: A state, or "all". Default: the dataset's only state, else all.
        level: One of `dataset.levels`. Default: the finest.
        base: The two enumerations to learn from. Default: the last two censuses before the target.
        target: The year to estimate. Default: the last census.
        methods: Names from `registry(dataset)`. Default: a useful handful of those that can run.
        total: "observed", a named projection, or a number. Default: the count, else as in `estimate`.
        scaled: Whether every method is scaled to the total. Default: yes.
        counted_only: Leave out the areas that were only estimated in one of the years.
        exact_dates: Measure time between reference dates, not in whole years.
        symptoms: Those to read. Default: all that cover the years.
        options: The methods' own settings, by name.
        spatial: Whether to find Moran's I and the clusters. Default: yes.
        weights: Who is a neighbour: "queen" (the default), "rook", "knn" or "distance".
        neighbours: How many, for "knn".
        fdr: Filter the clusters for false discoveries.
        significance: The p at which an area joins a cluster: 0.05 (the default), 0.01 or 0.001.
        range_level: 80 (the default), 90 or 95.

    Returns:
        A Comparison. A method that lacks its data is in its `failures`, and the others still run.

    Raises:
        StudyError: The dataset cannot answer a choice.

    Example:
        >>> compare(data, state="PR", base=(2000, 2010), target=2022).measures["mape"]
    """
    chosen = override(
        study or Study(),
        state=state,
        level=level,
        base=base,
        target=target,
        methods=methods,
        total=total,
        scaled=scaled,
        counted_only=counted_only,
        exact_dates=exact_dates,
        symptoms=symptoms,
        options=options,
        spatial=spatial,
        weights=weights,
        neighbours=neighbours,
        fdr=fdr,
        significance=significance,
        range_level=range_level,
    )
    comparison = set_up(dataset, chosen)
    comparison.run()
    return comparison


def set_up(dataset: Dataset, study: Study) -> Comparison:
    """A comparison whose methods have not run yet. Raises StudyError."""
    study = resolve(dataset, study)
    assert study.target is not None
    frame = open_frame(
        dataset,
        state=study.state,
        level=study.level,
        base=study.base,
        target=study.target,
        symptoms=study.symptoms,
        counted_only=study.counted_only,
        exact_dates=study.exact_dates,
        options=study.options,
    )
    case = frame.at(study.target, find_totals(frame, study.total, (study.target,)), scaled=study.scaled)
    return _comparison(case, replace(study, methods=study.methods or _usual(case), total=case.totals.choice))


def _usual(case: Case) -> tuple[str, ...]:
    return tuple(name for name in FAVOURITES if name in registry() and not case.obstacle(name))[:HANDFUL]


@kept(8)
def _comparison(case: Case, study: Study) -> Comparison:
    return Comparison(case, study)
