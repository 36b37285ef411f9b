"""CSV, xlsx and Parquet files as rows of cells."""

import codecs
import csv
import hashlib
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pyfuncs.cells.context import Context, Reading
from pyfuncs.cells.limits import MOST_CELLS, MOST_FILE_BYTES, require_size, require_small_unpacked
from pyfuncs.cells.numbers import readings
from pyfuncs.cells.paths import locate, require_path
from pyfuncs.cells.supply import in_force
from pyfuncs.cells.values import Grid, as_cell, as_grid
from pyfuncs.errors import InputError, show, suggest

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".parquet")
_DELIMITERS = "\t;|,"
"""Commas come last: where another does as well, they are decimal marks."""
_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


class Sheet(NamedTuple):
    """Rows of cells, and where they came from."""

    rows: Grid
    origin: str = ""
    usual_mark: str | None = None
    """The decimal mark to assume where the numbers do not show theirs."""
    delimited: bool = False
    notes: tuple[str, ...] = ()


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
    path, content = read_file(text, context, SUFFIXES, wanted)
    suffix = path.suffix.lower()
    try:
        if suffix == ".parquet":
            require_small_parquet(content, path.name, MOST_CELLS)
            return [Sheet(as_grid(pd.read_parquet(io.BytesIO(content))), path.name)]
        if suffix in (".xlsx", ".xlsm"):
            return list(_workbook(content, path.name, context.reading.sheet))
        return [_delimited(content, path.name, context.reading)]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has errors of its own for a damaged file
        raise InputError(f"{path.name} cannot be read as a {suffix[1:]} file ({error})") from None


def require_small_parquet(content: bytes, name: str, most_cells: int) -> None:
    from pyarrow import parquet

    stated = parquet.read_metadata(io.BytesIO(content))
    require_size(name, stated.num_rows, stated.num_rows * stated.num_columns, most_cells)


def require_small_text(content: bytes, name: str, most_cells: int) -> None:
    rows = max(content.count(b"\n"), content.count(b"\r"))
    sample = content[:100_000]
    commonest = max(_DELIMITERS.encode(), key=sample.count)
    require_size(name, rows, rows + content.count(commonest), most_cells)


def _decode(content: bytes, name: str, stated: str | None) -> tuple[str, str]:
    """The text, and the encoding that it was in."""
    marked = next((codec for bom, codec in _BOMS.items() if content.startswith(bom)), None)
    if marked or stated:
        candidates = [marked or stated or ""]
    elif 4 * content[:200].count(0) > len(content[:200]):
        candidates = [
            "utf-16-be" if content[:200:2].count(0) > content[1:200:2].count(0) else "utf-16-le"
        ]
    else:
        candidates = ["utf-8", "cp1252"]
    for codec in candidates:
        try:
            return content.decode(codec), codec
        except UnicodeError:
            continue
    raise InputError(f"{name} is not in {' or '.join(candidates)}. Give the setting encoding")


def _delimited(content: bytes, name: str, reading: Reading) -> Sheet:
    require_small_text(content, name, MOST_CELLS)
    text, codec = _decode(content, name, reading.encoding)
    text = text.rstrip("\x1a")
    odd = (
        codec == "cp1252" and not reading.encoding and re.search(r"[^\0-\x7f]{3}|Ã[^\0-\x7f]", text)
    )
    notes = ("read as Windows-1252: if its names look wrong, give the setting encoding",) * bool(
        odd
    )
    sample = [line for line in text[:20_000].splitlines() if line.strip()]

    def even_lines(delimiter: str) -> int:
        """How many lines the delimiter splits into the same number of fields."""
        rows = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in sample
        )
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    delimiter = max(_DELIMITERS, key=even_lines)
    split = [line for line in sample[:-1] or sample if "," in line]
    if (
        delimiter == ","
        and split
        and "," not in sample[0]
        and all("," in readings(n) for n in split)
    ):
        delimiter = ";"  # one column, with decimal commas
    source = io.StringIO(text, newline="")
    rows = csv.reader(source, delimiter=delimiter, skipinitialspace=True)
    grid = [[as_cell(field) for field in row] for row in rows]
    return Sheet(grid, name, "." if delimiter == "," else None, delimited=True, notes=notes)


def _workbook(content: bytes, name: str, wanted: str | None) -> Iterator[Sheet]:
    """Read with openpyxl, which keeps error cells apart from blanks."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_small_unpacked(archive)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and drawings, which are not read
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
            for computed in (True, False)
        )
        titles = [sheet.title for sheet in values.worksheets]
        chosen = [title for title in titles if not wanted or title.casefold() == wanted.casefold()]
        if wanted and not chosen:
            raise InputError(f"{name} has no sheet {show(wanted)}.{suggest(wanted, titles)}")
        for title in chosen:
            values[title].reset_dimensions()  # some writers state too few rows
            formulas[title].reset_dimensions()
            rows: Grid = []
            cells = 0
            for row, typed in zip(values[title].rows, formulas[title].rows, strict=True):
                require_size(name, len(rows) + 1, cells := cells + len(row))
                # A formula never calculated must not pass for a blank.
                rows.append(
                    [
                        as_cell(twin.value if _uncalculated(cell, twin) else cell.value)
                        for cell, twin in zip(row, typed, strict=True)
                    ]
                )
            yield Sheet(rows, f"{name}, sheet {title}")


def _uncalculated(cell: object, twin: object) -> bool:
    return (
        getattr(twin, "data_type", "") == "f"
        and getattr(cell, "value", None) is None
        and getattr(cell, "data_type", "") == "n"
    )
