"""Where an import from the dashboard goes. The browser names a kind of target, never a folder."""

from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from popdash.dataset import Dataset, is_dataset, update_dataset
from popdash.errors import DatasetError
from popdash.i18n import msg, tr
from popdash.sources.catalog import EXAMPLE, GIVEN, OWN, SIMULATED, Catalog, home, writing_folder
from popdash.sources.importing.checked.preview import Preview
from popdash.sources.importing.reading import is_about
from popdash.sources.importing.stored import journal
from popdash.sources.importing.stored.storing import store, why_read_only
from popdash.text import slug

THIS, COPY, NEW = "this", "copy", "new"


@dataclass(frozen=True)
class Target:
    """`shown` is the name of the dataset on show; `into` is that one, a copy of it, or a new one."""

    catalog: Catalog
    shown: str
    into: str

    @classmethod
    def choose(cls, catalog: Catalog, shown: str, into: str | None, raw: bytes) -> "Target":
        """What the user chose, else what suits the file."""
        allowed = cls.allowed(catalog, shown)
        if into not in allowed and shown == EXAMPLE and is_about(raw, catalog.open(shown)):
            into = COPY
        return cls(catalog, shown, into if into in allowed else allowed[0])

    @staticmethod
    def allowed(catalog: Catalog, shown: str) -> tuple[str, ...]:
        """The likeliest first: someone looking at the example has yet to start a dataset."""
        if not why_read_only(catalog.folders()[shown]):
            return THIS, NEW
        return (NEW, COPY) if shown == EXAMPLE else (COPY, NEW)

    @property
    def dataset(self) -> Dataset | None:
        return None if self.into == NEW else self.catalog.open(self.shown)

    def store(self, preview: Preview) -> str:
        """Store the preview, and give the name under which the catalog now lists its dataset."""
        if preview.pending:
            raise preview.pending
        folder = self.catalog.folders()[self.shown]
        if self.into == NEW:
            folder = self._first_folder(preview) or _free_folder(preview.known.settings.name)
        elif self.into == COPY or folder is None:
            folder = _copied(self.catalog.open(self.shown))
        store(preview, folder)
        return GIVEN if folder == self.catalog.given else folder.name

    def _first_folder(self, preview: Preview) -> Path | None:
        """The folder that downloads go to, while it is empty. The user's own one is for municipalities."""
        folder = writing_folder(self.catalog.given)
        fits = self.catalog.given or preview.known.settings.level == "municipality"
        return folder if fits and not is_dataset(folder) and not why_read_only(folder) else None


def _free_folder(name: str) -> Path:
    """Creating the folder is what claims its name."""
    stem = slug(name)[:40] or "data"
    for number in count(2 if stem in (GIVEN, OWN, EXAMPLE, SIMULATED) else 1):
        folder = home() / (stem if number == 1 else f"{stem}-{number}")
        try:
            folder.mkdir(parents=True)
            break
        except FileExistsError:
            continue
        except OSError as error:
            problem = msg(
                "Cannot create {file} ({reason}). Choose another name.", file=stem, reason=error.strerror
            )
            raise DatasetError(problem) from error
    return folder


def _copied(dataset: Dataset) -> Path:
    settings = replace(journal.forget(dataset.settings), name=tr("{name} (copy)", name=dataset.settings.name))
    folder = _free_folder(settings.name)
    update_dataset(folder, lambda _: replace(dataset, settings=settings))
    return folder
