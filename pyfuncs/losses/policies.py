"""What a policy pays on a claim that passes its deductible."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.errors import require
from pyfuncs.losses.laws import Law, Tail
from pyfuncs.losses.severity import Severity

_REMOTE = 1e-12


@dataclass(frozen=True)
class Excess(Law):
    """A claim less the deductible, given that it is above the deductible."""

    whole: Severity
    deductible: float = 0.0

    def __post_init__(self) -> None:
        rule = "an amount that some claims pass"
        require(self._reach > _REMOTE, "deductible", self.deductible, rule)

    @cached_property
    def _reach(self) -> float:
        return self.whole.survival(np.array([self.deductible], float)).item()

    def _from_the_ground(self, chance: Floats) -> Floats:
        return np.maximum(chance * self._reach, np.finfo(float).tiny)

    def survival(self, x: Floats) -> Floats:
        return self.whole.survival(x + self.deductible) / self._reach

    def exceeded(self, chance: Floats) -> Floats:
        with np.errstate(over="ignore"):  # a policy's limit then cuts it
            amounts = self.whole.exceeded(self._from_the_ground(chance))
        return np.maximum(amounts - self.deductible, 0)

    def mesh(self, chances: Floats) -> Floats:
        with np.errstate(over="ignore"):
            amounts = self.whole.mesh(self._from_the_ground(chances))
        return np.maximum(amounts - self.deductible, 0)

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        if self.deductible or self._reach < 1:
            return super().draw(random, count)
        return self.whole.draw(random, count)

    def areas(self, edges: Floats) -> Floats:
        return self.whole.areas(edges + self.deductible) / self._reach

    def square(self, bottom: float, top: float) -> float:
        return self.whole.layer_moments(bottom + self.deductible, top - bottom)[1] / self._reach

    @property
    def tail(self) -> Tail:
        return self.whole.tail

    @property
    def atoms(self) -> Floats:
        atoms = self.whole.atoms - self.deductible
        return atoms[atoms > 0]

    @property
    def effort(self) -> int:
        return self.whole.law.effort


@dataclass(frozen=True)
class PowerCurve(Law):
    """What a policy pays, where the expected loss below x from the ground up goes as x^power.

    That takes infinitely many tiny claims. So the claims between the deductible and `pooled` are
    replaced by fewer claims of `pooled`, with the same expected loss. Larger claims are untouched.
    """

    power: float
    deductible: float
    limit: float
    pooled: float
    """From the ground up, and no less than the deductible."""

    @property
    def _least(self) -> float:
        return self.pooled - self.deductible

    @property
    def _passing(self) -> float:
        """The chance that a claim is larger than the pooled ones."""
        kept = self.deductible / self.pooled
        if kept > 1 - 1e-8:
            return 1.0
        return float(self.power * (1 - kept) / (1 - kept**self.power))

    def _beyond(self, x: Floats) -> Floats:
        """An amount from the ground up, as a multiple of `pooled`."""
        return np.asarray((x.clip(self._least, self.limit) + self.deductible) / self.pooled)

    def survival(self, x: Floats) -> Floats:
        chance = self._passing * self._beyond(x) ** (self.power - 1)
        return np.where(x < self._least, 1.0, np.where(x < self.limit, chance, 0.0))

    def exceeded(self, chance: Floats) -> Floats:
        with np.errstate(over="ignore"):
            whole = self.pooled * (chance / self._passing) ** (1 / (self.power - 1))
        return (whole - self.deductible).clip(self._least, self.limit)

    def areas(self, edges: Floats) -> Floats:
        beyond = self._beyond(edges)
        growth = np.expm1(self.power * np.log1p(np.diff(beyond) / beyond[:-1])) / self.power
        larger = self._passing * self.pooled * beyond[:-1] ** self.power * growth
        return np.asarray(np.diff(np.minimum(edges, self._least)) + larger)

    @property
    def tail(self) -> Tail:
        return Tail()

    @property
    def atoms(self) -> Floats:
        return np.array([self._least, self.limit] if self._least else [self.limit])


@dataclass(frozen=True)
class Riebesell:
    """Each doubling of the limit adds `rise` to the premium."""

    rise: float
    usual_limit: float = math.inf
    """Of the profile. Under a higher limit, no more claims are pooled than under this one."""

    def __post_init__(self) -> None:
        rule = "a fraction from 0.01 to below 1, such as 0.2"
        require(0.01 <= self.rise < 1, "riebesell", self.rise, rule)

    def pooled(self, limit: float) -> float:
        """The amount, from the ground up, under which claims are pooled."""
        return min(limit, self.usual_limit) / 100

    def paid(self, deductible: float, limit: float) -> PowerCurve:
        pooled = max(self.pooled(limit), deductible)
        return PowerCurve(math.log2(1 + self.rise), deductible, limit, pooled)
