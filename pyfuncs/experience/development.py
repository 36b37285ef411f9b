"""Open claims and late reports, taken to ultimate."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pyfuncs.arrays import Flags, Floats, Integers
from pyfuncs.errors import InputError, counted, require, show
from pyfuncs.experience.chain_ladder import to_ultimate
from pyfuncs.experience.triangles import link_ratios
from pyfuncs.findings import Said, joined, note
from pyfuncs.losses.claims import Claims, dates_as_text
from pyfuncs.losses.schedule import MOST_YEARS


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


def _triangle(row: Integers, age: Integers, values: Floats | Flags) -> Floats:
    for odd in age[(age < 1) | (age > MOST_YEARS)][:1].tolist():
        require(False, "development_year", odd, f"within {MOST_YEARS} years of the claim's year")
    triangle = np.full((row.max() + 1, age.max()), np.nan)
    triangle[row, age - 1] = values
    return triangle


def _carried(triangle: Floats) -> Floats:
    """A claim with no row in some year stands as it stood before."""
    return pd.DataFrame(triangle).ffill(axis=1).to_numpy()


class _Histories:
    """Valuations as one row a claim."""

    def __init__(self, valuations: Valuations) -> None:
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
        self.latest, self.first_age = (
            grouped["age"].idxmax().to_numpy(),
            grouped["age"].min().to_numpy(),
        )
        self.valuation = int((rows.year + self._age).max()) - 1
        self.incurred = self.spread(rows.amount)

    def open_factors(self, valuations: Valuations) -> tuple[Floats, bool]:
        """Chain ladder on the open claims, and whether it had to reach across a gap.

        A claim is taken to stand still in a gap only where nothing else measures that step.
        """
        opened = self.spread(valuations.open)
        links = link_ratios(self.incurred, opened == 1)
        valued = np.arange(opened.shape[1]) < self._age[self.latest][:, None]
        across = link_ratios(
            np.where(valued, _carried(self.incurred), np.nan), _carried(opened) == 1
        )
        bridged = np.isnan(links) & ~np.isnan(across)
        return to_ultimate(np.where(bridged, across, links)), bool(bridged.any())

    def spread(self, values: Floats | Flags) -> Floats:
        return _triangle(self._row, self._age, values)


def developed(valuations: Valuations, factors: Floats | None = None) -> Claims:
    """One row a claim, at ultimate. `factors` lead from each development year to ultimate.

    Without them, chain-ladder factors are measured on the claims that were open at each step.
    New claims are left out of those, since counts have their own development.
    """
    claims = _Histories(valuations)
    latest, followed = claims.latest, len(claims.latest) < len(valuations.age)
    still_open = valuations.open[latest]
    how = "the given pattern, which should leave out late claims"
    if factors is not None and valuations.to_ultimate is not None:
        raise InputError("the claims have their own column to_ultimate", "factors")
    if factors is None:
        factors, gaps = claims.open_factors(valuations)
        how = f"chain ladder{', across gaps in the valuations' * gaps}" if followed else ""
    factor = np.where(
        still_open, np.append(factors, 1)[np.minimum(valuations.age[latest] - 1, len(factors))], 1
    )
    if valuations.to_ultimate is not None:
        factor, how = np.where(still_open, valuations.to_ultimate[latest], 1), "their own factors"
    rows = valuations.rows.only(latest)
    opened = counted(int(still_open.sum()), "open claim")
    said: Said = note(f"{opened} developed by {how}")
    if not how:
        said = (
            f"{opened} not developed, since no claim has two valuations. If reserves tend to "
            "rise, the price is too low: give earlier valuations, or factors to RE_DEVELOP"
        )
    notes = (*rows.notes, said) if still_open.any() else rows.notes
    rows = dataclasses.replace(rows, amount=rows.amount * factor, notes=notes)
    if followed:
        rows = dataclasses.replace(
            rows, reported=rows.year + claims.first_age - 1, valuation=claims.valuation
        )
    if valuations.paid is None:
        return rows
    # What is still to pay falls in the year after the last valuation, at the last index.
    paid = np.nan_to_num(_carried(claims.spread(valuations.paid)))
    if fallen := int((np.diff(paid) < 0).any(axis=1).sum()):
        said = (
            f"paid falls for {counted(fallen, 'claim')}: it is read as cumulative. If it is each "
            "year's payment, add the payments up first"
        )
        rows = dataclasses.replace(rows, notes=(*rows.notes, said))
    paid = np.column_stack([paid, rows.amount]) / np.where(rows.amount > 0, rows.amount, 1)[:, None]
    paid[np.arange(paid.shape[1]) >= valuations.age[latest][:, None]] = 1
    if valuations.index is None:
        return dataclasses.replace(rows, paid=paid)
    index = np.nan_to_num(_carried(claims.spread(valuations.index)), nan=1.0)
    return dataclasses.replace(rows, paid=paid, index=np.column_stack([index, index[:, -1]]))


def ultimates(valuations: Valuations, factors: Floats | None) -> pd.DataFrame:
    """The developed claims as a claims table."""
    claims = developed(valuations, factors)
    columns = {
        "claim": claims.names(),
        "year": claims.year,
        "date": None if claims.date is None else dates_as_text(claims.date, "D"),
        "amount": claims.amount,
        "event": claims.event and claims.event.tolist(),
        "peril": claims.peril and claims.peril.tolist(),
        "sum_insured": claims.sum_insured,
        "reporting_threshold": claims.reporting_threshold,
        "reported_year": claims.reported,
        "valuation_year": claims.valuation,
        "warning": joined(*claims.notes),
    }
    return pd.DataFrame({name: values for name, values in columns.items() if values is not None})


def count_factors(claims: Claims, years: Integers) -> Floats:
    """For each year, the claims there will be over those reported so far, by chain ladder."""
    if claims.reported is None or claims.valuation is None:
        return np.ones(len(years))
    ages = claims.valuation - years + 1
    if ages.min() < 1:
        raise InputError(f"the claims were last valued in {claims.valuation}", "last_year")
    triangle = np.zeros((len(years), ages.max()))
    np.add.at(triangle, (years.searchsorted(claims.year), claims.reported - claims.year), 1)
    triangle = np.where(np.arange(ages.max()) < ages[:, None], triangle.cumsum(axis=1), np.nan)
    return np.asarray(to_ultimate(link_ratios(triangle))[ages - 1])
