"""The templates, used as an underwriter would: paste, type, recalculate, read."""

import csv
import datetime as dt
import logging
import re

import numpy as np
import openpyxl
import pytest
from pytest import approx

from pyfuncs.cli import main
from pyfuncs.udfs import (
    RE_ASIF,
    RE_BLEND,
    RE_BURNING_COST,
    RE_ELT,
    RE_EXPOSURE,
    RE_PRICE,
    RE_RATE,
    RE_RENEWAL,
    RE_SHOW,
)
from pyfuncs.workbooks.layouts import laid_out, samples
from pyfuncs.workbooks.templates import TEMPLATES, template_path
from tests.cases import column, records
from tests.workbook_tools import edit, named, parts, shown_rows, values

LOADING = {"beta": 0.1, "expenses": 0.1}
FRONTIERS = {"Towers": ("Cost", "Capital relief"), "Frontier": ("Capital", "Return")}
SEARCHED = (*FRONTIERS, "Factors")
"""A last digit can send a genetic search to other points, so another processor finds others."""
OPTIONAL = dict.fromkeys(
    ("Premiums", "Claims index", "Premium index", "Profile", "Quotes", "Last year")
)


def used(tmp_path, name="property-renewal", tables=(), settings=(), code=0):
    path = edit(template_path(name), tables, settings, tmp_path / "book.xlsx")
    assert main(["run", str(path), "--out", str(path)]) == code
    return path


def figures(path, sheet, title):
    return [row[title] for row in shown_rows(path, sheet)]


def checks(path):
    return " ".join(f"{row['Status'] or ''} {row['Message']}" for row in shown_rows(path, "Checks"))


def layout(path):
    book = openpyxl.load_workbook(path)
    cells = {
        (sheet.title, cell.coordinate): (
            getattr(cell.value, "text", cell.value) if cell.data_type == "f" else None,
            cell.number_format,
        )
        for sheet in book
        for cell in sheet._cells.values()
        if sheet.title not in SEARCHED or cell.row <= 5
    }
    names = {name: each.attr_text for name, each in book.defined_names.items()}
    rules = [
        (str(each.sqref), each.formula1) for s in book for each in s.data_validations.dataValidation
    ]
    widths = [each.width for sheet in book for each in sheet.column_dimensions.values()]
    charts = [
        re.findall(rb"<c:f>(.*?)<|<a:t>(.*?)<", xml)
        for n, xml in parts(path).items()
        if "charts/c" in n
    ]
    return cells, names, rules, widths, charts


def numbers(path, *, loosely=False):
    """Every value. Another processor may round otherwise, and so give other handles."""
    return {
        (sheet.title, cell.coordinate): re.sub(r":[0-9a-f]{12}$", "", str(cell.value))
        if cell.data_type != "n" or cell.value is None
        else approx(cell.value, rel=1e-6)
        if loosely
        else cell.value
        for sheet in values(path)
        for cell in sheet._cells.values()
        if (sheet.title not in SEARCHED or cell.row < 5)
        and (sheet.title, cell.column) != ("Workings", 4)  # how many rows each step has
    }


def assert_one_frontier(paths, sheet, along, figure):
    """Each search's points lie on the other's curve, to 3% of its height."""
    curves = [
        [(r[along], r[figure]) for r in shown_rows(each, sheet) if r["Point"] != "today"]
        for each in paths
    ]
    (x, y), (other_x, other_y) = (np.array(each).T for each in curves)
    shared = (other_x >= x.min()) & (other_x <= x.max())
    assert shared.mean() > 0.8
    assert np.interp(other_x[shared], x, y) == approx(other_y[shared], abs=0.03 * y.max())


@pytest.mark.parametrize("name", TEMPLATES)
def test_a_template_is_current_and_free_of_errors(name, tmp_path):
    result = laid_out(name).calculated(None)
    assert (result.failures, result.missing) == ([], [])
    (fresh := tmp_path / "fresh.xlsx").write_bytes(result.content)
    stored, advice = template_path(name), "python -m pyfuncs.workbooks.layouts"
    assert layout(stored) == layout(fresh), advice
    assert numbers(stored) == numbers(fresh, loosely=True), advice
    for sheet in FRONTIERS.keys() & values(stored).sheetnames:
        assert_one_frontier((stored, fresh), sheet, *FRONTIERS[sheet])
    summary = openpyxl.load_workbook(stored).active
    assert (summary.title, summary.page_setup.fitToHeight or 1) == ("Summary", 1)
    assert "ynthetic" in str(list(values(stored)["Summary"].values)[:3])
    assert summary.data_validations.count
    for part, xml in parts(stored).items():
        assert "charts/c" not in part or b"<c:pt " in xml.partition(b"numCache")[2]


def direct_prices(claims, layers, threshold, settings):
    """The same steps with no workbook."""
    return records(
        RE_RATE(
            RE_RENEWAL(claims, None, None, settings | {"threshold": threshold}), layers, settings
        )
    )


def pasted(name, request):
    """Claims, layers, threshold and period."""
    if name == "synthetic":
        random = np.random.default_rng(5)
        rows = zip(
            random.integers(2001, 2021, 2000).tolist(), random.pareto(2, 2000) + 1, strict=True
        )
        return [["year", "amount"], *([y, round(a, 6)] for y, a in rows)], (5, 5), 3, (2001, 2020)
    with (request.getfixturevalue("data") / f"{name}.csv").open() as file:
        header, *rows = csv.reader(file)
    if name == "danish_fire":
        rows = [[dt.datetime.fromisoformat(date), *map(float, rest)] for date, *rest in rows]
        return [header, *rows], (30, 20), 10, (1980, 1990)
    return (
        [header, *([float(each) for each in row] for row in rows)],
        (5e6, 3e6),
        1.2e6,
        (1988, 2001),
    )


@pytest.mark.parametrize("name", ["synthetic", "danish_fire", "secura_motor"])
def test_pasted_claims_give_the_prices_of_the_functions(name, request, tmp_path):
    claims, (limit, priority), threshold, (first, last) = pasted(name, request)
    layers = [
        ["limit", "priority", "reinstatements"],
        [limit, priority, 2],
        [limit, limit + priority, 1],
    ]
    typed = {"Threshold": threshold, "First year": first, "Last year": last}
    path = used(tmp_path, tables=OPTIONAL | {"Claims": claims, "Layers": layers}, settings=typed)
    period = {"first_year": first, "last_year": last}
    direct = direct_prices(claims, layers, threshold, LOADING | period)
    summary = values(path)["Summary"]
    for name, cells in (
        ("expected_recovery", "B"),
        ("low", "C"),
        ("high", "D"),
        ("commercial_premium", "E"),
    ):
        assert [summary[f"{cells}{n}"].value for n in (7, 8)] == approx([r[name] for r in direct])
    burning = column(RE_BURNING_COST(claims, layers, None, period), "expected_recovery")
    assert [summary[cell].value for cell in ("B17", "B18")] == approx(burning, rel=1e-12)
    assert summary["E9"].value == approx(sum(row["commercial_premium"] for row in direct))
    assert len(figures(path, "As-if", "Amount")) == len(claims) - 1
    assert all(figures(path, "As-if", "Amount"))
    assert "ynthetic" not in checks(path) + summary["A3"].value
    assert "Profile, Quotes: empty" in checks(path)


def test_the_sample_is_indexed_and_scaled_for_growth():
    """A burning cost by hand, from the sheets."""
    path = template_path("property-renewal")
    index, premium_index = (
        {row["year"]: row["index"] for row in shown_rows(path, f"{each} index")}
        for each in ("Claims", "Premium")
    )
    premiums = sum(
        row["premium"] * premium_index[2027] / premium_index[row["year"]]
        for row in shown_rows(path, "Premiums")
    )
    as_if = [
        row["amount"] * index[2027] / index[row["date"].year] for row in shown_rows(path, "Claims")
    ]
    third = np.clip(np.array(as_if) - 7e6, 0, 5e6).sum()
    assert values(path)["Summary"]["B19"].value == approx(
        third / premiums * samples.SUBJECT_PREMIUM
    )


def test_the_casualty_model_does_not_inflate_its_claims_twice():
    path = template_path("casualty-renewal")
    claims = RE_ASIF(samples.casualty_claims(), samples.index(0.04), 2027)
    premiums = RE_ASIF(samples.premiums(6e7, 0.03), samples.index(0.03), 2027)
    patterns = [["pattern", "share"], *(["liability", each] for each in samples.payment_shares())]
    settings = {"subject_premium": samples.SUBJECT_PREMIUM}
    paid = RE_RENEWAL(claims, premiums, None, settings | {"inflation": 0.04}, patterns)
    flat = RE_RENEWAL(claims, premiums, None, settings | {"inflation": 0})
    sizes = [column(RE_SHOW(each, "generators"), "mean_annual_loss") for each in (paid, flat)]
    assert sizes[0] == approx(sizes[1])
    layers = [
        ["limit", "priority", "reinstatements", "index_clause"],
        [2e6, 2e6, "unlimited free", "full"],
    ]
    (first,) = records(RE_PRICE(paid, layers, LOADING | {"discount_rate": 0.025}))
    assert figures(path, "Model price", "Commercial premium")[0] == approx(
        first["commercial_premium"]
    )
    assert first["expected_recovery"] < 0.9 * first["undiscounted_recovery"]


def test_the_cat_price_is_that_of_the_blend():
    path = template_path("cat-renewal")
    views, weights, layers = (
        [list(row) for row in values(path)[name].iter_rows(min_row=4, values_only=True)]
        for name in ("Views", "Weights", "Layers")
    )
    views[1][2] = RE_ELT(samples.events())
    direct = column(RE_PRICE(RE_BLEND(views, weights), layers, LOADING), "commercial_premium")
    assert figures(path, "Results", "Selected premium") == approx(direct)


def test_added_layers_are_all_priced_and_named_as_text(tmp_path):
    names = ["=1+1", "@SUM(A1)", *(f"L{n}" for n in range(8))]
    rows = ([name, 1e6, 1e6 * (2 + n), 1] for n, name in enumerate(names))
    path = used(
        tmp_path, tables={"Layers": [["layer", "limit", "priority", "reinstatements"], *rows]}
    )
    assert figures(path, "Results", "Layer") == names
    summary = values(path)["Summary"]
    assert (summary["A12"].value, summary["A13"].value) == ("and 5 more rows", "Total")
    assert summary["E13"].value == approx(sum(figures(path, "Results", "Selected premium")))
    assert main(["run", str(path), "--freeze", "--out", str(tmp_path / "frozen.xlsx")]) == 0
    assert main(["roll", str(path)]) == 0
    for other, sheet in (("frozen.xlsx", "Results"), ("book 2028.xlsx", "Last year")):
        cells = openpyxl.load_workbook(tmp_path / other)[sheet]["A"]
        assert [cell.data_type for cell in cells if cell.value in names[:2]] == ["s", "s"]


@pytest.mark.parametrize(
    ("name", "sheet"),
    [
        *((f"{each}-renewal", "Layers") for each in ("property", "casualty", "cat")),
        ("structuring", "Today"),
    ],
)
def test_a_changed_layer_simulates_and_fits_nothing_again(name, sheet, tmp_path, caplog):
    book = openpyxl.load_workbook(path := used(tmp_path, name))
    book[sheet]["D6" if name == "cat-renewal" else "C6"].value *= 1.1
    book.save(path)
    with caplog.at_level(logging.INFO, "pyfuncs"):
        assert main(["run", str(path), "--out", str(path)]) == 0
    ran = set(re.findall(r"computing RE_(\w+)", caplog.text))
    assert ran & {"PRICE", "EFFICIENCY"}
    assert not ran & {
        "SIMULATE",
        "FIT",
        "RENEWAL",
        "BLEND",
        "BETA_MODEL",
        "SURROGATE",
        "OPTIMISE",
        "TREATY_FRONTIER",
    }


def test_a_bad_cell_is_named_once_by_its_row_on_the_sheet(tmp_path):
    claims = samples.property_claims()
    claims[20][1] = "see email"
    path = used(tmp_path, tables={"Claims": claims}, code=1)
    assert checks(path).count("Failed") == 1
    assert "claims, row 24, column 'amount': 'see email' is not a number" in checks(path)
    summary = values(path)["Summary"]
    assert (summary["A3"].value[:9], summary["C7"].value or None) == ("Not ready", None)


def test_sample_rows_left_under_a_short_paste_are_noticed(tmp_path):
    claims = samples.property_claims()
    mixed = [claims[0], *([date, amount + 1] for date, amount in claims[1:50]), *claims[50:]]
    assert "Layers, Claims: synthetic" in checks(
        used(tmp_path, tables=OPTIONAL | {"Claims": mixed})
    )


def test_a_claim_beyond_the_range_is_not_lost_in_silence(tmp_path):
    book = openpyxl.load_workbook(template_path("property-renewal"))
    book["Claims"]["B20005"] = 9e6
    book.save(path := tmp_path / "book.xlsx")
    main(["run", str(path), "--out", str(path)])
    assert "Failed Claims: some cells lie outside" in checks(path)
    assert values(path)["Summary"]["A3"].value.startswith("Not ready")


@pytest.mark.parametrize("name", ["property-renewal", "casualty-renewal"])
def test_rolling_forward_starts_the_walk_from_this_years_price(name, tmp_path):
    path = used(tmp_path, name, settings={"Beta": 0.2, "Severity": "lognormal"})
    before = path.read_bytes()
    assert main(["roll", str(path)]) == 0
    rolled = tmp_path / "book 2028.xlsx"
    starts = [row["Premium"] for row in shown_rows(rolled, "Walk") if row["Step"] == "last year"]
    assert starts == approx(figures(path, "Model price", "Commercial premium"), rel=1e-12)
    *_, older, old, new = shown_rows(rolled, "Claims index")
    assert (new["year"], new["index"]) == (2028, approx(old["index"] ** 2 / older["index"]))
    assert shown_rows(rolled, "Premiums") == shown_rows(path, "Premiums")
    assert "still those of 2027" in checks(rolled)
    assert path.read_bytes() == before


def test_rolling_a_cat_renewal_keeps_its_results_and_its_charts(tmp_path):
    path, out = template_path("cat-renewal"), tmp_path / "next.xlsx"
    assert main(["roll", str(path), "--out", str(out)]) == 0
    title = "Selected premium"
    assert figures(out, "Last year", title) == approx(figures(path, "Results", title))
    assert parts(out).keys() == parts(path).keys()


def test_what_cannot_be_rolled(tmp_path, capsys):
    broken = edit(
        template_path("property-renewal"), settings={"Expenses": 2}, out=tmp_path / "a.xlsx"
    )
    for source in (broken, template_path("market")):
        assert main(["roll", str(source), "--out", str(tmp_path / "next.xlsx")]) == 2
    said = capsys.readouterr().err
    assert "expenses: must be a fraction" in said
    assert "not a renewal workbook" in said


def test_new_copies_a_template_and_writes_over_nothing(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    assert main(["new", "--list"]) == main(["new", "market"]) == main(["new", "market"]) == 0
    listed = capsys.readouterr().out
    assert all(name in listed for name in TEMPLATES)
    assert (tmp_path / "market-2.xlsx").read_bytes() == template_path("market").read_bytes()
    assert main(["new", "batch", "--out", "market.xlsx"]) == main(["new", "property"]) == 2
    assert "Did you mean 'property-renewal'" in capsys.readouterr().err


def test_years_and_premiums_that_do_not_go_together(tmp_path):
    claims, premiums = samples.property_claims(), samples.premiums(6e7, 0.025)
    recent = [claims[0], *(row for row in claims[1:] if row[0].year > 2014)]
    said = checks(used(tmp_path, tables={"Claims": recent}, settings={"Subject premium": 1.2e8}))
    assert "no claim in 2012 to 2014" in said
    assert "it is 2.04 times the last premium observed" in said
    assert "the profile's premium is 0.50 times the subject premium" in said
    said = checks(used(tmp_path, tables={"Premiums": [*premiums, [2027, 6e7]]}))
    assert "Failed Year priced: the experience runs to 2027" in said


def test_an_offer_changes_neither_the_selected_premium_nor_the_walk(tmp_path):
    sample = template_path("property-renewal")
    rows = [row | {"premium": 1e6} for row in shown_rows(sample, "Layers")]
    path = used(tmp_path, tables={"Layers": [list(rows[0]), *(list(row.values()) for row in rows)]})
    assert figures(path, "Results", "On offer") == [1e6] * 4
    for sheet, title in (("Results", "Selected premium"), ("Walk", "Premium")):
        assert figures(path, sheet, title) == approx(figures(sample, sheet, title))


def test_casualty_claims_that_are_at_ultimate_already(tmp_path):
    layers = [["limit", "priority", "reinstatements"], [2e6, 2e6, "unlimited free"]]
    path = used(
        tmp_path, "casualty-renewal", {"Claims": samples.property_claims(), "Layers": layers}
    )
    assert "Failed" not in checks(path)
    assert figures(path, "Results", "Selected premium")[0] > 0


def test_a_profile_alone_three_claims_and_your_own_generators(tmp_path):
    path = used(tmp_path, tables={"Claims": None})
    exposed = RE_EXPOSURE(
        samples.risk_profile(), [["limit", "priority", "reinstatements"], [13e6, 12e6, 1]]
    )
    assert figures(path, "Results", "Expected recovery")[3] == approx(exposed[1][1])
    three = [["year", "amount"], [2015, 2.5e6], [2019, 3e6], [2024, 8e6]]
    path = used(tmp_path, tables={"Claims": three, "Profile": None})
    assert "worth only" in checks(path)
    book = openpyxl.load_workbook(path)
    sheet, _, top = named(book, "GeneratorsCells")
    for place, value in enumerate(["own", 2, None, "pareto", 4e6, 2], 1):
        sheet.cell(top + 1, place, value)
    book["Layers"]["F6"] = "unlimited free"
    book.save(path)
    assert main(["run", str(path), "--out", str(path)]) == main(["roll", str(path)]) == 0
    assert figures(path, "Results", "Expected recovery")[1] == approx(2 * 4e6 * (1 - 4 / 7))
    assert "your own generators" in checks(path)
    steps = shown_rows(tmp_path / "book 2028.xlsx", "Walk")
    assert steps[0]["Premium"] == approx(figures(path, "Results", "Selected premium")[0])


def test_one_event_table_with_no_other_view(tmp_path):
    events = [["rate", "mean"], [0.5, 30], [0.1, 100]]
    layers = [["type", "limit", "priority"], ["event", 50, 20]]
    tables = {"Events": events, "Layers": layers, "Views": None, "Weights": None, "Quotes": None}
    (row,) = shown_rows(used(tmp_path, "cat-renewal", tables), "Blend price")
    assert row["Expected recovery"] == approx(0.5 * 10 + 0.1 * 50, abs=4 * row["Standard error"])
