"""Every kind of table, in the forms that underwriters send, gives the figures of the clean one."""

import csv
import datetime as dt
import io

import openpyxl
import pytest
from pytest import approx

from pyfuncs import udfs as u
from pyfuncs.cache.memory import memory
from tests.cases import TOWER_LAYERS, TOWER_MODEL, records, refused

CLAIMS = [
    ["claim", "date", "amount"],
    *([f"S-{n}", dt.date(2015 + n % 6, n, 9 + n), 1e6 + 400_000.25 * n] for n in range(1, 13)),
]
LAYERS = [
    ["layer", "limit", "priority", "share"],
    ["Première", 3e6, 2e6 + 0.5, 0.75],
    ["B", 5e6, 5e6, 1],
]
GENERATORS = [
    ["generator", "frequency", "severity", "threshold", "shape"],
    ["fire", 5.5, "pareto", 1e6, 2.5],
    ["motor", 2.25, "pareto", 1e6, 1.75],
]
LONG = [
    ["line", "simulation", "premium", "large"],
    *(
        [line, n, 9000.5, 1000 * (n * k % 7)]
        for n in range(1, 13)
        for k, line in ((1, "a"), (2, "b"))
    ),
]
X = [["a", "b"], *([n + 0.5, n * 7 % 5 + 1000.25] for n in range(8))]
Y = [["y"], *([n**2 + 1000.5] for n in range(8))]
SD = {"risk_measure": "sd"}
KINDS = {
    "claims": (CLAIMS, lambda t: u.RE_RECOVERIES(t, LAYERS)),
    "layers": (LAYERS, lambda t: u.RE_PRICE(TOWER_MODEL, t)),
    "generators": (GENERATORS, lambda t: u.RE_PRICE(u.RE_SIMULATE(u.RE_MODEL(t), 500), LAYERS)),
    "premiums": (
        [["year", "premium"], *([2015 + n, 1e7 + 0.5 * n] for n in range(6))],
        lambda t: u.RE_BURNING_COST(CLAIMS, LAYERS, t),
    ),
    "index": (
        [["year", "index"], *([2015 + n, 100 + 2.5 * n] for n in range(8))],
        lambda t: u.RE_ASIF(CLAIMS, t, 2022),
    ),
    "profile": (
        [["sum_insured", "premium", "loss_ratio", "c"], [4e6, 9e5, 0.6, 3], [2e7, 5e5, 0.65, 3.5]],
        lambda t: u.RE_EXPOSURE(t, LAYERS),
    ),
    "events": (
        [["event", "rate", "mean"], ["a", 0.1, 5e6], ["b", 0.01, 3e7]],
        lambda t: u.RE_PRICE(u.RE_ELT(t), LAYERS),
    ),
    "periods": (
        [["period", "event", "loss"], [1, "a", 5e6 + 0.5], [3, "b", 3e7]],
        lambda t: u.RE_PRICE(u.RE_YLT(t, 4), LAYERS),
    ),
    "triangle": (
        [
            ["year", "development_year", "amount"],
            [2020, 1, 1000.5],
            [2020, 2, 1500],
            [2021, 1, 900],
        ],
        u.RE_CHAIN_LADDER,
    ),
    "wide triangle": (
        [
            ["AY", 12, 24, 36],
            [2019, 950, 1400, 1650.25],
            [2020, 1000.5, 1500, None],
            [2021, 900, None, None],
        ],
        u.RE_CHAIN_LADDER,
    ),
    "scenarios": (
        [["return_period", "loss"], [10, 5e6 + 0.5], [100, 2e7]],
        lambda t: u.RE_PRICE(u.RE_SCENARIO_MODEL(t), LAYERS),
    ),
    "patterns": (
        [["pattern", "share"], ["slow", 0.25], ["slow", 0.75]],
        lambda t: u.RE_SHOW(
            u.RE_MODEL([[*GENERATORS[0], "pattern"], [*GENERATORS[1], "slow"]], t), "patterns"
        ),
    ),
    "bounds": ([["term", "min", "max"], ["a", 0.5, 5e6], ["b", 1, 2]], lambda t: u.RE_DESIGN(t, 4)),
    "quotes": (
        [
            ["layer", "limit", "priority", "quote", "expected_recovery", "sd"],
            *([f"L{n}", 1e6, 5e5, 2e5 + n + 0.5, 1e5, 3e5] for n in range(3)),
        ],
        u.RE_BETA,
    ),
    "long simulations": (LONG, lambda t: u.RE_CAPITAL(u.RE_PORTFOLIO(t, None, None, SD))),
    "wide simulations": (
        [["a premium", "a large"], *([9000.5, 1000 * (n % 7)] for n in range(12))],
        lambda t: u.RE_CAPITAL(u.RE_PORTFOLIO(t, None, None, SD)),
    ),
    "correlation": (
        [["line", "a", "b"], ["a", 1, 0.25], ["b", 0.25, 1]],
        lambda t: u.RE_CAPITAL(u.RE_PORTFOLIO(LONG, None, t, SD)),
    ),
    "x": (X, lambda t: u.RE_VALIDATE(u.RE_KRIGE(t, Y))),
    "y": (Y, lambda t: u.RE_VALIDATE(u.RE_KRIGE(X, t))),
}


def typed(cell, thousands, point, date):
    if isinstance(cell, dt.date):
        return cell.strftime(date)
    if isinstance(cell, float):
        return f"{cell:,}".translate({ord(","): thousands, ord("."): point})
    return cell


def as_text(encoding, delimiter, thousands, point, date):
    def write(rows, folder):
        text = io.StringIO()
        writer = csv.writer(text, delimiter=delimiter)
        writer.writerows([typed(cell, thousands, point, date) for cell in row] for row in rows)
        (path := folder / "données.csv").write_bytes(text.getvalue().encode(encoding))
        return path

    return write


def dressed(rows):
    """Under a title, beside an empty column, with stray spaces and an empty row."""
    header, first, *rest = ([None, *row] for row in rows)
    header = [cell and f" {cell} " for cell in header]
    return [["Renewal pack, confidential"], [], header, first, [], *rest]


def on_a_second_sheet(rows, folder):
    book = openpyxl.Workbook()
    book.active["A1"] = "Read me"
    sheet = book.create_sheet("Data")
    for row in dressed(rows):
        sheet.append([typed(cell, "", ".", "%Y-%m-%d") for cell in row])  # numbers stored as text
    book.save(path := folder / "pack.xlsx")
    return path


FORMS = {
    "marked utf-8": as_text("utf-8-sig", ",", ",", ".", "%m/%d/%Y"),
    "french": as_text("cp1252", ";", "\xa0", ",", "%d/%m/%Y"),
    "german": as_text("utf-16", "\t", ".", ",", "%d.%m.%Y"),
    "titled": lambda rows, folder: as_text("utf-8", ",", "", ".", "%F")(dressed(rows), folder),
    "second sheet": on_a_second_sheet,
    "whole columns": lambda rows, _: [[*row, None] for row in rows] + [[None] * 3] * 5000,
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_form_changes_nothing(kind, form, tmp_path):
    rows, use = KINDS[kind]
    assert str(use(FORMS[form](rows, tmp_path))) == str(use(rows))


@pytest.mark.parametrize("kind", [each for each in KINDS if each not in ("correlation", "y")])
def test_a_total_is_left_out_and_shown(kind):
    rows, use = KINDS[kind]
    columns = list(zip(*rows[1:], strict=True))[1:]
    total = [
        "Total",
        *(
            sum(filter(None, each)) if isinstance(each[0], int | float) else None
            for each in columns
        ),
    ]
    clean, found = use(rows), use([*rows, total])
    assert str([row[:-1] for row in found]) == str([row[:-1] for row in clean])
    memory().clear()
    for table in (found, use([*rows, total])):
        assert table[1][-1].count(f"row {len(rows) + 1}, a total, left out") == 1


def test_a_note_outlives_its_handles_place_in_memory():
    model = u.RE_MODEL([*GENERATORS, ["Total", 7.75]])
    memory().clear()
    assert "generators: row 4, a total, left out" in u.RE_PRICE(model, LAYERS)[1][-1]


def amounts(claims, **settings):
    rows = records(u.RE_RECOVERIES(claims, [["limit", "priority", "aal"], [1e9, 0, 1e9]], settings))
    return [row["amount"] for row in rows], rows[0]["warning"]


def test_totals_with_other_labels_or_none():
    events = [["event", "rate", "mean"], ["a", 0.1, 5], ["b", 0.2, 7], [None, 0.3, 12]]
    (row,) = records(u.RE_PRICE(u.RE_ELT(events), [["limit", "priority"], [100, 0]]))
    assert (row["expected_recovery"], "a total" in row["warning"]) == (approx(1.9), True)
    claims = [["claim", "year", "amount"], ["a", 1, 5], ["b", 1, 7], ["Total refinery", 1, 9]]
    assert amounts(claims) == ([5, 7, 9], "")
    with refused("row 5: this row is labelled as a total"):
        amounts([*claims, ["Total year 1", 1, 21], ["c", 2, 4]])
    for label in ("Total", "Total programme"):
        with refused("row 4: this row is labelled as a total"):
            u.RE_PRICE(TOWER_MODEL, [*LAYERS, [label, 8e6, 2e6, 1]])
    assert "sum of the others" in u.RE_TAIL([*range(1, 30), 435])[1][-1]


@pytest.mark.parametrize(
    "header",
    [
        ["Année de survenance", "MONTANT DU SINISTRE (€)"],
        ["Year", "Amount EUR"],
        ["year", "amount_eur"],
        ["Exercice", "Coût en euros"],
        ["Year", "Loss (100%)"],
    ],
)
def test_headers_with_units(header):
    assert amounts([header, ["2019/20", "5m"], [2020, "250k"]]) == ([5e6, 2.5e5], "")


def test_a_scale_in_a_header_and_a_misspelt_column_are_shown():
    assert "'Montant (k€)' is not applied" in amounts([["year", "Montant (k€)"], [1, 5]])[1]
    premiums = [["year", "premium", "weigth"], *([2015 + n, 10, n] for n in range(6))]
    assert (
        "'weigth' is not read: is it weight?" in u.RE_BURNING_COST(CLAIMS, LAYERS, premiums)[1][-1]
    )


def test_a_header_in_percent():
    def recovery(share, **settings):
        layers = [[*TOWER_LAYERS[0], "Share (%)"], [*TOWER_LAYERS[1], share]]
        return u.RE_PRICE(TOWER_MODEL, layers, settings)[1][1] / 2_995_597.85

    assert [recovery(50), recovery("50%"), recovery(0.5, percentages="fractions")] == approx(
        [0.5] * 3
    )
    assert recovery(0.5, percentages="points") == approx(0.005)
    with refused("0.5 could be 0.5% or 50%. Give the setting percentages"):
        recovery(0.5)


def test_negative_claims_are_refused_or_counted():
    claims = [["year", "amount"], [1, 5], [1, "(500)"], [2, 6], [2, -1]]
    with refused("row 3, column 'amount': '(500)' is negative") as error:
        amounts(claims)
    assert str(error.value).endswith("negative_claims: omit. See also row 5")
    assert amounts(claims, negative_claims="omit") == (
        [5, 6],
        "2 negative claims left out (rows 3, 5)",
    )


@pytest.mark.parametrize(
    ("claims", "said"),
    [
        ([["claim", "year", "amount"], ["a", 1, 5], ["a", 1, 6]], "a repeated reference"),
        ([["date", "amount"], [43861, 5], ["2020-01-31", 5]], "the date and amount of another"),
        ([["year", "amount"], [1, 1234567], [1, 1234567]], "the year and amount of another"),
    ],
)
def test_duplicates_are_kept_and_reported(claims, said):
    found, warning = amounts(claims)
    assert (len(found), warning) == (2, f"1 row with {said} counted as claims (row 3)")


def test_equal_round_amounts_in_a_year_are_no_duplicates():
    assert amounts([["year", "amount"], [1, 5e6], [1, 5e6]]) == ([5e6, 5e6], "")


def test_another_code_page_is_doubted_until_it_is_named(tmp_path):
    (path := tmp_path / "a.csv").write_bytes(b"claim,year,amount\n\xcf\xee\xe6\xe0\xf0,1,5\n")
    assert "give the setting encoding" in amounts(path)[1]
    assert amounts(path, encoding="cp1251") == ([5], "")


def test_a_blank_row_in_a_range_of_points_is_refused():
    with refused("x, row 3 is blank"):
        u.RE_KRIGE([*X[:2], [None, None], *X[2:]], Y)
