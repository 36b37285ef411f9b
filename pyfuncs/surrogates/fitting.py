"""Fitting a surrogate to points: scaling, the choice of kernel, and the ranking of methods."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from pyfuncs.arrays import Floats
from pyfuncs.errors import (
    InputError,
    counted,
    require,
    require_between,
    require_one_of,
)
from pyfuncs.findings import Finding, note
from pyfuncs.settings import setting
from pyfuncs.surrogates.designs import Bounds
from pyfuncs.surrogates.kernels import FORMS, KERNELS
from pyfuncs.surrogates.kriging import TRENDS, Data, Kriging
from pyfuncs.surrogates.likelihood import Likelihood
from pyfuncs.surrogates.regressions import POLYNOMIALS, Polynomial, Spline, fit_polynomial
from pyfuncs.surrogates.surrogate import (
    Outputs,
    Points,
    Scaling,
    Score,
    Surrogate,
    outputs_at,
    validate,
)

METHODS = ("kriging", "spline", *POLYNOMIALS)
MOST_POINTS, MOST_INPUTS = 4000, 30
BENDS = {"linear": 0.0, "mild": 3.0, "log": 20.0}
"""An input's share s of its range becomes ln(1 + bend s) / ln(1 + bend)."""


@dataclass(frozen=True)
class Fitter:
    """Settings for fitting a surrogate."""

    surrogate: str = setting("kriging", f"{', '.join(METHODS)}.")
    kernel: str = setting("best", f"{', '.join(KERNELS)}; or the `best`. RE_SURROGATE: matern32.")
    kernel_form: str = setting("radial", "`radial`, or a `product` over the inputs.")
    trend: str = setting("best", f"{', '.join(TRENDS)}; or the `best` of the first two.")
    known_mean: float | None = setting(None, "The mean of simple kriging. Blank: that of y.")
    noisy: bool = setting(False, "TRUE, as in RE_SURROGATE, estimates noise without replications.")
    input_scale: str = setting(
        "best", f"{', '.join(BENDS)}, for inputs of 0 or more; or the `best`."
    )
    longest_range: float | None = setting(
        None, "The kernel's longest range, in widths of the domain. Blank: 300, or 30 with noise."
    )
    starts: int = setting(4, "Starts of the likelihood's search.")
    degree: int | None = setting(None, "A polynomial's degree, 1 to 3. Blank: the best.")

    def __post_init__(self) -> None:
        require_one_of("surrogate", self.surrogate, METHODS)
        require_one_of("kernel_form", self.kernel_form, FORMS)
        for name, choices in (("kernel", KERNELS), ("trend", TRENDS), ("input_scale", BENDS)):
            require_one_of(name, getattr(self, name), ("best", *choices))
        if self.longest_range is not None:
            require(self.longest_range >= 0.1, "longest_range", self.longest_range, "0.1 or more")
        require_between("starts", self.starts, 1, 100)
        require(self.degree in (None, 1, 2, 3), "degree", self.degree, "1, 2 or 3")
        if self.known_mean is not None and self.trend != "simple":
            raise InputError("is for the trend simple", "known_mean")


def fit(points: Points, replications: Floats, fitter: Fitter = Fitter()) -> Surrogate:
    points, outputs, notes = pooled(points, replications)
    fitted = fit_outputs(points, outputs, fitter)
    return replace(fitted, notes=(*notes, *fitted.notes))


def pooled(points: Points, replications: Floats) -> tuple[Points, Outputs, list[Finding]]:
    """Rows at one point, to a billionth of the domain, are replications of it."""
    outputs_at(points, replications)
    x = points.values
    places = (1e9 * (x - x.min(axis=0)) / np.maximum(np.ptp(x, axis=0), 1e-300)).round()
    distinct, first, group = np.unique(places, axis=0, return_index=True, return_inverse=True)
    columns = replications.shape[1]
    notes = [note(f"y is the mean of its {columns} columns")] if columns > 1 else []
    if repeats := len(group) - len(distinct):
        merged = np.full((len(distinct), np.bincount(group).max() * columns), np.nan)
        for row, each in zip(merged, np.argsort(first), strict=True):
            own = replications[group == each].ravel()
            row[: len(own)] = own
        points, replications = Points(points.names, x[np.sort(first)]), merged
        notes.append(note(f"{counted(repeats, 'repeated point')} taken as replications"))
    return points, Outputs.of(replications), notes


def fit_outputs(
    points: Points, outputs: Outputs, fitter: Fitter, domain: Bounds | None = None
) -> Surrogate:
    """The domain is the points' own box unless it is given."""
    x, y = points.values, outputs.mean
    low, high = (domain.low, domain.high) if domain else (x.min(axis=0), x.max(axis=0))
    inputs = int((high > low).sum())
    if len(x) < max(inputs + 2, 3) or not inputs:
        raise InputError(
            f"too few points: {len(x)} distinct, where {max(inputs + 2, 3)} are needed", "x"
        )
    if len(x) > MOST_POINTS or inputs > MOST_INPUTS:
        raise InputError(
            f"has {len(x):,} points of {inputs} inputs. "
            f"Up to {MOST_POINTS:,} of {MOST_INPUTS} would fit",
            "x",
        )
    notes = [
        f"{name} never varies, so its effect is unknown"
        for name, fixed in zip(points.names, high == low, strict=True)
        if fixed and not domain
    ]
    spread = float(y.std()) if np.ptp(y) > 1e-13 * np.abs(y).max() else 0.0
    centre = float(y.mean()) if fitter.known_mean is None or not spread else fitter.known_mean
    notes += [] if spread else ["the output never varies"]

    def fitted(choice: Fitter) -> Surrogate:
        bends = np.where(low >= 0, BENDS[choice.input_scale], 0.0)
        scaling = Scaling(low, high, bends, centre, spread)
        data = scaling.data(x, outputs)
        return Surrogate(
            points.names, x, outputs, scaling, choice.surrogate, _model(data, choice), tuple(notes)
        )

    # One choice at a time, each by leave-one-out. On few points that is itself noisy, so a rival
    # has to beat the usual winner by more than chance would.
    margin = math.exp(-3 / math.sqrt(len(x)))
    kriged = fitter.surrogate == "kriging"
    options = {
        "input_scale": list(BENDS) if (low[high > low] >= 0).any() else ["linear"],
        "trend": list(TRENDS[: 1 + (kriged and len(x) > 2 * inputs + 4)]),
        "kernel": list(KERNELS if kriged else KERNELS[:1]),
    }
    options = {name: each for name, each in options.items() if getattr(fitter, name) == "best"}
    chosen = replace(fitter, **{name: each[0] for name, each in options.items()})  # type: ignore[arg-type]
    best = fitted(chosen)
    for name, values in options.items():
        for value in values[1:] if spread else ():
            trial = replace(chosen, **{name: value})  # type: ignore[arg-type]
            if _error(other := fitted(trial)) < margin * _error(best):
                chosen, best = trial, other
    return best


def _model(data: Data, choice: Fitter) -> Kriging | Polynomial | Spline:
    if choice.surrogate == "spline":
        return Spline(data)
    if choice.surrogate in POLYNOMIALS:
        return fit_polynomial(data, choice.surrogate, choice.degree)
    if choice.trend == "universal" and len(data.y) < data.x.shape[1] + 3:
        raise InputError(f"too few points: a universal trend needs {data.x.shape[1] + 3}", "x")
    # Noise can hide a weak input, which a very long range would then switch off altogether.
    longest = choice.longest_range or (30 if choice.noisy or data.noise.any() else 300)
    likelihood = Likelihood(
        data, choice.kernel, choice.kernel_form, choice.trend, longest, choice.noisy
    )
    return likelihood.maximised(choice.starts)


def _error(surrogate: Surrogate) -> float:
    return float(((surrogate.leave_one_out()[0] - surrogate.outputs.mean) ** 2).mean())


def ranking(
    points: Points, replications: Floats, test: Points | None, truth: Floats | None, fitter: Fitter
) -> pd.DataFrame:
    """Every method's scores, best first. One that cannot be fitted says why."""
    rows = []
    for method in METHODS:
        try:
            fitted = fit(points, replications, replace(fitter, surrogate=method))
        except InputError as error:
            if method == METHODS[0]:
                raise
            score = Score(*[math.nan] * 5, 0, error.problem)  # type: ignore[call-arg, arg-type]
        else:
            score = validate(fitted, test, truth)
        rows.append({"surrogate": method, **vars(score)})
    return pd.DataFrame(rows).sort_values("rmse", kind="stable")
