"""Claims listings and risk profiles as cedants send them."""

import math

import pytest
from pytest import approx

from pyfuncs import udfs as u
from tests.cases import records, refused, table
from tests.cells.test_forms import amounts

PER_EVENT = table({"type": "event", "limit": 1000, "priority": 500, "aal": 9000})


def recovered(claims, **settings):
    rows = records(u.RE_RECOVERIES(claims, PER_EVENT, settings))
    return sum(row["recovery"] for row in rows), rows[0]["warning"]


def storms(*dates):
    return [
        ["date", "Event", "amount"],
        *([each, "Storm", 400 + n] for n, each in enumerate(dates)),
    ]


def test_an_event_name_that_recurs_months_apart_is_two_events():
    claims = storms("2020-01-15", "2020-11-20", "2020-01-17", "2020-11-21")
    recovery, warning = recovered(claims)
    assert (recovery, "'Storm' lie over 60 days apart" in warning) == (302 + 304, True)
    assert recovered(claims, event_days=365) == (1000, "")
    assert (
        "run on for over 60 days" in recovered(storms("2020-01-01", "2020-02-20", "2020-04-01"))[1]
    )


def test_a_word_that_recurs_in_other_years_is_doubted():
    rows = [[2020, "Fire", 400], [2020, "Fire", 300], [2021, "Fire", 1]]
    assert "'Fire' come in several years" in recovered([["year", "event", "amount"], *rows])[1]


def test_a_loose_date_beside_a_good_year():
    claims = [
        ["Year", "Date", "amount"],
        [2020, "3-5Mar", 3],
        [2020, "2020-09-01", 2],
        [None, "2021-01-05", 1],
    ]
    rows = records(u.RE_RECOVERIES(claims, PER_EVENT))
    assert [(row["year"], row["amount"]) for row in rows] == [(2020, 2), (2020, 3), (2021, 1)]
    assert "1 claim with no clear date (row 2)" in rows[0]["warning"]
    with refused("'3-5Mar' is not a date"):
        amounts([row[1:] for row in claims])


def test_a_few_blanks_are_counted_and_many_refused():
    rows = [[2020, 100 + n] for n in range(40)]
    found, warning = amounts([["year", "amount"], *rows, [2020, None], [2020, "n/a"]])
    assert (len(found), "2 claims with no amount left out" in warning) == (40, True)
    with refused("row 5, column 'amount': is blank"):
        amounts([["year", "amount"], *rows[:3], [2020, None]])
    damage = [["amount", "TIV"], [7, None], *([n * n, 400] for n in range(1, 21))]
    fit = records(u.RE_EXPOSURE_FIT(damage))[0]
    assert (fit["count"], "(row 2)" in fit["warning"]) == (20, True)


def exposed(rate, c=3):
    """The Swiss Re curve, from Bernegger (1997)."""
    b, g = math.exp(3.1 - 0.15 * c * (1 + c)), math.exp(c * (0.78 + 0.12 * c))
    return math.log(((g - 1) * b + (1 - g * b) * b ** min(rate, 1)) / (1 - b)) / math.log(g * b)


@pytest.mark.parametrize(
    ("sizes", "insured"),
    [
        ({"Sum insured": "2m - 3m"}, 2.5e6),
        ({"Band": "2-3m"}, 2.5e6),
        ({"Sum insured": "2,000,000 to 3,000,000"}, 2.5e6),
        ({"Sum insured": "2.000.000 \u2013 3.000.000"}, 2.5e6),
        ({"Sum insured band": "up to 3m"}, 1.5e6),
        ({"From": 2e6, "To": 3e6}, 2.5e6),
        ({"From": 2e6, "To": 3e6, "Number of risks": 10, "Sum insured": 22e6}, 2.2e6),
        ({"From": 2e6, "To": 3e6, "Number of risks": 10, "Sum insured": 2.2e6}, 2.2e6),
        ({"From": 2e6, "To": 3e6, "Sum insured": 22e6}, 2.5e6),
        ({"Band": "over 2m", "No. of risks": 10, "TSI": 40e6}, 4e6),
        ({"Policies": 10, "Total sum insured": 40e6}, 4e6),
    ],
)
def test_bands(sizes, insured):
    profile = table(sizes | {"GWP": 100, "loss_ratio": 0.6, "c": 3})
    found = u.RE_EXPOSURE(profile, table({"limit": 1e6, "priority": 1e6}))[1][1]
    assert found == approx(60 * (exposed(2e6 / insured) - exposed(1e6 / insured)), rel=1e-5)


def test_a_profile_with_an_empty_band_a_total_and_an_open_top():
    header = ["Band", "Risks", "Total SI", "Premium", "loss_ratio", "c"]
    rows = [["0-1m", 10, 5e6, 30, 0.6, 3], ["1m-2m", 0, 0, 0], ["2m+", 2, 8e6, 100, 0.6, 3]]
    layer = table({"limit": 1e6, "priority": 1e6})
    found = u.RE_EXPOSURE([header, *rows, ["Total", 12, 13e6, 130]], layer)[1][1]
    assert found == approx(60 * (exposed(0.5) - exposed(0.25)), rel=1e-5)
    with refused("row 3: this band has no upper end"):
        u.RE_EXPOSURE([[row[0], *row[3:]] for row in (header, rows[0], rows[2])], layer)


@pytest.mark.parametrize(
    "sizes",
    [
        [{"Band": each} for each in ("up to 1m", "up to 2m", "up to 5m")],
        [{"Band": b, "sum_insured": v} for b, v in (("0-1", 5e5), ("1-2", 1.5e6), ("2-5", 3.5e6))],
    ],
)
def test_bands_that_follow_on_or_are_labelled_in_millions(sizes):
    profile = table(*(each | {"premium": 100, "loss_ratio": 0.6, "c": 3} for each in sizes))
    wanted = sum(60 * (exposed(3e6 / each) - exposed(1e6 / each)) for each in (1.5e6, 3.5e6))
    assert u.RE_EXPOSURE(profile, table({"limit": 2e6, "priority": 1e6}))[1][1] == approx(wanted)


@pytest.mark.parametrize("title", ["Amounts in EUR 000", "€000", "in TEUR", "(000s omitted)"])
def test_a_scale_in_a_title(title):
    assert "is not applied" in amounts([[title], ["year", "amount"], [2020, 5]])[1]


def test_several_currencies_under_a_market_header():
    rows = [["year", "amount", "Original currency"], [2020, 5, "USD"], [2020, 6, "JPY"]]
    assert "holds USD and JPY" in amounts(rows)[1]
