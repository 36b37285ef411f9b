"""CSV files, whatever their encoding and delimiter."""

import codecs
import csv
import io
import re
from collections import Counter

from pyfuncs.cells.context import Reading
from pyfuncs.cells.limits import MOST_CELLS, require_size
from pyfuncs.cells.numbers import readings
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.values import Grid, as_cell
from pyfuncs.errors import InputError

_DELIMITERS = "\t;|,"
"""Commas come last: where another does as well, they are decimal marks."""
_GARBLED = re.compile(r"[^\0-\x7f]{3}|Ã[^\0-\x7f]")
_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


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


def read_delimited(content: bytes, name: str, reading: Reading) -> Sheet:
    require_small_text(content, name, MOST_CELLS)
    text, codec = _decode(content, name, reading.encoding)
    notes = []
    if codec == "cp1252" and not reading.encoding and _GARBLED.search(text):
        notes.append("read as Windows-1252: if its names look wrong, give the setting encoding")
    delimiter = _delimiter([line for line in text[:20_000].splitlines() if line.strip()])
    rows = _rows(text.rstrip("\x1a"), delimiter, name)
    return Sheet(rows, name, "." if delimiter == "," else None, delimited=True, notes=tuple(notes))


def _delimiter(sample: list[str]) -> str:
    def even_lines(delimiter: str) -> int:
        """How many lines the delimiter splits into the same number of fields."""
        rows = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in sample
        )
        return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0)

    found = max(_DELIMITERS, key=even_lines)
    split = [line for line in sample[:-1] or sample if "," in line]
    one_column = split and "," not in sample[0] and all("," in readings(line) for line in split)
    return ";" if found == "," and one_column else found


def _rows(text: str, delimiter: str, name: str) -> Grid:
    """A stray quotation mark would make one cell of all the lines up to the next."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows: Grid = []
    line = widest = 0
    try:
        for row in reader:
            if reader.line_num > line + 1:
                swallowed = [part for field in row for part in field.splitlines()[1:]]
                if any(
                    part.count(delimiter) >= max(widest - 1, 1) and re.search(r"\d", part)
                    for part in swallowed
                ):
                    raise csv.Error
            line, widest = reader.line_num, max(widest, len(row))
            rows.append([as_cell(field) for field in row])
    except csv.Error:
        problem = 'a cell starts with " and runs on over other rows. Remove or close the mark'
        raise InputError(f"{name}, line {line + 1}: {problem}") from None
    return rows
