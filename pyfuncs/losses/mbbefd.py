"""Bernegger's MBBEFD law of a destruction rate, and its exposure curve."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import special

from pyfuncs.arrays import Floats
from pyfuncs.errors import InputError, require
from pyfuncs.losses.laws import Law, Tail


@dataclass(frozen=True)
class Mbbefd(Law):
    """A loss as a share of the sum insured. One loss in `g` is total.

    The formulas are arranged so that b = 1, g = 1 and b g = 1 need no cases of their own.

    >>> round(Mbbefd.swiss_re(5).curve(np.array([0.5])).item(), 6)
    0.927062
    """

    b: float
    g: float

    def __post_init__(self) -> None:
        require(1e-12 <= self.b <= 1e12, "b", self.b, "0, or between 1e-12 and 1e12")
        require(1 <= self.g <= 1e15, "g", self.g, "between 1 and 1e15")

    @classmethod
    def swiss_re(cls, c: float) -> Self:
        require(0 <= c <= 12, "c", c, "between 0 and 12")
        return cls(math.exp(3.1 - 0.15 * c * (1 + c)), math.exp(c * (0.78 + 0.12 * c)))

    @property
    def _slope(self) -> float:
        """ln b / (b - 1)."""
        return 1 / float(special.exprel(math.log(self.b)))

    def _bent(self, x: Floats) -> Floats:
        """(b^x - 1) / (b - 1)."""
        return np.asarray(x * special.exprel(x * math.log(self.b)) * self._slope)

    def _divisor(self, x: Floats) -> Floats:
        """1 + (g b - 1) _bent(x), as two positive terms."""
        return np.asarray(self.b**x * self._bent(1 - x) + self.g * self.b * self._bent(x))

    def _limited(self, x: Floats) -> Floats:
        """E[min(X, x)]."""
        x, bend = np.minimum(x, 1), self.g * self.b - 1
        if bend < -0.5:
            return np.log(self._divisor(x)) / (bend * self._slope)
        return (np.log1p(bend * self._bent(x)) / bend if bend else self._bent(x)) / self._slope

    def curve(self, x: Floats) -> Floats:
        """The share of the expected loss that lies below x."""
        return self._limited(x) / self.mean

    @property
    def mean(self) -> float:
        return self._limited(np.ones(1)).item()

    def survival(self, x: Floats) -> Floats:
        partial = np.minimum(x, 1)
        return np.where(x < 1, self.b**partial / self._divisor(partial), 0.0)

    def exceeded(self, chance: Floats) -> Floats:
        if self.g == 1:
            return np.ones_like(chance)
        odds = (1 / np.maximum(chance, 1 / self.g) - 1) / (self.g - 1)
        rate = odds if self.b == 1 else -np.log1p(odds * (1 / self.b - 1)) / math.log(self.b)
        return np.where(chance > 1 / self.g, rate, 1.0)

    def areas(self, edges: Floats) -> Floats:
        return np.diff(self._limited(edges))

    def log_likelihood(self, rates: Floats) -> float:
        partial = rates[rates < 1]
        constant = math.log(max(self.g - 1, 1e-300) * self.b * self._slope)
        densities = constant + partial * math.log(self.b) - 2 * np.log(self._divisor(partial))
        return float(densities.sum()) - (len(rates) - len(partial)) * math.log(self.g)

    @property
    def tail(self) -> Tail:
        return Tail()

    @property
    def atoms(self) -> Floats:
        return np.ones(1)


def exposure_curve(
    c: float | None = None, b: float | None = None, g: float | None = None
) -> Mbbefd:
    """From a Swiss Re `c`, or from `b` and `g`."""
    if c is not None and b is None and g is None:
        return Mbbefd.swiss_re(c)
    if c is None and b is not None and g is not None:
        return Mbbefd(b, g) if b else Mbbefd(1, 1)  # with b = 0 every loss is total
    raise InputError("give either c, or both b and g", "c")
