"""A synthetic insurer. It says nothing about any real one."""

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.errors import require, require_between
from pyfuncs.findings import SYNTHETIC
from pyfuncs.losses.streams import Stream
from pyfuncs.portfolio.simulations import Simulations, require_few

_ZONES = 4


def synthetic_portfolio(lines: int, count: int, seed: int, *, net: bool) -> Simulations:
    """The seed changes the simulations and not the lines, so another seed gives fresh years.

    Attritional losses share a market cycle. Every third line has catastrophe losses in one of four
    zones, each under one event treaty. Large losses are reinsured by layers on the year.
    """
    require_between("lines", lines, 1, 200)
    require(count >= 10, "count", count, "10 or more")
    require_few(lines, count)
    terms, random = (
        Stream(0, "portfolio", 0).random("lines"),
        Stream(seed, "portfolio", 0).random("years"),
    )
    premium, spread = 20 * terms.lognormal(0, 0.9, (lines, 1)), terms.uniform(0.04, 0.2, (lines, 1))
    expense, combined = terms.uniform(0.22, 0.35, (lines, 1)), terms.normal(0.93, 0.05, (lines, 1))
    large_ratio, exposed = terms.uniform(0.03, 0.2, (lines, 1)), np.arange(lines)[:, None] % 3 == 0
    cat_ratio, zone = exposed * terms.uniform(0.04, 0.15, (lines, 1)), np.arange(lines) % _ZONES
    shape = (lines, count)

    def lognormal(sd: float | Floats, normals: Floats) -> Floats:
        normals *= sd
        normals -= np.square(sd) / 2
        return np.exp(normals, out=normals)

    cycle = 0.5 * random.standard_normal(count) + 0.75**0.5 * random.standard_normal(shape)
    events = (
        lognormal(1.2, random.standard_normal((_ZONES, count)))
        * (random.random((_ZONES, count)) < 0.4)
        / 0.4
    )
    values = {
        "premium": np.broadcast_to(premium, shape),
        "expenses": np.broadcast_to(premium * expense, shape),
        "attritional": premium
        * (combined - expense - large_ratio - cat_ratio)
        * lognormal(spread, cycle),
        "large": premium * large_ratio * lognormal(0.9, random.standard_normal(shape)),
        "cat": premium * cat_ratio * events[zone] * lognormal(0.4, random.standard_normal(shape)),
    }
    if net:
        usual = premium * large_ratio
        ceded = (values["large"] - 2 * usual).clip(0, 6 * usual)
        values["large_net"], values["cat_net"] = values["large"] - ceded, values["cat"].copy()
        for members in (zone == number for number in range(_ZONES)):
            total, usual = values["cat"][members].sum(axis=0), (premium * cat_ratio)[members].sum()
            values["cat_net"][members] *= 1 - (total - 4 * usual).clip(0, 20 * usual) / np.maximum(
                total, 1e-300
            )
        cost = 1.3 * (ceded + values["cat"] - values["cat_net"]).mean(axis=1, keepdims=True)
        values["premium_net"] = np.broadcast_to(premium - cost, shape)
    names = tuple(f"line {number + 1:02}" for number in range(lines))
    return Simulations(names, tuple(values), tuple(values.values()), (SYNTHETIC,))
