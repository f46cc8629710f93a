"""How the methods did at the latest census: the evidence for choosing one."""

from collections.abc import Sequence

from popdash.comparison import Comparison, compare
from popdash.dataset import Dataset
from popdash.errors import StudyError
from popdash.methods import registry


def latest_back_test(
    dataset: Dataset, state: str | None, methods: Sequence[str] | None = None
) -> Comparison | None:
    """The default study of a state, with every method unless some are named. None with too few censuses."""
    try:
        found = compare(dataset, state=state, methods=methods or list(registry()), spatial=False)
    except StudyError:
        return None
    return found if found.back_test and found.runs else None
