"""The dashboard. `python app.py` serves it; `app:server` is the entry for a WSGI server (docs/serving.md)."""

import sys

from popdash.cli import main

if __name__ == "__main__":
    raise SystemExit(main(["serve", *sys.argv[1:]]))

from popdash.server.wsgi import app, server

__all__ = ["app", "server"]
