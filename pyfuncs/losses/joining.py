"""Independent models and year tables, as one source of losses."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyfuncs.arrays import Floats, Integers
from pyfuncs.errors import InputError, show
from pyfuncs.findings import note
from pyfuncs.losses.model import LossModel, combined
from pyfuncs.losses.rearranging import overlaid, picked
from pyfuncs.losses.repeating import MOST_FOR_EVEN, UNEVEN, chances, require_room, reused
from pyfuncs.losses.simulation import Losses, Sampling, Simulator
from pyfuncs.losses.streams import Stream
from pyfuncs.losses.years import YearLossTable

_Pairing = tuple[list[Integers], Floats | None]
"""For each table, its year in each joint year; and the joint years' chances, where unequal."""

_EDGE_DECIMALS = 13
_INDEPENDENT = note("the tables are joined as independent: year 1 of one is not year 1 of another")


def _every_pairing(tables: Sequence[YearLossTable], times: int) -> _Pairing:
    """Each year of each table meets each year of every other, so independence is exact."""
    lengths = [each.years for each in tables]
    require_room(years := math.prod(lengths) * times, ((each, years) for each in tables))
    picks = [np.tile(each.ravel(), times) for each in np.indices(lengths)]
    if all(each.weights is None for each in tables):
        return picks, None
    own = [chances(table)[each] for table, each in zip(tables, picks, strict=True)]
    return picks, np.prod(own, axis=0) / times


def _random_pairing(tables: Sequence[YearLossTable], years: int, seed: int) -> _Pairing:
    """Whole copies of each table, shuffled and laid along the chances from 0 to 1.

    A joint year ends wherever a year of any table does, so each keeps exactly its own chance.
    """
    years = max(years, *(each.years for each in tables))
    common = math.lcm(*(each.years for each in tables))
    even = common <= max(years, MOST_FOR_EVEN) and all(each.weights is None for each in tables)
    years = common * math.ceil(years / common) if even else years
    copies = [round(years / each.years) for each in tables]
    most = years if even else sum(n * each.years for n, each in zip(copies, tables, strict=True))
    require_room(most, ((each, most) for each in tables))
    orders: list[Integers] = [
        Stream(seed, "joined", position).random("order").permutation(n * each.years) % each.years
        for position, (n, each) in enumerate(zip(copies, tables, strict=True))
    ]
    if even:
        return orders, None
    sums = [chances(table)[order].cumsum() for table, order in zip(tables, orders, strict=True)]
    ends = [np.round(each / each[-1], _EDGE_DECIMALS) for each in sums]
    edges = np.unique(np.concatenate([[0.0], *ends]))
    picks = [order[own.searchsorted(edges[1:])] for order, own in zip(orders, ends, strict=True)]
    return picks, np.diff(edges)


def independent(parts: Sequence[Losses], sampling: Sampling, simulator: Simulator) -> Losses:
    """The sum of independent losses. Models alone stay a model."""
    models = [each for each in parts if isinstance(each, LossModel)]
    tables = [each for each in parts if isinstance(each, YearLossTable)]
    if not tables:
        return combined(models)
    if len(parts) == 1:
        return tables[0]
    pairs = math.prod(each.years for each in tables)
    if len(tables) == 1 or pairs <= sampling.years:
        picks, weights = _every_pairing(tables, math.ceil(sampling.years / pairs) if models else 1)
        # A table may have been simulated with the very draws that a model is about to use.
        order = Stream(sampling.seed, "joined", 0).random("order").permutation(len(picks[0]))
        picks, weights = (
            [each[order] for each in picks],
            None if weights is None else weights[order],
        )
    else:
        picks, weights = _random_pairing(tables, sampling.years, sampling.seed)
    years = len(picks[0])
    laid = [picked(table, each) for table, each in zip(tables, picks, strict=True)]
    if models:
        laid.append(simulator(combined(models), years, sampling.seed))
    whole = overlaid(laid, weights, sampling.seed)
    said = (*(reused(each, years) for each in tables), "" if weights is None else UNEVEN)
    return replace(whole, notes=(*whole.notes, *filter(None, said)))


def join(parts: Sequence[Losses], sampling: Sampling, simulator: Simulator) -> Losses:
    """As `independent`, for parts that a user chose, which may hold the same losses twice."""
    tables = [each for each in parts if isinstance(each, YearLossTable)]
    if len(set(tables)) < len(tables):
        raise InputError("the same years are given twice, and their claims would add up", "models")
    whole = independent(parts, sampling, simulator)
    if isinstance(whole, LossModel) or len(parts) == 1:
        return whole
    times = Counter(peril for each in parts for peril in {s.peril.casefold() for s in each.sources})
    tabled = {source.peril.casefold() for each in tables for source in each.sources}
    twice = (
        f"{show(peril)} is in {times[peril]} of the parts joined, and their losses add up. If they "
        "are views of the same losses, use RE_BLEND"
        for peril in sorted(tabled)
        if times[peril] > 1
    )
    return replace(whole, notes=(*whole.notes, *twice, *[_INDEPENDENT] * (len(tables) > 1)))
