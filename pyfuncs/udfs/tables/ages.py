"""A triangle's origins and ages in months, from whatever units they were given in."""

import re
from typing import NamedTuple

import numpy as np

from pyfuncs.arrays import Floats, Integers
from pyfuncs.cells.context import AGE_MONTHS
from pyfuncs.cells.numbers import readings
from pyfuncs.cells.scalars import refuse_error
from pyfuncs.cells.spans import Span
from pyfuncs.cells.values import Cell, plain_name
from pyfuncs.errors import InputError, show

_AGE = re.compile(
    r"(?P<before>[^\W\d]*)[ _.+-]*(?P<number>[0-9]{1,3}(?:[.,][0-9]+)?)[ _]*(?P<after>[^\W\d]*)\.?"
)
_PREFIX = re.compile(r"(?:dev(?:elopment)?|age|lag|delay|period|d|n|x|t)[ _.]*", re.IGNORECASE)
_UNITS = {1: "m|mo|mos|mths?|months?|mois", 3: "q|qtr|quarters?", 12: "y|yrs?|years?|ans?|année"}
_UNIT_IN_HEADER = {1: "month|mois|mths", 3: "quarter|qtr|trimestre", 6: "half|semestre"}
_EARLIEST_YEAR = 1800


class Age(NamedTuple):
    number: float
    months: int = 0
    """In each unit, where the cell says."""


def to_age(cell: Cell, mark: str | None = None) -> Age | None:
    """None for what is no age, such as a valuation year.

    >>> [to_age(each) for each in ("18m", "Dev 3", "DY2", "2020", "Total")]
    [Age(number=18.0, months=1), Age(number=3.0, months=0), Age(number=2.0, months=12), None, None]
    """
    refuse_error(cell)
    if isinstance(cell, str) and "e" in cell.casefold() and cell[-1].isdigit():
        cell = next(iter(readings(cell).values()), cell)  # as in 1.2E+01
    if type(cell) is float:
        return Age(cell) if 0 <= cell < _EARLIEST_YEAR else None
    text = str(cell).casefold()
    text = (
        "0" if text == "n" else re.sub(r"^\d{1,3} ?(?:-|to) ?(?=\d{1,3}\D*$)", "", text)
    )  # 0-12 is 12
    prefix = _PREFIX.match(text)
    if not (match := _AGE.fullmatch(text[prefix.end() :] if prefix else text)):
        return None
    word = match["before"] + match["after"]
    months = next((n for n, words in _UNITS.items() if re.fullmatch(words, word)), 0)
    found = readings(match["number"])
    number = found.get(mark or ".", next(iter(found.values())))
    return Age(number, months) if months or not word else None


def origins_of(spans: list[Span], *, by_claim: bool) -> Integers:
    """The month in which each origin period starts. Dates of loss stand for their years."""
    start: Integers = np.array([each.start for each in spans])
    day = np.array([each.day for each in spans])
    if not day.any() or ((day == 1).all() and not by_claim):
        return start
    grain = min(int(np.gcd.reduce(start - start.min())) or 12, 12)
    if (day >= 28).all() and not by_claim:  # each period is named by its last day
        return start + 1 - grain
    return start // 12 * 12


def ages_at(valued: list[Span], codes: Integers, origin: Integers) -> Integers:
    """Months from each origin's start to its valuation: the end of a period, or a date."""
    # Among month ends, the first of a month is the end of the one before. In a ledger it is not.
    eve = 1 if all(each.day <= 1 or each.day >= 28 for each in valued) else -1
    ends = np.array([each.start + (0 if each.day == eve else each.months) for each in valued])
    age = ends[codes] - origin
    step = int(np.gcd.reduce(ends - ends.min())) or 12
    starts = all(each.months == 1 and each.day <= 1 for each in valued)
    # A period that is labelled by its first month or day would have no age at all.
    return np.asarray(age + step - age.min() if starts and 0 <= age.min() <= 1 else age)


def ages_in_months(
    ages: list[Age], codes: Integers, origin: Integers, header: str, unit: str | None
) -> Integers:
    """Ages that count from 0 are moved on by one step."""
    number = np.array([each.number for each in ages])
    stated = [AGE_MONTHS[unit]] if unit else [each.months for each in ages if each.months]
    stated += [n for n, words in _UNIT_IN_HEADER.items() if re.search(words, plain_name(header))]
    months = number * (stated[0] if stated else _judged_unit(number, codes, origin, header))
    whole = np.rint(months).astype(np.int64)
    if (np.abs(months - whole) > 0.1).any():
        raise InputError(
            f"the age {show(float(number[np.abs(months - whole).argmax()]))} is no whole "
            "number of months"
        )
    step = int(np.gcd.reduce(whole - whole.min())) or 12
    return np.asarray((whole + step * (whole.min() == 0))[codes])


def _judged_unit(number: Floats, codes: Integers, origin: Integers, header: str) -> int:
    """The months in a unit of age. Two origins differ in age by the time between them."""
    if (number % 1).any():
        return 12
    distinct, row = np.unique(origin, return_inverse=True)
    oldest = np.zeros(len(distinct))
    np.maximum.at(oldest, row, number[codes])
    younger = -np.diff(oldest)
    units = (np.diff(distinct)[younger > 0] / younger[younger > 0]).tolist()
    step = int(np.gcd.reduce((number - number.min()).astype(int)))
    in_years = bool(re.search("year|annee", plain_name(header)))
    if step % 3 == 0 and number.max() >= 12 and (step or not in_years):
        return 1
    enough = 3 if in_years else 1
    for unit in (12, 1, 3, 6):
        if units.count(unit) > len(units) / 2 and (len(units) >= enough or unit == 12):
            return unit
    grain = int(np.gcd.reduce(np.diff(distinct))) if len(distinct) > 1 else 12
    if in_years or number.max() <= max(2 * len(distinct), 15):
        return 12 if in_years or grain % 12 == 0 else grain
    raise InputError(
        f"the ages run to {number.max():,.0f}, in a unit that is not clear. Give the setting "
        "age_unit: years, quarters or months"
    )
