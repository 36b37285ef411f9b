from pytest import approx

from pyfuncs.udfs import RE_BETA_MODEL, RE_SELECT, RE_WALK, RE_WALK_TOTAL
from tests.cases import TOWER_MODEL, TOWER_PRICES, column, records, refused, table

LOADING = {"beta": 0.1, "expenses": 0.2}
FIRST = {"layer": "first", "limit": 3e6, "priority": 2e6, "reinstatements": 2}
MEAN, SD, PURE = TOWER_PRICES[0].values()
FACTOR = MEAN / PURE


def test_the_premium_and_its_load_are_the_estimates():
    layers = table(FIRST | {"share": 0.5, "premium": 2e6})
    estimate = table(
        {"layer": "first", "expected_recovery": 2e6, "pure_premium": 1e6, "warning": "x"}
    )
    (row,) = records(RE_SELECT(TOWER_MODEL, layers, estimate, None, LOADING))
    sd = 0.5 * SD * (2e6 / (0.5 * MEAN)) ** 0.5  # the model's, at the estimate's frequency
    premium = (1e6 + 0.1 * sd / 2) / 0.8
    assert (row["selected_premium"], row["rol"]) == approx((premium, premium / 1.5e6))
    assert (row["offered_premium"], row["offered_over_selected"]) == approx((1e6, 1e6 / premium))
    assert (row["market_quote"], row["warning"]) == (None, "x")
    with refused("must have the model's layers"):
        RE_SELECT(TOWER_MODEL, table(FIRST | {"layer": "other"}), estimate)


def test_the_market_quotes_at_its_own_beta():
    figures = ["layer", "limit", "priority", "quote", "expected_recovery", "sd"]
    quotes = [figures, *([n, 1e6 * n, 2e6, 1.3e5 * n, 1e5 * n, 1e5 * n] for n in range(1, 13))]
    market = RE_BETA_MODEL(quotes, "line")
    (row,) = records(RE_SELECT(TOWER_MODEL, table(FIRST | {"share": 0.5}), None, market, LOADING))
    asked = 0.5 * (MEAN + 0.3 * SD) / FACTOR
    assert [row[f"market_{each}"] for each in ("quote", "low", "high")] == approx([asked] * 3)
    assert row["selected_premium"] == approx(0.5 * (MEAN + 0.1 * SD) / FACTOR / 0.8)


def test_a_premium_that_is_a_term_stands():
    layers = table({"type": "quota_share", "share": 0.3, "subject_premium": 2e7})
    (row,) = records(RE_SELECT(TOWER_MODEL, layers, None, None, LOADING))
    assert row["selected_premium"] == approx(6e6)
    assert "its terms set its premium" in row["warning"]


def test_a_programmes_walk_adds_up_its_layers():
    """Pareto claims of shape 2 above 1 cost 1/P - 1/(P + L) each."""
    last, this = (
        [["frequency", "severity", "threshold", "shape"], [n, "pareto", 1, 2]] for n in (12, 24)
    )
    before, after = ([["limit", "priority"], [1, 1], [limit, 2]] for limit in (4, 1))
    total = RE_WALK_TOTAL(RE_WALK(last, this, before, after))
    steps = ["last year", "frequency", "severity", "structure", "settings", "this year"]
    assert column(total, "step").tolist() == steps
    assert column(total, "premium") == approx([10, 20, 20, 16, 16, 16])
    stacked = [[row[n] for n in ("level", "base", "rise", "fall")] for row in records(total)]
    assert stacked[1] + stacked[3] + stacked[5] == approx([0, 10, 10, 0, 0, 16, 0, 4, 16, 0, 0, 0])
