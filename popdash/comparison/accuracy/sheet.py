"""The scores as one table with a row for each period: docs/accuracy.csv."""

from collections.abc import Sequence

import pandas as pd

from popdash.comparison.accuracy.scores import Score, methods_scored


def period_csv(scores: Sequence[Score]) -> str:
    """Each period's facts, then each method's MAPE. docs/accuracy.md defines the columns."""
    names = methods_scored(scores)
    rows = [
        {
            **dict(zip(("first", "last", "target"), s.period, strict=True)),
            "areas": s.areas,
            "enumeration_between": int(s.unfair),
            "best": s.best,
            "partial": " ".join(sorted(s.partial)),
            "blend_place": s.blend_place,
            "blend_coverage": s.coverage,
            "blend_width": s.width,
            **s.mape.reindex(names).to_dict(),
        }
        for s in scores
    ]
    table = pd.DataFrame(rows).astype({"blend_place": "Int64"})
    return table.to_csv(index=False, float_format="%.4f", lineterminator="\n")
