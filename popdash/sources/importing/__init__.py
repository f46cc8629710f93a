"""Import of files as planners save them.

One reader serves every layout, in stages that `reading` runs in order. A file is `opened` into grids of text. These
are `understood` as one value for each area and year, with their names and codes `matched` to the dataset's areas.
The result is `checked`, shown as a preview, and `stored`.
"""

from popdash.sources.importing.api import import_file, import_template, preview_import, undo_import
from popdash.sources.importing.checked.preview import Preview
from popdash.sources.importing.choices import Choices, Question

__all__ = [
    "Choices",
    "Preview",
    "Question",
    "import_file",
    "import_template",
    "preview_import",
    "undo_import",
]
