"""The one table reader: from a range or a file to the rows under a header."""

from collections.abc import Mapping
from itertools import islice, zip_longest

import numpy as np

from pyfuncs.cells.columns import Layout
from pyfuncs.cells.context import Context, Reading
from pyfuncs.cells.doubts import doubts
from pyfuncs.cells.files import read_sheets
from pyfuncs.cells.scalars import to_text
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.tables import PlacedError, Table
from pyfuncs.cells.tidying import without_furniture
from pyfuncs.cells.totals import drop_total, numbers_of
from pyfuncs.cells.units import is_unit
from pyfuncs.cells.values import Cell, Grid, is_blank, plain_name
from pyfuncs.errors import InputError, show

TITLE_ROWS = 20


def filled_cells(grid: Grid) -> list[Cell]:
    """The first two cells that are not blank: enough to tell a table from a path."""
    return list(islice((cell for row in grid for cell in row if cell is not None), 2))


def sheets_of(grid: Grid, context: Context) -> list[Sheet]:
    """A range, or the sheets of the file that its one cell names."""
    filled = filled_cells(grid)
    return read_sheets(to_text(filled[0]), context) if len(filled) == 1 else [Sheet(grid)]


def read_table(
    grid: Grid, layout: Layout, context: Context, stated: Mapping[str, str] | None = None
) -> Table:
    """Read a range, or the file that its one cell names."""
    stated = {name: header for name, header in (stated or {}).items() if header}
    sheets = sheets_of(grid, context)
    named = [each for each in sheets if plain_name(each.title) == plain_name(layout.name)]
    if len(named or sheets) == 1:
        table = _read_sheet((named or sheets)[0], layout, context.reading, stated)
    else:
        table = _one_of(sheets, layout, context, stated)
    with table.blaming():
        context.meet_currency(table.currency())
    context.note(*table.sheet.notes, *table.notes, *doubts(table))
    return table


def _one_of(
    sheets: list[Sheet], layout: Layout, context: Context, stated: Mapping[str, str]
) -> Table:
    """A sheet with a fault is still a rival: another must never be read in its place."""
    likeness = [_header_of(each.rows, layout, stated)[1] for each in sheets]
    if not sheets or max(likeness) < 0:
        raise InputError("has no sheet with anything on it")
    best, *rivals = [
        s for s, like in zip(sheets, likeness, strict=True) if like >= min(max(likeness), 2)
    ]
    if rivals and max(likeness) > 1:
        raise InputError(
            f"{best.origin} and sheet {rivals[0].title} may each hold {layout.name}. "
            f"Give the setting sheet, or end the path with !{best.title}"
        )
    table = _read_sheet(best, layout, context.reading, stated)
    if any(like > 0 and each is not best for each, like in zip(sheets, likeness, strict=True)):
        context.note(f"read from the sheet {best.title}")
    return table


def _header_of(rows: Grid, layout: Layout, stated: Mapping[str, str]) -> tuple[int, int]:
    """The index of the header, which may lie under a title, and how many columns it names."""
    best = (-1, -1)
    filled = (index for index, row in enumerate(rows) if not is_blank(row))
    for index in islice(filled, TITLE_ROWS):
        if (likeness := layout.likeness(rows[index], stated)) > best[1]:
            best = (index, likeness)
        if likeness > 1 and likeness == len(rows[index]):
            break
    return best


def _read_sheet(sheet: Sheet, layout: Layout, reading: Reading, stated: Mapping[str, str]) -> Table:
    where = f"{sheet.origin}, " if sheet.origin else ""
    top = _header_of(sheet.rows, layout, stated)[0]
    if top < 0:
        raise InputError(f"{sheet.origin} is empty")
    header, *below = sheet.rows[top : top + 2]
    units = below[0] if below and _holds_units(below[0]) else []
    if units:
        pairs = zip_longest(header, units)
        header = [
            f"{name} ({str(unit).strip('()[]')})" if name and is_unit(unit) else name
            for name, unit in pairs
        ]
    try:
        positions = layout.find(header, stated)
    except InputError as error:
        raise PlacedError(f"{where}row {top + 1}: {error.problem}", error.field) from None
    kept = [i for i in range(top + 1 + bool(units), len(sheet.rows)) if not is_blank(sheet.rows[i])]
    rows = [sheet.rows[index] for index in kept]
    table = Table(
        layout, sheet, reading, header, positions, rows, [index + 1 for index in kept], top + 1
    )
    for number, row in enumerate(sheet.rows[:top], 1):
        if _looks_like_data(row, table):
            raise PlacedError(f"{where}row {number}: this looks like data, but is above the header")
    table = without_furniture(table)
    _refuse_strays(table)
    drop_total(table)
    for name, place in positions.items() if sheet.merged else ():
        covered = np.array([(number, place) in sheet.merged for number in table.numbers], bool)
        table.refuse_where(covered, name, "is merged with the cell above. Fill in each row")
    return table


def _holds_units(row: list[Cell]) -> bool:
    return any(map(is_unit, row)) and all(cell in (None, "-") or is_unit(cell) for cell in row)


def _looks_like_data(row: list[Cell], table: Table) -> bool:
    """A title may be a label and a number, but then it has words where figures belong, or gaps."""
    cells = {
        name: row[at]
        for name, at in table.positions.items()
        if at < len(row) and row[at] is not None
    }
    first = table.rows[0] if table.rows else []
    usual = sum(at < len(first) and first[at] is not None for at in table.positions.values())
    worded = any(
        isinstance(cell, str) and not any(map(str.isdigit, cell)) and cell.casefold() != "unlimited"
        for name, cell in cells.items()
        if name in ("date", "year") or table.layout.by_name[name].money
    )
    return (
        len(cells) >= max(min(usual, 3), 2) and not worded and any(map(numbers_of, cells.values()))
    )


def _refuse_strays(table: Table) -> None:
    """A value without a header may be a term that would be lost, or half of a split number."""
    header = table.header
    if table.layout.strict:
        headless = {position for position, cell in enumerate(header) if cell is None}
    elif table.sheet.delimited:
        headless = set()
    else:
        return
    for index, row in enumerate(table.rows):
        for position in (*headless, *range(len(header), len(row))):
            if position < len(row) and row[position] is not None:
                problem = f"{show(row[position])}, in column {position + 1}, has no header"
                raise table.error(index, None, problem)
