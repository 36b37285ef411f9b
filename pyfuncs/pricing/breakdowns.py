"""A layer's expected recovery, by payment year and by peril."""

import math
from dataclasses import dataclass

import numpy as np

from pyfuncs.arrays import Floats, quotient
from pyfuncs.findings import Findings, joined
from pyfuncs.losses.years import Block, YearLossTable
from pyfuncs.pricing.discounting import Discounting
from pyfuncs.pricing.yearly import payment_years
from pyfuncs.threads import on_threads
from pyfuncs.treaties.programme import Programme
from pyfuncs.treaties.settlement import settle_one
from pyfuncs.treaties.suitability import check_terms, loss_warnings, tail_seen


@dataclass(frozen=True)
class Payment:
    layer: str
    year: int
    expected_payment: float
    discounted_payment: float
    share_paid: float
    reinstatement_cost: float
    warning: Findings


@dataclass(frozen=True)
class PerilShare:
    layer: str
    peril: str
    expected_recovery: float
    share: float
    warning: Findings


def _context(years: YearLossTable, programme: Programme, position: int) -> tuple[float, Findings]:
    """What turns a sum over the years into a mean at the placed share, and the layer's warning."""
    layer = programme.layers[position]
    finite = tail_seen(years, layer).alpha > 1
    endless = "" if finite else "the expected recovery is infinite"
    warning = joined(*loss_warnings(years, layer), *layer.warnings, endless)
    return layer.share / years.years if finite else math.nan, warning


def expected_payments(
    years: YearLossTable, programme: Programme, discounting: Discounting
) -> list[Payment]:
    check_terms(years, programme)
    developments, rows = range(payment_years(years)), []
    for position, layer in enumerate(programme):

        def so_far(block: Block, position: int = position) -> Floats:
            paid = (settle_one(block, programme, position, each).by_year for each in developments)
            return np.array([[years.summed(part, block) for part in each] for each in paid])

        paid, cost = np.sum(on_threads(so_far, years.blocks), axis=0).T
        mean, warning = _context(years, programme, position)
        payments, costs = mean * np.diff(paid, prepend=0), np.diff(cost, prepend=0) / years.years
        shares = paid / (paid[-1] or math.nan)
        rows += [
            Payment(
                layer.name,
                n + 1,
                payments[n],
                payments[n] * discounting.discount(n),
                shares[n],
                costs[n],
                warning,
            )
            for n in developments
        ]
    return rows


def peril_shares(years: YearLossTable, programme: Programme) -> list[PerilShare]:
    """Each year's recovery is shared in proportion to the perils' losses to the layer."""
    check_terms(years, programme)
    named = {source.peril.casefold(): source.peril for source in years.sources}
    numbers, rows = {peril: number for number, peril in enumerate(named)}, []
    for position, layer in enumerate(programme):

        def by_peril(block: Block, position: int = position) -> Floats:
            settled = settle_one(block, programme, position)
            ledger = settled.ledger
            paid = settled.losses * quotient(settled.covered.recovery, settled.totals)[ledger.year]
            if settled.adds_alae:
                paid += settled.expenses
            if years.weights is not None:
                paid *= years.years * years.weights[block.span][ledger.year]
            peril = ledger.column(lambda run, count: numbers[run.source.peril.casefold()])
            return np.asarray(np.bincount(peril.astype(int), paid, len(named)), float)

        sums = np.sum(on_threads(by_peril, years.blocks), axis=0)
        mean, warning = _context(years, programme, position)
        rows += [
            PerilShare(layer.name, peril, mean * part, part / (sums.sum() or math.nan), warning)
            for peril, part in zip(named.values(), sums, strict=True)
        ]
    return rows
