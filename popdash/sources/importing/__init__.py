"""Import of files as planners save them.

One reader serves every layout: bytes become grids (`grid`), the columns of areas are found by what they
hold (`identity`), the table around them is cut out (`layout`), and its values become one long list
(`cells`), which is reduced to a value for each area and year (`repeats`, `ages`, `migration`).
"""

from popdash.sources.importing.api import import_file, import_template, preview_import, undo_import
from popdash.sources.importing.choices import Choices, Question
from popdash.sources.importing.preview import Preview

__all__ = [
    "Choices",
    "Preview",
    "Question",
    "import_file",
    "import_template",
    "preview_import",
    "undo_import",
]
