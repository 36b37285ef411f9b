"""The settings `columns` and `where`, which say how to read a table's headers and rows."""

import re
from dataclasses import dataclass
from functools import lru_cache

from pyfuncs.cells.columns import COLUMN_NAMES, IGNORE, TABLE_NAMES, Layout
from pyfuncs.cells.values import plain_name
from pyfuncs.errors import InputError, show, suggest

_FORMS = {
    "columns": (re.compile(r"(.+)(=)([^=]+)"), "Gross incurred = amount; Building = ignore"),
    "where": (re.compile(r"(.+?)(<>|!=|<=|>=|==|=|<|>)(.+)"), "lob = motor; year >= 2015"),
}
_AND = re.compile(r"([=<>][^;\n=<>]*) and (?=[^;\n=<>]+[=<>])", re.IGNORECASE)
"""The last `and` between two signs, which parts two instructions as a semicolon does."""
_SPELT = {"!=": "<>", "==": "="}
_QUOTES = " \t'\"\u2018\u2019\u201c\u201d"


@dataclass(frozen=True)
class Instruction:
    """Such as `claims: Gross incurred = amount`, or `year >= 2015`."""

    table: str
    """Blank for every table that has the header."""
    header: str
    sign: str
    value: str

    def __str__(self) -> str:
        return f"{self.header} {self.sign} {self.value}"

    def is_for(self, layout: Layout) -> bool:
        return not self.table or self.table in layout.names


@lru_cache(maxsize=64)
def instructions(setting: str, text: str | None) -> tuple[Instruction, ...]:
    """
    >>> [(i.table, str(i)) for i in instructions("where", "numbers: a>=1; 'b: c' != x")]
    [('numbers', 'a >= 1'), ('', 'b: c <> x')]
    """
    pattern, example = _FORMS[setting]
    found = []
    for part in filter(str.strip, re.split(r"[;\n]", _AND.sub(r"\1;", text or ""))):
        table, colon, rest = part.partition(":")
        named = bool(colon) and plain_name(table) in TABLE_NAMES
        match = pattern.fullmatch(rest if named else part)
        header, sign, value = (
            (each.strip(_QUOTES) for each in match.groups()) if match else [""] * 3
        )
        if not header or not value:
            raise InputError(f"cannot read {show(part.strip())}. Write it as {example}", setting)
        found.append(Instruction(plain_name(table) * named, header, _SPELT.get(sign, sign), value))
    return tuple(found)


def mapped_headers(text: str | None, layout: Layout) -> dict[str, str]:
    """The column that each plain header is to be. Other tables' columns are passed over.

    An instruction that names the table has the last word.
    """
    mapped = {}
    for each in sorted(instructions("columns", text), key=lambda each: bool(each.table)):
        key = plain_name(each.value)
        name = IGNORE if key == IGNORE else each.value if layout.free else layout.column_named(key)
        if name and each.is_for(layout):
            mapped[plain_name(each.header)] = name
    return mapped


def require_known_columns(text: str | None, layout: Layout, headers: set[str]) -> None:
    """A header of this table must not be mapped to a column that no table has."""
    for each in instructions("columns", text):
        key = plain_name(each.value)
        known = key == IGNORE or (layout.column_named(key) if each.table else key in COLUMN_NAMES)
        if not known and each.is_for(layout) and plain_name(each.header) in headers:
            nearest = suggest(key, [*layout.by_name, IGNORE])
            raise InputError(
                f"the setting columns reads {show(each.header)} as {show(each.value)}, "
                f"which is not a column of {layout.name}.{nearest}"
            )
