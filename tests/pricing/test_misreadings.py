"""Tables that could be priced, but not as their author meant."""

import math

import pytest
from pytest import approx

from pyfuncs import udfs
from tests.cases import TOWER_LAYERS, TOWER_MODEL, records, refused, table

EVENTS = [["event", "rate", "mean"], [1, 0.1, 2e6], [2, 0.02, 8e6], [3, 0.004, 3e7]]
TEN = [["limit", "priority", "reinstatements"], [10, 10, 0]]
VALUED = ["claim", "year", "development_year", "paid", "outstanding"]
PREMIUMS = [["year", "premium"], [2020, 100], [2021, 100]]


def yearly(amount):
    return [["year", "amount"], [2020, amount], [2021, amount]]


def burnt(*arguments):
    return records(udfs.RE_BURNING_COST(*arguments))[0]


def test_one_event_under_two_perils():
    with refused("under two perils"):
        udfs.RE_ELT([["event", "rate", "mean", "peril"], [1, 0.1, 4, "wind"], [1, 0.1, 4, "surge"]])


def test_one_peril_under_two_names():
    model = udfs.RE_ELT(EVENTS)
    views = [["view", "peril", "losses"], ["a", "wind", model], ["b", "windstorm", model]]
    with refused("no view has every peril"):
        udfs.RE_VIEWS(views, TOWER_LAYERS)


def test_a_blend_warns_of_a_missed_target_and_of_nothing_else():
    reference = {"view": "reference", "peril": "wind", "losses": udfs.RE_ELT(EVENTS)}
    curve = [
        {"view": "b", "peril": "wind", "return_period": period, "loss": loss}
        for period, loss in ((10, 2e6), (50, 2e7), (200, 6e7), (1000, 1e8))
    ]
    rows = records(udfs.RE_VIEWS(table(reference, *curve), TOWER_LAYERS[:2]))
    assert "reference" not in rows[0]["warning"]
    assert "for a target of 100,000,000" in rows[1]["warning"]


def test_a_proportional_corridor_on_other_premiums():
    terms = {"subject_premium": 200, "corridor_from": 0.7, "corridor_to": 0.9}
    with refused("loss ratios"):
        burnt(yearly(90), table({"type": "quota_share", "share": 1, **terms}), PREMIUMS)


def test_growth_cannot_take_a_burning_cost_beyond_the_cover():
    assert burnt(yearly(20), TEN, PREMIUMS, {"subject_premium": 300})[
        "expected_recovery"
    ] == approx(10)


def test_ages_in_months():
    with refused("looks like months"):
        burnt([VALUED, ["a", 2020, 12, 0, 10], ["a", 2020, 24, 20, 0]], TEN)


def test_incremental_payments():
    claims = [VALUED, ["a", 2020, 1, 6, 0], ["a", 2020, 2, 4, 0]]
    assert "paid falls for 1 claim" in burnt(claims, TEN)["warning"]


def test_an_index_on_its_own_base():
    with refused("another base"):
        burnt([[*VALUED, "index"], ["a", 2020, 1, 20, 0, 903]], TEN)


def test_own_factors_keep_the_payment_history():
    claims = [[*VALUED, "to_ultimate"], ["a", 2020, 1, 0, 10, 1.5]]
    settings = {"discount_rate": 0.1}
    assert burnt(claims, TEN, None, settings)["expected_recovery"] == pytest.approx(5 / 1.1**1.5)
    assert "no payment history" in burnt(udfs.RE_DEVELOP(claims), TEN, None, settings)["warning"]


def test_indexing_twice():
    index = [["year", "index"], [2020, 100], [2021, 110]]
    with refused("as if already"):
        udfs.RE_ASIF(udfs.RE_ASIF(yearly(5), index, 2021), index, 2021)


def test_inuring_by_names_and_numbers():
    layers = [["layer", "limit", "priority", "inuring"], ["a", 1, 1, 1], ["b", 1, 1, "a"]]
    with refused("mixes names with numbers"):
        burnt(yearly(5), [*layers, ["c", 1, 1, 3]])


def test_a_blended_price_keeps_its_warnings():
    prices = [["layer", "expected_recovery", "sd", "years", "warning"], ["a", 5, 3, 10, "doubt"]]
    assert records(udfs.RE_CREDIBILITY(prices, prices))[0]["warning"] == "doubt"


def test_a_walk_starts_from_last_years_own_price():
    layers, this = TOWER_LAYERS[:2], udfs.RE_SIMULATE(TOWER_MODEL, 1000)
    for last in (TOWER_MODEL, udfs.RE_SIMULATE(TOWER_MODEL, 3000)):
        first = records(udfs.RE_WALK(last, this, layers, layers))[0]
        assert first["premium"] == records(udfs.RE_PRICE(last, layers))[0]["commercial_premium"]


def test_a_walk_across_a_renamed_peril():
    models = [table({**records(TOWER_MODEL)[0], "peril": name}) for name in ("wind", "storm")]
    layers = [table({"limit": 3e6, "priority": 2e6, "perils": n}) for n in ("wind", "storm")]
    steps = records(udfs.RE_WALK(*models, *layers))
    assert steps[-1]["premium"] == pytest.approx(steps[0]["premium"])


def _wind(shape, name="x"):
    terms = {"frequency": 2, "severity": "pareto", "threshold": 100, "shape": shape}
    return udfs.RE_MODEL(table({"generator": name, "peril": "wind"} | terms))


def _blend(model):
    return udfs.RE_BLEND([["view", "losses"], ["a", model]], [["view", "weight"], ["a", 1]], FEW)


FEW = {"years": 2000}


def test_a_blend_remembers_its_tail_and_its_threshold():
    layers = [["limit", "priority"], ["unlimited", 200], [50, 20]]
    endless, low = records(udfs.RE_PRICE(_blend(_wind(0.9)), layers))
    assert math.isnan(endless["expected_recovery"])
    assert "below the threshold" in low["warning"]


def test_blends_that_share_no_draws_cannot_share_a_peril():
    for other in (_blend(_wind(2, "y")), _wind(2)):
        lines = [
            udfs.RE_LINE(name, losses, 9, None, None, FEW | {"shared_perils": "wind"})
            for name, losses in (("a", _blend(_wind(2))), ("b", other))
        ]
        with refused("would not have the same wind events"):
            udfs.RE_PORTFOLIO(lines)


def test_a_lines_layers_keep_their_warnings():
    layers = [["limit", "priority"], [500, 0], [600, 0]]
    line = udfs.RE_LINE("a", _wind(2), 900, None, layers, FEW | {"beta": 0.1})
    assert "below the threshold" in str(udfs.RE_SHOW(line))


def test_a_limit_on_each_claim_does_not_bound_attritional_losses():
    terms = {"severity": "pareto", "threshold": 0.5, "shape": 0.9, "subject_premium": 100}
    model = table(terms | {"attritional": True})
    layer = table({"type": "quota_share", "share": 0.5, "limit": 10})
    for losses in (model, udfs.RE_SIMULATE(model, 2000)):
        assert "infinite" in udfs.RE_PRICE(losses, layer)[1][-1]


def test_open_claims_develop_across_a_gap_in_their_valuations():
    rows = [["a", 2018, 1, 0, 100], ["a", 2018, 3, 200, 0], ["b", 2020, 1, 0, 100]]
    claims = [["claim", "year", "development_year", "paid", "outstanding"], *rows]
    assert [row["amount"] for row in records(udfs.RE_DEVELOP(claims))] == [200, 200]


def test_late_small_claims_do_not_raise_a_high_layer():
    header = ["claim", "year", "amount", "reported_year", "valuation_year"]
    large = [[year, year, 1000, year, 2020] for year in (2019, 2020)]
    late = [[f"late {n}", 2019, 1, 2020, 2020] for n in range(9)]
    burning = udfs.RE_BURNING_COST([header, *large, *late], [["limit", "priority"], [500, 500]])
    assert burning[1][1] == 500


def test_given_claims_are_walked_in_one_step():
    header = ["claim", "date", "development_year", "paid", "outstanding", "index", "sum_insured"]
    rows = [[n, "2020-06-01", 1, 60, 0, 100, 500] for n in range(2)]
    last = udfs.RE_YLT([header, *rows], 1)
    this = udfs.RE_YLT([[*header, "event"], *([*row, "storm"] for row in rows)], 1)
    layer = table({"type": "event", "limit": 100, "priority": 50})
    steps = {row["step"]: row["premium"] for row in records(udfs.RE_WALK(last, this, layer, layer))}
    assert (steps["last year"], steps["losses"]) == (20, 70)


@pytest.mark.parametrize(("reference", "other"), [(0.9, 3), (3, 0.9)])
def test_a_blend_has_the_tail_of_the_views_with_weight(reference, other):
    views = [["view", "losses"], ["reference", _wind(reference)], ["b", _wind(other)]]
    years = udfs.RE_BLEND(views, [["view", "weight"], ["b", 1]], FEW)
    endless, level = records(
        udfs.RE_PRICE(years, [["limit", "priority"], ["unlimited", 200], [50, 100]])
    )
    assert math.isnan(endless["expected_recovery"]) == (other < 1)
    assert "threshold" not in level["warning"]


def test_a_gap_does_not_distort_a_step_that_other_claims_measure():
    rows = [["a", 2018, 1, 0, 100], ["a", 2018, 2, 0, 150], ["a", 2018, 3, 200, 0]]
    rows += [["c", 2018, 1, 0, 100], ["c", 2018, 3, 200, 0], ["d", 2020, 1, 0, 100]]
    claims = [["claim", "year", "development_year", "paid", "outstanding"], *rows]
    assert [row["amount"] for row in records(udfs.RE_DEVELOP(claims))] == pytest.approx([200] * 3)
