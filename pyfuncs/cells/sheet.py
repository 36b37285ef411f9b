"""The columns of a range or a file, before any header is found."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

import numpy as np

from pyfuncs.arrays import Integers
from pyfuncs.cells.values import Cell, Grid, is_blank
from pyfuncs.cells.vectors import Listed, Vector
from pyfuncs.findings import Said


@dataclass(frozen=True, eq=False)
class Sheet:
    """Rows of cells, then columns that go on below them, and where they came from.

    A range is all rows. A Parquet file has one row, its header. A CSV file is all columns.
    """

    rows: Grid
    columns: Sequence[Vector] = ()
    origin: str = ""
    usual_mark: str | None = None
    """The decimal mark to assume where the numbers do not show theirs."""
    delimited: bool = False
    notes: tuple[Said, ...] = ()
    title: str = ""
    merged: frozenset[tuple[int, int]] = frozenset()
    """The cells, by row from 1 and column from 0, that are merged into one above them."""
    widths: Mapping[int, int] = field(default_factory=dict)
    """In a CSV file, the number of fields in most lines, under -1, and in each of the others."""
    _below: dict[int, Any] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.rows) + (len(self.columns[0]) if self.columns else 0)

    def row(self, index: int) -> list[Cell]:
        if index < len(self.rows):
            return self.rows[index]
        return [column[index - len(self.rows)] for column in self.columns]

    def width_of(self, index: int) -> int:
        """How many fields a line of a CSV file has, blank ones too."""
        return self.widths.get(index, self.widths.get(-1, len(self.columns)))

    def filled_rows(self) -> Iterator[tuple[int, list[Cell]]]:
        """The rows that are not blank, each with its index. It is meant for the first few."""
        rows = ((index, self.row(index)) for index in range(len(self)))
        return ((index, row) for index, row in rows if not is_blank(row))

    def below(self, start: int) -> tuple[list[Vector], Integers]:
        """The columns from a row's index down, without blank rows, and the rows' numbers."""
        if start not in self._below:
            self._below[start] = self._filled(self._columns_from(start), start)
        columns, numbers = self._below[start]
        return list(columns), numbers

    def _columns_from(self, start: int) -> list[Vector]:
        if self.columns and start >= len(self.rows):
            return [each.take(slice(start - len(self.rows), None)) for each in self.columns]
        rows = [self.row(n) for n in range(start, len(self))] if self.columns else self.rows[start:]
        if len(widths := set(map(len, rows))) == 1:
            return [Listed([row[place] for row in rows]) for place in range(widths.pop())]
        return [Listed(list(column)) for column in zip_longest(*rows)]

    @staticmethod
    def _filled(columns: list[Vector], start: int) -> tuple[list[Vector], Integers]:
        numbers = np.arange(start + 1, start + 1 + (len(columns[0]) if columns else 0))
        if not columns or not all(each.blanks for each in columns):
            return columns, numbers
        kept = np.flatnonzero(~np.logical_and.reduce([each.blank() for each in columns]))
        if len(kept) == len(numbers):
            return columns, numbers
        rows = as_slice(kept)
        return [each.take(rows) for each in columns], numbers[rows]


def as_slice(rows: Integers) -> Integers | slice:
    """Rising rows as a slice where they have no gap, which spares a copy."""
    if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
        return slice(int(rows[0]), int(rows[-1]) + 1)
    return rows
