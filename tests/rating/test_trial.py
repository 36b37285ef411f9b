"""The selected price against known truth. The benchmark `trial` has the long run."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from tests.rating.worlds import LIGHT, WORLDS, larger, scores, selected


def test_a_short_trial():
    """72 cedants. The bounds are the long trial's targets, widened by three standard errors."""
    table = pd.concat({name: scores(world, range(8)) for name, world in WORLDS.items()})
    found = table.groupby(level=1, sort=False).mean()
    errors = np.array([0.32, 0.48, 0.65])
    assert (
        np.sqrt((table["error"] ** 2).groupby(level=1, sort=False).mean()) < errors * 1.25
    ).all()
    assert (np.abs(np.log(found["mean"])) < np.log([1.08, 1.15, 1.3]) + 3 * errors / 72**0.5).all()
    assert (found["covered"] > 0.85 - 3 * 0.035).all()
    assert (found["under a quarter"] < 0.03 + 3 * 0.02).all()


@pytest.mark.parametrize(
    "prior", [{}, {"tail_shape": 0.05, "tail_shape_sd": 0.01}, {"tail_shape": 1.5}]
)
@pytest.mark.parametrize(
    "name", ["Pareto, alpha 2", "Two kinds of claim", "Policy limits", "A profile 40% out", *LIGHT]
)
def test_a_hundred_times_the_claims_overcome_any_prior(name, prior):
    """The layers then have about 1,300, 340 and 85 hits, so three standard errors are as below."""
    world = (WORLDS | LIGHT)[name]
    found = selected(larger(world, 100).cedant(0), world.layers, **prior)[0]
    assert (np.abs(np.log(found / world.truth[1])) < [0.11, 0.21, 0.42]).all()


def test_a_long_tail_closes_in_too():
    world = WORLDS["Long tail"]
    found = selected(larger(world, 100).cedant(0), world.layers)[0]
    assert found[:2] == approx(world.truth[1][:2], rel=0.15)
