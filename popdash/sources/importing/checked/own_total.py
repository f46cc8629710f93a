"""Check what was read against the file's own row of totals."""

import pandas as pd

from popdash.i18n import msg
from popdash.sources.importing.checked.preview import amount
from popdash.sources.importing.understood import words
from popdash.sources.importing.understood.figures import likely_numbers
from popdash.sources.importing.understood.identity import each
from popdash.sources.importing.understood.repeats import meets
from popdash.sources.importing.understood.tables import Job
from popdash.text import fold

_ROUNDING, _FAR_OVER = 0.005, 1.1


def review_own_total(parts: pd.DataFrame, others: pd.DataFrame, job: Job) -> None:
    """`parts` are the cells that will be stored, and `others` the figures in rows that name no area."""
    for condition in job.choices.where:
        others = others[meets(others, condition)]
    if others.empty:
        return
    is_total = each(others["label"], lambda label: bool(words.PLAIN_TOTAL.fullmatch(fold(label))))
    if not is_total.any() or set(parts["sheet"].unique()) - set(others.loc[is_total, "sheet"]):
        return
    others = others.assign(value=likely_numbers(others["text"], job.choices.decimal))
    if not parts["when"].any():  # a stock, of which only the last date was taken
        stated = others["when"].where(others["value"] > 0)
        others = others[others["when"] == stated.groupby(others["year"]).transform("max")]
    totals = others[is_total[others.index]]
    years = pd.DataFrame(
        {
            "read": parts.groupby("year")["value"].sum(),
            "largest": parts.groupby("year")["value"].max(),
            "stated": totals.groupby("year")["value"].sum(),
            "elsewhere": others[others["reason"] != "total"].groupby("year")["value"].sum(),
        }
    ).fillna({"elsewhere": 0})
    # Under rates or means, the "total" is one more of them.
    years = years[(years["stated"] > years["largest"]) & (years["read"] > 0)]
    years["listed"] = years["read"] + years["elsewhere"]
    off = years["listed"] / years["stated"] - 1
    if totals.duplicated(["sheet", "year", "when", "series"]).any():
        off = off[off > -_ROUNDING]  # subtotals are among them, so they only set a ceiling
    if off.empty:
        return
    year = off.abs().idxmax()
    if abs(off[year]) <= _ROUNDING:
        job.report.say(msg("The rows agree with the file's own total."))
        return
    text = msg(
        "The rows of {year} add up to {listed}, and the file's own total is {stated}.",
        year=year,
        listed=amount(years.at[year, "listed"]),
        stated=amount(years.at[year, "stated"]),
    )
    far_over = years.at[year, "read"] > _FAR_OVER * years.at[year, "stated"]
    (job.report.doubt if far_over else job.report.warn)(text)
