"""Maximum-likelihood parameters of each severity law, from excesses over a threshold.

Each is a closed form or a search in one variable that has no unit, so the unit of money changes
nothing.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from pyfuncs.arrays import Floats

Estimate = tuple[dict[str, float], str]
"""Parameters by name, and a warning."""

_LARGEST_LOMAX_SHAPE = 1e6


def _root(rising: Callable[[float], float]) -> float:
    """Where a rising function of a positive shape is nil, or the end of the search nearest it."""
    from scipy.optimize import brentq

    low, high = 1e-3, 1e9
    if rising(high) < 0:
        return high
    return math.exp(brentq(lambda log: rising(math.exp(log)), math.log(low), math.log(high)))


def _gpd(excess: Floats, threshold: float) -> Estimate:
    """Search the profile likelihood in shape / scale.

    Below a shape of -0.5 the estimate loses its usual properties, and below -1 the likelihood has
    no maximum, so the shape stops at -0.5.
    """
    from scipy.optimize import minimize_scalar

    largest = float(excess.max())
    scaled = excess / largest

    def profile(position: float) -> tuple[float, float, float]:
        """Minus the mean log-likelihood, shape and scale, where shape / scale = expm1(position)."""
        ratio = math.expm1(position)
        if abs(ratio) < 1e-12:
            return math.log(scaled.mean()) + 1, 0.0, float(scaled.mean())
        mean_log = float(np.log1p(ratio * scaled).mean())
        shape = max(mean_log, -0.5)
        return math.log(shape / ratio) + (1 + 1 / shape) * mean_log, shape, shape / ratio

    positions = np.linspace(-15, 45, 121)
    near = min(positions, key=lambda position: profile(position)[0])
    best = minimize_scalar(
        lambda position: profile(position)[0],
        bounds=(near - 0.5, near + 0.5),
        method="bounded",
        options={"xatol": 1e-10},
    )
    _, shape, scale = profile(float(best.x))
    end = threshold - scale * largest / shape if shape < 0 else math.inf
    note = f"bounded tail: no claim can exceed {end:,.6g}" if end < math.inf else ""
    return {"shape": shape, "scale": scale * largest}, note


def _lomax(excess: Floats, threshold: float) -> Estimate:
    gpd = _gpd(excess, threshold)[0]
    if gpd["shape"] > 1 / _LARGEST_LOMAX_SHAPE:
        return {"shape": 1 / gpd["shape"], "scale": gpd["scale"] / gpd["shape"]}, ""
    limit = {"shape": _LARGEST_LOMAX_SHAPE, "scale": _LARGEST_LOMAX_SHAPE * float(excess.mean())}
    return limit, "the tail is too light for lomax, which becomes the exponential law"


def _pareto(excess: Floats, threshold: float) -> Estimate:
    return {"shape": 1 / float(np.log1p(excess / threshold).mean())}, ""


def _lognormal(excess: Floats, threshold: float) -> Estimate:
    logs = np.log(excess)
    return {"mu": float(logs.mean()), "sigma": float(logs.std())}, ""


def _gamma(excess: Floats, threshold: float) -> Estimate:
    mean = float(excess.mean())
    spread = -float(np.log(excess / mean).mean())
    shape = _root(lambda shape: spread - math.log(shape) + float(special.digamma(shape)))
    return {"shape": shape, "scale": mean / shape}, ""


def _weibull(excess: Floats, threshold: float) -> Estimate:
    largest = float(excess.max())
    logs = np.log(excess / largest)

    def score(shape: float) -> float:
        return float(np.average(logs, weights=np.exp(shape * logs)) - logs.mean()) - 1 / shape

    shape = _root(score)
    scale = largest * float(np.exp(shape * logs).mean()) ** (1 / shape)
    return {"shape": shape, "scale": scale}, ""


def _exponential(excess: Floats, threshold: float) -> Estimate:
    return {"scale": float(excess.mean())}, ""


ESTIMATORS: dict[str, Callable[[Floats, float], Estimate]] = {
    "gpd": _gpd,
    "pareto": _pareto,
    "lomax": _lomax,
    "lognormal": _lognormal,
    "gamma": _gamma,
    "weibull": _weibull,
    "exponential": _exponential,
}
