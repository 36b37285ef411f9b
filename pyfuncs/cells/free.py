"""A table of numbers whose headers are the user's own."""

from itertools import islice

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.cells.columns import FREE, Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.numbers import readings
from pyfuncs.cells.reader import TITLE_ROWS, filled_cells, sheets_of
from pyfuncs.cells.scalars import to_text
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.tables import PlacedError, Table
from pyfuncs.cells.totals import drop_total, hidden_totals, numbers_of
from pyfuncs.cells.values import PLACEHOLDERS, Cell, Grid, is_blank, plain_name
from pyfuncs.errors import InputError, show

_LABELS = ("layer", "id", "name", "run", "scenario")


def free_table(grid: Grid, context: Context, *, headed: bool = True, gaps: bool = False) -> Table:
    """Every column but labels and notes. Unless `headed`, the header may be missing.

    A range's rows stand beside those of another, or of the result. So it may have blank ones only
    where `gaps` says that their order means nothing.
    """
    single = filled_cells(grid)
    sheets = [Sheet(grid)] if isinstance(single[0], float) else sheets_of(grid, context)
    sheet, *others = [each for each in sheets if _first_numbers(each.rows) is not None] or sheets[
        :1
    ]
    if others:
        raise InputError(
            f"{sheet.origin} and {others[0].origin} each hold numbers. Give the setting sheet"
        )
    table = _read_sheet(sheet, context, headed=headed)
    drop_total(table)
    context.note(*sheet.notes, *table.notes, *hidden_totals(table))
    skipped = set(range(table.header_number + 1, table.numbers[-1])) - set(table.numbers)
    if skipped and not (gaps or sheet.origin):
        raise PlacedError(
            f"row {min(skipped)} is blank, which would put the rows below it out of step"
        )
    return table


def _count_numbers(row: list[Cell]) -> int:
    return sum(bool(numbers_of(cell)) for cell in row)


def _is_words(row: list[Cell]) -> bool:
    """A row of missing values is data all the same."""
    named = (isinstance(cell, str) and plain_name(cell) not in PLACEHOLDERS for cell in row)
    return any(named) and not _count_numbers(row)


def _first_numbers(rows: Grid) -> int | None:
    """The index of the first row that is as full as those after it, and at least half numbers."""
    filled = list(islice((n for n, row in enumerate(rows) if not is_blank(row)), 2 * TITLE_ROWS))
    widths = {n: len(rows[n]) - rows[n].count(None) for n in filled}
    usual = max(widths.values(), default=0)
    return next(
        (n for n in filled if 2 * _count_numbers(rows[n]) >= min(widths[n] * 2, usual)), None
    )


def _read_sheet(sheet: Sheet, context: Context, *, headed: bool) -> Table:
    numbers = [number for number, row in enumerate(sheet.rows, 1) if not is_blank(row)]
    if not numbers:
        raise InputError(f"{sheet.origin} is empty")
    # The header is the last row of words above the numbers, and all above it is a title.
    start = _first_numbers(sheet.rows) or 0
    words = [n for n in numbers if n <= start and _is_words(sheet.rows[n - 1])]
    numbers = numbers[numbers.index(words[-1]) :] if words else numbers
    rows = [sheet.rows[number - 1] for number in numbers]
    header, top = list(rows[0]), numbers[0]
    if any(isinstance(cell, str) and not readings(cell) for cell in header):
        del rows[0], numbers[0]
    elif headed:
        raise PlacedError(f"row {top}: a header with the columns' names is needed")
    else:
        header, top = [float(n + 1) for n in range(max(map(len, rows)))], 0
    header += [None] * (max(map(len, rows), default=0) - len(header))
    positions: dict[str, int] = {}
    for position, cell in enumerate(header):
        if cell is None and any(position < len(row) and row[position] is not None for row in rows):
            raise PlacedError(f"row {top}: column {position + 1} has no header")
        name = "" if cell is None else to_text(cell)
        if name and plain_name(name) not in _LABELS and not FREE.fullmatch(plain_name(name)):
            if name.casefold() in map(str.casefold, positions):
                raise PlacedError(f"row {top}: {show(name)} heads two columns")
            positions[name] = position
    if not rows or not positions:
        raise InputError("there are no numbers under the header")
    layout = Layout("numbers", tuple(Column(name, "") for name in positions), free=True)
    return Table(layout, sheet, context.reading, header, positions, rows, numbers, top)


def numeric_table(
    grid: Grid, context: Context, *, blanks: bool = False, headed: bool = True, gaps: bool = False
) -> tuple[tuple[str, ...], Floats]:
    """The names, if there are any, and a row of numbers for each row. A blank allowed is NaN."""
    table = free_table(grid, context, headed=headed, gaps=gaps)
    values = np.array([table.column(name, full=not blanks) for name in table.positions], float).T
    return tuple(table.positions) if table.header_number else (), np.ascontiguousarray(values)
