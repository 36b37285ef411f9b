"""The price selected for a renewal, beside the market's and the one on offer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from pyfuncs.findings import NOTHING, Findings, joined, note
from pyfuncs.losses.simulation import Losses, Simulator
from pyfuncs.pricing.loading import Asked, Loading, Market
from pyfuncs.pricing.prices import outcomes, price_row
from pyfuncs.rating.credibility import Estimate, require_same_layers
from pyfuncs.treaties.programme import Programme


@dataclass(frozen=True, kw_only=True)
class Selected:
    """Money is at the placed share, except the limit and priority."""

    layer: str
    limit: float
    priority: float
    share: float
    expected_recovery: float
    pure_premium: float
    selected_premium: float
    rol: float
    market_quote: float | None
    market_low: float | None
    market_high: float | None
    offered_premium: float | None
    offered_over_selected: float | None
    attachment_probability: float
    exhaustion_probability: float
    method: str
    warning: Findings


def select(
    losses: Losses,
    programme: Programme,
    estimates: Sequence[Estimate] | None,
    market: Market | None,
    loading: Loading,
    simulator: Simulator,
) -> list[Selected]:
    """The model's premium, with the estimate's pure premium in place of its own."""
    if estimates:
        require_same_layers("estimates", estimates, [layer.name for layer in programme])
    rows = []
    for position, outcome in enumerate(outcomes(losses, programme, loading, simulator)):
        layer = programme.layers[position]
        bound = layer.premium_is_a_term
        row = price_row(losses, layer.without_offer(), loading, outcome)
        expected, pure, doubts = row.expected_recovery, row.pure_premium, NOTHING
        if estimates:
            chosen = estimates[position]
            expected, doubts = chosen.expected_recovery, chosen.warning
            pure = chosen.pure_premium or expected / row.reinstatement_factor
        shift = 0.0 if bound else (pure - row.pure_premium) / (1 - loading.expenses)
        premium = row.commercial_premium + shift
        quoted = row.expected_recovery > 0 and not layer.proportional
        asked = (
            market.asks(layer, outcome, loading.line, loading.region) if market and quoted else None
        )
        quote, low, high = (layer.share * each for each in asked[:3]) if asked else [None] * 3
        offered = layer.premium and layer.share * layer.premium
        rows.append(
            Selected(
                layer=layer.name,
                limit=layer.limit if layer.limit < math.inf else math.nan,
                priority=layer.priority,
                share=layer.share,
                expected_recovery=expected,
                pure_premium=pure,
                selected_premium=premium,
                rol=premium / layer.share / layer.line or math.nan,
                market_quote=quote,
                market_low=low,
                market_high=high,
                offered_premium=offered,
                offered_over_selected=offered and offered / (premium or math.nan),
                attachment_probability=row.attachment_probability,
                exhaustion_probability=row.exhaustion_probability,
                method=row.method,
                warning=joined(
                    row.warning,
                    doubts,
                    note("its terms set its premium, so that is the one selected") if bound else "",
                    "the model never reaches it, so it has no load for risk and no market quote"
                    if expected > 0 and not row.expected_recovery
                    else "",
                    "the selected premium is negative" if premium < 0 else "",
                    _market_doubts(asked),
                ),
            )
        )
    return rows


def _market_doubts(asked: Asked | None) -> Findings:
    if not asked:
        return NOTHING
    weak = f"its reliability is {asked.reliability}" * (asked.reliability in ("weak", "poor"))
    return joined(weak, asked.doubts).at("market quote")
