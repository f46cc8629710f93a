"""Cards, sentences and notes."""

from collections.abc import Iterable
from typing import Any, Literal

from dash import html

from popdash.dashboard.components.widgets import widget
from popdash.dataset import Dataset
from popdash.i18n import Message, tr
from popdash.methods.symptoms import symptom_title

Text = Message | str
NOTES_SHOWN = 3


def card(
    title: Text, *body: Any, lead: Text | None = None, source: Text | None = None, id: str | None = None
) -> html.Section:
    """A titled block. Let the title state the finding, and `lead` say how to read what follows."""
    children = [
        html.H2(str(title)),
        html.P(str(lead), className="lead") if lead else None,
        *body,
        _source(source) if source else None,
    ]
    named: dict[str, Any] = {"id": id} if id else {}
    return html.Section([child for child in children if child is not None], className="card", **named)


def _source(text: Text) -> html.P:
    """What the figures rest on, then the credit. The browser hides either where the page has said it."""
    basis, opening, credit = str(text).partition(tr("Source:"))
    parts = {"basis": basis, "credit": opening + credit}
    return html.P(
        [html.Span(part, className=kind) for kind, part in parts.items() if part], className="source"
    )


def columns(*blocks: Any) -> html.Div:
    """Side by side where there is room."""
    return html.Div([block for block in blocks if block is not None], className="columns")


def verdict(sentence: Text, *details: Text | None) -> html.Section:
    """The page's answer in one sentence, with smaller ones under it."""
    lines = [html.P(str(detail)) for detail in details if detail]
    return html.Section([html.P(str(sentence), className="sentence"), *lines], className="verdict")


def figures(*items: tuple[Text, Text] | tuple[Text, Text, Text]) -> html.Dl:
    """A row of key figures, each (label, value) or (label, value, remark)."""
    return html.Dl(
        [
            html.Div(
                [
                    html.Dt(str(label)),
                    html.Dd(str(value)),
                    *(html.Dd(str(r), className="remark") for r in rest),
                ]
            )
            for label, value, *rest in items
        ],
        className="figures",
    )


def notice(
    text: Text, kind: Literal["info", "warning", "error", "success", "simulated"] = "info", *extra: Any
) -> html.Div:
    role = "alert" if kind == "error" else "note"
    return html.Div([html.Span(str(text)), *extra], className=f"notice {kind}", role=role)


def fold(title: Text, *body: Any, open: bool = False) -> Any:
    """Folded away until asked for. It stays as the user left it when the page is redrawn."""
    return widget("Fold", [part for part in body if part is not None], title=str(title), open=open)


def notes(messages: Iterable[Text]) -> html.Div | None:
    """Caveats. Past the first few they fold away."""
    items = [html.Li(text) for text in dict.fromkeys(map(str, messages))]
    shown, rest = (items, []) if len(items) <= NOTES_SHOWN + 1 else (items[:NOTES_SHOWN], items[NOTES_SHOWN:])
    folded = [fold(tr("{n} more notes", n=len(rest)), html.Ul(rest))] if rest else []
    return html.Div([html.Ul(shown), *folded], className="notes") if items else None


def swatch(colour: str, label: Text) -> html.Span:
    return html.Span(str(label), className="swatch", style={"--colour": colour})


def download_link(
    href: str, label: Text = "CSV", *, primary: bool = False, about: Text | None = None
) -> html.A:
    """A button for a URL from `View.download`."""
    title = tr("Download: {what}", what=about or label)
    texts: dict[str, Any] = {
        "data-working": tr("Preparing…"),
        "data-failure": tr("The file did not arrive. Check that the server is running, and try again."),
    }
    return html.A(
        str(label),
        href=href,
        download="",
        title=title,
        className="button download" + " primary" * primary,
        **texts,
    )


def _by_publisher(sources: Iterable[str]) -> list[str]:
    """Name each publisher once: "IBGE, SIDRA 202" and "IBGE, SIDRA 475" give "IBGE, SIDRA 202, SIDRA 475"."""
    tables: dict[str, list[str]] = {}
    for source in dict.fromkeys(sources):
        publisher, *rest = source.split(", ", 1)
        tables.setdefault(publisher, []).extend(rest)
    return [", ".join([publisher, *names]) for publisher, names in tables.items()]


def source_line(dataset: Dataset, symptoms: Iterable[str] = ()) -> str:
    """The credit under a figure."""
    settings = dataset.settings
    if settings.simulated:
        return tr("Source: simulated data, not a real place.")
    counted = [origin.source for origin in settings.origins if origin.table == "population"]
    sources = _by_publisher(counted) or [tr('dataset "{name}"', name=settings.name)]
    sources += [
        f"{symptom_title(name)}: {info.source}"
        for name, info in settings.symptoms.items()
        if name in symptoms and info.source
    ]
    return tr("Source: {sources}. Calculated by popdash.", sources="; ".join(sources))
