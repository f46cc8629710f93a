"""Two methods area by area: which is nearer the count, and by how much."""

from dataclasses import dataclass

import pandas as pd

from popdash.cache import Shared, cached_property
from popdash.comparison.by_state import TIE
from popdash.comparison.result import Comparison
from popdash.i18n import Message, msg
from popdash.methods import get_method


@dataclass(frozen=True, eq=False)
class Difference(Shared):
    """`one` against `other`, over the areas of a back-test that both could estimate."""

    comparison: Comparison
    one: str
    other: str

    @cached_property
    def table(self) -> pd.DataFrame:
        """By area: the two errors in percent, which method is `nearer` (none in a tie), and the `advantage`.

        That is the absolute error of `other` less that of `one`, in points: positive where `one` is nearer.
        """
        errors = self.comparison.errors[[self.one, self.other]].dropna().set_axis(["one", "other"], axis=1)
        advantage = errors["other"].abs() - errors["one"].abs()
        advantage = advantage.where(advantage.abs() > TIE, 0.0)
        nearer = advantage.gt(0).map({True: self.one, False: self.other}).where(advantage != 0)
        return errors.assign(advantage=advantage, nearer=nearer)

    def margins(self, name: str) -> pd.Series:
        """By how many points a method is nearer, in the areas where it is."""
        return self.table.loc[self.table["nearer"] == name, "advantage"].abs()

    @property
    def finding(self) -> Message:
        """Which of the two is nearer in more areas."""
        ahead, behind = sorted((self.one, self.other), key=lambda name: -len(self.margins(name)))
        figures = {
            "one": get_method(ahead).title,
            "other": get_method(behind).title,
            "n": len(self.margins(ahead)),
            "m": len(self.margins(behind)),
            "areas": len(self.table),
        }
        if self.table.empty:
            return msg("{one} and {other} have no area in common", **figures)
        if not figures["n"]:
            return msg("{one} and {other} are equally near the count in every area", **figures)
        return msg("{one} is nearer the count in {n:,d} of {areas:,d} areas; {other}, in {m:,d}", **figures)

    @property
    def details(self) -> list[Message]:
        """For each method that is nearer somewhere: its usual margin, and its widest."""
        return [
            msg(
                "Where {method} is nearer, it is by {mean:.1f} points on average, and most in {area} "
                "({most:.1f}).",
                method=get_method(name).title,
                mean=margins.mean(),
                area=self.comparison.frame.areas.at[margins.idxmax(), "name"],
                most=margins.max(),
            )
            for name in (self.one, self.other)
            if len(margins := self.margins(name))
        ]
