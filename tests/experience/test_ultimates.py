"""Chain-ladder, Bornhuetter-Ferguson and Cape Cod ultimates."""

import numpy as np
import pytest
from pytest import approx

from pyfuncs import udfs as u
from tests.cases import column, records, refused

TRIANGLE = [
    ["Accident year", 12, 24, 36],
    [2020, 100, 150, 165],
    [2021, 80, 120, None],
    [2022, 90, None, None],
]
PREMIUMS = [["year", "premium"], [2022, 300], [2020, 200], [2021, 250]]
LATEST, PREMIUM = np.array([165, 120, 90]), np.array([200, 250, 300])
METHODS = ("chain_ladder", "bornhuetter_ferguson", "cape_cod")


def check(result, factors, premium=PREMIUM, weight=1):
    share = 1 / np.array(factors)
    implied = np.sum(weight * LATEST) / np.sum(weight * premium * share)
    wanted = LATEST / share, *(LATEST + each * premium * (1 - share) for each in (0.6, implied))
    assert column(result, "developed") == approx(share)
    assert np.array([column(result, name) for name in METHODS]) == approx(np.array(wanted))


@pytest.mark.parametrize("tail", [1, 1.05])
def test_by_hand(tail):
    factors = tail * np.array([1, 1.1, 1.65])
    check(u.RE_ULTIMATES(TRIANGLE, PREMIUMS, {"loss_ratio": 0.6, "tail_factor": tail}), factors)
    ladder = u.RE_CHAIN_LADDER(TRIANGLE, {"tail_factor": tail})
    assert column(ladder, "factor") == approx([1.5, 1.1, tail])
    assert column(ladder, "ultimate") == approx((LATEST * factors)[::-1])
    assert ("no tail" in records(ladder)[-1]["warning"]) == (tail == 1)


def test_a_given_pattern():
    pattern = [["development_year", "cumulative"], [1, 0.4], [2, 0.8]]
    result = u.RE_ULTIMATES(TRIANGLE, PREMIUMS, {"loss_ratio": 0.6}, pattern)
    check(result, [1, 1.25, 2.5])
    assert ["older than" in each for each in column(result, "warning")] == [True, False, False]


def test_weights_and_rate_changes():
    premiums = [
        ["year", "premium", "weight", "rate_change"],
        [2020, 200, 0, 0],
        [2021, 250, 1, 0.1],
        [2022, 300, 2, 0.2],
    ]
    result = u.RE_ULTIMATES(TRIANGLE, premiums, {"loss_ratio": 0.6})
    check(result, [1, 1.1, 1.65], PREMIUM * [1.32, 1.2, 1], np.arange(3))


def test_what_is_missing_is_said():
    rows = records(u.RE_ULTIMATES(TRIANGLE, [*PREMIUMS[:3], [2023, 100]]))
    assert rows[0]["cape_cod_loss_ratio"] == approx(255 / (200 + 300 / 1.65))
    assert "has no premium" in rows[1]["warning"]
    assert "no amount for 2023" in rows[0]["warning"]
    assert "give the setting loss_ratio" in rows[0]["warning"]
    assert column(u.RE_ULTIMATES(TRIANGLE), "chain_ladder") == approx([165, 132, 148.5])
    assert (
        "in one unit"
        in records(u.RE_ULTIMATES(TRIANGLE, PREMIUMS, {"loss_ratio": 6}))[0]["warning"]
    )


@pytest.mark.parametrize(
    ("premiums", "settings", "message"),
    [
        (None, {"loss_ratio": 0.6}, "premiums: must be given"),
        (PREMIUMS, {"loss_ratio": 65}, "such as 0.65"),
        (PREMIUMS, {"tail_factor": 0.05}, "1.05 adds 5%"),
        ([["year", "premium"], [2001, 5]], None, "none of the triangle's years"),
    ],
)
def test_refusals(premiums, settings, message):
    with refused(message):
        u.RE_ULTIMATES(TRIANGLE, premiums, settings)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("tail", [1, 1.05])
@pytest.mark.parametrize("name", ["raa", "genins", "ukmotor"])
def test_the_chainladder_package_agrees(name, tail):
    package = pytest.importorskip("chainladder")
    theirs = package.load_sample(name)
    amounts, years = theirs.values[0, 0], theirs.origin.year.tolist()
    premium = np.nanmax(amounts) * np.linspace(1.2, 1.8, len(years))
    exposure = theirs.latest_diagonal.copy()
    exposure.values = premium.reshape(exposure.shape)
    theirs = package.TailConstant(tail).fit_transform(package.Development().fit_transform(theirs))
    cells = ([years[n], k + 1, amounts[n, k]] for n, k in np.argwhere(amounts > 0).tolist())
    ours = u.RE_ULTIMATES(
        [["year", "development_year", "amount"], *cells],
        [["year", "premium"], *map(list, zip(years, premium.tolist(), strict=True))],
        {"loss_ratio": 0.7, "tail_factor": tail},
    )
    methods = package.Chainladder(), package.BornhuetterFerguson(0.7), package.CapeCod()
    for method, fitter in zip(METHODS, methods, strict=True):
        wanted = fitter.fit(theirs, sample_weight=exposure).ultimate_.values.ravel()
        assert column(ours, method) == approx(wanted, rel=1e-9)
