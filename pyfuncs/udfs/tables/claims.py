"""Reading a claims table, plain or developing."""

import dataclasses
from typing import Annotated, Any

import numpy as np

from pyfuncs.arrays import Flags, Floats, Integers, quotient, repeated
from pyfuncs.catastrophe.periods import MEAN_SAMPLE
from pyfuncs.cells.columns import Layout
from pyfuncs.cells.context import AGE_MONTHS, Context
from pyfuncs.cells.reader import read_table
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Grid
from pyfuncs.errors import InputError, counted
from pyfuncs.experience.development import developed
from pyfuncs.experience.valuations import Valuations
from pyfuncs.findings import note
from pyfuncs.losses.claims import Claims
from pyfuncs.udfs.tables import occurrences, vendors
from pyfuncs.udfs.tables.amounts import (
    amounts_in,
    has_amounts,
    known_amounts,
    sure_of_amounts,
    without_blanks,
)
from pyfuncs.udfs.tables.claim_columns import CLAIMS, carry_findings, require_one_currency
from pyfuncs.udfs.tables.terms import open_by_status, terms_in, with_usable_terms
from pyfuncs.udfs.tables.triangles import refuse_triangle


def read_claims_table(grid: Grid, context: Context, layout: Layout = CLAIMS) -> Table:
    """The rows that are claims. A triangle is refused, unless the layout is for indexing one."""
    try:
        table = read_table(grid, layout, context, {"amount": context.reading.amount_column})
        table = _sure_of_years(sure_of_amounts(table), years_of_a_model="periods" in layout.names)
        if not has_amounts(table) and "premium" not in table:
            advice = "" if "amount" in table.match.rivals else "The setting amount_column names it"
            raise table.absent("amount", advice)
        if not any(name in table for name in ("year", "date", "period")):
            raise table.absent("year", "A column headed date would also do")
    except InputError:
        refuse_triangle(grid, context)
        raise
    if "claim" not in table and "period" not in table and "premium" not in layout.by_name:
        refuse_triangle(grid, context)
    carry_findings(table)
    require_one_currency(table)
    table = vendors.chosen_rows(table, modelled=vendors.is_modelled(table))
    return _with_amounts(with_usable_terms(table)) if has_amounts(table) else table


def _sure_of_years(table: Table, *, years_of_a_model: bool) -> Table:
    """A guessed header gives way to a sure one that says when a claim counts."""
    if table.is_guessed("year") and any(
        n in table and not table.is_guessed(n) for n in ("date", "period")
    ):
        table = table.without("year")
    if "period" not in table:
        return table.without("period_weight") if table.is_guessed("period_weight") else table
    own = (*(column.name for column in vendors.COLUMNS), "period_weight")
    oasis = any(name in table and not table.is_guessed(name) for name in own)
    if not oasis and ("year" in table or "date" in table):
        if table.is_guessed("period") and not (years_of_a_model or "event" in table):
            return _sure_of_years(table.without("period"), years_of_a_model=False)
        if not table.is_guessed("period") and not (years_of_a_model and "event" in table):
            problem = "would count as the year, as in a model's table. Rename it, or ignore it"
            raise table.error(None, "period", f"{problem} with the setting columns")
    table.usage.read.update(
        {at: "not needed" for name, at in table.positions.items() if name == "year"}
    )
    return table


def _with_amounts(table: Table) -> Table:
    """A negative claim may be a recovery that belongs to another, so the user must decide."""
    name = "amount" if "amount" in table else "paid"
    if "sample_id" in table:  # Oasis's other negative samples are statistics, and no losses
        sample = table.wholes("sample_id")
        table = table.only((sample > 0) | (sample == MEAN_SAMPLE))
    amount = known_amounts(table)
    if "development_year" in table:
        table.refuse_where(amount < 0, name, "must be 0 or more: valuations are cumulative")
        blank = np.isnan(amount)
        return table.only(~blank, note(f"{counted(int(blank.sum()), 'blank valuation')} left out"))
    if (negative := amount < 0).any():
        if table.reading.negative_claims == "refuse":
            advice = "Net it off its claim, or give the setting negative_claims: omit"
            table.refuse_where(negative, name, f"is negative. {advice}")
        rows = np.flatnonzero(negative)
        said = f"{counted(len(rows), 'negative claim')} left out ({table.listed(rows)})"
        table, amount = table.only(~negative, said), amount[~negative]
    if name == "paid" or "period" in table:
        return table
    return without_blanks(table, np.isnan(amount), "amount", ", so the price may be too low")


def _repeats(table: Table, claims: Claims) -> str:
    """Claims that may be listed twice. A round amount in one year is too common to mean that."""
    if claims.name is not None:
        what, rows = "a repeated reference", repeated(claims.identity)
    elif "period" in table:
        return ""
    else:
        when = "year" if claims.date is None else "date"
        what = f"the {when} and amount of another"
        keys = [getattr(claims, when), claims.amount]
        if claims.event is None or claims.shares_event is None:
            rows = repeated(*keys)
        else:
            some = np.flatnonzero(claims.shares_event | ~claims.event.named)
            rows = some[repeated(*(key[some] for key in (*keys, claims.event.codes)))]
        if claims.date is None:
            amount = claims.amount[rows]
            digits = amount / 10 ** (np.floor(np.log10(np.where(amount > 0, amount, 1))) - 4)
            rows = rows[np.abs(digits - np.rint(digits)) > 1e-9]
    said = f"{counted(len(rows), 'row')} with {what} counted as claims ({table.listed(rows)})"
    return said * bool(len(rows))


def claim_rows(table: Table) -> Claims:
    """One entry a row."""
    year, date = occurrences.years_and_dates(table)
    time = occurrences.times(table, year, date)
    event, shares_event = occurrences.events(table, year, date, time)
    optional: dict[str, Any] = {
        "event": event,
        "shares_event": shares_event,
        "peril": table.labels("peril", full=True),
    }
    if "reporting_threshold" in table:
        optional["reporting_threshold"] = table.numbers_in("reporting_threshold")
    if "sum_insured" in table:
        loose = table.is_guessed("sum_insured")
        insured = (
            table.vector("sum_insured").figures(table.mark) if loose else table.array("sum_insured")
        )
        if (insured > 0).all():  # only a surplus needs it, and then for every claim
            optional["sum_insured"] = insured
    if "index_factor" in table:
        optional["indexed"] = table.numbers_in("index_factor", positive=True)
    amount, rank = amounts_in(table), np.arange(1, len(table) + 1)
    name = table.labels("claim", numbered=True)
    optional |= _reports(table, year)
    share: Floats | float = 1.0
    if terms := terms_in(table, amount):
        optional["listed"], amount, share = amount, terms.net(amount), terms.share
        optional["ceiling"] = terms.ceiling if np.isfinite(terms.limit).any() else None
        if "sum_insured" in optional:
            optional["sum_insured"] = optional["sum_insured"] * np.where(share, share, 1)
    if "alae" in table:
        optional["alae"] = share * np.nan_to_num(table.array("alae"))
    dates = None if "period" in table and time is not None else date
    return Claims(amount, year, rank, name, dates, table.notes, time, **optional)


def _reports(table: Table, year: Integers) -> dict[str, Any]:
    """When each claim first appeared, and the last year in which one could have."""
    if "reported_year" not in table or not len(table):
        return {}
    if "valuation_year" not in table and len(
        blank := np.flatnonzero(table.missing("reported_year"))
    ):
        table.note(
            f"some claims have no reported_year ({table.listed(blank)}), so nothing is added for "
            "claims not yet reported, and the price may be too low"
        )
        return {}
    reported = table.wholes("reported_year")
    last = table.wholes("valuation_year") if "valuation_year" in table else reported
    odd = (reported < year) | (reported > last.max())
    table.refuse_where(odd, "reported_year", "must be from the claim's year to the valuation_year")
    return {"reported": reported, "valuation": int(last.max()), "dated": "valuation_year" in table}


def _open(table: Table, rows: Claims) -> Flags:
    """With no sign of what is reserved or paid, every claim may still move."""
    if "outstanding" in table:
        return open_by_status(table, np.nan_to_num(table.array("outstanding")) != 0)
    paid = np.nan_to_num(table.array("paid")) if "paid" in table else -1
    return open_by_status(table, rows.as_listed > paid)


def _ages(table: Table, year: Integers) -> Integers:
    """Each row's development year, from 1."""
    if "development_year" not in table:
        return np.asarray(year.max() - year + 1)
    age, unit = table.wholes("development_year"), table.reading.age_unit
    if age.min() > 1800:
        return age - year + 1
    if unit is None and np.ptp(age) and not (age % 12).any():
        problem = "looks like months: give years, or the setting age_unit"
        table.refuse_where(age > 0, "development_year", problem)
    months = age * AGE_MONTHS[unit or "years"]
    return np.asarray(-(-months // 12) + (months.min() == 0))


def _valuations(table: Table) -> Valuations:
    rows = claim_rows(table)
    if not len(rows):
        raise InputError("there are no claims")
    age = _ages(table, rows.year)
    paid = np.nan_to_num(table.array("paid")) if "paid" in table else None
    followed = paid is not None and "development_year" in table
    index = table.numbers_in("index") / 100 if followed and "index" in table else None
    if index is not None:
        off_base = (index < 0.1) | ((age == 1) & (index > 2))
        table.refuse_where(off_base, "index", "is on another base: make it 100 at inception")
    if paid is not None and rows.listed is not None:
        paid = paid * quotient(rows.amount, rows.listed)
    own = table.numbers_in("to_ultimate", positive=True) if "to_ultimate" in table else None
    return Valuations(rows, age, _open(table, rows), paid if followed else None, index, own)


def claims_of(table: Table) -> Claims:
    if "development_year" in table or "to_ultimate" in table:
        return developed(_valuations(table))
    claims = claim_rows(table)
    reserved = np.nan_to_num(table.array("outstanding")) != 0 if "outstanding" in table else None
    if "status" in table:
        reserved = open_by_status(
            table, np.zeros(len(table), bool) if reserved is None else reserved
        )
    still_open = 0 if reserved is None else int(np.count_nonzero(reserved))
    undeveloped = (
        f"{counted(still_open, 'open claim')} not developed. If reserves tend to rise, the price "
        "is too low: see RE_DEVELOP"
    )
    notes = (_repeats(table, claims), undeveloped * bool(still_open))
    return dataclasses.replace(claims, notes=(*claims.notes, *filter(None, notes)))


def _plain_rows(grid: Grid, context: Context) -> Table:
    table = vendors.mean_rows(read_claims_table(grid, context))
    if "quantile" in table and len(table.vector("quantile").distinct()[1]) > 1:
        problem = (
            "holds several quantiles of each loss. Use RE_YLT, or pick one with the setting where"
        )
        raise table.error(None, "quantile", problem)
    return table


def read_claims(grid: Grid, context: Context) -> Claims:
    return claims_of(_plain_rows(grid, context))


def _as_sent(grid: Grid, context: Context) -> Valuations:
    """Undeveloped, with no judgement yet of what is open."""
    table = _plain_rows(grid, context)
    if "development_year" in table and len(table):
        return _valuations(table)
    rows = claim_rows(table)
    rows = dataclasses.replace(rows, notes=(*rows.notes, *filter(None, [_repeats(table, rows)])))
    known = any(name in table for name in ("paid", "outstanding", "status"))
    own = table.numbers_in("to_ultimate", positive=True) if "to_ultimate" in table else None
    age = rows.year.max(initial=0) - rows.year + 1
    return Valuations(rows, age, _open(table, rows), None, None, own, aged=False, states=known)


AsSent = Annotated[Valuations, _as_sent]
ClaimsTable = Annotated[Claims, read_claims]
Developing = Annotated[Valuations, lambda grid, context: _valuations(_plain_rows(grid, context))]
