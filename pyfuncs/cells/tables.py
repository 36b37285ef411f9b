"""A table's columns as values, with errors that name the place."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from typing import Any, TypeVar

import numpy as np

from pyfuncs.arrays import Flags, Floats
from pyfuncs.cells.columns import Layout, absent
from pyfuncs.cells.context import Reading
from pyfuncs.cells.dates import date_order, parse_date
from pyfuncs.cells.numbers import currency, decimal_mark, readings
from pyfuncs.cells.scalars import Parser, refuse_error, to_money, to_number
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.units import currency_of, in_percent
from pyfuncs.cells.values import Cell, Grid
from pyfuncs.errors import InputError, show

_Built = TypeVar("_Built")

_LONGEST_TEXT = 255
_DASHES = ("-", "\u2013")
"""An accountant's nil."""
_SURELY_POINTS = 3
"""Under a header in %, a larger figure is no fraction."""


class PlacedError(InputError):
    """An error whose message starts with its place in a table."""


@dataclass
class Table:
    """The rows under a header. Rows are numbered from the top of the range or file."""

    layout: Layout
    sheet: Sheet
    reading: Reading
    header: list[Cell]
    positions: dict[str, int]
    rows: Grid
    numbers: list[int]
    header_number: int
    notes: tuple[str, ...] = ()

    def __contains__(self, name: str) -> bool:
        return name in self.positions

    def __len__(self) -> int:
        return len(self.rows)

    def cells(self, name: str) -> list[Cell]:
        return self.at(self.positions[name])

    def at(self, place: int) -> list[Cell]:
        return [row[place] if place < len(row) else None for row in self.rows]

    @property
    def money_places(self) -> list[int]:
        return [place for name, place in self.positions.items() if self.layout.by_name[name].money]

    def currency(self) -> str | None:
        """The one that its headers and amounts state, if they do."""
        stated = (currency_of(str(self.header[place])) for place in self.money_places)
        first = next(filter(None, stated), None)
        for name in (name for name, place in self.positions.items() if place in self.money_places):
            cells = self.cells(name)
            if any(type(cell) is str for cell in cells):
                found = [
                    currency(c) if isinstance(c, str) and not _is_bare(c) else None for c in cells
                ]
                first = self.refuse_mixture(name, found, first)
        return first

    def error(self, index: int | None, name: str | None, problem: str) -> InputError:
        """An error at a row, a column or a cell."""
        header = self.header[self.positions[name]] if name in self.positions else name
        parts = (
            self.sheet.origin,
            "" if index is None else f"row {self.numbers[index]}",
            "" if name is None else f"column {show(header)}",
        )
        return PlacedError(f"{', '.join(filter(None, parts))}: {problem}")

    def absent(self, name: str) -> str:
        """The message for a column that is needed and missing."""
        where = f"{self.sheet.origin}, " if self.sheet.origin else ""
        return f"{where}row {self.header_number}: {absent(name, self.header)}"

    def only(self, kept: list[bool], note: str) -> "Table":
        """Some of the rows, with a note if any are left out."""
        notes = self.notes if all(kept) else (*self.notes, note)
        return replace(
            self,
            rows=list(compress(self.rows, kept)),
            numbers=list(compress(self.numbers, kept)),
            notes=notes,
        )

    def refuse_where(self, faulty: Flags, name: str, problem: str) -> None:
        found = np.flatnonzero(faulty).tolist()
        if found:
            cell = self.cells(name)[found[0]] if name in self else None
            others = f". See also {self.listed(found[1:])}" if found[1:] else ""
            raise self.error(found[0], name, f"{show(cell)} {problem}{others}")

    def listed(self, indices: list[int]) -> str:
        """Some rows, by their numbers."""
        numbers = ", ".join(str(self.numbers[index]) for index in indices[:5])
        more = f" and {len(indices) - 5:,} more" if indices[5:] else ""
        return f"row{'s' * (len(indices) > 1)} {numbers}{more}"

    def numbers_in(self, name: str, *, positive: bool = False) -> Floats:
        """A column with no blank and nothing negative."""
        values = np.array(self.column(name, full=True), float)
        if positive:
            self.refuse_where(values <= 0, name, "must be above 0")
        self.refuse_where(values < 0, name, "must be 0 or more")
        return values

    @contextmanager
    def blaming(self, index: int | None = None) -> Iterator[None]:
        """Give its place to an error that a domain object raises."""
        try:
            yield
        except InputError as error:
            if index is None and error.field is None:
                raise
            raise self.error(index, error.field, error.problem) from None

    @cached_property
    def _mark(self) -> str | None:
        """The decimal mark that the table's numbers show, where it was not stated."""
        columns = (self.layout.by_name[name] for name in self.positions)
        names = (each.name for each in columns if each.money or each.parse is to_number)
        texts = (cell for name in names for cell in self.cells(name) if isinstance(cell, str))
        return self.reading.mark or decimal_mark(texts) or self.sheet.usual_mark

    def column(
        self, name: str, parse: Parser[Any] | None = None, *, full: bool = False
    ) -> list[Any]:
        """A column's values, None where blank. A required or `full` column allows no blank."""
        if name not in self:
            return [None] * len(self)
        column, cells = self.layout.by_name[name], self.cells(name)
        parse = parse or column.parse
        if in_percent(self.header[self.positions[name]]) and not self.layout.free:
            cells = self._as_percentages(name, cells)
        kinds = set(map(type, cells))
        if kinds == {float} and parse in (to_number, to_money) and math.isfinite(sum(cells)):  # type: ignore[arg-type]
            return cells
        mark = self._mark if str in kinds else None
        values: list[Any] = []
        try:
            for cell in cells:
                if cell is None and (full or column.required):
                    raise InputError("is blank")
                if isinstance(cell, str) and len(cell) > _LONGEST_TEXT and name != "warning":
                    raise InputError(f"has over {_LONGEST_TEXT} characters")
                nil = cell is None or (
                    cell in _DASHES and column.money and not (full or column.required)
                )
                values.append(None if nil else parse(cell, mark))
        except InputError as error:
            raise self.error(len(values), name, error.problem) from None
        return values

    def _as_percentages(self, name: str, cells: list[Cell]) -> list[Cell]:
        """Under a header in %, 50 means 50%. But 0.5 may be a cell that shows 50%."""
        bare = {}
        for index, cell in enumerate(cells):
            if isinstance(cell, float) or (
                isinstance(cell, str) and "%" not in cell and readings(cell)
            ):
                with self.blaming(index):
                    bare[index] = to_number(cell, self._mark)
        sizes, reading = [abs(each) for each in bare.values() if each], self.reading.percentages
        if not reading and sizes and (max(sizes) <= _SURELY_POINTS or min(sizes) <= 1):
            least = min(sizes)
            problem = (
                f"{show(least)} could be {show(least)}% or {show(100 * least)}%. "
                "Give the setting percentages: points or fractions"
            )
            raise self.error(None, name, problem)
        unit = 1 if reading == "fractions" else 100
        return [bare[n] / unit if n in bare else cell for n, cell in enumerate(cells)]

    def refuse_mixture(
        self, name: str, currencies: list[str | None], first: str | None = None
    ) -> str | None:
        first = first or next(filter(None, currencies), None)
        for index, each in enumerate(currencies):
            if each and each != first:
                problem = f"{each.upper()} is a second currency. Convert every amount to one"
                raise self.error(index, name, problem)
        return first

    def dates(self, name: str, *, full: bool = False) -> list[Any]:
        """A column of dates, with day and month in one order throughout."""
        order = self.reading.date_order or date_order(self.cells(name))

        def parse(cell: Cell, mark: str | None) -> object:
            refuse_error(cell)
            return parse_date(cell, order)

        return self.column(name, parse, full=full)

    def build(self, make: Callable[..., _Built]) -> list[_Built]:
        """One object a row, from the row's values by name. Blanks are left to their defaults."""
        columns = {name: self.column(name) for name in self.positions}
        built = []
        for index in range(len(self)):
            values = {
                name: each[index] for name, each in columns.items() if each[index] is not None
            }
            with self.blaming(index):
                built.append(make(**values))
        return built


def _is_bare(text: str) -> bool:
    """Whether it can hold no currency: it ends and starts with a digit, or is no number at all."""
    return (text[0].isdigit() and text[-1].isdigit()) or not readings(text)
