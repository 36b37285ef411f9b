"""The SCR that a proxy of the liabilities gives."""

import math
from dataclasses import dataclass

import numpy as np

from pyfuncs.errors import InputError, require
from pyfuncs.findings import Findings, joined
from pyfuncs.losses.sample import Sample
from pyfuncs.settings import setting
from pyfuncs.surrogates.kriging import Kriging
from pyfuncs.surrogates.surrogate import Z_95, Points, Surrogate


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
    warning: Findings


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
    for extreme in (float(discount.min()), float(discount.max())):
        require(0.5 < extreme < 1.5, "discount", extreme, "a factor, such as 0.98")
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
        return Requirement(value, value, value, value, value, joined(few))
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
        scenarios.unused((*proxy.inputs, "weight")),
    )
    ends = value - math.hypot(value - low, doubt), value + math.hypot(high - value, doubt)
    return Requirement(value, *ends, (high - low) / (2 * Z_95), proxy_error, warning)
