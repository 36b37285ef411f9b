"""The capital proxy: carrying a surrogate to a later date, and the SCR that it gives."""

import math
from dataclasses import dataclass, replace

import numpy as np

from pyfuncs.arrays import Floats, small_matrices
from pyfuncs.errors import InputError, joined, require
from pyfuncs.losses.sample import Sample
from pyfuncs.settings import setting
from pyfuncs.surrogates.designs import Bounds
from pyfuncs.surrogates.fitting import BENDS, Fitter, fit_outputs, pooled
from pyfuncs.surrogates.kriging import Kriging
from pyfuncs.surrogates.sequential import kriging_of
from pyfuncs.surrogates.surrogate import TIME, Z_95, Outputs, Points, Surrogate

_PATIENCE = 5
"""Scenarios added with no new low in the error, before it is taken to have stopped falling."""


@dataclass(frozen=True)
class Updating:
    time: float | None = setting(None, "The new scenarios' date. Blank: 1 after the last, from 0.")
    added_points: int | None = setting(
        None, "New scenarios to add. Blank: until the error stops falling."
    )

    def __post_init__(self) -> None:
        require(
            self.added_points is None or self.added_points >= 1,
            "added_points",
            self.added_points,
            "1 or more",
        )


@small_matrices()
def update(old: Surrogate, points: Points, replications: Floats, settings: Updating) -> Surrogate:
    """Add the new scenario that is predicted worst, refit with time as an input, and repeat."""
    model, last = kriging_of(old), old.time or 0.0
    if old.time is None and TIME in Points(old.inputs, old.x):
        raise InputError(f"has an input named {TIME} already", "surrogate")
    stated = set(points.columns((TIME,))[:, 0].tolist()) if TIME in points else set()
    if len(stated := stated | {settings.time} - {None}) > 1:
        raise InputError("the new scenarios and the settings must share one time", "x")
    time = next(iter(stated), last + 1)
    require(time > last, TIME, time, f"after {last:g}")
    before = (
        Points(old.inputs, old.x) if old.time else Points(old.inputs, old.x).with_column(TIME, 0)
    )
    located = Points(
        old.inputs, replace(old, time=None, strict=False).locate(points.with_column(TIME, time))
    )
    distinct, truth, _ = pooled(located, replications)
    new = (distinct if old.time else distinct.with_column(TIME, time)).values
    both = np.concatenate([before.values, new])
    domain = Bounds.of(before.names, both.min(axis=0), both.max(axis=0))
    scale = next(name for name, bend in BENDS.items() if bend == old.scaling.bends.max())
    fitter = Fitter(
        kernel=model.kernel.name,
        kernel_form=model.kernel.form,
        trend="universal",
        input_scale=scale,
        starts=1,
        noisy=bool(model.nugget),
    )
    size = np.maximum(np.abs(truth.mean), 1e-3 * np.abs(truth.mean).max() + 1e-300)

    added: list[int] = []
    errors = np.abs(old.predict(new[:, : len(old.inputs)])[0] - truth.mean) / size
    history: list[float] = []
    while len(added) < min(settings.added_points or len(new), len(new)):
        errors[added] = -1
        added.append(int(errors.argmax()))
        outputs = Outputs(
            *(np.append(a, b[added]) for a, b in zip(old.outputs, truth, strict=True))
        )
        fitted = fit_outputs(
            Points(before.names, np.concatenate([before.values, new[added]])),
            outputs,
            fitter,
            domain,
        )
        errors = np.abs(fitted.predict(new)[0] - truth.mean) / size
        rest = np.delete(errors, added)
        history.append(float(rest.mean()) if len(rest) else math.nan)
        if not settings.added_points and len(history) - 1 - int(np.argmin(history)) >= _PATIENCE:
            break
    left = f", with a mean error of {history[-1]:.2%} on the rest" if len(rest) else ""
    return replace(
        fitted,
        time=time,
        strict=old.strict,
        notes=(f"{len(added)} of {len(new):,} new scenarios added{left}",),
    )


@dataclass(frozen=True)
class Solvency:
    nav: float | None = setting(None, "Today's net asset value, for RE_SCR.")
    level: float = setting(0.995, "Level of the VaR that sets capital.")

    def __post_init__(self) -> None:
        require(0.5 <= self.level < 1, "level", self.level, "from 0.5 to below 1, such as 0.995")


@dataclass(frozen=True)
class Requirement:
    scr: float
    low: float
    high: float
    scenario_error: float
    proxy_error: float
    warning: str


def scr(proxy: Surrogate, scenarios: Points, settings: Solvency) -> Requirement:
    """The 95% interval joins the error of having few scenarios to the proxy's at the quantile."""
    if settings.nav is None:
        raise InputError("give nav, today's net asset value", "settings")
    x, assets = (
        proxy.locate(scenarios, "scenarios"),
        scenarios.columns(("assets",), "scenarios")[:, 0],
    )
    discount = (
        scenarios.columns(("discount",))[:, 0] if "discount" in scenarios else np.ones(len(x))
    )
    require(discount.min() > 0.5, "discount", float(discount.min()), "a factor, such as 0.98")
    if "weight" in scenarios and np.ptp(scenarios.columns(("weight",))):
        raise InputError("has weights, and the scenarios must be equally likely", "scenarios")
    liabilities, spread = proxy.predict(x)
    losses = Sample(settings.nav - discount * (assets - liabilities))
    chance = 1 - settings.level
    rank, reach = len(x) * chance, Z_95 * math.sqrt(len(x) * chance * settings.level)
    value, high, low = (
        losses.tail(min(each / len(x), 1))[0] for each in (rank, rank - reach, rank + reach)
    )
    if math.isnan(value):
        few = f"{len(x):,} scenarios are too few for {settings.level:.2%}"
        return Requirement(value, value, value, value, value, few)
    near = np.argsort(-losses.values)[max(int(rank - reach) - 1, 0) : int(rank + reach) + 1][:1000]
    if isinstance(proxy.model, Kriging):  # their errors move together, and so does the quantile
        unit = proxy.scaling.unit(x[near])
        weights = discount[near] / len(near)
        proxy_error = proxy.scaling.spread * math.sqrt(
            max(float(weights @ proxy.model.covariance(unit, unit) @ weights), 0)
        )
    else:
        proxy_error = float((discount * spread)[near].mean())
    doubt, beyond = Z_95 * np.nan_to_num(proxy_error), int(proxy.outside(x[near]).sum())
    warning = joined(
        f"{beyond} of the {len(near)} scenarios near the quantile lie beyond the fitted domain"
        if beyond
        else "",
        "the SCR is negative: is nav that of these assets and liabilities?" if value < 0 else "",
        "too few scenarios to bound the SCR above" if math.isnan(high) else "",
        "a spline has no error of its own, so the interval is too narrow"
        if math.isnan(proxy_error)
        else "",
        "" if "discount" in scenarios else "there is no discount column, so it is 1",
    )
    ends = value - math.hypot(value - low, doubt), value + math.hypot(high - value, doubt)
    return Requirement(value, *ends, (high - low) / (2 * Z_95), proxy_error, warning)
