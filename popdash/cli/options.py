"""Options that several commands share."""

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
