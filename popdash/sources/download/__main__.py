"""The process behind `start_fetch`."""

import sys
from pathlib import Path

from popdash.sources.download.control import run_planned

if __name__ == "__main__":
    run_planned(Path(sys.argv[1]))
