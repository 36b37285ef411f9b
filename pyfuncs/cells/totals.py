"""A row of totals, which must never be taken for data."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.cells.numbers import readings
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Cell

_WORD = r"(grand |sub-? ?|sous-? ?|s/)?(totals?|totaux|tot\.|sum|somme|cumul|ensemble)"
_TOTAL = re.compile(rf"{_WORD}( g[eé]n[eé]ral| ?\d{{4}})? ?:?", re.IGNORECASE)
_LIKE_A_TOTAL = re.compile(rf"({_WORD}|all|tous|toutes)(?![a-z]).*|.*\btotal", re.IGNORECASE)
"""Such as Total fire, which may also be a claim at a refinery."""
_FEWEST_SUMMED, _MOST_SUSPECTS = 3, 100


def numbers_of(cell: Cell) -> list[float]:
    """What a cell means under each decimal mark that can read it."""
    if isinstance(cell, str):
        return list(readings(cell).values())
    return [cell] if isinstance(cell, float) else []


def drop_total(table: Table) -> None:
    """Leave out a last row that is a total, with a note. Any other total is refused."""
    last = len(table) - 1
    labels = [
        (index, cell)
        for index, row in enumerate(table.rows)
        for cell in row
        if type(cell) is str and _LIKE_A_TOTAL.fullmatch(cell)
    ]
    labelled = {index for index, cell in labels if _TOTAL.fullmatch(cell)}
    # Words that other rows share, such as All risks, describe the data.
    times = Counter(cell for _, cell in labels)
    suspects = {
        index
        for index, cell in labels
        if times[cell] == 1 and (not table.layout.strict or re.match(_WORD, cell, re.IGNORECASE))
    }
    if last > 0 and _is_the_total(table, labelled=last in labelled):
        table.notes += (f"row {table.numbers.pop()}, a total, left out",)
        table.rows.pop()
    for index in sorted(labelled | set(sorted(suspects)[:_MOST_SUSPECTS])):
        if index < len(table) and (index in labelled or _is_a_subtotal(table, index)):
            raise table.error(index, None, "this row is labelled as a total. Remove or rename it")


def hidden_totals(table: Table) -> Iterator[str]:
    """A warning for rows that have no such label, yet start or end a block as its sum.

    A block is the whole table, or the rows of one year. In a strict table, terms add up too often.
    """
    places = [*table.positions.values()] if table.layout.free else table.money_places
    if table.layout.strict or len(table) <= _FEWEST_SUMMED:
        return
    years = table.cells("year") if "year" in table else []
    edges = [0, *(n for n in range(1, len(years)) if years[n] != years[n - 1]), len(table)]
    blocks = {
        (0, len(table)),
        *(each for each in pairwise(edges) if each[1] - each[0] > _FEWEST_SUMMED),
    }
    found: list[set[int]] = []
    for place in places:
        values = np.nan_to_num([_figure(cell) for cell in table.at(place)], posinf=0, neginf=0)
        found.append(
            {start + n for start, stop in blocks for n in summing_ends(values[start:stop])}
        )
    rows = sorted((set.intersection if table.layout.free else set.union)(*found)) if found else []
    if rows:
        yield f"kept, though equal to the sum of the rows beside it: {table.listed(rows)}"


def summing_ends(values: Floats) -> list[int]:
    """Those of the first and the last that are the sum of all the others."""
    half = values.sum() / 2
    enough = np.count_nonzero(values) > _FEWEST_SUMMED
    return [
        n for n in (0, len(values) - 1) if enough and math.isclose(values[n], half, rel_tol=1e-6)
    ]


def _figure(cell: Cell) -> float:
    try:
        return float(cell)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        return (numbers_of(cell) or [0.0])[0]


def _is_the_total(table: Table, *, labelled: bool) -> bool:
    """With no sure label, it must lack what every other row has, and hold nothing but sums.

    In a table of terms it needs both label and sums: 5 xs 5, 10 xs 10 and 15 xs 15 add up too.
    """
    places, strict = [*table.positions.values()], table.layout.strict
    *above, foot = table.rows
    if (strict and not labelled) or (len(above) < 2 and (strict or not labelled)):
        return False
    lacking = (n for n in places if _at(foot, n) is None)
    if not labelled and not any(all(_at(row, n) is not None for row in above) for n in lacking):
        return False
    figured = [n for n in places if any(numbers_of(_at(foot, n)))]
    sums = [_adds_up(above, foot, n, 1e-3 if labelled else 1e-6) for n in figured]
    return any(sums) and (all(sums) or (labelled and not strict))


def _at(row: list[Cell], place: int) -> Cell:
    return row[place] if place < len(row) else None


def _adds_up(above: list[list[Cell]], foot: list[Cell], place: int, slack: float) -> bool:
    figures, total = (
        [each for row in above if (each := numbers_of(_at(row, place)))],
        numbers_of(foot[place]),
    )
    return any(
        math.isclose(sum(each[pick] for each in figures), total[pick], rel_tol=slack)
        for pick in (0, -1)
    )


def _is_a_subtotal(table: Table, index: int) -> bool:
    """Whether an amount is the sum of two or more of the rows just above it."""
    for place in table.money_places:
        if total := numbers_of(_at(table.rows[index], place)):
            rows = table.rows[max(index - 1000, 0) : index][::-1]
            sums = list(accumulate((numbers_of(_at(row, place)) or [0.0])[0] for row in rows))
            if total[0] and any(math.isclose(each, total[0], rel_tol=1e-6) for each in sums[1:]):
                return True
    return False
