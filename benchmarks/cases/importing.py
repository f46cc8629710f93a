"""Importing a national table of 25 years, and one with ten times the rows."""

import multiprocessing
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import Result, brazil_folder, cost
from popdash.dataset import Dataset, Settings, read_dataset, write_dataset
from popdash.sources.importing import import_file

YEARS = range(2000, 2025)


def long_table(areas: pd.DataFrame, years: range) -> pd.DataFrame:
    rows = areas[["code", "name"]].merge(pd.DataFrame({"Ano": years}), "cross")
    rows["Matrículas"] = np.random.default_rng(0).lognormal(7, 1.3, len(rows)).astype(int)
    return rows.rename(columns={"code": "Código", "name": "Município"})


def popdash_import(file: Path, folder: Path) -> None:
    import_file(file, "enrolment", data=folder)


def plain_import(file: Path, folder: Path) -> None:
    """pandas, told the layout, with no matching, checking, locking or undo."""
    table = pd.read_excel(file, engine="calamine") if file.suffix == ".xlsx" else pd.read_csv(file, sep=";")
    if "Ano" not in table:
        table = table.melt(["Código", "Município"], var_name="Ano", value_name="Matrículas")
    table[["Código", "Ano", "Matrículas"]].to_csv(folder / "plain.csv", index=False)


def in_a_new_process(job: Callable[[Path, Path], None], file: Path, dataset: Dataset) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        write_dataset(dataset, Path(folder))
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            return pool.submit(cost, partial(job, file, Path(folder))).result()


def run() -> Iterator[Result]:
    brazil = read_dataset(brazil_folder())
    dataset = Dataset(Settings("Brasil"), brazil.areas, brazil.population)
    long = long_table(brazil.areas, YEARS)
    wide = long.pivot(index=["Código", "Município"], columns="Ano", values="Matrículas").reset_index()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wide.to_excel(folder / "wide.xlsx", index=False)
        long.to_csv(folder / "long.csv", sep=";", index=False)
        long_table(brazil.areas, range(1851, 2101)).to_csv(folder / "tenfold.csv", sep=";", index=False)
        costs = {
            file: [in_a_new_process(job, folder / file, dataset) for job in (popdash_import, plain_import)]
            for file in ("wide.xlsx", "long.csv", "tenfold.csv")
        }
    for file, title in (("wide.xlsx", "a column a year, XLSX"), ("long.csv", f"{len(long):,d} rows, CSV")):
        (seconds, _), (plain, _) = costs[file]
        yield Result(f"Import Brazil for 25 years, {title}", seconds, baseline=plain, target="a few seconds")
    small, large = np.array(costs["long.csv"]), np.array(costs["tenfold.csv"])
    yield Result("Import ten times the rows", large[0, 0], baseline=large[1, 0])
    yield Result("Import ten times the rows, peak memory", large[0, 1], "MB", baseline=large[1, 1])
    for at, what in enumerate(("time", "memory")):
        ours, plain = large[:, at] / small[:, at]
        yield Result(f"Import ten times the rows, growth in {what}", ours, "times", plain, "about 10")
