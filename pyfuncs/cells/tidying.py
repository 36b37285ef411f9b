"""Rows under a header that are no data."""

import re

from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Cell

_FOOTNOTE = re.compile(r"\*|\(\d\) |# |(sources?|notes?|n\.?b\.?|remarques?) ?:", re.IGNORECASE)


def without_furniture(table: Table) -> Table:
    """The table without repeated headers and footnotes, each with a note."""
    header = _filled(table.sheet.rows[table.header_number - 1])
    again = [n for n, row in enumerate(table.rows) if header[0] in row and _filled(row) == header]
    end = len(table)
    while len(table.positions) > 1 and end > 1 and _is_footnote(table.rows[end - 1]):
        end -= 1
    for rows, what in ((list(range(end, len(table))), "a footnote"), (again, "the header again")):
        if rows:
            kept = [n not in rows for n in range(len(table))]
            table = table.only(kept, f"{table.listed(rows)}, {what}, left out")
    return table


def _filled(row: list[Cell]) -> list[Cell]:
    return [cell for cell in row if cell is not None]


def _is_footnote(row: list[Cell]) -> bool:
    """Words alone on their row that say they are one, or are far too many for a name."""
    text, *others = _filled(row)
    if others or not isinstance(text, str):
        return False
    return bool(_FOOTNOTE.match(text)) or len(text.split()) > 7
