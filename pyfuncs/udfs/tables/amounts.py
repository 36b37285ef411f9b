"""A claim's amount: as stated, or as paid and outstanding."""

import numpy as np

from pyfuncs.arrays import Flags, Floats
from pyfuncs.cells.tables import Table
from pyfuncs.errors import InputError, counted

_FEW = 0.05
"""The share of a table's rows that may be left out for a blank."""


def sure_of_amounts(table: Table) -> Table:
    """A guessed header gives way to sure ones, and must not make a sound table fail."""
    parts = [name for name in ("paid", "outstanding") if name in table]
    if table.is_guessed("amount") and len(parts) == 2 and not any(map(table.is_guessed, parts)):
        return table.without("amount")
    guessed = [name for name in parts if table.is_guessed(name)]
    if "amount" not in table or not guessed:
        return table
    try:
        _require_whole_claim(table, table.array("amount"))
    except InputError:
        return table.without(*guessed)
    return table


def has_amounts(table: Table) -> bool:
    return "amount" in table or ("paid" in table and "outstanding" in table)


def known_amounts(table: Table) -> Floats:
    """NaN where none is given. Beside its two parts, a blank amount is their sum."""
    parts = _parts(table) if "outstanding" in table and "paid" in table else None
    if "amount" not in table:
        return table.array("paid") if parts is None else parts
    missing = table.missing("amount")
    if missing.any():
        amount = np.full(len(table), np.nan)
        amount[~missing] = table.only(~missing).array("amount")
    else:
        amount = table.array("amount")
    if "outstanding" in table:
        _require_whole_claim(table, amount)
    return amount if parts is None else np.where(missing, parts, amount)


def amounts_in(table: Table) -> Floats:
    amount = known_amounts(table)
    if "amount" not in table:
        return np.nan_to_num(amount)
    if (blank := np.isnan(amount)).any():
        table.only(blank).array("amount", full=True)
    return amount


def _parts(table: Table) -> Floats:
    paid, reserve = table.array("paid"), table.array("outstanding")
    return np.where(np.isnan(paid), reserve, paid + np.nan_to_num(reserve))


def _require_whole_claim(table: Table, amount: Floats) -> None:
    """An amount above its two parts may be an ultimate. Below them, it is not the whole claim."""
    parts = _parts(table)
    table.refuse_where(
        amount < parts - 1e-3 * np.abs(parts), "amount", "is less than paid + outstanding"
    )


def without_blanks(table: Table, blank: Flags, what: str, effect: str) -> Table:
    """A few rows that lack a figure are counted and left out. More are left to be refused."""
    rows = np.flatnonzero(blank)
    if not 0 < len(rows) <= _FEW * len(table):
        return table
    said = f"{counted(len(rows), 'claim')} with no {what} left out{effect} ({table.listed(rows)})"
    return table.only(~blank, said)
