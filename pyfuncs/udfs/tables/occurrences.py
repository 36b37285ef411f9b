"""When each claim occurred, and in which event."""

from typing import Any

import numpy as np
import pandas as pd

from pyfuncs.arrays import Floats, Integers, first_rows, group_numbers, repeated
from pyfuncs.cells.scalars import to_number
from pyfuncs.cells.tables import Table
from pyfuncs.errors import InputError, counted, listing, show
from pyfuncs.findings import note
from pyfuncs.labels import Labels

_DAYS_BEFORE = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30])


def years_and_dates(table: Table) -> tuple[Integers, Any]:
    """Beside a year, a date only orders the claims, so it may be loose."""
    name = next((each for each in ("period", "year") if each in table), None)
    if name is None:
        date = table.dates("date")
        return _years_of(date), date
    if "date" not in table:
        return table.wholes(name), None
    date, blank = table.dates("date", loose=True), table.vector(name).blank()
    year = np.empty(len(table), np.int64)
    dated = blank & ~np.isnat(date) & (name == "year")
    year[dated], year[~dated] = _years_of(date[dated]), table.only(~dated).wholes(name)
    if len(rows := np.flatnonzero(dated)):
        table.note(f"a blank year is taken from the date ({table.listed(rows)})")
    if len(rows := np.flatnonzero(np.isnat(date))):
        table.note(
            note(
                f"{counted(len(rows), 'claim')} with no clear date ({table.listed(rows)}) counted "
                "last in the year. If day and month could be swapped, give the setting date_order"
            )
        )
    return year, None if len(rows) == len(table) else date


def _years_of(date: Any) -> Integers:
    return np.asarray(date, "datetime64[Y]").astype(np.int64) + 1970


def times(table: Table, year: Integers, date: Any) -> Floats | None:
    """Each claim's share of its year gone, where that can be known."""
    if "day" in table and ("period" in table or date is None) and len(table):
        try:
            return _by_day(table)
        except InputError:
            if "period" in table and "month" in table and not table.is_guessed("period"):
                raise
            table.without("month", "day")
    if date is None or np.isnat(date).any():
        return None
    opening = date.astype("datetime64[Y]")
    if "period" not in table and (_years_of(opening) != year).any():
        return None
    start, end = (each.astype(date.dtype) for each in (opening, opening + 1))
    return np.asarray((date - start) / (end - start))


def _by_day(table: Table) -> Floats:
    """With no month, it is the day of the year, or else the share of the year."""
    day = table.array("day", to_number, full=True)
    if "month" not in table:
        table.refuse_where((day < 0) | (day >= 367), "day", "must be from 0 to 366")
        return day if day.max() < 1 else np.clip(day - (day.min() >= 1), 0, 364.999) / 365
    month = table.array("month", to_number, full=True)
    table.refuse_where(
        (month < 1) | (month > 12) | (month % 1 > 0), "month", "must be from 1 to 12"
    )
    table.refuse_where((day < 1) | (day > 31), "day", "must be from 1 to 31")
    return np.asarray((_DAYS_BEFORE[month.astype(int) - 1] + day - 1) / 365)


def events(table: Table, year: Integers, date: Any, time: Floats | None) -> Labels | None:
    """Each claim's event. One name may stand for several events of a year."""
    event = table.labels("event")
    table.accept("model_code")
    if event is None or ("development_year" in table and date is None):
        return event
    rows = np.flatnonzero(event.named)
    shared = repeated(year[rows], event.codes[rows])
    if not len(shared):
        return event
    if "period" in table:
        apart = [each.codes for each in [table.labels("model_code")] if each is not None]
        apart += [] if time is None else [np.floor(time * 365)]
        return _numbered(event, year, group_numbers(*apart)) if apart else event
    zero = event.names.index("0").as_py()
    if zero >= 0 and (zeros := np.count_nonzero(event.codes == zero)) > 1:
        said = f"{zeros:,} claims have the event 0, and are one event a year: else leave it blank"
        table.note(said)
    if date is None:
        _doubt_descriptions(table, event, year, rows[shared])
        return event
    return _split_by_date(table, event, year, date)


def _numbered(event: Labels, year: Integers, part: Integers) -> Labels:
    """Where the rows of one name and year are of several parts, the later ones get a number."""
    parts = group_numbers(year, event.codes, part)
    firsts = first_rows(parts)
    rank = pd.Series(firsts).groupby(group_numbers(year, event.codes)[firsts]).cumcount().to_numpy()
    later = np.flatnonzero((rank[parts] > 0) & event.named)
    if not len(later):
        return event
    added = group_numbers(event.codes[later], rank[parts][later])
    names = [f"{event.name(row)} ({rank[parts[row]] + 1})" for row in later[first_rows(added)]]
    codes = event.codes.astype(np.int64)
    codes[later] = len(event.names) + added
    return Labels(codes, None).renamed([*event.names.to_pylist(), *names])


def _split_by_date(table: Table, event: Labels, year: Integers, date: Any) -> Labels:
    """A name such as Storm describes a claim, and does not say which storm."""
    most = table.reading.event_days
    rows = np.flatnonzero(event.named & ~np.isnat(date))
    rows = rows[np.lexsort((date[rows], event.codes[rows], year[rows]))]
    day = date[rows].astype("datetime64[D]").astype(np.int64)
    new = np.diff(group_numbers(year[rows], event.codes[rows]), prepend=-1) != 0
    gap = ~new & (np.diff(day, prepend=day[:1]) > most)
    runs = (new | gap).cumsum() - 1
    long = day - day[first_rows(runs)][runs] > most
    if gap.any():
        table.note(
            f"claims under {_some(event, rows[gap])} lie over {show(most)} days apart, and are "
            "taken as separate events. If they are one, raise the setting event_days"
        )
    if long.any():
        table.note(
            f"claims under {_some(event, rows[long])} run on for over {show(most)} days, and are "
            "one event a year. If that is a description, name each event or ignore the column"
        )
    part = np.zeros(len(year), np.int64)
    part[rows] = runs - np.maximum.accumulate(np.where(new, runs, 0))
    return _numbered(event, year, part) if gap.any() else event


def _doubt_descriptions(table: Table, event: Labels, year: Integers, shared: Integers) -> None:
    """A word that comes back in other years is no one event's name."""
    yearly = event.codes[first_rows(group_numbers(year, event.codes))]
    recurs = np.bincount(yearly[yearly >= 0], minlength=len(event.names)) > 1
    rows = shared[recurs[event.codes[shared]]]
    rows = rows[first_rows(group_numbers(event.codes[rows]))][:100]
    if words := [row for row in rows.tolist() if not any(map(str.isdigit, event.name(row)))]:
        table.note(
            f"claims under {_some(event, np.array(words))} come in several years, and are one event "
            "a year. If that is a description, give dates, name each event or ignore the column"
        )


def _some(event: Labels, rows: Integers) -> str:
    names = [
        show(event.name(row)) for row in rows[first_rows(group_numbers(event.codes[rows]))][:4]
    ]
    return listing([*names[:3], *["others"] * (len(names) > 3)])
