"""The dashboard. `server` is the WSGI entry; `python app.py` serves it."""

import sys

from popdash.cli import main
from popdash.dashboard.application import create_app

if __name__ == "__main__":
    raise SystemExit(main(["serve", *sys.argv[1:]]))

app = create_app()
server = app.server
