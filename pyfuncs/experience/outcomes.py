"""Where an open claim may end up: the whole law of its development, and not only the mean.

From each age, a claim takes one of the steps that open claims took from that age, and stays open or
closes as that claim did. The steps are chained on a grid of ln(factor) that keeps their mean.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyfuncs.arrays import Floats, Integers
from pyfuncs.experience.valuations import Histories

_STEP, _REACH = 0.04, 150
_FACTORS = np.exp(_STEP * np.arange(-_REACH, _REACH + 1))
"""From a 400th of the claim to 400 times it."""
_USUAL_ALPHA = 2.0
"""Claims 1% larger are about this many per cent more frequent above a threshold."""


@dataclass(frozen=True, eq=False)
class Outcomes:
    chances: Floats
    """A row for each development year: the chance of each factor to ultimate."""
    level_error: float
    """How far out the number of large claims may be, since the steps are only a sample."""

    @property
    def means(self) -> Floats:
        return np.asarray(self.chances @ _FACTORS)

    def spread(self, age: Integers, cuts: Sequence[float] | Floats) -> Floats:
        """A row a claim: its mean outcome between these rising chances, over its mean outcome."""
        below = np.c_[np.zeros(len(self.chances)), self.chances.cumsum(axis=1)]
        sums = np.c_[np.zeros(len(self.chances)), (self.chances * _FACTORS).cumsum(axis=1)]
        parts = np.diff([np.interp(cuts, *row) for row in zip(below, sums, strict=True)])
        relative = parts / np.diff(cuts) / self.means[:, None]
        return np.asarray(relative[np.minimum(age, len(relative)) - 1])


def _on_grid(factors: Floats, weights: Floats) -> Floats:
    """Each factor is shared between its two neighbours, so that its mean is kept."""
    factors = factors.clip(_FACTORS[0], _FACTORS[-1])
    low = (_FACTORS.searchsorted(factors, "right") - 1).clip(0, len(_FACTORS) - 2)
    up = (factors - _FACTORS[low]) / (_FACTORS[low + 1] - _FACTORS[low])
    size = len(_FACTORS)
    return np.asarray(
        np.bincount(low, weights * (1 - up), size) + np.bincount(low + 1, weights * up, size)
    )


def _chained(first: Floats, then: Floats) -> Floats:
    whole = np.convolve(first, then)
    kept = whole[_REACH:-_REACH].copy()
    kept[[0, -1]] += whole[:_REACH].sum(), whole[-_REACH:].sum()
    return np.asarray(kept)


def outcomes(claims: Histories, age: Integers, large: float) -> Outcomes:
    """`age` is each claim's at its last valuation. A claim below `large` counts in proportion."""
    incurred, opened = claims.bridged(claims.incurred), claims.bridged(claims.opened) == 1
    opened[np.arange(len(age)), age - 1] &= ~claims.left
    chances = np.zeros((incurred.shape[1], len(_FACTORS)))
    chances[-1, _REACH], variance = 1, 0.0
    for step in reversed(range(len(chances) - 1)):
        before, after = incurred[:, step], incurred[:, step + 1]
        took = opened[:, step] & (before > 0) & ~np.isnan(after)
        if not took.any():
            chances[step] = chances[step + 1]
            continue
        factors, weights = after[took] / before[took], np.minimum(before[took], large)
        weights /= weights.sum()
        on = opened[took, step + 1]
        chances[step] = _on_grid(factors[~on], weights[~on])
        chances[step] += _chained(_on_grid(factors[on], weights[on]), chances[step + 1])
        mean = float(weights @ factors)
        awaiting = np.mean(claims.open & (age <= step + 1))
        if mean > 0:
            variance += awaiting**2 * float(weights**2 @ (factors / mean - 1) ** 2)
    return Outcomes(chances, _USUAL_ALPHA * math.sqrt(variance))
