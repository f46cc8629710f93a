"""The Dataset, its folder format, comparable areas, levels and boundaries."""

from popdash.dataset.areas import Areas, own_areas, study_areas
from popdash.dataset.boundaries import Boundaries
from popdash.dataset.folder import is_dataset, read_dataset, update_dataset, write_dataset
from popdash.dataset.model import Dataset
from popdash.dataset.settings import Origin, Settings, SymptomInfo

__all__ = [
    "Areas",
    "Boundaries",
    "Dataset",
    "Origin",
    "Settings",
    "SymptomInfo",
    "is_dataset",
    "own_areas",
    "read_dataset",
    "study_areas",
    "update_dataset",
    "write_dataset",
]
