"""The command that brings a state which a dataset lacks."""

import re
from pathlib import Path

from popdash.errors import PopdashError
from popdash.i18n import Message, msg
from popdash.sources.catalog import Catalog, given_folder
from popdash.sources.download.control import fetch_folder
from popdash.sources.download.plan import chosen_states


def with_command(problem: Message, state: str, data: str | Path | None) -> Message:
    """The sentence that a state is missing, and the command that brings it. `data` is what was given for --data."""
    try:
        states = chosen_states(state)
    except PopdashError:  # not a state of Brazil
        return problem
    folder, asked = fetch_folder(data), given_folder(data)
    command = f"popdash fetch --state {' '.join(states)}"
    if folder != fetch_folder():
        command += f" --data {_quoted(folder)}"
    if asked and folder not in (asked.absolute(), Catalog().folders().get(str(asked))):
        return msg(
            "{problem} This dataset cannot take a download. Use --data {folder} after running: {command}",
            problem=problem,
            folder=_quoted(folder),
            command=command,
        )
    return msg("{problem} To bring that state, run: {command}", problem=problem, command=command)


def _quoted(folder: Path) -> str:
    """Double quotes are the ones that every shell takes, Windows's included."""
    return str(folder) if re.fullmatch(r"[\w./:-]+", str(folder)) else f'"{folder}"'
