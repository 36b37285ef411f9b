"""How much may be read. Each limit is checked before the memory is taken."""

import zipfile

from pyfuncs.errors import InputError

MOST_FILE_BYTES = 1000 * 10**6
MOST_UNPACKED_BYTES = 300 * 10**6
MOST_ROWS, MOST_CELLS = 5_000_000, 25_000_000
MOST_NUMBERS = 100_000_000
"""In a CSV or Parquet file of simulations or of periods."""


def require_size(name: str, rows: int, cells: int, most_cells: int = MOST_CELLS) -> None:
    most_rows = MOST_ROWS * most_cells // MOST_CELLS
    if rows > most_rows or cells > most_cells:
        fitting = min(most_rows, most_cells * rows // max(cells, 1))
        raise InputError(
            f"{name} is too large: a table takes up to {most_rows:,} rows and {most_cells:,} "
            f"cells. About {fitting:,} rows like these would fit"
        )


def require_small_unpacked(archive: zipfile.ZipFile) -> None:
    """No part is ever unpacked beyond the size that it states."""
    if (size := sum(info.file_size for info in archive.infolist())) > MOST_UNPACKED_BYTES:
        raise InputError(
            f"it unpacks to {size / 1e6:,.0f} MB, and up to {MOST_UNPACKED_BYTES / 1e6:,.0f} MB "
            "would fit. Move its large tables to CSV or Parquet files"
        )
