"""Volume-weighted chain ladder (Mack 1993, ASTIN Bulletin 23), with no tail."""

import numpy as np
import pandas as pd

from pyfuncs.arrays import Flags, Floats
from pyfuncs.experience.triangles import Triangle, in_years, link_ratios
from pyfuncs.findings import Said, joined, note
from pyfuncs.summaries import warned


def to_ultimate(links: Floats) -> Floats:
    """The factor from each development year to the last. There is no tail beyond it."""
    return np.append(np.nan_to_num(links, nan=1.0)[::-1].cumprod()[::-1], 1.0)


def chain_ladder(triangle: Triangle) -> pd.DataFrame:
    """The factors, with each origin's latest and ultimate on the row of its age."""
    amount, said = triangle.amount, list(triangle.notes)
    if (cycle := _on_cycle(triangle)) is None:
        links, bridged = _bridged(amount)
    else:
        links, bridged = _interpolated(triangle, cycle), np.zeros(len(triangle.age) - 1, bool)
        said.append(
            "the last valuation falls between the usual ones, so its factors are interpolated in "
            "a straight line. That is rough for the youngest origins"
        )
    known = ~np.isnan(amount[~np.isnan(amount).all(axis=1)])
    age = known.shape[1] - 1 - known[:, ::-1].argmax(axis=1)
    latest = amount[~np.isnan(amount).all(axis=1)][np.arange(len(age)), age]
    table = pd.DataFrame({"development_year": in_years(triangle.age)})
    table["factor"], table["to_ultimate"] = np.append(links, 1.0), to_ultimate(links)
    table["latest"] = np.bincount(age, latest, len(table))
    table["ultimate"] = table["latest"] * table["to_ultimate"]
    steps: list[Said] = [
        "nothing measures this step: taken as 1, which may leave the ultimates too low"
        if np.isnan(link)
        else note("measured across a gap in the valuations" * across)
        for link, across in zip(links.tolist(), bridged.tolist(), strict=True)
    ]
    steps.append(note("no tail beyond this year"))
    return warned(table, [joined(each, *said) for each in steps])


def _bridged(amount: Floats) -> tuple[Floats, Flags]:
    """The factors. Steps that only a leap over them measures share that leap's factor evenly."""
    links = link_ratios(amount)
    unmeasured = np.isnan(links)
    for start, stop in np.flatnonzero(np.diff(unmeasured, prepend=0, append=0)).reshape(-1, 2):
        if (leap := link_ratios(amount[:, [start, stop]])[0]) > 0:
            links[start:stop] = leap ** (1 / (stop - start))
    return links, unmeasured & ~np.isnan(links)


def _on_cycle(triangle: Triangle) -> Flags | None:
    """The ages of the usual valuations, if the last valuation is at none of them."""
    known, valued = ~np.isnan(triangle.amount), triangle.valued
    last = known & (valued == valued[known].max())
    usual = (known & ~last).any(axis=0)
    apart = np.count_nonzero(usual) > 1 and np.count_nonzero(last) > 1
    return usual if apart and not (usual & last.any(axis=0)).any() else None


def _interpolated(triangle: Triangle, usual: Flags) -> Floats:
    """The share developed is straight between the usual ages, and nothing at the start."""
    share = 1 / to_ultimate(_bridged(triangle.amount[:, usual])[0])
    shares = np.interp(triangle.age, [0, *triangle.age[usual]], [0, *share])
    return np.asarray(shares[1:] / shares[:-1])
