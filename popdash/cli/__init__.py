"""The command line. Each module in `commands/` adds itself with `register(app)`.

A command imports what it needs inside its function, so that `--help` stays quick.
"""

import argparse
import atexit
import gc
import importlib
import io
import os
import pkgutil
import sys
from collections.abc import Sequence

import typer

from popdash import __version__
from popdash.cli import commands
from popdash.cli.streams import guarded_streams
from popdash.errors import MissingState, PopdashError
from popdash.i18n import use_language

USER_MISTAKE = 2
SELF_REPORTING = ("serve", "fetch")  # commands that say for themselves how they are getting on


def build_app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )

    @app.callback()
    def about() -> None:
        """Population estimates for Brazilian municipalities. With no command, opens the dashboard.

        Set POPDASH_LANG=pt for messages in Portuguese.
        """

    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    return app


def _data_option(words: Sequence[str]) -> str | None:
    parser = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--data")
    return parser.parse_known_args(words)[0].data


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    if words == ["--version"]:
        print(f"popdash {__version__}")
        return 0
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "serve")
    # Importing makes many objects and no garbage; by default a tenth of the start goes to looking for it.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)  # or Python looks for it once more on the way out
    # The matrices are small: a second BLAS thread only spins.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8")
    language = "pt" if os.environ.get("POPDASH_LANG", "").startswith("pt") else "en"
    with use_language(language), guarded_streams(clock=words[0] not in SELF_REPORTING):
        try:
            build_app()(words, prog_name="popdash")
        except MissingState as error:
            from popdash.sources.download.missing_state import with_command

            print(with_command(error.message, error.state, _data_option(words)), file=sys.stderr)
            return USER_MISTAKE
        except PopdashError as error:
            print(error, file=sys.stderr)
            return USER_MISTAKE
        except SystemExit as stop:
            return int(stop.code or 0)
    return 0
