"""Pricing from a risk profile, and blending the methods."""

from pyfuncs.experience.curve_fitting import CurveFit, fit_curve
from pyfuncs.losses.laws import Law
from pyfuncs.losses.model import LossModel
from pyfuncs.pricing.loading import Loading
from pyfuncs.rating.credibility import Blended, Credibility, blend_estimates
from pyfuncs.rating.exposure import ExposurePrice, exposure_price
from pyfuncs.rating.profile import profile_law, profile_model
from pyfuncs.settings import NoSettings
from pyfuncs.udfs.function import worksheet_function
from pyfuncs.udfs.losses import remembered_years
from pyfuncs.udfs.tables.curves import CurveTable
from pyfuncs.udfs.tables.exposure import DestructionRates, Estimates
from pyfuncs.udfs.tables.layers import Layers
from pyfuncs.udfs.tables.profiles import Profile


@worksheet_function
def RE_EXPOSURE(
    profile: Profile, layers: Layers, settings: Loading = Loading()
) -> list[ExposurePrice]:
    """Exposure rating: each layer's share of a risk profile's expected losses.

    Terms on the year, such as an AAD or reinstatements, are applied with Poisson counts.

    Args:
        profile: A table with sum_insured or policy_limit, premium, loss_ratio, and c or a curve.
        layers: A table with one row a layer: limit, priority, reinstatements and other terms.
        settings: Names and values, such as discount_rate.
    """
    return exposure_price(profile, layers, settings, remembered_years)


@worksheet_function
def RE_EXPOSURE_FIT(
    claims: DestructionRates, settings: NoSettings = NoSettings()
) -> list[CurveFit]:
    """Fit an MBBEFD exposure curve, and a Swiss Re one, to claims and their sums insured.

    Args:
        claims: A table with amount and sum_insured; or the path of a file.
        settings: Names and values, such as amount_column.
    """
    return fit_curve(claims)


@worksheet_function
def RE_EXPOSURE_MODEL(profile: Profile, settings: NoSettings = NoSettings()) -> LossModel:
    """Make a loss model from a risk profile, one generator a band, and give its handle.

    Args:
        profile: A table with sum_insured or policy_limit, premium, loss_ratio, and c or a curve.
        settings: Names and values, such as decimal.
    """
    return profile_model(profile)


@worksheet_function
def RE_EXPOSURE_LAW(profile: Profile, settings: NoSettings = NoSettings()) -> Law:
    """Make the law of a claim from a risk profile, and give the handle to use as a severity.

    Args:
        profile: A table with sum_insured or policy_limit, premium, loss_ratio, and c or a curve.
        settings: Names and values, such as decimal.
    """
    return profile_law(profile)


@worksheet_function
def RE_CURVE(table: CurveTable, settings: NoSettings = NoSettings()) -> Law:
    """Make your own exposure or increased-limits curve, and give the handle for a profile's curve.

    Args:
        table: A table with damage and share, or with limit and ilf.
        settings: Names and values, such as decimal.
    """
    return table


@worksheet_function
def RE_CREDIBILITY(
    burning_cost: Estimates,
    model: Estimates,
    exposure: Estimates | None = None,
    settings: Credibility = Credibility(),
) -> list[Blended]:
    """Blend the burning cost, the model's price and the exposure price of each layer.

    Args:
        burning_cost: The table that RE_BURNING_COST gives.
        model: The table that RE_PRICE gives.
        exposure: The table that RE_EXPOSURE gives.
        settings: Names and values: exposure_weight, prior_error or burning_weight.
    """
    return blend_estimates(burning_cost, exposure, model, settings)
