"""Types of treaty, eligibility and inuring."""

import datetime as dt
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from pyfuncs.udfs import (
    RE_BURNING_COST,
    RE_EFFICIENCY,
    RE_EP,
    RE_PAYMENTS,
    RE_PERILS,
    RE_PRICE,
    RE_RECOVERIES,
    RE_SIMULATE,
    RE_YEARS_NEEDED,
    RE_YLT,
)
from tests import plain
from tests.cases import TOWER_MODEL, records, refused, table

SIZES = st.integers(1, 40)
CLAIMS = st.lists(
    st.fixed_dictionaries(
        {
            "year": st.integers(1, 2),
            "amount": SIZES,
            "event": st.sampled_from("abcde"),
            "peril": st.sampled_from(["wind", "flood"]),
            "sum_insured": st.integers(40, 90),
        }
    ),
    max_size=10,
).map(
    lambda drawn: [
        {"year": 1, "amount": 9, "event": "a", "peril": "wind", "sum_insured": 50},
        *drawn,
    ]
)
BAND = {"limit": SIZES, "priority": SIZES}
YEARLY = {"aad": SIZES, "aal": SIZES}
ANY_TYPE = {
    "share": st.sampled_from([0.5, 1]),
    "inuring": st.integers(1, 3),
    "perils": st.just("wind"),
    # These irrational ends keep rounding from deciding on which side a net loss falls.
    "event_exclusion": SIZES.map(lambda x: x + 20 + math.pi / 10),
    "franchise_threshold": st.integers(1, 15).map(lambda x: x + math.e / 10),
    "event_cap": st.integers(11, 40),
    "deductible": st.integers(1, 10),
}
LAYERS = st.one_of(
    st.fixed_dictionaries(
        needed | {"type": st.just(kind)},
        optional={k: v for k, v in (ANY_TYPE | more).items() if k not in needed},
    )
    for kind, needed, more in (
        ("risk", BAND, YEARLY | {"reinstatements": st.integers(0, 2)}),
        ("event", BAND, YEARLY | {"reinstatements": st.integers(0, 2)}),
        ("aggregate", BAND, {}),
        ("surplus", BAND, YEARLY),
        ("quota_share", {"share": st.just(0.3)}, YEARLY),
        (
            "stop_loss",
            {"limit": st.just(0.5), "priority": st.just(0.7), "subject_premium": SIZES},
            {},
        ),
    )
)


@settings(max_examples=300)
@given(CLAIMS, st.lists(LAYERS, min_size=1, max_size=4))
def test_any_programme_equals_a_plain_loop(claims, layers):
    years = [
        plain.programme_year([c for c in claims if c["year"] == year], layers) for year in (1, 2)
    ]
    trail = records(RE_RECOVERIES(table(*claims), table(*layers)))
    prices = records(RE_PRICE(RE_YLT(table(*claims), 2), table(*layers)))
    for number, layer in enumerate(layers):
        expected = [layer.get("share", 1) * paid for year in years for paid in year[number]]
        assert [row["recovery"] for row in trail[number :: len(layers)]] == approx(
            expected, abs=1e-9
        )
        assert prices[number]["expected_recovery"] == approx(sum(expected) / 2, abs=1e-9)


def recovered(claims, *layers):
    return [row["recovery"] for row in records(RE_RECOVERIES(table(*claims), table(*layers)))]


def test_surplus():
    claims = [{"year": 1, "amount": 7, "sum_insured": insured} for insured in (100, 70, 15)]
    assert recovered(claims, {"type": "surplus", "priority": 20, "limit": 60}) == approx(
        [4.2, 5, 0]
    )


def test_inuring_by_number_or_by_name():
    quota = {"layer": "QS", "type": "quota share", "share": 0.4}
    excess = {"layer": "XL", "limit": 50, "priority": 30, "share": 0.5}
    claim = [{"year": 1, "amount": 100}]
    assert recovered(claim, quota, excess) == [40, 25]
    assert recovered(claim, quota, excess | {"inuring": 2}) == [40, 15]
    assert recovered(claim, quota | {"inuring": "xl"}, excess) == [30, 25]
    with refused("the order is circular: 'QS' inures to 'XL' inures to 'QS'"):
        recovered(claim, quota | {"inuring": "XL"}, excess | {"inuring": "QS"})
    with refused("'QZ' is not the name of one layer"):
        recovered(claim, quota, excess | {"inuring": "QZ"})


def test_an_aggregate_cover_and_each_perils_share():
    events = [("wind", 4), ("wind", 30), ("flood", 12), ("flood", 200), ("quake", 15)]
    years = RE_YLT([["year", "peril", "amount"], *([1, *each] for each in events)], 2)
    terms = {"franchise_threshold": 5, "event_exclusion": 100, "event_cap": 20, "deductible": 2}
    cover = table(
        {"type": "aggregate", "limit": 50, "priority": 14, "perils": "Wind, flood", **terms}
    )
    assert records(RE_PRICE(years, cover))[0]["expected_recovery"] == (18 + 10 - 14) / 2
    shares = {
        row["peril"]: (row["share"], row["expected_recovery"])
        for row in records(RE_PERILS(years, cover))
    }
    assert shares == {
        "wind": approx((18 / 28, 4.5)),
        "flood": approx((10 / 28, 2.5)),
        "quake": (0, 0),
    }


def test_an_event_is_one_loss_to_the_oep_and_needs_a_type():
    claims = [
        ["year", "event", "amount"],
        [1, "storm", 6],
        [1, "storm", 7],
        [1, None, 9],
        [1, None, 8],
        [2, "storm", 5],
    ]
    years = RE_YLT(claims, 2)
    assert [row["oep"] for row in records(RE_EP(years, [2, 1]))] == [13, 5]
    with refused("needs a type, risk or event"):
        RE_PRICE(years, table({"limit": 5, "priority": 5}))


def test_reinstatements_pro_rata_to_time():
    claims = [["date", "amount"], [dt.date(2021, 10, 20), 30], [dt.date(2021, 3, 15), 15]]
    layer = table(
        {"limit": 10, "priority": 10, "reinstatements": 1, "pro_rata_time": True, "premium": 100}
    )
    due = [row["reinstatement_premium"] for row in records(RE_RECOVERIES(claims, layer))]
    assert due == approx([50 * 0.8, 50 * 0.2])


def test_pro_rata_time_falls_back_to_simulation():
    """Every claim is a total loss, and the first comes after an exponential wait."""
    model = table({"frequency": 0.7, "severity": "exponential", "threshold": 50, "scale": 1})
    (row,) = records(
        RE_PRICE(
            model, table({"limit": 10, "priority": 10, "reinstatements": 1, "pro_rata_time": "yes"})
        )
    )
    assert row["method"] == "simulation"
    assert row["reinstatement_factor"] == approx(
        2 + math.expm1(-0.7) / 0.7, abs=4 * 0.5 / math.sqrt(100_000)
    )


ACCOUNT = table(
    {
        "generator": "small",
        "attritional": True,
        "subject_premium": 100,
        "severity": "gamma",
        "shape": 25,
        "scale": 0.02,
    },
    {
        "generator": "fire",
        "frequency": 3,
        "severity": "lomax",
        "shape": 3,
        "scale": 12,
        "sum_insured": 80,
        "cap": 80,
    },
    {
        "generator": "storm",
        "peril": "wind",
        "frequency": 0.8,
        "frequency_variance": 1.5,
        "severity": "lognormal",
        "mu": 2,
        "sigma": 0.8,
        "sum_insured": 200,
    },
)
ELIGIBLE = {"franchise_threshold": 4, "event_exclusion": 45, "event_cap": 25, "deductible": 1.5}


@pytest.mark.parametrize(
    "layer",
    [
        {
            "type": "quota_share",
            "share": 0.3,
            "subject_premium": 100,
            "commission": "30%@60%, 20%@90%",
        },
        {"type": "quota_share", "share": 0.3, "limit": 12, "aal": 90, **ELIGIBLE},
        {
            "type": "stop_loss",
            "priority": "80%",
            "limit": "40%",
            "subject_premium": 100,
            "corridor_from": 0.9,
            "corridor_to": 1,
        },
        {"type": "surplus", "priority": 90, "limit": 60, "event_cap": 30},
        {"type": "aggregate", "priority": 15, "limit": 30, **ELIGIBLE},
        {
            "type": "event",
            "priority": 5,
            "limit": 10,
            "perils": "wind",
            "reinstatements": 1,
            **ELIGIBLE,
        },
        {
            "priority": 2,
            "limit": 10,
            "aad": 3,
            "reinstatements": 2,
            "corridor_from": 5,
            "corridor_to": 9,
            "corridor_share": 0.5,
        },
        {"priority": 2, "limit": "unlimited", "franchise_threshold": 6},
    ],
    ids=str,
)
def test_both_engines_apply_every_term(layer):
    count = 300_000
    (exact,), (simulated,) = (
        records(RE_PRICE(each, table(layer))) for each in (ACCOUNT, RE_SIMULATE(ACCOUNT, count))
    )
    assert (exact["method"], "accuracy" in exact["warning"]) == ("exact", False)
    assert simulated["expected_recovery"] == approx(
        exact["expected_recovery"], abs=4 * simulated["std_error"]
    )
    assert simulated["expected_commission"] == approx(
        exact["expected_commission"], abs=4 * 1.5 / math.sqrt(count)
    )
    assert simulated["reinstatement_factor"] == approx(
        exact["reinstatement_factor"], abs=4 / math.sqrt(count)
    )
    for name in ("attachment_probability", "full_limit_probability", "exhaustion_probability"):
        assert simulated[name] == approx(exact[name], abs=4 * math.sqrt(exact[name] / count) + 1e-9)


def test_attritional_losses_count_in_the_gross_and_not_per_loss():
    small = [ACCOUNT[0], ACCOUNT[1]]
    layers = table(
        {"type": "quota_share", "share": 0.2},
        {"limit": 10, "priority": 0},
        {"type": "aggregate", "limit": 10, "priority": 0},
    )
    for losses in (small, RE_SIMULATE(small)):
        quota, *others = records(RE_PRICE(losses, layers))
        assert quota["expected_recovery"] == approx(10, abs=4 * quota["std_error"] + 1e-9)
        assert [row["expected_recovery"] for row in others] == [0, 0]
        (curve,) = records(RE_EP(losses, 2))
        assert (curve["oep"], curve["aep"]) == (0, approx(49.33, abs=0.2))


def test_an_inuring_layer_is_simulated_and_its_efficiency_says_how_it_was_bought():
    layers = table(
        {"type": "quota_share", "share": 0.5, "beta": 0.1},
        {"limit": 1.5e6, "priority": 1e6, "reinstatements": 2, "inuring": 2, "beta": 0.1},
    )
    quota, excess = records(RE_PRICE(TOWER_MODEL, layers))
    assert (quota["method"], excess["method"]) == ("exact", "simulation")
    assert excess["expected_recovery"] == approx(2_995_597.85 / 2, abs=4 * excess["std_error"])
    assert "bought alone" in records(RE_EFFICIENCY(TOWER_MODEL, layers))[1]["warning"]


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        (
            {"type": "surplus", "reinstatements": 1},
            "'reinstatements': does not apply to the type surplus",
        ),
        ({"type": "aggregate", "aad": 1}, "'aad': does not apply"),
        ({"type": "surplus", "index_clause": "full"}, "'index_clause': does not apply"),
        ({"type": "quota_share", "share": 0.5}, "'priority': does not apply"),
        ({"type": "quota_share", "priority": None}, "a quota share needs its cession"),
        ({"type": "stop_loss"}, "'subject_premium': must be given"),
        ({"type": "surplus"}, "needs the sum_insured"),
        ({"type": "cat"}, "'cat' is not one of"),
        ({"limit": "50%"}, "'limit': is a rate"),
        ({"commission": 0.2}, "needs the layer's premium"),
        ({"corridor_from": 1}, "'corridor_to': is blank"),
        ({"index_clause": "severe"}, "'index_margin': goes with"),
        ({"index_margin": 0.1}, "'index_margin': goes with"),
        ({"index_clause": "full"}, "needs claims with development_year, paid and index"),
        (
            {"perils": "wnd"},
            "names the peril 'wnd', and the losses have wind. Did you mean 'wind'?",
        ),
        ({"reinstatements": 1, "pro_rata_time": True}, "needs each claim's date"),
        ({"swing_loading": 1.2, "swing_min": 0.01, "swing_max": 0.1}, "needs the subject_premium"),
    ],
)
def test_a_term_that_cannot_be_applied_is_refused_by_every_function(terms, message):
    claims, layer = (
        [["year", "peril", "amount"], [1, "wind", 9]],
        table({"limit": 5, "priority": 5, "beta": 0, **terms}),
    )
    years = RE_YLT(claims, 1)
    calls = [
        *(
            (function, years, layer)
            for function in (RE_PRICE, RE_EFFICIENCY, RE_PAYMENTS, RE_PERILS, RE_YEARS_NEEDED)
        ),
        *((function, claims, layer) for function in (RE_RECOVERIES, RE_BURNING_COST)),
        (RE_EP, years, 1, layer),
    ]
    for function, *arguments in calls:
        with refused(message):
            function(*arguments)
