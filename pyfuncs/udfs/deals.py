"""Whether an offer is worth writing, and how it compares with the expiring one."""

from pyfuncs.pricing.deals import Deal, Dealing, deal
from pyfuncs.pricing.loading import Loading
from pyfuncs.rating.rate_change import RateChange, rate_change
from pyfuncs.udfs.function import worksheet_function
from pyfuncs.udfs.losses import remembered_years
from pyfuncs.udfs.tables.generators import ModelOrYears
from pyfuncs.udfs.tables.layers import Layers


@worksheet_function
def RE_DEAL(losses: ModelOrYears, layers: Layers, settings: Dealing = Dealing()) -> list[Deal]:
    """The economics of an offer, by layer and in total on the same years.

    `expected_premium` has reinstatements, swings and any no-claims bonus, and the ratios are on it.
    `adequacy` is the premium offered over the technical one.

    Args:
        losses: The handle of a model, a renewal or years; or a generators table.
        layers: A table with one row a layer: its terms, its premium or rate, and any brokerage.
        settings: Names and values, such as beta, written_line and target_return.
    """
    return deal(losses, layers, settings, remembered_years)


@worksheet_function
def RE_RATE_CHANGE(
    last_losses: ModelOrYears,
    losses: ModelOrYears,
    last_layers: Layers,
    layers: Layers,
    settings: Loading = Loading(),
) -> list[RateChange]:
    """The change from the expiring premium to the one offered, as exposure, terms and rate.

    The three are money, and add up to `change`. `rate_change` is the risk-adjusted rate change.

    Args:
        last_losses: Last year's model or years.
        losses: This year's.
        last_layers: The expiring layers, with their premiums.
        layers: Those offered. They are matched by name, or by position where none has a name.
        settings: Names and values, such as beta, which serve both years.
    """
    return rate_change(last_losses, losses, last_layers, layers, settings, remembered_years)
