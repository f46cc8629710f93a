"""python -m benchmarks [TOPIC ...]: run every case, or those topics, and print a Markdown table."""

import importlib
import pkgutil
import sys

from benchmarks import cases
from benchmarks.harness import Result, Unavailable


def amount(value: float, unit: str) -> str:
    return f"{value:,.{0 if value >= 100 or value % 1 == 0 else 2}f} {unit}".strip()


def row(result: Result) -> str:
    baseline = "" if result.baseline is None else amount(result.baseline, result.unit)
    ratio = "" if result.ratio is None else f"{result.ratio:.2f}×"
    return f"| {result.case} | {amount(result.value, result.unit)} | {baseline} | {ratio} | {result.target} |"


def main(wanted: list[str]) -> None:
    topics = [module.name for module in pkgutil.iter_modules(cases.__path__)]
    if unknown := set(wanted).difference(topics):
        sys.exit(f"No such topic: {', '.join(sorted(unknown))}. Choose from {', '.join(topics)}.")
    print("| Case | popdash | Baseline | Ratio | Target |\n|---|--:|--:|--:|---|")
    for topic in wanted or topics:
        try:
            for result in importlib.import_module(f"{cases.__name__}.{topic}").run():
                print(row(result), flush=True)
        except Unavailable as reason:
            print(f"| {topic}: not run, {reason} | | | | |")


if __name__ == "__main__":
    main(sys.argv[1:])
