"""Each file format, and the column parsers against the parser of single cells."""

import csv
import datetime as dt
import io
import shutil
import struct
import subprocess
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from pyfuncs import udfs as u
from pyfuncs.arrays import repeated
from pyfuncs.cells.context import Reading
from pyfuncs.cells.formats.delimited import read_delimited
from pyfuncs.cells.numbers import parse_number
from pyfuncs.cells.vectors import Texts
from tests.cases import TOWER_MODEL, refused
from tests.cells.test_forms import amounts
from tests.cells.test_parsers import NUMBERS

CLAIMS = [
    ["Listing"],
    [],
    ["date", "amount"],
    [dt.date(2020, 1, 31), 1234.5],
    [dt.date(2021, 2, 1), 7],
]
TERMS = ["limit", "priority", "aad"]
SHEETS = {"Claims": CLAIMS, "Error": [TERMS, [5, 5, "=1/0"]], "Merged": [TERMS, [5, 5, 1], [5, 10]]}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """One workbook, as LibreOffice saves it in each format."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    folder, book = tmp_path_factory.mktemp("formats"), openpyxl.Workbook()
    for title, rows in SHEETS.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    sheet.merge_cells("C2:C3")
    book.save(folder / "pack.xlsx")
    own = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    for suffix in ("xls", "ods", "xlsm"):
        command = ["soffice", own, "--headless", "--convert-to", suffix, "pack.xlsx"]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
    return folder


def record(kind, data=b""):
    """Of [MS-XLSB], for kinds under 16,384 and sizes under 128."""
    return (
        bytes([kind] if kind < 128 else [kind & 0x7F | 0x80, kind >> 7]) + bytes([len(data)]) + data
    )


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb_cell(column, cell):
    place = struct.pack("<II", column, 0)
    if cell == "=1/0":
        return record(3, place + b"\x07")
    if isinstance(cell, str):
        return record(6, place + wide(cell))
    number = (cell - dt.date(1899, 12, 30)).days if isinstance(cell, dt.date) else cell
    return record(5, place + struct.pack("<d", number))


def write_xlsb(path):
    """No free tool writes this format, so its records are laid out here."""
    listing, links = b"", ""
    with zipfile.ZipFile(path, "w") as archive:
        for n, (title, rows) in enumerate(SHEETS.items(), 1):
            listing += record(156, struct.pack("<II", 0, n) + wide(f"rId{n}") + wide(title))
            links += (
                f'<Relationship Id="rId{n}" Type="worksheet" Target="worksheets/sheet{n}.bin"/>'
            )
            cells = b"".join(
                record(0, struct.pack("<I", r) + bytes(13))
                + b"".join(xlsb_cell(*c) for c in enumerate(row))
                for r, row in enumerate(rows)
            )
            size = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 2))
            merged = record(176, struct.pack("<4I", 1, 2, 2, 2)) * (title == "Merged")
            part = record(129) + size + record(145) + cells + record(146) + merged + record(130)
            archive.writestr(f"xl/worksheets/sheet{n}.bin", part)
        archive.writestr(
            "xl/workbook.bin",
            record(131) + record(143) + listing + record(144) + record(157) + record(132),
        )
        archive.writestr("xl/_rels/workbook.bin.rels", f"<Relationships>{links}</Relationships>")
        root = '<Relationship Id="rId1" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/officeDocument" Target="xl/workbook.bin"/>'  # noqa: E501
        archive.writestr("_rels/.rels", f"<Relationships>{root}</Relationships>")
    return path


@pytest.mark.parametrize("suffix", ["xls", "ods", "xlsm", "xlsb"])
def test_a_workbook_keeps_its_figures_its_errors_and_its_merges(suffix, request, tmp_path):
    if suffix == "xlsb":
        path = write_xlsb(tmp_path / "pack.xlsb")
    else:
        path = request.getfixturevalue("saved") / f"pack.{suffix}"
    assert amounts(path) == ([1234.5, 7], "")
    with refused("sheet Error, row 2, column 'aad': holds the error #DIV/0!"):
        u.RE_PRICE(TOWER_MODEL, f"{path}!Error")
    with refused("row 3, column 'aad': blank is merged with the cell above"):
        u.RE_PRICE(TOWER_MODEL, f"{path}!Merged")


@given(
    st.lists(NUMBERS.filter(str.strip), min_size=1, max_size=4), st.sampled_from([None, ".", ","])
)
@example(["0e3080"], None)
def test_what_a_column_parses_at_once_is_what_each_cell_gives(texts, mark):
    column = Texts.trimmed(pa.array(texts))
    for text, number in zip(texts, column.numbers(mark), strict=True):
        assert np.isnan(number) or number == parse_number(text, mark)


FIELDS = st.sampled_from(["", "1", " 2 ", "a,b", 'say "x"', "é", "two\nlines"])


@given(st.lists(st.lists(FIELDS, max_size=5), max_size=8), st.sampled_from(["\n", "\r\n"]))
def test_a_ragged_csv_file_keeps_each_cell_in_its_place(rows, ending):
    rows = [*[["a", "b", "c"]] * 9, *rows]
    csv.writer(text := io.StringIO(), lineterminator=ending).writerows(rows)
    sheet = read_delimited(text.getvalue().encode(), "a.csv", Reading(), 10**6)
    found = {(r, c): v for r in range(len(sheet)) for c, v in enumerate(sheet.row(r)) if v}
    assert found == {
        (r, c): v.strip() for r, row in enumerate(rows) for c, v in enumerate(row) if v
    }


@pytest.mark.parametrize("form", ["csv", "semicolons", "parquet", "frame", "titled"])
def test_a_long_table_reads_as_a_short_one_does(form, tmp_path):
    random, count = np.random.default_rng(1), 250_000
    year, loss = random.integers(1, 70_001, count), random.lognormal(9, 1, count).round(2)
    frame = pd.DataFrame({"Year": year, "EventId": random.integers(1, 900, count), "Loss": loss})
    source = tmp_path / ("a.parquet" if form == "parquet" else "a.csv")
    if form == "parquet":
        frame.to_parquet(source)
    elif form != "frame":
        text = frame.to_csv(
            index=False, **{"sep": ";", "decimal": ","} if form == "semicolons" else {}
        )
        source.write_text(
            f"Year table\n\n{text}Total,,{loss.sum()}\n" if form == "titled" else text
        )
    years = u.RE_YLT(frame if form == "frame" else source, 70_000)
    by_event = frame.groupby(["Year", "EventId"])["Loss"].sum()
    found = u.RE_PRICE(years, [["type", "limit", "priority"], ["event", 2e4, 1e4]])[1][1]
    assert found == pytest.approx((by_event - 1e4).clip(0, 2e4).sum() / 70_000)


def test_a_fault_deep_in_a_long_file_is_named_by_its_row(tmp_path):
    lines = ["year,amount", *(f"2020,{n}.5" for n in range(400_000))]
    lines[200_000], lines[300_000] = "", "2020,12x"
    (path := tmp_path / "a.csv").write_text("\n".join(lines))
    with refused("a.csv, row 300001, column 'amount': '12x' is not a number"):
        u.RE_YLT(path, 1)


def test_references_keep_their_leading_zeros(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "claim,year,amount\n007,1,9\n" + "".join(f"{n},1,9\n" for n in range(300))
    )
    assert "repeated" not in amounts(path)[1]


def test_repeats_among_many_rows():
    keys = np.random.default_rng(2).integers(0, 400, (2, 20_000))
    assert repeated(*keys).tolist() == np.flatnonzero(pd.DataFrame(keys.T).duplicated()).tolist()
