"""A run-off triangle, built from its recorded cells. A cell that was not recorded is unknown."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from pyfuncs.arrays import Flags, Floats, Integers, first_rows, group_numbers, group_sums
from pyfuncs.errors import InputError, counted, require
from pyfuncs.findings import Said, joined, note
from pyfuncs.losses.schedule import MOST_YEARS
from pyfuncs.summaries import warned

YEAR = 12
_MOST_CELLS = 5_000_000
_DIES_AWAY, _FALLS, _LEVEL = 0.4, 0.85, 0.1
"""As shares of their peak, incremental amounts fall below the first, and cumulative ones seldom
below the second. A step within the third is level, as late cumulative ones are.
"""
_MAY_BE_PAYMENTS = (
    "the headers speak of payments, and the amounts are read as cumulative. If they are each "
    "period's own, the ultimates are far too low: say which with the setting incremental"
)


class Entries(NamedTuple):
    """The recorded cells. Times are in months."""

    origin: Integers
    """When each one's origin period starts, from January of the year 0."""
    age: Integers
    """From that start to the valuation."""
    amount: Floats
    series: Integers
    """Which claim or line it belongs to, numbered from 0. They are added up."""
    by_claim: bool


@dataclass(frozen=True, eq=False)
class Triangle:
    origin: Integers
    age: Integers
    """Evenly spaced."""
    amount: Floats
    """Cumulative, a row an origin, and NaN where unknown."""
    notes: tuple[Said, ...]

    @property
    def valued(self) -> Integers:
        """The month at whose start each cell is valued."""
        return self.origin[:, None] + self.age

    def table(self) -> pd.DataFrame:
        rows, columns = np.nonzero(~np.isnan(self.amount))
        origin = self.origin[rows]
        yearly = not (np.diff(self.origin) % YEAR).any()
        table = pd.DataFrame(
            {
                "year": origin // YEAR if yearly else origin / YEAR,
                "development_year": in_years(self.age)[columns],
                "amount": self.amount[rows, columns],
            }
        )
        return warned(table, joined(*self.notes))


def in_years(months: Integers) -> Integers | Floats:
    return months / YEAR if (months % YEAR).any() else months // YEAR


def link_ratios(triangle: Floats, counted_from: Flags | None = None) -> Floats:
    """The factors of a cumulative triangle that is NaN where unknown.

    A step with nothing to measure it is NaN.
    """
    before, after = triangle[:, :-1], triangle[:, 1:]
    both = ~np.isnan(before + after) & (True if counted_from is None else counted_from[:, :-1])
    base = np.where(both, before, 0).sum(axis=0)
    return np.asarray(np.where(both, after, 0).sum(axis=0) / np.where(base > 0, base, np.nan))


def triangle(
    entries: Entries, incremental: bool | None, notes: tuple[Said, ...], *, suspect: bool
) -> Triangle:
    """Where `incremental` is None, the shape decides. `suspect` headers hint that it is."""
    if not len(entries.age):
        raise InputError("there is no amount under the header")
    for odd in (entries.age.min(), entries.age.max()):
        rule = f"after the origin's start, and within {MOST_YEARS} years of it"
        require(0 < odd <= MOST_YEARS * YEAR, "development_year", float(odd / YEAR), rule)
    origins, row = np.unique(entries.origin, return_inverse=True)
    step = int(np.gcd.reduce(entries.age - entries.age.min())) or YEAR
    step = YEAR if step % YEAR == 0 else step
    first = (entries.age.min() - 1) % YEAR + 1 if step == YEAR else entries.age.min()
    ledger = entries.by_claim and step < YEAR  # its oldest origin may have had no late payment
    oldest = (entries.origin + entries.age).max() - origins[0] if ledger else entries.age.max()
    ages = np.arange(first, oldest + 1, step)
    if len(origins) * len(ages) > _MOST_CELLS:
        raise InputError(f"{len(origins):,} origins by {len(ages):,} ages are too many")
    shape, cell = (len(origins), len(ages)), row * len(ages) + ages.searchsorted(entries.age)
    valued = origins[:, None] + ages

    def summed(values: Floats | None) -> Floats:
        return group_sums(cell, values, valued.size).reshape(shape)

    if entries.by_claim:
        moves = entries.amount if incremental else movements(entries)
        recorded = np.isin(valued, entries.origin + entries.age)
        amount = np.where(recorded, summed(moves).cumsum(axis=1), np.nan)
        falling = _falling_claims(entries, moves) if incremental is None else ""
        return Triangle(origins, ages, amount, (*notes, falling))
    lines = np.bincount(row[first_rows(group_numbers(row, entries.series))])
    amount = np.where(summed(None) >= lines[:, None], summed(entries.amount), np.nan)
    amount, said = _without_unmade(amount, valued)
    if incremental is None:
        incremental, doubt = _judged(amount)
        said.append(doubt or _MAY_BE_PAYMENTS * suspect)
    if not incremental:
        amount, doubt = _without_repeats(amount, valued)
        said.append(doubt)
    if incremental:
        amount, gaps = _cumulated(amount, valued, step)
        said.append(gaps)
    if negative := np.count_nonzero(amount < 0):
        said.append(
            f"{counted(int(negative), 'cumulative amount')} below 0, which may distort the factors"
        )
    return Triangle(origins, ages, amount, (*notes, *filter(None, said)))


def movements(entries: Entries) -> Floats:
    """What each cumulative amount adds to the one before it, in its own series."""
    order = np.lexsort((entries.age, entries.series, entries.origin))
    same = (np.diff(entries.series[order]) == 0) & (np.diff(entries.origin[order]) == 0)
    moves = entries.amount.copy()
    moves[order[1:][same]] -= entries.amount[order[:-1][same]]
    return moves


def _falling_claims(entries: Entries, moves: Floats) -> str:
    later = moves != entries.amount
    falls = np.count_nonzero(moves[later] < -entries.amount[later] / 3)
    if falls <= np.count_nonzero(later) / 3:
        return ""
    return (
        "many claims fall from one valuation to the next, and are read as cumulative. If they are "
        "each period's movements, set incremental to TRUE"
    )


def _without_unmade(amount: Floats, valued: Integers) -> tuple[Floats, list[Said]]:
    """A sheet often shows 0 for a valuation that has not come yet, or came before its records.

    One first cell of nothing may well be true, so it takes two.
    """
    seen = valued[np.nan_to_num(amount) != 0]
    if not len(seen):
        return amount, []
    late, early = (amount == 0) & (valued > seen.max()), (amount == 0) & (valued < seen.min())
    early &= early.sum() > 1
    said: list[Said] = [
        note(
            f"{counted(late.sum(), 'zero')} after the last valuation taken as unknown"
            * bool(late.any())
        ),
        f"{counted(early.sum(), 'zero')} before the first amount taken as not recorded. If they "
        "are true, the first factors are too low" * bool(early.any()),
    ]
    return np.where(late | early, np.nan, amount), said


def _without_repeats(amount: Floats, valued: Integers) -> tuple[Floats, str]:
    """A running sum repeats each origin's latest amount in the cells that are yet to come."""
    if min(amount.shape) < 2 or np.isnan(amount[-1]).any():
        return amount, ""
    future = valued > valued[-1, 0]
    if (
        not future[:, 0].any()
        and (np.diff(amount)[future[:, 1:]] == 0).all()
        and np.nansum(np.abs(np.diff(amount)))
    ):
        return np.where(future, np.nan, amount), (
            "nothing moves after the youngest origin's first valuation, so the later cells are "
            "taken as yet to come. If they are true, the factors are too high"
        )
    return amount, ""


def _judged(amount: Floats) -> tuple[bool, str]:
    """Whether amounts are incremental, and the finding unless they are plainly cumulative."""
    path = np.append(1.0, np.nan_to_num(link_ratios(np.abs(amount)), nan=1.0).cumprod())
    lowest = float((path / np.maximum.accumulate(path)).min())
    before, after = amount[:, :-1], amount[:, 1:]
    ratios = (after / np.where(before != 0, before, np.nan)).ravel()
    ratios = ratios[~np.isnan(ratios)]
    if not len(ratios) or (lowest >= _FALLS and (ratios < _FALLS).mean() < 1 / 4):
        return False, ""
    if lowest < _DIES_AWAY and (np.abs(ratios - 1) < _LEVEL).mean() < 1 / 3:
        return True, (
            f"the amounts die away with age, to {lowest:.0%} of their peak, so they are read as "
            "incremental and added up. Confirm or undo that with the setting incremental"
        )
    return False, (
        "the amounts often fall with age, and are read as cumulative. If they are each period's "
        "movements, the ultimates are far too low: say which with the setting incremental"
    )


def _cumulated(moves: Floats, valued: Integers, step: int) -> tuple[Floats, str]:
    """A year with no figure leaves the later sums unknown. A month or a quarter had no payment."""
    known = ~np.isnan(moves)
    due = valued <= valued[known].max()
    if step < YEAR:
        late = valued[:, 0] < valued[known].min() - YEAR  # the records began long after it did
        amount = np.nancumsum(moves, axis=1)
        started = np.logical_or.accumulate(known, axis=1)
        amount[~(started & due & np.isin(valued, valued[known])) | late[:, None]] = np.nan
        gaps = np.count_nonzero(~known & ~np.isnan(amount))
        said = f"{counted(gaps, 'period')} with no figure taken as having no movement" * bool(gaps)
        if late.any():
            said = (
                f"{counted(int(late.sum()), 'origin')} left out, whose first movements are "
                "not recorded"
            )
        return amount, said
    amount = moves.cumsum(axis=1)
    lost = np.count_nonzero(known & np.isnan(amount))
    if lost == np.count_nonzero(known):
        raise InputError("the first movements are not recorded, so no cumulative amount is known")
    return amount, (
        f"{counted(lost, 'movement')} left out, since an earlier one of the same origin is not "
        "recorded. If that was nothing, type 0"
    ) * bool(lost)
