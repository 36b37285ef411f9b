"""One cell as a number, a word or a yes-or-no, and one range as a single value or a list."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Callable
from typing import TypeVar

from pyfuncs.cells.dates import treaty_year
from pyfuncs.cells.numbers import decimal_mark, parse_number
from pyfuncs.cells.values import Cell, CellError, Grid, plain_name
from pyfuncs.errors import InputError, show
from pyfuncs.findings import Findings

_Value = TypeVar("_Value")

_UNLIMITED = {"unlimited", "illimite", "illimitee", "inf", "infinity"}
_FLAGS = dict.fromkeys(("true", "yes", "y", "vrai", "oui", "1"), True)
_FLAGS |= dict.fromkeys(("false", "no", "n", "faux", "non", "0"), False)


def refuse_error(cell: Cell) -> None:
    if isinstance(cell, CellError):
        raise InputError(f"holds the error {cell}")


def to_number(cell: Cell, mark: str | None = None) -> float:
    if isinstance(cell, float) and math.isfinite(cell):
        return cell
    refuse_error(cell)
    if isinstance(cell, str):
        return parse_number(cell, mark)
    raise InputError(f"{show(cell)} is not a number")


def to_numbers(cell: Cell, mark: str | None = None) -> tuple[float, ...]:
    """Numbers separated by semicolons, or by a comma and a space."""
    parts = re.split(r";|, |(?<=%),", cell) if isinstance(cell, str) else [cell]
    # Rates and factors are too small to have a separator of thousands.
    return tuple(to_number(part, mark or ("," if "," in str(part) else ".")) for part in parts)


def to_names(cell: Cell, mark: str | None = None) -> tuple[str, ...]:
    """Names separated by commas, semicolons or plus signs. A comma inside a number is kept."""
    return tuple(filter(None, map(str.strip, re.split(r"[;+]|,(?!\d{3})", to_text(cell)))))


def to_money(cell: Cell, mark: str | None = None) -> float:
    number = to_number(cell, mark)
    if isinstance(cell, str) and "%" in cell:
        raise InputError(f"{show(cell)} is a rate, and an amount of money is needed")
    return number


def to_limit(cell: Cell, mark: str | None = None) -> float:
    """Money, or `unlimited`."""
    named = isinstance(cell, str) and plain_name(cell) in _UNLIMITED and "-" not in cell
    return math.inf if named or cell == math.inf else to_money(cell, mark)


class Rate(float):
    """A number that was written as a percentage."""


def to_money_or_rate(cell: Cell, mark: str | None = None) -> float:
    """For a column that is money in some rows and a ratio in others."""
    return (
        Rate(to_number(cell, mark))
        if isinstance(cell, str) and "%" in cell
        else to_limit(cell, mark)
    )


def to_year(cell: Cell, mark: str | None = None) -> int:
    return to_whole(treaty_year(cell), mark)


def to_whole(cell: Cell, mark: str | None = None) -> int:
    number = to_number(cell, mark)
    if not number.is_integer() or abs(number) >= 2**53:
        raise InputError(f"{show(cell)} is not a whole number of at most 15 digits")
    return int(number)


def to_text(cell: Cell, mark: str | None = None) -> str:
    refuse_error(cell)
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, dt.datetime):
        return cell.date().isoformat()
    return unicodedata.normalize("NFC", str(cell))


def to_findings(cell: Cell, mark: str | None = None) -> Findings:
    return Findings.parse(to_text(cell))


def to_word(cell: Cell, mark: str | None = None) -> str:
    """A keyword, whatever its letter case and whether spaced or hyphenated."""
    return "_".join(to_text(cell).casefold().replace("-", " ").split())


def to_flag(cell: Cell, mark: str | None = None) -> bool:
    if (word := to_word(cell)) not in _FLAGS:
        raise InputError(f"{show(cell)} is neither TRUE nor FALSE")
    return _FLAGS[word]


Parser = Callable[[Cell, str | None], _Value]
"""Reads a cell that is not blank, given the decimal mark where that is known."""


def single(grid: Grid) -> Cell:
    """The one value that a range holds."""
    cells = [cell for row in grid for cell in row if cell is not None]
    if len(cells) != 1:
        raise InputError(f"one value is needed, not {len(cells):,}")
    return cells[0]


def listed(
    grid: Grid, parse: Parser[_Value], *, headed: bool = True, mark: str | None = None
) -> list[_Value]:
    """The values of a row, a column or one cell. Blanks are skipped, and so is a heading."""
    places = [
        (r, c, cell) for r, row in enumerate(grid) for c, cell in enumerate(row) if cell is not None
    ]
    if len({r for r, _, _ in places}) > 1 and len({c for _, c, _ in places}) > 1:
        raise InputError("a list is one row or one column, not several of each")
    heading = places[0][2]
    if (
        headed
        and len(places) > 1
        and isinstance(heading, str)
        and not any(map(str.isdigit, heading))
    ):
        del places[0]
    mark = mark or decimal_mark(cell for _, _, cell in places if isinstance(cell, str))
    values = []
    for r, c, cell in places:
        try:
            values.append(parse(cell, mark))
        except InputError as error:
            raise InputError(f"row {r + 1}, column {c + 1}: {error}") from None
    return values
