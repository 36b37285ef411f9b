"""The columns that a kind of table has, and finding them in a header."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cached_property
from typing import Any

from pyfuncs.cells.scalars import (
    Parser,
    refuse_error,
    to_limit,
    to_money,
    to_money_or_rate,
    to_number,
)
from pyfuncs.cells.units import require_one_unit, without_unit
from pyfuncs.cells.values import Cell, plain_name
from pyfuncs.errors import InputError, show, suggest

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
        keys = (plain_name(header), plain_name(without_unit(header)))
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
        require_one_unit(
            [str(header[at]) for name, at in positions.items() if self.by_name[name].money]
        )
        return positions

    def near_misses(self, header: list[Cell], positions: Mapping[str, int]) -> Iterator[str]:
        """A note for each unknown header that is nearly that of a missing column."""
        missing = [key for key, (name, _) in self._known.items() if name not in positions]
        for place, cell in enumerate(header):
            if (
                isinstance(cell, str)
                and place not in positions.values()
                and plain_name(cell) not in self._known
            ):
                for near in get_close_matches(
                    plain_name(re.sub(r"[(\[].*", "", cell)), missing, 1, 0.83
                ):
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


def absent(wanted: str, header: list[Cell]) -> str:
    present = [str(cell) for cell in header if cell is not None]
    listed = ", ".join(present[:20])
    return f"there is no column {show(wanted)} among {listed}.{suggest(wanted, present)}"
