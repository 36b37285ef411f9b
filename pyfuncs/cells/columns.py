"""The columns that a kind of table has, and finding them in a header."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from pyfuncs.cells.numbers import CURRENCY, currency
from pyfuncs.cells.scalars import (
    Parser,
    refuse_error,
    to_limit,
    to_money,
    to_money_or_rate,
    to_number,
)
from pyfuncs.cells.values import Cell, plain_name
from pyfuncs.errors import InputError, show, suggest

_SCALE = r"(?:k|m|mn|mio|bn|md|'?000s?|thousands?|millions?|milliers)"
_MONEY = rf"(?:{CURRENCY} ?)?(?P<scale>{_SCALE})?[ _]?(?:of |d')?(?:{CURRENCY})?"
_PLAIN = r"(?:at |à )?100 ?%|base 100|years?|ans|(?:[dmyja]{2,4}[-/.]){2}[dmyja]{2,4}"
_UNIT = re.compile(
    rf"(?:[\s_,]*[(\[]|[\s_,]+|(?=%))(?:in[ _]|en[ _])?"
    rf"(?:(?P<percent>%|pct)|{_PLAIN}|{_MONEY})[)\]]?$",
    re.IGNORECASE,
)
"""Only a unit. Any other words in brackets may be a term of the contract."""
FREE = re.compile(r"(comment|commentaire|note|remark|remarque|warning)s?\d*")


@dataclass(frozen=True)
class Column:
    name: str
    meaning: str
    parse: Parser[Any] = to_number
    synonyms: str = ""
    """Other headers, separated by commas."""
    fallbacks: str = ""
    """Looser synonyms, which give way to a column under its own name."""
    required: bool = False

    @property
    def money(self) -> bool:
        return self.parse in (to_money, to_limit, to_money_or_rate)


@dataclass(frozen=True)
class Layout:
    """A kind of table. A strict one refuses columns that it does not know."""

    name: str
    columns: tuple[Column, ...]
    strict: bool = False
    passed_over: tuple[str, ...] = ()
    """Headers that a strict table allows and does not read."""
    free: bool = False
    """Its headers are the user's own, and its figures are taken as they stand."""

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def _known(self) -> dict[str, tuple[str, bool]]:
        """The column that each header means, and whether only as a fallback."""
        return {
            plain_name(header): (column.name, weak)
            for column in self.columns
            for weak, headers in (
                (False, f"{column.name},{column.synonyms}"),
                (True, column.fallbacks),
            )
            for header in headers.split(",")
            if header.strip()
        }

    def _meaning(self, header: Cell, stated: Mapping[str, str]) -> tuple[str, bool] | None:
        if not isinstance(header, str):
            return None
        keys = (plain_name(header), plain_name(_UNIT.sub("", header)))
        for name, wanted in stated.items():
            if plain_name(wanted) in keys:
                return name, False
        found = self._known.get(keys[0]) or self._known.get(keys[1])
        return None if found and found[0] in stated else found

    def likeness(self, row: list[Cell], stated: Mapping[str, str]) -> int:
        """How many of this table's columns a row names."""
        return len({found[0] for cell in row if (found := self._meaning(cell, stated))})

    def find(self, header: list[Cell], stated: Mapping[str, str]) -> dict[str, int]:
        """The position of each column. `stated` has the headers that the user named."""
        found: dict[tuple[str, bool], list[int]] = {}
        for position, cell in enumerate(header):
            if meaning := self._meaning(cell, stated):
                found.setdefault(meaning, []).append(position)
            elif cell is not None:
                self._check_unknown(cell)
        positions = {}
        for column in self.columns:
            places = found.get((column.name, False), [])
            if not places or not plain_name(str(header[places[0]])).startswith(
                plain_name(column.name)
            ):
                places = places + found.get((column.name, True), [])
            if len(places) > 1:
                both = " and ".join(show(header[place]) for place in places)
                raise InputError(f"the headers {both} both mean {column.name}. Keep one")
            if places:
                positions[column.name] = places[0]
            elif column.required or column.name in stated:
                raise InputError(absent(stated.get(column.name, column.name), header), column.name)
        _check_units(
            [str(header[at]) for name, at in positions.items() if self.by_name[name].money]
        )
        return positions

    def doubts(self, header: list[Cell], positions: Mapping[str, int]) -> Iterator[str]:
        """A scale that is not applied, and a header that is nearly that of a missing column."""
        missing = [key for key, (name, _) in self._known.items() if name not in positions]
        for place, cell in enumerate(header):
            if not isinstance(cell, str):
                continue
            unit, key = _UNIT.search(cell), plain_name(re.sub(r"[(\[].*", "", cell))
            if place in positions.values():
                if unit and unit["scale"] and plain_name(cell) not in self._known:
                    yield f"the scale in {show(cell)} is not applied, so every amount must be on it"
            elif not self.strict and plain_name(cell) not in self._known:
                for near in get_close_matches(key, missing, 1, 0.82):
                    yield f"the column {show(cell)} is not read: is it {self._known[near][0]}?"

    def _check_unknown(self, header: Cell) -> None:
        refuse_error(header)
        if not self.strict:
            return
        key = plain_name(str(header))
        if key == "franchise":
            raise InputError(
                "the header 'franchise' means one thing in English and another in French. "
                "Write priority, deductible or franchise_threshold"
            )
        if not (FREE.fullmatch(key) or key in map(plain_name, self.passed_over)):
            nearest = suggest(str(header), self.by_name) or f" Known: {', '.join(self.by_name)}."
            raise InputError(f"{show(header)} is not a column of {self.name}.{nearest}")


def _check_units(headers: list[str]) -> None:
    """A unit in a header is never applied, so all the columns of money must share it."""
    for header in filter(in_percent, headers):
        raise InputError(f"{show(header)} is in %, and an amount of money is needed")
    units = {header: _UNIT.search(header) for header in headers}
    scales = {
        (unit["scale"] or "").casefold() if unit else "": each for each, unit in units.items()
    }
    currencies = {currency(unit[0]): each for each, unit in units.items() if unit}
    currencies.pop(None, None)
    for stated in (scales, currencies):
        if len(stated) > 1:
            listed = " and ".join(map(show, stated.values()))
            raise InputError(f"the headers {listed} state different units. Use one throughout")


def in_percent(header: Cell) -> bool:
    return bool(isinstance(header, str) and (unit := _UNIT.search(header)) and unit["percent"])


def absent(wanted: str, header: list[Cell]) -> str:
    present = [str(cell) for cell in header if cell is not None]
    listed = ", ".join(present[:20])
    return f"there is no column {show(wanted)} among {listed}.{suggest(wanted, present)}"
