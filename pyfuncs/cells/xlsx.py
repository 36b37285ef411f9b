"""The sheets of a workbook that a cell names."""

import io
import warnings
import zipfile
from collections.abc import Iterator

from pyfuncs.cells.limits import require_size, require_small_unpacked
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.values import Grid, as_cell
from pyfuncs.errors import InputError, show, suggest


def read_workbook(content: bytes, name: str, wanted: str | None) -> Iterator[Sheet]:
    """Read with openpyxl, which keeps error cells apart from blanks."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_small_unpacked(archive)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and drawings, which are not read
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=computed)
            for computed in (True, False)
        )
        titles = [sheet.title for sheet in values.worksheets]
        chosen = [title for title in titles if not wanted or title.casefold() == wanted.casefold()]
        if wanted and not chosen:
            raise InputError(f"{name} has no sheet {show(wanted)}.{suggest(wanted, titles)}")
        for title in chosen:
            values[title].reset_dimensions()  # some writers state too few rows
            formulas[title].reset_dimensions()
            rows: Grid = []
            cells = 0
            for row, typed in zip(values[title].rows, formulas[title].rows, strict=True):
                require_size(name, len(rows) + 1, cells := cells + len(row))
                # A formula never calculated must not pass for a blank.
                rows.append(
                    [
                        as_cell(twin.value if _uncalculated(cell, twin) else cell.value)
                        for cell, twin in zip(row, typed, strict=True)
                    ]
                )
            yield Sheet(rows, f"{name}, sheet {title}")


def _uncalculated(cell: object, twin: object) -> bool:
    return (
        getattr(twin, "data_type", "") == "f"
        and getattr(cell, "value", None) is None
        and getattr(cell, "data_type", "") == "n"
    )
