"""Figures for layers on a year-loss table."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.losses.sample import Sample
from pyfuncs.losses.years import Block, YearLossTable
from pyfuncs.pricing.loading import Loading
from pyfuncs.pricing.outcome import Outcome
from pyfuncs.pricing.yearly import Yearly, discounted, is_plain, layer_sums, payment_years, settled
from pyfuncs.threads import on_threads, on_threads_if_many
from pyfuncs.treaties.layer import ROUNDING, Layer
from pyfuncs.treaties.programme import Programme
from pyfuncs.treaties.settlement import Paid
from pyfuncs.treaties.suitability import tail_seen

FEW_HITS = 30

_Result = TypeVar("_Result")
_NO_COST = np.zeros(1)


def on_years(
    years: YearLossTable,
    programme: Programme,
    loading: Loading,
    use: Callable[[Layer, Outcome, Paid], _Result],
    positions: Sequence[int] | None = None,
) -> list[_Result]:
    """What `use` makes of each layer's figures and yearly payments, which it may overwrite.

    Plain layers with one priority are taken narrowest first. Each adds to the sums of the one
    before, so it reads only the claims that passed that one.
    """
    layers, horizon = programme.layers, payment_years(years)
    positions = range(len(layers)) if positions is None else positions
    timed = horizon > 1 and loading.discounts
    stacks: dict[float, list[int]] = defaultdict(list)
    tasks: list[Callable[[], None]] = []
    results = {}

    def finish(position: int, yearly: Callable[[Block], Yearly], recovery: Floats) -> None:
        layer = layers[position]
        paid = Paid(recovery, np.empty(years.years) if layer.paid_bands else _NO_COST)
        results[position] = use(layer, _outcome(years, layer, loading, yearly, paid), paid)

    def settle(position: int) -> None:
        yearly = partial(
            settled, programme=programme, position=position, discounting=loading, horizon=horizon
        )
        finish(position, yearly, np.empty(years.years))

    def climb(stack: list[int]) -> None:
        sums, reached = np.zeros(years.years), 0.0
        recovery = np.empty(years.years) if len(stack) > 1 else sums
        for position in stack:
            layer = layers[position]
            added = (
                Layer(layer.limit - reached, layer.priority + reached)
                if layer.limit > reached
                else None
            )
            finish(position, partial(_stacked, layer, added, sums, loading.discount()), recovery)
            reached = layer.limit

    for position in sorted(positions, key=lambda each: layers[each].limit):
        if is_plain(years, programme, position) and not timed:
            stacks[layers[position].priority].append(position)
        else:
            tasks.append(partial(settle, position))
    tasks += [partial(climb, stack) for stack in stacks.values()]
    on_threads_if_many(lambda task: task(), tasks)
    return [results[position] for position in positions]


def _stacked(
    layer: Layer, added: Layer | None, sums: Floats, discount: float, block: Block
) -> Yearly:
    """Add a slice to `sums`, which makes them the layer's."""
    if added:
        sums[block.span] += layer_sums(block, added)
    recovery = layer.annual(sums[block.span])
    paid = Paid(recovery, layer.reinstatement_cost(recovery) if layer.paid_bands else _NO_COST)
    return Yearly(paid, paid if discount == 1 else discounted(paid, discount))


def _outcome(
    years: YearLossTable,
    layer: Layer,
    loading: Loading,
    yearly: Callable[[Block], Yearly],
    paid: Paid,
) -> Outcome:
    """Sum up a layer's years, and leave them in `paid`."""
    present = np.empty(years.years) if loading.discounts else paid.recovery

    def tally(block: Block) -> tuple[Any, ...]:
        (recovery, cost), now, settlement = yearly(block)
        ratio = settlement.ratio if settlement else None
        cap = layer.indexed_cap(ratio)
        full = np.minimum(layer.line * (1 if ratio is None else ratio), cap)
        paid.recovery[block.span] = recovery
        if layer.paid_bands:
            paid.cost[block.span] = cost
        if loading.discounts:
            present[block.span] = now.recovery
        return (
            now.cost.sum(),
            np.count_nonzero(recovery > 0),
            np.count_nonzero(recovery >= full * (1 - ROUNDING)),
            np.count_nonzero(recovery >= cap * (1 - ROUNDING)) if layer.cap < math.inf else 0,
            layer.adjustment(recovery).sum() if layer.swing or layer.commission else 0,
        )

    cost, hits, fulls, exhausted, adjustment = np.sum(
        on_threads(tally, years.blocks), axis=0
    ).tolist()
    risk = loading.measure(Sample(present), layer, tail_seen(years, layer))
    nominal = loading.discounts and not math.isnan(risk.mean)
    return Outcome(
        risk,
        factor=1 + cost / years.years,
        attachment=hits / years.years,
        full_limit=fulls / years.years,
        exhaustion=exhausted / years.years,
        undiscounted=float(paid.recovery.mean()) if nominal else risk.mean,
        adjustment=adjustment / years.years,
        std_error=risk.sd / math.sqrt(years.years),
        method=years.method,
        warning=f"few hits: {hits:.0f} of {years.years:,} years" if 0 < hits < FEW_HITS else "",
    )
