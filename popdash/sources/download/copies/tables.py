"""Each source's copies as deliveries, through the checks that its publisher's replies pass."""

from collections.abc import Iterator

import pandas as pd

from popdash.i18n import msg
from popdash.sources.download import people, places, vitals
from popdash.sources.download.checks import covering
from popdash.sources.download.copies.manifest import MARK, manifest
from popdash.sources.download.copies.shelf import Shelf
from popdash.sources.download.job import Delivery, Job, state_of
from popdash.sources.download.projections import checked_revision


def _copied(name: str, table: str, rows: pd.DataFrame) -> Delivery:
    return Delivery(table, rows, manifest()[name].source, how="copy")


def municipalities(job: Job, shelf: Shelf) -> Iterator[Delivery]:
    with job.part():
        yield _copied("municipalities", "areas", places.listed_areas(job, shelf.rows("municipalities")))
        return
    rows = places.listed_areas(job, shelf.census_list())
    yield Delivery("areas", rows, manifest()["census-2022"].source, how="copy", replaces="nothing")
    job.notes.append(msg("The names came from the 2022 census instead, without regions."))


def borders(job: Job, shelf: Shelf) -> Iterator[Delivery]:
    mesh = shelf.rows("borders")
    meshes = []
    for state in job.states:
        with job.part(state):
            meshes.append(places.checked_mesh(job, state, mesh))
    if meshes:
        yield _copied("borders", "boundaries", pd.concat(meshes))


def enumerations(job: Job, shelf: Shelf) -> Iterator[Delivery]:
    for name in job.each(["census-2022", "censuses-1991-2010", "count-2007"]):
        with job.part():
            rows = job.known(shelf.rows(name))
            kinds = _kinds_in_2007(job, shelf, rows) if name == "count-2007" else "census"
            yield _copied(name, "population", rows.assign(kind=kinds))


def _kinds_in_2007(job: Job, shelf: Shelf, rows: pd.DataFrame) -> pd.Series:
    kinds = pd.Series("count", rows.index, dtype="str")
    with job.part():
        return kinds.where(rows["code"].isin(shelf.rows("counted-in-2007")["code"]), "estimated")
    job.notes.append(msg("The figures that were estimated in 2007 were marked by IBGE's size rule."))
    return kinds.mask(people.too_large_to_count(rows), "estimated")


def estimates(job: Job, shelf: Shelf) -> Iterator[Delivery]:
    for name in job.each(["estimates-2001-2021", "estimates-2024", "estimates-2025"]):
        with job.part():
            yield _copied(name, "official_estimates", job.known(shelf.rows(name)))


def projections(job: Job, shelf: Shelf) -> Iterator[Delivery]:
    for year in job.each([2024, 2018]):
        name = f"projections-{year}"
        with job.part():
            for table, rows in checked_revision(job, shelf.rows(name)):
                yield _copied(name, table, rows.assign(source=f"ibge-{year}"))


def vital_events(events: vitals.Events, job: Job, shelf: Shelf) -> Iterator[Delivery]:
    table, rows = f"symptoms/{events.name}", job.known(shelf.rows(events.name))
    # The civil registry's series is never spliced with the Ministry of Health's.
    registry = vitals.states_with(job, events, lambda source: source == vitals.REGISTRY)
    if registry:
        job.notes.append(msg("The civil registry's series was kept for {states}.", states=sorted(registry)))
    rows = rows[(rows["year"] >= vitals.FIRST_YEAR) & ~state_of(rows["code"]).isin(registry)]
    # Like TabNet, the copies have no row for a year with no event.
    rows = rows.set_index(["code", "year"])["value"].unstack(fill_value=0).stack().reset_index(name="value")
    rows = rows[(rows["value"] > 0) | (rows["year"] >= vitals.COMPLETE_SINCE)]
    rows = covering(job, vitals.while_existing(rows))
    years = list(manifest()[events.name].preliminary)
    early = rows["year"].isin(years)
    yield _copied(events.name, table, rows[~early])
    if early.any():
        job.notes.append(msg("The figures for {years} are preliminary.", years=years))
        yield Delivery(table, rows[early], vitals.preliminary_source(events, years) + MARK, how="copy")


def voters(job: Job, shelf: Shelf) -> Iterator[Delivery]:
    for name in job.each(["general-elections", "municipal-elections"]):
        with job.part():
            rows = shelf.rows(name)
            if "tse" in rows:
                rows = rows.merge(shelf.rows("tse-codes"))[["code", "year", "value"]]
            yield _copied(name, "symptoms/voters", covering(job, job.known(rows[rows["value"] > 0])))
