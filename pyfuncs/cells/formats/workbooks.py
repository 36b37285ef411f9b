"""The sheets of a workbook that a cell names."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from pyfuncs.cells.limits import require_size, require_small_unpacked
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.values import Cell, Grid, as_cell
from pyfuncs.errors import InputError, show, suggest


def read_workbook(content: bytes, name: str, wanted: str | None) -> Iterator[Sheet]:
    """Read with openpyxl, which keeps error cells apart from blanks."""
    import openpyxl

    archive = zipfile.ZipFile(io.BytesIO(content))
    require_small_unpacked(archive)
    with archive, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and drawings, which are not read
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
            for computed in (True, False)
        )
        for title in _chosen(values.worksheets, name, wanted):
            sheet: Any = values[title]
            rows = _rows(sheet, formulas[title], name)
            merged = merged_cells(archive.read(sheet._worksheet_path), len(rows))
            yield Sheet(rows, f"{name}, sheet {title}", title=title, merged=merged)


def _chosen(sheets: Sequence[Any], name: str, wanted: str | None) -> list[str]:
    """A hidden sheet is read only by its name."""
    if not wanted:
        return [sheet.title for sheet in sheets if sheet.sheet_state == "visible"]
    titles = [sheet.title for sheet in sheets]
    if chosen := [title for title in titles if title.casefold() == wanted.casefold()]:
        return chosen
    advice = suggest(wanted, titles) or f" For one file alone, write {name}!Sheet."
    raise InputError(f"{name} has no sheet {show(wanted)}.{advice}")


def _rows(values: Any, formulas: Any, name: str) -> Grid:
    rows: Grid = []
    filled = visited = 0
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # some writers state too few rows
    for row, typed in zip(values.rows, formulas.iter_rows(values_only=True), strict=True):
        width = len(typed)
        while width and typed[width - 1] is None and row[width - 1].value is None:
            width -= 1  # cells that have only a format
        filled, visited = filled + width, visited + len(typed)
        require_size(name, len(rows) + 1, max(filled, visited // 4))
        rows.append([_cell(*pair) for pair in zip(row[:width], typed, strict=False)])
    return rows


def merged_cells(xml: bytes, last_row: int) -> frozenset[tuple[int, int]]:
    """In a sheet's XML, the cells that lie under the first of a merge."""
    from openpyxl.utils.cell import column_index_from_string

    merges = re.findall(rb'mergeCell ref="([A-Z]{1,3})(\d+):[A-Z]+(\d+)"', xml)
    covered = (
        (row, column_index_from_string(column.decode()) - 1)
        for column, top, bottom in merges
        for row in range(int(top) + 1, min(int(bottom), last_row) + 1)
    )
    return frozenset(islice(covered, 1_000_000))


def _cell(cell: Any, typed: object) -> Cell:
    """A formula that was never calculated must not pass for a blank."""
    if cell.value is None and cell.data_type == "n" and typed is not None:
        return as_cell(getattr(typed, "text", None) or str(typed))
    return as_cell(cell.value)
