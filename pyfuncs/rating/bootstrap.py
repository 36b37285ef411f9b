"""How far a price could be out because its model was fitted to few claims."""

import math
from dataclasses import dataclass

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.errors import (
    InputError,
    counted,
    require_between,
    require_one_of,
    require_probability,
)
from pyfuncs.experience.fitting import Experience, Fitting, fit_frequency, fit_law, fit_laws
from pyfuncs.findings import Findings, joined
from pyfuncs.losses.severity import FAMILIES
from pyfuncs.losses.streams import Stream
from pyfuncs.pricing.loading import Loading
from pyfuncs.pricing.prices import price
from pyfuncs.settings import setting
from pyfuncs.treaties.programme import Programme


@dataclass(frozen=True)
class Resampling(Loading, Fitting):
    severity: str = setting("best", "The law to refit. `best` is the first of RE_FIT.")
    resamples: int = setting(200, "How many times to refit.")
    confidence: float = setting(0.9, "The share of the refits that the range holds.")

    def __post_init__(self) -> None:
        Loading.__post_init__(self)
        Fitting.__post_init__(self)
        require_one_of("severity", self.severity, ("best", *FAMILIES))
        require_between("resamples", self.resamples, 20, 10_000)
        require_probability("confidence", self.confidence)


@dataclass(frozen=True)
class PriceRange:
    layer: str
    expected_recovery: float
    recovery_low: float
    recovery_high: float
    commercial_premium: float
    premium_low: float
    premium_high: float
    severity: str
    warning: Findings


def price_range(seen: Experience, programme: Programme, settings: Resampling) -> list[PriceRange]:
    """Refit the one law to claims drawn with replacement, and the count to counts drawn from it."""
    fits = fit_laws(seen, settings.generator)
    fitted = next(each for each in fits if settings.severity in ("best", each.severity))
    prices = price(fitted.model(), programme, settings)
    random = Stream(settings.seed, settings.generator, 0).random("bootstrap")
    figures = []
    for _ in range(settings.resamples):
        again = _resampled(seen, random)
        try:
            if np.ptp(again.amounts):
                rows = price(
                    fit_law(fitted.severity, again, settings.generator).model(), programme, settings
                )
                figures.append([(row.expected_recovery, row.commercial_premium) for row in rows])
        except InputError:  # the law does not suit this draw, which is counted below
            continue
    if len(figures) < settings.resamples / 2:
        raise InputError(f"too few claims to refit {fitted.severity}", "claims")
    failed = settings.resamples - len(figures)
    warning = f"{counted(failed, 'resample')} could not be fitted" if failed else ""
    ends = [(1 - settings.confidence) / 2, (1 + settings.confidence) / 2]
    ranges = np.quantile(
        np.nan_to_num(figures, nan=math.inf, posinf=math.inf),
        ends,
        axis=0,
        method="closest_observation",
    )
    low, high = np.where(np.isinf(ranges), math.nan, ranges)
    return [
        PriceRange(
            row.layer,
            row.expected_recovery,
            a[0],
            b[0],
            row.commercial_premium,
            a[1],
            b[1],
            fitted.severity,
            joined(fitted.warning, row.warning, warning),
        )
        for row, a, b in zip(prices, low, high, strict=True)
    ]


def _resampled(seen: Experience, random: np.random.Generator) -> Experience:
    count = fit_frequency(seen.counts, seen.exposure)
    means: Floats = count.mean * seen.exposure
    if spread := (count.variance - count.mean) / count.mean**2:
        means = means * random.gamma(1 / spread, spread, len(means))
    amounts = np.sort(random.choice(seen.amounts, len(seen.amounts)))
    return seen._replace(amounts=amounts, counts=random.poisson(means).astype(float))
