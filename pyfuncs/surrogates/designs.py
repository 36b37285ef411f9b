"""Where to run a function: the bounds of its inputs, and designs that fill them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.errors import InputError, require, require_one_of, require_seed, show

METHODS = ("lhs", "sobol", "factorial", "random")
MOST_POINTS = 100_000


@dataclass(frozen=True)
class Bound:
    term: str
    min: float
    max: float

    def __post_init__(self) -> None:
        require(self.min <= self.max, "max", self.max, f"{show(self.min)} or more")


@dataclass(frozen=True)
class Bounds:
    """A box. An input whose min is its max is fixed."""

    bounds: tuple[Bound, ...]

    def __post_init__(self) -> None:
        names = [name.casefold() for name in self.names]
        for twice in (name for name in names if names.count(name) > 1):
            raise InputError(f"{show(twice)} is listed twice")
        if not self.free.any():
            raise InputError("at least one term needs a max above its min")

    @classmethod
    def of(cls, names: Sequence[str], low: Floats, high: Floats) -> "Bounds":
        return cls(tuple(map(Bound, names, low.tolist(), high.tolist())))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(each.term for each in self.bounds)

    @property
    def low(self) -> Floats:
        return np.array([each.min for each in self.bounds], float)

    @property
    def high(self) -> Floats:
        return np.array([each.max for each in self.bounds], float)

    @property
    def free(self) -> np.ndarray:
        return self.high > self.low

    @property
    def dimension(self) -> int:
        return int(self.free.sum())

    def at(self, unit: Floats) -> Floats:
        """Points from their shares of each free input's range."""
        shares = np.zeros((len(unit), len(self.bounds)))
        shares[:, self.free] = unit
        return np.asarray(self.low * (1 - shares) + self.high * shares).clip(self.low, self.high)


def unit_design(dimension: int, points: int, method: str = "lhs", seed: int = 1) -> Floats:
    """Points in the unit cube. A factorial design has as many levels as `points` allows."""
    require_one_of("method", method, METHODS)
    require(1 <= points <= MOST_POINTS, "points", points, f"between 1 and {MOST_POINTS:,}")
    require_seed(seed)
    random = np.random.default_rng(seed)
    if method == "random":
        return random.random((points, dimension))
    if method == "lhs":
        return _maximin(dimension, points, random)
    if method == "sobol":
        from scipy.stats import qmc

        sequence = qmc.Sobol(dimension, seed=random).random_base2(math.ceil(math.log2(points)))
        return np.asarray(sequence[:points])
    levels = int(points ** (1 / dimension) + 1e-9)
    require(levels >= 2, "points", points, f"at least {2**dimension:,} for a factorial design")
    axes = np.meshgrid(*[np.linspace(0, 1, levels)] * dimension, indexing="ij")
    return np.column_stack([axis.ravel() for axis in axes])


def _maximin(dimension: int, points: int, random: np.random.Generator) -> Floats:
    """A Latin hypercube, improved by swapping coordinates wherever that parts close points."""
    design = (np.argsort(random.random((points, dimension)), axis=0) + 0.5) / points

    def crowding(rows: np.ndarray) -> float:
        squares = ((design[rows, None] - design) ** 2).sum(axis=2)
        squares[[0, 1], rows] = np.inf
        return float((squares**-8).sum())

    for _ in range(min(100 * points, 4000, 4_000_000 // points) if dimension > 1 < points else 0):
        rows, column = random.choice(points, 2, replace=False), random.integers(dimension)
        before = crowding(rows)
        design[rows, column] = design[rows[::-1], column]
        if crowding(rows) > before:
            design[rows, column] = design[rows[::-1], column]
    return design
