"""The table of payment patterns."""

from typing import Annotated, Any

from pyfuncs.cells.columns import Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.reader import read_table
from pyfuncs.cells.scalars import (
    to_text,
    to_whole,
)
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Grid
from pyfuncs.errors import InputError, require_not_negative, require_positive
from pyfuncs.losses.schedule import Pattern

PATTERNS = Layout(
    "patterns",
    (
        Column(
            "pattern", "Its name, on each of its rows.", to_text, "name, cadence", required=True
        ),
        Column(
            "year",
            "The payment year, from 1. Blank: the rows in order.",
            to_whole,
            "development year, payment year",
        ),
        Column("share", "The share paid in that year, at inception prices.", synonyms="paid, part"),
        Column(
            "index",
            "The index then, from 100 at inception. Blank: it follows inflation.",
            synonyms="indice",
        ),
        Column(
            "cumulative",
            "In place of year and share: a target for the share paid so far.",
            synonyms="target",
        ),
        Column(
            "duration", "The mean years from the target before.", synonyms="mean duration, durée"
        ),
    ),
    strict=True,
)


def _read_patterns(grid: Grid, context: Context) -> tuple[Pattern, ...]:
    table = read_table(grid, PATTERNS, context)
    grouped: dict[str, list[tuple[int, dict[str, Any]]]] = {}
    rows: list[dict[str, Any]] = table.build(dict)
    for index, row in enumerate(rows):
        grouped.setdefault(row["pattern"].casefold(), []).append((index, row))
    return tuple(_pattern(table, each) for each in grouped.values())


def _pattern(table: Table, rows: list[tuple[int, dict[str, Any]]]) -> Pattern:
    first = rows[0][1]
    by_targets = "cumulative" in first or "duration" in first
    needed = {"cumulative", "duration"} if by_targets else {"share"} | first.keys() & {"index"}
    for year, (index, row) in enumerate(rows, 1):
        with table.blaming(index):
            for name in sorted((row.keys() - {"pattern", "year"}) ^ needed):
                raise InputError(
                    "is blank" if name in needed else "does not go with this pattern's first row",
                    name,
                )
            if row.get("year", year) != year:
                raise InputError(f"must be {year}: list every year from 1, in order", "year")
            for name in needed:
                (require_positive if name in ("duration", "index") else require_not_negative)(
                    name, row[name]
                )
            if row.get("index", 100) < 10:
                raise InputError("is on another base: make it 100 at inception", "index")
    columns = {name: tuple(row[name] for _, row in rows) for name in needed}
    with table.blaming():
        if by_targets:
            return Pattern.from_targets(
                first["pattern"], columns["cumulative"], columns["duration"]
            )
        indices = tuple(each / 100 for each in columns.get("index", ()))
        return Pattern(first["pattern"], columns["share"], indices or None)


Patterns = Annotated[tuple[Pattern, ...], _read_patterns]
