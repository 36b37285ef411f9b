"""The results workbook. It holds values only, and every name in it is text."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

from pyfuncs import __version__
from pyfuncs.batch.planning import RESULTS_MARK
from pyfuncs.batch.running import Run
from pyfuncs.batch.work import Record
from pyfuncs.errors import InputError
from pyfuncs.hosts.headless.stored import Stored
from pyfuncs.workbooks.columns import style_of
from pyfuncs.workbooks.looks import look, show_decimals
from pyfuncs.workbooks.page import Book, Page, alignment

FIRST, LAST = ("programme", "layer"), ("seed", "version", "input_hash", "warning")
UNPRICED = "not yet priced: run the batch again"


def require_own(out: Path) -> None:
    """Only an earlier results workbook may be written over."""
    if out.suffix.lower() != ".xlsx":
        raise InputError("must end in .xlsx", "--out")
    if not out.parent.is_dir():
        raise InputError(f"there is no folder {out.parent}", "--out")
    try:
        ours = not out.exists() or RESULTS_MARK in Stored(out.read_bytes()).names
    except InputError:
        ours = False
    if not ours:
        raise InputError(f"{out} is not a batch's results, and would be lost", "--out")
    if out.exists():
        out.open("r+b").close()  # fails now, and not after the work, if Excel has it open


def results_workbook(run: Run, source: Path) -> bytes:
    book = Book("Batch results", streamed=True)
    summary = Page(book, "Summary", [110])
    summary.heading(
        0, "Batch results", f"Of {source.name}, by Cession {__version__}.", style="title"
    )
    book.name(RESULTS_MARK, summary.cells(0, 0))
    summary.put(
        3, 0, run.verdict(), "warning" if run.failures or run.pending else "plain", bold=True
    )
    lines = [
        *run.plan.notes,
        "Results has a row for each layer. Money is at the placed share. Read the warnings.",
        "Failures has each programme that has no price, and why.",
        "Each run writes this file anew. Save a copy before you add to it.",
    ]
    for row, line in enumerate(lines, 4):
        summary.put(row, 0, line)
    figures = dict.fromkeys(name for row in run.rows() for name in row if name not in LAST)
    _table(Page(book, "Results", []), [*dict.fromkeys([*FIRST, *figures]), *LAST], run.rows())
    causes = run.failures | {job.name: UNPRICED for job in run.pending}
    failed = (
        {"programme": j.name, "cause": causes[j.name]} for j in run.plan.jobs if j.name in causes
    )
    _table(Page(book, "Failures", []), ["programme", "cause"], failed)
    return book.closed()


def _table(page: Page, columns: Sequence[str], rows: Iterable[Record]) -> None:
    looks = [look(name) for name in columns]
    formats = [(each.number, alignment(each.number, n)) for n, each in enumerate(looks)]
    for column, name in enumerate(columns):
        page.sheet.set_column(column, column, max(looks[column].width, len(name) + 5))
        page.put(0, column, name, "header", **formats[column][1])
    last = 0
    for last, row in enumerate(rows, 1):
        for column, (name, (number, align)) in enumerate(zip(columns, formats, strict=True)):
            value = row.get(name)
            value = "n/a" if isinstance(value, float) and math.isnan(value) else value
            page.put(last, column, None if value == "" else value, style_of(name), number, **align)
    for column, each in enumerate(looks):
        if each.money and last:
            show_decimals(page, 1, column, last, column)
    page.sheet.autofilter(0, 0, last, len(columns) - 1)
    page.sheet.freeze_panes(1, min(2, len(columns) - 1))
    page.sheet.repeat_rows(0)
    if len(columns) > len(FIRST):  # too wide to read on one page
        page.sheet.fit_to_pages(4, 0)
        page.sheet.repeat_columns(0, len(FIRST) - 1)
