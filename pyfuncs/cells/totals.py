"""A row of totals, which must never be taken for data."""

import math
import re
from collections import Counter
from collections.abc import Iterator

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.cells.numbers import readings
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Cell
from pyfuncs.findings import Finding, Level

_WORD = r"(grand |sub-? ?|sous-? ?|s/)?(totals?|totaux|tot\.|sum|somme|cumul|ensemble)"
_TOTAL = re.compile(rf"{_WORD}( g[eé]n[eé]ral| ?\d{{4}})? ?:?", re.IGNORECASE)
_LIKE_A_TOTAL = re.compile(rf"({_WORD}|all|tous|toutes)(?![a-z]).*|.*\btotal", re.IGNORECASE)
"""Such as Total fire, which may also be a claim at a refinery."""
_STEMS = ("tot", "sum", "somme", "cumul", "ensemble", "all", "tous", "toutes")
_FEWEST_SUMMED, _MOST_SUSPECTS, _MOST_BLOCKS = 3, 100, 200


def numbers_of(cell: Cell) -> list[float]:
    """What a cell means under each decimal mark that can read it."""
    if isinstance(cell, str):
        return list(readings(cell).values())
    return [cell] if isinstance(cell, float) else []


def without_total(table: Table) -> Table:
    """The table without a last row that is its total, with a finding."""
    last = len(table) - 1
    if last < 1:
        return table
    foot = table.row(last)
    labelled = any(type(cell) is str and _TOTAL.fullmatch(cell) for cell in foot)
    if not _is_the_total(table, foot, labelled=labelled):
        return table
    text = f"row {table.numbers[last]}, a total, left out"
    return table.without_rows([last], Finding(text, Level.NOTE if labelled else Level.CHECK))


def refuse_totals(table: Table) -> None:
    """Any other row that is labelled as a total."""
    labels: dict[int, list[str]] = {}
    for vector in table.vectors:
        if rows := vector.containing(_STEMS):
            codes, cells = vector.take(np.array(rows)).distinct()
            alike = np.array([bool(_LIKE_A_TOTAL.fullmatch(str(cell))) for cell in cells])
            for at in np.flatnonzero(alike[codes]).tolist():
                labels.setdefault(rows[at], []).append(str(cells[codes[at]]))
    if not labels:
        return
    # Words that other rows share, such as All risks, describe the data.
    times = Counter(cell for cells in labels.values() for cell in cells)
    sure = {cell for cell in times if _TOTAL.fullmatch(cell)}
    lone = {
        cell
        for cell, count in times.items()
        if count == 1 and (not table.layout.strict or re.match(_WORD, cell, re.IGNORECASE))
    }
    labelled = {index for index, cells in labels.items() if sure.intersection(cells)}
    suspects = sorted(index for index, cells in labels.items() if lone.intersection(cells))
    for index in sorted(labelled.union(suspects[:_MOST_SUSPECTS])):
        if index in labelled or _is_a_subtotal(table, index):
            problem = "this row is labelled as a total. Remove or rename it"
            raise table.error(index, None, f"{problem}, or leave it out with the setting where")


def hidden_totals(table: Table) -> Iterator[str]:
    """A warning for rows that have no such label, yet start or end a block as its sum.

    A block is the whole table, or the rows of one year. In a strict table, terms add up too often,
    and so do the events of a model's many years.
    """
    if table.layout.strict or len(table) <= _FEWEST_SUMMED:
        return
    places = [*table.positions.values()] if table.layout.free else table.money_places
    blocks = {(0, len(table))}
    if "year" in table and "period" not in table:
        vector = table.vectors[table.positions["year"]]
        numbers = vector.numbers(table.mark)
        years = vector.distinct()[0] if np.isnan(numbers).any() else numbers
        edges = np.flatnonzero(np.concatenate([[True], years[1:] != years[:-1], [True]]))
        long = np.flatnonzero(np.diff(edges) > _FEWEST_SUMMED)
        if len(long) <= _MOST_BLOCKS:
            blocks.update(zip(edges[long].tolist(), edges[long + 1].tolist(), strict=True))
    found = []
    for place in places:
        values = _figures(table, place)
        found.append({a + n for a, b in blocks for n in summing_ends(values[a:b])})
    rows = sorted((set.intersection if table.layout.free else set.union)(*found)) if found else []
    if rows:
        yield f"kept, though equal to the sum of the rows beside it: {table.listed(rows)}"


def summing_ends(values: Floats) -> list[int]:
    """Those of the first and the last that are the sum of all the others."""
    half = values.sum() / 2
    ends = [n for n in (0, len(values) - 1) if math.isclose(values[n], half, rel_tol=1e-6)]
    return ends if ends and np.count_nonzero(values) > _FEWEST_SUMMED else []


def _figures(table: Table, place: int) -> Floats:
    values = table.vectors[place].figures(table.mark)
    blank = np.isnan(values)
    return np.where(blank, 0, values) if blank.any() else values


def _is_the_total(table: Table, foot: list[Cell], *, labelled: bool) -> bool:
    """With no sure label, it must lack what every other row has, and hold nothing but sums.

    In a table of terms it needs both label and sums: 5 xs 5, 10 xs 10 and 15 xs 15 add up too.
    """
    places, strict = [*table.positions.values()], table.layout.strict
    if labelled and not strict:
        places = list(range(len(foot)))
    if (strict and not labelled) or (len(table) < 3 and (strict or not labelled)):
        return False
    if not labelled and not any(foot[n] is None and table.vectors[n].blanks == 1 for n in places):
        return False
    figured = (_figures(table, n) for n in places if any(numbers_of(foot[n])))
    slack = 1e-3 if labelled else 1e-6
    sums = [math.isclose(each[:-1].sum(), each[-1], rel_tol=slack) for each in figured]
    return any(sums) and (all(sums) or (labelled and not strict))


def _is_a_subtotal(table: Table, index: int) -> bool:
    """Whether an amount is the sum of two or more of the rows just above it."""
    for place in table.money_places:
        near = table.vectors[place].take(slice(max(index - 1000, 0), index + 1))
        total, *above = np.nan_to_num(near.figures(table.mark))[::-1]
        if total and np.isclose(np.cumsum(above)[1:], total, rtol=1e-6, atol=0).any():
            return True
    return False
