"""popdash fetch: download public data."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from popdash.i18n import tr

if TYPE_CHECKING:
    from popdash.sources.download import FetchStatus

SOME_FAILED, CANCELLED = 1, 130


def register(app: typer.Typer) -> None:
    app.command("fetch")(fetch_command)


def fetch_command(
    more_states: Annotated[list[str] | None, typer.Argument(metavar="[UF]...", hidden=True)] = None,
    data: Annotated[
        str | None,
        typer.Option(metavar="DIR", help="The dataset folder. Default: POPDASH_DATA, else your own dataset."),
    ] = None,
    state: Annotated[
        list[str] | None, typer.Option(metavar="UF ...", help="One or more states. Default: all of Brazil.")
    ] = None,
    only: Annotated[
        str | None,
        typer.Option(
            metavar="NAMES",
            help="Some sources, with commas: censuses, borders, parentage, projections, estimates, births, "
            "deaths, voters, ages, jobs, migration.",
        ),
    ] = None,
    restart: Annotated[
        bool, typer.Option("--restart", help="Start again instead of resuming an unfinished download.")
    ] = False,
    mirror: Annotated[
        str | None,
        typer.Option(
            metavar="URL", help="Ask this server in place of every service. Default: POPDASH_MIRROR."
        ),
    ] = None,
) -> None:
    """Download censuses, borders and symptoms from IBGE, DATASUS, TSE and Ipea.

    Ctrl+C stops it, and the same command resumes it. Rows that you imported are never replaced.
    """
    from popdash.sources.catalog import given_folder
    from popdash.sources.download import fetch, fetch_folder

    folder, asked = fetch_folder(data), given_folder(data)
    if asked and asked.absolute() != folder and str(asked) != folder.name:
        notice = tr(
            "{asked} is built in, read-only or not of municipalities, so the download goes to {folder}.",
            asked=str(asked),
            folder=str(folder),
        )
        typer.echo(notice, err=True)
    states = [*(state or []), *(more_states or [])]
    with _display() as show:
        status = fetch(states, folder, only=only, mirror=mirror, restart=restart, progress=show)
    if status.ready:
        typer.echo(tr('The dataset is ready. Open it with: popdash --data "{folder}"', folder=str(folder)))
    if status.phase == "cancelled":
        typer.echo(tr("Cancelled. Run the same command to resume."), err=True)
        raise typer.Exit(CANCELLED)
    if status.failed:
        typer.echo(tr("Some sources failed. Run the same command to try only those again."), err=True)
        raise typer.Exit(SOME_FAILED)


@contextmanager
def _display() -> Iterator[Callable[["FetchStatus"], None]]:
    """A line for each source as it ends, over a bar that only a terminal shows."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeElapsedColumn

    from popdash.sources.download.plan import OUTCOMES, SOURCES, explanation

    console, told = Console(markup=False, highlight=False, soft_wrap=True), set()
    columns = ("{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1)

        def show(status: "FetchStatus") -> None:
            for name, source in status.sources.items():
                if source.outcome == "running":
                    bar.update(task, description=str(SOURCES[name].title), completed=status.share)
                elif source.outcome != "waiting" and name not in told:
                    told.add(name)
                    console.print(f"{SOURCES[name].title}: {OUTCOMES[source.outcome]}")
                    for sentence in explanation(name, source):
                        console.print(f"  {sentence}")

        yield show
