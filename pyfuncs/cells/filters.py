"""The setting `where`: which rows of a table are kept."""

import operator
import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from pyfuncs.arrays import Flags, first_rows
from pyfuncs.cells.dates import date_order, parse_date, treaty_year
from pyfuncs.cells.instructions import Instruction, instructions
from pyfuncs.cells.numbers import readings
from pyfuncs.cells.scalars import refuse_error, to_number, to_text
from pyfuncs.cells.tables import Table
from pyfuncs.cells.units import header_keys
from pyfuncs.cells.values import Cell, plain_name
from pyfuncs.errors import InputError, counted, show
from pyfuncs.findings import Finding, Level

_ORDERS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_SINGLE_PRECISION = 1e-7
"""A model may have stored 0.9 as 0.89999998."""


def place_of(condition: Instruction, table: Table) -> int | None:
    """The column that a condition names: by its header, or by what it is read as."""
    key = plain_name(condition.header)
    named = [at for at, cell in enumerate(table.header) if key in header_keys(cell)]
    return named[0] if named else table.positions.get(table.layout.column_named(key) or "")


def kept_rows_note(condition: Instruction) -> str:
    return f"only the rows with {condition} are used"


def filtered(table: Table) -> Table:
    whole = table
    for condition in instructions("where", table.reading.where):
        place = place_of(condition, table) if condition.is_for(table.layout) else None
        if place is not None and len(table):
            table = _applied(condition, table, place)
    table.usage.unfiltered = None if table is whole else whole
    return table


def _applied(condition: Instruction, table: Table, place: int) -> Table:
    vector = table.vectors[place]
    kept = _meets(condition, table, place)
    if not kept.any():
        held = [to_text(cell) for cell in vector.distinct()[1][:10] if cell is not None]
        raise table.error(
            None,
            None,
            f"no row has {condition}, as the setting where asks: {table.title(place)} holds "
            f"{', '.join(held)}. For another table, write its name first, as in "
            f"claims: {condition}",
        )
    table.usage.filtered_by.add(place)
    is_term = place in table.positions.values()
    if not is_term:
        table.usage.read[place] = "where"
    if len(blank := np.flatnonzero(vector.blank() & ~kept)):
        table.note(
            f"{counted(len(blank), 'row')} with nothing under {table.title(place)} left out by the "
            f"setting where ({table.listed(blank)}). If they belong, fill that column in"
        )
    # A condition that was meant for the losses must not drop a layer unnoticed.
    doubtful = table.layout.strict and is_term and not condition.table and not kept.all()
    table.note(Finding(kept_rows_note(condition), Level.CHECK if doubtful else Level.NOTE))
    dated = place in map(table.positions.get, ("year", "date", "period"))
    if dated and table.layout.name == "claims" and not kept.all():
        table.note(
            f"a year that {condition} empties counts as loss-free if it is still among the years "
            "observed. Check that the premiums, first_year and last_year leave it out too"
        )
    return table.only(kept)


def _meets(condition: Instruction, table: Table, place: int) -> Flags:
    vector = table.vectors[place]
    numbers, bound = vector.numbers(table.mark), _number(condition.value, None)
    if condition.sign in _ORDERS and bound is not None and vector.is_numeric_or_blank(numbers):
        return np.asarray(_ORDERS[condition.sign](numbers, bound))
    codes, cells = vector.distinct()
    test = _in_order if condition.sign in _ORDERS else _is_among
    holds, met = test(condition, table, cells), []
    for cell, row in zip(cells, first_rows(codes).tolist(), strict=True):
        try:
            refuse_error(cell)
            met.append(condition.sign == "<>" if cell is None else holds(cell))
        except InputError as error:
            problem = f"the setting where cannot tell whether {condition}: {error.problem}"
            raise table.error(row, None, problem) from None
    return np.array(met, bool)[codes]


def _number(cell: Cell, mark: str | None) -> float | None:
    """A setting's own numbers have a decimal point, unless they show otherwise."""
    found = readings(cell) if isinstance(cell, str) else {".": cell} if type(cell) is float else {}
    return found.get(mark or ".", next(iter(found.values()), None))


def _is_among(condition: Instruction, table: Table, cells: list[Cell]) -> Callable[[Cell], bool]:
    """`motor, fire` is either of the two, or else one name with a comma in it."""
    values = [condition.value, *re.split(r", | or |,(?!\d)|(?<!\d),", condition.value)]
    words = {_folded(each.strip(" '\"")) for each in values}
    numbers = [n for each in values if (n := _number(each, None)) is not None]

    def is_listed(cell: Cell) -> bool:
        own = _number(treaty_year(cell), table.mark) if numbers else None
        equal = (
            own == n or (n % 1 and abs(own - n) <= _SINGLE_PRECISION * abs(n))
            for n in numbers
            if own is not None
        )
        return _folded(to_text(cell)) in words or any(equal)

    known = {_folded(to_text(cell)) for cell in cells if isinstance(cell, str)}
    if (len(values) > 2 or condition.sign == "<>") and _folded(condition.value) not in known:
        for each in values[1:]:
            if _number(each, None) is None and _folded(each.strip(" '\"")) not in known:
                table.note(f"no row has {show(each.strip())}, which the setting where lists")
    return lambda cell: is_listed(cell) == (condition.sign == "=")


def _folded(text: str) -> str:
    return " ".join(to_text(text).casefold().split())


def _in_order(condition: Instruction, table: Table, cells: list[Cell]) -> Callable[[Cell], bool]:
    """Against a number, a date counts as its year."""
    compare, bound = _ORDERS[condition.sign], _number(condition.value, None)
    if bound is not None:
        return lambda cell: bool(compare(to_number(treaty_year(cell), table.mark), bound))
    order = table.reading.date_order or date_order(cells)
    with suppress(InputError):
        day = parse_date(condition.value, order).date()
        return lambda cell: bool(compare(parse_date(cell, order).date(), day))
    raise InputError(f"in the setting where, {show(condition.value)} is no number and no sure date")
