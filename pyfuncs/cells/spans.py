"""Calendar periods as people label them: 2020, 2020/21, 2020 Q3, H1 2020, 2020-07, or a date."""

import datetime as dt
import re
from collections.abc import Sequence
from typing import NamedTuple

from pyfuncs.cells.dates import date_order, month_number, parse_date, treaty_year
from pyfuncs.cells.numbers import readings
from pyfuncs.cells.scalars import refuse_error
from pyfuncs.cells.values import Cell
from pyfuncs.errors import InputError, show

_PART = r"(?P<kind>[QTHS]) ?(?P<part>[1-4])"
_FORMS = [
    re.compile(each, re.IGNORECASE)
    for each in (
        rf"(?P<year>\d{{4}})[-/ ]?{_PART}",
        rf"{_PART}[-/ ]+(?P<year>\d{{4}}|\d\d)",
        r"(?P<part>[1-4])(?P<kind>[QH])[-/ ]?(?P<year>\d{4}|\d\d)",
        r"(?P<year>(?:19|20)\d\d)[-/M]?(?P<month>0[1-9]|1[0-2])",
        r"(?P<month>\d\d?)[-/](?P<year>\d{4})",
        r"(?P<month>[^\W\d]{3,})\.?[-/ ]+(?P<year>\d{4}|\d\d)",
        r"(?:AY|UW?Y|PY|CY|FY|YE)[- ]?(?P<year>\d{4})",
    )
]
_LATEST_YEAR = 2999


class Span(NamedTuple):
    start: int
    """Its first month, counted from January of the year 0."""
    months: int
    day: int = 0
    """For a date, its day of that month."""


class SpanReader:
    """For one column, since only all its cells can tell 2008-09 the treaty year from September."""

    def __init__(self, cells: Sequence[Cell], order: str | None) -> None:
        texts = [
            cell for cell in cells if isinstance(cell, str) and re.fullmatch(r"\d{4}.\d\d", cell)
        ]
        self._treaty_years = all(treaty_year(each) != each for each in texts)
        self._order = order or date_order(cells)

    def __call__(self, cell: Cell, mark: str | None = None) -> Span:
        """
        >>> read = SpanReader([], None)
        >>> [divmod(read(cell).start, 12) for cell in ("2020 Q3", "2019/20", 2020.25, "Feb-21")]
        [(2020, 6), (2019, 0), (2020, 3), (2021, 1)]
        """
        refuse_error(cell)
        found = readings(cell) if isinstance(cell, str) else {}
        cell = found.get(mark or ".", next(iter(found.values()), cell))
        if type(cell) is float and abs(cell) <= _LATEST_YEAR:
            return Span(round(cell * 12), 12 if cell.is_integer() else 1)
        text = f"{cell:.0f}" if type(cell) is float else str(cell)
        two_years = self._treaty_years and re.fullmatch(r"\d{4} ?[-/] ?\d+", text)
        if two_years and type(year := treaty_year(text)) is float:
            return Span(12 * int(year), 12)
        try:
            for form in _FORMS:
                if match := form.fullmatch(text):
                    return _labelled(match.groupdict())
            date: dt.datetime = parse_date(cell, self._order)
        except ValueError as error:
            if "date_order" in str(error):
                raise
            raise InputError(f"{show(cell)} is not a year, a quarter, a month or a date") from None
        return Span(12 * date.year + date.month - 1, 1, date.day)


def _labelled(parts: dict[str, str]) -> Span:
    year = int(parts["year"])
    year += 0 if year > 99 else 2000 if year < 30 else 1900
    months = (
        1
        if "month" in parts
        else {"Q": 3, "T": 3, "H": 6, "S": 6, "": 12}[parts.get("kind", "").upper()]
    )
    number = month_number(parts["month"]) if "month" in parts else int(parts.get("part", 1))
    if not 1 <= number <= 12 // months:
        raise ValueError(number)
    return Span(12 * year + (number - 1) * months, months)
