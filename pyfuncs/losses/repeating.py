"""Going through a table's years several times, to match it with other losses."""

from collections.abc import Iterable

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.errors import InputError
from pyfuncs.findings import Said, note
from pyfuncs.losses.simulation import MOST_CLAIMS, MOST_YEARS
from pyfuncs.losses.years import YearLossTable

MOST_FOR_EVEN = 1_000_000
"""How many years may be made only so that they are equally likely."""
UNEVEN = note("the years have unequal weights, so that each source's years keep their own chance")
_LONG = 10_000


def chances(table: YearLossTable) -> Floats:
    return np.full(table.years, 1 / table.years) if table.weights is None else table.weights


def require_room(years: int, copies: Iterable[tuple[YearLossTable, float]]) -> None:
    """`copies` has each table, and how many of the years it fills."""
    claims = sum(table.claims * filled / table.years for table, filled in copies)
    most = MOST_CLAIMS // 8  # a copied claim carries its date and its event
    if years > MOST_YEARS or claims > most:
        raise InputError(
            f"joining these losses takes {years:,} years and about {claims:,.0f} claims, and the "
            f"limits are {MOST_YEARS:,} and {most:,}. Ask for fewer years, or drop small claims",
            "years",
        )


def reused(table: YearLossTable, filled: int) -> Said:
    """What to say of a table that fills more years than it has."""
    if filled <= table.years:
        return ""
    if table.years >= _LONG:
        return note("some years are used more than once, so std_error understates the uncertainty")
    return (
        f"a table of {table.years:,} years is used more than once, which adds no experience: "
        "std_error understates its uncertainty, and it has no loss rarer than its own years"
    )
