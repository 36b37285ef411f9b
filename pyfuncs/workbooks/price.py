"""The workbook of `cession price`: claims, their fit, and a tower priced on it."""

import dataclasses
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pyfuncs.experience.fitting import MOST_POINTS, Fit, FitPoint
from pyfuncs.losses.claims import Claims
from pyfuncs.losses.severity import FAMILIES
from pyfuncs.pricing.exceedance import RETURN_PERIODS
from pyfuncs.pricing.loading import PRINCIPLES
from pyfuncs.pricing.prices import Price
from pyfuncs.workbooks.charts import Axis, Frame, Series, scatter
from pyfuncs.workbooks.columns import Columns
from pyfuncs.workbooks.looks import look
from pyfuncs.workbooks.page import (
    COUNT,
    RATE,
    TEXT,
    Block,
    Book,
    Formula,
    Page,
    money_format,
)

LAYER_COLUMNS = ("layer", "limit", "priority", "aad", "aal", "reinstatements", "share", "premium")
BEST = "best"
SELECTED = (
    *("layer", "expected_recovery", "low", "high", "commercial_premium", "rol"),
    *("burning_cost", "exposure", "model"),
)

_SPARE_LAYERS, _SPARE_CLAIMS = 3, 5_000
_SPARE_TERMS, _SPARE_SETTINGS, _GENERATOR_COLUMNS = 12, 3, 9
_HEADLINES = {
    "layer": "Layer",
    "expected_recovery": "Expected recovery",
    "pure_premium": "Pure premium",
    "commercial_premium": "Premium",
    "rol": "Rate on line",
    "payback": "Payback, years",
    "attachment_probability": "Chance of a hit",
    "exhaustion_probability": "Chance used up",
}


@dataclass(frozen=True)
class PriceInputs:
    source: str
    """Where the claims came from, as the workbook should say it."""
    claims: Claims
    threshold: float | None
    severity: str
    layers: list[list[Any]]
    """Rows under LAYER_COLUMNS."""
    settings: Mapping[str, object]
    rating: Mapping[str, object] = dataclasses.field(default_factory=dict)
    """The settings, and under `files` the paths, that only the selected price takes."""
    files: Mapping[str, str] = dataclasses.field(default_factory=dict)


def _names(row: type) -> list[str]:
    return [field.name for field in dataclasses.fields(row)]


def _headline(prices: Block, name: str, row: int) -> Formula:
    """A figure of the price table. Where that failed, its error shows once."""
    corner = prices.cell("layer", 0)
    figure = f'IF(ISTEXT({prices.cell("layer", row)}),{prices.cell(name, row)},"")'
    failed = corner if (name, row) == ("layer", 1) else '""'
    return Formula(f"=IF(ISERROR({corner}),{failed},{figure})")


def _warning(prices: Block, row: int) -> Formula:
    """A layer's warning, or under the first the reason why there is no price."""
    cause = prices.cell("expected_recovery", 0) if row == 1 else '""'
    warning = f'IFERROR({prices.cell("warning", row)}&"","")'
    return Formula(f'=IF(ISERROR({prices.cell("layer", 0)}),{cause}&"",{warning})')


class PriceWorkbook:
    def __init__(self, inputs: PriceInputs) -> None:
        self.inputs = inputs
        self.book = Book("Excess-of-loss price")
        self._least = inputs.threshold or float(
            inputs.claims.amount[inputs.claims.amount > 0].min()
        )
        self._money = money_format(self._least)
        self._axis_money = "General" if self._least < 1 else COUNT
        self._layers = len(inputs.layers) + _SPARE_LAYERS
        summary = Page(self.book, "Summary", [26, *[17] * 7])
        fit = Page(self.book, "Fit", [20, 13, 19, *[14] * 7, 17, 9, 13, 15, 15, 70])
        details = Page(
            self.book,
            "Details",
            [26, 18, 15, 15, 21, 15, 21, 15, 15, 10, 23, 22, 23, 15, 15, 12, 60],
        )
        claims = Page(self.book, "Claims", [])
        plots = Page(self.book, "Plot data", [18] * 6 + [12])
        points = self._plot_data(plots)
        self._summary(summary, *self._details(details), points)
        self._basis(summary, self._claims(claims), *self._fit(fit, points))
        self._selected(Page(self.book, "Selected", [26, *[17] * 8, 90]))

    def _columns(self, *names: str) -> dict[str, str]:
        return {name: self._money if look(name).money else look(name).number for name in names}

    def _summary(self, page: Page, prices: Block, curve: Block, points: Block) -> None:
        page.heading(0, "Excess-of-loss price", self.inputs.source, style="title")
        page.heading(
            6,
            "Layers",
            "Yellow cells are yours to change. Amounts are in the claims' unit, at 100%.",
        )
        layers = page.table(
            8, 0, self._columns(*LAYER_COLUMNS), self.inputs.layers, room=self._layers
        )
        # The name reaches past the yellow cells, so that a term or layer typed beside them counts.
        corner = (layers.top + layers.rows + 1, len(LAYER_COLUMNS) + _SPARE_TERMS)
        self.book.name("Layers", page.cells(layers.top, 0, *corner))

        top = layers.top + layers.rows + 2
        page.heading(
            top,
            "Price",
            "On the fitted law, at the placed share. The sheet Selected has the price to use, and "
            "its range.",
        )
        shown = {label: self._columns(name)[name] for name, label in _HEADLINES.items()}
        rows: list[list[Formula | None]] = []
        for row in range(1, prices.rows + 1):
            rows += [[_headline(prices, name, row) for name in _HEADLINES], [None] * len(shown)]
        page.table(top + 2, 0, shown, rows, style="plain")
        for row in range(1, prices.rows + 1):  # a warning runs along the line under its layer
            page.put(top + 2 + 2 * row, 0, _warning(prices, row), "warning", font_size=9, indent=1)
            page.sheet.set_row(top + 2 + 2 * row, 12)

        cut = f"COUNT(INDEX(Layers,0,3))>COUNT({prices.column('reinstatement_factor')})"
        alarm = "Not every layer is shown here: see Details. In Calc, first run resize_results."
        check = f'=IF(ISERROR({prices.cell("layer", 0)}),"",IF({cut},"{alarm}",""))'
        page.put(5, 0, Formula(check), "warning")

        top += len(rows) + 3
        self._settings(page, top)
        periods = curve.column("return_period")
        series = [
            Series("Year's total, gross", periods, curve.column("aep")),
            Series("Year's total, net", periods, curve.column("net_aep")),
            Series("Largest claim, gross", periods, curve.column("oep")),
        ]
        x, y = Axis("Return period, years", COUNT, 1), Axis("Loss", self._axis_money)
        scatter(Frame(page, top + 9 + _SPARE_SETTINGS, 0), "Losses by return period", x, y, series)
        self._exceedance_chart(page, top + 9 + _SPARE_SETTINGS, 4, points)
        page.sheet.set_portrait()
        page.sheet.fit_to_pages(1, 1)

    def _basis(self, page: Page, claims: Block, fits: Block, generator: Block) -> None:
        """What the price rests on, and what is doubtful about it."""
        law, count, above = (generator.cell(n, 1) for n in ("severity", "frequency", "threshold"))
        decimals = 0 if self._money == COUNT else 2
        model = f'"Model: "&FIXED({count},2)&" claims a year above "&FIXED({above},{decimals})'
        sizes = f'", with "&{law}&" sizes. See the Fit sheet."'
        page.put(2, 0, Formula(f'=IFERROR({model}&{sizes},"No model. See the Fit sheet.")'))
        doubt = f"INDEX({fits.column('warning')},MATCH({law},{fits.column('severity')},0))"
        cause = f'IF(ISERROR({fits.cell("generator", 0)}),{fits.cell("frequency", 0)},"")'
        page.put(3, 0, Formula(f'=IFERROR({doubt}&"",{cause})'), "warning")
        lost = f"COUNTA({claims.sheet_column('amount')})>COUNTA({claims.column('amount')})+1"
        alarm = "Some claims lie below the range named Claims, and are not priced. Extend it."
        page.put(4, 0, Formula(f'=IF({lost},"{alarm}","")'), "warning")

    def _settings(self, page: Page, top: int) -> None:
        given = self.inputs.settings
        page.put(top, 0, "Settings", "heading")
        entries = [
            ("principle", "sd", TEXT, "How the premium is loaded for risk."),
            (
                "beta",
                0,
                "0.0###",
                "The loading. With sd, the premium adds beta times the sd of the recovery.",
            ),
            ("expenses", 0, RATE, "Expenses and brokerage, as a share of the premium."),
            ("loading_level", 0.995, RATE, "The level of VaR and TVaR."),
            (
                "years",
                100_000,
                COUNT,
                "Simulated years, for the return periods and the check on Details.",
            ),
            ("seed", 1, "0", "The same seed gives the same years."),
        ]
        stated = [(name, given.get(name, usual), *rest) for name, usual, *rest in entries]
        cells = page.settings(top + 1, 0, stated, _SPARE_SETTINGS)
        page.choices(top + 1, 1, PRINCIPLES)
        self.book.name("Settings", cells)
        self.book.name("YearCount", page.cells(top + 5, 1))
        self.book.name("Seed", page.cells(top + 6, 1))

    def _exceedance_chart(self, page: Page, row: int, column: int, points: Block) -> None:
        series = [
            Series("Claims", points.column("amount"), points.column("exceedance"), dots=4),
            Series("Fitted law", points.column("amount"), points.column("fitted_exceedance")),
        ]
        x = Axis("Claim", self._axis_money, self._least)
        above = int((self.inputs.claims.amount > self._least).sum())
        y = Axis("Share of claims above it", "0.0#%", 0.5 / (above + 1))
        scatter(Frame(page, row, column), "Claims and the fitted law", x, y, series)

    def _fit(self, page: Page, points: Block) -> tuple[Block, Block]:
        inputs = self.inputs
        page.heading(
            0, "Fit", "The count and the size of claims above the threshold.", style="title"
        )
        period = "Blank takes it from the claims. Claim-free years count, so state it."
        entries = [
            (
                "threshold",
                inputs.threshold,
                self._money,
                "Only claims above it are fitted. All of those must have been reported.",
            ),
            (
                "severity",
                inputs.severity,
                TEXT,
                "The law to price with; best takes the first row below.",
            ),
            ("first_year", inputs.settings.get("first_year"), "0", period),
            ("last_year", inputs.settings.get("last_year"), "0", period),
        ]
        page.settings(3, 0, entries)
        page.choices(4, 1, [BEST, *FAMILIES])
        self.book.name("Threshold", page.cells(3, 1))
        self.book.name("Period", page.cells(5, 0, 6, 1))

        advice = "Ranked by anderson_darling. Compare the quantiles: the tail may be too light."
        page.heading(8, "Laws, best first", advice)
        columns = self._columns(*_names(Fit))
        fits = page.result(10, 0, "=RE_FIT(Claims,Threshold,Period)", columns, len(FAMILIES))

        page.heading(19, "Model", "The chosen row. Type over a figure to price with your own.")
        choice = page.cells(4, 1)
        row = f"IFERROR(MATCH({choice},{fits.column('severity')},0),1)"
        chosen = dict(list(columns.items())[:_GENERATOR_COLUMNS])
        failed = fits.cell("generator", 0)
        cells = [f"INDEX({fits.column(name)},{row})" for name in chosen]
        law = list(chosen).index("severity")  # an unknown law passes on, to be refused by name
        cells[law] = f'IF({choice}="{BEST}",{cells[law]},{choice})'
        picks = [Formula(f'=IF(ISERROR({failed}),{failed},IF({at}="","",{at}))') for at in cells]
        generators = page.table(21, 0, chosen, [picks])
        page.put(24, 0, "Model")
        page.put(24, 1, Formula(f"=RE_MODEL({generators.whole})"))
        page.put(25, 0, "Simulated years")
        page.put(25, 1, Formula("=RE_SIMULATE(Model,YearCount,Seed)"))
        self.book.name("Model", page.cells(24, 1))
        self.book.name("Years", page.cells(25, 1))

        self._exceedance_chart(page, 27, 0, points)
        fitted = points.column("fitted_amount")
        series = [
            Series("Claims", fitted, points.column("amount"), dots=4),
            Series("A perfect fit", fitted, fitted),
        ]
        x, y = (Axis(title, self._axis_money, self._least) for title in ("Fitted", "Observed"))
        scatter(Frame(page, 27, 5), "Quantile against quantile", x, y, series)
        return fits, generators

    def _selected(self, page: Page) -> None:
        advice = "On every tail that the claims allow. The range holds the truth 9 times in 10."
        page.heading(0, "Selected price", advice, style="title")
        rating = "RE_RATE(Renewal,Layers,Settings)"
        Columns.of(" ".join((*SELECTED, "warning"))).place(page, 3, 0, "Rating", self._layers)
        top = self._layers + 5
        page.put(top, 0, Formula('=IFERROR(INDEX(RE_PICK(Rating,"reason"),1,1),"")'), "note")
        page.put(top + 2, 0, "Settings", "heading")
        own = dict.fromkeys(("year", "claims_index", "reporting_threshold")) | dict(
            self.inputs.rating
        )
        # Those of the fit are in rows 4 to 7 of its sheet.
        for row, name in enumerate(("threshold", "severity", "first_year", "last_year"), 4):
            own[name] = Formula(f'=IF(Fit!$B${row}="","",Fit!$B${row})')
        entries = [(name, value, "General", None) for name, value in own.items()]
        self.book.name("RatingSettings", page.settings(top + 3, 0, entries, _SPARE_SETTINGS))
        top += len(entries) + _SPARE_SETTINGS + 5
        tables = []
        for name, otherwise in (("claims", "Claims"), ("premiums", '""'), ("profile", '""')):
            path = self.inputs.files.get(name)
            tables.append(page.cells(top, 1) if path or name != "claims" else otherwise)
            if tables[-1] != otherwise:
                page.put(top, 0, f"File of {name}")
                page.put(top, 1, path, "input")
                top += 1
        renewal = f"RE_RENEWAL({','.join(tables)},RatingSettings)"
        for row, (name, formula) in enumerate((("Renewal", renewal), ("Rating", rating)), top + 1):
            page.put(row, 0, name, "note")
            page.put(row, 1, Formula(f"=RE_STEP({formula})"))
            self.book.name(name, page.cells(row, 1))

    def _details(self, page: Page) -> tuple[Block, Block]:
        page.heading(0, "Details", "Every figure is a live formula.", style="title")
        columns = self._columns(*_names(Price))
        page.heading(3, "Exact price", "From the model, by fast Fourier transform.")
        prices = page.result(5, 0, "=RE_PRICE(Model,Layers,Settings)", columns, self._layers)
        top = prices.top + prices.rows + 2
        page.heading(
            top,
            "Simulated price",
            "A check: the expected recovery should lie within a few std_error of the exact one.",
        )
        page.result(top + 2, 0, "=RE_PRICE(Years,Layers,Settings)", columns, self._layers)
        top += self._layers + 4
        page.heading(
            top,
            "Return periods",
            "Simulated. oep is a year's largest claim and aep its total; net is after recoveries.",
        )
        names = (
            "return_period",
            "oep",
            "aep",
            "oep_tvar",
            "aep_tvar",
            "net_oep",
            "net_aep",
            "method",
            "warning",
        )
        curve = page.result(
            top + 2, 0, '=RE_EP(Years,"",Layers)', self._columns(*names), len(RETURN_PERIODS)
        )
        top = curve.top + curve.rows + 2
        page.put(top, 0, "The price, for a batch", "note")
        page.put(top, 1, Formula("=RE_TABLE(RE_PRICE(Model,Layers,Settings))"))
        self.book.name("Results", page.cells(top, 1))
        return prices, curve

    def _claims(self, page: Page) -> Block:
        claims = self.inputs.claims
        given = claims.columns()
        formats = self._columns(*given)
        for offset, number in enumerate(formats.values()):
            page.sheet.set_column(offset, offset, 20, self.book.format("plain", number))
        block = page.table(0, 0, formats, list(zip(*given.values(), strict=True)))
        block = block._replace(rows=min(block.rows + _SPARE_CLAIMS, 1_048_575))
        self.book.name("Claims", block.whole)
        page.sheet.freeze_panes(1, 0)
        page.sheet.repeat_rows(0)
        page.sheet.set_portrait()
        page.put(1, len(given) + 1, " ".join((self.inputs.source, *map(str, claims.notes))), "note")
        page.put(
            2,
            len(given) + 1,
            f"More claims can be pasted below, down to row {block.rows + 1:,}.",
            "note",
        )
        return block

    def _plot_data(self, page: Page) -> Block:
        page.heading(
            0, "Plot data", "The points of the fit's charts, largest claim first.", style="title"
        )
        page.sheet.set_portrait()
        formula = "=RE_FIT_POINTS(Claims,Model,Period)"
        return page.result(3, 0, formula, self._columns(*_names(FitPoint)), MOST_POINTS)
