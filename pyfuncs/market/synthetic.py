"""A synthetic market whose betas are known. It says nothing about any real market."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from pyfuncs.errors import require_between, require_one_of
from pyfuncs.findings import SYNTHETIC
from pyfuncs.losses.frequency import Frequency
from pyfuncs.losses.model import Generator, LossModel, Source
from pyfuncs.losses.severity import Severity
from pyfuncs.losses.streams import Stream
from pyfuncs.pricing.prices import Price, price
from pyfuncs.treaties.layer import Layer
from pyfuncs.treaties.programme import Programme
from pyfuncs.treaties.reinstatements import Reinstatements

LINES = {
    "property": (0.15, 1.6),
    "catastrophe": (0.35, 1.1),
    "motor": (0.10, 2.4),
    "liability": (0.25, 1.9),
    "marine": (0.20, 1.4),
}
"""Each line's base beta and Pareto shape."""
REGIONS = {"north": -0.02, "south": 0.0, "east": 0.02, "west": 0.05}
REINSURERS, YEARS, TOWER = 28, (2024, 2025, 2026), 4
_LAYER_NOISE = 0.08


def _tower(line: str, random: np.random.Generator) -> Iterator[tuple[Layer, Price]]:
    """Adjoining layers on Pareto claims. Half of the motor towers end without a limit."""
    foot = 1e5 * round(10 ** random.uniform(0.7, 2))
    claims = Severity.named(
        "pareto", threshold=foot, shape=LINES[line][1] * random.uniform(0.9, 1.1)
    )
    model = LossModel(
        (Generator(Source(line), Frequency(10 ** random.uniform(-0.5, 0.9)), claims),)
    )
    feet = foot * np.cumprod([1, *random.choice([2, 2.5, 3], TOWER)])
    terms = Reinstatements.parse(
        "unlimited free" if line == "motor" else str(random.integers(1, 4))
    )
    if line == "motor" and random.random() < 0.5:
        feet[-1] = math.inf
    layers = tuple(
        Layer(float(limit), float(priority), reinstatements=terms)
        for priority, limit in zip(feet, np.diff(feet), strict=False)
    )
    return zip(layers, price(model, Programme(layers)), strict=True)


def _true_beta(line: str, region: str, layer: Layer, priced: Price) -> float:
    """Less for layers that are often hit, below 0 for the busiest, and more for high ones."""
    hit = priced.attachment_probability
    height = 0.03 * math.log10(layer.priority / 5e5)
    return (
        LINES[line][0] * (0.3 + 4 * hit * (1 - hit)) - 0.3 * hit**4 + REGIONS[region] * hit + height
    )


def synthetic_quotes(seed: int, layers: int, betas: str) -> pd.DataFrame:
    """One row a quote. Each reinsurer has its own bias, noise and appetite for each line."""
    require_between("layers", layers, 1, 20_000)
    require_one_of("betas", betas, ("varying", "constant"))
    random = Stream(seed, "market", 0).random("quotes")
    bias, noise = random.normal(0, 0.08, REINSURERS), random.uniform(0.04, 0.15, REINSURERS)
    ratings = random.choice(["AA", "AA-", "A+", "A", "A-"], REINSURERS).tolist()
    appetite = dict(zip(LINES, random.dirichlet([1.5] * REINSURERS, len(LINES)), strict=True))
    rows: list[dict[str, Any]] = []
    for number in range(math.ceil(layers / TOWER)):
        line, region = list(LINES)[number % len(LINES)], str(random.choice(list(REGIONS)))
        year, tower = int(random.choice(YEARS)), list(_tower(line, random))
        for rank, (layer, priced) in enumerate(tower[: layers - TOWER * number], 1):
            beta = _true_beta(line, region, layer, priced) if betas == "varying" else LINES[line][0]
            fair = (priced.expected_recovery + beta * priced.sd) / priced.reinstatement_factor
            asked = fair * random.lognormal(0, _LAYER_NOISE)
            rows += [
                {
                    "layer": f"synthetic {number + 1}.{rank}",
                    "year": year,
                    "line": line,
                    "region": region,
                    "reinsurer": f"Synthetic Re {who + 1:02}",
                    "rating": ratings[who],
                    "share": int(random.integers(1, 7)) / 20,
                    "limit": layer.limit if layer.limit < math.inf else "unlimited",
                    "priority": layer.priority,
                    "quote": asked * random.lognormal(bias[who], noise[who]),
                    "expected_recovery": priced.expected_recovery,
                    "sd": priced.sd,
                    "reinstatement_factor": priced.reinstatement_factor,
                    "attachment_probability": priced.attachment_probability,
                    "exhaustion_probability": priced.exhaustion_probability,
                    "true_beta": beta,
                    "warning": SYNTHETIC,
                }
                for who in random.choice(
                    REINSURERS, random.integers(1, 9), replace=False, p=appetite[line]
                )
            ]
    return pd.DataFrame(rows)
