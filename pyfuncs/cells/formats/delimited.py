"""CSV files, whatever their encoding and delimiter."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import zip_longest
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pyfuncs.cells.context import Reading
from pyfuncs.cells.limits import require_size
from pyfuncs.cells.numbers import readings
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.vectors import Texts
from pyfuncs.errors import InputError
from pyfuncs.threads import on_threads, thread_count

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
_SAMPLE_BYTES, _BLOCK_BYTES = 20_000, 4 << 20


def read_delimited(content: bytes, name: str, reading: Reading, most_cells: int) -> Sheet:
    _require_small(content, name, most_cells)
    notes = []
    if reading.encoding or not content.isascii() or b"\0" in content[:200]:
        text, codec = _decode(content, name, reading.encoding)
        if codec == "cp1252" and not reading.encoding and _GARBLED.search(text):
            notes.append("read as Windows-1252: if its names look wrong, give the setting encoding")
        content = content if codec == "utf-8" else text.encode(errors="replace")
        del text
    content = content.rstrip(b"\x1a")
    lines = content[:_SAMPLE_BYTES].decode(errors="ignore").splitlines()
    delimiter, width = _delimiter([line for line in lines if line.strip()])
    even = (
        len(content) > _BLOCK_BYTES and thread_count() > 1 and _is_even(content, delimiter, width)
    )
    if parsed := _parsed(content, delimiter, width, threads=even):
        arrays, uneven = parsed
        arrays = _with_rows(arrays, uneven) if uneven else arrays
    else:
        rows = _rows(content.decode(), delimiter, name)
        arrays, uneven = (
            _as_arrays(rows),
            {n: row for n, row in enumerate(rows) if len(row) != width},
        )
    widths = {-1: width} | {index: len(row) for index, row in uneven.items()}
    columns = on_threads(Texts.trimmed, arrays) if len(content) > _BLOCK_BYTES else None
    columns = columns or [Texts.trimmed(each) for each in arrays]
    mark = "." if delimiter == "," else None
    return Sheet([], columns, name, mark, delimited=True, notes=tuple(notes), widths=widths)


def _require_small(content: bytes, name: str, most_cells: int) -> None:
    if len(content) <= most_cells // 5:  # too few bytes for too many rows
        return
    text = np.frombuffer(content, np.uint8)

    def count(byte: int) -> int:
        pieces = range(0, len(text), _BLOCK_BYTES) if byte in content else ()
        return sum(int(np.count_nonzero(text[at : at + _BLOCK_BYTES] == byte)) for at in pieces)

    rows = max(map(count, b"\r\n"))
    commonest = max(_DELIMITERS.encode(), key=content[:100_000].count)
    require_size(name, rows, rows + count(commonest), most_cells)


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


def _delimiter(sample: list[str]) -> tuple[str, int]:
    """The delimiter, and the number of fields that it gives most lines."""

    def commonest(delimiter: str) -> tuple[int, int]:
        rows = (_fields(line, delimiter) for line in sample if delimiter in line)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return widths.most_common(1)[0] if widths else (1, 0)

    splits = {delimiter: commonest(delimiter) for delimiter in _DELIMITERS}
    found = max(_DELIMITERS, key=lambda delimiter: splits[delimiter][1])
    split = [line for line in sample[:-1] or sample if "," in line]
    one_column = split and "," not in sample[0] and all("," in readings(line) for line in split)
    return (";", 1) if found == "," and one_column else (found, splits[found][0])


def _fields(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _is_even(content: bytes, delimiter: str, width: int) -> bool:
    """Whether the lines at both ends all have the usual number of fields."""
    ends = (content[:_SAMPLE_BYTES].splitlines()[:-1], content[-_SAMPLE_BYTES:].splitlines()[1:])
    lines = (line.decode(errors="ignore") for end in ends for line in end[:30] + end[-30:])
    return all(len(_fields(line, delimiter)) in (0, width) for line in lines)


def _parsed(
    content: bytes, delimiter: str, width: int, *, threads: bool
) -> tuple[list[Any], dict[int, list[str]]] | None:
    """The columns as text, by Arrow, and apart from them each line of another width.

    None where quotation marks need a look at each line.
    """
    from pyarrow import csv as arrow

    quoted, uneven = b'"' in content, {}
    if quoted and (f'{delimiter} "'.encode() in content or b' "' in content[:2]):
        return None

    def set_aside(row: Any) -> str:
        if threads:  # only a single thread knows the number of each row
            return "error"
        uneven[row.number - 1] = row.text
        return "skip"

    names = [str(place) for place in range(width)]
    try:
        table = arrow.read_csv(
            pa.BufferReader(content),
            arrow.ReadOptions(column_names=names, use_threads=threads, block_size=_BLOCK_BYTES),
            arrow.ParseOptions(
                delimiter=delimiter,
                newlines_in_values=quoted,
                ignore_empty_lines=False,
                invalid_row_handler=set_aside,
            ),
            arrow.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        return _parsed(content, delimiter, width, threads=False) if threads else None
    arrays = table.columns
    del table
    arrays = [arrays.pop(0).combine_chunks() for _ in names]
    if quoted and _runs_over_lines(arrays, list(uneven.values()), delimiter):
        return None
    return arrays, {index: _fields(line, delimiter) for index, line in uneven.items()}


def _runs_over_lines(arrays: list[Any], uneven: list[str], delimiter: str) -> bool:
    """Whether a cell holds a line break and a delimiter, as one does that swallowed rows."""
    broken = (each for each in arrays if re.search(rb"[\r\n]", Texts(each).marks))
    pattern = rf"[\r\n][^\r\n]*[{delimiter}]"
    return any(re.search(r"[\r\n]", line) for line in uneven) or any(
        pc.match_substring_regex(each, pattern).true_count for each in broken
    )


def _with_rows(arrays: list[Any], uneven: dict[int, list[str]]) -> list[Any]:
    """The columns with the rows of other widths, such as titles, back in their places."""
    added, even = _as_arrays(list(uneven.values())), len(arrays[0])
    order = np.insert(
        np.arange(even),
        np.array(list(uneven)) - np.arange(len(uneven)),
        even + np.arange(len(uneven)),
    )
    nothing = [pa.nulls(count, pa.string()) for count in (even, len(uneven))]
    return [
        pa.concat_arrays(
            [nothing[0] if one is None else one, nothing[1] if two is None else two]
        ).take(order)
        for one, two in zip_longest(arrays, added)
    ]


def _as_arrays(rows: list[list[str]]) -> list[Any]:
    return [pa.array(column, pa.string()) for column in zip_longest(*rows)]


def _rows(text: str, delimiter: str, name: str) -> list[list[str]]:
    """A stray quotation mark would make one cell of all the lines up to the next."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    rows = []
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
            rows.append(row)
    except csv.Error:
        problem = 'a cell starts with " and runs on over other rows. Remove or close the mark'
        raise InputError(f"{name}, line {line + 1}: {problem}") from None
    return rows
