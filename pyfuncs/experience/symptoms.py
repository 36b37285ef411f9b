"""Signs in a listing that it is not as the model takes it to be."""

import math

import numpy as np

from pyfuncs.arrays import Floats, Integers
from pyfuncs.errors import counted, rounded
from pyfuncs.experience.evidence import Evidence
from pyfuncs.experience.listing import Prepared
from pyfuncs.findings import Said
from pyfuncs.losses.claims import Claims

_UNLIKELY = 2.6
"""A score that chance passes about once in 100, on either side."""
_FEWEST = 15
_UNEVEN = 0.02


def overtaken(seen: Evidence, claims: Claims, years: Integers) -> str:
    """Whether the older years lack small claims that their floors say they should have."""
    place = claims.year - years[0]
    kept = claims.amount > seen.floors.max()
    if np.count_nonzero(kept) < _FEWEST or not np.ptp(place[kept]):
        return ""
    amount, place = claims.amount[kept], place[kept]
    small = amount <= np.quantile(amount, 0.25)
    if small.all():
        return ""
    score = np.corrcoef(small, place)[0, 1] * math.sqrt(len(amount))
    return (
        "the older years have too few claims just above the threshold. Inflation may have taken "
        "their reporting threshold past it, which makes the claim rate too low: give "
        "reporting_threshold, or raise the threshold"
    ) * bool(score > _UNLIKELY)


def count_trend(seen: Evidence, listed: Floats, years: Integers) -> str:
    """A score test of the counts against time, given the share of claims listed in each year."""
    expected = seen.listed_exposure * listed
    if seen.counts.sum() < _FEWEST or np.count_nonzero(expected) < 3:
        return ""
    expected *= seen.counts.sum() / expected.sum()
    time = years - np.average(years, weights=expected)
    information = float(expected @ time**2)
    slope = float((seen.counts - expected) @ time) / information
    used = expected > 0
    left = ((seen.counts - expected * (1 + slope * time))[used] ** 2 / expected[used]).sum()
    noise = max(left / (np.count_nonzero(used) - 2), 1) / information
    if abs(slope) < _UNLIKELY * math.sqrt(noise):
        return ""
    cause = (
        "too little inflation or growth" if slope > 0 else "claims not yet reported, or a part year"
    )
    return (
        f"claims {'rise' if slope > 0 else 'fall'} by about {abs(slope):.0%} a year against "
        f"exposure, and the model takes their average. Look for {cause}, or weight the years"
    )


def doubts(found: Prepared) -> list[Said]:
    """What the claims themselves say against the model's assumptions."""
    claims, evidence = found.seen.claims, found.evidence
    said: list[Said] = []
    if len(claims.shared_events()[0]):
        said.append(
            "claims share events, and the model makes each an event by itself: it understates an "
            "event layer, unless the claims are first added up by event"
        )
    if 0 < evidence.claims < 10:
        said.append(
            f"the experience is worth only {counted(round(evidence.claims) or 1, 'claim')} above "
            f"{rounded(evidence.threshold)}, so the price rests largely on the prior: see its range"
        )
    return said


def expense_ratio(past: Prepared) -> tuple[float, str]:
    """Allocated expenses over the claims above the threshold, and whether the largest differ."""
    claims = past.seen.claims.only(past.seen.claims.amount > past.evidence.threshold)
    weight = past.seen.weight[claims.year - past.seen.years[0]]
    if claims.alae is None or not weight @ claims.alae:
        return 0.0, ""
    top = weight * (claims.amount >= np.quantile(claims.amount[weight > 0], 0.9))
    usual, largest = (float(each @ claims.alae / (each @ claims.amount)) for each in (weight, top))
    return usual, (
        f"the model adds ALAE of {usual:.1%} to every claim, but on the largest tenth it is "
        f"{largest:.1%}. For a high layer, give that as alae_ratio"
    ) * (abs(largest - usual) > _UNEVEN)
