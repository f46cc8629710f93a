"""Serving the dashboard."""

import webbrowser

from popdash.dashboard.application import create_app
from popdash.i18n import tr


def serve(data: str | None, host: str, port: int, *, browser: bool) -> None:
    from waitress import create_server

    server = create_server(create_app(data).server, host=host, port=port)
    address = f"http://{host}:{port}/"
    print(tr("popdash is at {address} (Ctrl+C stops it).", address=address), flush=True)
    if browser:
        webbrowser.open(address)
    server.run()
