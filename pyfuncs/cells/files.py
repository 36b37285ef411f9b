"""CSV, xlsx and Parquet files as rows of cells."""

import hashlib
import io
import re
from pathlib import Path

import pandas as pd

from pyfuncs.cells.context import Context
from pyfuncs.cells.formats.delimited import read_delimited
from pyfuncs.cells.formats.workbooks import read_workbook
from pyfuncs.cells.limits import MOST_CELLS, MOST_FILE_BYTES, require_size
from pyfuncs.cells.paths import locate, require_path
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.supply import in_force
from pyfuncs.cells.values import as_grid
from pyfuncs.errors import InputError

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".parquet")


def file_digest(path: str | Path) -> str | None:
    """A hash of a file's content, or None where it cannot be read."""
    if supply := in_force.get():
        content = supply.files.get(str(path))
        return hashlib.sha256(content).hexdigest() if isinstance(content, bytes) else None
    try:
        with Path(path).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return None


def read_file(
    text: str, context: Context, suffixes: tuple[str, ...], wanted: str
) -> tuple[Path, bytes]:
    """The file that a cell names, and its content. The context notes what was read."""
    require_path(text, suffixes, wanted)
    supply = in_force.get()
    path = Path(text) if supply else locate(text, context.folder)
    try:
        if not supply and (size := path.stat().st_size) > MOST_FILE_BYTES:
            raise InputError(
                f"{path.name} has {size / 1e6:,.0f} MB, "
                f"and up to {MOST_FILE_BYTES / 1e6:,.0f} MB would fit"
            )
        content = supply.read(text) if supply else path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    context.files[text if supply else str(path)] = hashlib.sha256(content).hexdigest()
    return path, content


def read_sheets(text: str, context: Context) -> list[Sheet]:
    wanted = "a table with a header row, or the path of a CSV, xlsx or Parquet file"
    wanted += ". For another formula's table, write A1#, or keep it with RE_TABLE"
    named = re.fullmatch(r"(.+\.xls[xm])!'?([^/\\]+?)'?", text, re.IGNORECASE)
    text, sheet = named.groups() if named else (text, context.reading.sheet)
    path, content = read_file(text, context, SUFFIXES, wanted)
    suffix = path.suffix.lower()
    try:
        if suffix == ".parquet":
            require_small_parquet(content, path.name, MOST_CELLS)
            return [Sheet(as_grid(pd.read_parquet(io.BytesIO(content))), path.name)]
        if suffix in (".xlsx", ".xlsm"):
            return list(read_workbook(content, path.name, sheet))
        return [read_delimited(content, path.name, context.reading)]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own for a damaged file
        raise InputError(f"{path.name} cannot be read as a {suffix[1:]} file ({error})") from None


def require_small_parquet(content: bytes, name: str, most_cells: int) -> None:
    from pyarrow import parquet

    stated = parquet.read_metadata(io.BytesIO(content))
    require_size(name, stated.num_rows, stated.num_rows * stated.num_columns, most_cells)
