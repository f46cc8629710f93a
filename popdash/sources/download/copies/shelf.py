"""One download's copies: each asked for once, held to its checksum, read, and checked against Brazil's totals."""

import hashlib

import pandas as pd

from popdash.cache import digest, on_disk
from popdash.i18n import msg
from popdash.sources.download.client import Client
from popdash.sources.download.copies.manifest import Copy, manifest
from popdash.sources.download.copies.readers import imported, read_copy
from popdash.sources.download.failures import BadReply, SourceError, Unavailable

GONE = (404, 410, 451)


class Shelf:
    """Rows are for all Brazil, whichever states were asked for: the manifest's totals are the country's."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._read: dict[str, pd.DataFrame | SourceError] = {}
        self._census_list: pd.DataFrame | SourceError | None = None

    def rows(self, name: str) -> pd.DataFrame:
        """The copy of this name in the manifest. Raises SourceError, each time, if it cannot be used."""
        if name not in self._read:
            try:
                self._read[name] = self._checked_rows(manifest()[name])
            except SourceError as error:
                self._read[name] = error
        return _unless_failed(self._read[name])

    def areas(self) -> pd.DataFrame:
        """Brazil's municipalities: IBGE's list, else the 2022 census's, so that one lost copy costs no other."""
        try:
            return self.rows("municipalities")
        except SourceError:
            return self.census_list()

    def census_list(self) -> pd.DataFrame:
        """`code, name, state` of the municipalities in the 2022 census."""
        if self._census_list is None:
            copy = manifest()["census-2022"]
            try:
                self._census_list = imported(copy.file, self._bytes(copy), None, **copy.importer).known.areas
            except SourceError as error:
                self._census_list = error
        return _unless_failed(self._census_list)[["code", "name", "state"]]

    def _bytes(self, copy: Copy) -> bytes:
        try:
            raw = self._client.get(copy.address)
        except Unavailable as error:
            if error.status not in GONE:
                raise
            raise Unavailable(msg("The copy {file} is no longer at its address.", file=copy.file)) from error
        if len(raw) != copy.size or hashlib.sha256(raw).hexdigest() != copy.sha256:
            raise BadReply(msg("The copy {file} has the wrong checksum, and was not used.", file=copy.file))
        return raw

    def _checked_rows(self, copy: Copy) -> pd.DataFrame:
        raw = self._bytes(copy)
        listed = "" if copy.reader == "hierarchy" else ",".join(self.areas()["code"])
        rows = on_disk("copy-1", digest(repr(copy), listed), lambda: read_copy(copy, raw, self.areas))
        for year, total in copy.totals.items():
            summed = float(rows.loc[rows["year"] == int(year), "value"].sum())
            if abs(summed - total) > copy.tolerance * total:
                raise BadReply(
                    msg(
                        "The copy {file} was not used: it adds up to {summed:,.0f} in {year}, and the "
                        "expected total is {total:,.0f}.",
                        file=copy.file,
                        summed=summed,
                        year=year,
                        total=total,
                    )
                )
        return rows


def _unless_failed(result: pd.DataFrame | SourceError) -> pd.DataFrame:
    if isinstance(result, SourceError):
        raise result
    return result
