"""Allocated expenses, by hand, by closed forms, and against a plain settlement."""

import numpy as np
import pytest
from pytest import approx

from pyfuncs import udfs as u
from tests.cases import column, records, refused, table

LAYER = {"limit": 3e6, "priority": 2e6, "reinstatements": "unlimited free"}
PARETO = {"frequency": 2, "severity": "pareto", "threshold": 1e6, "shape": 2}


def layer(alae, **terms):
    return table(LAYER | {"alae": alae} | terms)


def claims(*rows, header=("year", "amount", "alae")):
    return [list(header), *map(list, rows)]


def priced(*arguments):
    return records(u.RE_PRICE(*arguments))[0]


@pytest.mark.parametrize(
    ("alae", "paid"), [("included", 3e6), ("pro rata", 2.5e6), ("excluded", 2e6), (None, 2e6)]
)
def test_one_claim_by_every_route(alae, paid):
    given, terms = claims((2020, 4e6, 1e6)), layer(alae)
    years = u.RE_YLT(given, 1)
    assert column(u.RE_BURNING_COST(given, terms), "expected_recovery") == approx([paid])
    for result, name in (
        (u.RE_PRICE(years, terms), "expected_recovery"),
        (u.RE_PERILS(years, terms), "expected_recovery"),
        (u.RE_PAYMENTS(years, terms), "expected_payment"),
        (u.RE_RECOVERIES(given, terms), "recovery"),
    ):
        assert column(result, name) == approx([paid])
        assert ("alae is blank" in records(result)[0]["warning"]) == (alae is None)


def test_expenses_lift_a_small_claim_into_the_layer():
    years = u.RE_YLT(claims((1, 1.9e6, 0), (1, 1e6, 1.5e6), (1, 0, 2.2e6)), 1)
    assert priced(years, layer("included"))["expected_recovery"] == approx(7e5)
    assert priced(years, layer("pro_rata"))["expected_recovery"] == 0
    shared = table({"type": "quota_share", "share": 0.5, "alae": "pro_rata"})
    assert "ALAE and no amount" in priced(years, shared)["warning"]


def test_pro_rata_erodes_no_cover_and_pays_no_reinstatement():
    years = u.RE_YLT(claims((1, 4e6, 8e6)), 1)
    row = priced(years, layer("pro_rata", reinstatements=1))
    assert (row["expected_recovery"], row["reinstatement_factor"]) == approx((6e6, 1 + 2 / 3))
    assert (row["full_limit_probability"], row["exhaustion_probability"]) == (0, 0)


def test_an_event_shares_all_its_expenses():
    header = ("year", "amount", "alae", "event")
    years = u.RE_YLT(
        claims((1, 4e6, 0, "a"), (1, 4e6, 1e6, "a"), (1, 0, 1e6, "a"), header=header), 1
    )
    row = priced(years, layer("pro_rata", type="event", aal=2e6))
    assert row["expected_recovery"] == approx(2e6 + 2e6 * 2 / 8)


def plain(year, layers):
    """Each layer's recovery on a year's claims, each layer net of those before it."""
    left, totals = [list(each) for each in year], []
    for terms in layers:
        so_far = recovered = total = 0.0
        for claim in left:
            amount, alae = claim
            loss = amount + alae * (terms["alae"] == "included")
            so_far += min(max(loss - terms["priority"], 0), terms["limit"])
            paid = min(max(so_far - terms["aad"], 0), terms["aal"]) - recovered
            recovered += paid
            part = terms["share"] * paid / loss
            off = part * amount, part * alae * (terms["alae"] != "excluded")
            claim[:] = amount - off[0], alae - off[1]
            total += sum(off)
        totals.append(total)
    return totals


@pytest.mark.parametrize("first", ["included", "pro_rata", "excluded"])
@pytest.mark.parametrize("second", ["included", "pro_rata", "excluded"])
def test_an_inuring_programme_against_a_plain_settlement(first, second):
    random = np.random.default_rng(0)
    years = random.lognormal([1, 0], 1, (40, 6, 2))
    layers = [
        {"limit": 4, "priority": 5, "aad": 1, "aal": 7, "share": 0.7, "alae": first, "inuring": 1},
        {"limit": 3, "priority": 3, "aad": 2, "aal": 6, "share": 0.9, "alae": second, "inuring": 2},
    ]
    given = claims(*((n, *each) for n, year in enumerate(years.tolist(), 1) for each in year))
    wanted = np.array([plain(year, layers) for year in years.tolist()])
    handle = u.RE_YLT(given, 40)
    assert column(u.RE_PRICE(handle, table(*layers)), "expected_recovery") == approx(wanted.mean(0))
    (row,) = records(u.RE_EP(handle, [[10]], table(*layers)))
    gross = years.sum(axis=(1, 2))
    assert row["aep"] in map(approx, np.sort(gross)[-5:-3])
    assert row["net_aep"] in map(approx, np.sort(gross - wanted.sum(1))[-5:-3])


def pareto_mean(threshold):
    """Of 3m xs 2m, on two claims a year of shape 2."""
    return 2 * threshold**2 * (1 / 2e6 - 1 / 5e6)


@pytest.mark.parametrize(
    ("alae", "mean"),
    [
        ("included", pareto_mean(1.25e6)),
        ("pro_rata", 1.25 * pareto_mean(1e6)),
        ("excluded", pareto_mean(1e6)),
    ],
)
def test_a_model_has_its_closed_form_exactly_and_by_simulation(alae, mean):
    model = table(PARETO | {"alae": 0.25})
    exact, simulated = priced(model, layer(alae)), priced(u.RE_SIMULATE(model), layer(alae))
    assert (exact["expected_recovery"], exact["method"]) == (approx(mean), "exact")
    assert simulated["expected_recovery"] == approx(mean, abs=4 * simulated["std_error"])
    assert exact["warning"] == simulated["warning"] == ""


@pytest.mark.parametrize("simulated", [False, True])
@pytest.mark.parametrize("principle", ["sd", "tvar", "wang"])
def test_one_ratio_pro_rata_scales_the_money_and_nothing_else(simulated, principle):
    def figures(ratio, alae):
        model = table(PARETO | {"alae": ratio})
        losses = u.RE_SIMULATE(model) if simulated else model
        settings = {"principle": principle, "beta": 0.1, "discount_rate": 0.03}
        return priced(losses, layer(alae, reinstatements=1, aad=5e5), settings)

    bare, shared = figures(0, None), figures(0.25, "pro_rata")
    for name in ("expected_recovery", "sd", "tvar", "commercial_premium", "undiscounted_recovery"):
        assert shared[name] == approx(1.25 * bare[name])
    for name in ("reinstatement_factor", "exhaustion_probability", "full_limit_probability"):
        assert shared[name] == approx(bare[name])


def test_different_ratios_pro_rata_are_simulated():
    row = priced(table(PARETO | {"alae": 0.5}, PARETO), layer("pro_rata"))
    assert row["method"] == "simulation"
    assert row["expected_recovery"] == approx(2.5 * pareto_mean(1e6), abs=4 * row["std_error"])


def test_included_is_a_larger_claim_under_an_index_clause_and_discounting():
    terms, settings = layer("included", index_clause="full"), {"discount_rate": 0.04}
    patterns = [["pattern", "year", "share"], ["slow", 1, 0.3], ["slow", 2, 0.3], ["slow", 3, 0.4]]
    slow = PARETO | {"pattern": "slow", "inflation": 0.05}
    one, other = (
        priced(u.RE_MODEL(table(slow | more), patterns), terms, settings)
        for more in ({"alae": 0.25}, {"fx": 1.25})
    )
    assert one["expected_recovery"] == approx(other["expected_recovery"])


def test_gross_holds_the_expenses():
    with_alae, larger = table(PARETO | {"alae": 0.25}), table(PARETO | {"fx": 1.25})
    assert column(u.RE_EP(with_alae), "aep") == approx(column(u.RE_EP(larger), "aep"))
    whole = table({"type": "quota_share", "share": 1, "alae": "pro_rata"})
    assert column(u.RE_EP(with_alae, [[100]], whole), "net_aep") == approx([0], abs=1e-3)
    one, other = (
        records(u.RE_EFFICIENCY(each, layer("included"), {"beta": 0.1}))[0]
        for each in (with_alae, larger)
    )
    for name in ("gross_var", "net_var", "efficiency"):
        assert one[name] == approx(other[name])


def test_a_line_and_a_blend_carry_the_expenses():
    models = table(PARETO | {"alae": 0.25}), table(PARETO | {"fx": 1.25})
    terms, settings = layer("included"), {"beta": 0.1, "years": 2000}
    lines = (u.RE_LINE("a", each, 1e7, 0, terms, settings) for each in models)
    one, other = (
        [cell for row in u.RE_CAPITAL(u.RE_PORTFOLIO(each)) for cell in row if type(cell) is float]
        for each in lines
    )
    assert len(one) > 5
    assert one == approx(other, nan_ok=True)
    years = u.RE_YLT(claims((1, 2e6, 5e5), (2, 1e6, 1e6)), 2)
    views = [["view", "peril", "losses", "projection"], ["own", "wind", years, 2]]
    blend = u.RE_BLEND(views, [["view", "weight"], ["own", 1]])
    assert priced(blend, terms)["expected_recovery"] == approx((3e6 + 2e6) / 2)


def test_a_search_takes_the_setting():
    bounds = [["term", "min", "max"], ["priority", 2e6, 4e6], ["limit", 3e6, 3e6]]
    settings = {"beta": 0.1, "years": 5000, "points": 8, "alae": "included"}
    one, other = (
        records(u.RE_OPTIMISE(table(PARETO | more), bounds, settings))[0]
        for more in ({"alae": 0.25}, {"fx": 1.25})
    )
    assert one["efficiency"] == approx(other["efficiency"], rel=1e-4)


def test_what_cannot_be_applied_is_said():
    assert "carry no ALAE" in priced(table(PARETO), layer("included"))["warning"]
    assert priced(table(PARETO), layer(None))["warning"] == ""
    with refused("included, pro_rata"):
        u.RE_PRICE(table(PARETO), layer("yes"))
    for ratio in (-0.1, 15):
        with refused("a ratio from 0 to 3"):
            u.RE_PRICE(table(PARETO | {"alae": ratio}), layer("included"))
