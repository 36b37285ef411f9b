"""Past claims and premiums at one year's prices."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from pyfuncs.arrays import Floats, Integers
from pyfuncs.errors import require
from pyfuncs.experience.history import LONGEST_SPAN, rows_of
from pyfuncs.findings import Findings, joined
from pyfuncs.settings import setting

_MONEY = ("amount", "paid", "outstanding", "sum_insured", "premium", "reporting_threshold")


@dataclass(frozen=True, eq=False)
class Index:
    year: Integers
    index: Floats

    @classmethod
    def growing(cls, rate: float, years: Integers) -> Self:
        require(-0.5 < rate < 1, "index", rate, "a table, or a yearly rate between -0.5 and 1")
        year = np.unique(years)
        require(
            not rate or int(np.ptp(year)) <= LONGEST_SPAN,
            "year",
            int(year[-1]),
            "near the claims' years",
        )
        return cls(year, (1 + rate) ** (year - year[-1]).astype(float))


@dataclass(frozen=True)
class Indexing:
    reporting_threshold: float | None = setting(
        None, "The amount above which claims were reported, in their own year's money."
    )
    threshold: float | None = setting(
        None, "The threshold that RE_ASIF's claims are to be fitted above."
    )


def as_if(
    columns: Mapping[str, list[Any]],
    index: Index | float,
    year: int,
    settings: Indexing,
    notes: Findings,
) -> pd.DataFrame:
    """A table of claims or premiums, with its money at one year's prices."""
    table = pd.DataFrame(dict(columns), dtype=object)
    years = np.append(table["year"].to_numpy(int), year)
    index = index if isinstance(index, Index) else Index.growing(index, years)
    rows = rows_of(years, index.year, "index")
    factor = index.index[rows[-1]] / index.index[rows[:-1]]
    if settings.reporting_threshold is not None and "premium" not in table:
        table["reporting_threshold"] = settings.reporting_threshold
    for name in set(_MONEY) & set(table):
        scaled = [
            None if value is None else value * by
            for value, by in zip(table[name], factor.tolist(), strict=True)
        ]
        table[name] = pd.Series(scaled, dtype=object)
    passed = np.zeros(len(table), bool)
    if settings.threshold is not None and "reporting_threshold" in table:
        passed = table["reporting_threshold"].to_numpy(float) > settings.threshold
    doubt = joined(
        "the indexed reporting threshold is above the fitting threshold, so some claims are "
        "missing and the price is too low: raise the threshold",
        notes,
    )
    return table.assign(index_factor=factor, warning=np.array([notes, doubt])[passed.astype(int)])
