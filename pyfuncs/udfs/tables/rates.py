"""A table of how often each amount is exceeded."""

from typing import Annotated

import numpy as np

from pyfuncs.cells.columns import Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.reader import read_table
from pyfuncs.cells.scalars import to_money
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Grid
from pyfuncs.errors import InputError
from pyfuncs.losses.frequency import Frequency
from pyfuncs.losses.model import Generator, LossModel, Source
from pyfuncs.losses.pareto_path import ParetoPath
from pyfuncs.losses.schedule import Schedule
from pyfuncs.losses.severity import Severity

RATES = Layout(
    "claim rates",
    (
        Column(
            "amount",
            "Rising. No claim is above the last. One that claims pile up on stands twice.",
            to_money,
            required=True,
        ),
        Column("claims_a_year", "Above that amount. A Pareto law joins the rows.", required=True),
        Column("frequency_variance", "On the first row: that of the count. Blank: Poisson."),
        Column("alae", "On the first row: allocated expenses, as a ratio to each claim."),
        Column("share_paid", "Down the first rows: the share of a claim paid by each year's end."),
        Column("index", "Beside it: an index clause's index then, from 100 at inception."),
    ),
    passed_over="low, high",
)


def _schedule(table: Table) -> Schedule | None:
    table.accept("index")
    if not len(table := table.only(~np.isnan(table.array("share_paid")))):
        return None
    paid = table.numbers_in("share_paid")
    short = (np.arange(len(paid)) == len(paid) - 1) & (abs(paid[-1] - 1) > 1e-6)
    table.refuse_where((np.diff(paid, prepend=0) < 0) | short, "share_paid", "must rise to 100%")
    index = table.numbers_in("index", positive=True) / 100 if "index" in table else None
    return Schedule(paid, np.ones(len(paid)) if index is None else index)


def _curve(grid: Grid, context: Context) -> LossModel:
    table = read_table(grid, RATES, context)
    schedule = _schedule(table)
    if schedule:  # the pattern may be longer than the curve
        table = table.only(~(table.missing("amount") & table.missing("claims_a_year")))
    if not len(table):
        raise InputError("there is no amount under the header")
    amounts, rates = table.numbers_in("amount", positive=True), table.numbers_in("claims_a_year")
    table.refuse_where(np.diff(amounts, prepend=0) < 0, "amount", "is below the one before")
    rising = np.append(rates[0] == 0, rates[1:] > rates[:-1] * (1 + 1e-9))
    table.refuse_where(rising, "claims_a_year", "must start above 0, and never rise")
    drop = np.append(False, (rates[1:] == 0) & (rates[:-1] > 0) & (np.diff(amounts) > 0))
    table.refuse_where(drop, "claims_a_year", "can fall to 0 only at an amount that stands twice")
    first = {}
    for name in ("frequency_variance", "alae"):
        values = table.array(name)
        table.refuse_where(np.append(False, ~np.isnan(values[1:])), name, "goes on the first row")
        table.refuse_where(values < 0, name, "must be 0 or more")
        first[name] = None if np.isnan(values[0]) else float(values[0])
    count = Frequency(float(rates[0]), first["frequency_variance"])
    severity = Severity(ParetoPath.of(amounts, rates), wording="tabulated curve")
    source = Source("claims", schedule=schedule, alae=first["alae"] or 0.0)
    return LossModel((Generator(source, count, severity),))


RateCurveTable = Annotated[LossModel, _curve]
