"""The selected areas, as a link holds them. assets/selection.js reads and writes the same text.

`pick` is a group, as "mesoregion:3101", "size:5000" or "cluster.aibi:high-high", or any areas at all, as
"areas.KEY:BITS". BITS has a bit for each area of the place, in the order of their codes, in URL-safe base 64.
KEY names that list, so that the bits are never read against another.
"""

import base64
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from popdash.cache import digest
from popdash.comparison import Comparison
from popdash.comparison.subsets import regions
from popdash.dashboard.components.blocks import Text
from popdash.dashboard.components.maps import MapScope
from popdash.dashboard.components.scales import CLUSTER_TITLES
from popdash.dashboard.view import View
from popdash.dataset.areas import level_title
from popdash.evaluation.patterns import SIZE_LIMITS, size_classes
from popdash.i18n import msg, tr
from popdash.methods import get_method
from popdash.study import ALL
from popdash.text import fold

PARAM = "pick"
PARENTS = {"microregion": "mesoregion", "immediate": "intermediate"}
STALE = msg("The link's selection is not among these areas, so nothing is selected.")
ERROR_CLUSTERS = CLUSTER_TITLES | {
    "high-high": msg("Overestimated among overestimated"),
    "low-low": msg("Underestimated among underestimated"),
    "high-low": msg("Overestimated among underestimated"),
    "low-high": msg("Underestimated among overestimated"),
}


@dataclass(frozen=True, eq=False)
class Grouping:
    """A way to divide the areas: each area's group, and the titles of the groups that have any."""

    title: Text
    groups: pd.Series
    titles: Mapping[str, Text]


@dataclass(frozen=True, eq=False)
class Selection:
    codes: pd.Index
    title: str | None = None  # of its group, if it is one


def roster(comparison: Comparison) -> MapScope:
    """What BITS counts: the place's areas before any are joined or left out, which no period changes."""
    frame = comparison.frame
    return MapScope(frame.dataset, frame.state, frame.level)


def roster_name(codes: pd.Index) -> str:
    return f"areas.{digest(','.join(codes.tolist()))[:6]}"


def groupings(comparison: Comparison) -> dict[str, Callable[[], Grouping]]:
    """By name. Each is made on request, since clusters take time."""
    frame = comparison.frame
    own = frame.dataset.settings.level
    holding = frame.dataset.levels[1:] if frame.level == own else (PARENTS.get(frame.level), "state")
    levels = [
        level
        for level in reversed(frame.dataset.levels)
        if level in holding and (level != "state" or frame.state == ALL)
    ]
    return {
        **{level: partial(_by_region, comparison, level) for level in levels if level != frame.level},
        "size": partial(_by_size, comparison),
        **{
            f"cluster.{name}": partial(_by_cluster, comparison, name)
            for name in comparison.ranking
            if name in comparison.spatial
        },
    }


def _by_region(comparison: Comparison, level: str) -> Grouping:
    table = regions(comparison, level)
    names = table["name"]
    if comparison.frame.state == ALL and level != "state":
        names = names + " (" + table["state"] + ")"
    titles = dict(zip(table["code"].tolist(), names.tolist(), strict=True))
    return Grouping(level_title(level), table["code"], dict(sorted(titles.items(), key=lambda t: fold(t[1]))))


def _by_size(comparison: Comparison) -> Grouping:
    classes = size_classes(comparison.frame.areas["last"])
    titles = {str(low): _size_title(low) for low in sorted(classes.unique().tolist())}
    title = tr("Population in {year}", year=comparison.case.evidence.last_year)
    return Grouping(title, classes.astype("str"), titles)


def _size_title(low: int) -> str:
    high = next((limit for limit in SIZE_LIMITS if limit > low), None)
    if high is None:
        return tr("{low:,d} people or more", low=low)
    if low == 0:
        return tr("Under {high:,d} people", high=high)
    return tr("{low:,d} to {high:,d} people", low=low, high=high - 1)


def _by_cluster(comparison: Comparison, name: str) -> Grouping:
    clusters = comparison.spatial[name].local["cluster"]
    present = set(clusters.unique())
    titles = {key: title for key, title in ERROR_CLUSTERS.items() if key in present}
    return Grouping(get_method(name).title, clusters, titles)


def read_selection(view: View, comparison: Comparison) -> Selection | None:
    """None where the link selects nothing, or, with a note, nothing that is here."""
    if PARAM not in view.params:
        return None
    name, _, value = view.params[PARAM].rpartition(":")
    listed, makers = roster(comparison).codes, groupings(comparison)
    if name == roster_name(listed):
        asked = _decode(value, listed)
        codes = comparison.frame.codes[comparison.frame.codes.isin(asked)]
        if 0 < len(codes) < len(asked):
            left_out = msg(
                "Selected areas that this comparison leaves out, or joins to a neighbour: {n:,d}.",
                n=len(asked) - len(codes),
            )
            view.notes.append(left_out)
        if len(codes):
            return Selection(codes)
    elif name in makers and value in (grouping := makers[name]()).titles:
        title = f"{grouping.title}: {grouping.titles[value]}"
        return Selection(grouping.groups.index[grouping.groups == value], title)
    del view.params[PARAM]
    view.notes.append(STALE)
    return None


def _decode(text: str, listed: pd.Index) -> pd.Index:
    """No areas, if the text is mangled or cut short."""
    if not re.fullmatch(r"[A-Za-z0-9_-]+", text) or len(text) != -(-len(listed) // 6):
        return listed[:0]
    packed = base64.urlsafe_b64decode(text + "A" * (-len(text) % 4))
    return listed[np.unpackbits(np.frombuffer(packed, np.uint8))[: len(listed)].astype(bool)]


def places(comparison: Comparison, groups: pd.Series, order: list[object]) -> list[list[int]]:
    """For each group of `order`, where its areas are in the roster. This is how the browser is told of them."""
    place = roster(comparison).codes.get_indexer(groups.index)
    members = groups.groupby(groups.to_numpy()).indices
    return [place[members[group]].tolist() if group in members else [] for group in order]
