"""Brazil's public statistics, downloaded into a dataset folder. See docs/downloading.md."""

from popdash.sources.download.control import cancel_fetch, fetch, fetch_folder, fetch_status, start_fetch
from popdash.sources.download.plan import SOURCES
from popdash.sources.download.status import FetchStatus, SourceStatus

__all__ = [
    "SOURCES",
    "FetchStatus",
    "SourceStatus",
    "cancel_fetch",
    "fetch",
    "fetch_folder",
    "fetch_status",
    "start_fetch",
]
