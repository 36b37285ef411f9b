"""Synthetic cedants whose true prices are known, each with a listing as cedants send them.

A listing has ten years in the money of each year, above a fixed reporting threshold, on a book that
grows. Three layers, each as wide as its priority, are hit 1.5, 0.4 and 0.1 times a year.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from pyfuncs.udfs import RE_RATE, RE_RENEWAL

PRICED, YEARS = 2030, range(2020, 2030)
HITS = {"working": 1.5, "middle": 0.4, "top": 0.1}
PREMIUM, INFLATION, GROWTH, REPORTED = 5e7, 0.05, 0.03, 5e5


@dataclass(frozen=True)
class World:
    """`sizes` gives claims at the prices of the year priced, with a column for each valuation."""

    sizes: object
    a_year: float
    limits: tuple = ()
    contagion: float = 0.0
    profile: object = None
    scale: float = 1.0
    """The past was of a book this many times as large."""

    def _claims(self, random, count):
        amounts = self.sizes(random, count)
        limits = random.choice(self.limits or [np.inf], count)[:, None]
        return np.minimum(amounts if amounts.ndim > 1 else amounts[:, None], limits), limits[:, 0]

    @cached_property
    def truth(self):
        """Each layer's priority and expected recovery, from 100,000 years of claims."""
        random, count = np.random.default_rng(99), round(10_000 * self.a_year)
        parts = (self._claims(random, count)[0][:, -1] for _ in range(10))
        final = -np.sort(-np.concatenate([each[each > REPORTED] for each in parts]))
        priorities = final[[round(100_000 * hits) for hits in HITS.values()]]
        return priorities, np.array([(final - p).clip(0, p).sum() / 100_000 for p in priorities])

    @property
    def layers(self):
        rows = ([p, p, "unlimited free"] for p in self.truth[0].tolist())
        return [["limit", "priority", "reinstatements"], *rows]

    def cedant(self, seed):
        """The arguments of RE_RENEWAL."""
        random, rows, premiums = np.random.default_rng(seed), [], [["year", "premium"]]
        for year in YEARS:
            size, prices = (
                self.scale * (1 + GROWTH) ** (year - PRICED),
                (1 + INFLATION) ** (year - PRICED),
            )
            premiums.append([year, PREMIUM * size])
            luck = random.gamma(self.contagion**-2, self.contagion**2) if self.contagion else 1
            amounts, limits = self._claims(random, random.poisson(self.a_year * size * luck))
            rows.append(_listed(year, amounts * prices, limits * prices))
        settings = {"year": PRICED, "claims_index": INFLATION, "subject_premium": PREMIUM}
        profile = self.profile(random) if self.profile else None
        return pd.concat(rows), premiums, profile, settings | {"reporting_threshold": REPORTED}


def _listed(year, amounts, limits):
    """A claim that has ever passed the threshold comes with its whole history."""
    known = amounts[:, : PRICED - year]
    large = np.flatnonzero((known > REPORTED).any(axis=1))
    if amounts.shape[1] == 1:
        table = pd.DataFrame({"year": year, "amount": known[large, 0]})
        return (
            table.assign(policy_limit=limits[large])
            if np.isfinite(limits).all() and len(limits)
            else table
        )
    ages = known.shape[1]
    moving = (amounts != amounts[:, -1:])[large, :ages].ravel()
    value = known[large].ravel()
    columns = {
        "claim": [f"{year}/{n}" for n in large.repeat(ages)],
        "year": year,
        "development_year": np.tile(np.arange(1, ages + 1), len(large)),
        "paid": np.where(moving, 0, value),
        "outstanding": np.where(moving, value, 0),
    }
    return pd.DataFrame(columns)


def pareto(alpha, start=3e5):
    return lambda random, count: start * (1 + random.pareto(alpha, count))


def _two_kinds(random, count):
    """One claim in twelve is of a much larger kind."""
    larger = random.random(count) < 1 / 12
    return random.lognormal(np.where(larger, 14.3, 12.8), np.where(larger, 0.9, 0.7))


def _reserved(random, count):
    """Each year an open claim is reserved anew, and three in ten then close."""
    steps = random.lognormal(0.04, 0.4, (count, len(YEARS) - 1))
    steps[np.arange(len(YEARS) - 1) >= np.minimum(random.geometric(0.3, (count, 1)), 7)] = 1
    return pareto(2, 8e4)(random, count)[:, None] * np.c_[np.ones(count), steps].cumprod(axis=1)


def _risks(error):
    """Damage rates of Bernegger's law with b = 1, on eight bands. The profile is out by `error`."""
    insured, g = np.geomspace(1e6, 3e7, 8), 40
    premium = PREMIUM * insured**-0.6 / (insured**-0.6).sum()
    counts = 0.4 * premium / (insured * np.log(g) / (g - 1))

    def sizes(random, count):
        rates = np.minimum((1 / random.random(count) - 1) / (g - 1), 1)
        return rates * random.choice(insured, count, p=counts / counts.sum())

    def profile(random):
        ratio, own = (each * random.lognormal(0, error) for each in (0.4, g))
        rows = ([s, p, ratio, 1, own] for s, p in zip(insured, premium, strict=True))
        return [["sum_insured", "premium", "loss_ratio", "b", "g"], *rows]

    return World(sizes, counts.sum(), profile=profile)


def _light(random, count):
    return 3e5 + 6e5 * random.weibull(0.9, count)


WORLDS = {
    "Pareto, alpha 1.3": World(pareto(1.3), 18),
    "Pareto, alpha 2": World(pareto(2), 35),
    "Lognormal": World(lambda random, count: random.lognormal(11.5, 1.5, count), 70),
    "Two kinds of claim": World(_two_kinds, 22),
    "Good and bad years": World(pareto(1.7), 25, contagion=0.4),
    "Policy limits": World(pareto(1.5), 25, limits=(2e6, 5e6, 2e7)),
    "Long tail": World(_reserved, 150),
    "A true profile": _risks(0),
    "A profile 40% out": _risks(0.4),
}
LIGHT = {"A light tail (Weibull)": World(_light, 12)}


def larger(world, times):
    return replace(world, scale=times)


def selected(arguments, layers, **settings):
    """The expected recovery, low and high: a row each, and a column a layer."""
    *tables, own = arguments
    header, *rows = RE_RATE(RE_RENEWAL(*tables, own | settings), layers)
    return pd.DataFrame(rows, columns=header)[["expected_recovery", "low", "high"]].to_numpy().T


def scores(world, seeds, rating=selected, **settings):
    """By layer. The error is the root mean square of ln(rated / true), each within 20-fold."""
    rated = np.array(
        [rating(world.cedant(seed), world.layers, **settings) for seed in seeds], float
    )
    ratio, low, high = (rated / world.truth[1]).transpose(1, 0, 2)
    figures = {
        "mean": ratio.mean(axis=0),
        "error": np.sqrt((np.log(ratio.clip(0.05, 20)) ** 2).mean(axis=0)),
        "under a quarter": (ratio < 0.25).mean(axis=0),
        "covered": ((low <= 1) & (high >= 1)).mean(axis=0),
    }
    return pd.DataFrame(figures, index=list(HITS))
