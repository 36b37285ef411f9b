"""A kriging model's ranges and variance by maximum likelihood, with analytic gradients."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy  # its parts load on first use

from pyfuncs.arrays import Floats
from pyfuncs.surrogates.kernels import Kernel
from pyfuncs.surrogates.kriging import Data, Kriging, Solution, basis

_PILOT_POINTS = 300
"""From this many points, the starts are tried on every few of them, and the best polished."""
_PAIRS_AT_ONCE = 16_384


def _squareform(values: Floats) -> Floats:
    """From pairs to their symmetric matrix, or from a matrix to its upper pairs."""
    return np.asarray(scipy.spatial.distance.squareform(values, checks=False))


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Its parameters are the log ranges, any power, then a log variance or a log nugget ratio."""

    data: Data
    kernel: str
    form: str
    trend: str
    longest_range: float
    estimate_noise: bool = False

    @cached_property
    def _gaps(self) -> Floats:
        return np.array(
            [scipy.spatial.distance.pdist(column[:, None], "cityblock") for column in self.data.x.T]
        )

    @property
    def _known_noise(self) -> bool:
        return bool(self.data.noise.any())

    def _limits(self) -> list[tuple[float, float]]:
        limits = [(math.log(0.01), math.log(self.longest_range))] * self.data.x.shape[1]
        limits += [(0.5, 2.0)] * (self.kernel == "power_exponential")
        if self._known_noise:
            return [*limits, (-18.0, 14.0)]
        return limits + [(-25.0, 3.0)] * self.estimate_noise

    def _kernel(self, parameters: Floats) -> Kernel:
        inputs = self.data.x.shape[1]
        power = float(parameters[inputs]) if self.kernel == "power_exponential" else 2.0
        return Kernel(self.kernel, self.form, np.exp(parameters[:inputs]), power)

    def _solved(self, parameters: Floats) -> tuple[Floats, Floats, Floats, Solution, float]:
        """Correlations by pair, their slopes, the diagonal's gain, the solution, the variance."""
        x, y, noise = self.data
        kernel, gaps = self._kernel(parameters), self._gaps
        pairs = np.empty(gaps.shape[1])
        slopes = np.empty((len(gaps) + (self.kernel == "power_exponential"), len(pairs)))
        for start in range(0, len(pairs), _PAIRS_AT_ONCE):
            some = slice(start, start + _PAIRS_AT_ONCE)
            pairs[some], slopes[:, some] = kernel.with_slopes(gaps[:, some])
        last = math.exp(parameters[-1])
        extra = noise / last if self._known_noise else np.full(len(x), last * self.estimate_noise)
        correlation = _squareform(pairs)
        np.fill_diagonal(correlation, 1 + extra)
        solution = Solution.of(correlation.T, basis(self.trend, x), y)
        variance = last if self._known_noise else max(solution.misfit / len(x), 1e-24)
        return pairs, slopes, extra, solution, variance

    def misfit(self, parameters: Floats) -> tuple[float, Floats]:
        """Minus the log-likelihood a point, less a constant, and its gradient."""
        pairs, slopes, extra, solution, variance = self._solved(parameters)
        count, weights = len(extra), solution.weights
        fit = solution.misfit / variance
        value = np.log(solution.factor.diagonal()).sum() + (count * math.log(variance) + fit) / 2
        pull = scipy.linalg.lapack.dpotri(solution.factor, lower=1, overwrite_c=1)[0]
        pull = scipy.linalg.blas.dsyr(-1 / variance, weights, a=pull, lower=1, overwrite_a=1)
        gradient = slopes @ (_squareform(pull.T) * pairs)
        if self._known_noise:
            gradient = np.append(gradient, (count - fit - pull.diagonal() @ extra) / 2)
        elif self.estimate_noise:
            gradient = np.append(gradient, pull.diagonal() @ extra / 2)
        return float(value) / count, gradient / count

    def _starts(self, count: int) -> list[Floats]:
        """The first is the same for every input; the rest are spread about it."""
        low, high = np.array(self._limits()).T
        inputs = self.data.x.shape[1]
        first = np.array(
            [
                *[math.log(0.5)] * inputs,
                *[1.9] * (self.kernel == "power_exponential"),
                0 if self._known_noise else -6,
            ]
        )[: len(low)]
        moves = np.random.default_rng(0).uniform(-1.5, 1.5, (count, len(low))) * (
            np.arange(len(low)) < inputs
        )
        moves[0] = 0
        return list((first + moves).clip(low, high))

    def _best(self, starts: list[Floats]) -> Floats:
        # A hundredth of a unit of log-likelihood is as close as rounding lets many points come.
        options = {
            "ftol": 1e-12 if len(self.data.y) < 50 else 1e-2 / len(self.data.y) / 10,
            "gtol": 1e-7,
            "maxls": 8,
            "maxfun": 200,
        }
        found = [
            scipy.optimize.minimize(
                self.misfit,
                start,
                jac=True,
                method="L-BFGS-B",
                bounds=self._limits(),
                options=options,
            )  # type: ignore[call-overload]
            for start in starts
        ]
        return np.asarray(min(found, key=lambda each: each.fun).x)

    def maximised(self, starts: int) -> Kriging:
        trials = self._starts(starts)
        if (step := len(self.data.y) // (_PILOT_POINTS // 2)) > 1:
            some = Data(*(each[::step] for each in self.data))
            pilot = Likelihood(
                some, self.kernel, self.form, self.trend, self.longest_range, self.estimate_noise
            )
            trials = [pilot._best(trials)] if pilot._known_noise == self._known_noise else trials
        best = self._best(trials)
        *_, extra, solution, variance = self._solved(best)
        nugget = 0.0 if self._known_noise else float(extra[0]) * variance
        fitted = Kriging(self.data, self._kernel(best), self.trend, variance, nugget)
        vars(fitted)["solution"] = solution  # the same that it would work out
        return fitted
