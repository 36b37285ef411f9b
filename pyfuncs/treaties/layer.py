"""A layer of any type: its terms, and what they make of a claim and of a year.

Every type comes down to a limit and priority on each loss, then a deductible and cap on the year.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.errors import (
    InputError,
    require,
    require_fraction,
    require_not_negative,
    require_one_of,
    require_positive,
    show,
)
from pyfuncs.losses.model import Source
from pyfuncs.treaties.adjustments import Commission, Swing
from pyfuncs.treaties.clauses import Corridor, Eligibility, IndexClause
from pyfuncs.treaties.occurrences import Occurrences
from pyfuncs.treaties.reinstatements import UNLIMITED_FREE, Reinstatements

ROUNDING = 1e-12
"""Sums this close, relatively, are equal: three limits of 0.1 use up a cap of 0.3."""

TYPES = ("risk", "event", "aggregate", "quota_share", "surplus", "stop_loss")
ALAE_TERMS = ("included", "pro_rata", "excluded")
_PER_LOSS = ("risk", "event")
_YEARLY = ("aggregate", "stop_loss")


class PaidBand(NamedTuple):
    """A stretch of the year's recovery that is reinstated for a premium."""

    start: float
    stop: float
    price: float
    """The share of the premium due for each unit recovered."""


@dataclass(frozen=True)
class Layer:
    """`limit` xs `priority`. Every amount here is at 100%, before `share`.

    For a stop loss the two are loss ratios; for a surplus, the capacity and the line.

    >>> layer = Layer(10, 10, reinstatements=Reinstatements.parse("1@0%, 1@100%"))
    >>> recovery = layer.annual(layer.per_loss(np.array([20.0, 15.0])).sum(keepdims=True))
    >>> recovery, layer.reinstatement_cost(recovery)
    (array([15.]), array([0.5]))
    """

    limit: float
    priority: float
    aad: float = 0.0
    aal: float | None = None
    reinstatements: Reinstatements | None = None
    share: float = 1.0
    premium: float | None = None
    beta: float | None = None
    label: str = ""
    type: str | None = None
    """None is per risk, so long as no claims share an event."""
    subject_premium: float | None = None
    pro_rata_time: bool = False
    eligibility: Eligibility = Eligibility()
    occurrences: Occurrences = Occurrences()
    shared_limit: float | None = None
    """The most that all the layers with this same amount recover together in a year."""
    index_clause: IndexClause | None = None
    corridor: Corridor | None = None
    commission: Commission | None = None
    swing: Swing | None = None
    inuring: int | tuple[str, ...] = 1
    """It sees losses net of all lower numbers, or net of the layers named."""
    alae: str | None = None
    """How it treats allocated expenses. None leaves them out, and is said where there are any."""
    brokerage: float | None = None
    no_claims_bonus: float = 0.0

    def __post_init__(self) -> None:
        require_one_of("type", self.kind, TYPES)
        require_one_of("alae", self.alae or "excluded", ALAE_TERMS)
        require(self.limit > 0, "limit", self.limit, "above 0, or unlimited")
        require_not_negative("priority", self.priority)
        require_not_negative("aad", self.aad)
        if self.aal is not None:
            require(self.aal > 0, "aal", self.aal, "above 0, or blank for none")
        require(0 < self.share <= 1, "share", self.share, "above 0 and at most 1 (100%)")
        for term in ("premium", "subject_premium"):
            if (amount := getattr(self, term)) is not None:
                require_positive(term, amount)
        require_fraction("brokerage", self.brokerage or 0)
        require_fraction("no_claims_bonus", self.no_claims_bonus)
        if self.beta is not None:
            require(math.isfinite(self.beta), "beta", self.beta, "a number")
        if isinstance(self.inuring, int):
            require(self.inuring >= 1, "inuring", self.inuring, "1 or more")
        for term, problem, broken in self._conflicts():
            if broken:
                raise InputError(problem, term)

    def _conflicts(self) -> list[tuple[str, str, object]]:
        """Each term that could not be applied, why, and whether this layer has it so."""
        kind, per_loss = self.kind, self.kind in _PER_LOSS
        foreign = f"does not apply to the type {kind}"
        restored = self.reinstatements.count if self.reinstatements else 0
        return [
            ("reinstatements", foreign, restored and not per_loss and kind != "aggregate"),
            (
                "reinstatements",
                "cannot be unlimited on an aggregate cover: give their number, or leave it blank",
                kind == "aggregate" and math.isinf(restored),
            ),
            *self._event_conflicts(foreign),
            ("index_clause", foreign, self.index_clause and not per_loss),
            ("pro_rata_time", foreign, self.pro_rata_time and not per_loss),
            ("aad", f"{foreign}, whose priority is yearly", self.aad and kind in _YEARLY),
            ("aal", f"{foreign}, whose limit is yearly", self.aal and kind in _YEARLY),
            (
                "priority",
                f"{foreign}, whose share is its cession",
                self.priority and kind == "quota_share",
            ),
            (
                "priority",
                "is a loss ratio for a stop loss, such as 0.9",
                kind == "stop_loss" and self.priority > 20,
            ),
            (
                "subject_premium",
                "must be given for a stop loss",
                kind == "stop_loss" and not self.subject_premium,
            ),
            (
                "reinstatements",
                "an unlimited limit cannot have paid reinstatements",
                math.isinf(self.limit) and self._paid,
            ),
            (
                "commission",
                "needs the layer's premium, or a quota share's subject_premium",
                self.commission and not self.own_premium,
            ),
            (
                "no_claims_bonus",
                "cannot go with a swing rate or a commission",
                self.no_claims_bonus and (self.swing or self.commission),
            ),
            ("swing_loading", "needs the subject_premium", self.swing and not self.subject_premium),
            (
                "swing_loading",
                "sets the premium, so premium, beta, commission and paid reinstatements cannot",
                self.swing
                and (self.premium or self.beta is not None or self.commission or self._paid),
            ),
        ]

    def _event_conflicts(self, foreign: str) -> list[tuple[str, str, object]]:
        """The same, for the terms on events and a shared limit."""
        terms, kind, shared = self.occurrences, self.kind, self.shared_limit is not None
        if not (terms.stated or shared):
            return []
        return [
            ("occurrence_limit", foreign, terms.limited and kind != "risk"),
            (
                "occurrence_limit",
                "is below the limit, which no claim could then recover: lower the limit to it",
                terms.occurrence_limit < self.limit,
            ),
            ("from_event", foreign, terms.counted and kind not in _PER_LOSS),
            ("hours", "needs the type event", terms.hours and kind != "event"),
            (
                "hours",
                "cannot go with from_event, an index_clause or an event_exclusion",
                terms.hours
                and (
                    terms.counted
                    or self.index_clause
                    or self.eligibility.event_exclusion < math.inf
                ),
            ),
            ("shared_limit", foreign, shared and kind not in (*_PER_LOSS, "aggregate")),
            (
                "shared_limit",
                "must be an amount above 0, or blank for none",
                shared and not 0 < (self.shared_limit or 0) < math.inf,
            ),
            (
                "shared_limit",
                "cannot go with paid reinstatements or an index_clause",
                shared and (self._paid or self.index_clause),
            ),
        ]

    @property
    def kind(self) -> str:
        return self.type or "risk"

    @property
    def proportional(self) -> bool:
        return self.kind in ("quota_share", "surplus")

    @property
    def pays_alae(self) -> bool:
        return self.alae in ("included", "pro_rata")

    @property
    def whole_account(self) -> bool:
        """Whether it sees attritional losses too."""
        return self.kind in ("quota_share", "stop_loss")

    @property
    def name(self) -> str:
        if self.label:
            return self.label
        if self.kind == "quota_share":
            return f"quota share {100 * self.share:.6g}%"
        limit, priority = (
            "unlimited"
            if math.isinf(term)
            else f"{100 * term:.6g}%"
            if self.kind == "stop_loss"
            else show(term)
            for term in (self.limit, self.priority)
        )
        return f"{limit} xs {priority}" + (
            "" if self.kind == "risk" else f" {self.kind.replace('_', ' ')}"
        )

    @property
    def own_premium(self) -> float | None:
        """The premium at 100%, where it is fixed. A quota share's is the subject premium."""
        return self.premium or (
            self.subject_premium if self.kind == "quota_share" and not self.swing else None
        )

    @property
    def premium_is_a_term(self) -> bool:
        """Whether other terms rest on its premium, which is otherwise only a price."""
        return bool(
            self.commission or self.swing or (self.kind == "quota_share" and self.own_premium)
        )

    def without_offer(self) -> "Layer":
        return self if self.premium_is_a_term else replace(self, premium=None)

    @property
    def _unit(self) -> float:
        return (self.subject_premium or 1.0) if self.kind == "stop_loss" else 1.0

    @property
    def line(self) -> float:
        """The limit in money that a rate on line refers to. A proportional treaty has none."""
        return self.limit * self._unit if self.kind in _PER_LOSS + _YEARLY else math.inf

    @property
    def each_loss(self) -> tuple[float, float]:
        """The priority and limit on each eligible loss."""
        if self.kind in _PER_LOSS:
            return self.priority, self.limit
        return 0.0, self.limit if self.kind == "quota_share" else math.inf

    @property
    def retained(self) -> float:
        """What the cedant keeps of the year's losses to the layer."""
        return self.priority * self._unit if self.kind in _YEARLY else self.aad

    @property
    def _paid(self) -> bool:
        return bool(self.reinstatements and self.reinstatements.paid)

    @property
    def cover(self) -> float:
        """The most that the limit and its reinstatements can pay in a year."""
        if self.kind == "aggregate" and self.reinstatements:
            return (self.reinstatements.count + 1) * self.limit
        if self.kind not in _PER_LOSS:
            return self.line
        return ((self.reinstatements or UNLIMITED_FREE).count + 1) * self.limit

    @cached_property
    def cap(self) -> float:
        """The most that a year can recover."""
        return min(self.aal or math.inf, self.cover, self.shared_limit or math.inf)

    @property
    def bounded(self) -> bool:
        """Whether something stops one huge claim from passing through whole."""
        return min(self.each_loss[1], self.cap, self.eligibility.largest) < math.inf

    @property
    def floor(self) -> float:
        """No loss up to this amount reaches the layer."""
        terms = self.eligibility
        return max(self.each_loss[0] + terms.deductible, terms.franchise_threshold * (1 - ROUNDING))

    def sees(self, source: Source) -> bool:
        return self.eligibility.covers(source.peril) and (
            self.whole_account or not source.attritional
        )

    @cached_property
    def paid_bands(self) -> tuple[PaidBand, ...]:
        """The last limit of the year's cover is never reinstated, so it is in no band."""
        bands = []
        start = 0.0
        for count, rate in self.reinstatements.bands if self.reinstatements and self._paid else ():
            stop = min(start + count * self.limit, self.cap - self.limit)
            if rate and stop > start:
                bands.append(PaidBand(start, stop, rate / self.limit))
            start += count * self.limit
        return tuple(bands)

    @property
    def warnings(self) -> list[str]:
        size = self.line if self.line < math.inf else self.subject_premium or self.priority
        if self.premium is None or self.premium > min(100, 1e-4 * size):
            return self._cover_warnings()
        said = f"the premium of {show(self.premium)} looks like a rate: if so, put it under rate"
        return [said, *self._cover_warnings()]

    def _cover_warnings(self) -> list[str]:
        unstated = self.reinstatements is None and self.aal is None and not self.shared_limit
        if unstated and self.kind in _PER_LOSS and self.limit < math.inf:
            return [
                "reinstatements assumed unlimited and free: if the slip limits them, fill them in"
            ]
        if self.aal is not None and self.cover < self.aal * (1 - ROUNDING):
            return [f"the reinstatements stop recoveries at {show(self.cover)}, before the aal"]
        return []

    def per_loss(self, amounts: Floats) -> Floats:
        """Each eligible loss to the layer, before the year's terms."""
        priority, limit = self.each_loss
        excess = amounts - priority
        return excess.clip(0, limit, out=excess)

    def cession(self, sum_insured: Floats) -> Floats:
        """The share of each risk that a surplus takes."""
        return np.asarray((sum_insured - self.priority).clip(0, self.limit) / sum_insured)

    def annual(self, totals: Floats, ratio: Floats | None = None) -> Floats:
        """The recovery, from the sum of a year's losses to the layer. `ratio` indexes the cover."""
        if retained := self.retained:
            totals = np.where(totals > retained * (1 + ROUNDING), totals - retained, 0.0)
        if self.corridor:
            totals = self.corridor.ceded(totals)
        return np.minimum(totals, self.indexed_cap(ratio)) if self.cap < math.inf else totals

    def indexed_cap(self, ratio: Floats | None) -> Floats | float:
        return self.cap if ratio is None else np.minimum(self.cover * ratio, self.aal or math.inf)

    def total_for(self, recovery: float) -> float:
        """The least sum of a year's losses to the layer that recovers this much."""
        return self.retained + (self.corridor.losses_for(recovery) if self.corridor else recovery)

    def reinstatement_cost(self, recovery: Floats, ratio: Floats | None = None) -> Floats:
        """The reinstatement premiums of a year's recovery, as a share of the premium."""
        if ratio is not None:  # cover is used up, and reinstated, in indexed limits
            recovery = np.minimum(recovery, self.indexed_cap(ratio) - self.limit * ratio) / ratio
        cost = np.zeros_like(recovery)
        for start, stop, price in self.paid_bands:
            cost += price * (recovery.clip(start, stop) - start)
        return cost

    def adjustment(self, recovery: Floats) -> Floats:
        """The year's swing premium, or else its commission."""
        if self.swing and self.subject_premium:
            return self.swing.premium(recovery, self.subject_premium)
        if self.commission and self.own_premium:
            return self.own_premium * self.commission.rate(recovery / self.own_premium)
        return np.zeros_like(recovery)
