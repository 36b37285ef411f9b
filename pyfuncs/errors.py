"""The one error that bad input raises, and the wording that all messages share."""

import difflib
import math
from collections.abc import Collection, Iterable
from typing import SupportsFloat

DATES_1904 = "uses the 1904 date system, which would move every claim by four years"


class InputError(ValueError):
    """Input that cannot be used.

    `field` is the term at fault, where known. Whoever read that term from a table uses it to add
    the argument, row and column to the message.
    """

    def __init__(self, problem: str, field: str | None = None) -> None:
        super().__init__(f"{field}: {problem}" if field else problem)
        self.problem = problem
        self.field = field


def show(value: object) -> str:
    """A value as a message quotes it.

    >>> show(2500000.0), show(0.125), show("abc")
    ('2,500,000', '0.125', "'abc'")
    """
    if isinstance(value, str):
        return repr(value if len(value) <= 60 else value[:57] + "...")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int) and abs(value) < 10_000:  # perhaps a year
        return str(value)
    if isinstance(value, int | float):
        return f"{value:,.{12 if abs(value) < 1e12 else 16}g}"
    return "blank" if value is None else str(value)


def rounded(amount: float) -> str:
    """For a sentence: whole from 1,000 up, and otherwise to four digits."""
    return f"{amount:,.0f}" if abs(amount) >= 1000 else f"{amount:.4g}"


def counted(count: SupportsFloat, noun: str) -> str:
    return f"{float(count):,.0f} {noun}{'' if count == 1 else 's'}"


def listing(words: Iterable[str]) -> str:
    """
    >>> listing("abc"), listing("a")
    ('a, b and c', 'a')
    """
    *first, last = [*words] or [""]
    return f"{', '.join(first)} and {last}" if first else last


def require(holds: bool, field: str, value: object, rule: str) -> None:
    """Refuse `value` unless the rule holds. State the rule so that NaN breaks it."""
    if not holds:
        raise InputError(f"must be {rule}, not {show(value)}", field)


def require_between(field: str, value: float | None, least: float, most: float) -> None:
    """A blank passes."""
    rule = f"from {least:,} to {most:,}"
    require(value is None or least <= value <= most, field, value, rule)


def require_seed(seed: int) -> None:
    require(seed >= 0, "seed", seed, "a whole number, 0 or more")


def require_positive(field: str, value: float) -> None:
    require(0 < value < math.inf, field, value, "a number above 0")


def require_not_negative(field: str, value: float) -> None:
    require(0 <= value < math.inf, field, value, "a number, 0 or more")


def require_fraction(field: str, value: float) -> None:
    require(0 <= value < 1, field, value, "a fraction from 0 to below 1")


def require_probability(field: str, value: float) -> None:
    require(0 < value < 1, field, value, "a fraction between 0 and 1")


def require_one_of(field: str, value: str, choices: Collection[str]) -> None:
    if value not in choices:
        listed = ", ".join(choices)
        raise InputError(f"{show(value)} is not one of {listed}.{suggest(value, choices)}", field)


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or nothing where none is near."""
    spellings = {each.casefold(): each for each in known}
    nearest = difflib.get_close_matches(word.casefold(), spellings, n=1)
    return f" Did you mean {spellings[nearest[0]]!r}?" if nearest else ""


def describe(error: InputError | OSError) -> str:
    """An error as one line for the user."""
    if isinstance(error, InputError) or not error.filename:
        return str(error)
    advice = ". Is it open in another program?" if isinstance(error, PermissionError) else ""
    return f"{error.filename}: {error.strerror}{advice}"
