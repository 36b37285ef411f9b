"""What a claims table says beside the amount: the policy's terms, expenses, status, exclusions."""

from typing import NamedTuple

import numpy as np

from pyfuncs.arrays import Flags, Floats
from pyfuncs.cells.scalars import to_flag, to_text
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Cell, plain_name
from pyfuncs.errors import InputError, counted, listing
from pyfuncs.findings import note

_MONEY = ("alae", "salvage", "deductible", "policy_limit")
_OPEN = ("open", "o", "opened", "reopened", "reopen", "outstanding", "pending", "ouvert", "encours")
_CLOSED = ("closed", "c", "settled", "final", "finalised", "finalized", "paid", "clos", "fermé")
_STATUSES = {plain_name(word): word in _OPEN for word in (*_OPEN, *_CLOSED)}


class Terms(NamedTuple):
    """A row each. Amounts are at 100%."""

    deductible: Floats
    limit: Floats
    salvage: Floats
    share: Floats

    def net(self, amount: Floats) -> Floats:
        """What the treaty sees of a loss from the ground up."""
        paid = (amount - self.deductible).clip(0, self.limit)
        return np.asarray(self.share * np.maximum(paid - self.salvage, 0))

    @property
    def ceiling(self) -> Floats:
        return self.net(np.full(len(self.share), np.inf))


def with_usable_terms(table: Table) -> Table:
    """A column that cannot be what its header says is left, and named as unread."""
    for name in (each for each in (*_MONEY, "share") if each in table):
        try:
            values = np.abs(table.array(name)) if name == "salvage" else table.array(name)
        except InputError:
            if not np.isnan(table.vector(name).figures(table.mark)).all():
                raise
            title = table.title(table.positions[name])
            table.note(f"the column {title} holds no figures, so it is not applied to the claims")
            table = table.without(name)
            continue
        odd = (values < 0) | (values > 1) if name == "share" else values < 0
        if odd.any() and table.is_guessed(name):
            table = table.without(name)
            continue
        rule = "from 0 to 1, such as 25%" if name == "share" else "0 or more"
        table.refuse_where(odd, name, f"must be {rule}")
    return _without_excluded(table)


def _to_excluded(cell: Cell, mark: str | None) -> bool:
    return plain_name(to_text(cell)) in ("x", "y", "exclude", "excluded") or (
        plain_name(to_text(cell)) != "n" and to_flag(cell)
    )


def _without_excluded(table: Table) -> Table:
    if "exclude" not in table:
        return table
    excluded = np.array(table.column("exclude", _to_excluded), bool)
    if "development_year" in table and (claim := table.labels("claim", numbered=True)):
        excluded |= claim.named & np.isin(claim.codes, claim.codes[excluded])
    rows = np.flatnonzero(excluded)
    said = f"{counted(len(rows), 'row')} marked exclude left out ({table.listed(rows)})"
    return table.only(~excluded, note(said))


def terms_in(table: Table, amount: Floats) -> Terms | None:
    """None where the table has none. A limit of 0 is none, as systems write it."""
    if not (
        stated := [n for n in ("deductible", "policy_limit", "salvage", "share") if n in table]
    ):
        return None
    limit, share = table.array("policy_limit"), table.array("share")
    terms = Terms(
        np.nan_to_num(table.array("deductible")),
        np.where(limit > 0, limit, np.inf),
        np.abs(np.nan_to_num(table.array("salvage"))),
        np.nan_to_num(share, nan=1.0),
    )
    if len(blank := np.flatnonzero(np.isnan(share))) and len(blank) < len(table):
        table.note(f"a blank share is taken as 100% ({table.listed(blank)})")
    if (net := terms.net(amount).sum()) < amount.sum() * (1 - 1e-12):
        titles = listing([table.title(table.positions[name]) for name in stated])
        table.note(
            f"the amounts are taken as from the ground up, at 100%, and {titles} bring them to "
            f"{net / amount.sum():.1%} of that. If they are net already, ignore "
            f"{'that column' if len(stated) == 1 else 'those'} with the setting columns"
        )
    return terms


def open_by_status(table: Table, otherwise: Flags) -> Flags:
    """A status that is blank, or no known word, leaves it to the reserve."""
    if "status" not in table:
        return otherwise
    codes, cells = table.vector("status").distinct()
    known = [_STATUSES.get(plain_name(str(cell))) if cell is not None else None for cell in cells]
    odd = [str(c) for c, word in zip(cells, known, strict=True) if c is not None and word is None]
    if odd:
        table.note(
            f"the status {listing(odd[:4])} is neither open nor closed, so those claims count in "
            "full, and are open if they have a reserve. To leave them out, use the setting where"
        )
    stated = np.array([word is not None for word in known], bool)[codes]
    return np.where(stated, np.array([bool(word) for word in known], bool)[codes], otherwise)
