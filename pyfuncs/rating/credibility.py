"""The blend of the burning cost, the exposure price and the model's."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pyfuncs.errors import InputError, require, require_positive, show
from pyfuncs.findings import NOTHING, Findings, joined
from pyfuncs.settings import setting


@dataclass(frozen=True)
class Estimate:
    """One method's row for a layer."""

    layer: str
    expected_recovery: float
    pure_premium: float | None = None
    sd: float | None = None
    years: float | None = None
    warning: Findings = NOTHING


@dataclass(frozen=True)
class Credibility:
    exposure_weight: float = setting(0.5, "The exposure price's weight against the model's.")
    prior_error: float = setting(0.3, "How far out those two may be, as a share of their blend.")
    burning_weight: float | None = setting(
        None, "The burning cost's weight. Blank: by credibility."
    )

    def __post_init__(self) -> None:
        for name in ("exposure_weight", "burning_weight"):
            require(0 <= (getattr(self, name) or 0) <= 1, name, getattr(self, name), "from 0 to 1")
        require_positive("prior_error", self.prior_error)


@dataclass(frozen=True)
class Blended:
    layer: str
    burning_cost: float
    exposure: float
    model: float
    credibility: float
    expected_recovery: float
    pure_premium: float
    warning: Findings


def blend_estimates(
    burning: Sequence[Estimate],
    exposure: Sequence[Estimate] | None,
    model: Sequence[Estimate],
    settings: Credibility,
) -> list[Blended]:
    """Bühlmann's weight for the burning cost, against a prior from the model and the exposure."""
    for name, rows in (("burning_cost", burning), ("exposure", exposure or model)):
        require_same_layers(name, rows, [row.layer for row in model])
    blended = []
    for burnt, exposed, modelled in zip(burning, exposure or model, model, strict=True):
        weights = [0.0, settings.exposure_weight, 1 - settings.exposure_weight]
        prior = weights[1] * exposed.expected_recovery + weights[2] * modelled.expected_recovery
        credibility = settings.burning_weight
        if credibility is None:
            credibility = _credibility(burnt, modelled, settings.prior_error * prior)
        weights = [credibility, *(weight * (1 - credibility) for weight in weights[1:])]
        rows = (burnt, exposed, modelled)
        means = [row.expected_recovery for row in rows]
        pures = [math.nan if row.pure_premium is None else row.pure_premium for row in rows]
        expected, pure = (
            sum(map(math.prod, zip(weights, each, strict=True))) for each in (means, pures)
        )
        apart = (
            "the methods differ by more than a factor of 2: look at each before using the blend"
            if max(means) > 2 * min(means)
            else ""
        )
        shown = means[1] if exposure else math.nan
        blended.append(
            Blended(
                modelled.layer,
                means[0],
                shown,
                means[2],
                credibility,
                expected,
                pure,
                joined(apart, *(row.warning for row in rows)),
            )
        )
    return blended


def require_same_layers(argument: str, rows: Sequence[Estimate], layers: list[str]) -> None:
    if [row.layer for row in rows] != layers:
        listed = ", ".join(map(show, layers))
        raise InputError(f"must have the model's layers, in order: {listed}", argument)


def _credibility(burnt: Estimate, modelled: Estimate, prior_sd: float) -> float:
    if burnt.years is None or modelled.sd is None:
        raise InputError(
            "needs the burning cost's years and the model's sd, or the setting burning_weight"
        )
    noise = modelled.sd**2 / burnt.years
    return prior_sd**2 / (prior_sd**2 + noise) if prior_sd or noise else 1.0
