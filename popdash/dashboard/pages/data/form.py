"""The import card's fields. Each is one answer about the file, kept in the browser."""

from collections.abc import Mapping
from typing import Any

from dash import html

from popdash.dashboard.components import fold, notice, widget
from popdash.dashboard.components.blocks import Text
from popdash.dashboard.pages.data.request import MATCH, OTHER, WHERE, Request
from popdash.dataset import Dataset
from popdash.dataset.states import state_name
from popdash.i18n import msg, tr
from popdash.sources.importing import Question
from popdash.sources.importing.choices import SWITCHES
from popdash.sources.importing.report import Report
from popdash.sources.importing.stored.targets import COPY, NEW, THIS, Target
from popdash.sources.importing.understood.kinds import kinds_of
from popdash.sources.importing.understood.words import EVERY
from popdash.sources.importing.variables import VARIABLES, find_variable

_A_SOURCE = "ipardes-2018"
_LABELS = {
    "column": msg("Column"),
    "year": msg("Year"),
    "state": msg("State"),
    "area": msg("Area"),
    "sheet": msg("Sheet"),
    "kind": msg("Kind"),
    "area_column": msg("Column of areas"),
    "decimal": msg("Decimal mark"),
    "rows": msg("The matrix's rows"),
    "crs": msg("EPSG code"),
    "source": msg("Who made it, and when"),
    "relabel": msg("Use my year, not the file's"),
    "add_up": msg("Add up repeated rows"),
    "add_areas": msg("Add the areas that the dataset lacks"),
    "own_areas": msg("These are areas of my own"),
    "skip_unreadable": msg("Leave out cells that are not numbers"),
    "accept": msg("The figures are right"),
}
_ANSWERS: dict[str, Mapping[str, Text]] = {
    "kind": {
        "stock": msg("Stock, counted on one day"),
        "flow": msg("Flow, over the year"),
        "census": msg("Census"),
        "count": msg("Population count"),
        "estimated": msg("Estimated figures"),
        "modelled": msg("Modelled figures"),
    },
    "decimal": {",": msg("Comma (1.234,5)"), ".": msg("Point (1,234.5)")},
    "rows": {"origin": msg("Where people came from"), "destination": msg("Where people went")},
    "column": {EVERY: msg("All added up, except totals and shares")},
    "sheet": {"all": msg("All of them together")},
}


def field(
    option: str, label: Text, value: str, choices: Mapping[str, Text] | None = None, **props: Any
) -> Any:
    """A list if there are choices, else a box for text."""
    options = None if choices is None else [[key, str(text)] for key, text in choices.items()]
    return widget("ImportField", option=option, label=str(label), value=value, options=options, **props)


def button(
    label: Text, action: str, answers: Mapping[str, str] | None = None, *, primary: bool = False
) -> Any:
    return widget("ImportButton", label=str(label), action=action, answers=answers or {}, primary=primary)


def variable_choices(dataset: Dataset | None) -> dict[str, Text]:
    own = (
        {name: find_variable(name, dataset).title for name in dataset.symptoms if name not in VARIABLES}
        if dataset
        else {}
    )
    return {name: variable.title for name, variable in VARIABLES.items()} | own


def _titled(option: str, answers: tuple[str, ...]) -> dict[str, Text]:
    if option == "state":
        return {answer: state_name(answer) for answer in answers}
    if option == "column":
        answers = (*answers, EVERY)
    if option.startswith(WHERE):
        return {
            a: tr("All added up") if a.endswith(f"={EVERY}") else a.partition("=")[2] or "—" for a in answers
        }
    return {answer: _ANSWERS.get(option, {}).get(answer, answer) for answer in answers}


def _label(option: str) -> Text:
    return option.removeprefix(WHERE) if option.startswith(WHERE) else _LABELS[option]


def _listed(request: Request, option: str, answers: tuple[str, ...], blank: Text) -> Any:
    value = request.answers.get(option, "")
    choices = _titled(option, (*answers, *filter(None, [value])))
    return field(option, _label(option), value, {"": blank, **choices})


def subject_fields(request: Request, target: Target) -> html.Div:
    """What the file holds, and where it goes."""
    answers, shown = request.answers, target.catalog.titles()[target.shown]
    variables = {"": tr("Choose…"), **variable_choices(target.dataset), OTHER: tr("Another symptom…")}
    targets = {THIS: shown, COPY: tr("A copy of {name}", name=shown), NEW: tr("A new dataset")}
    allowed = {into: targets[into] for into in Target.allowed(target.catalog, target.shown)}
    fields = [field("variable", tr("The file holds"), answers.get("variable", ""), variables)]
    if answers.get("variable") == OTHER:
        fields.append(
            field("symptom", tr("Its name"), answers.get("symptom", ""), placeholder=tr("electricity"))
        )
    fields.append(field("into", tr("Store it in"), target.into, allowed))
    if target.into == NEW:
        fields.append(
            field(
                "dataset", tr("The dataset's name"), answers.get("dataset", ""), placeholder=tr("Automatic")
            )
        )
    return html.Div(fields, className="import-fields")


def corrections(request: Request, report: Report, dataset: Dataset | None, asked: str = "") -> list[Any]:
    """Column, year and state in sight; the rarer answers folded. What is being `asked` stands in its question."""
    answers, offered = request.answers, report.offered
    variable, automatic = find_variable(request.variable, dataset), tr("Automatic")
    fields = {
        option: _listed(request, option, offered.get(option, ()), automatic)
        for option in ("sheet", "column", "rows", "area_column", *(o for o in answers if o.startswith(WHERE)))
        if len(offered.get(option, ())) > 1 or option in answers
    }
    years = offered.get("year", ())
    if len(years) > 1:
        fields["year"] = _listed(request, "year", years, tr("All years"))
    elif variable.table != "boundaries":
        fields["year"] = field("year", _LABELS["year"], answers.get("year", ""), placeholder="".join(years))
    if dataset and len(dataset.states) > 1:
        fields["state"] = _listed(request, "state", dataset.states, automatic)
    if "area" in answers:
        fields["area"] = field("area", _LABELS["area"], answers["area"])
    if kinds_of(variable):
        fields["kind"] = _listed(request, "kind", kinds_of(variable), automatic)
    rare = {"source": field("source", tr("Source"), answers.get("source", ""), placeholder=request.file_name)}
    if variable.table == "projections":
        del rare["source"]
        fields["source"] = field(
            "source", _LABELS["source"], answers.get("source", ""), placeholder=_A_SOURCE
        )
    if variable.table == "boundaries":
        rare["crs"] = field("crs", _LABELS["crs"], answers.get("crs", ""))
    else:
        rare["decimal"] = _listed(request, "decimal", (",", "."), automatic)
    idle = {"accept", "own_areas" if dataset else "add_areas"}
    idle |= {"relabel", "add_up", "skip_unreadable"} if variable.table == "boundaries" else set()
    switches = {
        name: field(name, _LABELS[name], answers.get(name, ""), toggle=True)
        for name in SWITCHES
        if name not in idle or (name in answers and name != "accept")
    }
    shown, *folded = (
        html.Div([f for option, f in group.items() if option != asked], className="import-fields")
        for group in (fields, rare, switches)
    )
    return [shown, fold(tr("More corrections"), *folded)]


def question_block(request: Request, question: Question) -> Any:
    option = question.option
    if option == "where" and not question.answers:
        return notice(question.ask, "error")
    if option in SWITCHES:
        answer = button(_LABELS[option], "preview", {option: "1"})
    elif question.answers and option != "year":
        option = WHERE + question.answers[0].partition("=")[0] if option == "where" else option
        answer = field(option, _label(option), "", {"": tr("Choose…"), **_titled(option, question.answers)})
    else:
        hint = _A_SOURCE if option == "source" else ", ".join(question.answers[-3:])
        answer = field(option, _LABELS[option], request.answers.get(option, ""), placeholder=hint)
    return html.Div(notice(question.ask, "warning", answer), id="import-question")


def match_fields(request: Request, report: Report) -> Any:
    """For each name that found no area, the areas that it might mean."""
    answered = {
        o.removeprefix(MATCH): ((code, code),) for o, code in request.answers.items() if o.startswith(MATCH)
    }
    fields = [
        field(
            MATCH + text, text, request.answers.get(MATCH + text, ""), {"": tr("Leave it out"), **dict(areas)}
        )
        for text, areas in {**answered, **report.unmatched}.items()
    ]
    return fold(tr("Match names by hand"), html.Div(fields, className="import-fields")) if fields else None
