import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

from pyfuncs import InputError
from pyfuncs.udfs import RE_FIT, RE_FIT_POINTS, RE_MODEL, RE_TAIL
from tests import plain
from tests.cases import records, table

AMOUNTS = 10 + stats.genpareto(0.3, scale=5).rvs(114, random_state=1)
YEARS = np.repeat(np.arange(2001, 2008), [25, 21, 11, 18, 7, 14, 18])
CLAIMS = [["year", "amount"], *zip(YEARS, AMOUNTS, strict=True)]


def parameters(fit):
    return {name: fit[name] for name in ("shape", "scale", "mu", "sigma") if fit[name] is not None}


def test_counts_by_moments():
    fit = records(RE_FIT(CLAIMS, 10))[0]
    assert (fit["frequency"], fit["frequency_variance"]) == approx((16.2857, 37.2381), abs=5e-5)
    assert "assumed 2001 to 2007" in fit["warning"]


def test_claim_free_years_count_and_claims_outside_the_period_are_reported():
    fit = records(RE_FIT(CLAIMS, 10, {"first_year": 2002, "last_year": 2009}))[0]
    counts = [21, 11, 18, 7, 14, 18, 0, 0]
    assert (fit["frequency"], fit["frequency_variance"]) == approx(
        (np.mean(counts), np.var(counts, ddof=1))
    )
    assert fit["warning"].split("; ")[0] == "25 claims outside 2002 to 2009 left out"


@pytest.mark.parametrize("rank", range(7))
def test_each_law_is_the_maximum_of_its_likelihood(rank):
    fit = records(RE_FIT(CLAIMS, 10))[rank]
    found = parameters(fit)

    def law(values):
        return plain.law(fit["severity"], 10, **dict(zip(found, values, strict=True)))

    start = [1.1 * value for value in found.values()]
    options = {"xatol": 1e-8, "fatol": 1e-11}
    best = optimize.minimize(
        lambda v: -law(v).logpdf(AMOUNTS).sum(), start, method="Nelder-Mead", options=options
    )
    assert list(found.values()) == approx(best.x, rel=1e-5)
    assert fit["aic"] == approx(2 * len(found) + 2 * best.fun)
    fitted = law(found.values())
    assert fit["ks"] == approx(stats.kstest(AMOUNTS, fitted.cdf).statistic)
    u = np.sort(fitted.cdf(AMOUNTS))
    terms = [(2 * i + 1) * (math.log(u[i]) + math.log(1 - u[-1 - i])) for i in range(114)]
    assert fit["anderson_darling"] == approx(-114 - sum(terms) / 114)
    assert fit["quantile_999"] == approx(fitted.ppf(0.999))


def test_the_unit_of_money_changes_nothing():
    scaled = [CLAIMS[0], *([year, amount * 1e9] for year, amount in CLAIMS[1:])]
    for small, large in zip(
        records(RE_FIT(CLAIMS, 10)), records(RE_FIT(scaled, 1e10)), strict=True
    ):
        assert large["severity"] == small["severity"]
        assert large["quantile_999"] == approx(1e9 * small["quantile_999"], rel=1e-5)


@pytest.mark.parametrize("amounts", [AMOUNTS, np.linspace(11, 20, 114)], ids=["heavy", "bounded"])
@pytest.mark.parametrize("threshold", [10, None])
def test_any_one_row_is_a_model_and_the_whole_table_is_not(amounts, threshold):
    header, *rows = RE_FIT([CLAIMS[0], *zip(YEARS, amounts, strict=True)], threshold)
    scores = [row[header.index("anderson_darling")] for row in rows]
    assert scores == approx(sorted(scores), abs=1e-6)
    assert len({RE_MODEL([header, row]) for row in rows}) == 7
    with pytest.raises(InputError, match="alternatives"):
        RE_MODEL([header, *rows])


def test_too_few_claims():
    with pytest.raises(InputError, match="claims: too few claims to fit: 2 above the threshold"):
        RE_FIT(CLAIMS, np.sort(AMOUNTS)[-3])


def test_plot_points_keep_the_largest_claims():
    claims = [["year", "amount"], *([2020, amount] for amount in range(1, 1000))]
    points = records(
        RE_FIT_POINTS(claims, table({"frequency": 1, "severity": "exponential", "scale": 500}))
    )
    amounts = [point["amount"] for point in points]
    assert (len(set(amounts)), amounts[:3], amounts[-1]) == (200, [999, 998, 997], 1)
    expected = {
        "exceedance": 0.001,
        "fitted_amount": 500 * math.log(1000),
        "fitted_exceedance": math.exp(-1.998),
    }
    assert {name: points[0][name] for name in expected} == approx(expected)


def test_tail_series_equal_their_definitions():
    rising = np.sort(AMOUNTS)
    gaps = np.diff(rising)

    def statistic(series):
        i = len(series)
        pairs = sum(series[j] < series[k] for k in range(i) for j in range(k))
        return (pairs - i * (i - 1) / 4) / math.sqrt(i * (i - 1) * (2 * i + 5) / 72)

    for row in records(RE_TAIL(AMOUNTS))[1:-1:10]:
        above = AMOUNTS[row["threshold"] < AMOUNTS]
        assert row["rank"] == len(above)
        assert row["mean_excess"] == approx(above.mean() - row["threshold"])
        assert row["hill"] == approx(np.log(above / row["threshold"]).mean())
        gap = len(gaps) - row["rank"]
        assert row["gerstengarbe_forward"] == approx(statistic(gaps[: gap + 1]))
        assert row["gerstengarbe_backward"] == approx(-statistic(gaps[gap:][::-1]))


def test_suggested_thresholds_lie_near_a_known_splice():
    """A flat body up to 10, then a Pareto tail. Its quantiles stand in for a sample."""
    body, tail = (
        np.random.default_rng(1).uniform(1, 10, 1500),
        10 * np.linspace(1, 0, 300, endpoint=False) ** -0.4,
    )
    row = records(RE_TAIL(np.append(body, tail)))[0]
    assert 7 < row["mean_excess_threshold"] < 14
    assert 7 < row["hill_threshold"] < 14


def test_the_gerstengarbe_threshold_is_where_its_series_cross():
    rows = records(RE_TAIL(AMOUNTS))
    at = [row["threshold"] for row in rows].index(rows[0]["gerstengarbe_threshold"])
    gaps = [row["gerstengarbe_forward"] - row["gerstengarbe_backward"] for row in rows]
    assert gaps[at - 1] * gaps[at] <= 0


def test_rounded_amounts_and_their_unit_do_not_bias_gerstengarbe():
    amounts = (10 + stats.genpareto(0.5, scale=5).rvs(2000, random_state=1)).round()
    whole, thousands = (records(RE_TAIL(amounts * unit))[0] for unit in (1, 0.001))
    assert whole["gerstengarbe_forward"] == thousands["gerstengarbe_forward"] > 0


def test_a_threshold_far_below_every_claim_warns():
    assert "far above the threshold" in records(RE_FIT(CLAIMS, 5))[0]["warning"]
    assert "far above" not in records(RE_FIT(CLAIMS, 10))[0]["warning"]


def test_a_fit_says_that_it_splits_events():
    claims = [["year", "event", "amount"], *([2020, n // 3, 1 + n] for n in range(30))]
    assert "understates an event layer" in RE_FIT(claims)[1][-1]
