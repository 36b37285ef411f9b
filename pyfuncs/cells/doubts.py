"""What in a table may be misread, though it can be read. Each doubt becomes a warning."""

import re
from collections.abc import Iterator

from pyfuncs.cells.columns import FREE
from pyfuncs.cells.tables import Table
from pyfuncs.cells.totals import hidden_totals, numbers_of
from pyfuncs.cells.units import states_scale
from pyfuncs.cells.values import plain_name
from pyfuncs.errors import show

_FEWEST_STRAYS = 3


def doubts(table: Table) -> Iterator[str]:
    yield from _scales(table)
    yield from table.layout.near_misses(table.header, table.positions)
    yield from hidden_totals(table)
    yield from _points(table)
    if not table.layout.strict:
        yield from _strays(table)
        yield from _split_amounts(table)


def _scales(table: Table) -> Iterator[str]:
    headers = [table.header[place] for place in table.money_places]
    titles = [cell for row in table.sheet.rows[: table.header_number - 1] for cell in row]
    stated = [cell for cell in headers if states_scale(cell, header=True)]
    stated += [cell for cell in titles if headers and states_scale(cell, header=False)]
    for cell in stated[:1]:
        yield f"the scale in {show(cell)} is not applied, so every amount must be on it"


def _strays(table: Table) -> Iterator[str]:
    """Numbers under no header may be the rest of the list, in a second block."""
    first, header = min(table.positions.values(), default=0), table.header
    for place in range(first, max(map(len, table.rows[:100]), default=0)):
        headless = place >= len(header) or header[place] is None
        if (
            headless
            and sum(bool(numbers_of(cell)) for cell in table.at(place)[:100]) >= _FEWEST_STRAYS
        ):
            yield f"the numbers in column {place + 1} have no header, and are not read"
            return


def _split_amounts(table: Table) -> Iterator[str]:
    """In a file split at commas, 900,000 with no quotes runs on into the next column."""
    for place in table.money_places if table.sheet.usual_mark else ():
        if place + 1 in table.positions.values():
            continue
        after = table.at(place + 1)
        split = [
            index
            for index, (own, rest) in enumerate(zip(table.at(place), after, strict=True))
            if rest and re.fullmatch(r"\d{1,3},\d{3}(\.\d+)?", f"{own},{rest}")
        ]
        remarks = any(
            FREE.fullmatch(plain_name(str(each))) for each in table.header[place + 1 :][:1]
        )
        if split and (remarks or not all(map(numbers_of, after))):
            yield f"a comma may have split an amount in two ({table.listed(split)})"


def _points(table: Table) -> Iterator[str]:
    """A file split at commas is taken to have decimal points, but 750.000 may mean otherwise."""
    for place in table.money_places if table.sheet.usual_mark and not table.reading.mark else ():
        cells = table.at(place)
        if cells and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", str(cell)) for cell in cells):
            yield f"the point in {cells[0]} is taken as a decimal one: the setting decimal decides"
