"""Ipeadata, which republishes IBGE's totals: the second choice for censuses and estimates."""

from collections.abc import Collection

import pandas as pd

from popdash.sources.download.checks import adding_up
from popdash.sources.download.failures import understood
from popdash.sources.download.job import Job, state_of

BASE = "https://www.ipeadata.gov.br/api/odata4"


def series(job: Job, name: str, years: Collection[int], tolerance: float = 0.0) -> pd.DataFrame:
    """`code, year, value` for the chosen states' municipalities, checked against the states' rows."""
    reply = job.client.json(f"{BASE}/ValoresSerie(SERCODIGO='{name}')")
    with understood():
        values = pd.DataFrame(reply["value"])
        levels = values["NIVNOME"]
        rows = pd.DataFrame(
            {
                "code": values["TERCODIGO"].astype("str"),
                "year": values["VALDATA"].str[:4].astype("int64"),
                "value": values["VALVALOR"].astype("float64").round(),
            }
        )
    wanted = (rows["value"] > 0) & rows["year"].isin(years) & state_of(rows["code"]).isin(job.states)
    towns, states = (rows[wanted & (levels == level)] for level in ("Municípios", "Estados"))
    return job.known(adding_up(job, towns, states, tolerance))
