import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

from pyfuncs.catastrophe.events import Events
from pyfuncs.udfs import (
    RE_BLEND,
    RE_COMBINE,
    RE_ELT,
    RE_EP,
    RE_MODEL,
    RE_PRICE,
    RE_SCENARIO_MODEL,
    RE_SHOW,
    RE_SIMULATE,
    RE_VIEWS,
    RE_YLT,
)
from tests.cases import TOWER_MODEL, records, refused, table

EVENTS = table(
    {"event": "a", "rate": 0.2, "mean": 30, "sd": 12, "exposure": 100, "peril": "wind"},
    {"event": "b", "rate": 0.05, "mean": 70, "sd": 20, "exposure": 150, "peril": "wind"},
    {"event": "c", "rate": 0.1, "mean": 45, "peril": "wind"},
    {"event": "d", "rate": 0.02, "mean": 120, "peril": "quake"},
)
LAYER = table({"type": "event", "limit": 40, "priority": 25, "reinstatements": 1})


def summary(handle):
    return {row["item"]: row["value"] for row in records(RE_SHOW(handle))}


@pytest.mark.parametrize(
    ("years", "calculation"), [(1000, 1), (10_000, 2)], ids=["mean damage", "full uncertainty"]
)
def test_piwind_published_curves_and_average_loss(data, years, calculation):
    """Oasis's own outputs, in single precision. Only whole ranks are compared."""
    handle = RE_YLT(data / "piwind_gul_splt.csv", years)
    published = pd.read_csv(data / "piwind_gul_ept.csv").query(f"EPCalc == {calculation}")
    published = published[years % published["ReturnPeriod"] == 0]
    for kind, column, error in (
        (1, "oep", 1),
        (2, "oep_tvar", 5),
        (3, "aep", 1),
        (4, "aep_tvar", 5),
    ):
        curve = published[published["EPType"] == kind]
        found = [row[column] for row in records(RE_EP(handle, curve["ReturnPeriod"]))]
        assert len(found) > 10
        assert found == approx(curve["Loss"].tolist(), abs=error)
    average = pd.read_csv(data / "piwind_gul_palt.csv").iloc[calculation - 1]
    assert [summary(handle)[f"{name}_annual_loss"] for name in ("mean", "sd")] == approx(
        [average["MeanLoss"], average["SDLoss"]], abs=0.5
    )


def test_piwind_event_table_and_a_wrong_number_of_years(data):
    path = data / "piwind_gul_melt.csv"
    with refused("give the setting event_rate"):
        RE_ELT(path)
    assert summary(RE_ELT(path, {"event_rate": 0.001}))["mean_annual_loss"] == approx(
        235_819.23, abs=0.5
    )
    sampled = summary(RE_ELT(path, {"event_rate": 0.001, "sample_type": 2}))
    assert sampled["mean_annual_loss"] == approx(232_122.91, abs=0.5)
    with refused("years: must be 1,000 for the mean losses or 10,000 for every sample"):
        RE_YLT(data / "piwind_gul_splt.csv", 5000)


def test_an_oasis_period_table_with_two_summaries():
    header = [
        "Period",
        "PeriodWeight",
        "EventId",
        "Year",
        "Month",
        "Day",
        "SummaryId",
        "SampleId",
        "Loss",
    ]
    rows = [
        [2, 0.25, 7, 2, 7, 2, summary_id, sample, summary_id * loss]
        for summary_id in (1, 2)
        for sample, loss in ((-1, 20), (1, 12), (2, 28))
    ]
    with refused("column 'SummaryId': holds 1, 2. Pick one with the setting summary_id"):
        RE_YLT([header, *rows], 4)
    means, samples = (RE_YLT([header, *rows], years, {"summary_id": 2}) for years in (4, 8))
    assert [row["total"] for row in records(RE_SHOW(samples, "years"))] == [
        0,
        24,
        0,
        0,
        0,
        56,
        0,
        0,
    ]
    layer = table({"limit": 40, "priority": 0, "reinstatements": 1, "pro_rata_time": True})
    assert records(RE_PRICE(means, layer))[0]["reinstatement_factor"] == approx(1 + 183 / 365 / 4)


def test_the_hurricane_table_exactly_and_by_simulation(data):
    events, model = (
        pd.read_csv(data / "us_hurricane_elt.csv"),
        RE_ELT(data / "us_hurricane_elt.csv"),
    )
    layers = [
        ["type", "limit", "priority", "reinstatements"],
        ["event", 5e6, 2e6, "unlimited free"],
        ["event", 5e6, 5e6, 1],
        ["aggregate", 10e6, 10e6, 0],
    ]
    exact, simulated = (
        records(RE_PRICE(each, layers)) for each in (model, RE_SIMULATE(model, 1_000_000))
    )
    assert exact[0]["expected_recovery"] == approx(
        events["rate"] @ (events["loss"] - 2e6).clip(0, 5e6)
    )
    for one, other in zip(exact, simulated, strict=True):
        assert (one["method"], "accuracy missed" in one["warning"]) == ("exact", False)
        assert other["expected_recovery"] == approx(
            one["expected_recovery"], abs=4 * other["std_error"]
        )


def test_eltr_beta_parameters_and_its_impossible_event(data):
    path = data / "eltr_example_elt.csv"
    whole, everything = RE_SHOW(RE_ELT(path)), pd.read_csv(path)
    assert "1 event with an sd too large for a beta law within the exposure (row 5)" in whole[1][-1]
    assert summary(RE_ELT(path))["mean_annual_loss"] == approx(
        everything["rate"] @ everything["mean"]
    )
    rows = pd.read_csv(path).query("id != 4")
    shapes = Events(
        None, rows["mean"], rows["sdevi"] + rows["sdevc"], rows["exp"], None
    ).beta_shapes
    alpha = [
        0.502653061,
        0.1136,
        0.240625,
        1.833333333,
        0.077306122,
        0.808181818,
        0.32109375,
        1.534013605,
        43.99,
    ]
    beta = [100.0279592, 2.7264, 31.8427083, 5.5, 19.2492245, 80.01, 6.1007812, 7.670068, 4355.01]
    assert approx(np.array([alpha, beta]), abs=1e-6) == np.array(shapes)
    variance = rows["rate"] @ (rows["mean"] ** 2 + (rows["sdevi"] + rows["sdevc"]) ** 2)
    assert summary(RE_ELT(rows))["sd_annual_loss"] == approx(math.sqrt(variance))


def test_secondary_uncertainty_in_both_engines():
    model = RE_ELT(EVENTS)
    betas = [
        (0.2, stats.beta(4.075, 9.508333333, scale=100)),
        (0.05, stats.beta(6.066666667, 6.933333333, scale=150)),
    ]
    free = table({"limit": 40, "priority": 25})
    expected = (
        0.1 * 20 + 0.02 * 40 + sum(rate * integrate.quad(law.sf, 25, 65)[0] for rate, law in betas)
    )
    assert records(RE_PRICE(model, free))[0]["expected_recovery"] == approx(expected, rel=1e-8)
    (exact,), (simulated,) = (
        records(RE_PRICE(each, LAYER)) for each in (model, RE_SIMULATE(model, 400_000))
    )
    assert simulated["expected_recovery"] == approx(
        exact["expected_recovery"], abs=4 * simulated["std_error"]
    )
    (point,) = records(RE_EP(model, 20))
    assert 0.02 + sum(rate * law.sf(point["oep"]) for rate, law in betas) == approx(
        -math.log(0.95), rel=1e-5
    )


def test_a_long_table_of_uncertain_events_is_simulated():
    events = [
        ["rate", "mean", "sd", "exposure"],
        *([0.001, 10 + n / 10, 5, 200] for n in range(500)),
    ]
    assert records(RE_PRICE(RE_ELT(events), LAYER))[0]["method"] == "simulation"


def test_curves_by_peril_gross_and_net():
    model = RE_COMBINE(
        [
            RE_ELT(EVENTS),
            RE_MODEL(
                table({"generator": "fire", "frequency": 2, "severity": "exponential", "scale": 3})
            ),
        ]
    )
    exact = {row["peril"]: row for row in records(RE_EP(model, 100, None, {"by": "peril"}))}
    assert list(exact) == ["total", "wind", "quake", "fire"]
    assert (exact["quake"]["oep"], exact["fire"]["oep"]) == approx(
        (120, -3 * math.log(-math.log(0.99) / 2))
    )
    layer = table({"limit": 40, "priority": 25, "perils": "quake"})
    net = {row["generator"]: row for row in records(RE_EP(model, 100, layer, {"by": "generator"}))}
    assert (net["quake"]["net_oep"], net["quake"]["net_aep"]) == (80, 80)
    assert net["wind"]["net_aep"] == approx(net["wind"]["aep"])


def test_a_scenario_model_passes_through_its_scenarios():
    points = {5: 10, 25: 60, 100: 140, 250: 200}
    model = RE_SCENARIO_MODEL([["return period", "loss"], *points.items()])
    assert [row["oep"] for row in records(RE_EP(model, list(points)))] == approx(
        list(points.values()), rel=1e-6
    )
    with refused("losses must rise with the return period"):
        RE_SCENARIO_MODEL([["return period", "loss"], [5, 10], [10, 9]])


def pareto(frequency, threshold, shape):
    return RE_MODEL(
        table(
            {"frequency": frequency, "severity": "pareto", "threshold": threshold, "shape": shape}
        )
    )


def pareto_oep(frequency, threshold, shape, period):
    return threshold * (-math.log1p(-1 / period) / frequency) ** (-1 / shape)


@pytest.fixture
def views():
    curve = (
        {"view": "curve", "peril": "wind", "return_period": t, "loss": x}
        for t, x in ((5, 20), (50, 80), (500, 200))
    )
    return table(
        {"view": "vendor", "peril": "wind", "losses": pareto(1, 8, 1.5)},
        {"view": "reference", "peril": "wind", "losses": pareto(2, 5, 2), "projection": 1.1},
        *curve,
        {"view": "reference", "peril": "quake", "losses": pareto(2, 5, 2)},
    )


def test_a_blends_oep_meets_its_target(views):
    blend = RE_BLEND(views, [["view", "weight"], ["reference", 1], ["vendor", 2], ["curve", 1]])
    found = {
        (row["peril"], row["return_period"]): row["oep"]
        for row in records(RE_EP(blend, [5, 50, 500], None, {"by": "peril"}))
    }
    for period, point in ((5, 20), (50, 80), (500, 200)):
        reference = pareto_oep(2, 5, 2, period)
        target = (reference + 2 * pareto_oep(1, 8, 1.5, period) + point) / 4
        assert found["wind", period] == approx(1.1 * target, rel=1e-5)
        assert found["quake", period] == approx(reference, rel=1e-5)
    assert found["total", 50] > found["wind", 50], (
        "one model for two perils must not share its draws"
    )


def test_all_of_one_view_and_nearly_all_of_it_give_one_price(views):
    whole, nearly = (
        records(
            RE_PRICE(
                RE_BLEND(
                    views, [["view", "weight"], ["vendor", weight], ["reference", 1 - weight]]
                ),
                LAYER,
            )
        )[0]["pure_premium"]
        for weight in (1, 0.9999)
    )
    assert nearly == approx(whole, rel=2e-4)
    by_view = {row["view"]: row for row in records(RE_VIEWS(views, LAYER))}
    own = [
        {"generator": "wind", "frequency": 1, "severity": "pareto", "threshold": 8, "shape": 1.5},
        {"generator": "quake", "frequency": 2, "severity": "pareto", "threshold": 5, "shape": 2},
    ]
    (alone,) = records(RE_PRICE(table(own[0] | {"fx": 1.1}, own[1]), LAYER))
    assert by_view["vendor"]["pure_premium"] == approx(alone["pure_premium"])
    assert "'curve' has no quake losses of its own" in by_view["curve"]["warning"]
    assert "'curve' stops at 500 years" in by_view["curve"]["warning"]


def test_given_years_as_the_reference():
    given = RE_YLT([["year", "amount"], [1, 10], [1, 5], [3, 40]], 4)
    views = table(
        {"view": "own", "peril": "wind", "losses": given},
        *(
            {"view": "v", "peril": "wind", "return_period": t, "loss": x}
            for t, x in ((2, 30), (4, 60))
        ),
    )
    blend = RE_BLEND(views, [["view", "weight"], ["own", 1], ["v", 1]])
    assert [row["total"] for row in records(RE_SHOW(blend, "years"))] == approx([30, 0, 50, 0])


def test_unknown_views_and_perils(views):
    with refused("'vendr' is not a view of views. Did you mean 'vendor'?"):
        RE_BLEND(views, [["view", "weight"], ["vendr", 1]])
    with refused("'hail' is not a peril of views"):
        RE_BLEND(views, [["view", "weight", "peril"], ["vendor", 1, "hail"]])
    with refused("'quake' has no weight above 0"):
        RE_BLEND(views, [["view", "weight", "peril"], ["vendor", 1, "wind"]])
    with refused("names the peril 'hail'"):
        RE_PRICE(TOWER_MODEL, table({"limit": 1, "priority": 1, "perils": "hail"}))
