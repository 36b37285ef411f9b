"""Long-tail and catastrophe pricing."""

from functools import partial

import numpy as np
import pandas as pd

from pyfuncs.cache.memory import memory
from pyfuncs.losses.simulation import simulate
from pyfuncs.udfs import RE_ELT, RE_MODEL, RE_PRICE, RE_SIMULATE
from tests.benchmarks.harness import benchmark, cold, peak_gigabytes, race, target
from tests.cases import (
    LONG_TAIL_GENERATORS,
    LONG_TAIL_LAYERS,
    LONG_TAIL_PATTERNS,
    LONG_TAIL_SHARES,
    records,
)
from tests.conftest import ROOT

RATE = 0.02


def long_tail_price(years=50_000):
    model = RE_MODEL(LONG_TAIL_GENERATORS, LONG_TAIL_PATTERNS)
    return records(RE_PRICE(RE_SIMULATE(model, years), LONG_TAIL_LAYERS, {"discount_rate": RATE}))


def million_long_tail_years():
    long_tail_price(1_000_000)


def dense_long_tail(years=50_000):
    """A matrix of claims by payment years, with no step that it can be spared."""
    random, t = np.random.default_rng(1), np.arange(30) + 0.5
    totals = np.zeros((len(LONG_TAIL_LAYERS) - 1, years, 30))
    for generator in records(LONG_TAIL_GENERATORS):
        counts = random.poisson(10, years)
        shape, shares = generator["shape"], np.array(LONG_TAIL_SHARES[generator["pattern"]])
        claims = 1e6 + 1e6 / shape * (random.random(counts.sum()) ** -shape - 1)
        nominal = np.cumsum(shares * 1.03**t)
        ratio, paid, hit = nominal / shares.cumsum(), claims[:, None] * nominal, counts > 0
        for total, (limit, priority, *_) in zip(totals, LONG_TAIL_LAYERS[1:], strict=True):
            losses = paid - priority * ratio
            np.clip(losses, 0, limit * ratio, out=losses)
            total[hit] += np.add.reduceat(losses, (counts.cumsum() - counts)[hit])
    return [
        (np.diff(np.clip(total - aad, 0, aal), prepend=0) @ (1 + RATE) ** -t).mean()
        for total, (_, _, aad, aal, _) in zip(totals, LONG_TAIL_LAYERS[1:], strict=True)
    ]


@benchmark
def long_tail():
    """The Long tail case: two indexed layers, discounted, 50,000 years from cold."""
    for row, dense in zip(long_tail_price(), dense_long_tail(), strict=True):
        print(f"  recovery {row['expected_recovery']:,.0f}, dense {dense:,.0f}")
        assert abs(row["expected_recovery"] - dense) < 4 * 2**0.5 * row["std_error"]
    times = race({"cession": cold(long_tail_price), "dense numpy": dense_long_tail}, 7)
    target("times as fast as dense numpy", times["dense numpy"] / times["cession"], at_least=5)
    target("peak memory of 1,000,000 years, GB", peak_gigabytes(million_long_tail_years), at_most=2)


@benchmark
def hurricanes():
    """A million years of the hurricane table, and of two larger ones."""
    path = ROOT.parent / "shared" / "data" / "us_hurricane_elt.csv"
    if not path.exists():
        print("  skipped: the public data files are not in ../shared/data")
        return
    events = pd.read_csv(path)[["rate", "loss"]]
    tables = {
        "32,060 events": events,
        "ten times the events, same occurrences": pd.concat(
            events.assign(rate=events.rate / 10, loss=events.loss + n / 10) for n in range(10)
        ),
        "same events, ten times the occurrences": events.assign(rate=events.rate * 10),
    }
    models = {name: memory().get(RE_ELT(each)) for name, each in tables.items()}
    base, longer, busier = race(
        {name: partial(simulate, model, 1_000_000) for name, model in models.items()}, 5
    ).values()
    target("ten times the events", longer / base, at_most=2)
    target("ten times the occurrences", busier / base, at_most=12)
