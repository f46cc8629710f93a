"""Other people's projections of the areas. Each source becomes a method, so its name follows a rule."""

import re

import pandas as pd

from popdash.dataset.schema import FIRST_YEAR, LAST_YEAR, TABLES
from popdash.dataset.tables import refuse
from popdash.i18n import Message, msg
from popdash.text import fold

LONGEST_NAME = 40
# No comma, which parts a list of methods, and nothing that a page or a spreadsheet could take for code.
_SOURCE = re.compile(rf"[^\W_][\w .-]{{0,{LONGEST_NAME - 1}}}-([0-9]{{4}})")


def year_made(source: str) -> int | None:
    """2018 for "ipardes-2018"; None for any text that cannot name a projection."""
    match = _SOURCE.fullmatch(source)
    return int(match[1]) if match and FIRST_YEAR <= int(match[1]) <= LAST_YEAR else None


def naming_rule(source: str) -> Message:
    return msg(
        '"{source}" cannot name a projection. Write who made it, a hyphen and the year, as in ipardes-2018, '
        "with up to {most} letters, digits, spaces, dots and hyphens before the year.",
        source=source[:60],
        most=LONGEST_NAME,
    )


def check_sources(rows: pd.DataFrame) -> None:
    """Refuse the first source of projections.csv that is misnamed, or is another one respelled."""
    table, sources = TABLES["projections"], rows["source"].drop_duplicates()
    refuse(table, sources, sources.map(year_made).isna(), naming_rule)
    refuse(
        table,
        sources,
        sources.map(fold).duplicated(),
        lambda cell: msg('the source "{cell}" is spelled another way above. Use one spelling.', cell=cell),
    )
