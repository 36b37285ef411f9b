"""One selected loss model for a renewal, from its claims, its profile or both."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyfuncs.arrays import Floats, small_matrices
from pyfuncs.errors import InputError, counted, require, require_one_of, require_positive
from pyfuncs.experience.development import Valuations
from pyfuncs.experience.evidence import Curves, Evidence, with_frequency
from pyfuncs.experience.history import Premiums
from pyfuncs.experience.listing import Prepared, Preparing, doubts, prepared, rounded
from pyfuncs.experience.one_law import SPLICED, fine_edges, law_curves, spliced_curves
from pyfuncs.experience.payments import Paying, paid_on
from pyfuncs.experience.shapes import REACH, TailPrior, averaged, band_edges
from pyfuncs.experience.symptoms import count_trend, overtaken
from pyfuncs.findings import Said, joined
from pyfuncs.losses.frequency import Frequency
from pyfuncs.losses.model import Generator, LossModel, Source
from pyfuncs.losses.pareto_path import ParetoPath
from pyfuncs.losses.schedule import Pattern
from pyfuncs.losses.severity import FAMILIES, Severity
from pyfuncs.rating.informed import Exposed, before_jumps
from pyfuncs.rating.profile import Band, profile_model
from pyfuncs.settings import setting

BEST = "best"
_MOST_LIMITS = 40
_FEWEST_FOR_A_LAW = 5


@dataclass(frozen=True)
class Renewing(Preparing, TailPrior, Paying):
    severity: str = setting(
        BEST,
        "`best` averages over every curve that the claims allow. Or one law, as RE_FIT names them; "
        "or `spliced`: lognormal up to `splice`, and Pareto above it.",
    )
    splice: float | None = setting(None, "Blank: the amount that a fifth of the claims exceed.")
    largest_claim: float | None = setting(
        None, "The most that one claim can be. Blank: as the profile or the policy limits have it."
    )
    exposure_weight: float | None = setting(
        None, "The profile's weight against the claims'. Blank: the claims correct the profile."
    )

    def __post_init__(self) -> None:
        for base in (Preparing, TailPrior, Paying):
            base.__post_init__(self)
        require_one_of("severity", self.severity, (BEST, *FAMILIES, SPLICED))
        weight = self.exposure_weight
        require(0 <= (weight or 0) <= 1, "exposure_weight", weight, "from 0 to 1")
        for name in ("splice", "largest_claim"):
            if getattr(self, name) is not None:
                require_positive(name, getattr(self, name))


@dataclass(frozen=True, eq=False)
class Renewal:
    model: LossModel
    """The selected one."""
    curves: Curves
    """What may be true instead."""
    central: Floats
    """The selected model, at the curves' amounts."""
    reason: str
    contagion: float = 0.0
    """The squared relative spread of the claim rate from year to year, were its mean known."""
    experience: Prepared | None = None
    fitted: LossModel | None = None
    """From the claims alone."""
    exposed: LossModel | None = None
    ibnr: tuple[float, ...] = ()
    bands: tuple[Band, ...] = ()
    endless: bool = False
    """Whether nothing in the data says how large a claim can be."""

    def model_of(self, rates: Floats) -> LossModel:
        """Another curve, taken to be the truth."""
        source = replace(self.model.generators[0].source, sum_insured=None)
        return curve_model(source, self.curves.amounts, rates, self.contagion)


def curve_model(source: Source, amounts: Floats, rates: Floats, contagion: float) -> LossModel:
    rate, law = float(rates[0]), ParetoPath.of(amounts, rates)
    count = Frequency(rate, rate * (1 + contagion * rate) if contagion > 1e-9 else None)
    return LossModel((Generator(source, count, Severity(law, wording="selected curve")),))


def renewal(
    claims: Valuations | None,
    premiums: Premiums | None,
    profile: Sequence[Band] | None,
    pattern: Pattern | None,
    settings: Renewing,
) -> Renewal:
    exposed = Exposed(profile_model(profile)) if profile else None
    if exposed and not exposed.model.active:
        raise InputError("no band has any expected loss", "profile")
    said = [_premiums_apart(profile, settings)] if profile else []
    with small_matrices():
        if claims is not None and len(claims.rows):
            found = _from_claims(prepared(claims, premiums, settings), exposed, pattern, settings)
        elif exposed:
            found = _from_profile(exposed, pattern, settings)
            said += ["the claims table is empty, and is not used"] * (claims is not None)
        else:
            raise InputError("give claims, or a profile, or both", "claims")
    notes = joined(*found.model.notes, *said).items
    return replace(found, model=replace(found.model, notes=notes), bands=tuple(profile or ()))


def _premiums_apart(profile: Sequence[Band], settings: Renewing) -> Said:
    ratio = sum(band.premium for band in profile) / (settings.subject_premium or math.nan)
    return (
        f"the profile's premium is {ratio:.2f} times the subject premium, and is not scaled to it: "
        "give the profile of the year priced"
    ) * (abs(ratio - 1) > 0.1)


def _grid(edges: Floats, jumps: Floats, exposed: Exposed | None) -> Floats:
    """The amounts of the curves. Those that claims pile up on stand twice."""
    smooth = edges
    if exposed:
        jumps = np.concatenate([jumps, exposed.model.atoms, [exposed.largest]])
        smooth = np.union1d(edges, np.geomspace(edges[0], exposed.largest, 64)[1:-1])
    jumps = np.unique(jumps[(jumps > edges[0]) & (jumps < edges[-1])])
    if len(jumps):
        smooth = smooth[np.abs(smooth[:, None] / jumps - 1).min(axis=1) > 1e-9]
    return np.sort(np.concatenate([edges[:1], smooth[smooth > edges[0]], jumps, jumps]))


def _alike(profile: LossModel, like: Source, cap: float | None) -> LossModel:
    """A profile's claims, paid as these are, with their expenses, and within a cap."""

    def changed(band: Generator) -> Generator:
        source = replace(band.source, schedule=like.schedule, alae=like.alae)
        own = min(band.severity.cap, (cap or math.inf) / band.severity.fx)
        return Generator(source, band.frequency, replace(band.severity, cap=own))

    return LossModel(tuple(map(changed, profile.generators)))


def _from_profile(exposed: Exposed, pattern: Pattern | None, settings: Renewing) -> Renewal:
    schedule = settings.schedule(pattern, None, settings.claims_index)
    model = _alike(exposed.model, Source("claims", schedule=schedule), settings.largest_claim)
    exposed = Exposed(model)
    edges = band_edges(exposed.middle, exposed.largest, 2 * exposed.largest)
    amounts = _grid(
        np.append(exposed.middle * np.geomspace(1e-4, 1, 47)[:-1], edges), edges[:0], exposed
    )
    reason = "the profile alone, since there are no claims. The range is that of a usual profile"
    curves = exposed.alone(amounts, edges)
    return Renewal(model, curves, exposed.rates(amounts), reason, exposed=model)


def _limits(seen: Evidence) -> tuple[Floats, Floats]:
    """The claims' policy limits, and the share of claims under each. Many are taken in groups."""
    limits, place = np.unique(seen.ceiling, return_inverse=True)
    shares: Any = np.bincount(place, seen.weight) / (seen.claims or 1)
    if len(limits) > _MOST_LIMITS:
        group = ((shares.cumsum() - shares / 2) * _MOST_LIMITS).astype(int)
        group[-2:] = _MOST_LIMITS + 1, _MOST_LIMITS + 2  # the highest, and no limit, stay apart
        group = np.unique(group, return_inverse=True)[1]
        weighed, shares = np.bincount(group, limits * shares), np.bincount(group, shares) * 1.0
        limits = weighed / shares
    return (limits, shares) if len(limits) else (np.array([np.inf]), np.ones(1))


def _severity(seen: Evidence, end: float, settings: Renewing) -> tuple[Curves, Curves | None, str]:
    """The survival curves before any limit, the one to price on if not their mean, and its name."""
    largest = seen.amounts.max(initial=seen.threshold)
    if settings.severity == BEST:
        curves = averaged(seen, band_edges(seen.threshold, largest, end), settings)[0]
        return curves, None, "the average of the curves that the claims allow"
    if len(np.unique(seen.amounts[~seen.censored])) < _FEWEST_FOR_A_LAW:
        problem = f"needs {_FEWEST_FOR_A_LAW} different claims above {rounded(seen.threshold)}"
        raise InputError(f"{settings.severity} {problem}. Leave it blank", "severity")
    edges = fine_edges(seen.threshold, largest, end)
    if settings.severity != SPLICED:
        found = law_curves(settings.severity, seen, edges, seen.threshold)
        return *found, f"the {settings.severity} law, as you chose"
    splice = settings.splice or seen.nth_largest(max(seen.claims / 5, 3) + 1)
    inside = seen.threshold <= splice < largest
    require(inside, "splice", splice, "between the threshold and the largest claim")
    name = f"lognormal up to {rounded(splice)} and Pareto above, as you chose"
    return *spliced_curves(seen, edges, splice), name


def _from_claims(
    past: Prepared, exposed: Exposed | None, pattern: Pattern | None, settings: Renewing
) -> Renewal:
    seen, claims = past.evidence, past.seen.claims
    said = [*claims.notes, *doubts(past), overtaken(seen, claims, past.seen.years)]
    schedule = settings.schedule(pattern, claims, settings.claims_index)
    if given := settings.given_shares(pattern):
        past = past._replace(seen=past.seen._replace(claims=paid_on(claims, np.array(given))))
    alae = 0.0 if claims.alae is None else _expense_ratio(past)
    source = Source("claims", schedule=schedule, alae=alae)
    profiled = _alike(exposed.model, source, None) if exposed else None
    if exposed and exposed.largest <= 1.05 * seen.threshold:
        said.append("the profile has no claim above the threshold, and is not used: check its unit")
        exposed = None
    if not seen.claims and not exposed:
        raise InputError(
            f"none is above the threshold of {rounded(seen.threshold)}. Lower it, or "
            "give a profile",
            "claims",
        )
    largest = seen.amounts.max(initial=seen.threshold)
    cap = settings.largest_claim or math.inf
    require(cap > seen.threshold, "largest_claim", cap, f"above {rounded(seen.threshold)}")
    end = max(
        REACH * largest, 2 * exposed.largest if exposed else 0, 2 * cap if cap < math.inf else 0
    )
    survival, chosen, name = _severity(seen, end, settings)
    limits, shares = _limits(seen)
    amounts = _grid(survival.amounts, np.append(limits, cap), exposed)
    at = before_jumps(amounts)
    uncapped = at < cap
    within = (at[:, None] < limits) @ shares * uncapped

    def as_claims(curves: Curves) -> Curves:
        rates = with_frequency(
            curves, seen, prior_rate=math.inf, prior_claims=0.5 * (not seen.claims)
        )
        return Curves(amounts, rates.at(amounts) * within, rates.weight)

    own = as_claims(survival)
    fitted = own.mean
    listed = survival.listed(seen)
    if chosen:
        rate = seen.claims / (chosen.at(seen.floors)[0] @ seen.exposure)
        fitted = rate * chosen.at(amounts)[0] * within
    said.append(count_trend(seen, listed, past.seen.years))
    reason = (
        f"{counted(round(seen.counts.sum()), 'claim')} above {rounded(seen.threshold)}, on {name}"
    )
    curves, central = own, fitted
    if exposed:
        curves, central, part, doubt = _with_profile(own, fitted, exposed, seen, settings)
        curves, central = curves.times(uncapped), central * uncapped
        reason, said = f"{reason}. {part}", [*said, doubt]
    contagion = seen.contagion(listed)

    def model(rates: Floats, among: Curves) -> LossModel:
        doubt = float(among.weight @ (among.rates[:, 0] / among.mean[0] - 1) ** 2)
        return curve_model(source, amounts, rates, contagion + doubt)

    selected = replace(model(central, curves), notes=tuple(filter(None, said)))
    alone = (model(fitted, own) if exposed else selected) if seen.claims else None
    endless = bool(central[-1] > 0) and not exposed
    return Renewal(
        selected,
        curves,
        central,
        reason,
        contagion,
        past,
        alone,
        profiled,
        settings.ibnr,
        (),
        endless,
    )


def _expense_ratio(past: Prepared) -> float:
    claims = past.seen.claims
    weight = past.seen.weight[claims.year - past.seen.years[0]]
    weight = weight * (claims.amount > past.evidence.threshold)
    whole = float(weight @ claims.amount)
    return float(weight @ claims.alae) / whole if whole and claims.alae is not None else 0.0


def _with_profile(
    own: Curves, fitted: Floats, exposed: Exposed, seen: Evidence, settings: Renewing
) -> tuple[Curves, Floats, str, Said]:
    """The curves, the selected one, what part the profile played, and any doubt about it."""
    amounts, weight = own.amounts, settings.exposure_weight
    largest = max(seen.amounts.max(initial=0), seen.threshold)
    edges = band_edges(seen.threshold, largest, amounts[-1])
    if weight is None and settings.severity != BEST:
        return (
            own,
            fitted,
            "The profile has no weight beside a chosen law, without exposure_weight",
            "",
        )
    if weight is not None:
        curves = Curves.mixed([exposed.alone(amounts, edges), own], [weight, 1 - weight])
        central = weight * exposed.rates(amounts) + (1 - weight) * fitted
        return curves, central, f"The profile has a weight of {weight:.0%}, as you chose", ""
    rival = averaged(exposed.comparable(seen), exposed.own_edges(edges), settings)[1]
    corrected, chance = exposed.corrected(seen, amounts, edges, rival)
    doubt: Said = ""
    if beyond := exposed.beyond(seen):
        doubt = (
            f"the profile allows no claim above {rounded(exposed.largest)}, and the listing has "
            f"{max(round(beyond), 1)}, as if. If such risks are no longer written, exclude "
            "those claims"
        )
    else:
        own = own.times(before_jumps(amounts) < exposed.largest)
        if chance < 0.2:
            doubt = (
                "the claims and the profile disagree, so the profile has little weight: check both"
            )
    curves = Curves.mixed([corrected, own], [chance, 1 - chance])
    part = f"The profile, corrected by the claims, has a weight of {chance:.0%}"
    return curves, curves.mean, part, doubt
