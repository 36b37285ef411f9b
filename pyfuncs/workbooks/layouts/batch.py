"""A whole book, one row a programme. `cession batch` prices it, so it needs no RE_ formula."""

from pyfuncs.cells.results import Rows
from pyfuncs.workbooks import charts
from pyfuncs.workbooks.charts import Axis, Series
from pyfuncs.workbooks.layouts.renewal import LOADING, SAMPLING
from pyfuncs.workbooks.layouts.samples import FIRE, GENERATOR
from pyfuncs.workbooks.looks import AXIS_MONEY, MONEY
from pyfuncs.workbooks.page import COUNT, TEXT, Book, Formula
from pyfuncs.workbooks.steps import TOP, Steps
from pyfuncs.workbooks.summary import SYNTHETIC, Summary

_MODELS: Rows = [
    ["model", *GENERATOR],
    ["fire", *FIRE],
    ["motor", "injury", 5.2, 7.5, "pareto", 1e6, 1.9, None, None, None, None],
    ["multi-line", "fire", 4, None, "gpd", 1e6, 0.3, 9e5, None, None, 40e6],
    ["multi-line", "liability", 1.5, None, "lognormal", 1e6, None, None, 13.6, 1.2, None],
]
_TOWERS = {
    ("North fire", "fire", None): ((3, 2, 3), (5, 5, 2), (15, 10, 1)),
    ("North fire, option", "fire", 0.15): ((7, 3, 2), (20, 10, 1)),
    ("South motor", "motor", None): ((3, 2, "unlimited free"), (20, 5, "unlimited free")),
    ("East multi-line", "multi-line", None): ((2, 2, 2), (6, 4, 1), (10, 10, 1)),
    ("West fire", "fire", 0.08): ((4, 4, 2), (12, 8, 1)),
}
_SHOWN = 8
_BUTTONS = {
    "Run": "CessionRunBatch",
    "Cancel": "CessionCancelBatch",
    "Open results": "CessionOpenResults",
}


def build() -> Book:
    book = Book("Batch")
    meaning = "Prices every programme into one results workbook, and never changes this one."
    summary, steps = Summary(book, "Batch", meaning), Steps(book)
    columns = ["programme", "model", "claims", "threshold", "events", "beta", "expenses", "note"]
    rows: Rows = [
        [name, model, None, None, None, beta, None, None] for name, model, beta in _TOWERS
    ]
    guidance = (
        "Give each a model, a file of claims to fit, or a file of events; several add up. "
        "Settings can be columns, and so can premiums and profile, as files beside claims."
    )
    steps.table_sheet("Programmes", guidance, [columns, *rows], 20_000)
    columns = [
        "programme",
        "layer",
        "limit",
        "priority",
        "aad",
        "aal",
        "reinstatements",
        "share",
        "premium",
    ]
    rows = [
        [name, None, limit * 1e6, priority * 1e6, None, None, reinstatements, None, None]
        for (name, *_), tower in _TOWERS.items()
        for limit, priority, reinstatements in tower
    ]
    guidance = "One row a layer, at 100%. Add a column for any other term."
    steps.table_sheet("Layers", guidance, [columns, *rows], 100_000)
    steps.table_sheet("Models", "One row a generator. A model may have several.", _MODELS, 20_000)
    guidance = "Optional. The payment patterns that generators name, in a column headed pattern."
    steps.table_sheet("Patterns", guidance, [["pattern", "year", "share"]], 20_000)

    page = summary.page
    top = summary.grid("Run", "Save first. Without the add-in: cession batch WORKBOOK.", 1)
    page.sheet.set_row(top, 30)
    for column, (label, action) in enumerate(_BUTTONS.items()):
        page.button(top, column, label, action)
    top = summary.grid("Book", "The first programmes, to check against what you meant.", _SHOWN + 1)
    rows = []
    for row in range(TOP + 2, TOP + 2 + _SHOWN):
        name, here = f'INDEX(Programmes!$A$1:$A$100,{row})&""', f"$A{top + row - TOP}"
        figures = (f"COUNTIF(Layers!$A:$A,{here})", f"SUMIF(Layers!$A:$A,{here},Layers!$C:$C)")
        rows.append(
            [Formula(f"={name}"), *(Formula(f'=IF({here}="","",{each})') for each in figures)]
        )
    shown = {"Programme": TEXT, "Layers": COUNT, "Sum of limits": MONEY}
    table = page.table(top, 0, shown, rows, style="plain")
    limits = Series("Sum of limits", table.column("Programme"), table.column("Sum of limits"))
    frame = summary.charts()[0]._replace(width=800)
    charts.bars(frame, "Sum of limits, by programme", Axis("", AXIS_MONEY), [limits])
    capital = [
        ("level", 0.995, "The level of the VaR that sets capital."),
        ("cost_of_capital", 0.05, "The yearly cost of each unit of capital."),
    ]
    _checks(summary)
    summary.inputs({}, [*LOADING, *capital, *SAMPLING])
    summary.guide(
        {
            "Programmes": "List the programmes. A setting given there comes before the one above.",
            "Layers": "List their layers.",
            "Models": "List the models. Programmes that share one simulate it once.",
        }
    )
    return book


def _checks(summary: Summary) -> None:
    """Quick looks at the first columns. The run itself checks every cell."""
    count = {name: f"COUNTA({name}!$A${TOP + 2}:$A$200000)" for name in ("Programmes", "Layers")}
    sample = f"COUNTIF(Models!$A:$Z,{_MODELS[1][2]})>0"
    lines = [
        f'={count["Programmes"]}&" programmes and "&{count["Layers"]}&" layers."',
        f'=IF({count["Layers"]}<{count["Programmes"]},"Some programme has no layer.","")',
    ]
    top = summary.grid("Checks", "The run checks every cell, and lists what fails.", len(lines))
    for row, line in enumerate(lines):
        summary.page.put(top + row, 0, Formula(line), "warning" if row else "plain")
    verdict = f'=IF({sample},"{SYNTHETIC}","")'
    summary.page.put(2, 0, Formula(verdict), "warning", bold=True)
