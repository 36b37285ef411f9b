"""A list of real claims."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pyfuncs.arrays import Flags, Floats, Integers, sharing
from pyfuncs.errors import require_not_negative
from pyfuncs.findings import Said
from pyfuncs.labels import Labels


@dataclass(frozen=True, eq=False)
class Claims:
    """Claims as columns, in the order given. A column that was not given is None."""

    amount: Floats
    year: Integers
    rank: Integers
    """Each one's place in the table, from 1. It names a claim that has no reference."""
    name: Labels | None = None
    date: NDArray[np.datetime64] | None = None
    """NaT where it is not known."""
    notes: tuple[Said, ...] = ()
    time: Floats | None = None
    """When each occurred, as a share of its year."""
    event: Labels | None = None
    """Blank for a claim that is an event by itself."""
    shares_event: Flags | None = None
    """True at least for each that has its year and event in common with another."""
    peril: Labels | None = None
    sum_insured: Floats | None = None
    reporting_threshold: Floats | None = None
    reported: Integers | None = None
    """The calendar year in which each first appeared; `valuation` is the last that could be."""
    valuation: int | None = None
    paid: Floats | None = None
    """A row a claim: the share paid by each development year. `index` is the index then."""
    index: Floats | None = None
    alae: Floats | None = None
    """The cedant's share of each one's allocated expenses, which are not in `amount`."""
    listed: Floats | None = None
    """Each amount as the cedant listed it, where the policy's terms have changed it."""
    dated: bool = True
    """Whether `valuation` was stated or seen, and not merely the last year of a report."""
    indexed: Floats | None = None
    """The factor that brought each to the prices of the year priced."""
    valued_age: Integers | None = None
    """The development year of each one's last valuation, where `paid` is known."""
    ceiling: Floats | None = None
    """The most that each one's policy could have cost the cedant. Infinite with no limit."""

    def __post_init__(self) -> None:
        for amount in (self.amount.min(initial=0), self.amount.max(initial=0)):
            require_not_negative("amount", float(amount))

    def __len__(self) -> int:
        return len(self.amount)

    def names(self) -> list[str]:
        stated = self.name.tolist() if self.name else [""] * len(self)
        return [name or str(rank) for name, rank in zip(stated, self.rank.tolist(), strict=True)]

    @property
    def as_listed(self) -> Floats:
        return self.amount if self.listed is None else self.listed

    @property
    def identity(self) -> Integers:
        """Equal for the rows that have one reference."""
        if self.name is None:
            return self.rank
        return np.where(self.name.named, self.name.codes, -self.rank)

    def shared_events(self) -> tuple[Integers, Integers]:
        """The claims that have their year and event in common with another, and their groups."""
        if self.event is None:
            return sharing(self.year[:0])
        rows = np.flatnonzero(self.event.named if self.shares_event is None else self.shares_event)
        among, groups = sharing(self.year[rows], self.event.codes[rows])
        return rows[among], groups

    def columns(self) -> dict[str, list[Any]]:
        """As a table: all that a fit takes from them."""
        columns = {
            "claim": np.array(self.names(), object),
            "year": self.year,
            "date": self.date,
            "amount": self.amount,
            "event": self.event,
            "reporting_threshold": self.reporting_threshold,
            "policy_limit": None if self.ceiling is None else finite(self.ceiling),
            "alae": self.alae,
            "index_factor": self.indexed,
            "reported_year": self.reported,
            "valuation_year": None if self.reported is None else np.full(len(self), self.valuation),
        }
        return {name: values.tolist() for name, values in columns.items() if values is not None}

    def times(self, factor: Floats) -> Self:
        """With each one's money multiplied."""
        names = ("amount", "listed", "alae", "ceiling", "sum_insured", "reporting_threshold")
        money: dict[str, Any] = {n: v * factor for n in names if (v := vars(self)[n]) is not None}
        return dataclasses.replace(self, **money)

    def only(self, chosen: Flags | Integers) -> Self:
        columns: dict[str, Any] = {
            k: v[chosen] for k, v in vars(self).items() if isinstance(v, np.ndarray | Labels)
        }
        return dataclasses.replace(self, **columns)

    def in_order(self) -> Self:
        """By year, then by date, then as given."""
        within: Any = self.time if self.date is None else self.date
        step = np.diff(self.year)
        if (step >= 0).all() and (within is None or (within[1:] >= within[:-1])[step == 0].all()):
            return self
        return self.only(_stable_order(self.year, within))


def _stable_order(year: Integers, within: NDArray[Any] | None) -> Integers:
    """As numpy's lexsort, by one plain sort of keys that end in the row's number."""
    keys = year - year.min()
    if within is not None:
        codes, distinct = pd.factorize(within, sort=True, use_na_sentinel=False)
        if int(keys.max()) * len(distinct) * len(year) > 2**60:
            return np.lexsort((codes, year))
        keys = keys * len(distinct) + codes
    elif int(keys.max()) * len(year) > 2**60:
        return np.argsort(year, kind="stable")
    return np.asarray(np.sort(keys * len(year) + np.arange(len(year))) % len(year))


def finite(limits: Floats) -> NDArray[Any]:
    """As cells: blank where there is no limit."""
    return np.where(np.isfinite(limits), limits.astype(object), np.array(None))


def dates_as_text(dates: NDArray[np.datetime64], unit: str) -> list[str | None]:
    """As a result shows them, to the day or the second."""
    texts = dates.astype(f"datetime64[{unit}]").astype(str).tolist()
    return [None if each == "NaT" else each.removesuffix("T00:00:00") for each in texts]
