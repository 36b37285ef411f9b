"""Years that each come whole from one of several alternatives, by their weights."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pyfuncs.losses.rearranging import EMPTY, overlaid, picked
from pyfuncs.losses.repeating import MOST_FOR_EVEN, UNEVEN, chances, require_room, reused
from pyfuncs.losses.simulation import Losses, Sampling, Simulator
from pyfuncs.losses.streams import Stream
from pyfuncs.losses.years import YearLossTable

_EVEN = 1e-4
"""Chances this near each other differ only since years come in whole numbers."""
_LEAST_SHARE = 0.01
"""A model of less weight still gets this share of the years, which then count for less."""


def _lengths(parts: Sequence[tuple[Losses, float]], years: int) -> list[int]:
    """How many years each part fills: by its weight if possible, and a table only in whole."""

    def copied(table: YearLossTable, weight: float, total: float) -> int:
        return table.years * max(math.ceil(weight * total / table.years - 1e-9), 1)

    totals = (copied(each, w, years) / w for each, w in parts if isinstance(each, YearLossTable))
    total = max((each for each in totals if each <= max(years, MOST_FOR_EVEN)), default=years)
    shares = np.diff(np.round(total * np.cumsum([0, *(w for _, w in parts)]))).astype(int)
    return [
        copied(each, weight, total)
        if isinstance(each, YearLossTable)
        else max(int(share), math.ceil(_LEAST_SHARE * years))
        for (each, weight), share in zip(parts, shares, strict=True)
    ]


def mixture(
    parts: Sequence[tuple[Losses, float]], sampling: Sampling, simulator: Simulator
) -> YearLossTable:
    """The weights add up to 1. Any mean is then the weighted mean of the parts' own."""
    if len(parts) == 1:
        return sampling.years_of(parts[0][0], simulator)
    lengths = _lengths(parts, sampling.years)
    tables = [
        each if isinstance(each, YearLossTable) else simulator(each, length, sampling.seed)
        for (each, _), length in zip(parts, lengths, strict=True)
    ]
    require_room(years := sum(lengths), zip(tables, lengths, strict=True))
    order = Stream(sampling.seed, "mixed", 0).random("order").permutation(years)
    weights, laid = np.empty(years), []
    places = np.split(order, np.cumsum(lengths)[:-1])
    for table, (_, weight), own in zip(tables, parts, places, strict=True):
        picks = np.full(years, EMPTY)
        picks[own] = np.arange(len(own)) % table.years
        weights[own] = weight * chances(table)[picks[own]] * table.years / len(own)
        laid.append(picked(table, picks))
    even = np.abs(weights * years - 1).max() <= _EVEN
    whole = overlaid(laid, None if even else weights, sampling.seed)
    said = (*map(reused, tables, lengths), "" if even else UNEVEN)
    return replace(whole, notes=(*whole.notes, *filter(None, said)))
