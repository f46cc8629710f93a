"""What became of every row of a file: used, added into another, or left out and why."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from popdash.i18n import Message, msg
from popdash.sources.importing.opened.grid import Sheet

USED, ADDED = msg("Used"), msg("Added into another row")
NOT_READ, TEXT = msg("in a sheet or table that was not read"), msg("titles, headings and notes")
# Every row of a table starts so, and the step that uses or drops it says which.
UNEXPLAINED = msg("not used")
NO_VALUE, NOT_CHOSEN = msg("no value"), msg("not among the rows chosen")
_LINES_A_SHEET = 1 << 32
_ORDER = (USED, ADDED, TEXT, NOT_READ, UNEXPLAINED)


def row_numbers(sheet: int, lines: np.ndarray) -> np.ndarray:
    """One number for each row of the file, whichever sheet it is on."""
    return sheet * _LINES_A_SHEET + lines.astype("int64")


@dataclass(frozen=True)
class Account:
    fate: Message
    rows: int

    @property
    def title(self) -> Message:
        return self.fate if self.fate in (USED, ADDED) else msg("Left out: {reason}", reason=self.fate)


class Ledger:
    """Blank rows are not counted. A row with several cells is used if any of them is."""

    def __init__(self, sheets: Sequence[Sheet] = ()) -> None:
        self._sheets = sheets
        numbers = (row_numbers(at, sheet.cells.index.to_numpy()) for at, sheet in enumerate(sheets))
        self._rows = np.concatenate([np.array([], "int64"), *numbers])
        self._fates = list(_ORDER)
        self._fate = np.full(len(self._rows), _ORDER.index(NOT_READ), "int8")

    def __len__(self) -> int:
        return len(self._rows)

    def _find(self, rows: np.ndarray | pd.Series) -> np.ndarray:
        return np.searchsorted(self._rows, rows) if len(self._rows) else np.array([], "int64")

    def open_sheet(self, sheet: int) -> None:
        """Its rows are text, unless a table claims them."""
        self._fate[self._rows // _LINES_A_SHEET == sheet] = _ORDER.index(TEXT)

    def set(self, rows: np.ndarray | pd.Series, fate: Message) -> None:
        self._fate[self._find(rows)] = _ORDER.index(fate)

    def leave_out(
        self, rows: np.ndarray | pd.Series, reason: Message, *, but: pd.Series | None = None
    ) -> None:
        """The first reason given for a row stands. The rows in `but` still have other cells in play."""
        if reason not in self._fates:
            self._fates.append(reason)
        at = self._find(rows)
        is_open = self._fate == _ORDER.index(UNEXPLAINED)
        if but is not None:
            is_open[self._find(but)] = False
        self._fate[at[is_open[at]]] = self._fates.index(reason)

    @property
    def accounts(self) -> list[Account]:
        """They add up to the file's rows."""
        counts = np.bincount(self._fate, minlength=len(self._fates)).tolist()
        return [Account(fate, n) for fate, n in zip(self._fates, counts, strict=True) if n]

    @property
    def message(self) -> Message:
        counts = {account.fate: account.rows for account in self.accounts}
        used, added = counts.pop(USED, 0), counts.pop(ADDED, 0)
        text = msg(
            "Of the file's {n:,d} {n:row|rows}: {used:,d} used, {added:,d} added into another, {left:,d} left out.",
            n=len(self),
            used=used,
            added=added,
            left=sum(counts.values()),
        )
        reasons = [msg("{reason} ({n:,d})", reason=reason, n=n) for reason, n in counts.items()]
        return msg("{counts} Why: {reasons}.", counts=text, reasons=reasons) if reasons else text

    def left_out(self, most: int) -> pd.DataFrame:
        """`sheet, line, text, reason` of the first rows left out for each reason, in the file's order."""
        at = np.sort(
            np.concatenate([np.flatnonzero(self._fate == fate)[:most] for fate in range(2, len(self._fates))])
        )
        places, lines = np.divmod(self._rows[at], _LINES_A_SHEET)
        texts = [
            " | ".join(filter(None, row))[:100]
            for place, sheet in enumerate(self._sheets)
            for row in sheet.cells.iloc[:, :20].loc[lines[places == place]].to_numpy().tolist()
        ]
        reasons = [str(fate) for fate in self._fates]
        return pd.DataFrame(
            {
                "sheet": [self._sheets[place].name for place in places],
                "line": lines,
                "text": texts,
                "reason": [reasons[fate] for fate in self._fate[at]],
            }
        )
