"""Policy limits in a listing: which claims reached them, and what they are in the year priced."""

import dataclasses

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.errors import counted
from pyfuncs.findings import Said, note
from pyfuncs.losses.claims import Claims

_NEAR = 0.98


def at_limits(claims: Claims) -> Claims:
    """Claims that pile up just under their limits, as rounding leaves them, are put at them.

    By chance, only about one claim lies so near for every 25 that reach a limit.
    """
    if claims.ceiling is None:
        return claims
    reached = claims.amount >= claims.ceiling * (1 - 1e-9)
    near = ~reached & (claims.amount >= _NEAR * claims.ceiling)
    if (count := int(near.sum())) < max(2, reached.sum() / 3):
        return claims
    said = note(f"{counted(count, 'claim')} within 2% of the policy limit taken to have reached it")
    amount = np.where(near, claims.ceiling, claims.amount)
    return dataclasses.replace(claims, amount=amount, notes=(*claims.notes, said))


def limits_today(claims: Claims, indexed: bool | None) -> tuple[Floats | None, Said]:
    """Where `indexed` is None, limits stay fixed unless they have followed the index."""
    if claims.ceiling is None or claims.indexed is None or np.allclose(claims.indexed, 1):
        return claims.ceiling, ""
    stated = claims.ceiling / claims.indexed
    digits = 10.0 ** (np.floor(np.log10(stated.clip(1e-300, 1e300))) - 9)
    stated = np.round(stated / digits) * digits
    if indexed is None:
        as_if = np.unique(np.log(claims.ceiling[claims.ceiling > 0]).round(7))
        indexed = len(np.unique(stated)) > len(as_if)
    if indexed:
        return claims.ceiling, note(
            "policy limits rise with the claims index. To fix them, set index_limits to FALSE"
        )
    return stated, note("policy limits stay as they were. To raise them, set index_limits to TRUE")
