"""Deductibles, limits and shares in a profile, limits profiles, and tabulated curves."""

import math

import numpy as np
import pytest
import xlsxwriter
from pytest import approx
from scipy import integrate, stats

from pyfuncs import udfs as u
from tests.cases import records, refused, table

MONEY = {"premium": 1e6, "loss_ratio": 0.6}
FIRE = {"sum_insured": 1e7, **MONEY, "c": 3}
LOGNORMAL = {"severity": "lognormal", "mu": 11, "sigma": 2}
ILF = [["limit", "ilf"], [1e5, 1], [5e5, 1.8], [1e6, 2.2], [2e6, 2.6], [5e6, 3.2]]
DAMAGE = [["damage", "share"], [0, 0], [0.1, 0.4], [0.2, 0.6], [0.5, 0.85], [1, 1]]


def swiss_re(x, c=3):
    """Bernegger (1997)."""
    b, g = math.exp(3.1 - 0.15 * c * (1 + c)), math.exp(c * (0.78 + 0.12 * c))
    return math.log(((g - 1) * b + (1 - g * b) * b ** min(x, 1)) / (1 - b)) / math.log(g * b)


def rated(profile, limit=3e6, priority=2e6, settings=None, **terms):
    rows = table(profile) if isinstance(profile, dict) else profile
    free = {} if terms else {"reinstatements": "unlimited free"}
    layer = table({"limit": limit, "priority": priority, **free, **terms})
    return records(u.RE_EXPOSURE(rows, layer, settings))[0]


def wanted(curve, limit, priority, deductible=0, policy_limit=math.inf, share=1):
    """From the expected loss below each amount from the ground up."""

    def below(x):
        return curve(deductible + min(x / share, policy_limit))

    return 6e5 * (below(priority + limit) - below(priority)) / (below(math.inf) - below(0))


def limited(law):
    def curve(x):
        edges = [0, *np.geomspace(1, x, 40)] if x else []
        return sum(map(lambda a, b: integrate.quad(law.sf, a, b)[0], edges, edges[1:]))

    return curve


TERMS = [
    {"deductible": 1e6},
    {"policy_limit": 4e6},
    {"share": 0.4},
    {"share": 0.2},
    {"deductible": 5e5, "policy_limit": 6e6, "share": 0.7},
    {"deductible": 6e6, "policy_limit": 8e6},
]


@pytest.mark.parametrize("terms", TERMS)
def test_terms_on_a_swiss_re_curve(terms):
    expected = wanted(lambda x: swiss_re(x / 1e7), 3e6, 2e6, **terms)
    assert rated(FIRE | terms)["expected_recovery"] == approx(expected, rel=1e-9)


@pytest.mark.parametrize("terms", TERMS)
def test_terms_on_a_tabulated_exposure_curve(terms):
    points, shares = np.array(DAMAGE[1:]).T
    expected = wanted(lambda x: np.interp(x / 1e7, points, shares), 3e6, 2e6, **terms)
    band = {"sum_insured": 1e7, **MONEY, "curve": u.RE_CURVE(DAMAGE), **terms}
    assert rated(band)["expected_recovery"] == approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("named", "law"),
    [
        (LOGNORMAL, stats.lognorm(2, scale=math.exp(11))),
        ({"severity": "gpd", "shape": 1.5, "scale": 1e5}, stats.genpareto(1.5, scale=1e5)),
        ({"severity": "weibull", "shape": 0.4, "scale": 1e5}, stats.weibull_min(0.4, scale=1e5)),
        ({"severity": "pareto", "shape": 1.2, "threshold": 1e4}, stats.pareto(1.2, scale=1e4)),
    ],
)
def test_a_limits_profile_by_a_law(named, law):
    terms = {"deductible": 5e4, "policy_limit": 5e6, "share": 0.5}
    row, curve = rated(MONEY | named | terms, 2e6, 1e6), limited(law)
    assert row["expected_recovery"] == approx(wanted(curve, 2e6, 1e6, **terms), rel=1e-6)
    square = integrate.quad(lambda x: 2 * x * law.sf(5e4 + 2 * (1e6 + x)), 0, 1.5e6)[0]
    count = 6e5 / (0.5 * (curve(5.05e6) - curve(5e4)))
    assert (row["sd"], row["warning"]) == (approx(math.sqrt(count * square), rel=1e-6), "")


def test_a_laws_handle_and_an_unlimited_policy():
    law = u.RE_PIECEWISE_PARETO([["threshold", "shape"], [1e5, 2]])
    band = MONEY | {"severity": law, "policy_limit": "unlimited"}
    row = rated(band)
    assert row["expected_recovery"] == approx(6e5 * 1e10 * (1 / 2e6 - 1 / 5e6) / 2e5)
    assert "no claim just above the deductible (row 2)" in row["warning"]
    with refused("one law needs a limit on every band"):
        u.RE_EXPOSURE_LAW(table(band))


@pytest.mark.parametrize("deductible", [0, 1e4, 5e4, 1e6])
@pytest.mark.parametrize("rise", [0.05, 0.2, 0.9])
def test_riebesells_rule(rise, deductible):
    terms = {"deductible": deductible, "policy_limit": 5e6, "share": 0.8}
    band, power = MONEY | terms | {"riebesell": rise}, math.log2(1 + rise)
    for layer in ((1e6, 1e6), (1e5, 4e4), (1e7, 0), (1e7, 3e6)):
        expected = wanted(lambda x: x**power, *layer, **terms)
        assert rated(band, *layer)["expected_recovery"] == approx(expected, rel=1e-9)
    scale = 6e5 / (0.8 * ((5e6 + deductible) ** power - deductible**power))
    square = integrate.quad(
        lambda x: 2 * x * scale * power * (deductible + (1e6 + x) / 0.8) ** (power - 1), 0, 1e6
    )[0]
    assert rated(band, 1e6, 1e6)["sd"] == approx(math.sqrt(square), rel=1e-6)


def test_a_rare_high_limit_does_not_blur_a_low_layer():
    bands = table(*(MONEY | {"riebesell": 0.2, "policy_limit": each} for each in (1e6, 1e6, 1e8)))
    expected = sum(
        wanted(lambda x: x ** math.log2(1.2), 4e5, 1e5, policy_limit=each)
        for each in (1e6, 1e6, 1e8)
    )
    row = rated(bands, 4e5, 1e5)
    assert (row["expected_recovery"], "rough" in row["warning"]) == (approx(expected), False)
    assert "starts below 10,000" in rated(bands, 4e5, 5e3)["warning"]


def test_increased_limits():
    band = MONEY | {"curve": u.RE_CURVE(ILF), "policy_limit": 2e6}
    assert rated(band, 4e6, 1e6)["expected_recovery"] == approx(6e5 * 0.4 / 2.6)
    assert "starts below 100,000" in rated(band, 4e6, 5e4)["warning"]
    row = rated(band | {"policy_limit": 5e6, "deductible": 5e5}, 4e6, 1.5e6)
    assert row["expected_recovery"] == approx(6e5 * (3.3 - 2.6) / (3.3 - 1.8))
    assert "past the last limit of the curve (row 2)" in row["warning"]
    with refused("row 2, column 'policy_limit': must be at most 5,000,000"):
        rated(band | {"policy_limit": 6e6})


def mixed_book():
    terms = {"deductible": 1e5, "policy_limit": 4e6, "share": 0.75}
    return table(
        FIRE | terms,
        MONEY | terms | {"sum_insured": 3e6, "curve": u.RE_CURVE(DAMAGE), "deductible": 3e5},
        MONEY | terms | {"curve": u.RE_CURVE(ILF)},
        MONEY | terms | {"riebesell": 0.25, "deductible": 1e4},
        MONEY | terms | LOGNORMAL,
        MONEY | {"policy_limit": 2e6, "severity": "gpd", "shape": 2, "scale": 1e5},
    )


@pytest.mark.parametrize(
    "terms",
    [
        {"limit": 1.5e6, "priority": 1e6, "aad": 5e5, "reinstatements": 1},
        {"type": "aggregate", "limit": 3e6, "priority": 4e6},
    ],
)
def test_every_kind_of_band_is_priced_alike_exactly_and_by_simulation(terms):
    book, layer = mixed_book(), table(terms)
    model = u.RE_EXPOSURE_MODEL(book)
    summary = {row["item"]: row["value"] for row in records(u.RE_SHOW(model))}
    assert summary["mean_annual_loss"] == approx(6 * 6e5)
    pooled = table({"frequency": summary["claims_a_year"], "severity": u.RE_EXPOSURE_LAW(book)})
    (exact,) = records(u.RE_EXPOSURE(book, layer))
    assert (exact["method"], "accuracy" in exact["warning"]) == ("exact", False)
    for losses in (model, pooled):
        (row,) = records(u.RE_PRICE(u.RE_SIMULATE(losses, 100_000), layer))
        assert row["expected_recovery"] == approx(
            exact["expected_recovery"], abs=4 * row["std_error"]
        )


def test_an_aad_against_claims_drawn_from_the_ground_up():
    random, years = np.random.default_rng(1), 200_000
    curve = limited(stats.lognorm(2, scale=math.exp(11)))
    count = 6e5 / (0.5 * (curve(3.1e6) - curve(1e5)))
    year = np.repeat(np.arange(years), random.poisson(count, years))
    own = 0.5 * (random.lognormal(11, 2, len(year)) - 1e5).clip(0, 3e6)
    paid = (np.bincount(year, (own - 5e5).clip(0, 2e6), years) - 4e5).clip(0)
    band = MONEY | LOGNORMAL | {"deductible": 1e5, "policy_limit": 3e6, "share": 0.5}
    assert rated(band, 2e6, 5e5, aad=4e5)["expected_recovery"] == approx(
        paid.mean(), abs=4 * paid.std() / math.sqrt(years)
    )


@pytest.mark.parametrize(
    ("terms", "ceded"),
    [({"share": 0.5}, 4 / 5), ({"share": 0.5, "policy_limit": 4e6}, 1 / 2), ({"share": 0.1}, 0)],
)
def test_a_surplus_sees_the_cedants_own_part(terms, ceded):
    assert rated(FIRE | terms, 9e6, 1e6, type="surplus")["expected_recovery"] == approx(6e5 * ceded)


BOOK = [FIRE | {"premium": each} for each in (5e5, 3e5, 2e5)]
PLAIN = 6e5 * (swiss_re(0.5) - swiss_re(0.2))


def beside(header, cells):
    return table(*(band | {header: cell} for band, cell in zip(BOOK, cells, strict=True)))


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("share", [0.5, 0.3, 0.2]),
        ("Share", [50, 30, 20]),
        ("Share (%)", [50, 30, 20]),
        ("share", ["90%", "9%", "1%"]),
        ("share", [0.5, 0.8, 1]),
        ("Limit", [1e6, 2e6, 4e6]),
        ("Limit (m)", [1, 2, 4]),
        ("Severity", [1e4, 2e4, 4e4]),
        ("Curve", [1, 2, 4]),
        ("Threshold (k)", [1, 2, 4]),
    ],
)
def test_a_column_that_may_be_no_term_is_named_and_not_applied(header, cells):
    row = rated(beside(header, cells))
    assert (row["expected_recovery"], header in row["warning"]) == (approx(PLAIN), True)


def test_labels_and_twin_headers_leave_a_profile_as_it_is():
    for header, cell in (("Curve", "Y3"), ("Severity", "high"), ("Deductible", "nil")):
        row = rated(beside(header, [cell] * 3))
        assert (row["expected_recovery"], row["warning"]) == (approx(PLAIN), "")
    twins = [[*row, row[-1]] for row in beside("Share", [0.5, 0.3, 0.2])]
    assert rated(twins)["expected_recovery"] == approx(PLAIN)


def test_shares_that_come_to_a_whole_are_applied_when_said_to_be_the_cedants():
    expected = sum(s * wanted(lambda x: swiss_re(x / 1e7), 3e6, 2e6, share=s) for s in (0.5, 0.3))
    stated = rated(beside("share", [0.5, 0.3, 0.2]), settings={"columns": "profile: share = share"})
    named = rated(beside("Our share", [0.5, 0.3, 0.2]))
    assert [stated["expected_recovery"], named["expected_recovery"]] == approx([expected] * 2)
    assert (stated["warning"], "though it comes to 100%" in named["warning"]) == ("", True)


def test_a_brokers_limits_profile():
    band = {"Band": "1m - 4m", "Limit": "4m", "SIR": 0, "Policies": 9, **MONEY, "riebesell": "20%"}
    row = rated(band, 2e6, 2e6)
    assert row["expected_recovery"] == approx(6e5 * (1 - 1 / 1.2))
    assert "Policies" not in row["warning"]


def test_a_sheet_of_layers_is_no_rival_to_the_profile(tmp_path):
    sheets = (table(*BOOK), table({"limit": 1, "priority": 1, "share": 1, "deductible": 0}))
    with xlsxwriter.Workbook(path := tmp_path / "pack.xlsx") as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    assert rated(str(path))["expected_recovery"] == approx(PLAIN)


@pytest.mark.parametrize(
    ("band", "message"),
    [
        (FIRE | {"share": 25}, "row 2, column 'share': must be a fraction"),
        (FIRE | {"deductible": 1e7}, "row 2, column 'deductible': must be below the sum insured"),
        (FIRE | {"deductible": "2%"}, "row 2, column 'deductible': '2%' is a rate"),
        (FIRE | {"policy_limit": 0}, "row 2, column 'policy_limit': must be above 0"),
        (FIRE | {"riebesell": 0.2}, "column 'riebesell': a band has one curve"),
        (MONEY | {"c": 3, "policy_limit": 1e6}, "there is no column 'sum_insured'"),
        (MONEY | LOGNORMAL, "there is no column 'policy_limit'"),
        (MONEY | LOGNORMAL | {"policy_limit": None}, "row 2, column 'policy_limit': is blank"),
        (MONEY | {"riebesell": 0.2, "policy_limit": "unlimited"}, "must be an amount"),
        (MONEY | {"riebesell": 20, "policy_limit": 1e6}, "column 'riebesell': must be a fraction"),
        (MONEY | {"curve": "Y3", "sum_insured": 1e6}, "'Y3' is not a handle from RE_CURVE"),
        (
            MONEY | {"severity": "exponential", "scale": 1, "deductible": 1e3, "policy_limit": 1e6},
            "row 2, column 'deductible': must be an amount that some claims pass",
        ),
    ],
)
def test_a_band_that_cannot_be_priced(band, message):
    with refused(message):
        rated(band)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([ILF[0], [1, 1], [2, 1.1], [3, 1.5]], "row 3, column 'ilf': 1.1 is too low"),
        ([ILF[0], [1, 1], [2, 0.9]], "row 3, column 'ilf': 0.9 must not be below"),
        ([ILF[0], [2, 1], [1, 1.2]], "row 3, column 'limit': 1 must be above the one before"),
        ([DAMAGE[0], [0, 0], [0.5, 0.3], [1, 1]], "row 3, column 'share': 0.3 is too low"),
        ([DAMAGE[0], [0.5, 0.7], [1, 0.9]], "row 3, column 'share': 0.9 must be 100%"),
        ([["limit", "share"], [1, 1]], "there is no column 'ilf'"),
    ],
)
def test_a_table_that_is_no_curve(rows, message):
    with refused(message):
        u.RE_CURVE(rows)


def test_a_curve_rounded_to_whole_per_cent():
    rows = [[n, round(100 * swiss_re(n / 100))] for n in range(2, 101, 2)]
    curve = u.RE_CURVE([["% of sum insured", "% of loss"], *rows])
    row = rated({"sum_insured": 1e7, **MONEY, "curve": curve})
    assert row["expected_recovery"] == approx(PLAIN, abs=0.01 * 6e5)
    assert "no more than rounding explains" in row["warning"]
