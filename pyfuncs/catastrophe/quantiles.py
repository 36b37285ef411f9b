"""Losses that a model gives as quantiles, straight between them and level beyond."""

from typing import NamedTuple

import numpy as np

from pyfuncs.arrays import Floats, Integers


class Slices(NamedTuple):
    """Equal slices of each event's law, each at the mean loss within it."""

    row: Integers
    """A row of the same event."""
    chance: Floats
    loss: Floats


def sliced(event: Integers, quantile: Floats, loss: Floats, parts: int) -> Slices:
    """Each step between two quantiles is cut into `parts`, which keeps the mean.

    >>> found = sliced(np.zeros(3, int), np.array([0, 0.5, 1]), np.array([100.0, 200, 400]), 1)
    >>> float(found.chance @ found.loss)
    225.0
    """
    order = np.lexsort((quantile, event))
    event, quantile, loss = event[order], quantile[order], loss[order]
    first = np.diff(event, prepend=-1) != 0
    last, steps = np.roll(first, -1), np.flatnonzero(~first)
    middles = (np.arange(parts) + 0.5) / parts
    within = loss[steps - 1, None] + (loss[steps] - loss[steps - 1])[:, None] * middles
    widths = (quantile[steps] - quantile[steps - 1]).repeat(parts) / parts
    return Slices(
        np.concatenate([order[first], order[steps].repeat(parts), order[last]]),
        np.concatenate([quantile[first], widths, 1 - quantile[last]]),
        np.concatenate([loss[first], within.ravel(), loss[last]]),
    )
