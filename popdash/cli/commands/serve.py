"""popdash serve"""

from typing import Annotated

import typer

from popdash.cli import options


def register(app: typer.Typer) -> None:
    app.command("serve")(run)


def run(
    data: options.Data = None,
    host: Annotated[str, typer.Option(metavar="H", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535)] = 8050,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
) -> None:
    """Open the dashboard."""
    from popdash.dashboard.serving import serve

    serve(data, host, port, browser=not no_browser)
