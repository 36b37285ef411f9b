"""Listings as cedants send them, through the burning cost, development and the fit."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import optimize, stats

from pyfuncs import udfs as u
from tests.cases import column, records, refused, table

VALUED = ["claim", "year", "development_year", "paid", "outstanding"]
PERIOD = {"first_year": 2021, "last_year": 2024}


def layer(limit, priority, **terms):
    return table({"limit": limit, "priority": priority, "reinstatements": "unlimited free"} | terms)


def burnt(claims, layers, premiums=None, **settings):
    return records(u.RE_BURNING_COST(claims, layers, premiums, settings))[0]


def late_claims(before):
    """Each year has a claim of 30 at each of the ages 1 and 2."""
    rows = [
        [f"{year}-{late}", year, age, *((30, 0) if age > late else (before, before))]
        for year in range(2021, 2025)
        for late in range(min(2, 2025 - year))
        for age in range(1, 2026 - year)
    ]
    return [VALUED, *rows]


@pytest.mark.parametrize("before", [0, None])
def test_a_claim_is_reported_when_it_first_has_a_value(before):
    assert burnt(late_claims(before), layer(10, 10), **PERIOD)["expected_recovery"] == approx(20)


def test_small_valuations_before_the_threshold_are_not_development():
    claims = u.RE_ASIF(late_claims(1), 0, 2025, {"reporting_threshold": 5})
    assert burnt(claims, layer(10, 10), **PERIOD)["expected_recovery"] == approx(20)
    rows = [
        [f"c{n}", 2020, age, 0, value] for n in range(9) for age, value in ((1, 2), (2, 40 + n))
    ]
    found = records(u.RE_DEVELOP([VALUED, *rows, ["young", 2021, 1, 0, 50]]))[-1]
    assert (found["amount"], "taken as the reporting threshold" in found["warning"]) == (50, True)


def test_the_year_reported_alone_or_the_users_own_factors():
    rows = [[y, 30 + y / 1e4, y + k] for y in range(2021, 2025) for k in range(2) if y + k < 2025]
    claims = [["year", "amount", "reported_year"], *rows]
    assert burnt(claims, layer(10, 10), **PERIOD)["expected_recovery"] == approx(20)
    own = burnt([row[:2] for row in claims], layer(10, 10), ibnr="3; 1.5", **PERIOD)
    assert own["expected_recovery"] == approx((20 + 20 + 30 + 30) / 4)


def test_a_claim_that_left_the_listing_is_closed():
    rows = [
        ["a", 2020, 1, 0, 10],
        ["a", 2020, 2, 0, 20],
        ["a", 2020, 3, 35, 0],
        ["b", 2020, 1, 0, 9],
    ]
    found = records(u.RE_DEVELOP([VALUED, *rows, ["c", 2022, 1, 0, 4]], None, {"tail_factor": 1.1}))
    assert [row["amount"] for row in found] == approx([35, 9, 4 * 3.5 * 1.1])
    assert "1 open claim left the listing" in found[0]["warning"]


def test_the_selected_price_allows_for_closing_and_for_the_spread():
    """An open claim halves and closes, or doubles and then triples: it ends at 5 or 60."""
    rows = [
        ["a", 2020, 1, 0, 10],
        ["a", 2020, 2, 5, 0],
        ["a", 2020, 3, 5, 0],
        ["c", 2022, 1, 0, 10],
    ]
    rows += [["b", 2020, 1, 0, 10], ["b", 2020, 2, 0, 20], ["b", 2020, 3, 60, 0]]
    settings = {"reporting_threshold": 1, "first_year": 2020, "last_year": 2022}
    handle = u.RE_RENEWAL([VALUED, *rows], None, None, settings)
    assert column(u.RE_SHOW(handle, "claims"), "amount") == approx([5, 32.5, 60])
    (found,) = column(u.RE_RATE(handle, layer(100, 40)), "burning_cost")
    assert found == approx((20 + 20 / 2) / 3, rel=1e-3)
    own = u.RE_RENEWAL([VALUED, *rows], None, None, settings | {"ibner": 2, "tail_factor": 1.5})
    assert column(u.RE_SHOW(own, "claims"), "amount") == approx([5, 30, 60])


def test_reserves_are_paid_on_the_pattern():
    """A claim pays a quarter, a quarter and a half. So will the one that has paid its first."""
    rows = [["a", 2020, age, paid, 40 - paid] for age, paid in enumerate((10, 20, 40), 1)]
    claims, settings = [VALUED, *rows, ["b", 2022, 1, 10, 30]], {"discount_rate": 0.1}
    worth = np.array([1.1**-0.5, 1.1**-1.5, 1.1**-2.5])
    found = burnt(claims, layer(100, 0), **settings)["expected_recovery"]
    assert 3 * found == approx(worth @ [20, 20, 40])
    found = burnt(claims, layer(100, 0), payment_pattern="70%; 20%; 10%", **settings)
    assert 3 * found["expected_recovery"] == approx(worth @ [20, 30, 30])


@pytest.mark.parametrize("size", [0.4, 2.5])
@pytest.mark.parametrize("terms", [{"aad": 25}, {"reinstatements": 1}])
def test_growth_comes_before_the_terms_on_a_year(size, terms):
    """Two total losses are expected in the year priced, so the truth is a Poisson sum."""
    years = np.arange(1, 5001)
    counts = np.random.default_rng(0).poisson(2 * size, len(years))
    claims = pd.DataFrame({"year": years.repeat(counts), "amount": 50.0})
    premiums = pd.DataFrame({"year": years, "premium": 100 * size})
    losses, chances = 10 * np.arange(40), stats.poisson.pmf(np.arange(40), counts.mean() / size)
    paid = np.maximum(losses - 25, 0) if "aad" in terms else np.minimum(losses, 20)
    found = burnt(claims, layer(10, 10, **terms), premiums, subject_premium=100)
    assert found["expected_recovery"] == approx(chances @ paid, rel=0.03)


def test_rate_changes_are_not_growth_and_a_part_year_counts_in_part():
    claims = [["year", "amount"], [2020, 14], [2021, 17]]
    premiums = [
        ["year", "premium", "rate change", "earned"],
        [2020, 100, 0.5, 1],
        [2021, 125, 0.25, 0.5],
    ]
    assert burnt(claims, layer(10, 10), premiums, subject_premium=125)[
        "expected_recovery"
    ] == approx(11 / 1.5)
    with refused("row 3, column 'rate change'"):
        burnt(claims, layer(10, 10), [*premiums[:2], [2021, 125, 25, 1]])


def test_the_treaty_sees_the_cedants_share_of_what_the_policy_pays():
    header = ["year", "amount", "deductible", "policy_limit", "salvage", "share", "alae", "exclude"]
    claims = [header, [2020, 100, 10, 80, 20, 0.5, 8, None], [2020, 70, 0, None, 0, 1, 0, "x"]]
    found = [
        burnt(claims, layer(100, 10, alae=each)) for each in ("excluded", "included", "pro_rata")
    ]
    assert [row["expected_recovery"] for row in found] == approx([20, 24, 20 + 4 * 20 / 30])
    assert "bring them to 30.0%" in found[0]["warning"]
    doubled = u.RE_ASIF(claims, [["year", "index"], [2020, 1], [2021, 2]], 2021)
    found = [burnt(doubled, layer(100, 10, alae="included"), index_limits=x) for x in (True, None)]
    assert [row["expected_recovery"] for row in found] == approx([60 + 8 - 10, 30 + 8 - 10])
    with refused("column 'share': 50 must be from 0 to 1"):
        burnt([["year", "amount", "share"], [2020, 1, 50]], layer(1, 1))


LAWS = {
    "gpd": (("shape", "scale"), lambda a, b: stats.genpareto(a, scale=b), [0.3, 1]),
    "weibull": (("shape", "scale"), lambda a, b: stats.weibull_min(a, scale=b), [1, 1]),
    "gamma": (("shape", "scale"), lambda a, b: stats.gamma(a, scale=b), [1, 1]),
    "lognormal": (("mu", "sigma"), lambda a, b: stats.lognorm(b, scale=math.exp(a)), [0, 1]),
    "exponential": (("scale",), lambda a: stats.expon(scale=a), [1]),
    "pareto": (("shape",), stats.lomax, [2]),
}


@pytest.mark.parametrize("name", LAWS)
def test_censored_and_truncated_fits_agree_with_a_separate_maximisation(name):
    random = np.random.default_rng(0)
    year = random.integers(2015, 2025, 900)
    floor, limit = 1 + (2024 - year) / 10, random.choice([4, 9], 900)
    amount = np.minimum(1 + stats.genpareto(0.35, scale=0.9).rvs(900, random_state=random), limit)
    columns = {"year": year, "amount": amount, "reporting_threshold": floor, "policy_limit": limit}
    claims = pd.DataFrame(columns)[amount > floor]
    x, cut = claims["amount"] - 1, claims["amount"] == claims["policy_limit"]
    names, law, start = LAWS[name]

    def cost(point):
        own = law(*point)
        seen = own.logpdf(x[~cut]).sum() + own.logsf(x[cut]).sum()
        return np.nan_to_num(own.logsf(claims["reporting_threshold"] - 1).sum() - seen, nan=1e9)

    best = optimize.minimize(
        cost, start, method="Nelder-Mead", options={"xatol": 1e-7, "fatol": 1e-10}
    )
    (row,) = (each for each in records(u.RE_FIT(claims, 1)) if each["severity"] == name)
    assert [row[each] for each in names] == approx(best.x, rel=1e-4)
    assert row["frequency"] == approx(len(x) / law(*best.x).sf(np.arange(10) / 10).sum(), rel=1e-4)
    assert row["aic"] == approx(2 * (len(names) + best.fun))


def test_a_fit_warns_of_tails_that_differ_and_of_an_overtaken_threshold():
    random = np.random.default_rng(0)
    year, amount = random.integers(2010, 2025, 600), 1 + random.pareto(2, 600)
    whole = pd.DataFrame({"year": year, "amount": amount})
    listed = whole[amount > 1.04 ** (2024 - year)]
    assert "too few claims just above" in records(u.RE_FIT(listed, 1))[0]["warning"]
    assert "too few claims just above" not in records(u.RE_FIT(whole, 1))[0]["warning"]
    assert "fit about equally" in records(u.RE_FIT(whole[:30], 1))[0]["warning"]


def test_a_layer_never_hit_keeps_most_of_its_exposure_price():
    top, settings = layer(2e7, 2e7), {"first_year": 2017, "last_year": 2026, "exposure_weight": 1}
    exposed = u.RE_EXPOSURE(
        table({"sum_insured": 4e7, "premium": 3e6, "loss_ratio": 0.6, "c": 4}), top
    )
    light = table({"frequency": 4, "severity": "exponential", "threshold": 1e6, "scale": 1e6})
    none = u.RE_BURNING_COST([["year", "amount"], [2020, 3e6]], top, None, settings)
    blend = u.RE_CREDIBILITY(none, u.RE_PRICE(light, top), exposed, settings)
    assert 0.8 < column(blend, "expected_recovery") / column(exposed, "expected_recovery") < 1
