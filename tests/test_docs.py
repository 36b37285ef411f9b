import io
import re

import openpyxl
import xlsxwriter
from pytest import approx
from xlsxwriter.utility import xl_range_abs

import pyfuncs.udfs
from pyfuncs.hosts.headless import recalculate
from pyfuncs.udfs.declaration import declarations
from tests import reference
from tests.cases import TOWER_PRICES
from tests.conftest import ROOT
from tests.examples import FORMULAS, HANDLES, STORED, TABLES


def test_the_function_reference_is_current():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.page(), (
        "python -m tests.reference"
    )


def test_every_declared_function_can_be_imported():
    assert {each.name for each in declarations()} == set(pyfuncs.udfs.__all__) - {"save"}


def test_links_between_pages_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), f"{page.name}: {target}"


def test_every_example_works_as_typed_in_a_workbook():
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in TABLES.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
            book.define_name(name, f"={name}!{xl_range_abs(0, 0, len(rows) - 1, len(rows[0]) - 1)}")
        for name, formula in FORMULAS.items():
            book.add_worksheet(name).write_dynamic_array_formula("A1", f"={formula}")
        for name, formula in HANDLES.items():
            book.define_name(name, f"={formula.partition('(')[0]}!$A$1")
    assert set(FORMULAS) == {each.name for each in declarations()}
    result = recalculate(buffer.getvalue(), STORED)
    assert result.failures == []
    price = openpyxl.load_workbook(io.BytesIO(result.content), data_only=True)["RE_PRICE"]
    assert price["B2"].value == approx(TOWER_PRICES[0]["expected_recovery"])
