"""A method as 0.1.0 told people to write one."""

from popdash.i18n import msg
from popdash.methods import Family, Inputs, Method


def no_change(inputs: Inputs):
    """Every area stays as it was last counted."""
    return inputs.last


METHODS = (
    Method(
        name="no-change",
        function=no_change,
        title=msg("No change"),
        family=Family.TREND,
        colour="#607d8b",
        summary=msg("Every area stays as it was last counted."),
        formula=r"\hat P = P_1",
        reference="Smith, Tayman and Swanson (2001)",
    ),
)
