"""Claims as they stood at each year's end, and each one's history."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pyfuncs.arrays import Flags, Floats, Integers
from pyfuncs.errors import InputError, counted, require, show
from pyfuncs.experience.chain_ladder import to_ultimate
from pyfuncs.experience.triangles import link_ratios
from pyfuncs.losses.claims import Claims
from pyfuncs.losses.schedule import MOST_YEARS

_SURELY_SELECTED = 5
"""So many claims that grew from below every claim's peak show how the listing was drawn up."""


@dataclass(frozen=True, eq=False)
class Valuations:
    """Claims as they stood at year ends. `rows.amount` is the incurred amount at each."""

    rows: Claims
    age: Integers
    """The development year, from 1."""
    open: Flags
    paid: Floats | None = None
    index: Floats | None = None
    to_ultimate: Floats | None = None
    """The user's own factor for each row."""
    aged: bool = True
    """Whether the ages were given, and not reckoned from the last claim's year."""
    states: bool = True
    """Whether the table says which claims are open."""


def _triangle(row: Integers, age: Integers, values: Floats | Flags) -> Floats:
    for odd in age[(age < 1) | (age > MOST_YEARS)][:1].tolist():
        require(False, "development_year", odd, f"within {MOST_YEARS} years of the claim's year")
    triangle = np.full((row.max() + 1, age.max()), np.nan)
    triangle[row, age - 1] = values
    return triangle


def carried(triangle: Floats) -> Floats:
    """A claim with no row in some year stands as it stood before."""
    return pd.DataFrame(triangle).ffill(axis=1).to_numpy()


class Histories:
    """Valuations as one row a claim, from when each first passed its floor.

    A claim that never did is kept whole, since a layer or a user may still want it.
    """

    def __init__(self, valuations: Valuations, floors: Floats | None = None) -> None:
        rows, self._age = valuations.rows, valuations.age
        keys = pd.DataFrame({"year": rows.year, "claim": rows.identity, "age": self._age})
        for twice in np.flatnonzero(keys.duplicated())[:1]:
            raise InputError(
                f"claim {show(rows.names()[twice])} of {rows.year[twice]} is valued twice in "
                f"development year {self._age[twice]}",
                "claims",
            )
        grouped = keys.groupby(["year", "claim"], sort=False)
        self._row = grouped.ngroup().to_numpy()
        self.latest = grouped["age"].idxmax().to_numpy()
        self.followed = len(self.latest) < len(self._age)
        self.valuation = int((rows.year + self._age).max()) - 1
        floors = rows.reporting_threshold if floors is None else floors
        passing = self.spread(rows.as_listed > (0 if floors is None else floors)) == 1
        self.peaks: Floats = np.nanmax(self.spread(rows.as_listed), axis=1)
        self.last_values = rows.as_listed[self.latest]
        self._own_money = rows.as_listed / (1 if rows.indexed is None else rows.indexed)
        self.passed = passing.any(axis=1)
        self.first_age = np.where(self.passed, passing.argmax(axis=1) + 1, self._age[self.latest])
        listed = np.arange(1, passing.shape[1] + 1) >= self.first_age[:, None]
        self.incurred = np.where(listed, self.spread(rows.amount), np.nan)
        self.opened = np.where(listed, self.spread(valuations.open), np.nan)
        self.left = valuations.open[self.latest] & self._stale(rows.year)
        """Open when last listed, in a listing that has since gone on without them."""
        self.open = valuations.open[self.latest] & ~self.left

    def _stale(self, year: Integers) -> Flags:
        """Others of its year, or of earlier ones, were valued later."""
        valued = (year + self._age)[self.latest]
        years, place = np.unique(year[self.latest], return_inverse=True)
        last = np.zeros(len(years), int)
        np.maximum.at(last, place, valued)
        return np.asarray(self.followed & (valued < np.maximum.accumulate(last)[place]))

    def presumed_floor(self) -> float | None:
        """Where many claims were once well below every claim's peak, only large ones are listed."""
        values = self.spread(self._own_money)
        peaks = np.nanmax(values, axis=1)
        least = float(peaks[peaks > 0].min(initial=np.inf))
        once_small = np.count_nonzero(((values > 0) & (values < 0.8 * least)).any(axis=1))
        return least * (1 - 1e-9) if once_small >= max(_SURELY_SELECTED, len(peaks) / 10) else None

    @property
    def departures(self) -> str:
        gone = int(self.left.sum())
        return (
            f"{counted(gone, 'open claim')} left the listing before its last valuation, and "
            f"{'is' if gone == 1 else 'are'} closed at the last value given. Ask the cedant what "
            "became of them"
        ) * bool(gone)

    def open_factors(self) -> tuple[Floats, bool]:
        """Chain ladder on the open claims, and whether it had to reach across a gap.

        A claim is taken to stand still in a gap only where nothing else measures that step.
        """
        links = link_ratios(self.incurred, self.opened == 1)
        across = link_ratios(self.bridged(self.incurred), self.bridged(self.opened) == 1)
        bridged = np.isnan(links) & ~np.isnan(across)
        return to_ultimate(np.where(bridged, across, links)), bool(bridged.any())

    def bridged(self, triangle: Floats) -> Floats:
        """With the gaps between each claim's valuations filled."""
        valued = np.arange(triangle.shape[1]) < self._age[self.latest][:, None]
        return np.where(valued, carried(triangle), np.nan)

    def spread(self, values: Floats | Flags) -> Floats:
        return _triangle(self._row, self._age, values)
