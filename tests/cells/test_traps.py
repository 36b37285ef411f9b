"""Untidy tables that could be read, wrongly, with no sign of it."""

import openpyxl
import pytest

from pyfuncs import udfs as u
from pyfuncs.cli import main
from tests.cases import TOWER_MODEL, records, refused
from tests.cells.test_forms import amounts

ROWS = [["year", "amount"], [2020, 11], [2020, 23], [2020, 47], [2021, 5]]
READ = [11, 23, 47, 5]


def workbook(path, hidden=(), merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(path)
    return path


def test_a_sheet_with_a_fault_does_not_give_way_to_another(tmp_path):
    faulty, summary = [*ROWS, ["Total", 1], [2022, 4]], [["Year", "Total"], [2020, 81]]
    path = workbook(tmp_path / "a.xlsx", Listing=faulty, Overview=summary)
    with refused("may each hold claims"):
        amounts(path)
    assert amounts(f"{path}!Overview") == ([81], "")
    with refused("sheet Claims, row 6"):
        amounts(workbook(path, Claims=faulty, Overview=summary))
    assert amounts(workbook(path, ["Old"], New=ROWS, Old=summary)) == (READ, "")
    unknown = [["year", "gross"], *ROWS[1:]]
    assert "read from the sheet Overview" in amounts(workbook(path, A=unknown, Overview=summary))[1]


@pytest.mark.parametrize("cause", ['"', '"Le Moulin'])
def test_a_stray_quotation_mark_swallows_no_row(tmp_path, cause):
    (path := tmp_path / "a.csv").write_text(f'year,amount,cause\n1,5,{cause}\n1,6,"\n2,7,fire\n')
    with refused('a.csv, line 2: a cell starts with "'):
        amounts(path)


def test_a_comment_may_run_over_lines(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        'year,amount,cause\n1,5,"fire,\nand smoke, 2 halls"\n2,7,\n'
    )
    assert amounts(path) == ([5, 7], "")


@pytest.mark.parametrize(
    "label", ["S/Total 2020", "Cumul 2020", "Tot. 2020", "TOTAL2020", "All fire"]
)
def test_a_subtotal_is_refused(label):
    rows = [["claim", *ROWS[0]], *([None, *row] for row in ROWS[1:])]
    with refused("row 5: this row is labelled as a total"):
        amounts([*rows[:4], [label, 2020, 81], rows[4]])


def test_a_sum_with_no_label_is_reported():
    assert amounts([*ROWS[:4], [2020, 81], ROWS[4]])[1].endswith("rows beside it: row 5")
    assert amounts([ROWS[0], [2019, 86], *ROWS[1:]])[1].endswith("rows beside it: row 2")
    events = [["rate", "mean"], [0.1, 5], [0.2, 7], [0.1, 9], [0.4, 21]]
    assert "sum of the rows" in u.RE_EP(u.RE_ELT(events), [10])[1][-1]


def test_a_sum_at_the_foot_of_a_large_file_of_simulations(tmp_path):
    (path := tmp_path / "a.csv").write_text("a premium,a large\n9,1\n9,2\n9,4\n27,7\n")
    book = u.RE_PORTFOLIO(path, None, None, {"risk_measure": "sd"})
    assert "sum of the rows" in u.RE_CAPITAL(book)[1][-1]


def test_merged_cells(tmp_path):
    layers = [["limit", "priority", "share"], [3e6, 2e6, 0.3], [5e6, 5e6, None]]
    with refused("row 3, column 'share': blank is merged with the cell above"):
        u.RE_PRICE(TOWER_MODEL, workbook(tmp_path / "a.xlsx", merged=["C2:C3"], Terms=layers))
    assert "a blank share is 100%" in u.RE_PRICE(TOWER_MODEL, layers)[2][-1]


def test_a_placeholder_is_no_event():
    claims = [
        [*ROWS[0], "event"],
        *([*row, mark] for row, mark in zip(ROWS[1:], ["-", "-", "n/a", "-"], strict=True)),
    ]
    layer = [["type", "limit", "priority"], ["event", 100, 20]]
    assert sum(row["recovery"] for row in records(u.RE_RECOVERIES(claims, layer))) == 3 + 27


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (
            [["Amounts in EUR thousands"], *ROWS],
            "scale in 'Amounts in EUR thousands' is not applied",
        ),
        ([ROWS[0], ["-", "k€"], *ROWS[1:]], "scale in 'amount (k€)' is not applied"),
        ([*ROWS, [], ["Source: the cedant"]], "row 7, a footnote, left out"),
        ([*ROWS, ["Total", 86], ["* as at 31 December"]], "row 6, a total, left out"),
        ([*ROWS[:3], ROWS[0], *ROWS[3:]], "row 4, the header again, left out"),
        ([ROWS[0], *([*row, None, 2022, 9] for row in ROWS[1:])], "column 4 have no header"),
        ([["Renewal", 2022], ["Threshold", 4], *ROWS], ""),
    ],
)
def test_what_stands_around_a_table(rows, said):
    found, warning = amounts(rows)
    assert (found, said in warning, bool(warning)) == (READ, True, bool(said))


def test_an_amount_split_by_its_comma(tmp_path):
    (path := tmp_path / "a.csv").write_text("year,amount,comment\n1,5,fire\n1,900,000\n")
    assert "a comma may have split an amount in two (row 3)" in amounts(path)[1]


@pytest.mark.parametrize(
    ("claims", "layers", "message"),
    [
        (ROWS, [["limit", "priority"], ["$3m", "€2m"]], "EUR is a second currency"),
        (
            [["year", "amount (USD)"], [1, 5]],
            [["limit (EUR)", "priority"], [3, 2]],
            "and claims in USD",
        ),
        ([["period", *ROWS[0]], [4, 2020, 5]], None, "would count as the year"),
        ([["claim", *ROWS[0]], ["x" * 300, 2020, 5]], None, "over 255 characters"),
        ([[2019, 3], *ROWS], None, "looks like data"),
        ([["year", "paid", "outstanding"], [1, -5, "-"]], None, "negative_claims"),
    ],
)
def test_refusals(claims, layers, message):
    with refused(message):
        u.RE_RECOVERIES(claims, layers or [["limit", "priority"], [3, 2]])


def test_a_date_is_no_last_year():
    with refused("last_year: must be a calendar year"):
        u.RE_BURNING_COST(ROWS, [["limit", "priority"], [3, 2]], None, {"last_year": 20211231})


def test_other_spellings():
    assert amounts([["date", "Amount (FGU)"], [20200315, "3MM"], ["1er mars 2021", 4]]) == (
        [3e6, 4],
        "",
    )
    assert amounts([["survenance", "amount"], ["03/04/2020", 1]]) == ([1], "")
    plain, other = (
        u.RE_PRICE(
            TOWER_MODEL,
            [
                ["limit", "priority", "aad", "reinstatements"],
                [3e6, 2e6, nil, none],
                [3e6, 5e6, nil, one],
            ],
        )
        for nil, none, one in ((None, 0, 1), ("-", "nil", "1x100%"))
    )
    assert other == plain


def test_the_price_command_keeps_the_warnings_of_the_fit(tmp_path, capsys):
    rows = "".join(f"{2010 + n // 3},{n // 2},{10 + n * n},50\n" for n in range(30))
    (path := tmp_path / "a.csv").write_text(f"year,event,amount,reporting_threshold\n{rows}")
    assert main(["price", str(path), "--layer", "100 xs 100", "--threshold", "9"]) == 0
    said = capsys.readouterr().out
    assert "some claims are missing" in said
    assert "claims share events" in said


def test_points_that_may_part_thousands(tmp_path):
    (path := tmp_path / "a.csv").write_text("year,amount\n1,750.000\n")
    assert "the setting decimal decides" in amounts(path)[1]
    assert amounts(path, decimal="comma") == ([750_000], "")


def test_a_missing_first_output_is_no_header():
    with refused("row 2, column 'y': 'n/a' is not a number"):
        u.RE_KRIGE([["a"], [1], [2], [3]], [["y"], ["n/a"], [1], [4], [9]])


def test_what_indexing_left_out_is_still_shown_after_it():
    as_if = u.RE_ASIF([*ROWS, [2021, -5]], 0, 2022, {"negative_claims": "omit"})
    assert amounts(as_if) == (READ, "claims: 1 negative claim left out (row 6)")


def test_real_rows_that_only_look_like_totals_or_footnotes_are_kept():
    closed = [["year", "paid", "outstanding", "cover"], [1, 100, 0, "Fire"], [2, 170, 0, "Fire"]]
    assert amounts([*closed, [3, 900, 0, "All risks"]]) == ([100, 170, 900], "")
    alike = [["year", "amount", "cover"], *([n, 100 * n, "All risks"] for n in (1, 2, 3))]
    assert amounts(alike) == ([100, 200, 300], "")
    tower = [["limit", "priority", "reinstatements", "note"], [5, 5, 2], [10, 10, 1]]
    for note in (None, "All risks"):
        assert len(u.RE_PRICE(TOWER_MODEL, [*tower, [15, 15, None, note]])) == 4
    with refused("row 6, column 'year': is blank"):
        amounts(
            [["claim", *ROWS[0]], *([None, *row] for row in ROWS[1:]), ["Fire at the Lyon plant"]]
        )


@pytest.mark.parametrize("title", ["Claims above 1 M€", "Sinistres de plus de 2 millions"])
def test_an_amount_in_a_title_is_no_scale(title):
    assert amounts([[title], [*ROWS[0], "Insured"], *ROWS[1:]]) == (READ, "")
