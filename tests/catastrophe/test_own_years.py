"""Views on their own years, the blend by frequency, and joined tables, against plain sums."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pyfuncs import udfs as u
from tests.cases import records, refused, table

ALL = table({"type": "event", "limit": "unlimited", "priority": 0})
FREQUENCY = {"blend": "frequency"}
HALVES = [["view", "weight"], ["a", 1], ["b", 1]]


def layer(limit, priority, **terms):
    return table({"type": "event", "limit": limit, "priority": priority} | terms)


def priced(losses, layers):
    return records(u.RE_PRICE(losses, layers))[0]


def mean(losses, layers=ALL):
    return priced(losses, layers)["expected_recovery"]


def near(row, expected):
    return row["expected_recovery"] == approx(expected, abs=4 * row["std_error"])


def years(count, *rows, header=("year", "amount")):
    return u.RE_YLT([list(header), *map(list, rows)], count)


def weighted(*rows):
    rows = [(n, *row) for n, row in enumerate(rows, 1)]
    return years(len(rows), *rows, header=("Period", "PeriodWeight", "Loss"))


def hundreds(frequency, variance=None, **terms):
    """Every event takes the whole of 50 xs 50."""
    law = {"severity": "pareto", "threshold": 100, "shape": 3}
    return u.RE_MODEL(table({"frequency": frequency, "frequency_variance": variance} | law | terms))


def views(**losses):
    return [["view", "peril", "losses"], *([name, "wind", each] for name, each in losses.items())]


SECOND = layer(50, 50, aad=50, reinstatements=0)
PLAIN, CLUSTERED = 50 * stats.poisson(1).sf(1), 50 * stats.nbinom(0.7, 1 / 3).sf(1)
SPANNING = ("year", "event", "peril", "amount")


def test_a_view_keeps_its_own_counts():
    rows = records(u.RE_VIEWS(views(a=hundreds(1), b=hundreds(1.4, 4.2)), SECOND))
    assert [row["expected_recovery"] for row in rows] == approx([PLAIN, CLUSTERED], rel=1e-3)


def test_a_view_keeps_its_own_years_and_is_projected():
    rows = table(
        {"view": "a", "peril": "wind", "losses": years(10, (1, 100)), "projection": 2},
        {"view": "b", "peril": "wind", "losses": years(4, (2, 40), (2, 45))},
    )
    found = [row["expected_recovery"] for row in records(u.RE_VIEWS(rows, SECOND))]
    assert found == approx([0, (30 + 40 - 50) / 4])


def test_an_event_spans_the_perils_of_a_view():
    both = years(4, (1, 1, "wind", 60), (1, 1, "surge", 70), (2, 2, "wind", 90), header=SPANNING)
    other = years(5, (3, 1, "wind", 110), (4, 2, "surge", 10), header=SPANNING)
    rows, cover = [["view", "losses"], ["a", both], ["b", other]], layer(100, 100)
    assert [row["expected_recovery"] for row in records(u.RE_VIEWS(rows, cover))] == approx(
        [7.5, 2]
    )
    assert mean(u.RE_BLEND(rows, HALVES, FREQUENCY), cover) == approx(4.75)
    apart = [["view", "weight", "peril"], ["a", 1, "wind"], ["a", 1, "surge"], ["b", 1, "surge"]]
    row = priced(u.RE_BLEND(rows, apart, FREQUENCY), ALL)
    assert "blended as independent" in row["warning"]
    assert row["expected_recovery"] == approx(150 / 4 + (70 / 4 + 10 / 5) / 2)


def test_one_table_for_two_perils_is_not_one_year_twice():
    once = years(10, (1, 100))
    rows = [["view", "peril", "losses"], ["a", "wind", once], ["a", "quake", once]]
    assert records(u.RE_VIEWS(rows, SECOND))[0]["expected_recovery"] == approx(50 / 100)


def test_the_manuals_blend():
    rows, top = views(a=years(100, (1, 200)), b=years(100, (1, 80))), layer(50, 150)
    assert mean(u.RE_BLEND(rows, HALVES), top) == 0
    assert mean(u.RE_BLEND(rows, HALVES, FREQUENCY), top) == approx(0.25)
    with refused("blend"):
        u.RE_BLEND(rows, HALVES, {"blend": "mean"})


@pytest.mark.parametrize("share", [0.5, 1 / 7, 1e-6])
def test_a_blend_by_frequency_mixes_whole_years(share):
    rows = views(a=hundreds(1), b=hundreds(1.4, 4.2))
    blend = u.RE_BLEND(rows, [["view", "weight"], ["a", 1 - share], ["b", share]], FREQUENCY)
    assert near(priced(blend, SECOND), (1 - share) * PLAIN + share * CLUSTERED)


def test_a_blend_by_frequency_of_weighted_years():
    rows = views(a=weighted((0.9, 10), (0.1, 1000)), b=years(7, (3, 700)))
    blend = u.RE_BLEND(rows, [["view", "weight"], ["a", 3], ["b", 7]], FREQUENCY)
    assert mean(blend) == approx(0.3 * 109 + 0.7 * 100)
    assert priced(blend, layer(1, 800))["attachment_probability"] == approx(0.03)


def test_a_curve_in_a_blend_by_frequency():
    curve = [
        {"view": "b", "peril": "wind", "return_period": t, "loss": x} for t, x in ((2, 30), (4, 60))
    ]
    own = {"view": "a", "peril": "wind", "losses": years(4, (1, 10), (1, 5), (3, 40))}
    row = priced(u.RE_BLEND(table(own, *curve), HALVES, FREQUENCY), ALL)
    assert row["expected_recovery"] == approx((55 / 4 + (30 + 15 + 60) / 4) / 2)
    assert "only a curve" in row["warning"]


def test_perils_draw_their_views_independently():
    rows = [["view", "peril", "losses"]]
    for peril in ("wind", "quake"):
        rows += [["a", peril, hundreds(1)], ["b", peril, hundreds(0)]]
    blend = u.RE_BLEND(rows, HALVES, FREQUENCY)
    assert near(priced(blend, SECOND), PLAIN / 2 + 50 * stats.poisson(2).sf(1) / 4)


def test_a_blend_by_frequency_has_the_heaviest_tail():
    blend = u.RE_BLEND(views(a=hundreds(1), b=hundreds(1, shape=0.9)), HALVES, FREQUENCY)
    assert math.isnan(mean(blend))


def test_short_tables_are_joined_in_every_pairing():
    one, other = [(0.5, 10), (0.3, 60), (0.2, 90)], [(1 / 3, 70), (1 / 3, 0), (1 / 3, 25)]
    both = u.RE_COMBINE([weighted(*one), years(3, (1, 70), (3, 25))])
    expected = sum(p * q * np.clip(x + y - 80, 0, 50) for (p, x), (q, y) in product(one, other))
    assert mean(both, layer(50, 80, type="aggregate")) == approx(expected)


@pytest.mark.parametrize("lengths", [(1000, 1000), (1000, 70_000), (1009, 1013)])
def test_long_tables_keep_their_means_and_are_independent(lengths):
    """Each has its losses in its first tenth, which joining year by year would put together."""
    parts = [years(n, *((y + 1, 100 + k) for y in range(n // 10))) for k, n in enumerate(lengths)]
    p, q = (n // 10 / n for n in lengths)
    both = u.RE_COMBINE(parts)
    assert mean(both) == approx(100 * p + 101 * q, rel=1e-9)
    assert near(priced(both, SECOND), 50 * p * q)


def test_long_weighted_tables_keep_their_means():
    random = np.random.default_rng(1)
    own = [(random.dirichlet(np.ones(n)), np.arange(1.0, n + 1)) for n in (400, 700)]
    both = u.RE_COMBINE([weighted(*zip(w.tolist(), x.tolist(), strict=True)) for w, x in own])
    (p, x), (q, y) = own
    assert mean(both) == approx(p @ x + q @ y, rel=1e-9)
    expected = p @ np.clip(x[:, None] + y - 800, 0, 200) @ q
    assert near(priced(both, layer(200, 800, type="aggregate")), expected)


def test_a_model_beside_years_with_shared_events():
    given = years(4, (1, 1, "wind", 40), (1, 1, "surge", 50), (2, 2, "wind", 45), header=SPANNING)
    both = u.RE_COMBINE([hundreds(0.5, peril="fire"), given])
    row = priced(both, layer(50, 50))
    assert near(row, 25 + 40 / 4)
    assert "4 years is used more than once" in row["warning"]
    assert mean(both, layer(50, 50, perils="wind, surge")) == approx(10)
    with refused("needs each claim's date"):
        priced(both, layer(50, 50, reinstatements=1, pro_rata_time=True))


def test_a_model_is_independent_of_its_own_simulation():
    model = hundreds(0.5)
    row = priced(u.RE_COMBINE([model, u.RE_SIMULATE(model)]), SECOND)
    assert near(row, PLAIN)
    assert "their losses add up" in row["warning"]


def test_joined_claims_keep_their_dates_payments_and_alae():
    header = ("claim", "date", "development_year", "paid", "outstanding", "alae")
    dated = years(1, (1, "2021-07-02", 1, 40, 0, 0), (1, "2021-07-02", 2, 100, 0, 0), header=header)
    small = years(2, ("2021-03-01", 5, 2), header=("date", "amount", "alae"))
    both = u.RE_COMBINE([dated, small])
    assert mean(both, layer("unlimited", 0, alae="included")) == approx(100 + 7 / 2)
    row = priced(both, layer(50, 50, reinstatements=1, pro_rata_time=True))
    assert row["reinstatement_factor"] == approx(1 + 183 / 365)
    paid = records(u.RE_PAYMENTS(both, layer(50, 50)))
    assert [each["expected_payment"] for each in paid] == approx([0, 50, 0])  # none outstanding


def test_what_combine_gives_and_refuses():
    assert u.RE_COMBINE([hundreds(1), hundreds(2, generator="b")]).startswith("Model:")
    with refused("given twice"):
        u.RE_COMBINE([years(2, (1, 5)), years(2, (1, 5))])
    with refused("Ask for fewer years"):
        u.RE_COMBINE([years(1, *((1, n + 1) for n in range(1000))), hundreds(1)])
