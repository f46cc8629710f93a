"""Tables whose columns have names and types: DBF and Parquet."""

import re
import struct
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from popdash.errors import PopdashError
from popdash.i18n import msg
from popdash.sources.importing.opened import limits
from popdash.sources.importing.opened.delimited import code_page
from popdash.sources.importing.opened.workbooks import cell_text, damaged

if TYPE_CHECKING:
    import pyarrow as pa
    import pyarrow.parquet as pq

PARQUET = b"PAR1"
_DBF_VERSIONS = b"\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8b\x8e\xcb\xf5\xfb"
_DBF_BLOCK = 32  # the header's first part, and each field's description
_DBF_TEXTUAL, _DBF_ELSEWHERE = b"CNFDL", b"MGP0"  # GDAL reads the first; the second are not in the file
_BATCH_ROWS, _SAMPLE = 20_000, 1_000_000


def is_dbf(raw: bytes) -> bool:
    if len(raw) <= 2 * _DBF_BLOCK or raw[0] not in _DBF_VERSIONS:
        return False
    return raw[2] <= 12 and raw[3] <= 31 and raw[_DBF_BLOCK + 11 : _DBF_BLOCK + 12].isupper()


def check_dbf(raw: bytes) -> bytes:
    """Hold a DBF's header to the limits and to the file's length. Gives each field's type."""
    if not is_dbf(raw):
        raise damaged()
    records, start, width = struct.unpack_from("<IHH", raw, 4)
    fields = b""
    for at in range(_DBF_BLOCK, min(start, len(raw)) - _DBF_BLOCK + 1, _DBF_BLOCK):
        if raw[at] in b"\r\x00":
            break
        fields += raw[at + 11 : at + 12]
    # A DBC is a DBF's header, a checksum, and records packed by PKWARE's implode, which opens with its mode.
    if re.match(rb"(?s).{4}[\x00\x01][\x04-\x06]", raw[start : start + 6]):
        raise PopdashError(
            msg(
                "This is a DBC, DATASUS's compressed DBF. Expand it in TabWin (Arquivo, Comprime/Expande .DBF) "
                "and import the DBF, or save a table from TabNet."
            )
        )
    limits.check_cells(records * len(fields), len(fields))
    if len(raw) < start + records * width:
        raise damaged()
    return fields


def dbf_encoding(raw: bytes) -> str:
    """By the text itself, since DATASUS's files and many others declare no code page or a wrong one."""
    records = raw[struct.unpack_from("<H", raw, 8)[0] :]
    try:
        records.decode()
    except UnicodeDecodeError as error:
        return code_page(records[max(0, error.start - 1) :][:_SAMPLE])
    return "utf-8"


def read_dbf(raw: bytes) -> Iterator[list[str]]:
    import pyarrow as pa
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    kinds = check_dbf(raw)
    if any(kind not in _DBF_TEXTUAL + _DBF_ELSEWHERE for kind in kinds):
        raise PopdashError(msg("This DBF has Visual FoxPro's binary fields. Save it as CSV or as dBASE III."))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        (Path(folder) / "table.dbf").write_bytes(raw)
        try:
            frame = pyogrio.read_dataframe(
                Path(folder) / "table.dbf", encoding=dbf_encoding(raw), read_geometry=False
            )
        except (DataSourceError, DataLayerError, ValueError) as error:
            raise damaged() from error
    held = [at for at, kind in enumerate(kinds[: frame.shape[1]]) if kind in _DBF_TEXTUAL]
    return _rows(pa.Table.from_pandas(frame.iloc[:, held], preserve_index=False))


def open_parquet(raw: bytes) -> "pq.ParquetFile":
    """A Parquet file whose footer shows it to be within the limits."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        about = pq.read_metadata(pa.BufferReader(raw))
        limits.check_cells(about.num_rows * about.num_columns, about.num_columns)
        limits.check_unpacked(sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups)))
        # A text that is stored once may stand on every row, so it stays stored once until that is measured.
        paths = [about.schema.column(at).path for at in range(about.num_columns)]
        return pq.ParquetFile(pa.BufferReader(raw), read_dictionary=paths)
    except PopdashError:
        raise
    except (pa.ArrowException, OSError, ValueError) as error:
        raise damaged() from error


def read_columns(file: "pq.ParquetFile", names: list[str]) -> "pa.Table":
    import pyarrow as pa
    import pyarrow.compute as pc

    try:
        table = file.read(names, use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise damaged() from error
    texts = [
        chunk
        for column in table.columns
        for chunk in column.chunks
        if pa.types.is_dictionary(chunk.type) and not pa.types.is_primitive(chunk.type.value_type)
    ]
    lengths = (pc.binary_length(chunk.dictionary).take(chunk.indices) for chunk in texts)
    limits.check_unpacked(sum(pc.sum(length).as_py() or 0 for length in lengths))
    plain = [c.cast(c.type.value_type) if pa.types.is_dictionary(c.type) else c for c in table.columns]
    return pa.table(plain, names=table.column_names)


def plain_columns(file: "pq.ParquetFile") -> list[str]:
    """Without lists, shapes and pandas's unnamed row numbers."""
    import pyarrow as pa

    names = []
    for field in file.schema_arrow:
        kind = field.type.value_type if pa.types.is_dictionary(field.type) else field.type
        opaque = pa.types.is_nested(kind) or pa.types.is_binary(kind) or pa.types.is_large_binary(kind)
        row_numbers = field.name.startswith("__index_level_") and pa.types.is_integer(kind)
        if not (opaque or row_numbers):
            names.append(field.name)
    return names


def read_parquet(raw: bytes) -> Iterator[list[str]]:
    file = open_parquet(raw)
    return _rows(read_columns(file, plain_columns(file)))


def _rows(table: "pa.Table") -> Iterator[list[str]]:
    yield table.column_names
    for batch in table.to_batches(_BATCH_ROWS):
        yield from map(list, zip(*map(_texts, batch.columns), strict=True))


def _texts(column: "pa.Array") -> list[str]:
    import pyarrow as pa

    if pa.types.is_integer(column.type) or pa.types.is_string(column.type):
        return column.cast(pa.string()).fill_null("").to_pylist()
    if pa.types.is_decimal(column.type) or pa.types.is_float32(column.type):
        column = column.cast(pa.string()).cast(pa.float64())  # by way of text, which adds no digits
    return [cell_text(cell) for cell in column.to_pylist()]
