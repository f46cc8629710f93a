"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

Data = Annotated[
    str | None,
    typer.Option(
        "--data",
        metavar="DIR",
        help="A dataset folder, 'example' or 'simulated'. Default: POPDASH_DATA, your data, the example.",
    ),
]
State = Annotated[str | None, typer.Option("--state", metavar="UF", help="A state, or 'all'.")]
Level = Annotated[
    str | None,
    typer.Option(
        "--level",
        metavar="L",
        help="municipality, microregion, mesoregion, immediate, intermediate or state.",
    ),
]
Base = Annotated[
    tuple[int, int] | None,
    typer.Option("--base", metavar="YEAR YEAR", help="Default: the last two censuses before the target."),
]
Methods = Annotated[str | None, typer.Option("--methods", metavar="A,B", help="See 'popdash methods'.")]
Symptoms = Annotated[
    str | None,
    typer.Option(
        "--symptoms",
        metavar="A,B",
        help="Default: all that cover the years, less any that the blend finds useless.",
    ),
]
Unscaled = Annotated[bool, typer.Option("--unscaled", help="Do not scale the estimates to the total.")]
ExactDates = Annotated[bool, typer.Option("--exact-dates", help="Use reference dates, not whole years.")]
MethodOptions = Annotated[
    list[str] | None,
    typer.Option("--option", metavar="NAME=VALUE", help="A method's own setting. May be repeated."),
]
RangeLevel = Annotated[int, typer.Option("--range", metavar="80|90|95", help="The level of the ranges.")]
Out = Annotated[Path | None, typer.Option("--out", metavar="DIR", help="Write the tables there as CSV.")]


def pairs(words: list[str] | None) -> dict[str, str]:
    """NAME=VALUE words as a mapping."""
    return {name.strip(): value.strip() for name, _, value in (word.partition("=") for word in words or ())}
