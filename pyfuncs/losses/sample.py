"""Statistics of a figure over years."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from pyfuncs.arrays import Floats

_WEIGHT_ROUNDING = 1e-6
"""Weights may have been stored in single precision."""
_CHUNK = 65_536
"""Values worked on at once, so that their deviations stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Sample:
    """One value a year, loss-free years included."""

    values: Floats

    @cached_property
    def mean(self) -> float:
        return float(self.values.mean())

    @cached_property
    def sd(self) -> float:
        if len(self.values) < 2:
            return math.nan
        squares = 0.0
        for start in range(0, len(self.values), _CHUNK):
            gaps = self.values[start : start + _CHUNK] - self.mean
            squares += float(np.einsum("i,i", gaps, gaps))
        return math.sqrt(squares / (len(self.values) - 1))

    @property
    def std_error(self) -> float:
        """Of the mean."""
        return self.sd / math.sqrt(len(self.values))

    def tail(self, chance: float) -> tuple[float, float]:
        """VaR and TVaR at the return period 1 / chance; NaN beyond the years at hand.

        >>> Sample(np.array([0.0, 10, 20, 40])).tail(1 / 2)
        (20.0, 30.0)
        """
        years = len(self.values)
        rank = years * chance
        if math.isclose(rank, round(rank), rel_tol=1e-9):
            rank = round(rank)
        if rank < 1:
            return math.nan, math.nan
        whole = int(rank)
        part = rank - whole
        largest = _largest(self.values, min(whole + 1, years))
        at, below = largest[whole - 1], largest[-1]
        return float(at + part * (below - at)), float((largest[:whole].sum() + part * below) / rank)

    def log_mgf(self, beta: float) -> float:
        """ln E[exp(beta X)]."""
        return log_mean_exp(beta * self.values, 1 / len(self.values))

    def distorted_mean(self, distort: Callable[[Floats], Floats]) -> float:
        """The mean once each chance of exceeding an amount is distorted."""
        losses = np.sort(self.values[self.values > 0])
        chances = np.arange(len(losses), 0, -1) / len(self.values)
        return float((np.diff(losses, prepend=0) * distort(chances)).sum())


@dataclass(frozen=True, eq=False)
class WeightedSample(Sample):
    """Years of unequal chance. A year of twice the least chance counts as two such years."""

    weights: Floats

    @cached_property
    def mean(self) -> float:
        return float((self.weights * self.values).sum())

    @cached_property
    def sd(self) -> float:
        squares, years = self.weights * (self.values - self.mean) ** 2, len(self.values)
        return math.sqrt(squares.sum() * years / (years - 1)) if years > 1 else math.nan

    @property
    def std_error(self) -> float:
        squares, years = (self.weights * (self.values - self.mean)) ** 2, len(self.values)
        return math.sqrt(squares.sum() * years / (years - 1)) if years > 1 else math.nan

    @cached_property
    def ranked(self) -> tuple[Floats, Floats]:
        """The values, largest first, and the chance of each or a larger one."""
        order = np.argsort(-self.values, kind="stable")
        order = order[self.weights[order] > 0]
        return self.values[order], self.weights[order].cumsum()

    def tail(self, chance: float) -> tuple[float, float]:
        """
        >>> WeightedSample(np.array([10.0, 40]), np.array([0.75, 0.25])).tail(1 / 2)
        (10.0, 25.0)
        """
        values, reached = self.ranked
        least = float(self.weights[self.weights > 0].min())
        if chance < least * (1 - _WEIGHT_ROUNDING):
            return math.nan, math.nan
        at = min(int(reached.searchsorted(chance * (1 - _WEIGHT_ROUNDING))), len(values) - 1)
        beyond = chance - (reached[at - 1] if at else 0.0)
        above = values[max(at - 1, 0)]
        var = above + min(beyond / least, 1) * (values[at] - above)
        total = (values[:at] * np.diff(reached[:at], prepend=0)).sum() + beyond * values[at]
        return float(var), float(total / chance)

    def log_mgf(self, beta: float) -> float:
        return log_mean_exp(beta * self.values, self.weights)

    def distorted_mean(self, distort: Callable[[Floats], Floats]) -> float:
        values, reached = self.ranked
        return float((-np.diff(values, append=0) * distort(np.minimum(reached, 1))).sum())


def log_mean_exp(exponents: Floats, weights: Floats | float) -> float:
    """ln of the weighted mean of exp(exponents), precise near 0 and safe from overflow."""
    if np.abs(exponents).max() < 1:
        return math.log1p((np.expm1(exponents) * weights).sum())
    return float(special.logsumexp(exponents, b=weights))


def _largest(values: Floats, count: int) -> Floats:
    """The `count` largest values, largest first."""
    if len(values) > 64 * count:
        # A look at a few years finds a floor, which spares selecting among all of them.
        glimpse = np.sort(values[:: max(count // 64, 16)])
        floor = glimpse[-(3 * count * len(glimpse) // (2 * len(values)) + 8) :][0]
        above = values[np.flatnonzero(values > floor)]
        if len(above) >= count:
            values = above
        elif len(above) + np.count_nonzero(values == floor) >= count:
            values = np.append(above, np.full(count - len(above), floor))
    return np.sort(np.partition(values, -count)[-count:])[::-1]
