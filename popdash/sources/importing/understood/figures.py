"""Numbers as statistical tables print them: 1.234, 1,5, "519.436 (1)", "-" for zero, "..." for unknown."""

import numpy as np
import pandas as pd

from popdash.i18n import msg
from popdash.sources.importing.choices import Question

_MARK = r"\s*(\(\s*(\d{1,2}|\*+|[a-z])\s*\)|\[\w{1,2}\]|\*+|[¹²³⁴⁵⁶⁷⁸⁹⁰⁽⁾†]+)"
_ZERO = r"(R\$\s*)?[-–—−]"
_MISSING = (
    r"|\.{1,4}|…|x|\*+|\?|--+|n[./]?[da]\.?|nan|null|none|<na>|s[./]?[id]\.?|#[a-zú/0]+[!?]?"
    r"|sem (dados?|informa.*)|n[aã]o (dispon|inform|se aplica).*|not available|missing"
)
_GROUPED = r"[1-9]\d{0,2}(%s\d{3})+"
_EXPONENT = r"([eE][+-]?\d{1,3})?"
_FORMS = {
    ".": rf"[+-]?({_GROUPED % ','}(\.\d*)?|(\d+(\.\d*)?|\.\d+){_EXPONENT})",
    ",": rf"[+-]?({_GROUPED % '[.]'}(,\d*)?|(\d+(,\d*)?|,\d+){_EXPONENT})",
}
_TYPED = r"-?\d+\.\d+e[+-]?\d+"


def _bare(cells: pd.Series) -> pd.Series:
    """Without footnote marks, units, and spaces between thousands."""
    odd = cells.str.contains(r"[^\d.,]")
    if not odd.any():
        return cells
    text = cells[odd].str.replace(f"([\\d.]|-)({_MARK})+$", r"\1", regex=True)
    text = text.str.replace(r"^\((\d{1,2}|\*+)\)\s*(\d)", r"\2", regex=True)
    text = text.str.replace(
        r"^(R|US)?\$\s*|\s*%$|\s+(?i:hab\.?|habitantes|pessoas|alunos)$", "", regex=True
    ).str.replace("−", "-")
    spaced = text.str.fullmatch("-?\\d{1,3}([ \u00a0\u202f\u2009'’]\\d{3})+([.,]\\d+)?")
    text = text.mask(spaced, text.str.replace("[ \u00a0\u202f\u2009'’]", "", regex=True))
    return cells.mask(odd, text)


def is_missing(cells: pd.Series) -> pd.Series:
    return cells.str.fullmatch(f"(?i:{_MISSING})")


def is_figure(cells: pd.Series) -> pd.Series:
    """A number, or a sign that stands for one. An empty cell is neither."""
    figure = cells.str.fullmatch(r"-?\d[\d.,]*(e-?\d+)?")
    odd = ~figure & (cells != "")
    if odd.any():
        which, distinct = pd.factorize(cells[odd])
        bare = _bare(pd.Series(distinct))
        readable = bare.str.fullmatch(f"(?:{_FORMS['.']}|{_FORMS[',']}|{_ZERO})") | is_missing(bare)
        figure[odd] = readable.to_numpy()[which]
    return figure


def figures_in(cells: pd.DataFrame) -> pd.DataFrame:
    """`is_figure` of every cell, in one pass however many columns there are."""
    stacked = pd.concat([pd.Series(dtype="str"), *(cells[column] for column in cells)], ignore_index=True)
    return pd.DataFrame(
        is_figure(stacked).to_numpy().reshape(cells.shape[::-1]).T, cells.index, cells.columns
    )


def decimal_marks(cells: pd.Series) -> set[str]:
    """The decimal marks that these cells prove: 1,5 and 1.234.567 both prove the comma."""
    bare = _bare(cells[cells.str.contains(r"[.,]")])
    bare = bare[~bare.str.fullmatch(_TYPED)]
    point, comma = (bare.str.fullmatch(_FORMS[mark]) for mark in ".,")
    return {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}


def parse_numbers(
    cells: pd.Series, *, decimal: str | None = None, counts: bool = False, usual: str = ","
) -> pd.Series:
    """The cells' values; NaN where one is missing or is not a number (`is_missing` tells which).

    1.234 alone can be read in two ways. The other cells decide, or `counts` (it is then a whole number);
    failing that a Question is raised. `usual` is the decimal mark to expect in such a file.
    """
    bare = _bare(cells)
    point, comma = (bare.str.fullmatch(_FORMS[mark]) for mark in ".,")
    if decimal is None:
        doubtful = bare[point & comma & bare.str.contains(r"[.,]")]
        mark = _decide(bare, doubtful, counts=counts, usual=usual) if len(doubtful) else "."
        point, comma = (point, comma & ~point) if mark == "." else (point & ~comma, comma)
    else:
        typed = bare.str.fullmatch(_TYPED)
        point, comma = (point, comma & False) if decimal == "." else (typed, comma & ~typed)
    values = pd.Series(np.nan, cells.index)
    values[point] = bare[point].str.replace(",", "").astype("float64")
    values[comma] = bare[comma].str.replace(".", "").str.replace(",", ".").astype("float64")
    values[bare.str.fullmatch(_ZERO)] = 0.0
    return values.where(np.isfinite(values))


def likely_numbers(cells: pd.Series, decimal: str | None) -> pd.Series:
    """For figures that only check others, and so are not worth a question."""
    try:
        return parse_numbers(cells, decimal=decimal, counts=True)
    except Question:
        return parse_numbers(cells, decimal=",")


def is_dash(cells: pd.Series) -> pd.Series:
    return cells.isin(list("-–—−"))


def _decide(bare: pd.Series, doubtful: pd.Series, *, counts: bool, usual: str) -> str:
    proven = decimal_marks(bare)
    if len(proven) == 1:
        return proven.pop()
    used = {mark for mark in ".," if doubtful.str.contains(mark, regex=False).any()}
    if not proven and len(used) == 1:
        # Fractions would come with one or two decimals as well, or with three in every cell.
        among_integers = bare.str.fullmatch(r"[1-9]\d*").any() and (usual not in used or len(doubtful) >= 5)
        # Commas between cells and a point in every one of many: a program wrote these, with three decimals.
        weighted = usual == "." and used == {"."} and len(doubtful) == len(bare) >= 20
        if (counts and not weighted) or among_integers:
            return "," if "." in used else "."
    raise Question(
        msg(
            '"{cell}" can be a whole number with thousands, or a fraction. Which is the decimal mark?',
            cell=doubtful.iloc[0],
        ),
        "decimal",
        (",", "."),
    )
