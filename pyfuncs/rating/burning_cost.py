"""Experience rating: what layers would have paid on past years."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from pyfuncs.arrays import Floats, quotient
from pyfuncs.errors import InputError, show
from pyfuncs.experience.development import count_factors
from pyfuncs.experience.history import Observed, Period, Premiums
from pyfuncs.findings import joined, note
from pyfuncs.losses.claims import Claims
from pyfuncs.losses.given import given_years
from pyfuncs.pricing.discounting import Discounting
from pyfuncs.pricing.yearly import payment_years, settled
from pyfuncs.settings import setting
from pyfuncs.summaries import warned
from pyfuncs.treaties.layer import Layer
from pyfuncs.treaties.programme import Programme
from pyfuncs.treaties.suitability import check_terms


@dataclass(frozen=True)
class Burning(Period, Discounting):
    by_year: bool = setting(False, "TRUE gives the burning cost year by year.")

    def __post_init__(self) -> None:
        Period.__post_init__(self)
        Discounting.__post_init__(self)


def burning_cost(
    claims: Claims, programme: Programme, premiums: Premiums | None, settings: Burning
) -> pd.DataFrame:
    seen = settings.observe(claims, premiums)
    years = given_years(seen.claims, seen.years)
    check_terms(years, programme)
    horizon, tables = payment_years(years), []
    for position, layer in enumerate(programme):
        by_ratio = layer.corridor and layer.proportional
        if (layer.kind == "stop_loss" or by_ratio) and seen.premium is not None:
            raise InputError(
                f"{show(layer.name)} has terms that are loss ratios, and so move with the premium. "
                "Scale each year's claims to its subject_premium, and give no premiums",
                "layers",
            )
        blocks = [settled(block, programme, position, settings, horizon) for block in years.blocks]
        nominal = np.concatenate([each.paid.recovery for each in blocks])
        present = np.concatenate([each.present for each in blocks], axis=1)
        # Claims yet to be reported add to a year in proportion, as far as its cover allows.
        late = count_factors(_reaching(seen.claims, layer, years.shared_events), seen.years)
        room = quotient(layer.cap, nominal, np.inf)
        recovery, cost = present * np.minimum(late, np.maximum(room, 1))
        cost = np.minimum(
            cost, sum(price * (stop - start) for start, stop, price in layer.paid_bands)
        )
        warning = joined(
            *seen.claims.notes,
            seen.unreported_below(layer.floor, "priority"),
            note("recoveries raised for claims not yet reported") if late.max() > 1 else "",
            "scaled up for growth in premium, it is more than the layer can pay in a year"
            if seen.weight @ recovery > layer.cap * (seen.weight @ seen.exposure) * (1 + 1e-9)
            and not layer.index_clause
            else "",
            "the claims have no payment history, so each is discounted as paid in its own year"
            if settings.discounts and seen.claims.paid is None
            else "",
            *layer.warnings,
            ""
            if recovery.any()
            else "the layer is never hit in these years, so its burning cost of 0 is no price",
        )
        table = (_by_year if settings.by_year else _overall)(seen, layer, recovery, cost)
        tables.append(warned(table, warning))
    return pd.concat(tables)


def _reaching(claims: Claims, layer: Layer, shared_events: bool) -> Claims:
    """Those that could reach a layer. Late claims of any other kind say nothing of it."""
    summed = shared_events and layer.kind != "risk"
    floor = 0 if summed else layer.each_loss[0] if shared_events else layer.floor
    kept = claims.amount > floor
    if claims.peril is not None and layer.eligibility.perils:
        kept &= np.array([layer.eligibility.covers(each) for each in claims.peril.tolist()], bool)
    return claims.only(kept)


def _overall(seen: Observed, layer: Layer, recovery: Floats, cost: Floats) -> pd.DataFrame:
    exposure = float(seen.weight @ seen.exposure)
    expected = layer.share * float(seen.weight @ recovery) / exposure
    factor = 1 + float(seen.weight @ cost) / exposure
    row = {
        "layer": layer.name,
        "expected_recovery": expected,
        "burning_rate": expected / (seen.subject_premium or np.nan),
        "pure_premium": expected / factor,
        "reinstatement_factor": factor,
        "years": exposure**2 / float(seen.weight**2 @ seen.exposure),
        "years_hit": np.count_nonzero(recovery),
    }
    return pd.DataFrame([row])


def _by_year(seen: Observed, layer: Layer, recovery: Floats, cost: Floats) -> pd.DataFrame:
    premium = np.nan if seen.premium is None else seen.premium
    columns = {
        "layer": layer.name,
        "year": seen.years,
        "recovery": layer.share * recovery,
        "premium": premium,
        "burning_rate": layer.share * recovery / premium,
        "reinstatement_cost": cost,
        "weight": seen.weight,
    }
    return pd.DataFrame(columns)
