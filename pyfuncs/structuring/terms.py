"""Layers made from the terms being searched."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.errors import (
    InputError,
    require,
    require_between,
    require_one_of,
)
from pyfuncs.findings import Findings
from pyfuncs.losses.years import YearLossTable
from pyfuncs.pricing.efficiency import Capital
from pyfuncs.settings import Text, setting
from pyfuncs.surrogates.designs import Bounds
from pyfuncs.surrogates.fitting import BENDS
from pyfuncs.surrogates.surrogate import Scaling
from pyfuncs.treaties.layer import Layer
from pyfuncs.treaties.programme import Programme
from pyfuncs.treaties.reinstatements import Reinstatements

TERMS = ("priority", "limit", "aad", "aal")


@dataclass(frozen=True)
class Structuring(Capital):
    """Settings for the terms that are not searched."""

    reinstatements: Text = setting("unlimited free", "Of every layer that is tried.")
    share: float = setting(1.0, "The share placed of every layer that is tried.")
    layer_type: str | None = setting(None, "Their type: risk, event or aggregate.")
    alae: str | None = setting(None, "How they treat ALAE: included, pro_rata or excluded.")

    def __post_init__(self) -> None:
        Capital.__post_init__(self)
        require_one_of("layer_type", self.layer_type or "risk", ("risk", "event", "aggregate"))
        self.layer({"limit": 1, "priority": 1})

    def require_beta(self) -> None:
        if self.beta is None:
            raise InputError("give beta, since cover at cost is always worth buying", "settings")

    def layer(self, terms: Mapping[str, float]) -> Layer:
        usual = self.layer_type == "aggregate" and self.reinstatements == Structuring.reinstatements
        return Layer(
            terms["limit"],
            terms["priority"],
            terms.get("aad", 0.0),
            terms.get("aal"),
            None if usual else Reinstatements.parse(self.reinstatements),
            self.share,
            type=self.layer_type,
            alae=self.alae,
        )

    def layers(self, bounds: Bounds, points: Floats) -> Programme:
        """A layer for each point."""
        return Programme(
            tuple(
                self.layer(dict(zip(bounds.names, each, strict=True))) for each in points.tolist()
            )
        )


def bent(bounds: Bounds, bend: str) -> Scaling:
    """The unit cube, set closer together at low terms, where a layer's figures change fastest."""
    return Scaling(bounds.low, bounds.high, np.full(len(bounds.names), BENDS[bend]), 0, 1)


def treaty_bounds(bounds: Bounds, settings: Structuring) -> Bounds:
    """The bounds, checked to make a layer throughout."""
    names = [name.casefold() for name in bounds.names]
    try:
        for name in names:
            require_one_of("term", name, TERMS)
        for name in TERMS[:2]:
            if name not in names:
                raise InputError(f"there is no row for {name}. To fix it, make its min its max")
        bounds = Bounds.of(names, bounds.low, bounds.high)
        for name, least in zip(names, bounds.low.tolist(), strict=True):
            require(least > 0 or name not in ("limit", "aal"), f"min of {name}", least, "above 0")
        settings.layers(bounds, np.array([bounds.low, bounds.high]))
    except InputError as error:
        raise InputError(str(error), "bounds") from None
    return bounds


def require_finite(
    values: Sequence[float], what: str, years: YearLossTable, warning: Findings
) -> None:
    if not all(map(math.isfinite, values)):
        raise InputError(
            f"{what} does not exist for some terms on these {years.years:,} years ({warning})",
            "losses",
        )


@dataclass(frozen=True)
class Budget(Structuring):
    points: int | None = setting(
        None, "Layers to price. Blank: 25, or 40 to optimise three or four terms."
    )

    def __post_init__(self) -> None:
        Structuring.__post_init__(self)
        require_between("points", self.points, 8, 500)
