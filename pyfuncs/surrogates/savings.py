"""A small synthetic savings book: the worked example and test bed of the capital proxy.

Policyholders hold accounts of 1,000 in all, with a guaranteed rate and a share of the fund's
returns. They leave by death, by lapse, which rises when market rates beat the rate credited, or
after ten years. Each risk factor is a shock over one year, in standard deviations.
"""

import numpy as np
import pandas as pd

from pyfuncs.arrays import Floats
from pyfuncs.errors import InputError, require, require_between
from pyfuncs.findings import SYNTHETIC, joined
from pyfuncs.losses.streams import Stream
from pyfuncs.summaries import warned
from pyfuncs.surrogates.surrogate import Points

FACTORS = ("equity", "level", "slope", "curvature", "mortality", "lapse")
ACCOUNTS, FUND, EQUITY_SHARE, TERM = 1000.0, 1150.0, 0.2, 10
GUARANTEE, PROFIT_SHARE, DEATH_BONUS = 0.015, 0.85, 0.2
MOST_PATHS = 50_000_000

_YEARS = np.arange(1, TERM + 1)
_DECAY = -np.expm1(-_YEARS / 3) / (_YEARS / 3)
_CURVE_SHAPES = np.array([np.ones(TERM), _DECAY, _DECAY - np.exp(-_YEARS / 3)])
"""Nelson and Siegel's level, slope and curvature."""
_PATHS_AT_ONCE = 50_000


def _prices(shocks: Floats, time: float) -> Floats:
    """Of zero-coupon bonds, a row a scenario. Rates rise by half a point each later year."""
    curve = np.array([0.03 + 0.005 * time, -0.01, 0.005]) + shocks[:, 1:4] * [0.007, 0.005, 0.005]
    return np.asarray(np.exp(-(curve @ _CURVE_SHAPES) * _YEARS))


def assets(shocks: Floats, time: float = 0) -> Floats:
    """The fund: equities, and a ladder of bonds over six years."""
    bonds = (_prices(shocks, time) / _prices(np.zeros((1, 6)), 0))[:, :6].mean(axis=1)
    return np.asarray(
        FUND * (EQUITY_SHARE * np.exp(0.2 * shocks[:, 0]) + (1 - EQUITY_SHARE) * bonds)
    )


def liabilities(shocks: Floats, paths: int, random: np.random.Generator, time: float = 0) -> Floats:
    """Each scenario's best estimate: its discounted benefits, averaged over risk-neutral paths."""
    prices = _prices(shocks, time)[:, :, None]
    growth = np.concatenate([1 / prices[:, :1], prices[:, :-1] / prices[:, 1:]], axis=1)
    deaths, lapses = 0.01 * np.exp(0.15 * shocks[:, 4:5]), 0.05 * np.exp(0.3 * shocks[:, 5:6])
    fund = np.repeat(assets(shocks, time)[:, None], paths, axis=1)
    accounts, value = np.full_like(fund, ACCOUNTS), np.zeros_like(fund)
    for year in range(TERM):
        rate = growth[:, year] - 1
        half = random.standard_normal((len(fund), (paths + 1) // 2))
        draws = np.hstack([half, -half])[:, :paths]  # antithetic pairs
        fund *= (1 + rate) * (1 + EQUITY_SHARE * np.expm1(0.2 * draws - 0.02))
        credited = np.maximum(
            GUARANTEE, PROFIT_SHARE * (rate + (fund / (accounts * (1 + rate)) - 1.1) / 5)
        )
        accounts *= 1 + credited
        leaving = np.minimum(deaths + lapses + 2 * np.maximum(rate - credited, 0), 0.6)
        paid = accounts * (leaving + DEATH_BONUS * deaths)
        value += paid * prices[:, year]
        fund, accounts = fund - paid, accounts * (1 - leaving)
    return np.asarray((value + accounts * prices[:, -1]).mean(axis=1))


def valuations(
    points: Points, replications: int, paths: int, seed: int, time: float
) -> pd.DataFrame:
    shocks = points.columns(FACTORS)
    if "time" in points and (points.columns(("time",)) != time).any():
        raise InputError("has a column time that differs from the argument time", "x")
    require(
        np.abs(shocks).max() <= 10,
        "x",
        float(np.abs(shocks).max()),
        "within 10 standard deviations",
    )
    require_between("replications", replications, 1, 1000)
    most = min(MOST_PATHS // (len(shocks) * replications), 1_000_000)
    require(1 <= paths <= most, "paths", paths, f"from 1 to {most:,} for so many runs")
    require_between("time", time, 0, 10)
    random, runs = (
        Stream(seed, "savings", 0).random(f"inner {time}"),
        shocks.repeat(replications, axis=0),
    )
    step = max(_PATHS_AT_ONCE // paths, 1)
    values = np.concatenate(
        [liabilities(runs[n : n + step], paths, random, time) for n in range(0, len(runs), step)]
    )
    names = [f"liability_{number + 1}" for number in range(replications)]
    return warned(
        pd.DataFrame(values.reshape(-1, replications), columns=names),
        joined(SYNTHETIC, points.unused(FACTORS)),
    )


def scenarios(count: int, seed: int, time: float) -> pd.DataFrame:
    """Independent normal shocks, with the assets that they leave."""
    require_between("count", count, 1, 1_000_000)
    require_between("time", time, 0, 10)
    shocks = Stream(seed, "savings", 0).random("outer").standard_normal((count, len(FACTORS)))
    discount = _prices(np.zeros((1, 6)), time)[0, 0]
    return (
        pd.DataFrame(shocks, columns=FACTORS)
        .assign(assets=assets(shocks, time), discount=discount)
        .pipe(warned, SYNTHETIC)
    )
