"""Past years brought to the size of the year priced, before the terms on a year apply.

Twice the book has twice as many claims, and not claims twice as large. So a smaller year is topped
up with claims drawn from all the years, and a larger one keeps each claim by chance.
"""

import numpy as np

from pyfuncs.arrays import Floats, Integers
from pyfuncs.treaties.occurrences import places

_YEARS, _MOST_CLAIMS = 100_000, 3_000_000


def resized_years(
    year: Integers, losses: Floats, size: Floats, weight: Floats, from_event: int = 1
) -> Floats:
    """Many versions of each year's total, a row a version. `size` is over the year priced's.

    They are scaled so that their weighted mean is exactly the weighted losses over the sizes.
    Events before `from_event` then come off, so each year's must be in order of occurrence.
    """
    random, years = np.random.default_rng(1), len(size)
    exposure, chances = float(weight @ size), weight[year]
    rate, mean = chances.sum() / exposure, float(chances @ losses) / exposure
    versions = int(max(min(_YEARS / years, _MOST_CLAIMS / (len(losses) + rate * years + 1)), 1))
    if not mean:
        return np.zeros((1, years))
    cells = versions * years
    kept = random.random((versions, len(losses))) * size[year] < 1
    own = (np.arange(versions)[:, None] * years + year)[kept]
    own_losses = np.broadcast_to(losses, kept.shape)[kept]
    totals = np.bincount(own, own_losses, cells).astype(float)
    counts = random.poisson(rate * np.maximum(1 - size, 0), (versions, years)).ravel()
    drawn = random.choice(losses, counts.sum(), p=chances / chances.sum())
    added = np.repeat(np.arange(cells), counts)
    totals += np.bincount(added, drawn, cells)
    table = totals.reshape(versions, years)
    found = np.average(table.mean(axis=0), weights=weight) or mean
    if from_event > 1:
        # The drawn events fall at random among a year's own, which keep their order.
        cell = np.concatenate([own, added])
        order = np.argsort(cell + 0.5 * random.random(len(cell)))
        cell, amount = cell[order], np.concatenate([own_losses, drawn])[order]
        amount[order < len(own)] = own_losses[np.argsort(own, kind="stable")]
        late = amount * (places(cell) >= from_event)
        table = np.bincount(cell, late, cells).astype(float).reshape(versions, years)
    return np.asarray(table * mean / found)
