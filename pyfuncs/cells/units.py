"""The unit that a header or a title states. A scale or a currency is never applied."""

import re
from collections.abc import Iterable
from functools import lru_cache

from pyfuncs.cells.numbers import CURRENCY, currency
from pyfuncs.cells.values import Cell, plain_name
from pyfuncs.errors import InputError, show

_SCALES = {
    "thousands": r"k|['\u2019]?000s?|thousands?|milliers",
    "millions": r"mm?|mn|mio|millions?",
    "billions": r"bn|md|billions?|milliards?",
}
_SCALE = "|".join(_SCALES.values())
_MONEY = rf"(?:{CURRENCY} ?)?(?P<scale>{_SCALE})?[ _]?(?:of |d['\u2019])?(?:{CURRENCY})?"
_PLAIN = r"(?:at |à )?100 ?%|fgu|base 100|years?|ans|(?:[dmyja]{2,4}[-/.]){2}[dmyja]{2,4}"
_UNIT = re.compile(
    rf"(?:[\s_,]*[(\[]|[\s_,]+|(?=%))(?:in[ _]|en[ _])?"
    rf"(?:(?P<percent>%|pct)|{_PLAIN}|{_MONEY})[)\]]?$",
    re.IGNORECASE,
)
"""Only a unit. Any other words in brackets may be a term of the contract."""
_IN_WORDS = re.compile(
    rf"(?<![\d.,] )(?<!\d)\b(?:thousands|milliers|millions)\b|(?<![\d,.])['\u2019]000"
    rf"|(?<![\d,.'])(?<!\d )000s?(?![\d,.])|\bt(?:eur|chf|dkk)\b"
    rf"|(?<![\w.,])(?<!\d )(?:[km]{CURRENCY}|{CURRENCY} ?[km])(?!\w)",
    re.IGNORECASE,
)


@lru_cache(maxsize=4096)
def _keys(header: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys((plain_name(header), plain_name(without_unit(header)))))


def header_keys(header: Cell) -> tuple[str, ...]:
    """A header's plain name, and that without its unit."""
    if isinstance(header, str):
        return _keys(header)
    return (plain_name(f"{header:.15g}"),) if type(header) is float else ()


@lru_cache(maxsize=4096)
def _unit(header: str) -> re.Match[str] | None:
    return _UNIT.search(header)


def without_unit(header: str) -> str:
    return _UNIT.sub("", header)


def is_unit(cell: Cell) -> bool:
    text = cell.strip("()[]") if isinstance(cell, str) else ""
    return bool(text) and not text[0].isdigit() and not without_unit(f"({text})")


def in_percent(header: Cell) -> bool:
    return bool(isinstance(header, str) and (unit := _unit(header)) and unit["percent"])


@lru_cache(maxsize=4096)
def _scale(header: str) -> str:
    stated = (unit["scale"] if (unit := _unit(header)) else "") or ""
    return next((name for name, each in _SCALES.items() if re.fullmatch(each, stated, re.I)), "")


@lru_cache(maxsize=4096)
def states_scale(text: Cell, *, header: bool) -> bool:
    """Whether it says that amounts are in thousands, or more."""
    return isinstance(text, str) and bool((header and _scale(text)) or _IN_WORDS.search(text))


def currency_of(header: str) -> str | None:
    return currency(unit[0]) if (unit := _unit(header)) else None


def require_one_unit(headers: Iterable[str]) -> None:
    """Of a table's columns of money."""
    scales, currencies = {}, {}
    for header in headers:
        if in_percent(header):
            raise InputError(f"{show(header)} is in %, and an amount of money is needed")
        scales[_scale(header)] = header
        if stated := currency_of(header):
            currencies[stated] = header
    for found in (scales, currencies):
        if len(found) > 1:
            listed = " and ".join(map(show, found.values()))
            raise InputError(f"the headers {listed} state different units. Use one throughout")
