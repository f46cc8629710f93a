"""Population estimates for Brazilian municipalities, compared side by side. See docs/python-api.md."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from popdash.ages import Assumptions, project_ages
    from popdash.comparison import compare
    from popdash.dataset import Dataset, read_dataset, write_dataset
    from popdash.errors import PopdashError
    from popdash.estimation import Plan, estimate
    from popdash.fpm import project_fpm
    from popdash.i18n import use_language
    from popdash.methods.registry import registry
    from popdash.migration import analyse_migration
    from popdash.sources.catalog import load_dataset
    from popdash.sources.download import fetch
    from popdash.sources.importing import import_file, preview_import, undo_import
    from popdash.sources.simulator import simulate
    from popdash.study import Study
    from popdash.study.official_figures import official_figures, official_tests
    from popdash.study.worth import symptom_worth

__version__ = "0.1.0"
__all__ = [
    "Assumptions",
    "Dataset",
    "Plan",
    "PopdashError",
    "Study",
    "analyse_migration",
    "compare",
    "estimate",
    "fetch",
    "import_file",
    "load_dataset",
    "official_figures",
    "official_tests",
    "preview_import",
    "project_ages",
    "project_fpm",
    "read_dataset",
    "registry",
    "simulate",
    "symptom_worth",
    "undo_import",
    "use_language",
    "write_dataset",
]

# Each is imported when first used, so that `popdash --help` does not wait for pandas.
_HOMES = {
    "ages": ("Assumptions", "project_ages"),
    "comparison": ("compare",),
    "dataset": ("Dataset", "read_dataset", "write_dataset"),
    "errors": ("PopdashError",),
    "estimation": ("Plan", "estimate"),
    "fpm": ("project_fpm",),
    "i18n": ("use_language",),
    "methods": ("registry",),
    "migration": ("analyse_migration",),
    "sources.catalog": ("load_dataset",),
    "sources.download": ("fetch",),
    "sources.importing": ("import_file", "preview_import", "undo_import"),
    "sources.simulator": ("simulate",),
    "study": ("Study",),
    "study.official_figures": ("official_figures", "official_tests"),
    "study.worth": ("symptom_worth",),
}


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*globals(), *__all__]
