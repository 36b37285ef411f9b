"""Triangles in every form give the factors of the plain one."""

import datetime as dt
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from pyfuncs import udfs as u
from tests.cases import TOWER_LAYERS, column, records, refused

LONG = ["year", "development_year", "amount"]
SIZE = 5


def synthetic(seed):
    """Cumulative amounts by origin, from 2016, and by age."""
    random = np.random.default_rng(seed)
    moves = (
        random.uniform(80, 120, (SIZE, 1))
        * [1, 0.6, 0.3, 0.1, 0.03]
        * random.uniform(0.8, 1.2, (SIZE, SIZE))
    )
    return [row[: SIZE - n].tolist() for n, row in enumerate(moves.cumsum(axis=1).round(2))]


def factors(rows):
    steps = [[row[k : k + 2] for row in rows if len(row) > k + 1] for k in range(SIZE - 1)]
    return [sum(b for _, b in each) / sum(a for a, _ in each) for each in steps]


def long(rows, header, origin, age):
    return [
        header,
        *([origin(n), age(n, k), v] for n, row in enumerate(rows) for k, v in enumerate(row)),
    ]


def wide(rows, corner, ages, empty=None):
    body = ([2016 + n, *row, *[empty] * n] for n, row in enumerate(rows))
    return [[corner, *ages], *body]


def year(n):
    return 2016 + n


def moves(rows):
    return [np.diff(row, prepend=0).tolist() for row in rows]


def by_valuation(rows):
    body = ([2016 + n, *[None] * n, *row] for n, row in enumerate(rows))
    return [["UW year", *(dt.date(2016 + k, 12, 31) for k in range(SIZE))], *body]


MONTHS = range(12, 72, 12)
FORMS = {
    "from 0": (1, lambda t: long(t, ["AY", "lag", "paid"], year, lambda n, k: k)),
    "months": (1, lambda t: long(t, LONG, year, lambda n, k: 12 * k + 12)),
    "mid-year": (0.5, lambda t: long(t, LONG, year, lambda n, k: 12 * k + 6)),
    "in quarters": (
        1,
        lambda t: long(t, ["origin", "age", "values"], year, lambda n, k: 4 * k + 4),
    ),
    "valuation years": (
        1,
        lambda t: long(t, ["origin", "development", "incurred"], year, lambda n, k: 2016 + n + k),
    ),
    "valuation dates": (
        0.5,
        lambda t: long(t, ["AY", "As at", "Net"], year, lambda n, k: f"30/06/{2016 + n + k}"),
    ),
    "first of January": (
        1,
        lambda t: long(t, ["AY", "As at", "Net"], year, lambda n, k: f"{2017 + n + k}-01-01"),
    ),
    "treaty years": (
        1,
        lambda t: long(t, LONG, lambda n: f"{2008 + n}-{9 + n:02}", lambda n, k: k + 1),
    ),
    "quarters": (
        0.25,
        lambda t: long(
            t, ["origin", "lag", "amount"], lambda n: f"{2020 + n // 4}Q{n % 4 + 1}", lambda n, k: k
        ),
    ),
    "origin months": (
        1 / 12,
        lambda t: long(
            t,
            ["origin", "valuation", "amount"],
            lambda n: f"2020-0{n + 1}",
            lambda n, k: f"2020-0{n + k + 1}",
        ),
    ),
    "incremental": (1, lambda t: long(moves(t), LONG, year, lambda n, k: k + 1)),
    "wide": (1, lambda t: wide(t, "Accident Year", MONTHS)),
    "wide, with no corner": (
        1,
        lambda t: [["Motor, paid"], *wide(t, None, [f"Dev {k}" for k in range(SIZE)])],
    ),
    "wide, with zeros to come": (1, lambda t: wide(t, "AY", [f"{k}m" for k in MONTHS], 0)),
    "wide, with dashes": (1, lambda t: wide(t, "AY", range(1, 6), "-")),
    "wide, incremental": (1, lambda t: [["Incremental paid"], *wide(moves(t), "AY", MONTHS)]),
    "wide, with a total": (
        1,
        lambda t: [
            *wide(t, "AY", MONTHS),
            ["Total", *(sum(r[k] for r in t if k < len(r)) for k in range(SIZE))],
        ],
    ),
    "wide, by valuation": (1, by_valuation),
    "newest first": (1, lambda t: [[row[0], *row[:0:-1]] for row in by_valuation(t)]),
    "spans of months": (1, lambda t: wide(t, "AY", [f"{k - 12}-{k}" for k in MONTHS])),
    "from N": (1, lambda t: wide(t, "Survenance", ["N", "N+1", "N+2", "N+3", "N+4"])),
    "a title of movements": (1, lambda t: [["Large loss movement report"], *wide(t, "AY", MONTHS)]),
    "running sums": (
        1,
        lambda t: [["AY", *MONTHS], *([2016 + n, *r, *r[-1:] * n] for n, r in enumerate(t))],
    ),
    "treaty years at their ends": (
        1,
        lambda t: long(
            t,
            ["UWY", "As at", "Net"],
            lambda n: f"{2016 + n}/{17 + n}",
            lambda n, k: f"30/06/{2017 + n + k}",
        ),
    ),
    "origins across": (
        1,
        lambda t: [list(row) for row in zip(*wide(t, "Age", MONTHS), strict=True)],
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_the_plain_factors(form):
    first_age, write = FORMS[form]
    for seed in range(3):
        rows = synthetic(seed)
        found = u.RE_CHAIN_LADDER(write(rows))
        assert column(found, "factor")[:-1] == approx(factors(rows))
        assert found[1][0] == approx(first_age)
        plain = u.RE_TRIANGLE(write(rows))
        assert column(plain, "amount") == approx([each for row in rows for each in row])
        assert column(u.RE_CHAIN_LADDER(plain), "ultimate") == approx(column(found, "ultimate"))


@pytest.mark.parametrize("form", ["months", "valuation years", "wide", "wide, by valuation"])
def test_a_triangle_is_no_list_of_claims(form):
    with refused("this is a triangle"):
        u.RE_BURNING_COST(FORMS[form][1](synthetic(0)), TOWER_LAYERS)


def test_cells_that_were_never_recorded_are_unknown():
    rows = [[2019, 2, 200], [2019, 3, 220], [2020, 1, 100], [2020, 2, 150], [2021, 1, 100]]
    assert column(u.RE_CHAIN_LADDER([LONG, *rows]), "factor") == approx([1.5, 1.1, 1])
    gap = [[2018, 1, 100], [2018, 3, 400], [2020, 1, 50]]
    assert column(u.RE_CHAIN_LADDER([LONG, *gap]), "factor") == approx([2, 2, 1])
    holed = u.RE_TRIANGLE([LONG, *gap, [2019, 1, 9], [2019, 2, 1]], {"incremental": True})
    assert (column(holed, "amount").tolist(), "1 movement left out" in holed[1][-1]) == (
        [100, 9, 10, 50],
        True,
    )


def test_whether_it_is_incremental_is_said_or_can_be_set():
    rows = [
        LONG,
        [2020, 1, 100],
        [2020, 2, 40],
        [2020, 3, 10],
        [2021, 1, 120],
        [2021, 2, 50],
        [2022, 1, 110],
    ]
    found = u.RE_CHAIN_LADDER(rows)
    assert column(found, "ultimate").sum() == approx(
        150 + 170 * 150 / 140 + 110 * 310 / 220 * 150 / 140
    )
    assert "read as incremental" in found[1][-1]
    assert u.RE_CHAIN_LADDER(rows, {"incremental": False})[1][1] == approx(90 / 220)
    doubtful = [LONG, [2020, 1, 100], [2020, 2, 150], [2020, 3, 110], [2021, 1, 90], [2021, 2, 140]]
    assert "say which with the setting incremental" in u.RE_CHAIN_LADDER(doubtful)[1][-1]
    rising = [
        ["AY", "Payment year", "Payments"],
        [2020, 2020, 20],
        [2020, 2021, 60],
        [2021, 2021, 9],
    ]
    assert "speak of payments" in u.RE_CHAIN_LADDER(rising)[1][-1]


def test_ages_in_no_clear_unit_are_asked_about():
    rows = [["origin", "age", "amount"], *([2020, k, k] for k in range(1, 21))]
    with refused("Give the setting age_unit"):
        u.RE_TRIANGLE(rows)
    assert u.RE_TRIANGLE(rows, {"age_unit": "quarters"})[-1][1] == 5


def test_a_last_valuation_between_year_ends():
    """Each origin pays 100, evenly over four years."""
    ends = [(2016 + k, 12) for k in range(5)] + [(2021, 6)]
    rows = [
        [origin, f"{y}-{m:02}-30", 100 * min((y - origin + m / 12) / 4, 1)]
        for origin in range(2016, 2022)
        for y, m in ends
        if y >= origin
    ]
    found = u.RE_CHAIN_LADDER([["year", "valuation", "amount"], *rows])
    assert (column(found, "ultimate").sum(), "interpolated" in found[1][-1]) == (approx(600), True)


def test_several_lines_are_picked_or_added_on_request():
    one, two = synthetic(1), synthetic(2)
    rows = [[*LONG, "LOB"]]
    for name, each in (("motor", one), ("fire", two)):
        rows += [[*row, name] for row in long(each, LONG, year, lambda n, k: k + 1)[1:]]
    with refused("differ in 'LOB' (motor, fire). Pick one with the setting where"):
        u.RE_CHAIN_LADDER(rows)
    assert column(u.RE_CHAIN_LADDER(rows, {"where": "lob = fire"}), "factor")[:-1] == approx(
        factors(two)
    )
    both = [np.add(a, b).tolist() for a, b in zip(one, two, strict=True)]
    assert column(u.RE_CHAIN_LADDER(rows, {"columns": "lob = ignore"}), "factor")[:-1] == approx(
        factors(both)
    )


def chainladder_samples():
    import chainladder
    from chainladder.utils.data._manifest import SAMPLES

    return chainladder, SAMPLES, Path(chainladder.__file__).parent / "utils" / "data"


@pytest.mark.filterwarnings("ignore")
def test_the_chainladder_packages_files_give_its_factors():
    """For each file, its first measure in money; of several lines, the first with no zero cell.

    Two have no factors of the package's to compare with, and have their own test.
    """
    package, samples, folder = chainladder_samples()
    assert len(samples) == len(list(folder.glob("*.csv"))) > 42
    for name, about in samples.items():
        if name in ("prism", "friedland_gl_self_insurer"):
            continue
        measure = next((each for each in about["columns"] if "ount" not in each), None)
        frame = pd.read_csv(folder / f"{name}.csv", encoding="utf-8-sig")
        settings = {"columns": f"{measure} = amount"}
        if keys := about["index"]:
            key, frame = next(
                (k, f) for k, f in frame.groupby(keys, sort=False) if f[measure].min() > 0
            )
            settings["where"] = "; ".join(f"{a} = {b}" for a, b in zip(keys, key, strict=True))
        shape = {each: about[each] for each in ("origin", "development", "cumulative")}
        theirs = package.Triangle(
            frame, columns=[measure], development_format=about.get("development_format"), **shape
        )
        theirs = package.Development().fit(theirs.incr_to_cum()).ldf_
        wanted = dict(zip(theirs.ddims.tolist(), theirs.values.ravel().tolist(), strict=True))
        ours = u.RE_CHAIN_LADDER(folder / f"{name}.csv", settings)[1:-1]
        measured = {round(12 * row[0]): row[1] for row in ours if not np.isnan(row[1])}
        assert len(measured) > 2, name
        assert measured == approx({age: wanted.get(age, 1) for age in measured}), name
        assert all(age in measured or not abs(each - 1) > 0 for age, each in wanted.items()), name


def test_its_ledger_of_claims_and_its_single_valuation():
    _, _, folder = chainladder_samples()
    ledger = pd.read_csv(folder / "prism.csv", parse_dates=["AccidentDate", "PaymentDate"])
    paid = ledger.groupby([ledger["AccidentDate"].dt.year, ledger["PaymentDate"].dt.year])[
        "Paid"
    ].sum()
    wanted = {(a, b - a + 1): v for (a, b), v in paid.groupby(level=0).cumsum().items()}
    ours = u.RE_TRIANGLE(folder / "prism.csv", {"columns": "Paid = amount"})[1:]
    assert {row[:2]: row[2] for row in map(tuple, ours) if row[:2] in wanted} == approx(wanted)
    rows = records(u.RE_CHAIN_LADDER(folder / "friedland_gl_self_insurer.csv"))
    assert all("nothing measures this step" in row["warning"] for row in rows[:-1])
