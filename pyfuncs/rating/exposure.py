"""Exposure rating."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pyfuncs.findings import Findings
from pyfuncs.losses.simulation import Simulator
from pyfuncs.pricing.loading import Loading
from pyfuncs.pricing.prices import price
from pyfuncs.rating.profile import Band, profile_model
from pyfuncs.treaties.programme import Programme


@dataclass(frozen=True)
class ExposurePrice:
    layer: str
    expected_recovery: float
    exposure_rate: float
    pure_premium: float
    reinstatement_factor: float
    method: str
    warning: Findings


def exposure_price(
    bands: Sequence[Band], programme: Programme, loading: Loading, simulator: Simulator
) -> list[ExposurePrice]:
    """Without terms on the year, this is the closed form of the exposure curves."""
    premium = sum(band.premium for band in bands) or math.nan
    return [
        ExposurePrice(
            row.layer,
            row.expected_recovery,
            row.expected_recovery / premium,
            row.pure_premium,
            row.reinstatement_factor,
            row.method,
            row.warning,
        )
        for row in price(profile_model(bands), programme, loading, simulator)
    ]
