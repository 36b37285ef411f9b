"""Runs in LibreOffice's own Python, which lacks Cession's libraries, so it relays to a worker.

Installing appends the interpreter's path. LibreOffice supplies XSCRIPTCONTEXT.
"""

import json
import os
import re
import struct
import subprocess

import uno

INTERPRETER = ""

_ERROR_CODES = {"#VALUE!": 519, "#N/A": 32767}
_CONTENT = 1 | 2 | 4 | 16
"""The flags of cells that hold a number, date, text or formula."""
_FORMULAS = 16
_workers = []


def _worker():
    if not _workers or _workers[0].poll() is not None:
        own = ("PYTHONHOME", "PYTHONPATH", "LD_LIBRARY_PATH")  # these name LibreOffice's Python
        _workers[:] = [
            subprocess.Popen(
                [INTERPRETER, "-P", "-m", "pyfuncs.hosts.calc.worker"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={name: value for name, value in os.environ.items() if name not in own},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        ]
    return _workers[0]


def _setting():
    """The caller's folder, and whether its dates are shifted.

    Calc does not say which workbook is calling, so this has to hold for all that are open.
    """
    desktop = XSCRIPTCONTEXT.getDesktop()  # noqa: F821
    books = [document for document in desktop.Components if hasattr(document, "Sheets")]
    folders = {book.URL.rpartition("/")[0] for book in books if book.URL}
    url = folders.pop() if len(folders) == 1 else ""
    shifted = any(book.NullDate.Year == 1904 for book in books)
    return uno.fileUrlToSystemPath(url) if url.startswith("file:") else "", shifted


def _cell(value):
    """Calc holds an error as a NaN that carries the error's number."""
    if value in _ERROR_CODES:
        return struct.unpack("<d", struct.pack("<Q", 0x7FF8 << 48 | _ERROR_CODES[value]))[0]
    return value


def _sent(cell):
    """Another function's result arrives with its errors as such NaNs."""
    if cell == cell:
        return cell
    code = struct.unpack("<Q", struct.pack("<d", cell))[0] & 0xFFFF
    return "#N/A" if code == _ERROR_CODES["#N/A"] else "#VALUE!"


def _trimmed(value):
    """A range without the blank rows at its foot."""
    rows = len(value) if isinstance(value, tuple) else 0
    while (
        rows > 1 and isinstance(value[0], tuple) and not any(c is not None for c in value[rows - 1])
    ):
        rows -= 1
    if rows and isinstance(value[0], tuple):
        return [list(map(_sent, row)) for row in value[:rows]]
    return value


def answer(name, given):
    try:
        worker = _worker()
        request = json.dumps([name, *_setting(), [_trimmed(each) for each in given]])
        worker.stdin.write(request.encode() + b"\n")
        worker.stdin.flush()
        rows = json.loads(worker.stdout.readline())
    except (OSError, ValueError):
        rows = [["#VALUE!", "Python did not answer. Run: cession doctor"]]
    return tuple(tuple(map(_cell, row)) for row in rows)


def resize_results(*ignored):
    """Give every RE_ array formula the size of its result, where the cells it needs are empty."""
    for sheet in XSCRIPTCONTEXT.getDocument().Sheets:  # noqa: F821
        arrays = {}
        for cell in sheet.queryContentCells(_FORMULAS).Cells:
            if re.search(r"\bRE_\w+\(", cell.ArrayFormula, re.IGNORECASE):
                cursor = sheet.createCursorByRange(cell)
                cursor.collapseToCurrentArray()
                arrays[cursor.AbsoluteName] = (cursor, cell.Formula[2:-1])
        for area, formula in arrays.values():
            _resize(sheet, area, formula)


def _resize(sheet, area, formula):
    left, top = area.RangeAddress.StartColumn, area.RangeAddress.StartRow
    corner = sheet.getCellRangeByPosition(left, top, left, top)
    area.ArrayFormula = ""
    try:
        sizes = []
        for measure in ("COLUMNS", "ROWS"):
            corner.ArrayFormula = f"={measure}({formula})"
            sizes.append(int(corner.getCellByPosition(0, 0).Value))
            corner.ArrayFormula = ""
        if all(sizes) and sizes != [2, 1]:  # an error and its cause are no reason to shrink
            wanted = sheet.getCellRangeByPosition(
                left, top, left + sizes[0] - 1, top + sizes[1] - 1
            )
            area = area if wanted.queryContentCells(_CONTENT).Count else wanted
    finally:
        area.ArrayFormula = f"={formula}"


g_exportedScripts = (answer, resize_results)
