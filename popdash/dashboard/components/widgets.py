"""The few React components in assets/, as Dash components."""

from typing import Any

from dash.development.base_component import Component


class Widget(Component):
    _namespace = "popdash"
    _type = "Widget"

    def __init__(self, kind: str, **props: Any) -> None:
        self._type = kind
        self._prop_names = self.available_properties = [*props]
        self._valid_wildcard_attributes = self.available_wildcard_properties = []
        super().__init__(**props)


def widget(kind: str, children: Any = None, /, **props: Any) -> Widget:
    return Widget(kind, **props) if children is None else Widget(kind, children=children, **props)
