"""popdash fetch: download public data."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from popdash.i18n import tr

if TYPE_CHECKING:
    from popdash.sources.download import FetchStatus, SourceStatus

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
            "deaths, voters, ages, jobs, migration. Only if named: enrolment, vehicles.",
        ),
    ] = None,
    copies: Annotated[
        bool | None,
        typer.Option(
            "--copies/--no-copies",
            help="Take only the pinned copies, or skip them. Default: the copies, then the publishers.",
            show_default=False,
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

    Pinned copies of their tables come first, so that the data can be used at once.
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
        status = fetch(
            states,
            folder,
            only=only,
            mirror=mirror,
            restart=restart,
            progress=show,
            copies=copies is not False,
            publishers=not copies,
        )
    if status.offline:
        typer.echo(str(status.offline), err=True)
        raise typer.Exit(SOME_FAILED)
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

    console = Console(markup=False, highlight=False, soft_wrap=True)
    told: set[tuple[str, str]] = set()
    columns = ("{task.description}", BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=1)

        def show(status: "FetchStatus") -> None:
            if status.offline:
                return
            if status.copies or not status.publishers:
                copies = status.copies or status.sources
                show_part(status, tr("From the pinned copies"), copies)
            if status.publishers and not status.copying:
                show_part(status, tr("From the publishers"), status.sources)

        def show_part(status: "FetchStatus", heading: str, sources: dict[str, "SourceStatus"]) -> None:
            for name, source in sources.items():
                if source.outcome == "running":
                    bar.update(task, description=str(SOURCES[name].title), completed=status.share)
                elif source.outcome != "waiting" and (heading, name) not in told:
                    if not any(part == heading for part, _ in told):
                        console.print(f"== {heading}")
                    told.add((heading, name))
                    console.print(f"{SOURCES[name].title}: {OUTCOMES[source.outcome]}")
                    # The way round a lost copy is the publisher, if that is still to come.
                    final = sources is status.sources
                    said = status.copies[name].notes if final and name in status.copies else []
                    for sentence in explanation(name, source) if final else source.problems + source.notes:
                        if sentence not in said:
                            console.print(f"  {sentence}")

        yield show
