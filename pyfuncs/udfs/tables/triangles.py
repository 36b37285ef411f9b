"""Reading a triangle: long or wide, by age or by valuation, by year or claim by claim."""

import re
from dataclasses import replace
from typing import Annotated, Any

import numpy as np

from pyfuncs.arrays import Integers, group_numbers, repeated
from pyfuncs.cells.context import Context
from pyfuncs.cells.reader import headers_in, read_table
from pyfuncs.cells.scalars import to_text
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Grid
from pyfuncs.errors import InputError, listing, show
from pyfuncs.experience.triangles import Entries, Triangle, movements, triangle
from pyfuncs.findings import note
from pyfuncs.udfs.tables.ages import origins_of
from pyfuncs.udfs.tables.amounts import has_amounts, known_amounts, sure_of_amounts
from pyfuncs.udfs.tables.claim_columns import carry_findings, require_one_currency
from pyfuncs.udfs.tables.triangle_columns import TRIANGLE, Recorded, ages_in, spans_in
from pyfuncs.udfs.tables.wide_triangles import wide_cells

_INCREMENTAL = re.compile(r"increment|\bincr\b|non.?cum|décumul")
_MOVED = re.compile(r"mou?vement|in (the )?(year|period)")
_CUMULATIVE = re.compile(r"(?<!non.)\bcum|to date")
_BALANCE = re.compile(r"outstanding|reserve|bulk|ibnr|\bopen")
_PAYMENTS = re.compile(r"payment|transaction|paiement", re.IGNORECASE)


def read_triangle(grid: Grid, context: Context) -> Triangle:
    table, row, origin, age, amount, wording = _cells(grid, context)
    claim = table.labels("claim")
    incremental = table.reading.incremental
    if incremental is None:
        incremental = _stated(table, wording)
    if claim is not None:
        series = group_numbers(np.where(claim.named, claim.codes, -1 - np.arange(len(table)))[row])
    else:
        series = _lines(table, row, [origin, age])
    for twice in () if incremental and claim else repeated(origin, age, series)[:1].tolist():
        whose = "this origin" if claim is None else f"claim {show(claim.name(row[twice]))}"
        raise table.error(int(row[twice]), None, f"{whose} is valued twice at the same age")
    entries = Entries(origin, age, amount, series, by_claim=claim is not None)
    if incremental and "amount" not in table and "outstanding" in table:
        reserve = np.nan_to_num(table.array("outstanding"))[row]  # a reserve is never a movement
        moved = movements(entries._replace(amount=reserve))
        entries = entries._replace(amount=amount - reserve + moved)
    headers = " ".join(str(table.header[at]) for at in table.positions.values())
    suspect = incremental is None and claim is None and bool(_PAYMENTS.search(headers))
    return triangle(entries, incremental, table.notes, suspect=suspect)


def refuse_triangle(grid: Grid, context: Context) -> None:
    """Where claims are wanted. Each origin of a triangle has its ages in an unbroken run."""
    probe = Context(context.folder, context.reading, context.files, sheets=context.sheets)
    try:
        table, _, origin, age, _, _ = _cells(grid, probe, probing=True)
    except InputError:
        return
    cells = np.unique(np.column_stack([origin, age]), axis=0)
    steps = np.diff(cells[:, 1])[np.diff(cells[:, 0]) == 0]
    if "claim" in table or len(cells) < 3 or not len(steps):
        return
    lines = np.bincount(group_numbers(origin, age))
    unbroken = np.count_nonzero(steps == steps.min()) >= 0.9 * len(steps)
    if unbroken and lines.min() >= 0.5 * lines.max() and (lines.min() > 1 or lines.max() == 1):
        raise InputError(
            "this is a triangle of totals by origin and age, and single claims are needed. "
            "RE_CHAIN_LADDER and RE_TRIANGLE read it. If its rows are claims, give each a "
            "reference in a column headed claim"
        )


def _cells(grid: Grid, context: Context, *, probing: bool = False) -> Recorded:
    """When `probing` for whether it is a triangle at all, its amounts do not matter."""
    try:
        match, _ = headers_in(grid, TRIANGLE, context)
        found = {*match.positions, *match.rivals}
    except InputError:
        found = set()
    is_long = found & {"year", "date"} and found & {"development_year", "valuation"}
    if not is_long and (wide := wide_cells(grid, context, 3 if probing else 2)):
        return wide
    if not is_long and probing:
        raise InputError("it is no triangle")
    table = read_table(grid, TRIANGLE, context, {"amount": context.reading.amount_column})
    return _long(table, probing=probing)


def _long(table: Table, *, probing: bool) -> Recorded:
    origin = next((name for name in ("year", "date") if name in table), None)
    when = next((name for name in ("development_year", "valuation") if name in table), None)
    if origin is None:
        raise table.absent("year")
    if when is None:
        raise table.absent("development_year", "In a wide triangle, the ages head the columns")
    table = table if probing else _with_amount(sure_of_amounts(table))
    if "amount" in table and "index_factor" not in table.header:
        table = table.without("paid", "outstanding")
    carry_findings(table)
    require_one_currency(table)
    table.accept("date")
    if "index_factor" in table.header:  # RE_ASIF has named what it did not read
        table.usage.read.update(dict.fromkeys(table.unread_places, "not needed"))
        table.accept(*table.positions)
    amount = np.zeros(len(table)) if probing else known_amounts(table)
    wording = next(
        (str(table.header[table.positions[n]]) for n in ("amount", "paid") if n in table), ""
    )
    table, amount = table.only(~np.isnan(amount)), amount[~np.isnan(amount)]
    if not len(table):
        raise InputError("there is no amount under the header")
    codes, spans = spans_in(table, origin)
    origins = origins_of(spans, by_claim=origin == "date")[codes]
    codes, cells = table.vector(when).distinct()
    with table.blaming():
        ages = ages_in(table, cells, codes, origins, str(table.header[table.positions[when]]), when)
    table.refuse_where(ages <= 0, when, "comes before its origin")
    return Recorded(table, np.arange(len(table)), origins, ages, amount, wording)


def _with_amount(table: Table) -> Table:
    """With no known header for them, the amounts are the one column of numbers that is left."""
    if has_amounts(table) or ("paid" in table and "amount" not in table.match.rivals):
        return table
    others = set(table.positions.values()) - {table.positions.get("outstanding")}
    places = [
        at
        for at in table.unread_places
        if at not in others
        and table.header[at] is not None
        and not np.isnan(table.vectors[at].numbers(table.mark)).all()
    ]
    if len(places) != 1:
        advice = "" if "amount" in table.match.rivals else "The setting columns can name it"
        raise table.absent("amount", advice)
    table.note(note(f"the amounts are those under {table.title(places[0])}"))
    positions = {n: at for n, at in table.positions.items() if at != places[0]}
    return replace(table, match=replace(table.match, positions=positions | {"amount": places[0]}))


def _stated(table: Table, wording: str) -> bool | None:
    """Whether the amounts' header, or else a title, says that they are incremental."""
    rows = map(table.sheet.row, range(table.header_number - bool(wording)))
    titles = " ".join(cell for row in rows for cell in row if isinstance(cell, str))
    for text, is_title in ((wording, False), (titles, True)):
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text).casefold()
        cumulative = _CUMULATIVE.search(words)
        if (
            _INCREMENTAL.search(words) or (_MOVED.search(words) and not is_title)
        ) and not cumulative:
            table.note(note(f"the amounts are read as incremental, as {show(text)} says"))
            return True
        if (cumulative and not _INCREMENTAL.search(words)) or (
            _BALANCE.search(words) and not is_title
        ):
            return False
    return None


def _lines(table: Table, row: Integers, keys: list[Any]) -> Integers:
    """The line of each cell. Several are added up only if the user set aside what parts them."""
    ignored = [
        table.vectors[at].distinct()[0][row] for at in table.match.ignored if _is_label(table, at)
    ]
    series = (
        group_numbers(*ignored) if ignored and len(repeated(*keys)) else np.zeros(len(row), np.intp)
    )
    if not len(repeated(*keys, series)):
        if series.any():
            table.note(note(f"{series.max() + 1:,} triangles are added up"))
        return series
    places = [
        at
        for at in table.unread_places
        if at not in table.positions.values() and _is_label(table, at)
    ]
    twins = len(repeated(*keys, series))
    places = [
        at
        for at in places
        if len(repeated(*keys, series, table.vectors[at].distinct()[0][row])) < twins
    ]
    if places:
        cells = {at: table.vectors[at].distinct()[1] for at in places}
        worded = [at for at in places if np.isnan(table.vectors[at].numbers(table.mark)).all()]
        places = worded or places
        first = min(places, key=lambda at: len(cells[at]))
        held = ", ".join(to_text(cell) for cell in cells[first][:8] if cell is not None)
        raise table.error(
            None,
            None,
            f"it holds several triangles, which differ in {listing(map(table.title, places[:4]))} "
            f"({held}). Pick one with the setting where: {table.header[first]} = "
            f"{to_text(cells[first][0])}. Or ignore that column with the setting columns, "
            "to add them up",
        )
    return series


def _is_label(table: Table, place: int) -> bool:
    """Words, or numbers so few that they are codes."""
    vector = table.vectors[place]
    numbers = vector.numbers(table.mark)
    return bool(np.isnan(numbers).all()) or (
        3 * len(vector.distinct()[1]) <= len(vector) and not (numbers % 1 > 0).any()
    )


TriangleTable = Annotated[Triangle, read_triangle]
