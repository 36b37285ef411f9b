import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pyfuncs.udfs import (
    RE_ASIF,
    RE_BOOTSTRAP,
    RE_BURNING_COST,
    RE_CHAIN_LADDER,
    RE_CREDIBILITY,
    RE_DEVELOP,
    RE_FIT,
)
from tests.cases import records, refused, table
from tests.losses.test_fitting import CLAIMS as MANY_CLAIMS

INDEX = [["year", "index"], [2010, 903.1], [2011, 950], [2015, 1010.9]]
CLAIMS = [["year", "amount"], [2020, 18], [2020, 25], [2022, 14]]
LAYER = table({"limit": 10, "priority": 10, "reinstatements": 1})
DEVELOPING = [
    ["claim", "year", "development_year", "paid", "outstanding"],
    ["a", 2020, 1, 0, 10], ["a", 2020, 2, 5, 10], ["a", 2020, 3, 10, 8],
    ["b", 2020, 2, 20, 0],
    ["c", 2021, 1, 0, 30], ["c", 2021, 2, 25, 20],
    ["d", 2022, 1, 2, 8],
    ["e", 2022, 1, 7, 0],
]  # fmt: skip


def test_as_if_claims_and_premiums():
    (row,) = records(
        RE_ASIF([["date", "loss", "sum insured"], ["2010-06-01", 500_000, 903.1]], INDEX, 2015)
    )
    assert (row["year"], row["date"], row["amount"], row["sum_insured"]) == (
        2010,
        "2010-06-01",
        approx(559_683, abs=0.5),
        approx(1010.9),
    )
    assert records(RE_ASIF([["year", "premium"], [2011, 95]], INDEX, 2015))[0]["premium"] == approx(
        101.09
    )
    with refused("index: there is no row for 2012, 2016"):
        RE_ASIF([["year", "amount"], [2012, 1]], INDEX, 2016)


def test_an_indexed_reporting_threshold_above_the_fitting_one_warns():
    index = [["year", "index"], *([year, 1.05**year] for year in range(2001, 2009))]
    as_if = RE_ASIF(MANY_CLAIMS, index, 2008, {"reporting_threshold": 10, "threshold": 14})
    assert [bool(row["warning"]) for row in records(as_if)] == [
        row[0] == 2001 for row in MANY_CLAIMS[1:]
    ]
    assert "reporting threshold of 2001 is 14.07" in records(RE_FIT(as_if, 14))[0]["warning"]
    assert "reporting" not in records(RE_FIT(as_if, 14.1))[0]["warning"]
    assert "above the priority" in records(RE_BURNING_COST(as_if, LAYER))[0]["warning"]


def test_secura_burning_cost(data):
    (row,) = records(
        RE_BURNING_COST(data / "secura_motor.csv", table({"limit": 2e6, "priority": 3e6}))
    )
    assert row["expected_recovery"] == approx(3_334_761.86, abs=0.005)
    assert math.isnan(row["burning_rate"])


def test_burning_cost_with_premiums_weights_and_claim_free_years():
    premiums = [
        ["year", "premium", "weight"],
        [2019, 100, None],
        [2020, 200, 1],
        [2021, 200, 2],
        [2022, 250, 2],
    ]
    paid = table({"limit": 10, "priority": 10, "reinstatements": "9@100%"})
    (row,) = records(RE_BURNING_COST(CLAIMS, paid, premiums, {"subject_premium": 300}))
    rate, factor = (18 + 2 * 4) / 1200, 1 + (1.8 + 2 * 0.4) * 300 / 1200
    assert (row["burning_rate"], row["expected_recovery"], row["pure_premium"]) == approx(
        (rate, 300 * rate, 300 * rate / factor)
    )
    assert row["warning"] == ""
    yearly = records(RE_BURNING_COST(CLAIMS, LAYER, premiums, {"by_year": True}))
    assert [(each["year"], each["recovery"]) for each in yearly] == [
        (2019, 0),
        (2020, 18),
        (2021, 0),
        (2022, 4),
    ]
    assert "subject_premium assumed" in yearly[0]["warning"]
    with refused("premiums: there is no row for 2021"):
        RE_BURNING_COST(CLAIMS, LAYER, [*premiums[:3], premiums[4]])


def test_frequency_is_scaled_to_exposure():
    counts = np.array([25, 21, 11, 18, 7, 14, 18])
    for sizes, variance in ((counts, None), ([20] * 7, 2 * 16.2857 + 4 * (37.2381 - 16.2857))):
        premiums = [["year", "premium"], *zip(range(2001, 2008), sizes, strict=True)]
        fit = records(RE_FIT(MANY_CLAIMS, 10, {"subject_premium": 40}, premiums))[0]
        assert fit["frequency"] == approx(40 * 114 / sum(sizes))
        assert fit["frequency_variance"] == (variance and approx(variance, rel=1e-5))


def test_raa_chain_ladder(data):
    """Mack (1994)."""
    rows = records(RE_CHAIN_LADDER(data / "raa_gl_facultative_1981_1990.csv"))
    known = [2.999, 1.624, 1.271, 1.172, 1.113, 1.042, 1.033, 1.017, 1.009, 1]
    assert [row["factor"] for row in rows] == approx(known, abs=5e-4)
    assert sum(row["ultimate"] - row["latest"] for row in rows) == approx(52_135, abs=0.5)


def test_open_claims_go_to_ultimate_and_closed_ones_stay():
    by_ladder = {row["claim"]: row["amount"] for row in records(RE_DEVELOP(DEVELOPING))}
    assert by_ladder == approx({"a": 18, "b": 20, "c": 45 * 1.2, "d": 10 * 1.5 * 1.2, "e": 7})
    given = records(
        RE_DEVELOP(DEVELOPING, [["development_year", "cumulative"], [1, 0.5], [2, 0.9]])
    )
    assert [row["amount"] for row in given] == approx([18, 20, 50, 20, 7])
    with refused("claim 'e' of 2022 is valued twice"):
        RE_DEVELOP([*DEVELOPING, DEVELOPING[-1]])


@pytest.mark.parametrize("claims", [DEVELOPING, "developed first"])
def test_counts_have_their_own_development(claims):
    """Two claims were known after a year in 2020 and 2021, and three after two."""
    claims = RE_DEVELOP(DEVELOPING) if claims == "developed first" else claims
    assert records(RE_FIT(claims, 5))[0]["frequency"] == approx(5 / (2 + 1 / 1.5))
    yearly = records(RE_BURNING_COST(claims, LAYER, None, {"by_year": True}))
    assert [row["recovery"] for row in yearly] == approx([18, 10, 8 * 1.5])


def test_the_bootstrap_range_agrees_with_the_delta_method():
    """With exponential claims and Poisson counts, the price is the count times the mean."""
    amounts = -np.log(np.arange(0.5, 400) / 400)
    claims = pd.DataFrame({"year": np.arange(400) % 10, "amount": 1 + amounts})
    settings = {"severity": "exponential", "resamples": 500}
    (row,) = records(
        RE_BOOTSTRAP(claims, table({"limit": "unlimited", "priority": 1}), 1, settings)
    )
    sd = 40 * math.sqrt(2 / 400)
    error = 4 * 2.11 * sd / math.sqrt(500)  # four standard errors of a 5% quantile
    assert row["expected_recovery"] == approx(40 * amounts.mean())
    assert (row["recovery_low"], row["recovery_high"]) == approx(
        (40 - 1.645 * sd, 40 + 1.645 * sd), abs=error
    )


def test_credibility_by_hand():
    def estimate(mean, **more):
        return table(
            {"layer": "first", "expected_recovery": mean, "pure_premium": mean / 2, **more}
        )

    tables = estimate(16, years=4), estimate(8, sd=12), estimate(12)
    (row,) = records(RE_CREDIBILITY(*tables))
    # The prior is 10 give or take 3. Its variance is the model's 144, times 10 / 8, over 4 years.
    assert (row["credibility"], row["expected_recovery"], row["pure_premium"]) == approx(
        (9 / (9 + 45), 11, 5.5)
    )
    (row,) = records(RE_CREDIBILITY(*tables, {"burning_weight": 0.5, "exposure_weight": 1}))
    assert row["expected_recovery"] == 14
    with refused("burning_cost: must have the model's layers"):
        RE_CREDIBILITY(table({"layer": "other", "expected_recovery": 1}), tables[1])
