"""The one table reader: from a range or a file to the rows under a header."""

from collections.abc import Mapping
from itertools import islice

from pyfuncs.cells.columns import Layout
from pyfuncs.cells.context import Context, Reading
from pyfuncs.cells.files import read_sheets
from pyfuncs.cells.scalars import to_text
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.tables import PlacedError, Table
from pyfuncs.cells.totals import drop_total, numbers_of
from pyfuncs.cells.values import Cell, Grid, is_blank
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
    tables, errors = [], []
    for sheet in (sheets := sheets_of(grid, context)):
        try:
            tables.append(_read_sheet(sheet, layout, context.reading, stated))
        except InputError as error:
            if len(sheets) == 1:
                raise
            errors.append((_header_of(sheet.rows, layout, stated)[1], error))
    tables = [each for each in tables if len(each.positions) > 1] or ([] if errors else tables[:1])
    if len(tables) > 1:
        both = " and ".join(table.sheet.origin for table in tables)
        raise InputError(f"{both} each hold {layout.name}. Give the setting sheet")
    if not tables:
        raise max(errors, key=lambda each: each[0])[1] if errors else InputError("has no sheet")
    table = tables[0]
    context.note(*table.sheet.notes, *table.notes, *layout.doubts(table.header, table.positions))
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
    header = sheet.rows[top]
    try:
        positions = layout.find(header, stated)
    except InputError as error:
        raise PlacedError(f"{where}row {top + 1}: {error.problem}", error.field) from None
    kept = [i for i in range(top + 1, len(sheet.rows)) if not is_blank(sheet.rows[i])]
    rows = [sheet.rows[index] for index in kept]
    table = Table(
        layout, sheet, reading, header, positions, rows, [index + 1 for index in kept], top + 1
    )
    for number, row in enumerate(sheet.rows[:top], 1):
        filled = [row[place] for place in positions.values() if place < len(row)]
        if len(filled) - filled.count(None) > 1 and any(numbers_of(cell) for cell in filled):
            raise PlacedError(f"{where}row {number}: this looks like data, but is above the header")
    _refuse_strays(table)
    drop_total(table)
    return table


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
