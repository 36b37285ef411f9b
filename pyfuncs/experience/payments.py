"""When claims are paid: the pattern that they show, and their reserves paid on it."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from pyfuncs.arrays import Floats, quotient
from pyfuncs.errors import InputError, require
from pyfuncs.experience.indexing import Index
from pyfuncs.losses.claims import Claims
from pyfuncs.losses.schedule import MOST_YEARS, Pattern, Schedule
from pyfuncs.settings import Rates, setting


def payment_shares(claims: Claims) -> Floats:
    """The share of a claim paid in each development year. What is left falls in one year more.

    Each year pays the same part of what is unpaid as it did on the claims that have had it.
    """
    if claims.paid is None or claims.valued_age is None or not len(claims):
        return np.ones(1)
    width = int(claims.valued_age.max())
    unpaid = 1 - np.c_[np.zeros(len(claims)), claims.paid[:, :width]].clip(0, 1)
    through = claims.amount[:, None] * (np.arange(width) < claims.valued_age[:, None])
    before, after = ((through * each).sum(axis=0) for each in (unpaid[:, :-1], unpaid[:, 1:]))
    left = quotient(after, before).clip(0, 1).cumprod()
    return np.asarray(-np.diff([1, *left, 0]))


def index_growth(claims: Claims) -> float:
    """The mean yearly factor in the claims' own index."""
    if (
        claims.index is None
        or claims.valued_age is None
        or not (steps := (claims.valued_age - 1).sum())
    ):
        return 1.0
    last = claims.index[np.arange(len(claims)), claims.valued_age - 1]
    return float(np.exp(np.log(last / claims.index[:, 0]).sum() / steps))


def paid_on(claims: Claims, shares: Floats) -> Claims:
    """What each still owes falls in its later years as in the pattern, or else in the next year.

    The index goes on rising as it has on average.
    """
    age = np.zeros(len(claims), int) if claims.valued_age is None else claims.valued_age
    width = max(len(shares), int(age.max(initial=0)) + 1)
    place, rows = np.arange(width), np.arange(len(claims))
    future = place >= age[:, None]

    def known(history: Floats | None, start: float) -> tuple[Floats, Floats]:
        """The history on the new width, and its value at each claim's last valuation."""
        if history is None:
            return np.full(future.shape, start), np.full((len(claims), 1), start)
        return history[:, place.clip(0, history.shape[1] - 1)], history[rows, age - 1][:, None]

    due = (np.pad(shares, (0, width - len(shares))) * future).cumsum(axis=1)
    part = np.where(due[:, -1:] > 1e-12, due / np.maximum(due[:, -1:], 1e-12), 1.0)
    paid, so_far = known(claims.paid, 0.0)
    paid = np.where(future, so_far + (1 - so_far) * part, paid)
    if claims.index is None:
        return dataclasses.replace(claims, paid=paid)
    index, last = known(claims.index, 1.0)
    growth = index_growth(claims)
    index = np.where(future, last * growth ** (place + 1.0 - age[:, None]), index)
    return dataclasses.replace(claims, paid=paid, index=index)


@dataclass(frozen=True, kw_only=True)
class Paying:
    payment_pattern: Rates = setting(
        (),
        "The share of a claim paid in each year, as `20%; 50%; 30%`. Reserves are paid on it. "
        "Blank: as the claims have been paid, where they show that.",
    )
    inflation: float | None = setting(
        None,
        "The yearly rise of an index clause's index. Blank: as in the claims' own index, or else "
        "claims_index.",
    )

    def __post_init__(self) -> None:
        if shares := self.payment_pattern:
            whole = min(shares) >= 0 and abs(sum(shares) - 1) < 1e-6 and len(shares) <= MOST_YEARS
            require(whole, "payment_pattern", sum(shares), "shares of 0 or more that add up to 1")
        Pattern().inflated(self.inflation or 0)

    def given_shares(self, pattern: Pattern | None = None) -> tuple[float, ...]:
        """In the money of the day."""
        if pattern is None:
            return self.payment_pattern
        if self.payment_pattern:
            raise InputError("give this or a table of patterns, not both", "payment_pattern")
        return tuple(np.diff(pattern.inflated(self.inflation or 0)[0].paid, prepend=0).tolist())

    def schedule(
        self, pattern: Pattern | None, claims: Claims | None, index: Index | float | None
    ) -> Schedule | None:
        """For a model whose claims are as finally paid. None where nothing says when that is."""
        shares = np.array(self.given_shares(pattern))
        if not len(shares) and claims is not None and claims.paid is not None:
            shares = np.trim_zeros(payment_shares(claims), "b")
        if not len(shares):
            return None
        rise = self.inflation
        if rise is None and claims is not None and claims.index is not None:
            rise = index_growth(claims) - 1
        if rise is None:
            rise = index.mean_rate if isinstance(index, Index) else index or 0.0
        prices = (1 + rise) ** (np.arange(len(shares)) + 0.5)
        own = pattern and pattern.index
        return Schedule(shares.cumsum() / shares.sum(), np.array(own) if own else prices)
