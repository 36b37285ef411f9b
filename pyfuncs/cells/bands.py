"""A band of amounts written in one cell, such as `1m - 2.5m`, `up to 500k` or `10m+`."""

import math
import re

from pyfuncs.cells.numbers import decimal_mark, parse_number, readings
from pyfuncs.cells.scalars import refuse_error
from pyfuncs.cells.values import Cell
from pyfuncs.errors import InputError, show

_BELOW = r"(?:<=?|≤|up to|under|below|less than|to|moins de|jusqu['\u2019]à)"
_ABOVE = r"(?:>=?|≥|over|above|more than|from|plus de)"
_AND_ABOVE = r"(?:\+|(?:and|&|et|or) (?:over|above|up|plus|more)|(?:-|to) ?(?:unlimited|max)?)"
_FORMS = [
    re.compile(each, re.IGNORECASE)
    for each in (
        rf"{_BELOW} ?(?P<high>.+)",
        r"(?:from |de |> ?)?[\[\](]?(?P<low>.+?) ?(?:[-\u2013\u2014;]|to|à|<=?|\.\.)"
        r" ?(?:<=? ?)?(?P<high>.*?\d.*?)[\[\])]?",
        rf"{_ABOVE} ?(?P<low>.+)",
        rf"(?P<low>.+?) ?{_AND_ABOVE}",
    )
]
_UNIT = re.compile(r"(?<=\d) ?(k|mm?|mn|mio|millions?|bn)\b", re.IGNORECASE)


def band_ends(cell: Cell) -> tuple[str | None, str | None] | None:
    """Its two ends as text, either of which may be open. None if it is no band."""
    for form in _FORMS if isinstance(cell, str) and not readings(cell) else ():
        ends = match.groupdict() if (match := form.fullmatch(str(cell))) else {}
        if ends and all(map(readings, ends.values())):
            return ends.get("low"), ends.get("high")
    return None


def band_mark(cells: list[Cell]) -> str | None:
    """The decimal mark that a column's bands show."""
    return decimal_mark(end for cell in cells for end in band_ends(cell) or () if end)


def to_band(cell: Cell, mark: str | None = None) -> tuple[float, float]:
    """
    >>> [to_band(each) for each in ("1-2.5m", "500 000 to 1m", "< 5k", "10m +")]
    [(1000000.0, 2500000.0), (500000.0, 1000000.0), (0.0, 5000.0), (10000000.0, inf)]
    """
    refuse_error(cell)
    if (ends := band_ends(cell)) is None:
        raise InputError(f"{show(cell)} is neither a number nor a band, such as 1m - 2m")
    low = parse_number(ends[0], mark) if ends[0] else 0.0
    high = parse_number(ends[1], mark) if ends[1] else math.inf
    if ends[0] and ends[1] and (unit := _UNIT.search(ends[1])) and not _UNIT.search(ends[0]):
        scaled = low * parse_number(f"1{unit[1]}")  # 1-2m is from one million
        low = scaled if scaled < high else low
    if not 0 <= low < high:
        raise InputError(f"the band {show(cell)} must rise from its first amount to its second")
    return low, high
