"""The year-loss table: claims as flat arrays, in blocks of years that fit the processor's cache.

A block holds one run of claims for each source, largest first, so that a layer reads only the
claims above its priority. What a source's claims share (a peril, a payment pattern) is on its
`Source`; what each claim has (a date, an event) is one more array on the run, drawn on demand where
it is random. Attritional losses are a run of one claim a year.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pyfuncs.arrays import Flags, Floats, Integers, frozen
from pyfuncs.errors import InputError
from pyfuncs.findings import Said
from pyfuncs.losses.laws import Tail
from pyfuncs.losses.model import Generator, Source, heaviest_tail
from pyfuncs.losses.sample import Sample, WeightedSample
from pyfuncs.losses.schedule import Schedule
from pyfuncs.losses.streams import Stream
from pyfuncs.threads import on_threads

BLOCK_YEARS = 65_536
"""Changing this changes every simulated figure. A year within a block fits 16 bits."""


@dataclass(frozen=True, eq=False)
class Run:
    """One source's claims in one block, largest first."""

    source: Source
    year: Integers
    amount: Floats
    timing: Floats | Stream | None
    """When each claim occurs, as a share of its year, or the stream that says so."""
    schedule: Schedule | None = None
    sum_insured: Floats | float | None = None
    event: Integers | None = None
    """Where claims share events: a number for each, the same in every run."""
    rank: Integers | None = None
    """Where claims were given: a key that sorts them in the order of occurrence."""
    alae: Floats | None = None
    """Where claims were given with them: each one's allocated expenses, beside its amount."""
    date: NDArray[np.datetime64] | None = None
    """Where claims were given, and every one has a date."""
    names_events: bool = False
    """Whether the claims were given with their events, even if no two share one."""

    def __post_init__(self) -> None:
        frozen(self.year)
        frozen(self.amount)

    def count_above(self, amount: float) -> int:
        return len(self.amount) - int(self.amount[::-1].searchsorted(amount, side="right"))

    @property
    def carries_alae(self) -> bool:
        return self.alae is not None or bool(self.source.alae)

    def expenses(self, count: int | None = None) -> Floats:
        """The allocated expenses of the `count` largest claims."""
        return self.source.alae * self.amount[:count] if self.alae is None else self.alae[:count]

    def times(self, count: int) -> Floats:
        """When the `count` largest claims occur."""
        if isinstance(self.timing, Stream):
            return self.timing.random("time").random(count)
        return np.full(count, np.nan) if self.timing is None else self.timing[:count]

    @property
    def nbytes(self) -> int:
        held = (*vars(self).values(), *(vars(self.schedule).values() if self.schedule else ()))
        return sum(each.nbytes for each in held if isinstance(each, np.ndarray))


@dataclass(frozen=True, eq=False)
class Block:
    first_year: int
    years: int
    runs: tuple[Run, ...]

    @property
    def span(self) -> slice:
        """Where this block's years lie in the table's."""
        return slice(self.first_year, self.first_year + self.years)

    def totals(self) -> Floats:
        totals = np.zeros(self.years)
        for run in self.runs:
            totals += np.bincount(run.year, run.amount, self.years)
            if run.carries_alae:
                totals += np.bincount(run.year, run.expenses(), self.years)
        return totals

    def counts(self) -> Floats:
        counts = np.zeros(self.years)
        for run in self.runs:
            counts += np.bincount(run.year, minlength=self.years)
        return counts


@dataclass(frozen=True, eq=False)
class YearLossTable:
    """Years, which are equally likely unless they have weights."""

    blocks: tuple[Block, ...]
    sources: tuple[Source, ...]
    active: tuple[Generator, ...] = ()
    """The generators behind those that were simulated, which know their tails and thresholds."""
    seed: int | None = None
    labels: Integers | None = None
    """What the user calls each year, where that is not 1, 2, 3..."""
    notes: tuple[Said, ...] = ()
    lacks: tuple[str, ...] = ()
    """Which of date, order, index and sum_insured given claims came without."""
    weights: Floats | None = None
    """Each year's chance. They add up to 1."""

    @property
    def years(self) -> int:
        return self.blocks[-1].first_year + self.blocks[-1].years

    @property
    def claims(self) -> int:
        return sum(len(run.amount) for block in self.blocks for run in block.runs)

    @property
    def nbytes(self) -> int:
        """The memory held, yearly totals included."""
        return sum(run.nbytes for block in self.blocks for run in block.runs) + 8 * self.years * (
            1 if self.weights is None else 2
        )

    @property
    def method(self) -> str:
        return "simulation" if self.seed is not None else "given years"

    @property
    def tail(self) -> Tail:
        return heaviest_tail(self.active)

    @property
    def warnings(self) -> list[Said]:
        return list(self.notes)

    @property
    def shared_events(self) -> bool:
        return any(run.event is not None for run in self.blocks[0].runs)

    def carries_alae(self, among: Callable[[Source], bool] = lambda _: True) -> bool:
        runs = (run for block in self.blocks for run in block.runs)
        return any(run.carries_alae and among(run.source) for run in runs)

    def only(self, kept: Callable[[Source], bool]) -> "YearLossTable":
        """The same years, with no claims from the other sources."""
        blocks = (replace(b, runs=tuple(r for r in b.runs if kept(r.source))) for b in self.blocks)
        active = tuple(each for each in self.active if kept(each.source))
        return replace(self, blocks=tuple(blocks), active=active)

    def beside(self, other: "YearLossTable") -> "YearLossTable":
        """Two tables of as many years, as one. Given claims lose their order within a year."""
        blocks = []
        for one, two in zip(self.blocks, other.blocks, strict=True):
            runs = (
                replace(
                    run,
                    rank=None,
                    timing=Stream(0, run.source.peril, one.first_year)
                    if run.timing is None
                    else run.timing,
                )
                for run in one.runs + two.runs
            )
            blocks.append(replace(one, runs=tuple(runs)))
        weights = other.weights if self.weights is None else self.weights
        given = [
            each.weights for each in (self, other) if each.seed is None or each.weights is not None
        ]
        if weights is not None and not all(
            w is not None and np.allclose(w, weights, atol=0) for w in given
        ):
            raise InputError("two period tables with different weights cannot share their years")
        seed = other.seed if self.seed is None else self.seed
        notes, lacks = (*self.warnings, *other.warnings), self.lacks + other.lacks
        return YearLossTable(
            tuple(blocks),
            self.sources + other.sources,
            self.active + other.active,
            seed,
            notes=notes,
            lacks=lacks,
            weights=weights,
        )

    def sample(self, values: Floats) -> Sample:
        """A figure for every year, with the years' chances."""
        return Sample(values) if self.weights is None else WeightedSample(values, self.weights)

    def summed(self, values: Floats | Flags, block: Block) -> float:
        """A figure of a block's years, added up so that the sum over `years` is its mean."""
        if self.weights is not None:
            return self.years * float(np.einsum("i,i", self.weights[block.span], values))
        return float(np.count_nonzero(values) if values.dtype == bool else values.sum())

    def by_year(self, figure: Callable[[Block], Floats]) -> Floats:
        """One figure for every year, worked out block by block on threads."""
        values = np.empty(self.years)

        def fill(block: Block) -> None:
            values[block.span] = figure(block)

        on_threads(fill, self.blocks)
        return values

    @cached_property
    def totals(self) -> Floats:
        """Each year's gross loss, with its allocated expenses."""
        return frozen(self.by_year(Block.totals))


def block_spans(years: int) -> list[tuple[int, int]]:
    """The first year and the length of each block."""
    return [(first, min(BLOCK_YEARS, years - first)) for first in range(0, years, BLOCK_YEARS)]
