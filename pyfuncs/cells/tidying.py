"""Rows under a header that are no data."""

import re

from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Cell
from pyfuncs.findings import note

_FOOTNOTE = re.compile(r"\*|\(\d\) |# |(sources?|notes?|n\.?b\.?|remarques?) ?:", re.IGNORECASE)


def without_furniture(table: Table) -> Table:
    """The table without footnotes and repeated headers, each with a note."""
    end = len(table)
    while len(table.positions) > 1 and end > 1 and _is_footnote(table.row(end - 1)):
        end -= 1
    if end < len(table):
        rows = list(range(end, len(table)))
        table = table.without_rows(rows, note(f"{table.listed(rows)}, a footnote, left out"))
    header = _filled(table.sheet.row(table.header_number - 1)) if table.header_number else []
    same = (row for vector in table.vectors if header for row in vector.equal_to(header[0]))
    if rows := sorted({row for row in same if _filled(table.row(row)) == header}):
        return table.without_rows(rows, note(f"{table.listed(rows)}, the header again, left out"))
    return table


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell is not None]


def _is_footnote(row: list[Cell]) -> bool:
    """Words alone on their row that say they are one, or are far too many for a name."""
    text, *others = _filled(row)
    if others or not isinstance(text, str):
        return False
    return bool(_FOOTNOTE.match(text)) or len(text.split()) > 7
