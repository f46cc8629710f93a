"""How the back-tests came out, in sentences. Ranges are judged by the interval score."""

import pandas as pd

from popdash.i18n import Message, msg
from popdash.methods import get_method
from popdash.methods.multiregional.forecasts import COMMON
from popdash.migration.back_test import BackTest
from popdash.migration.futures import PLAIN, noise_of

# Scores within this part of each other are a tie.
TIE = 0.01


def form_title(method: str, noise: str) -> Message:
    title = get_method(method).title
    if noise == COMMON:
        return msg("{method}, with a common shock", method=title)
    return msg("{method}, by size class", method=title) if noise == "size" else title


def accuracy(test: BackTest) -> Message:
    if test.errors.empty:
        return msg("The growth matrix {reason}.", reason=test.failures[PLAIN])
    best = test.errors.loc[test.errors["mape"].idxmin()]
    return msg(
        "Tested on the {target} census, the best forecast missed each area by {mape:,.1f}% on average "
        "({method}).",
        target=test.target,
        mape=best["mape"],
        method=get_method(best["method"]).title,
    )


def _forms(test: BackTest, method: str, level: int) -> pd.DataFrame:
    return test.forms[(test.forms["method"] == method) & (test.forms["level"] == level)].set_index("noise")


def coverage(test: BackTest, method: str, noise: str, level: int) -> Message | None:
    """How often one method's ranges held the census. None if it has none."""
    rows, noise = _forms(test, method, level), noise_of(method, noise)
    if noise not in rows.index:
        return None
    return msg(
        "The {level}% ranges held the {target} census in {held:,.0f}% of the areas ({method}).",
        level=level,
        target=test.target,
        held=rows.at[noise, "coverage"],
        method=form_title(method, noise),
    )


def size_noise(test: BackTest, level: int) -> Message | None:
    """Whether noise by size class gave better ranges than the paper's."""
    rows = test.by_noise(level)
    if rows.empty:
        return None
    return _against(msg("Uncertainty by size class"), rows.loc["size"], rows.loc["state"], level)


def common_shock(test: BackTest, method: str, level: int) -> Message | None:
    """Whether a common shock gave a method better ranges than it has in the paper."""
    rows = _forms(test, method, level)
    if COMMON not in rows.index:
        return None
    return _against(form_title(method, COMMON), rows.loc[COMMON], rows.loc[noise_of(method, "state")], level)


def _against(subject: Message, row: pd.Series, paper: pd.Series, level: int) -> Message:
    if abs(row["score"] - paper["score"]) <= TIE * paper["score"]:
        verdict = msg("{form} did about as well as the paper's form", form=subject)
    elif row["score"] < paper["score"]:
        verdict = msg("{form} did better than the paper's form", form=subject)
    else:
        verdict = msg("{form} did worse than the paper's form", form=subject)
    return msg(
        "{verdict}: an interval score of {score:,.1f} against {paper_score:,.1f}. Its {level}% ranges held "
        "{held:,.0f}% of the areas and were {width:,.0f}% wide, against {paper_held:,.0f}% and {paper_width:,.0f}%.",
        verdict=verdict,
        level=level,
        score=row["score"],
        held=row["coverage"],
        width=row["width"],
        paper_score=paper["score"],
        paper_held=paper["coverage"],
        paper_width=paper["width"],
    )


def best_ranges(periods: pd.DataFrame, level: int) -> Message | None:
    """The form with the least mean score, over the periods that have the most forms to compare."""
    rows = periods[periods["level"] == level]
    if rows.empty:
        return None
    forms = rows.groupby("target")["score"].transform("size")
    rows = rows[forms == forms.max()]
    scores = rows.groupby(["method", "noise"])["score"].mean().reset_index()
    best = scores.loc[scores["score"].idxmin()]
    return msg(
        "Against {years}, the best {level}% ranges by the interval score: {form}",
        years=sorted(rows["target"].unique().tolist()),
        level=level,
        form=form_title(best["method"], best["noise"]),
    )
