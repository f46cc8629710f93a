"""Methods: what does this do? Written from the registry and the glossary."""

from typing import Any

from dash import dcc, html

from popdash.dashboard.components import card, fold
from popdash.dashboard.components.controls import Choice, select
from popdash.dashboard.components.study_controls import method_label
from popdash.dashboard.components.tables import Column, Table, plain_table
from popdash.dashboard.page import Page, Screen
from popdash.dashboard.view import View
from popdash.evaluation import fpm
from popdash.evaluation.glossary import MEASURES
from popdash.i18n import msg, tr
from popdash.methods import Family, Method, registry
from popdash.methods.notation import FAMILIES, SYMBOLS, cite

MEASURES_TOPIC, FPM_TOPIC = "measures", "fpm"


def render(view: View) -> Screen:
    families = {family.name.lower(): family for family in Family if _members(view, family)}
    topics = {name: family.value for name, family in families.items()}
    topics |= {MEASURES_TOPIC: msg("Measures of error"), FPM_TOPIC: msg("FPM bands")}
    topic = view.choice("topic", topics, "")

    def content() -> list[Any]:
        methods = [_family_card(view, family) for name, family in families.items() if topic in ("", name)]
        return [
            _notation_card() if methods else None,
            *methods,
            _measures_card() if topic in ("", MEASURES_TOPIC) else None,
            _bands_card(view) if topic in ("", FPM_TOPIC) else None,
        ]

    choices = [Choice("", tr("Everything")), *(Choice(name, title) for name, title in topics.items())]
    return Screen([select("topic", tr("Show"), choices, topic)], content)


def _members(view: View, family: Family) -> list[Method]:
    return [method for method in registry(view.dataset).values() if method.family is family]


def _maths(formula: str, kind: str = "") -> dcc.Markdown:
    # Parts are typeset one by one, so that a long formula wraps between them.
    parts = " ".join(rf"$\displaystyle {part.strip()}$" for part in formula.split(r",\quad"))
    return dcc.Markdown(parts, mathjax=True, className=kind)


def _notation_card() -> Any:
    terms = [
        html.Div([html.Dt(_maths(symbol)), html.Dd(str(meaning))]) for symbol, meaning in SYMBOLS.items()
    ]
    return card(
        tr("{n} ways to share a state's people among its areas", n=len(registry())),
        fold(tr("What the symbols mean"), html.Dl(terms, className="glossary symbols")),
        lead=tr(
            "Every method starts from two censuses or counts and from a total for the state. If in doubt, use "
            "the blend; the Compare page shows how each did in your state."
        ),
        id="notation",
    )


def _method(view: View, method: Method) -> html.Article:
    facts = [(tr("Needs"), str(method.needs)), (tr("Reference"), cite(method.reference))]
    facts += [(str(o.title), "; ".join(map(str, o.choices.values()))) for o in method.options]
    scrolling: dict[str, Any] = {"tabIndex": 0, "role": "group", "aria-label": tr("Formula")}
    return html.Article(
        [
            html.Header(
                [
                    html.H3(method_label(method.name)),
                    html.Code(method.name),
                    dcc.Link(tr("Test it"), view.url("/", methods=method.name)),
                ]
            ),
            html.P(str(method.summary)),
            html.Div(_maths(method.formula), className="formula", **scrolling),
            html.Dl([html.Div([html.Dt(term), html.Dd(text)]) for term, text in facts], className="facts"),
        ],
        id=f"method-{method.name}",
        className="method",
    )


def _family_card(view: View, family: Family) -> Any:
    methods = [_method(view, method) for method in _members(view, family)]
    return card(family.value, *methods, lead=FAMILIES.get(family), id=f"family-{family.name.lower()}")


def _measures_card() -> Any:
    terms = [
        html.Div([html.Dt([str(m.title), html.Code(m.name)]), html.Dd(str(m.meaning))])
        for m in MEASURES.values()
    ]
    return card(
        tr("Measures of error"),
        html.Dl(terms, className="glossary"),
        lead=tr("An area's error is its estimate less its census count, in percent of the count."),
        id="measures",
    )


def _bands_card(view: View) -> Any:
    columns = [
        Column("coefficient", tr("FPM coefficient"), 1),
        Column("lowest", tr("From (people)"), 0),
        Column("highest", tr("To (people)"), 0),
    ]
    table = Table("fpm", tr("FPM bands"), fpm.band_table(), columns)
    lead = tr("The federal Municipal Participation Fund pays each municipality by its band of population.")
    return card(table.title, plain_table(view, table), lead=lead, source=fpm.CAVEAT, id="fpm")


PAGE = Page(
    path="/methods", order=80, title=msg("Methods"), question=msg("What does this do?"), render=render
)
