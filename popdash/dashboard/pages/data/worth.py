"""What each symptom is worth to the blend."""

from typing import Any

from dash import dcc

from popdash.dashboard.components import card
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.pages.data.holdings import shown_state
from popdash.dashboard.view import View
from popdash.errors import StudyError
from popdash.i18n import tr
from popdash.methods.symptoms import symptom_title
from popdash.study.worth import symptom_worth


def worth_card(view: View) -> Any:
    try:
        worth = symptom_worth(view.dataset, state=shown_state(view))
    except StudyError:  # without a base period there is nothing to judge on
        return None
    if worth.empty:
        return None
    worth = worth.sort_values("gain", ascending=False)
    columns = [
        Column("title", tr("Symptom")),
        Column(
            "gain",
            tr("Points of error saved"),
            2,
            meaning=tr(
                "The mean error without it, less that with it. Each area is predicted by a fit that left it out."
            ),
        ),
        Column("error_without", tr("Mean error without it"), 2, "%", csv_only=True),
        Column("error_with", tr("Mean error with it"), 2, "%", csv_only=True),
        Column("verdict", tr("In the blend")),
    ]
    frame = worth.assign(title=[str(symptom_title(name)).capitalize() for name in worth.index])
    judged = worth.index[worth["gain"].notna()]
    overrule = dcc.Link(
        tr("Estimate with all of them anyway"), view.url("/estimate", symptoms=",".join(sorted(judged)))
    )
    return card(
        tr("The blend uses {used} of {n} {n:symptom|symptoms}", used=worth["used"].sum(), n=len(worth)),
        plain_table(
            view,
            Table("worth", tr("worth of each symptom"), frame, columns),
            None if worth.loc[judged, "used"].all() else overrule,
        ),
        lead=tr(
            "What each adds to the others, judged between the last two censuses. One that adds nothing, or has "
            "since changed its method, is left out unless you choose the symptoms yourself."
        ),
        id="worth",
    )
