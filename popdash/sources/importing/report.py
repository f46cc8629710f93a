"""What the reader has to say about a file, gathered as it goes."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from popdash.i18n import Message, msg, some
from popdash.sources.importing.checked.ledger import ADDED, UNEXPLAINED, USED, Ledger
from popdash.sources.importing.opened.grid import Sheet


@dataclass(frozen=True)
class LeftOut:
    """Rows of the file that give no figure, each with its line and the text that names its area."""

    reason: Message
    rows: tuple[tuple[int, str], ...]

    @property
    def message(self) -> Message:
        return msg(
            "Left out {n:,d} {n:row|rows} ({reason}): {names}.",
            n=len(self.rows),
            reason=self.reason,
            names=some(dict.fromkeys(text or "—" for _, text in self.rows)),
        )


@dataclass
class Report:
    understood: list[Message] = field(default_factory=list)
    warnings: list[Message] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    ledger: Ledger = field(default_factory=Ledger)
    # What is so unlikely to be right that it is stored only on the user's word.
    doubts: list[Message] = field(default_factory=list)
    # What could have been chosen instead, by the name of the option.
    offered: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # Names that found no area, each with the (code, name) of the areas that it might mean.
    unmatched: dict[str, tuple[tuple[str, str], ...]] = field(default_factory=dict)

    def say(self, message: Message) -> None:
        if message not in self.understood:
            self.understood.append(message)

    def warn(self, message: Message) -> None:
        if message not in self.warnings:
            self.warnings.append(message)

    def doubt(self, message: Message) -> None:
        if message not in self.doubts:
            self.doubts.append(message)

    def keep(self, cells: pd.DataFrame, wanted: pd.Series, reason: Message) -> pd.DataFrame:
        """The wanted cells. The others' rows are counted as left out, and are not worth naming."""
        if wanted.all():
            return cells
        self.ledger.leave_out(cells.loc[~wanted, "row"], reason, but=cells.loc[wanted, "row"])
        return cells[wanted]

    def leave_out_rows(self, reason: Message, rows: pd.DataFrame) -> None:
        """Count them and name them. They have a `row` as in the Ledger, a `line` and a `label`."""
        self.ledger.leave_out(rows["row"], reason)
        rows = rows.drop_duplicates(["line", "label"])
        self.leave_out(reason, zip(rows["line"].tolist(), rows["label"].tolist(), strict=True))

    def leave_out(self, reason: Message, rows: Iterable[tuple[int, str]]) -> None:
        earlier = [row for group in self.left_out if group.reason == reason for row in group.rows]
        if distinct := tuple(dict.fromkeys([*earlier, *rows])):
            self.left_out = [group for group in self.left_out if group.reason != reason]
            self.left_out.append(LeftOut(reason, distinct))

    def count_features(self, attributes: Sheet, areas: int) -> None:
        """A map's rows are its features. Of those not left out, one for each area is used, and the rest join it."""
        lines = attributes.cells.index[1:]
        self.ledger = Ledger([replace(attributes, cells=attributes.cells.loc[lines])])
        self.ledger.set(lines.to_numpy(), UNEXPLAINED)
        for group in self.left_out:
            self.ledger.leave_out(lost := np.array([line for line, _ in group.rows]), group.reason)
            lines = lines.difference(lost.tolist())
        self.ledger.set(lines[:areas].to_numpy(), USED)
        self.ledger.set(lines[areas:].to_numpy(), ADDED)
