"""The severity curves that claims allow, if the user names one law, or a spliced one."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.errors import InputError
from pyfuncs.experience.evidence import Curves, Evidence, normalised, normals
from pyfuncs.experience.likelihood import estimate, from_free, to_free
from pyfuncs.losses.laws import Lognormal
from pyfuncs.losses.severity import named_law

SPLICED = "spliced"
_ROUNDS, _WIDER = 4, 1.4
"""Each round draws about the last one's posterior, this much more widely."""
_FINE, _MOST_BANDS = 0.04, 150

Survival = Callable[[Floats], Floats]
"""The share of claims above each edge, from parameters that may take any value."""


def fine_edges(threshold: float, largest: float, end: float) -> Floats:
    """Bands narrow enough to follow a light tail, to well beyond the largest claim."""
    turn = min(4 * largest, end / 2)
    bands = min(math.ceil(math.log(turn / threshold) / _FINE), _MOST_BANDS)
    return np.append(np.geomspace(threshold, turn, bands + 1), np.geomspace(turn, end, 31)[1:])


def _drawn(
    survival: Survival, start: Floats, seen: Evidence, edges: Floats
) -> tuple[Curves, Floats]:
    """Adaptive importance sampling under a vague prior. Also gives the parameters' mean."""
    ended, covered = seen.binned(edges)

    def curve(point: Floats) -> Floats:
        try:
            with np.errstate(all="ignore"):
                chances = survival(point)
                return np.asarray(np.maximum(np.nan_to_num(chances / chances[0]), 1e-250))
        except (InputError, OverflowError):  # outside the law's own bounds
            return np.full(len(edges), 1e-250)

    noise, centre = normals(len(start)), start
    root = np.eye(len(start)) * min(2 / math.sqrt(seen.claims), 1)
    for _ in range(_ROUNDS):
        points = centre + noise @ root.T
        curves = np.array([curve(point) for point in points])
        shapes = np.maximum(-np.diff(np.log(curves)) / np.diff(np.log(edges)), 1e-300)
        logs = np.log(shapes) @ ended - shapes @ covered + (noise**2).sum(axis=1) / 2
        weight = normalised(logs - ((points - start) ** 2).sum(axis=1) / 18)
        centre = weight @ points
        spread = (points - centre).T * weight @ (points - centre)
        root = _WIDER * np.linalg.cholesky(spread + 0.01 * root @ root.T)
    return Curves(edges, curves, weight), centre


def law_curves(name: str, seen: Evidence, edges: Floats, origin: float) -> tuple[Curves, Curves]:
    """The curves that a law of the excess over `origin` allows, and its likeliest one."""
    known = replace(seen, threshold=origin)
    parameters, _ = estimate(name, known)

    def survival(point: Floats) -> Floats:
        return named_law(name, from_free(name, point), origin).survival(edges - origin)

    best = survival(start := to_free(name, parameters))
    likeliest = Curves(edges, np.maximum(best / best[0], 1e-250)[None], np.ones(1))
    return _drawn(survival, start, seen, edges)[0], likeliest


def spliced_curves(seen: Evidence, edges: Floats, splice: float) -> tuple[Curves, Curves]:
    """A lognormal law up to the splice, and a Pareto one above it."""
    body, tail = np.minimum(edges, splice), np.log(np.maximum(edges / splice, 1))

    def survival(point: Floats) -> Floats:
        law = Lognormal(point[0], math.exp(point[1]))
        return np.asarray(law.survival(body) * np.exp(-math.exp(point[2]) * tail))

    logs = np.log(seen.amounts)
    above = logs[seen.amounts > splice] - math.log(splice)
    start = np.array([logs.mean(), math.log(logs.std()), -math.log(above.mean())])
    curves, centre = _drawn(survival, start, seen, edges)
    central = survival(centre)
    return curves, Curves(edges, (central / central[0])[None], np.ones(1))
