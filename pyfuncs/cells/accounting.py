"""Every column of a table is read, or set aside by the user, or named in a finding."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pyfuncs.cells.columns import FREE
from pyfuncs.cells.context import Context
from pyfuncs.cells.filters import kept_rows_note, place_of
from pyfuncs.cells.instructions import instructions
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import plain_name
from pyfuncs.errors import listing, rounded, show
from pyfuncs.findings import NOTHING, Finding, Findings, Said, joined

_ADVICE = "with the setting columns"


def settle(context: Context) -> None:
    """Once a call's arguments are read, note what each table's reader found and left."""
    tables: list[tuple[str, Table]] = list(context.tables.values())
    for argument, table in tables:
        context.argument = argument
        unmet = _unmet_conditions(table, [each for _, each in tables])
        if found := (*table.notes, *unread(table).values(), *unmet):
            context.note(*found)
    context.tables.clear()
    context.sheets.clear()


def unread(table: Table) -> dict[int, Finding]:
    """The finding on each column that was left, if it holds numbers or may be one that is known."""
    places = table.unread_places
    known = [at for at in places if table.layout.passes_over(table.header[at])]
    if len(known) > table.layout.strict:  # among terms, one such header alone may be a term
        places = [at for at in places if at not in known]
    if not places:
        return {}
    found = {
        at: Finding(f"the column {table.title(at)} is not read: is it {name}? Say so {_ADVICE}")
        for at, name in table.layout.near_misses(table.header, table.match)
        if at in places and table.vectors[at].blanks < len(table)
    }
    numeric = [at for at in places if at not in found and _holds_numbers(table, at)]
    headless = [at for at in numeric if table.header[at] is None]
    headed = [at for at in numeric if at not in headless]
    if headless:
        first, *others = map(table.title, headless)
        more = f", nor are those in {listing(others)}" * bool(others)
        text = f"the numbers in {first} have no header, and are not read{more}"
        advice = f"Give them one, or write {first} = ignore in the setting columns"
        found |= dict.fromkeys(headless, Finding(f"{text}. {advice}"))
    if len(headed) == 1:
        total = rounded(float(np.nansum(table.vectors[headed[0]].figures(table.mark))))
        text = f"the column {table.title(headed[0])} (total {total}) is not used. If it"
    else:
        text = (
            f"the columns {listing(map(table.title, headed))} hold numbers and are not used. If one"
        )
    said = Finding(f"{text} bears on the price, map it {_ADVICE}, or else ignore it there")
    return found | dict.fromkeys(headed, said)


def _holds_numbers(table: Table, place: int) -> bool:
    """The rows' own numbers, under no header or as a label, are no data."""
    vector = table.vectors[place]
    if vector.blanks == len(table):
        return False
    values = vector.figures(table.mark)
    labels = table.header[place] is None or table.layout.free
    counts = labels and len(table) > 1 and (np.diff(values) == np.diff(table.numbers)).all()
    return not np.isnan(values).all() and not (counts and values[0] <= table.numbers[0])


def _unmet_conditions(table: Table, tables: list[Table]) -> Iterator[str]:
    """One range of settings serves many tables, but a misspelt header must not keep every row."""
    for each in instructions("where", table.reading.where):
        data = not (table.layout.strict or "warning" in table.header or table.layout.free)
        data = data or table.layout.name in ("claims", "triangle")
        if not each.is_for(table.layout) or not (each.table or data):
            continue
        met = (
            place_of(each, other) is not None
            or any(kept_rows_note(each) == said.text for said in joined(*other.notes).items)
            for other in tables
            if each.is_for(other.layout)
        )
        if not any(met):
            yield (
                f"it has no column {show(each.header)}, so the setting where leaves no row out. "
                f"If {each} is for another table, write that table's name and a colon first"
            )


@dataclass(frozen=True)
class Understood:
    """A column of the source."""

    header: str
    read_as: str
    rows: int
    total: float | None
    warning: Findings


def understood(table: Table, others: list[Said]) -> list[Understood]:
    """`others` are the findings on the table as a whole, which go on its first row."""
    left = unread(table)
    rows: list[Understood] = []
    for place, vector in enumerate(table.vectors):
        header = table.header[place]
        if header is None and vector.blanks == len(table):
            continue
        figures = vector.figures(table.mark)
        total = None if np.isnan(figures).all() else float(np.nansum(figures))
        warning = joined(*([] if rows else others), left.get(place, NOTHING))
        title = header if isinstance(header, str) else table.title(place).strip("'")
        filled = len(table) - vector.blanks
        rows.append(Understood(title, _read_as(table, place), filled, total, warning))
    return rows


def _read_as(table: Table, place: int) -> str:
    header = table.header[place]
    if place in table.usage.read:
        return table.usage.read[place]
    if place in table.match.ignored:
        return "ignored"
    needless = table.layout.passes_over(header) or FREE.fullmatch(plain_name(str(header)))
    return "not needed" if needless else "not read"
