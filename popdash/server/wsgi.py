"""The entry for gunicorn and the like, `popdash.server.wsgi:server`. The environment configures it."""

import os

from popdash.server.logs import start_logging
from popdash.server.policy import choose_policy
from popdash.server.site import build_site, import_libraries

start_logging(os.environ)
app = build_site(None, choose_policy(os.environ))
server = app.server
# Not in the background: the server may fork next, and a thread in mid-import would leave its locks behind.
import_libraries()
