"""Any dataset under the codes of real states, which is all that the services can speak of."""

from dataclasses import replace

import pandas as pd

from popdash.dataset import Boundaries
from popdash.dataset.states import STATE_OF_CODE, STATES
from popdash.sources.importing.matched.new_areas import seven_digits

HOSTS = ("PR", "SC", "RS", *(state for state in STATES if state not in ("PR", "SC", "RS")))


def as_brazilian(dataset):
    """Made-up states become Paraná, Santa Catarina and so on.

    So that every service has something to give, enrolment is also jobs and vehicles, and 1991 the 1996 count.
    """
    areas = dataset.areas
    if (areas["code"].str.len().eq(7) & areas["code"].str[:2].map(STATE_OF_CODE).eq(areas["state"])).all():
        return dataset
    new = dict(zip(dataset.states, HOSTS, strict=False))
    numbered = zip(areas["code"], areas["state"], areas.groupby("state").cumcount(), strict=True)
    new |= {code: seven_digits(f"{STATES[new[state]].code}{8000 + n}") for code, state, n in numbered}
    new |= {"simulated-2018": "ibge-2018", "simulated-2024": "ibge-2024"}

    def relabelled(rows):
        names = [c for c in ("code", "state", "parent_code", "origin", "destination", "source") if c in rows]
        return rows.assign(**{name: rows[name].map(new).fillna(rows[name]) for name in names})

    tables = ("areas", "population", "splits", "official_estimates", "age_sex", "migration")
    symptoms = {name: relabelled(rows) for name, rows in dataset.symptoms.items()}
    if "enrolment" in symptoms:
        symptoms = dict.fromkeys(("jobs", "vehicles"), symptoms["enrolment"]) | symptoms
    people = dataset.population
    if not (people["year"] == 1996).any():
        count = people[people["year"] == 1991].assign(year=1996, kind="count")
        dataset = replace(dataset, population=pd.concat([people, count], ignore_index=True))
    return replace(
        dataset,
        symptoms=symptoms,
        boundaries=dataset.boundaries and Boundaries(dataset.boundaries.wkb.rename(new)),
        **{name: relabelled(getattr(dataset, name)) for name in (*tables, "state_totals", "state_age_sex")},
    )
