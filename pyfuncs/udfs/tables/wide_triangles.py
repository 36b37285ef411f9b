"""A triangle whose ages, valuations or origins head its columns."""

from dataclasses import replace
from itertools import islice

import numpy as np

from pyfuncs.cells.columns import IGNORE, Column
from pyfuncs.cells.context import Context
from pyfuncs.cells.instructions import mapped_headers
from pyfuncs.cells.reader import TITLE_ROWS, sheets_of, table_at, tidied
from pyfuncs.cells.scalars import to_money, to_text
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.spans import SpanReader
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Cell, Grid
from pyfuncs.errors import InputError
from pyfuncs.udfs.tables.ages import origins_of, to_age
from pyfuncs.udfs.tables.triangle_columns import ORIGIN, TRIANGLE, Recorded, ages_in, spans_in


def _headings(row: list[Cell], order: str | None) -> list[int]:
    """The places of a header's ages or valuations: an evenly rising run, but for its last step."""
    reader = SpanReader(row, order)
    found: dict[bool, dict[int, float]] = {True: {}, False: {}}
    for place, cell in enumerate(row):
        try:
            if age := cell is not None and to_age(cell):
                found[True][place] = age.number
            elif cell is not None:
                found[False][place] = reader(cell).start
        except InputError:
            continue
    run = max(found.values(), key=len)
    steps = np.diff(list(run.values()))
    steps = -steps[::-1] if (steps < 0).all() else steps  # the newest may come first
    even = (
        len(steps)
        and (steps > 0).all()
        and (steps[:-1] == steps[0]).all()
        and steps[-1] <= steps[0]
    )
    return list(run) if even and min(run) > 0 and not any(found[run is found[False]]) else []


def _wide_header(sheet: Sheet, context: Context, needs: int) -> tuple[int, list[int]] | None:
    for index, row in islice(sheet.filled_rows(), TITLE_ROWS):
        if len(places := _headings(row, context.reading.date_order)) >= needs:
            return index, places
    return None


def wide_cells(grid: Grid, context: Context, needs: int) -> Recorded | None:
    sheets = sheets_of(grid, context, TRIANGLE)
    found = [(each, head) for each in sheets if (head := _wide_header(each, context, needs))]
    if not found:
        return None
    (sheet, (top, places)), *others = found
    if others:
        raise InputError(
            f"{sheet.origin} and sheet {others[0][0].title} may each hold a triangle. "
            f"Give the setting sheet, or end the path with !{sheet.title}"
        )
    table = _wide_table(sheet, top, places, context)
    names = [name for name in table.positions if name.startswith("at ")]
    amounts = np.column_stack([np.where(table.missing(n), np.nan, 0) for n in names])
    for at, name in enumerate(names):
        known = ~np.isnan(amounts[:, at])
        amounts[known, at] = table.only(known).array(name)
    filled = ~np.isnan(amounts).all(axis=1)
    table, amounts = table.only(filled), amounts[filled]
    if not len(table):
        raise InputError("there is no amount under the header")
    row, column = np.nonzero(~np.isnan(amounts))
    headings = [table.header[table.positions[name]] for name in names]
    side = table.header[table.positions["year"]]
    codes, cells = table.vector("year").distinct()
    dated = not any(map(to_age, headings))
    downwards = TRIANGLE.column_named(side) in ("development_year", "valuation")
    if dated and (downwards or all(cell is not None and to_age(cell) for cell in cells)):
        spans = list(map(SpanReader(headings, table.reading.date_order), headings))
        origins = origins_of(spans, by_claim=False)[column]
        ages = ages_in(table, cells, codes[row], origins, str(side), "year")
    else:
        codes, spans = spans_in(table, "year")
        origins = origins_of(spans, by_claim=False)[codes][row]
        ages = ages_in(table, headings, column, origins, _titles(table))
    early = ages <= 0  # by valuation, a sheet may show 0 before an origin began
    for index in np.flatnonzero(early & (amounts[row, column] != 0))[:1]:
        raise table.error(int(row[index]), names[column[index]], "is valued before its origin")
    return Recorded(
        table, row[~early], origins[~early], ages[~early], amounts[row, column][~early], ""
    )


def _wide_table(sheet: Sheet, top: int, places: list[int], context: Context) -> Table:
    """The origins are under a known header, or else in the last column before the ages."""
    header, mapped = sheet.row(top), mapped_headers(context.reading.columns, TRIANGLE)
    match = TRIANGLE.match(header, mapped)
    vectors, _ = sheet.below(top + 1)
    before = [
        at for at in range(min(places[0], len(vectors))) if vectors[at].blanks < len(vectors[at])
    ]
    before = [
        at
        for at in before
        if at not in match.ignored and not np.isnan(vectors[at].figures(None)).all()
    ] or before
    if not before:
        raise InputError("the triangle has no origins to the left of its amounts")
    side = match.positions.get("year", match.positions.get("date", before[0]))
    names = {at: f"at {to_text(header[at])}" for at in places if at not in match.ignored}
    columns = [replace(ORIGIN, synonyms="", guesses=""), TRIANGLE.by_name["claim"]]
    columns += [Column(name, "", to_money) for name in names.values()]
    kept = {key: name for key, name in mapped.items() if name in (IGNORE, "claim")}
    kept |= {f"column{at + 1}": name for at, name in (names | {side: "year"}).items()}
    layout = replace(TRIANGLE, columns=tuple(columns))
    table = table_at(sheet, top, layout, context.reading, kept)
    context.open(table)
    return tidied(replace(table, reading=replace(table.reading, columns=None)), context)


def _titles(table: Table) -> str:
    rows = map(table.sheet.row, range(table.header_number))
    return " ".join(cell for row in rows for cell in row if isinstance(cell, str))
