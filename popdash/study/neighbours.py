"""Why Moran's I is missing or means nothing, and which neighbours would mend it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.evaluation.spatial import MIN_AREAS
from popdash.evaluation.weights import DEFAULT_NEIGHBOURS, far_areas
from popdash.i18n import Message, msg, some
from popdash.study.frame import Frame, frame_weights

NEAREST = "knn"
MOST_ALONE = 0.25  # the share of areas with no neighbour past which Moran's I speaks for too few


@dataclass(frozen=True)
class Caveat:
    problem: Message
    nearest_helps: bool = False  # whether taking the nearest few as neighbours mends it


def moran_caveat(
    frame: Frame, codes: pd.Index, kind: str, neighbours: int = DEFAULT_NEIGHBOURS
) -> Caveat | None:
    """What stands in the way of Moran's I among these areas, whatever their values."""
    boundaries, areas = frame.dataset.boundaries, frame.records.areas
    if len(codes) < MIN_AREAS:
        problem = msg(
            "There is no Moran's I: it takes at least {least} areas, and there {n:is|are} {n}. "
            "Choose a finer level or a larger place.",
            least=MIN_AREAS,
            n=len(codes),
        )
        return Caveat(problem)
    if (
        boundaries is None
        or len(areas.members_of(codes).index.intersection(boundaries.wkb.index)) < MIN_AREAS
    ):
        return Caveat(
            msg(
                "There is no Moran's I, since these areas have no borders. Drop a map on the Data page, or run: "
                "popdash import MAP --variable boundaries"
            )
        )
    if kind == "distance" and len(far := far_areas(boundaries, areas, codes)):
        problem = msg(
            "{names} {n:lies|lie} so far from the rest that a distance band makes distant areas neighbours, "
            "and Moran's I means nothing with it.",
            names=some(areas.table.loc[far, "name"]),
            n=len(far),
        )
        return Caveat(problem, nearest_helps=True)
    links = frame_weights(frame, tuple(codes.tolist()), kind, neighbours).sparse
    alone = int((np.diff(links.indptr) == 0).sum())
    if alone == len(codes):
        return Caveat(msg("There is no Moran's I, since no two of these areas touch."), nearest_helps=True)
    if alone > MOST_ALONE * len(codes):
        problem = msg(
            "{n:,d} of the {all:,d} areas have no neighbour, so Moran's I says little. Their borders are "
            "missing, or touch no other.",
            n=alone,
            all=len(codes),
        )
        drawn = (boundaries.wkb.index.get_indexer(areas.members_of(codes).index) >= 0).mean() > 1 - MOST_ALONE
        return Caveat(problem, nearest_helps=bool(drawn) and kind != NEAREST)
    return None


def band_or_nearest(frame: Frame, codes: pd.Index) -> tuple[str, Message | None]:
    """For an analysis with no choice of weights: a distance band, unless it is stretched, and what to say."""
    caveat = moran_caveat(frame, codes, "distance")
    if caveat is None or not caveat.nearest_helps:
        return "distance", caveat.problem if caveat else None
    note = msg(
        "{problem} So each area's neighbours here are the {k} nearest.",
        problem=caveat.problem,
        k=min(DEFAULT_NEIGHBOURS, len(codes) - 1),
    )
    return NEAREST, note
