"""Reading a triangle: long or wide, by age or by valuation, by year or claim by claim."""

import re
from dataclasses import replace
from itertools import islice
from typing import Annotated, Any, NamedTuple

import numpy as np

from pyfuncs.arrays import Floats, Integers, group_numbers, repeated
from pyfuncs.cells.columns import IGNORE, Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.instructions import mapped_headers
from pyfuncs.cells.reader import TITLE_ROWS, headers_in, read_table, sheets_of, table_at, tidied
from pyfuncs.cells.scalars import to_money, to_text
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.spans import Span, SpanReader
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Cell, CellError, Grid
from pyfuncs.errors import InputError, listing, show
from pyfuncs.experience.triangles import Entries, Triangle, movements, triangle
from pyfuncs.findings import note
from pyfuncs.udfs.tables.ages import ages_at, ages_in_months, origins_of, to_age
from pyfuncs.udfs.tables.amounts import has_amounts, known_amounts, sure_of_amounts
from pyfuncs.udfs.tables.claim_columns import CLAIMS, carry_findings, require_one_currency


def _of_claims(name: str, meaning: str, guesses: str = "") -> Column:
    column = CLAIMS.by_name[name]
    return replace(
        column,
        meaning=meaning,
        guesses=", ".join(filter(None, (column.guesses, guesses))),
        hints="",
    )


_ORIGIN = _of_claims(
    "year",
    "The origin: a year, a half, a quarter or a month.",
    "origin period, origin quarter, origin month, origin date, accident period, accident half-year, "
    "accident quarter, accident month, underwriting quarter, report year, cohort",
)
TRIANGLE = Layout(
    "triangle",
    (
        _ORIGIN,
        _of_claims("date", "Or each claim's date, which stands for its year."),
        _of_claims(
            "development_year",
            "The age, from 0 or 1, in years, quarters or months; or the valuation.",
            "age, lag, development lag, dev lag, development period, dev period, development age, "
            "development month, development months, dev month, dev months, development quarter, "
            "dev quarter, age in months, age months, months, quarters, maturity, delay, dy",
        ),
        Column(
            "valuation",
            "Or the year, the quarter, the month or the date of the valuation.",
            to_text,
            guesses="valuation year, valuation date, evaluation date, evaluation year, eval date, "
            "as at, as of, as at date, as of date, calendar year, calendar half-year, "
            "calendar quarter, calendar month, calendar period, payment year, payment date, "
            "transaction date, development date",
        ),
        _of_claims(
            "amount",
            "Cumulative or incremental; or else paid + outstanding; or else paid.",
            "value, values, cumulative, incremental, reported claims, reported loss, "
            "reported losses, incur loss",
        ),
        _of_claims(
            "paid",
            "Paid.",
            "cumulative paid, cum paid loss, incremental paid, paid losses, payments",
        ),
        _of_claims("outstanding", "Reserved."),
        _of_claims("claim", "Its reference, where the rows are single claims."),
        CLAIMS.by_name["currency"],
    ),
    aliases=("claims",),
)
_INCREMENTAL = re.compile(r"increment|\bincr\b|mou?vement|in (the )?(year|period)|non.?cum|décumul")
_AS_IT_STANDS = re.compile(r"\bcum|to date|outstanding|reserve|bulk|ibnr|\bopen")


class _Rows(NamedTuple):
    """A triangle's cells, before their amounts are read."""

    table: Table
    row: Integers
    """Where each stands in the table."""
    origin: Integers
    age: Integers
    amount: Floats
    wording: str
    """The header of the amounts."""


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
    return triangle(entries, incremental, table.notes)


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


def _cells(grid: Grid, context: Context, *, probing: bool = False) -> _Rows:
    """When `probing` for whether it is a triangle at all, its amounts do not matter."""
    try:
        match, _ = headers_in(grid, TRIANGLE, context)
        found = {*match.positions, *match.rivals}
    except InputError:
        found = set()
    is_long = found & {"year", "date"} and found & {"development_year", "valuation"}
    if not is_long and (wide := _wide(grid, context, 3 if probing else 2)):
        return wide
    if not is_long and probing:
        raise InputError("it is no triangle")
    table = read_table(grid, TRIANGLE, context, {"amount": context.reading.amount_column})
    return _long(table, probing=probing)


def _long(table: Table, *, probing: bool) -> _Rows:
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
    table.accept("date", "valuation")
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
    codes, spans = _spans(table, origin)
    origins = origins_of(spans, by_claim=origin == "date")[codes]
    codes, cells = table.vector(when).distinct()
    with table.blaming():
        ages = _ages(table, cells, codes, origins, str(table.header[table.positions[when]]), when)
    table.refuse_where(ages <= 0, when, "comes before its origin")
    return _Rows(table, np.arange(len(table)), origins, ages, amount, wording)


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


def _spans(table: Table, name: str) -> tuple[Integers, list[Span]]:
    cells = table.vector(name).distinct()[1]
    return table.distinct(name, SpanReader(cells, table.reading.date_order))


def _ages(
    table: Table, cells: list[Cell], codes: Integers, origins: Integers, header: str, name: str = ""
) -> Integers:
    """From ages or valuations: the distinct cells of a column `name`, or the headers."""
    ages = [
        None if isinstance(cell, CellError | None) else to_age(cell, table.mark) for cell in cells
    ]
    counted = [each for each in ages if each]
    # Origins numbered 1, 2, 3 have valuations that are numbered likewise.
    if len(counted) == len(ages) and name != "valuation":
        return ages_in_months(counted, codes, origins, header, table.reading.age_unit)
    if counted and name != "valuation":
        odd = np.array([(each is None) == (2 * len(counted) > len(ages)) for each in ages])
        table.refuse_where(odd[codes], name, "is not an age like the others")
    if name:
        return ages_at(_spans(table, name)[1], codes, origins)
    return ages_at(list(map(SpanReader(cells, table.reading.date_order), cells)), codes, origins)


def _headings(row: list[Cell], order: str | None) -> list[int]:
    """The places of a header's ages or valuations: an evenly rising run, but for its last step."""
    reader = SpanReader(row, order)
    found: dict[bool, dict[int, float]] = {True: {}, False: {}}
    for place, cell in enumerate(row):
        try:
            if age := cell is not None and to_age(cell):
                found[True][place] = age.number
            elif cell is not None:
                found[False][place] = reader(cell).start
        except InputError:
            continue
    run = max(found.values(), key=len)
    steps = np.diff(list(run.values()))
    even = (
        len(steps)
        and (steps > 0).all()
        and (steps[:-1] == steps[0]).all()
        and steps[-1] <= steps[0]
    )
    return list(run) if even and min(run) > 0 and not any(found[run is found[False]]) else []


def _wide_header(sheet: Sheet, context: Context, needs: int) -> tuple[int, list[int]] | None:
    for index, row in islice(sheet.filled_rows(), TITLE_ROWS):
        if len(places := _headings(row, context.reading.date_order)) >= needs:
            return index, places
    return None


def _wide(grid: Grid, context: Context, needs: int) -> _Rows | None:
    sheets = sheets_of(grid, context, TRIANGLE)
    found = [(each, head) for each in sheets if (head := _wide_header(each, context, needs))]
    if not found:
        return None
    (sheet, (top, places)), *others = found
    if others:
        raise InputError(
            f"{sheet.origin} and sheet {others[0][0].title} may each hold a triangle. "
            f"Give the setting sheet, or end the path with !{sheet.title}"
        )
    table = _wide_table(sheet, top, places, context)
    names = [name for name in table.positions if name.startswith("at ")]
    amounts = np.column_stack([np.where(table.missing(n), np.nan, 0) for n in names])
    for at, name in enumerate(names):
        known = ~np.isnan(amounts[:, at])
        amounts[known, at] = table.only(known).array(name)
    filled = ~np.isnan(amounts).all(axis=1)
    table, amounts = table.only(filled), amounts[filled]
    if not len(table):
        raise InputError("there is no amount under the header")
    row, column = np.nonzero(~np.isnan(amounts))
    headings = [table.header[table.positions[name]] for name in names]
    side = table.header[table.positions["year"]]
    codes, cells = table.vector("year").distinct()
    dated = not any(map(to_age, headings))
    downwards = TRIANGLE.column_named(side) in ("development_year", "valuation")
    if dated and (downwards or all(cell is not None and to_age(cell) for cell in cells)):
        spans = list(map(SpanReader(headings, table.reading.date_order), headings))
        origins = origins_of(spans, by_claim=False)[column]
        ages = _ages(table, cells, codes[row], origins, str(side), "year")
    else:
        codes, spans = _spans(table, "year")
        origins = origins_of(spans, by_claim=False)[codes][row]
        ages = _ages(table, headings, column, origins, _titles(table))
    early = ages <= 0  # by valuation, a sheet may show 0 before an origin began
    for index in np.flatnonzero(early & (amounts[row, column] != 0))[:1]:
        raise table.error(int(row[index]), names[column[index]], "is valued before its origin")
    return _Rows(
        table, row[~early], origins[~early], ages[~early], amounts[row, column][~early], ""
    )


def _wide_table(sheet: Sheet, top: int, places: list[int], context: Context) -> Table:
    """The origins are under a known header, or else in the last column before the ages."""
    header, mapped = sheet.row(top), mapped_headers(context.reading.columns, TRIANGLE)
    match = TRIANGLE.match(header, mapped)
    vectors, _ = sheet.below(top + 1)
    before = [
        at for at in range(min(places[0], len(vectors))) if vectors[at].blanks < len(vectors[at])
    ]
    before = [
        at
        for at in before
        if at not in match.ignored and not np.isnan(vectors[at].figures(None)).all()
    ] or before
    if not before:
        raise InputError("the triangle has no origins to the left of its amounts")
    side = match.positions.get("year", match.positions.get("date", before[0]))
    names = {at: f"at {to_text(header[at])}" for at in places if at not in match.ignored}
    columns = [replace(_ORIGIN, synonyms="", guesses=""), TRIANGLE.by_name["claim"]]
    columns += [Column(name, "", to_money) for name in names.values()]
    kept = {key: name for key, name in mapped.items() if name in (IGNORE, "claim")}
    kept |= {f"column{at + 1}": name for at, name in (names | {side: "year"}).items()}
    layout = replace(TRIANGLE, columns=tuple(columns))
    table = table_at(sheet, top, layout, context.reading, kept)
    context.open(table)
    return tidied(replace(table, reading=replace(table.reading, columns=None)), context)


def _titles(table: Table) -> str:
    rows = map(table.sheet.row, range(table.header_number))
    return " ".join(cell for row in rows for cell in row if isinstance(cell, str))


def _stated(table: Table, wording: str) -> bool | None:
    """Whether the amounts' header, or else a title, says that they are incremental."""
    rows = map(table.sheet.row, range(table.header_number - bool(wording)))
    titles = " ".join(cell for row in rows for cell in row if isinstance(cell, str))
    for text, standing in ((wording, _AS_IT_STANDS), (titles, re.compile(r"\bcum"))):
        words = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", text).casefold()
        if _INCREMENTAL.search(words):
            table.note(note(f"the amounts are read as incremental, as {show(text)} says"))
            return True
        if standing.search(words):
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
            f"{to_text(cells[first][0])}. Or ignore that column with the setting columns, to add them up",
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
