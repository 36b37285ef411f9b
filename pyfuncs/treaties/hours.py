"""The hours clause: the windows of time that recover most for the cedant."""

from collections.abc import Callable

import numpy as np

from pyfuncs.arrays import Flags, Floats, Integers, group_numbers
from pyfuncs.losses.ledger import Ledger

Gain = Callable[[Floats], Floats]
"""The loss to the layer from each window's sum. It never falls as the sum rises."""


def windows(
    ledger: Ledger, amount: Floats, seen: Flags | None, hours: float, gain: Gain
) -> tuple[Integers, Flags]:
    """Each claim's event under the clause, and whether a window holds it.

    A claim that no window holds is an event by itself.
    """
    event, held = np.arange(len(amount)), np.zeros(len(amount), bool)
    rows = np.arange(len(amount)) if seen is None else np.flatnonzero(seen)
    if not len(rows):
        return event, held
    second = ledger.column(lambda run, _: run.date).astype("datetime64[s]").astype(np.int64)
    cause, length = _causes(ledger), round(3600 * hours)
    rows = rows[np.lexsort((second[rows], cause[rows]))]
    opens = np.diff(cause[rows], prepend=-1) != 0
    starts, group = np.flatnonzero(opens), opens.cumsum() - 1
    stops = np.append(starts[1:], len(rows))
    brief = second[rows[stops - 1]] - second[rows[starts]] < length
    whole = brief[group]
    event[rows[whole]], held[rows[whole]] = rows[starts][group[whole]], True
    divided = ~brief & (gain(np.add.reduceat(amount[rows], starts)) > 0)
    for start, stop in zip(starts[divided], stops[divided], strict=True):
        own = rows[start:stop]
        for window in best_windows(second[own], amount[own], length, gain):
            event[own[window]], held[own[window]] = own[window.start], True
    return event, held


def _causes(ledger: Ledger) -> Integers:
    """Equal for claims that may share a window: by event where they are named, or else by peril."""
    perils: dict[str, int] = {}
    peril = ledger.column(
        lambda run, _: perils.setdefault(run.source.peril.casefold(), len(perils))
    )
    named = ledger.column(lambda run, _: run.names_events)
    own = np.arange(len(peril)) if ledger.event is None else ledger.event
    return group_numbers(ledger.year, np.where(named, own + len(perils), peril))


def best_windows(time: Integers, amount: Floats, length: int, gain: Gain) -> list[slice]:
    """The claims in each of the windows that gain most. Times are whole and in order.

    Windows have their full length, do not overlap, and do not open before the first claim. Each
    can be moved earlier until it would lose its last claim or meets the one before, so only those
    openings need be tried.

    >>> time, amount = np.array([0, 2, 3, 4]), np.array([1.0, 8.0, 8.0, 1.0])
    >>> best_windows(time, amount, 3, lambda sums: (sums - 10).clip(0))
    [slice(1, 4, None)]
    """
    before = np.append(0.0, amount.cumsum())

    def gains(opens: Integers) -> Floats:
        return gain(before[time.searchsorted(opens + length)] - before[time.searchsorted(opens)])

    found, opens = [], np.unique(np.maximum(time - length + 1, time[0]))
    while len(opens := opens[gains(opens) > 0]):
        found.append(opens)
        opens = opens + length
    if not found:
        return []
    opens = np.unique(np.concatenate(found))
    worth, following = gains(opens).tolist(), opens.searchsorted(opens + length).tolist()
    best = [0.0] * (len(opens) + 1)
    for at in reversed(range(len(opens))):
        best[at] = max(worth[at] + best[following[at]], best[at + 1])
    chosen, at = [], 0
    while at < len(opens):
        if worth[at] + best[following[at]] >= best[at + 1]:
            chosen.append(slice(*time.searchsorted([opens[at], opens[at] + length]).tolist()))
            at = following[at]
        else:
            at += 1
    return chosen
