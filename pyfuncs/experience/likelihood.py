"""Maximum-likelihood parameters of each severity law, from excesses over a threshold.

On a plain sample each is a closed form or a search in one variable that has no unit, so the unit of
money changes nothing.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import special

from pyfuncs.arrays import Floats
from pyfuncs.errors import InputError
from pyfuncs.experience.evidence import Evidence
from pyfuncs.losses.laws import SmoothLaw
from pyfuncs.losses.severity import FAMILIES, named_law

Estimate = tuple[dict[str, float], str]
"""Parameters by name, and a warning."""

_LARGEST_LOMAX_SHAPE = 1e6
_IMPOSSIBLE = 1e30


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
    found = {"shape": shape, "scale": scale * largest}
    return found, _ending(found, threshold)


def _ending(gpd: dict[str, float], threshold: float) -> str:
    if gpd["shape"] >= 0:
        return ""
    return f"bounded tail: no claim can exceed {threshold - gpd['scale'] / gpd['shape']:,.6g}"


def _lomax(excess: Floats, threshold: float) -> Estimate:
    return _as_lomax(_gpd(excess, threshold)[0], float(excess.mean()))


def _as_lomax(gpd: dict[str, float], mean: float) -> Estimate:
    if gpd["shape"] > 1 / _LARGEST_LOMAX_SHAPE:
        return {"shape": 1 / gpd["shape"], "scale": gpd["scale"] / gpd["shape"]}, ""
    limit = {"shape": _LARGEST_LOMAX_SHAPE, "scale": _LARGEST_LOMAX_SHAPE * mean}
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


def to_free(name: str, parameters: dict[str, float]) -> Floats:
    """As numbers that may take any value."""
    values = ((each, parameters[each]) for each in FAMILIES[name].parameters)
    return np.array([value if _signed(name, each) else math.log(value) for each, value in values])


def from_free(name: str, point: Floats) -> dict[str, float]:
    values = zip(FAMILIES[name].parameters, point.tolist(), strict=True)
    return {each: value if _signed(name, each) else math.exp(value) for each, value in values}


def _signed(name: str, parameter: str) -> bool:
    return parameter == "mu" or (name, parameter) == ("gpd", "shape")


def log_likelihood(law: SmoothLaw, seen: Evidence) -> float:
    """Each claim given that it passed its floor. A censored one is at least its amount."""
    excess, whole = seen.amounts - seen.threshold, ~seen.censored
    with np.errstate(all="ignore"):
        total = seen.weight[whole] @ law.log_density(excess[whole])
        total += seen.weight[~whole] @ np.log(law.survival(excess[~whole]))
        total -= seen.weight @ np.log(law.survival(np.maximum(seen.entry - seen.threshold, 0)))
    return float(total) if math.isfinite(total) else -math.inf


def estimate(name: str, seen: Evidence) -> Estimate:
    """With claims censored, truncated or weighted, a search starts from the plain estimate."""
    from scipy.optimize import minimize

    threshold, excess = seen.threshold, seen.amounts - seen.threshold
    plain = ESTIMATORS[name](excess, threshold)
    if not (seen.censored.any() or (seen.entry > threshold).any() or np.ptp(seen.weight)):
        return plain
    if name == "pareto":
        covered = seen.weight @ np.log(seen.amounts / np.maximum(seen.entry, threshold))
        return {"shape": float(seen.weight @ ~seen.censored / covered)}, ""
    if name == "lomax":
        return _as_lomax(estimate("gpd", seen)[0], estimate("exponential", seen)[0]["scale"])

    def cost(point: Floats) -> float:
        try:
            law = named_law(name, from_free(name, point), threshold)
        except (InputError, OverflowError):
            return _IMPOSSIBLE
        bounded = name == "gpd" and point[0] < -0.5
        return (
            _IMPOSSIBLE if bounded else min(-log_likelihood(law, seen) / seen.claims, _IMPOSSIBLE)
        )

    start = to_free(name, plain[0])
    for _ in range(2):  # a simplex can collapse short of the top
        simplex = np.vstack([start, start + 0.2 * np.eye(len(start))])
        options: Any = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": 1e-13}
        start = minimize(cost, start, method="Nelder-Mead", options=options).x
    found = from_free(name, start)
    return found, _ending(found, threshold) if name == "gpd" else ""
