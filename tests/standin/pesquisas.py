"""IBGE's Pesquisas API: six-digit codes, figures as text or null, and gzip that nobody asked for."""

import gzip
import json

from tests.standin.replies import Refused, symptom

INDICATORS = {("13", "5908"): ("enrolment", 2008), ("22", "28120"): ("vehicles", 2006)}
GAPS = (None, "-", "...", "")


def results(dataset, survey, indicator, state, code):
    if (survey, indicator) not in INDICATORS:
        raise Refused(500)
    name, since = INDICATORS[survey, indicator]
    rows = symptom(dataset, name)
    wide = rows[rows["year"] >= since].pivot(index="code", columns="year", values="value")
    places = [
        {
            "localidade": town[:6],
            "res": {str(y): f"{v:.15g}" if v > 0 else GAPS[y % len(GAPS)] for y, v in values.items()},
            "notas": dict.fromkeys(map(str, wide.columns)),
        }
        for town, values in wide.iterrows()
        if town.startswith(state or code or "")
    ]
    return gzip.compress(json.dumps([{"id": int(indicator), "res": places}]).encode())


_API = r"servicodados\.ibge\.gov\.br/api/v1/pesquisas"
ROUTES = {rf"{_API}/(\d+)/indicadores/(\d+)/resultados/(?:N6|N6\[N3\[(\d\d)\]\]|(\d{{6,7}}))": results}
