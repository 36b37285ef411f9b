"""Terms on a layer's events: the most that one pays, which count, and how long one lasts."""

import math
from dataclasses import dataclass

import numpy as np

from pyfuncs.arrays import Flags, Integers
from pyfuncs.errors import require
from pyfuncs.losses.ledger import Ledger

_LONGEST_HOURS = 366 * 24


@dataclass(frozen=True)
class Occurrences:
    occurrence_limit: float = math.inf
    """The most that a risk layer takes from all the claims of one event."""
    from_event: int = 1
    """Of a year's events that reach the layer, those before this one recover nothing."""
    hours: float | None = None
    """The length of the windows that the cedant may choose as its events."""

    def __post_init__(self) -> None:
        most = self.occurrence_limit
        require(most > 0, "occurrence_limit", most, "above 0, or blank for none")
        require(self.from_event >= 1, "from_event", self.from_event, "1 or more")
        if self.hours is not None:
            rule = f"from 1 to {_LONGEST_HOURS:,}"
            require(1 <= self.hours <= _LONGEST_HOURS, "hours", self.hours, rule)

    @property
    def limited(self) -> bool:
        return self.occurrence_limit < math.inf

    @property
    def counted(self) -> bool:
        return self.from_event > 1

    @property
    def stated(self) -> bool:
        return self.limited or self.counted or self.hours is not None


def places(year: Integers) -> Integers:
    """Each entry's place within its year, from 1. The years are in order.

    >>> places(np.array([3, 3, 7])).tolist()
    [1, 2, 1]
    """
    rows = np.arange(len(year))
    return np.asarray(rows + 1 - np.maximum.accumulate(rows * (np.diff(year, prepend=-1) != 0)))


def late_enough(ledger: Ledger, reaches: Flags, from_event: int) -> Flags:
    """Which claims of an ordered ledger are of a year's `from_event`th event or a later one.

    Only events with a claim that `reaches` the layer count. An event occurs with its first claim.
    """
    event = ledger.event
    if event is None:
        firsts = np.flatnonzero(reaches)
    else:
        rows = np.flatnonzero(np.isin(event, event[reaches]))
        firsts = np.sort(rows[np.unique(event[rows], return_index=True)[1]])
    late = np.zeros(len(reaches))
    late[firsts] = places(ledger.year[firsts]) >= from_event
    return ledger.by_event(late) > 0
