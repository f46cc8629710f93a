"""popdash serve"""

import os
import threading
import webbrowser
from typing import Annotated

import typer

from popdash.cli import options
from popdash.i18n import tr


def register(app: typer.Typer) -> None:
    app.command("serve")(run)


def run(
    data: options.Data = None,
    host: Annotated[
        str, typer.Option(metavar="H", help="The address to listen on; 0.0.0.0 shares it with the network.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="0 picks a free one.")] = 8050,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    writable: Annotated[
        bool | None,
        typer.Option(
            "--writable/--read-only",
            help="Whether visitors may import and download data. Default: only if the server is not shared.",
        ),
    ] = None,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A name that people reach it by. May be repeated."),
    ] = None,
    prefix: Annotated[
        str | None, typer.Option(metavar="PATH", help="Serve under a path, as in /popdash.")
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            min=1,
            max=64,
            help="Processes that answer. Default: one; if the server is shared, one per core, up to four.",
        ),
    ] = None,
) -> None:
    """Open the dashboard."""
    from popdash.server.listen import address_of, answer, open_port
    from popdash.server.logs import start_logging
    from popdash.server.policy import choose_policy
    from popdash.server.workers import answer_with_workers, can_fork, usual_workers

    start_logging(os.environ)
    policy = choose_policy(os.environ, address=host, writable=writable, hosts=allow_host or (), prefix=prefix)
    with open_port(host, port) as listener:
        from popdash.server.site import build_site, draw_first_page, import_libraries, warm_up

        site, address = build_site(data, policy), f"{address_of(listener)}{policy.prefix}/"
        print(tr("popdash is at {address} (Ctrl+C stops it).", address=address), flush=True)
        if not policy.writable:
            print(
                tr("It is read-only: visitors cannot import or download data. --writable allows that."),
                flush=True,
            )
        elif not policy.local:
            print(tr("Anyone who can reach this machine can change its data: there is no login."), flush=True)
        workers = workers or usual_workers(policy)
        if workers > 1 and not can_fork():
            print(tr("This system cannot run several workers, so popdash uses one."), flush=True)
            workers = 1
        elif workers > 1:
            print(tr("{n} workers share the requests.", n=workers), flush=True)
        if not no_browser:
            # In a thread, since some browsers do not return until they are closed.
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        if workers > 1:
            # Once, for all the workers and for any that replaces one.
            import_libraries()
            draw_first_page(site)
            answer_with_workers(site.server, listener, workers)
        else:
            warm_up(site)
            answer(site.server, listener)
