"""The figures that a renewal ends with."""

from pyfuncs.pricing.loading import Loading
from pyfuncs.rating.selection import Selected, select
from pyfuncs.rating.walk import Leg, programme_walk
from pyfuncs.udfs.function import worksheet_function
from pyfuncs.udfs.losses import remembered_years
from pyfuncs.udfs.market import Fitted
from pyfuncs.udfs.tables.exposure import Estimates, Steps
from pyfuncs.udfs.tables.generators import ModelOrYears
from pyfuncs.udfs.tables.layers import Layers


@worksheet_function
def RE_SELECT(
    losses: ModelOrYears,
    layers: Layers,
    estimates: Estimates | None = None,
    beta_model: Fitted | None = None,
    settings: Loading = Loading(),
) -> list[Selected]:
    """Each layer's selected premium, beside the market's likely quote and the premium offered.

    The premium, its load for risk, the chances and the market's quote all rest on the estimate's
    expected recovery and `sd`. Where it has no sd, the model's claims are taken to come more or
    less often. A layer's own `premium` is shown as the one offered.

    Args:
        losses: The handle of a model or of years, or a generators table.
        layers: A table with one row a layer: limit, priority, reinstatements and other terms.
        estimates: The table that RE_CREDIBILITY gives. Blank: the model alone.
        beta_model: A beta model's handle, for the market's quote on the selected figures.
        settings: Names and values, such as beta, expenses and line.
    """
    return select(losses, layers, estimates, beta_model, settings, remembered_years)


@worksheet_function
def RE_WALK_TOTAL(walk: Steps) -> list[Leg]:
    """The walk of a whole programme: its layers added up, by kind of step.

    `level`, `base`, `rise` and `fall` stack into a waterfall chart.

    Args:
        walk: The table that RE_WALK gives.
    """
    return programme_walk(walk)
