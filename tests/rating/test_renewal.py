"""RE_RENEWAL and RE_RATE: what they rest on, what they refuse, and what the user can overrule."""

import logging
import math
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats
from threadpoolctl import threadpool_limits

from pyfuncs import udfs as u
from pyfuncs.cache.memory import memory
from pyfuncs.losses.pareto_path import ParetoPath
from tests.cases import column, records, refused
from tests.rating.worlds import WORLDS, World

WORLD = WORLDS["Pareto, alpha 2"]
CLAIMS, PREMIUMS, _, SETTINGS = WORLD.cedant(3)
PROFILE = [["sum_insured", "premium", "loss_ratio", "c"], [4e6, 3e7, 0.5, 3], [2e7, 2e7, 0.5, 3.5]]
THREE = [["year", "amount"], [2021, 1.5e6], [2023, 2.2e6], [2026, 4e6]]
DECADE = {"first_year": 2020, "last_year": 2029}


def tower(*edges, **terms):
    terms = {"reinstatements": "unlimited free"} | terms
    rows = ([top - foot, foot, *terms.values()] for foot, top in pairwise(edges))
    return [["limit", "priority", *terms], *rows]


LAYERS = tower(1e6, 2e6, 5e6)


def renewal(claims=CLAIMS, premiums=PREMIUMS, profile=None, **settings):
    return u.RE_RENEWAL(claims, premiums, profile, SETTINGS | settings)


def rated(handle, layers=LAYERS, name="expected_recovery", **settings):
    return column(u.RE_RATE(handle, layers, settings), name)


def warnings(handle, layers=LAYERS):
    return " ".join(row["warning"] for row in records(u.RE_RATE(handle, layers)))


def test_the_law_of_the_selected_model_agrees_with_quadrature():
    law = ParetoPath.of(np.array([1, 2, 2, 4, 8, 20.0]), np.array([10, 5, 4, 1, 1, 0.1]))

    def survival(x):
        return law.survival(np.array([x])).item()

    assert [survival(x) for x in (0.5, 1.5, 2, 3, 6, 20)] == approx(
        [1, 1 / 1.5, 0.4, 1.6 / 9, 0.1, 0]
    )
    for foot, top in ((0, 30), (0.5, 1.5), (2, 4), (3, 19), (25, 30)):
        mean, square = (
            integrate.quad(f, foot, top, points=[1, 2, 4, 8, 20])[0]
            for f in (survival, lambda x, foot=foot: 2 * (x - foot) * survival(x))
        )
        found = law.areas(np.array([foot, top], float)).item(), law.square(foot, top)
        assert found == approx((mean, square))
    assert law.exceeded(np.array([1, 1 / 1.5, 0.45, 1.6 / 9, 0.001])) == approx([1, 1.5, 2, 3, 20])
    assert law.atoms.tolist() == [2, 20]


@pytest.mark.parametrize("profile", [None, PROFILE])
def test_everything_rests_on_the_one_model(profile):
    handle, loading = renewal(profile=profile), {"beta": 0.2, "expenses": 0.1}
    assert rated(handle).sum() == approx(rated(handle, tower(1e6, 5e6))[0], rel=1e-9)
    layers = tower(1e6, 2e6, 5e6, reinstatements=1, aad=5e5)
    own, price = (f(handle, layers, loading) for f in (u.RE_RATE, u.RE_PRICE))
    kept = u.RE_PRICE(u.RE_CURVE_MODEL(u.RE_SHOW(handle, "curve")), layers, loading)
    for name in ("expected_recovery", "sd", "commercial_premium"):
        assert column(own, name) == approx(column(price, name), rel=1e-12)
        assert column(own, name) == approx(column(kept, name), rel=1e-9)
    simulated = u.RE_PRICE(u.RE_SIMULATE(handle), layers)
    gap = column(simulated, "expected_recovery") - column(own, "expected_recovery")
    assert (np.abs(gap) < 4 * column(simulated, "std_error")).all()
    assert (column(own, "low") < column(own, "expected_recovery")).all()
    assert (column(own, "expected_recovery") < column(own, "high")).all()
    chosen = u.RE_SELECT(handle, layers, own, None, loading)
    assert column(chosen, "selected_premium") == approx(column(own, "commercial_premium"))


def test_the_methods_beside_it_are_those_of_their_own_functions():
    handle = renewal(profile=PROFILE)
    burnt = u.RE_BURNING_COST(u.RE_ASIF(CLAIMS, 0.05, 2030), LAYERS, PREMIUMS, SETTINGS)
    assert rated(handle, name="burning_cost") == approx(column(burnt, "expected_recovery"))
    exposed = column(u.RE_EXPOSURE(PROFILE, LAYERS), "expected_recovery")
    assert rated(handle, name="exposure") == approx(exposed)
    assert rated(handle, name="model") == approx(rated(renewal()), rel=1e-3)


def test_the_user_can_overrule_each_part():
    own, exposed = rated(renewal()), rated(renewal(profile=PROFILE), name="exposure")
    blend = rated(renewal(profile=PROFILE, exposure_weight=0.3))
    assert blend == approx(0.3 * exposed + 0.7 * own, rel=1e-3)
    burnt = rated(renewal(), name="burning_cost")
    assert rated(renewal(), burning_weight=0.25) == approx(0.25 * burnt + 0.75 * own)
    top = tower(1e7, 2e7)
    assert (
        rated(renewal(tail_shape=0.3), top)
        < rated(renewal(), top)
        < rated(renewal(tail_shape=0.8), top)
    )
    capped = renewal(largest_claim=3e6)
    assert rated(capped, tower(2e6, 9e6)) == approx(rated(renewal(), tower(2e6, 3e6)), rel=1e-3)
    narrow, wide = (rated(renewal(), name="high", confidence=each) for each in (0.5, 0.99))
    assert (narrow < wide).all()


def test_one_law_is_its_closed_form():
    """Pareto above each year's own threshold: the shape is n over the sum of ln(claim / floor)."""
    factor = 1.05 ** (2030 - CLAIMS["year"])
    shape = len(CLAIMS) / np.log(CLAIMS["amount"] * factor / (5e5 * factor)).sum()
    years = sum(p / 5e7 * (1e6 / (5e5 * 1.05 ** (2030 - y))) ** shape for y, p in PREMIUMS[1:])
    expected = len(CLAIMS) / years * 1e6 * (1 - 2 ** (1 - shape)) / (shape - 1)
    assert rated(renewal(severity="pareto"))[0] == approx(expected, rel=1e-6)


def test_a_spliced_fit_has_hills_tail():
    amounts = CLAIMS["amount"] * 1.05 ** (2030 - CLAIMS["year"])
    hill = 1 / np.log(amounts[amounts > 1e6] / 1e6).mean()
    first, second = rated(renewal(severity="spliced", splice=1e6), tower(2e6, 4e6, 8e6))
    assert 1 - math.log2(second / first) == approx(hill, rel=0.05)


def test_the_unit_of_money_changes_nothing():
    small = CLAIMS.assign(amount=CLAIMS["amount"] / 1e6)
    found = rated(renewal(small, reporting_threshold=0.5), tower(1, 2, 5), "high")
    assert 1e6 * found == approx(rated(renewal(), name="high"), rel=1e-6)


def test_the_ways_to_give_an_index_and_a_threshold_agree():
    index = u.RE_TABLE([["year", "index"], *([y, 1.05**y / 1e40] for y in range(2020, 2031))])
    by_year = [[*PREMIUMS[0], "reporting_threshold"], *([*row, 5e5] for row in PREMIUMS[1:])]
    as_if = u.RE_ASIF(CLAIMS, 0.05, 2030, SETTINGS)
    for handle in (
        renewal(claims_index=index),
        renewal(premiums=by_year, reporting_threshold=None),
        renewal(as_if, claims_index=None),
        renewal(premiums=[*PREMIUMS, [2030, 5e7]], subject_premium=None),
    ):
        assert rated(handle) == approx(rated(renewal()))
    with refused("as if already"):
        renewal(as_if)
    assert "set year" in warnings(renewal(year=None))


def test_weights_exclusions_rate_changes_and_a_part_year():
    def premiums(name, values, times=1):
        table = pd.DataFrame(PREMIUMS[1:], columns=PREMIUMS[0]).assign(**{name: values})
        return table.assign(premium=table["premium"] * times)

    later = rated(renewal(first_year=2022))
    assert rated(renewal(premiums=premiums("weight", [0, 0, *[3] * 8]))) == approx(later)
    assert rated(renewal(CLAIMS.assign(exclude=CLAIMS["year"] < 2022), first_year=2022)) == approx(
        later
    )
    dearer = premiums("rate_change", 0.1, 1.1 ** np.arange(-10.0, 0))
    assert rated(renewal(premiums=dearer, rate_change=0.1)) == approx(rated(renewal()))
    part = premiums("earned", [1] * 9 + [0.5], np.array([1] * 9 + [2]))
    assert rated(renewal(premiums=part)) == approx(rated(renewal()))


def test_a_share_scales_the_claims_and_their_threshold():
    found = rated(renewal(CLAIMS.assign(share=0.25)), tower(2.5e5, 5e5, 1.25e6))
    assert 4 * found == approx(rated(renewal()))


def test_expenses_follow_the_layers_terms():
    handle = renewal(CLAIMS.assign(alae=0.25 * CLAIMS["amount"]))
    assert rated(handle, tower(1e6, 2e6, 5e6, alae="pro_rata")) == approx(1.25 * rated(renewal()))
    included = rated(handle, tower(1.25e6, 2.5e6, 6.25e6, alae="included"))
    assert included == approx(1.25 * rated(renewal()))
    assert "carry ALAE" in warnings(handle)


def test_few_claims_give_a_wide_range_or_a_clear_message():
    handle = u.RE_RENEWAL(THREE, None, None, DECADE | {"reporting_threshold": 1e6})
    row = records(u.RE_RATE(handle, tower(2e6, 4e6)))[0]
    assert row["high"] > 8 * row["low"] > 0
    assert "worth only 3 claims" in row["warning"]
    with refused("none is above the threshold of 5,000,000. Lower it, or give a profile"):
        u.RE_RENEWAL(THREE, None, None, {"threshold": 5e6})
    with refused("give claims, or a profile"):
        u.RE_RENEWAL(None, PREMIUMS)
    with refused("gpd needs 5 different claims"):
        u.RE_RENEWAL(THREE, None, None, {"severity": "gpd"})


def test_a_profile_alone_and_one_that_no_claim_bears_out():
    layers = tower(5e6, 1e7)
    (exposed,) = column(u.RE_EXPOSURE(PROFILE, layers), "expected_recovery")
    (row,) = records(u.RE_RATE(u.RE_RENEWAL(None, None, PROFILE), layers))
    assert row["expected_recovery"] == approx(exposed)
    assert 1.4 * row["low"] < exposed < row["high"] / 1.4
    assert (row["burning_cost"], row["model"]) == (None, None)
    assert (
        0 < rated(u.RE_RENEWAL(THREE, None, PROFILE, DECADE | {"threshold": 5e6}), layers) < exposed
    )


def test_what_the_data_say_against_the_model():
    assert "allows no claim above about" in warnings(
        renewal(profile=[PROFILE[0], [1e6, 5e7, 0.5, 3]])
    )
    assert "claims rise by" in warnings(renewal(premium_index=0.3))
    assert "largest_claim" in warnings(renewal(), [["limit", "priority"], ["unlimited", 5e6]])
    assert "below the threshold" in warnings(renewal(), tower(1e5, 1e6))


def test_a_change_of_layer_refits_nothing(caplog):
    rated(renewal())
    with caplog.at_level(logging.INFO, "pyfuncs"):
        rated(renewal(), tower(3e6, 7e6))
    assert [each.message for each in caplog.records] == ["computing RE_RATE"]


def test_the_thread_count_changes_nothing(monkeypatch):
    found = []
    for threads in (1, 2):
        memory().clear()
        monkeypatch.setenv("CESSION_THREADS", str(threads))
        with threadpool_limits(threads):
            handle = u.RE_RENEWAL(*WORLDS["Long tail"].cedant(0)[:2], PROFILE, SETTINGS)
            found.append(u.RE_RATE(handle, tower(1e6, 2e6, aad=1e6), {"discount_rate": 0.02}))
    assert found[0] == found[1]


def test_secura_hardly_moves_with_the_threshold(data):
    """Hill's estimate on the 95 largest claims gives 171,783 for this layer."""
    settings = {"first_year": 1988, "last_year": 2001}
    found = [
        records(
            u.RE_RATE(
                u.RE_RENEWAL(data / "secura_motor.csv", None, None, settings | {"threshold": t}),
                tower(1e7, 2e7),
            )
        )[0]
        for t in (1.2e6, 2.58e6)
    ]
    assert 1 / 3 < found[0]["expected_recovery"] / found[1]["expected_recovery"] < 3
    assert all(row["low"] < 171_783 < row["high"] for row in found)


def limited(seed, booked=1.0):
    """Half the policies stop at 1m and half at 10m, in every year, while claims inflate."""
    random = np.random.default_rng(seed)
    year, limit = random.integers(2020, 2030, 30_000), random.choice([1e6, 1e7], 30_000)
    amount = random.lognormal(11, 1.8, 30_000) * 1.05 ** (year - 2030.0)
    amount = np.where(amount < limit, amount, booked * limit)
    return pd.DataFrame({"year": year, "amount": amount, "policy_limit": limit})[amount > 5e5]


def lognormal_layer(foot, top):
    return integrate.quad(stats.lognorm(1.8, scale=math.exp(11)).sf, foot, top, limit=200)[0]


@pytest.mark.parametrize(("booked", "profiled"), [(1, False), (0.999, False), (1, True)])
def test_fixed_policy_limits_with_and_without_their_profile(booked, profiled):
    rows = ([x, 1500 * lognormal_layer(0, x), 1, "lognormal", 11, 1.8] for x in (1e6, 1e7))
    profile = [["policy_limit", "premium", "loss_ratio", "severity", "mu", "sigma"], *rows]
    settings = DECADE | {"subject_premium": None}
    found = [
        rated(renewal(limited(s, booked), None, profile * profiled, **settings)) for s in range(4)
    ]
    truth = [1500 * lognormal_layer(*ends) for ends in ((1e6, 2e6), (2e6, 5e6))]
    assert np.mean(found, axis=0) == approx(truth, rel=0.07)  # 1,600 hits in all, and more


def test_settings_that_do_nothing_and_figures_that_conflict():
    for said, settings in {
        "splice does nothing": {"splice": 2e6},
        "exposure_weight does nothing": {"exposure_weight": 0.5},
        "check that both are in one unit": {"subject_premium": 5e10},
        "below the largest claim listed": {"largest_claim": 1.5e6},
    }.items():
        assert said in warnings(renewal(**settings))
    assert "subject_premium does nothing" in warnings(renewal(premiums=None))
    assert "missing from the burning cost" in warnings(renewal(), tower(6e5, 1e6))
    assert "very sensitive" in warnings(renewal(), tower(1e6, 2e6, aad=8e6))
    assert "largest tenth" in warnings(renewal(CLAIMS.assign(alae=3e5)))


def test_one_layer_with_no_burning_cost_leaves_the_others_theirs():
    layers = [["limit", "priority", "index_clause"], [1e6, 1e6, None], [3e6, 2e6, "full"]]
    first, second = records(u.RE_RATE(renewal(payment_pattern="0.125; 0.875"), layers))
    assert (first["burning_cost"] > 0, second["burning_cost"]) == (True, None)


def test_a_new_threshold_is_no_change_in_frequency():
    steps = records(u.RE_WALK(renewal(threshold=9e5), renewal(), LAYERS[:2], LAYERS[:2]))
    assert all(abs(step["change"]) < 0.1 * step["premium"] for step in steps)


def test_a_profile_of_band_means_keeps_its_weight():
    """Real risks lie all over their bands, so no claim is ever at a band's mean sum insured."""
    edges, g = np.geomspace(7e5, 4.5e7, 7), 40
    means = (edges[1:] + edges[:-1]) / 2
    premiums = 5e7 * means**-0.6 / (means**-0.6).sum()
    counts = 0.6 * premiums / (means * math.log(g) / (g - 1))

    def sizes(random, count):
        band = random.choice(6, count, p=counts / counts.sum())
        rates = np.minimum((1 / random.random(count) - 1) / (g - 1), 1)
        return rates * random.uniform(edges[band], edges[band + 1])

    rows = ([mean, premium, 0.6, 1, g] for mean, premium in zip(means, premiums, strict=True))
    profile = [["sum_insured", "premium", "loss_ratio", "b", "g"], *rows]
    world = World(sizes, counts.sum(), profile=lambda _: profile)
    reasons = [u.RE_SHOW(u.RE_RENEWAL(*world.cedant(seed)))[2][1] for seed in range(6)]
    assert np.median([int(each.split()[-1].rstrip("%")) for each in reasons]) > 80
