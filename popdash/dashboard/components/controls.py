"""Controls. Each is tied to one parameter of the URL, and a change goes straight there."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from popdash.dashboard.components.blocks import Text
from popdash.dashboard.components.widgets import Widget, widget
from popdash.i18n import tr


@dataclass(frozen=True)
class Choice:
    value: object
    label: Text
    group: Text | None = None
    disabled: Text | None = None  # the reason
    hint: Text | None = None
    colour: str | None = None
    also: Mapping[str, object] = field(
        default_factory=dict
    )  # other parameters that picking it sets; None removes

    def props(self) -> dict[str, Any]:
        texts = {
            name: str(value) for name, value in vars(self).items() if value is not None and name != "also"
        }
        return {**texts, "also": dict(self.also)} if self.also else texts


Choices = Iterable[Choice] | Mapping[Any, Text]


def _control(
    kind: str, param: str, label: Text, hint: Text | None, choices: Choices = (), **props: Any
) -> Widget:
    listed = (
        [Choice(value, text) for value, text in choices.items()] if isinstance(choices, Mapping) else choices
    )
    options = [choice.props() for choice in listed]
    return widget(kind, param=param, label=str(label), hint=hint and str(hint), options=options, **props)


def select(param: str, label: Text, choices: Choices, value: object, *, hint: Text | None = None) -> Widget:
    return _control("Select", param, label, hint, choices, value=str(value))


def segments(param: str, label: Text, choices: Choices, value: object, *, hint: Text | None = None) -> Widget:
    """Two to five short choices, all in sight."""
    return _control("Segments", param, label, hint, choices, value=str(value))


def checks(
    param: str, label: Text, choices: Choices, values: Collection[str], *, hint: Text | None = None
) -> Widget:
    """One or more choices, as a comma-separated parameter. In a long list the groups fold."""
    return _control("Checks", param, label, hint, choices, value=",".join(values))


def switch(
    param: str, label: Text, value: bool, *, hint: Text | None = None, disabled: bool = False
) -> Widget:
    return _control("Switch", param, label, hint, value=str(int(value)), disabled=disabled)


def text_box(
    param: str,
    label: Text,
    value: str,
    *,
    hint: Text | None = None,
    placeholder: Text = "",
    numeric: bool = False,
) -> Widget:
    """Applied on Enter or on leaving the box. An empty box removes the parameter."""
    return _control("TextBox", param, label, hint, value=value, placeholder=str(placeholder), numeric=numeric)


def slider(
    param: str,
    label: Text,
    low: float,
    high: float,
    value: float,
    *,
    step: float = 1,
    hint: Text | None = None,
) -> Widget:
    return _control("Slider", param, label, hint, value=str(value), low=low, high=high, step=step)


def search(param: str, label: Text, choices: Choices, value: object, *, hint: Text | None = None) -> Widget:
    """One of very many choices, found by typing, with or without accents."""
    texts = {"placeholder": tr("Type a name"), "nothing": tr("Nothing found")}
    return _control("Search", param, label, hint, choices, value="" if value is None else str(value), **texts)


def action(label: Text, changes: Mapping[str, object], *, primary: bool = False) -> Widget:
    """A button that sets parameters (None removes one) and keeps the scroll position."""
    return widget("Action", label=str(label), changes=dict(changes), primary=primary)
