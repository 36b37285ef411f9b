"""Large claims as a likelihood sees them, and the curves that they leave possible."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy import special

from pyfuncs.arrays import Flags, Floats, frozen

DRAWS = 1024
"""How many curves stand for each way of explaining the claims."""
_STEADY_YEARS = 5
"""Counts are presumed Poisson with the weight of this many years."""


@dataclass(frozen=True, eq=False)
class Evidence:
    """Amounts above a threshold, each with a weight, and the years that they came from."""

    threshold: float
    amounts: Floats
    entry: Floats
    """Above this each would have been listed: its year's floor."""
    censored: Flags
    """Stopped by a policy limit, so the loss was at least this."""
    weight: Floats
    """They add up to as many claims as the experience is worth."""
    floors: Floats
    """By year: the threshold, or the reporting threshold where that is higher."""
    exposure: Floats
    """By year: what it counts for beside `weight`, in years like the one priced."""
    counts: Floats
    """By year: the claims listed above its floor, which `listed_exposure` gave rise to."""
    listed_exposure: Floats
    ceiling: Floats
    """The most that each amount could have been, under its policy's limit."""
    limits: Floats
    """The same in the year priced, which is less where limits do not follow inflation."""
    level_error: float = 0.0
    """The relative error in the claim rate that comes from estimating development."""

    @property
    def claims(self) -> float:
        return float(self.weight.sum())

    def nth_largest(self, rank: float) -> float:
        """The threshold, where there are fewer claims."""
        order = np.argsort(-self.amounts)
        at = int(self.weight[order].cumsum().searchsorted(rank - 1e-9))
        return float(self.amounts[order[at]]) if at < len(order) else self.threshold

    def binned(self, edges: Floats) -> tuple[Floats, Floats]:
        """By bin: the claims that end in it, and the length in ln(amount) that claims cover in it.

        With a Pareto shape a in a bin, these d and E give it the log-likelihood d ln a - E a.
        """
        cuts = np.log(edges)

        def covered(amounts: Floats) -> Floats:
            at = (edges.searchsorted(amounts) - 1).clip(0, len(edges) - 2)
            into = np.log(amounts).clip(cuts[0], cuts[-1]) - cuts[at]
            stop = np.bincount(at, self.weight, len(edges) - 1)
            beyond = np.append(stop[:0:-1].cumsum()[::-1], 0)
            return np.asarray(
                np.bincount(at, self.weight * into, len(stop)) + beyond * np.diff(cuts)
            )

        ends = ~self.censored & (self.amounts <= edges[-1])
        at = (edges.searchsorted(self.amounts[ends]) - 1).clip(0)
        ended = np.bincount(at, self.weight[ends], len(edges) - 1).astype(float)
        return ended, np.maximum(covered(self.amounts) - covered(self.entry), 0)

    def dispersion(self, listed: Floats) -> float:
        """The variance of a year's count over its mean, given the share listed in each year."""
        expected = self.listed_exposure * listed
        if (freedom := np.count_nonzero(expected) - 1) < 1 or not self.counts.sum():
            return 1.0
        expected *= self.counts.sum() / expected.sum()
        seen = expected > 0
        pearson = float(((self.counts - expected)[seen] ** 2 / expected[seen]).sum())
        return 1 + max(pearson - freedom, 0) / (freedom + _STEADY_YEARS)

    def contagion(self, listed: Floats) -> float:
        """The squared relative spread of the claim rate from year to year."""
        a_year = max(self.counts.sum(), 1) / np.count_nonzero(self.listed_exposure)
        return float((self.dispersion(listed) - 1) / a_year)


@dataclass(frozen=True, eq=False)
class Curves:
    """Possible truths, a row each: how often each amount is exceeded. The weights add up to 1.

    An amount that stands twice is one that claims pile up on.
    """

    amounts: Floats
    rates: Floats
    weight: Floats

    @classmethod
    def mixed(cls, parts: Sequence["Curves"], chances: Sequence[float] | Floats) -> "Curves":
        """Curves on the same amounts. A part with next to no chance is left out."""
        kept = [
            (part, chance) for part, chance in zip(parts, chances, strict=True) if chance > 1e-4
        ]
        weight = np.concatenate([part.weight * chance for part, chance in kept])
        rates = np.concatenate([part.rates for part, _ in kept])
        return cls(parts[0].amounts, rates, weight / weight.sum())

    @property
    def mean(self) -> Floats:
        return np.asarray(np.einsum("k,km->m", self.weight, self.rates))

    def listed(self, seen: Evidence) -> Floats:
        """Their mean at each year's floor."""
        return np.asarray(np.einsum("k,ky->y", self.weight, self.at(seen.floors)))

    def times(self, factor: Floats | Flags) -> "Curves":
        return replace(self, rates=self.rates * factor)

    def at(self, amounts: Floats) -> Floats:
        """Each curve at other amounts, within its own."""
        low = (self.amounts.searchsorted(amounts, "right") - 1).clip(0, len(self.amounts) - 2)
        foot, top = np.log(self.amounts[low]), np.log(self.amounts[low + 1])
        along = ((np.log(amounts) - foot) / np.where(top > foot, top - foot, 1)).clip(0, 1)
        return np.asarray(self.rates[:, low] ** (1 - along) * self.rates[:, low + 1] ** along)

    def areas(self, priority: float, limit: float) -> Floats:
        """Each curve's mean yearly loss to a layer, before any term on the year."""
        low, high = np.clip([priority, priority + limit], self.amounts[0], self.amounts[-1])
        inside = (self.amounts > low) & (self.amounts < high)
        amounts = np.concatenate([[low], self.amounts[inside], [high]])
        ends = self.at(np.array([low, high * (1 - 1e-12)]))
        heights = np.maximum(np.c_[ends[:, 0], self.rates[:, inside], ends[:, 1]], 1e-300) * amounts
        growth = np.log(heights[:, 1:]) - np.log(heights[:, :-1])
        pieces = heights[:, :-1] * special.exprel(growth) * np.diff(np.log(amounts))
        certain = max(min(priority + limit, low) - priority, 0)
        return np.asarray(pieces.sum(axis=1) + certain * self.rates[:, 0])

    def quantiles(self, values: Floats, levels: Sequence[float]) -> Floats:
        """Of a figure that each curve has."""
        order = np.argsort(values, kind="stable")
        weight = self.weight[order]
        return np.asarray(np.interp(levels, weight.cumsum() - weight / 2, values[order]))

    def typical(self, priority: float, limit: float, level: float) -> Floats:
        """A curve whose loss to a layer is at this quantile: the mean of those near it, scaled."""
        areas = self.areas(priority, limit)
        low, wanted, high = self.quantiles(areas, [level - 0.02, level, level + 0.02])
        weight = self.weight * ((areas >= low) & (areas <= high))
        if not weight.any():
            weight = 1.0 * (np.arange(len(areas)) == np.abs(areas - wanted).argmin())
        near = replace(self, weight=weight / weight.sum())
        area = Curves(self.amounts, near.mean[None], np.ones(1)).areas(priority, limit).item()
        return near.mean * (float(np.clip(wanted / area, 0.5, 2)) if area > 0 else 1.0)


@cache
def normals(columns: int) -> Floats:
    """The same draws for every cedant, in opposite pairs, so that a price moves only with data."""
    half = np.random.default_rng(1).standard_normal((columns, DRAWS // 2)).T
    return frozen(np.concatenate([half, -half]))


@cache
def _strata() -> Floats:
    return frozen((np.random.default_rng(2).permutation(DRAWS) + 0.5) / DRAWS)


def gamma_noise(shape: float) -> Floats:
    """A factor for each curve, with a mean of 1 and a variance of 1 / shape."""
    noise = special.gammaincinv(shape, _strata())
    return np.asarray(noise / noise.mean())


def normalised(logs: Floats) -> Floats:
    """Weights that add up to 1, from their logarithms."""
    weight = np.exp(logs - logs.max())
    return np.asarray(weight / weight.sum())


def with_frequency(
    survival: Curves, seen: Evidence, prior_rate: float = 1.0, prior_claims: float = 0.0
) -> Curves:
    """Curves of the share of claims above each amount, times the claims a year that each implies.

    The rate's prior is a gamma law with the mean `prior_rate`, worth `prior_claims` claims.
    """
    listed = survival.at(seen.floors)
    dispersion = seen.dispersion(np.einsum("k,ky->y", survival.weight, listed))
    claims = prior_claims + seen.claims / dispersion
    years = prior_claims / prior_rate + np.einsum("ky,y->k", listed, seen.exposure) / dispersion
    noise = gamma_noise(1 / (1 / claims + seen.level_error**2))
    noise = np.resize(noise, len(years))
    noise = noise / np.einsum("k,k", survival.weight, noise)
    return survival.times((claims / years * noise)[:, None])
