"""The workbook of `cession demo`."""

from pyfuncs.cells.context import Context
from pyfuncs.shipped import shipped
from pyfuncs.udfs.tables.claims import read_claims
from pyfuncs.workbooks.page import Book
from pyfuncs.workbooks.price import BEST, PriceInputs, PriceWorkbook


def demo_inputs() -> PriceInputs:
    claims = read_claims([[str(shipped("workbooks") / "synthetic_claims.csv")]], Context(None))
    return PriceInputs(
        "Synthetic sample claims, drawn at random. They describe no real portfolio.",
        claims,
        threshold=1e6,
        severity=BEST,
        layers=[
            [None, limit, priority, None, None, reinstatements, None, None]
            for limit, priority, reinstatements in ((3e6, 2e6, 3), (5e6, 5e6, 2), (10e6, 10e6, 1))
        ],
        settings={"first_year": 2011, "last_year": 2025, "beta": 0.1, "expenses": 0.1},
    )


def build() -> Book:
    return PriceWorkbook(demo_inputs()).book
