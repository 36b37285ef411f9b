"""Reading a claims table, plain or developing."""

import dataclasses
import re
from typing import Annotated, Any

import numpy as np
import pandas as pd

from pyfuncs.arrays import Floats, Integers
from pyfuncs.cells.columns import Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.reader import read_table
from pyfuncs.cells.scalars import to_whole
from pyfuncs.cells.tables import PlacedError, Table
from pyfuncs.cells.values import Grid
from pyfuncs.errors import InputError, counted, joined
from pyfuncs.experience.development import Valuations, developed
from pyfuncs.losses.claims import Claims
from pyfuncs.udfs.tables import oasis
from pyfuncs.udfs.tables.claim_columns import CLAIMS


def read_claims_table(grid: Grid, context: Context, layout: Layout = CLAIMS) -> Table:
    # RE_ASIF and RE_DEVELOP have applied the setting already, and named their column amount.
    ours = "amount" in grid[0] and ("index_factor" in grid[0] or "reported_year" in grid[0])
    stated = "" if ours else context.reading.amount_column or ""
    table = read_table(grid, layout, context, {"amount": stated})
    if ours and "warning" in table.header:
        said = joined(
            *(str(cell) for cell in set(table.at(table.header.index("warning"))) - {None})
        )
        context.note(
            *sorted(each for each in said.split("; ") if re.search("left out|not applied", each))
        )
    if (
        "amount" not in table
        and "premium" not in table
        and not ("paid" in table and "outstanding" in table)
    ):
        raise PlacedError(f"{table.absent('amount')} The setting amount_column names it")
    if not any(name in table for name in ("year", "date", "period")):
        raise PlacedError(f"{table.absent('year')} A column headed date would also do")
    modelled = any(name in table for name in ("period_weight", *(c.name for c in oasis.COLUMNS)))
    if "period" in table and not modelled and ("year" in table or "date" in table):
        raise table.error(
            None, "period", "would count as the year, as in a model's table. Rename it"
        )
    table.refuse_mixture("currency", table.column("currency"))
    if (zeros := table.column("event").count("0")) > 1 and "period" not in table:
        context.note(
            f"{zeros:,} claims have the event 0, and are one event a year: else leave it blank"
        )
    return _without_negatives(oasis.chosen_rows(table))


def _without_negatives(table: Table) -> Table:
    """A negative claim may be a recovery that belongs to another, so the user must decide."""
    parts = ("amount",) if "amount" in table else ("paid", "outstanding")
    negative = np.nansum([np.array(table.column(name), float) for name in parts], axis=0) < 0
    if not negative.any():
        return table
    if "development_year" in table:
        table.refuse_where(negative, parts[0], "must be 0 or more: valuations are cumulative")
    if table.reading.negative_claims == "refuse":
        advice = "Net it off its claim, or give the setting negative_claims: omit"
        table.refuse_where(negative, parts[0], f"is negative. {advice}")
    rows = np.flatnonzero(negative).tolist()
    note = f"{counted(len(rows), 'negative claim')} left out ({table.listed(rows)})"
    return table.only((~negative).tolist(), note)


def _repeats(table: Table, claims: Claims) -> str:
    """Claims that may be listed twice. A round amount in one year is too common to mean that."""
    named = table.column("claim")
    if any(named):
        what, keys = "a repeated reference", pd.DataFrame({"claim": named}).dropna()
    elif "period" in table:
        return ""
    else:
        when = "year" if claims.date is None else "date"
        what = f"the {when} and amount of another"
        keys = pd.DataFrame({"when": getattr(claims, when), "amount": claims.amount})
        keys["event"] = "" if claims.event is None else claims.event
        keys = keys[keys.duplicated(keep=False)]
        if claims.date is None:
            keys = (
                keys[[each != float(f"{each:.5g}") for each in keys["amount"]]]
                if len(keys)
                else keys
            )
    rows = keys.index[keys.duplicated()].tolist()
    return (
        f"{counted(len(rows), 'row')} with {what} counted as claims ({table.listed(rows)})"
        * bool(rows)
    )


def amounts_in(table: Table) -> Floats:
    if "outstanding" not in table:
        return table.numbers_in("amount")
    paid, reserve = (
        np.nan_to_num(np.array(table.column(n), float)) for n in ("paid", "outstanding")
    )
    if "amount" not in table:
        return np.asarray(paid + reserve)
    amount = table.numbers_in("amount")
    # An amount above the two may be an ultimate; below them, it cannot be the whole claim.
    table.refuse_where(
        amount < (paid + reserve) * (1 - 1e-3), "amount", "is less than paid + outstanding"
    )
    return amount


def years_and_dates(table: Table) -> tuple[Integers, Any]:
    date = np.array(table.dates("date", full=True), "datetime64[s]") if "date" in table else None
    for name in ("period", "year"):
        if name in table:
            return np.array(table.column(name, full=True), np.int64), date
    return np.asarray(date, "datetime64[Y]").astype(np.int64) + 1970, date


def _times(table: Table, year: Integers, date: Any) -> Floats | None:
    """Each claim's share of its year gone, where that can be known."""
    if "period" in table and "month" in table and "day" in table:
        month, day = (
            np.array(table.column(name, to_whole, full=True)) for name in ("month", "day")
        )
        table.refuse_where((month < 1) | (month > 12), "month", "must be from 1 to 12")
        table.refuse_where((day < 1) | (day > 31), "day", "must be from 1 to 31")
        start = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])
        return np.asarray((start[month - 1] + day - 1) / 365)
    if date is None or ((opening := date.astype("datetime64[Y]")).astype(int) + 1970 != year).any():
        return None
    start, end = (each.astype(date.dtype) for each in (opening, opening + 1))
    return np.asarray((date - start) / (end - start))


def claim_rows(table: Table) -> Claims:
    """One entry a row."""
    year, date = years_and_dates(table)
    names = [name or str(rank) for rank, name in enumerate(table.column("claim"), 1)]
    optional: dict[str, Any] = {
        name: np.array([text or "" for text in table.column(name, full=name == "peril")], str)
        for name in ("event", "peril")
        if any(table.column(name))
    }
    if "reporting_threshold" in table:
        optional["reporting_threshold"] = table.numbers_in("reporting_threshold")
    insured = np.array(table.column("sum_insured"), float)
    if (insured > 0).all():  # only a surplus needs it, and then for every claim
        optional["sum_insured"] = insured
    if "reported_year" in table and "valuation_year" in table and len(table):
        optional["reported"] = np.array(table.column("reported_year", full=True))
        optional["valuation"] = max(table.column("valuation_year", full=True))
        odd = (optional["reported"] < year) | (optional["reported"] > optional["valuation"])
        table.refuse_where(
            odd, "reported_year", "must be from the claim's year to the valuation_year"
        )
    return Claims(
        amounts_in(table),
        year,
        np.array(names, str),
        date,
        table.notes,
        _times(table, year, date),
        **optional,
    )


def _valuations(table: Table) -> Valuations:
    rows = claim_rows(table)
    if not len(rows):
        raise InputError("there are no claims")
    if "development_year" in table:
        age = np.array(table.column("development_year", full=True))
        if np.ptp(age) and age.min() <= 1800 and not (age % 12).any():
            table.refuse_where(age > 0, "development_year", "looks like months: give years")
        age = age - rows.year + 1 if age.min() > 1800 else age + (age.min() == 0)
    else:
        age = rows.year.max() - rows.year + 1
    reserved = np.nan_to_num(np.array(table.column("outstanding"), float)) != 0
    paid = np.nan_to_num(np.array(table.column("paid"), float)) if "paid" in table else None
    followed = paid is not None and "development_year" in table
    index = table.numbers_in("index") / 100 if followed and "index" in table else None
    if index is not None:
        off_base = (index < 0.1) | ((age == 1) & (index > 2))
        table.refuse_where(off_base, "index", "is on another base: make it 100 at inception")
    if "outstanding" not in table:
        reserved = np.ones(len(rows), bool) if paid is None else rows.amount > paid
    own = table.numbers_in("to_ultimate", positive=True) if "to_ultimate" in table else None
    return Valuations(rows, age, reserved, paid if followed else None, index, own)


def claims_of(table: Table) -> Claims:
    if "development_year" in table or "to_ultimate" in table:
        return developed(_valuations(table))
    claims = claim_rows(table)
    still_open = sum(map(bool, table.column("outstanding")))
    notes = (
        _repeats(table, claims),
        f"{counted(still_open, 'open claim')} not developed: see RE_DEVELOP" if still_open else "",
    )
    return dataclasses.replace(claims, notes=(*claims.notes, *filter(None, notes)))


def read_claims(grid: Grid, context: Context) -> Claims:
    return claims_of(oasis.mean_rows(read_claims_table(grid, context)))


def _triangle(grid: Grid, context: Context) -> Valuations:
    """Rows without a claim's reference are each year's totals."""
    table = read_claims_table(grid, context)
    if "development_year" not in table:
        raise PlacedError(table.absent("development_year"))
    valuations = _valuations(table)
    if "claim" in table:
        return valuations
    totals = dataclasses.replace(valuations.rows, name=np.full(len(table), "total"))
    return dataclasses.replace(valuations, rows=totals)


ClaimsTable = Annotated[Claims, read_claims]
Developing = Annotated[
    Valuations, lambda grid, context: _valuations(read_claims_table(grid, context))
]
Triangle = Annotated[Valuations, _triangle]
