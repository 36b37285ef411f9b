"""A list of real claims."""

import dataclasses
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pyfuncs.arrays import Flags, Floats, Integers
from pyfuncs.errors import require


@dataclass(frozen=True, eq=False)
class Claims:
    """Claims as columns, in the order given. A column that was not given is None."""

    amount: Floats
    year: Integers
    name: NDArray[np.str_]
    date: NDArray[np.datetime64] | None = None
    notes: tuple[str, ...] = ()
    time: Floats | None = None
    """When each occurred, as a share of its year."""
    event: NDArray[np.str_] | None = None
    """Empty for a claim that is an event by itself."""
    peril: NDArray[np.str_] | None = None
    sum_insured: Floats | None = None
    reporting_threshold: Floats | None = None
    reported: Integers | None = None
    """The calendar year in which each first appeared; `valuation` is the last that could be."""
    valuation: int | None = None
    paid: Floats | None = None
    """A row a claim: the share paid by each development year. `index` is the index then."""
    index: Floats | None = None

    def __post_init__(self) -> None:
        for amount in self.amount[~(np.isfinite(self.amount) & (self.amount >= 0))][:1]:
            require(False, "amount", float(amount), "a number, 0 or more")

    def __len__(self) -> int:
        return len(self.amount)

    def columns(self) -> dict[str, list[Any]]:
        """As a table: all that a fit takes from them."""
        columns = {
            "claim": self.name,
            "year": self.year,
            "date": self.date,
            "amount": self.amount,
            "event": self.event,
            "reporting_threshold": self.reporting_threshold,
            "reported_year": self.reported,
            "valuation_year": None if self.reported is None else np.full(len(self), self.valuation),
        }
        return {name: values.tolist() for name, values in columns.items() if values is not None}

    def only(self, chosen: Flags | Integers) -> Self:
        columns: dict[str, Any] = {
            k: v[chosen] for k, v in vars(self).items() if isinstance(v, np.ndarray)
        }
        return dataclasses.replace(self, **columns)

    def in_order(self) -> Self:
        """By year, then by date, then as given."""
        within = self.time if self.date is None else self.date
        return self.only(np.lexsort((self.year,) if within is None else (within, self.year)))
