"""The claims table: plain, developing, or a catastrophe model's periods."""

import dataclasses
from typing import Annotated, Any

import numpy as np
import pandas as pd

from pyfuncs.arrays import Floats, Integers
from pyfuncs.cells.columns import Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.reader import read_table
from pyfuncs.cells.scalars import to_money, to_text, to_whole, to_word, to_year
from pyfuncs.cells.tables import PlacedError, Table
from pyfuncs.cells.values import Grid
from pyfuncs.errors import InputError, counted
from pyfuncs.losses.claims import Claims
from pyfuncs.losses.development import Valuations, developed
from pyfuncs.losses.given import PeriodTable
from pyfuncs.udfs.tables import oasis

CLAIMS = Layout(
    "claims",
    (
        Column(
            "amount",
            "The claim, from the ground up; or else paid + outstanding. "
            "The setting `amount_column` names any other header.",
            to_money,
            "loss, size, ultimate, claim amount, loss amount, mean loss, montant, coût, "
            "charge, montant du sinistre, coût du sinistre",
            fallbacks="total, incurred, cumulative incurred",
        ),
        Column(
            "year",
            "The year it counts in.",
            to_year,
            "année, exercice, loss year, accident year, origin year, underwriting year, "
            "survenance, année de survenance",
        ),
        Column(
            "date",
            "When it occurred. It orders a year's claims, and can stand for `year`.",
            to_text,
            "loss date, date of loss, date de survenance, date du sinistre",
        ),
        Column(
            "claim",
            "Its reference. Blank: its rank in the table.",
            to_text,
            "claim id, claim number, reference, sinistre, "
            "numéro de sinistre, n° de sinistre, n° sinistre",
        ),
        Column(
            "event",
            "Claims of one year with the same event are one loss to an event layer.",
            to_text,
            "event id, event no, event number, événement",
        ),
        Column("peril", "For layers that name perils.", to_text),
        Column("sum_insured", "For a surplus.", to_money, "somme assurée, si"),
        Column("currency", "Checked only: more than one is refused.", to_word, "ccy, devise"),
        Column(
            "development_year",
            "For claims valued more than once: from 0 or 1, or a calendar year.",
            to_whole,
            "dev year, development, dev, année de développement",
        ),
        Column("paid", "Paid so far.", to_money, "réglé, payé"),
        Column(
            "outstanding", "Reserved. A claim with none is closed.", to_money, "reserve, provision"
        ),
        Column(
            "index",
            "For an index clause: the index in that development year, from 100 at inception.",
            synonyms="indice",
        ),
        Column(
            "to_ultimate",
            "With development_year: your own factor for an open claim, in place of chain ladder.",
        ),
        Column(
            "reporting_threshold",
            "The amount above which its year's claims were reported.",
            to_money,
        ),
        Column(
            "reported_year",
            "From RE_DEVELOP: when it first appeared, for the counts' development.",
            to_whole,
        ),
        Column("valuation_year", "From RE_DEVELOP: the last year valued.", to_whole),
        Column("period", "Oasis: the simulated year.", to_whole),
        Column("period_weight", "Oasis: 1 / the number of periods, the same in every row."),
        Column("month", "Oasis: with day, when it occurred.", to_text),
        Column("day", "Oasis: see month.", to_text),
        *oasis.COLUMNS,
    ),
)


def read_claims_table(grid: Grid, context: Context, layout: Layout = CLAIMS) -> Table:
    # RE_ASIF and RE_DEVELOP have applied the setting already, and named their column amount.
    ours = "amount" in grid[0] and ("index_factor" in grid[0] or "reported_year" in grid[0])
    stated = "" if ours else context.reading.amount_column or ""
    table = read_table(grid, layout, context, {"amount": stated})
    if (
        "amount" not in table
        and "premium" not in table
        and not ("paid" in table and "outstanding" in table)
    ):
        raise PlacedError(f"{table.absent('amount')} The setting amount_column names it")
    if not any(name in table for name in ("year", "date", "period")):
        raise InputError("there is no column 'year' or 'date'")
    table.refuse_mixture("currency", table.column("currency"))
    return _without_negatives(oasis.chosen_rows(table))


def _without_negatives(table: Table) -> Table:
    """A negative claim may be a recovery that belongs to another, so the user must decide."""
    negative = np.array(table.column("amount"), float) < 0
    if not negative.any():
        return table
    if "development_year" in table:
        table.refuse_where(negative, "amount", "must be 0 or more: valuations are cumulative")
    if table.reading.negative_claims == "refuse":
        advice = "Net it off its claim, or give the setting negative_claims: omit"
        table.refuse_where(negative, "amount", f"is negative. {advice}")
    rows = np.flatnonzero(negative).tolist()
    note = f"{counted(len(rows), 'negative claim')} left out ({table.listed(rows)})"
    return table.only((~negative).tolist(), note)


def _repeats(table: Table, claims: Claims) -> str:
    """Claims that may be listed twice. A round amount in one year is too common to mean that."""
    named = table.column("claim")
    if any(named):
        what, keys = "a repeated reference", pd.DataFrame({"claim": named}).dropna()
    elif "period" in table or claims.event is not None:
        return ""
    else:
        when = "year" if claims.date is None else "date"
        what = f"the {when} and amount of another"
        keys = pd.DataFrame({"when": getattr(claims, when), "amount": claims.amount})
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
    amount = table.numbers_in("amount") if "amount" in table else paid + reserve
    # An amount above the two may be an ultimate; below them, it cannot be the whole claim.
    table.refuse_where(
        amount < (paid + reserve) * (1 - 1e-3), "amount", "is less than paid + outstanding"
    )
    table.refuse_where(amount < 0, "outstanding", "makes the claim negative")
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


def _rows(table: Table) -> Claims:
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
    rows = _rows(table)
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


def _claims(table: Table) -> Claims:
    if "development_year" in table or "to_ultimate" in table:
        return developed(_valuations(table))
    claims = _rows(table)
    still_open = sum(map(bool, table.column("outstanding")))
    notes = (
        _repeats(table, claims),
        f"{counted(still_open, 'open claim')} not developed: see RE_DEVELOP" if still_open else "",
    )
    return dataclasses.replace(claims, notes=(*claims.notes, *filter(None, notes)))


def read_claims(grid: Grid, context: Context) -> Claims:
    return _claims(oasis.mean_rows(read_claims_table(grid, context)))


def _claims_or_periods(grid: Grid, context: Context) -> Claims | PeriodTable:
    table = read_claims_table(grid, context)
    if "period" not in table:
        return _claims(oasis.mean_rows(table))
    periods = None
    if "period_weight" in table and len(table):
        weight = table.numbers_in("period_weight")
        table.refuse_where(
            weight != weight[0], "period_weight", "differs, and years must be equally likely"
        )
        # Oasis prints six decimals, so only a weight that is exact there gives the count.
        periods = (
            round(1 / weight[0])
            if weight[0] and abs(round(1 / weight[0]) * weight[0] - 1) < 1e-9
            else None
        )
    claims = _rows(table)
    if "sample_id" not in table:
        return PeriodTable(periods, claims, None, 0)
    sample = np.array(table.column("sample_id", full=True))
    means, samples = claims.only(sample == oasis.MEAN_SAMPLE), claims.only(sample > 0)
    samples = dataclasses.replace(
        samples, year=samples.year + (periods or 0) * (sample[sample > 0] - 1)
    )
    return PeriodTable(
        periods, means if len(means) else None, samples if len(samples) else None, int(sample.max())
    )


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
ClaimsOrPeriods = Annotated[Claims | PeriodTable, _claims_or_periods]
Developing = Annotated[
    Valuations, lambda grid, context: _valuations(read_claims_table(grid, context))
]
Triangle = Annotated[Valuations, _triangle]
