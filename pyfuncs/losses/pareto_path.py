"""A law given point by point, as a selected model's is."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from pyfuncs.arrays import Floats, Integers
from pyfuncs.losses.laws import Law, Tail

_LEAST_CHANCE = 1e-200


@dataclass(frozen=True, eq=False)
class ParetoPath(Law):
    """Between two amounts it is a Pareto law. An amount given twice has a chance of its own.

    No claim is below the first amount or above the last.

    >>> law = ParetoPath.of(np.array([1.0, 4.0]), np.array([8.0, 0.5]))
    >>> law.survival(np.array([2.0, 4.0])).round(9), law.areas(np.array([1.0, 2.0])).round(9)
    (array([0.25, 0.  ]), array([0.5]))
    """

    amounts: Floats
    chances: Floats
    """Of a claim above each amount, from 1 down. The last is that of a claim at the last amount."""

    @classmethod
    def of(cls, amounts: Floats, rates: Floats) -> "ParetoPath":
        """From how often each amount is exceeded."""
        chances = np.minimum.accumulate(rates / rates[0])
        kept = chances > _LEAST_CHANCE
        if np.count_nonzero(kept) < 2:
            return cls(amounts[[0, 0]], np.ones(2))
        return cls(amounts[kept], chances[kept])

    @cached_property
    def _shapes(self) -> Floats:
        """Each piece's Pareto shape. Infinite for a jump, as after the last amount."""
        widths, falls = np.diff(np.log(self.amounts)), -np.diff(np.log(self.chances))
        jumps = np.full(len(widths), np.inf)
        return np.append(np.divide(falls, widths, jumps, where=widths > 0), np.inf)

    @cached_property
    def _slopes(self) -> Floats:
        return np.where(np.isinf(self._shapes), 0, self._shapes)

    def _at(self, x: Floats) -> tuple[Integers, Floats]:
        """The piece that each amount lies in, and the survival there."""
        piece = self.amounts.searchsorted(x, "right") - 1
        return piece, self.chances[piece] * (x / self.amounts[piece]) ** -self._slopes[piece]

    def _integrals(self, edges: Floats, power: int) -> Floats:
        """Of x^(power - 1) times the survival, between rising edges.

        Each is summed from its own parts, so that no digits cancel.
        """
        inside = edges.clip(self.amounts[0], self.amounts[-1])
        knots = self.amounts[(self.amounts > inside[0]) & (self.amounts < inside[-1])]
        at = inside.searchsorted(knots)
        cuts = np.insert(inside, at, knots)
        piece, chance = self._at(cuts[:-1])
        width = np.log1p(np.diff(cuts) / cuts[:-1])
        parts = chance * cuts[:-1] ** power * width
        parts *= special.exprel((power - self._slopes[piece]) * width)
        starts = np.delete(np.arange(len(cuts)), at + np.arange(len(at)))[:-1]
        certain = np.diff(edges.clip(0, self.start) ** power) / power
        return np.asarray(np.add.reduceat(parts, starts) + certain)

    def survival(self, x: Floats) -> Floats:
        chance = self._at(x.clip(self.amounts[0], self.amounts[-1]))[1]
        return np.where(x < self.start, 1.0, np.where(x < self.amounts[-1], chance, 0.0))

    def exceeded(self, chance: Floats) -> Floats:
        reached = self.chances[::-1].searchsorted(chance)
        piece = (len(self.chances) - 1 - reached).clip(0)
        growth = np.log(self.chances[piece] / chance) / np.maximum(self._shapes[piece], 1e-300)
        return np.asarray(self.amounts[piece] * np.exp(growth.clip(0, 700)))

    def areas(self, edges: Floats) -> Floats:
        return self._integrals(edges, 1)

    def square(self, bottom: float, top: float) -> float:
        edges = np.array([bottom, top])
        return max(2 * float((self._integrals(edges, 2) - bottom * self.areas(edges))[0]), 0.0)

    def mesh(self, chances: Floats) -> Floats:
        return np.append(self.amounts, self.exceeded(chances))

    @property
    def tail(self) -> Tail:
        return Tail()

    @property
    def atoms(self) -> Floats:
        return np.unique(self.amounts[np.isinf(self._shapes)])

    @property
    def start(self) -> float:
        return float(self.amounts[0])
