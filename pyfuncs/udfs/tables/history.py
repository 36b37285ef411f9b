"""Tables by year: premiums, indices and development factors; and any table to be indexed."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np

from pyfuncs.arrays import Floats, Integers
from pyfuncs.cells.columns import Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.numbers import readings
from pyfuncs.cells.reader import filled_cells, read_table
from pyfuncs.cells.scalars import to_money, to_number, to_whole, to_year
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Grid
from pyfuncs.errors import InputError, joined
from pyfuncs.experience.history import Premiums
from pyfuncs.experience.indexing import Index
from pyfuncs.udfs.tables.claim_columns import CLAIMS
from pyfuncs.udfs.tables.claims import amounts_in, read_claims_table, years_and_dates

_YEAR = Column(
    "year",
    "Each year once.",
    to_year,
    "année, exercice, uw year, underwriting year, treaty year",
    required=True,
)
_PREMIUM = Column(
    "premium",
    "The subject premium, as if.",
    to_money,
    "prime, primes, subject premium, gnpi, epi, assiette",
)
_WEIGHT = Column("weight", "The year's weight in the burning cost. Blank: 1.", synonyms="poids")
_INDEXED = Column("index_factor", "From RE_ASIF, whose result must not be indexed again.")

PREMIUMS = Layout("premiums", (_YEAR, _PREMIUM, _WEIGHT))
INDEX = Layout(
    "index", (_YEAR, Column("index", "On any base.", synonyms="indice, value", required=True))
)
FACTORS = Layout(
    "factors",
    (
        Column(
            "development_year",
            "Every year from 0 or 1, in order.",
            to_whole,
            "dev year",
            required=True,
        ),
        Column("to_ultimate", "The factor from then to ultimate."),
        Column("cumulative", "Or the share of the ultimate known by then.", synonyms="developed"),
    ),
)
_CLAIMS_OR_PREMIUMS = replace(CLAIMS, columns=(*CLAIMS.columns, _PREMIUM, _WEIGHT, _INDEXED))


def _years(table: Table) -> Integers:
    if not len(table):
        raise InputError("there is no year under the header")
    year = np.array(table.column("year"))
    table.refuse_where(
        ~np.isin(np.arange(len(year)), np.unique(year, return_index=True)[1]),
        "year",
        "is listed twice",
    )
    return year


def _premiums(grid: Grid, context: Context) -> Premiums:
    table = read_table(grid, PREMIUMS, context)
    if "premium" not in table and "weight" not in table:
        raise InputError(table.absent("premium"))
    weight = np.nan_to_num(np.array(table.column("weight"), float), nan=1.0)
    table.refuse_where(weight < 0, "weight", "must be 0 or more")
    premium = table.numbers_in("premium", positive=True) if "premium" in table else None
    return Premiums(_years(table), premium, weight)


def _index(grid: Grid, context: Context) -> Index | float:
    first, *others = filled_cells(grid)
    if not others and (isinstance(first, float) or readings(str(first))):
        return to_number(first, context.reading.mark)
    table = read_table(grid, INDEX, context)
    return Index(_years(table), table.numbers_in("index", positive=True))


def _factors(grid: Grid, context: Context) -> Floats:
    table = read_table(grid, FACTORS, context)
    if ("to_ultimate" in table) == ("cumulative" in table):
        raise InputError("give one of the columns to_ultimate and cumulative")
    ages = np.array(table.column("development_year"))
    in_order = ages == np.arange(len(table)) + (0 not in ages[:1])
    table.refuse_where(~in_order, "development_year", "must list every year from 1, in order")
    if "cumulative" in table:
        return np.asarray(1 / table.numbers_in("cumulative", positive=True))
    return table.numbers_in("to_ultimate", positive=True)


@dataclass(frozen=True)
class History:
    """The known columns of a table of claims or premiums."""

    columns: tuple[tuple[str, list[Any]], ...]
    notes: str


def _history(grid: Grid, context: Context) -> History:
    table = read_claims_table(grid, context, _CLAIMS_OR_PREMIUMS)
    if "index_factor" in table:
        raise InputError("has an index_factor, so it is as if already: index the original table")
    if "premium" not in table:
        amounts_in(table)  # so that a fault is named by its row here, and not in the result
    year, date = years_and_dates(table)
    columns = {
        "year": year.tolist(),
        **{name: table.column(name) for name in table.positions if name != "year"},
    }
    if date is not None:
        columns["date"] = [each.removesuffix("T00:00:00") for each in date.astype(str).tolist()]
    return History(tuple(columns.items()), joined(*table.notes))


PremiumsTable = Annotated[Premiums, _premiums]
IndexTable = Annotated[Index | float, _index]
Factors = Annotated[Floats, _factors]
HistoryTable = Annotated[History, _history]
