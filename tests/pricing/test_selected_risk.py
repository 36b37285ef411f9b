"""The noise behind a credibility, and the load on a selected estimate."""

import math

import pytest
from pytest import approx

from pyfuncs import udfs as u
from tests.cases import column, records, refused, table

PARETO = {"frequency": 2, "severity": "pareto", "threshold": 1e6, "shape": 2}
TOP = {"layer": "top", "limit": 5e6, "priority": 5e6, "reinstatements": "unlimited free"}
BETAS = {
    "sd": 0.2,
    "expected": 0.2,
    "variance": 1e-7,
    "exponential": 1e-7,
    "var": 0.05,
    "tvar": 0.05,
    "wang": 0.3,
    "ph": 0.3,
}


def estimate(mean, **more):
    return table({"layer": "top", "expected_recovery": mean, **more})


def selected(model, estimates, settings, **terms):
    return records(u.RE_SELECT(table(model), table(TOP | terms), estimates, None, settings))[0]


def test_each_method_brings_its_own_sd():
    tables = estimate(16, years=4), estimate(8, sd=12), estimate(12, sd=4)
    (row,) = records(u.RE_CREDIBILITY(*tables))
    weight = 9 / (9 + (144 + 16) / 2 / 4)
    mean = 10 + 6 * weight
    assert (row["credibility"], row["expected_recovery"]) == approx((weight, mean))
    assert row["sd"] == approx(math.sqrt(80 * mean / 10))


def test_a_light_model_gives_no_credibility_to_a_layer_never_hit():
    top, settings = table(TOP | {"limit": 2e7, "priority": 2e7}), {"exposure_weight": 1}
    burnt = estimate(0, years=10)
    light = table({"frequency": 4, "severity": "exponential", "threshold": 1e6, "scale": 1e6})
    exposed = u.RE_EXPOSURE(
        [["sum_insured", "premium", "loss_ratio", "c"], [4e7, 3e6, 0.6, 4]], top
    )
    (row,) = records(u.RE_CREDIBILITY(burnt, u.RE_PRICE(light, top), exposed, settings))
    assert 0.95 < row["expected_recovery"] / row["exposure"] < 1


def test_with_no_sd_to_go_by_the_burning_cost_has_no_weight():
    burnt, unreached = estimate(0, pure_premium=0, years=10), estimate(0, pure_premium=0, sd=0)
    blend = u.RE_CREDIBILITY(burnt, unreached, estimate(10, pure_premium=10))
    (row,) = records(blend)
    assert (row["credibility"], row["expected_recovery"]) == (0, 5)
    assert "no sd says" in row["warning"]
    assert selected(PARETO, blend, None)["selected_premium"] == approx(5)


@pytest.mark.parametrize("principle", BETAS)
def test_the_models_own_figures_change_nothing(principle):
    settings = {"principle": principle, "beta": BETAS[principle], "expenses": 0.1}
    terms = {"reinstatements": 1, "share": 0.4}
    price = u.RE_PRICE(table(PARETO), table(TOP | terms), settings)
    row, (own,) = selected(PARETO, price, settings, **terms), records(price)
    assert row["selected_premium"] == approx(own["commercial_premium"])
    assert row["exhaustion_probability"] == approx(own["exhaustion_probability"])


@pytest.mark.parametrize("times", [0.5, 3, 30])
@pytest.mark.parametrize("principle", BETAS)
def test_another_frequency_gives_that_models_premium(principle, times):
    """Exactly where the principle follows from a Poisson count, and else within a tenth."""
    settings = {"principle": principle, "beta": BETAS[principle]}
    (truth,) = records(u.RE_PRICE(table(PARETO | {"frequency": 2 * times}), table(TOP), settings))
    row = selected(PARETO, estimate(2e5 * times), settings)
    exact = principle in ("sd", "expected", "variance", "exponential")
    assert row["selected_premium"] == approx(
        truth["commercial_premium"], rel=1e-5 if exact else 0.1
    )
    assert row["attachment_probability"] == approx(-math.expm1(-2 * times / 25))


def test_the_estimates_sd_is_loaded_and_quoted():
    figures = ["layer", "limit", "priority", "quote", "expected_recovery", "sd"]
    quotes = [figures, *([n, 1e6 * n, 2e6, 1.3e5 * n, 1e5 * n, 1e5 * n] for n in range(1, 13))]
    given = estimate(3e5, sd=7e5), u.RE_BETA_MODEL(quotes, "line"), {"beta": 0.1}
    result = u.RE_SELECT(table(PARETO), table(TOP | {"share": 0.5}), *given)
    assert column(result, "selected_premium") == approx([3e5 + 0.1 * 7e5])
    assert column(result, "market_quote") == approx([3e5 + 0.3 * 7e5])


@pytest.mark.parametrize("principle", BETAS)
def test_a_layer_that_the_model_never_reaches_is_loaded_for_total_losses(principle):
    settings = {"principle": principle, "beta": BETAS[principle]}
    row = selected(PARETO | {"cap": 4e6}, estimate(2e5), settings)
    wanted = {
        "sd": 2e5 + 0.2 * 1e6,
        "variance": 2e5 + 1e-7 * 1e12,
        "exponential": 0.04 * math.expm1(0.5) / 1e-7,
    }
    assert 2e5 < row["selected_premium"] == approx(wanted.get(principle, row["selected_premium"]))
    assert row["attachment_probability"] == approx(-math.expm1(-0.04))
    assert "never reaches" in row["warning"]


def test_a_nil_estimate_costs_nothing_and_a_negative_one_is_refused():
    assert selected(PARETO, estimate(0), {"beta": 0.2})["selected_premium"] == 0
    with refused("below 0"):
        selected(PARETO, estimate(-1), None)
