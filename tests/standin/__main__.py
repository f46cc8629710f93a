import argparse
import threading
from contextlib import suppress
from pathlib import Path

from popdash.sources.catalog import load_dataset
from tests.standin import FAILURES, StandIn, as_brazilian


def main():
    parser = argparse.ArgumentParser(description="Serve a dataset as IBGE, DATASUS, TSE and Ipea would.")
    parser.add_argument("--data", default="simulated", help="a dataset folder, or none (default: simulated)")
    parser.add_argument("--copies", type=Path, help="a folder with the pinned copies and their copies.csv")
    parser.add_argument("--port", type=int, default=8765)
    parser.add_argument("--delay", type=float, default=0, help="seconds before each reply")
    parser.add_argument(
        "--fail",
        nargs=2,
        action="append",
        default=[],
        metavar=("PATTERN", "HOW"),
        help=f"fail the addresses that match, with an HTTP status or one of: {', '.join(FAILURES)}",
    )
    options = parser.parse_args()
    dataset = None if options.data == "none" else as_brazilian(load_dataset(options.data))
    with (
        StandIn(dataset, port=options.port, delay=options.delay, copies=options.copies) as standin,
        suppress(KeyboardInterrupt),
    ):
        for pattern, how in options.fail:
            standin.fail(pattern, int(how) if how.isdecimal() else how)
        states = " ".join(dataset.states) if dataset else "all"
        print(f"POPDASH_MIRROR={standin.url} popdash fetch --state {states}", flush=True)
        threading.Event().wait()


if __name__ == "__main__":
    main()
