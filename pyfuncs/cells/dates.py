"""Dates and years, as cells hold them and as people type them."""

import datetime as dt
import re
from collections.abc import Iterable
from contextlib import suppress

from pyfuncs.cells.values import Cell, plain_name
from pyfuncs.errors import InputError, show

EXCEL_EPOCH = dt.datetime(1899, 12, 30)

_TIME = (
    r"(?:[ T](?P<time>\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)?) ?(?P<half>[AP]M)?(?:Z|[-+]\d\d:?\d\d)?)?"
)
_DATE = re.compile(
    rf"(?P<a>\d{{1,4}}|[^\W\d]+)(?:er|st|nd|rd|th)?[-/. ]+"
    rf"(?P<b>\d{{1,2}}|[^\W\d]+)[-/., ]+(?P<c>\d{{1,4}}){_TIME}",
    re.IGNORECASE,
)
_MONTHS = (
    "january janvier", "february fevrier", "march mars", "april avril", "may mai", "june juin",
    "july juillet", "august aout", "september septembre", "october octobre", "november novembre",
    "december decembre",
)  # fmt: skip
_TREATY_YEAR = re.compile(r"(\d{4}) ?[-/] ?(\d{2}|\d{4})", re.ASCII)
_SERIALS = (3_000, 150_000)
"""1908 to 2310. A smaller number in a date column is more likely a year."""


def date_order(cells: Iterable[Cell]) -> str | None:
    """`dmy` or `mdy`, as shown by the first date that only one order can read."""
    for cell in cells:
        match = _DATE.fullmatch(cell) if isinstance(cell, str) else None
        if match and len(match["a"]) <= 2 and (match["a"] + match["b"]).isdecimal():
            first, second = int(match["a"]), int(match["b"])
            if (first > 12) != (second > 12):
                return "dmy" if first > 12 else "mdy"
    return None


def parse_date(cell: Cell, order: str | None = None) -> dt.datetime:
    """A date, an Excel serial number, or text. Where day and month could be swapped, refuse.

    >>> parse_date("3 févr. 2020") == parse_date("03/02/2020", "dmy") == parse_date(43864.0)
    True
    """
    if isinstance(cell, dt.datetime):
        return cell
    try:
        if isinstance(cell, str) and (match := _DATE.fullmatch(cell)):
            return _from_parts(match, order)
        if digits := re.fullmatch(r"(\d{8})(\.0)?", str(cell)):
            return dt.datetime.strptime(digits[1], "%Y%m%d")
        if isinstance(cell, str | float) and _SERIALS[0] <= float(cell) <= _SERIALS[1]:
            return EXCEL_EPOCH + dt.timedelta(days=float(cell))
    except InputError:
        raise
    except ValueError:
        pass
    raise InputError(f"{show(cell)} is not a date" + (f" in the order {order}" if order else ""))


def _from_parts(match: re.Match[str], order: str | None) -> dt.datetime:
    a, b, c = match["a"], match["b"], match["c"]
    if len(a) == 4 and a.isdecimal():
        year, month, day = a, b, c
    elif not a.isdecimal() or (b.isdecimal() and order == "mdy"):
        month, day, year = a, b, c
    elif not b.isdecimal() or order == "dmy" or int(a) == int(b):
        day, month, year = a, b, c
    else:
        raise InputError(
            f"{show(match[0])} could be day first or month first. "
            "Give the setting date_order: dmy or mdy"
        )
    if len(year) not in (2, 4):
        raise ValueError(year)
    # Two-digit years turn where Excel's do.
    century = 0 if len(year) == 4 else 2000 if int(year) < 30 else 1900
    hour, minute, second = (
        int(float(part)) for part in f"{match['time'] or '0:0'}:0".split(":")[:3]
    )
    if match["half"]:
        hour = hour % 12 + 12 * (match["half"].upper() == "PM")
    return dt.datetime(century + int(year), month_number(month), int(day), hour, minute, second)


def month_number(text: str) -> int:
    if text.isdecimal():
        return int(text)
    start = plain_name(text)
    (number,) = (n for n, names in enumerate(_MONTHS, 1) if f" {start}" in f" {names}")
    return number


def treaty_year(cell: Cell) -> Cell:
    """The opening year of a period such as 2019/20, the year of a date, or else the cell."""
    if isinstance(cell, dt.datetime):
        return float(cell.year)
    match = _TREATY_YEAR.fullmatch(cell) if isinstance(cell, str) else None
    if match and str(int(match[1]) + 1).endswith(match[2]):
        return float(match[1])
    for order in ("dmy", "mdy") if isinstance(cell, str) and _DATE.fullmatch(cell) else ():
        with suppress(InputError):
            return float(parse_date(cell, order).year)
    return cell
