"""The layout of each template. `python -m pyfuncs.workbooks.layouts` renews the files."""

from importlib import import_module

from pyfuncs.workbooks.page import Book


def laid_out(template: str) -> Book:
    """A template before its formulas are calculated."""
    book: Book = import_module(f"{__name__}.{template.replace('-', '_')}").build()
    return book
