"""How large a file may be. Each bound is checked before the work that it guards."""

from popdash.errors import PopdashError
from popdash.i18n import msg

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 250 * MEGABYTE
MAX_CELLS = 10_000_000
MAX_COLUMNS = 6_000
MAX_TABLES = 200


def check_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise PopdashError(
            msg(
                "The file has {size:,.1f} MB, and the limit is {limit:,d} MB. Split it by state or by year.",
                size=size / MEGABYTE,
                limit=MAX_FILE_BYTES // MEGABYTE,
            )
        )


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise PopdashError(
            msg(
                "Unpacked, the file is over the limit of {limit:,d} MB. Split it by state or by year.",
                limit=MAX_UNPACKED_BYTES // MEGABYTE,
            )
        )


def check_cells(cells: int, columns: int = 0) -> None:
    if cells > MAX_CELLS or columns > MAX_COLUMNS:
        raise PopdashError(
            msg(
                "The file is over the limit of {cells:,d} cells or {columns:,d} columns. Delete what is not "
                "needed, including stray cells far from the table.",
                cells=MAX_CELLS,
                columns=MAX_COLUMNS,
            )
        )


def check_tables(tables: int) -> None:
    if tables > MAX_TABLES:
        raise PopdashError(
            msg("The file has more than {limit:,d} sheets or tables. Split it.", limit=MAX_TABLES)
        )
