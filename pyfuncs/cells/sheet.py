"""Rows of cells as a reader gets them."""

from typing import NamedTuple

from pyfuncs.cells.values import Grid


class Sheet(NamedTuple):
    """Rows of cells, and where they came from."""

    rows: Grid
    origin: str = ""
    usual_mark: str | None = None
    """The decimal mark to assume where the numbers do not show theirs."""
    delimited: bool = False
    notes: tuple[str, ...] = ()
    title: str = ""
    merged: frozenset[tuple[int, int]] = frozenset()
    """The cells, by row from 1 and column from 0, that are merged into one above them."""
