"""Reading and editing workbooks without the product's own code."""

import re
import zipfile

import openpyxl

from tests.cases import records


def values(path):
    return openpyxl.load_workbook(path, data_only=True)


def find_table(book, sheet, corner, occurrence=0):
    """The rows under the header whose first cell, in column A, is `corner`."""
    rows = [list(row) for row in book[sheet].iter_rows(values_only=True)]
    top = [index for index, row in enumerate(rows) if row[0] == corner][occurrence]
    stop = next((i for i in range(top, len(rows)) if rows[i][0] is None), len(rows))
    return records(rows[top:stop])


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def type_numbers(path, sheet_number, **numbers):
    """Change cells and nothing else, as typing in Excel would."""
    content = parts(path)
    name = f"xl/worksheets/sheet{sheet_number}.xml"
    for cell, number in numbers.items():
        pattern = rf'(<c r="{cell}" s="\d+")(?:/>|[^>]*>.*?</c>)'.encode()
        content[name], count = re.subn(pattern, rf"\1><v>{number}</v></c>".encode(), content[name])
        assert count == 1
    with zipfile.ZipFile(path, "w") as archive:
        for part, data in content.items():
            archive.writestr(part, data)


def named(book, name):
    """The sheet of a defined name, and its first column and row."""
    ((sheet, cells),) = book.defined_names[name].destinations
    return book[sheet], *openpyxl.utils.range_boundaries(cells)[:2]


def edit(path, tables=(), settings=(), out=None):
    """Paste a table over a sheet's own, or clear its rows with None; and type inputs by label."""
    book = openpyxl.load_workbook(path)
    for name, rows in dict(tables).items():
        sheet = book[name]
        for row in sheet.iter_rows(min_row=4 if rows else 5):
            for cell in row:
                cell.value = None
        for r, row in enumerate(rows or (), 4):
            for c, value in enumerate(row, 1):
                cell = sheet.cell(r, c, value)
                cell.data_type = "s" if isinstance(value, str) else cell.data_type
    labels = {row[0].value: row[1] for row in book["Summary"].iter_rows()}
    for label, value in dict(settings).items():
        labels[label].value = value
    book.save(out or path)
    return out or path


def shown_rows(path, sheet, top=4):
    """A sheet's table, as one dict a row."""
    rows = list(values(path)[sheet].iter_rows(min_row=top, values_only=True))
    return records([row for row in rows if any(cell not in (None, "") for cell in row)])
