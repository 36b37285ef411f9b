"""Results as rows under a header."""

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from pyfuncs.cells.values import Cell, CellError, Grid
from pyfuncs.errors import joined

Rows = list[list[Any]]
"""A table as Python callers get it: NaN where a figure does not exist, None for a blank."""


def as_rows(result: pd.DataFrame | Sequence[Any]) -> Rows:
    """A DataFrame, or dataclasses that are one row each, with the header first."""
    if isinstance(result, pd.DataFrame):
        columns = (column.tolist() for _, column in result.items())
        return [list(result.columns), *map(list, zip(*columns, strict=True))]
    header = [field.name for field in dataclasses.fields(result[0])]
    return [header, *([_plain(getattr(row, name)) for name in header] for row in result)]


def with_notes(table: Rows, notes: Sequence[tuple[str, str]]) -> Rows:
    """Add what the readers noted, by argument, to each warning that does not say it already."""
    for row in table[1:] if notes and table[0][-1] == "warning" else ():
        said = row[-1] or ""
        row[-1] = joined(said, *(f"{name}: {note}" for name, note in notes if note not in said))
    return table


def _plain(value: object) -> object:
    return float(value) if isinstance(value, float) else value


def for_sheet(result: Rows | str) -> Grid:
    """A result as a sheet shows it. A blank is empty text, since a formula cannot leave one."""
    if isinstance(result, str):
        return [[result]]
    return [[_shown(value) for value in row] for row in result]


def _shown(value: Any) -> Cell:
    if isinstance(value, str | bool):
        return value
    if value is None:
        return ""
    return float(value) if math.isfinite(value) else CellError.NA
