"""A catastrophe model from an event loss table."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from pyfuncs.arrays import Floats
from pyfuncs.errors import InputError, require_not_negative, show
from pyfuncs.losses.frequency import Frequency
from pyfuncs.losses.laws import Law, MomentLaw, Tail
from pyfuncs.losses.model import Generator, LossModel, Source
from pyfuncs.losses.pieces import Empirical, Mixture, bisected
from pyfuncs.losses.severity import Severity


@dataclass(frozen=True, slots=True)
class Event:
    name: str
    rate: float
    mean: float
    sd: float = 0.0
    exposure: float | None = None
    peril: str = ""

    def __post_init__(self) -> None:
        for term in ("rate", "mean", "sd"):
            require_not_negative(term, getattr(self, term))
        if not self.sd:
            return
        if self.exposure is None:
            raise InputError(f"event {self.name} has an sd, so it needs an exposure", "exposure")
        if self.sd**2 >= (room := self.mean * (self.exposure - self.mean)):
            raise InputError(
                f"event {self.name} admits no beta law: with mean {show(self.mean)} and exposure "
                f"{show(self.exposure)}, its sd must be under {math.sqrt(max(room, 0)):,.6g}, "
                f"not {show(self.sd)}",
                "sd",
            )

    @property
    def beta_shapes(self) -> tuple[float, float]:
        """Of loss / exposure, by moments."""
        exposure = self.exposure or math.nan
        total = self.mean * (exposure - self.mean) / self.sd**2 - 1
        return total * self.mean / exposure, total * (1 - self.mean / exposure)


@dataclass(frozen=True, eq=False)
class Betas(MomentLaw):
    """The loss of one of many events, each its exposure times a beta variable."""

    chances: Floats
    alpha: Floats
    beta: Floats
    exposure: Floats

    def _moments(self, power: int) -> Floats:
        ratio = special.poch(self.alpha, power) / special.poch(self.alpha + self.beta, power)
        return np.asarray(self.chances * self.exposure**power * ratio)

    def _moment(self, power: int) -> float:
        return float(self._moments(power).sum())

    def _share(self, power: int, x: Floats, *, above: bool) -> Floats:
        weights, total = self._moments(power), np.zeros_like(x)
        for weight, a, b, exposure in zip(
            weights, self.alpha + power, self.beta, self.exposure, strict=True
        ):
            rate = np.minimum(x / exposure, 1)
            total += weight * (
                special.betainc(b, a, 1 - rate) if above else special.betainc(a, b, rate)
            )
        return np.asarray(total / weights.sum())

    def _below(self, power: int, x: Floats) -> Floats:
        return self._share(power, x, above=False)

    def _above(self, power: int, x: Floats) -> Floats:
        return self._share(power, x, above=True)

    def exceeded(self, chance: Floats) -> Floats:
        return bisected(self, chance, float(self.exposure.max()))

    def mesh(self, chances: Floats) -> Floats:
        return np.append(self.exposure, np.geomspace(1e-9, 1, len(chances)) * self.exposure.max())

    def draw(self, random: np.random.Generator, count: int) -> Floats:
        ends = self.chances.cumsum()
        event = ends.searchsorted(np.sort(random.random(count)) * ends[-1])
        return -np.sort(-self.exposure[event] * random.beta(self.alpha[event], self.beta[event]))

    @property
    def tail(self) -> Tail:
        return Tail()

    @property
    def effort(self) -> int:
        return 4 * len(self.chances)


def event_model(events: Sequence[Event], notes: tuple[str, ...] = ()) -> LossModel:
    """Events occur by independent Poisson rates, so each peril is one generator."""
    by_peril: dict[str, list[Event]] = defaultdict(list)
    for event in events:
        if event.rate:
            by_peril[event.peril.casefold()].append(event)
    if not by_peril:
        raise InputError("no event has a rate above 0")
    generators = []
    for group in by_peril.values():
        rate = sum(event.rate for event in group)
        severity = Severity(_law(group, rate), wording=f"{len(group):,} events")
        generators.append(Generator(Source(group[0].peril), Frequency(rate), severity))
    return LossModel(tuple(generators), notes)


def _law(events: list[Event], rate: float) -> Law:
    laws: list[Law] = []
    chances = []
    if fixed := [(event.mean, event.rate) for event in events if not event.sd]:
        means, rates = np.array(fixed).T
        laws.append(Empirical.of(means, rates))
        chances.append(float(rates.sum()) / rate)
    if spread := [(e.rate, *e.beta_shapes, e.exposure) for e in events if e.sd]:
        rates, *shapes = np.array(spread).T.copy()
        laws.append(Betas(rates / rates.sum(), *shapes))
        chances.append(float(rates.sum()) / rate)
    return laws[0] if len(laws) == 1 else Mixture(tuple(map(Severity, laws)), tuple(chances))
