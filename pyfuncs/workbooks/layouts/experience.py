"""What the property and casualty templates share: past claims, their fit, and the walk."""

from collections.abc import Mapping, Sequence

from pyfuncs.cells.results import Rows
from pyfuncs.losses.severity import FAMILIES
from pyfuncs.workbooks import charts
from pyfuncs.workbooks.charts import Axis, Frame, Series
from pyfuncs.workbooks.columns import Columns
from pyfuncs.workbooks.layouts import samples
from pyfuncs.workbooks.layouts.renewal import PRICES, Renewal
from pyfuncs.workbooks.looks import AXIS_MONEY, MONEY, Look, look
from pyfuncs.workbooks.page import COUNT, Formula
from pyfuncs.workbooks.steps import OR_FILE, STILL_THERE, TOP, YELLOW
from pyfuncs.workbooks.summary import SPARE_SETTINGS, Entry, with_reading

_FITTED = "frequency frequency_variance severity threshold shape scale mu sigma"
_GENERATORS, _TERMS = 5, 20
"""The rows and columns of a generators range."""


def fitting(threshold: float) -> tuple[Entry, ...]:
    period = "Blank takes it from the premiums. Claim-free years count."
    return (
        ("subject_premium", samples.SUBJECT_PREMIUM, "The premium income of the year priced."),
        ("first_year", None, f"First year observed. {period}"),
        ("last_year", None, "Last year observed. It must be a whole year."),
        (
            "threshold",
            threshold,
            "Claims above it, as if, are fitted. All must have been reported.",
        ),
        ("severity", "best", "The law to price with. Compare them on the sheet Model."),
        ("burning_weight", None, "The burning cost's weight. Blank: by credibility."),
    )


class Experience(Renewal):
    def history(self, guidance: str, claims: Rows, marker: str, rates: tuple[float, float]) -> None:
        """Claims, premiums and their indices, which grow at `rates`, brought to the year priced."""
        steps = self.steps
        steps.input_sheet("Claims", f"{guidance} {OR_FILE}", claims, room=20_000, marker=marker)
        steps.input_sheet(
            "Premiums",
            "Each whole year observed, claim-free ones too.",
            samples.premiums(6e7, rates[1]),
            marker="premium",
            without="every year counts as the size of this one",
        )
        for (one, table), rate in zip(
            (("Claims", "Claims"), ("Premium", "Premiums")), rates, strict=True
        ):
            index = steps.input_sheet(
                f"{one} index",
                "On any base, from the first year to the year priced.",
                samples.index(rate),
                marker="index",
                kind="index",
                without=f"{table.lower()} are not indexed",
            )
            steps.add(
                f"AsIf{table}",
                f'RE_ASIF({table},IF({index}="",0,{index}),RenewalYear,Settings)',
                f"{table} at the prices of the year priced, by the sheet {one} index.",
                needs="Premiums" if one == "Premium" else "",
            )

    def model(self, terms: Mapping[str, object], patterns: str = "", note: str = "") -> None:
        """The fit, and a generator that takes the chosen row and these `terms`."""
        steps = self.steps
        formula = "RE_FIT(AsIfClaims,Threshold,Settings,AsIfPremiums)"
        steps.add("Fits", formula, "Fits the count, and every law, above the threshold.")
        guidance = (
            "The laws, best first. The ranking can favour too light a tail: compare the quantiles."
        )
        page = steps.sheet("Model", guidance, [16, 13, 19, *[14] * 10], YELLOW)
        names = _FITTED.replace("severity ", "")
        shown = f"severity {names} count anderson_darling quantile_99 quantile_999"
        fits = Columns.of(shown).place(page, TOP, 0, "Fits", len(FAMILIES))

        top = fits.top + fits.rows + 4
        advice = (
            "The chosen law. Type over a figure, or add a row, to change the model. To price on it "
            "alone, set the weights on the Summary to 0."
        )
        page.heading(top - 2, "Generators", advice)
        chosen = "Severity"
        row = f"IFERROR(MATCH({chosen},{fits.column('severity')},0),1)"
        cells = {name: f"INDEX({fits.column(name)},{row})" for name in _FITTED.split()}
        # An unknown law passes on, to be refused by name.
        cells["severity"] = f'IF(OR({chosen}="",{chosen}="best"),{cells["severity"]},{chosen})'
        picks = [Formula(f'=IF(ISERROR(Fits),Fits,IF({at}="","",{at}))') for at in cells.values()]
        self.generator = {name: look(name).number for name in ("generator", *cells, *terms)}
        page.table(top, 0, self.generator, [["claims", *picks, *terms.values()]], room=_GENERATORS)
        area = page.cells(top, 0, top + _GENERATORS + 1, _TERMS)
        steps.read("Generators", area, top, "Reads the generators on the sheet Model.")
        steps.add("Model", f"RE_MODEL(Generators{patterns})", "The loss model.")
        page.put(top + _GENERATORS + 2, 0, note or None, "note")
        fitted = page.cells(top, 0, top + 1, len(cells))
        formula = f"RE_FIT_POINTS(AsIfClaims,{fitted},Settings)"
        steps.add("FitPoints", formula, "The claims against the chosen law.")
        self._fit_chart = Frame(page, top + _GENERATORS + 4, 0, 640, 340)

    def views(self, exposure: str = "") -> None:
        """Each method's price, their blend, and the price selected."""
        steps, burning = self.steps, "RE_BURNING_COST(AsIfClaims,Layers,AsIfPremiums,Settings"
        steps.add("BurningCost", f"{burning})", "What the layers would have paid.")
        steps.add("BurningYears", f"{burning},TRUE)", "The same, year by year.")
        steps.add("ModelPrice", "RE_PRICE(Model,Layers,Settings)", "The model's price.")
        blend = f"""RE_CREDIBILITY(BurningCost,ModelPrice,{exposure or '""'},Settings)"""
        steps.add("Blend", blend, "Weighs the methods by credibility.")
        self.price("Model", "Blend")
        methods = Columns.of(
            f"layer burning_cost {exposure.lower()} model credibility expected_recovery",
            model=Look("Model", MONEY, 15),
            credibility="Weight of burning cost",
            expected_recovery="Selected",
        )
        years = 'RE_PICK(IFERROR(BurningYears,""),"year")'
        steps.value("FirstObserved", f"MIN({years})", "The first year of experience.")
        steps.value("LastObserved", f"MAX({years})", "The last.")
        self._check_experience()
        guidance = Formula(
            '="Each method\'s expected recovery, and their blend."&IF(LastObserved>0,'
            '" The experience is of "&FirstObserved&" to "&LastObserved&".","")'
        )
        table = self.summary.table("Methods", guidance, "Blend", methods, 6)
        series = [
            Series(each.title, table.column("layer"), table.column(name))
            for name, each in methods.looks.items()
            if each.money
        ]
        left, self._walk_chart = self.summary.charts()
        charts.bars(left, "Expected recovery by method", Axis("", AXIS_MONEY), series)

    def _check_experience(self) -> None:
        steps = self.steps
        steps.check(
            "Year priced",
            "LastObserved>=RenewalYear",
            '"Failed: the experience runs to "&LastObserved&", which is too late. Set Last year"',
            "Checks that the year priced is not among those observed.",
        )
        latest = 'VLOOKUP(LastObserved,RE_PICK(AsIfPremiums,"year, premium"),2,FALSE)'
        steps.value(
            "Growth", f"IFERROR(SubjectPremium/{latest},0)", "Subject premium over the last year's."
        )
        steps.check(
            "Subject premium",
            "AND(Growth>0,ABS(Growth-1)>0.25)",
            '"it is "&FIXED(Growth,2)&" times the last premium observed, as if"',
            "Checks that it is in line with the past.",
        )
        unchanged = f"AND(Growth>0,SubjectPremium={samples.SUBJECT_PREMIUM})"
        steps.check("Subject premium", unchanged, STILL_THERE, "Checks that the sample has gone.")

    def last_year(
        self, generator: Sequence[object], layers: Rows, settings: Sequence[Entry], model: str = ""
    ) -> None:
        """The sheet that Roll forward fills, and the walk from it. `model` has more arguments."""
        guidance = (
            "Optional. Roll forward fills this sheet. For no walk, clear the generators' rows."
        )
        page = self.steps.sheet("Last year", guidance, [22, 13, 19, *[15] * 11], YELLOW)
        page.table(TOP, 0, self.generator, [generator], room=_GENERATORS)
        area = page.cells(TOP, 0, TOP + _GENERATORS + 1, _TERMS)
        self.steps.read("LastGenerators", area, TOP, "Reads last year's generators.")
        top = TOP + _GENERATORS + 4
        page.put(top - 1, 0, "Settings", "heading")
        entries = [
            (look(name).title, value, look(name).number, None)
            for name, value, _ in with_reading(settings)
        ]
        page.settings(top, 0, entries, SPARE_SETTINGS)
        bottom = top + len(entries) + SPARE_SETTINGS + 3
        self.book.name("LastSettings", page.cells(top, 0, bottom, 1))
        page.put(bottom + 1, 0, "Layers", "heading")
        bottom += 1
        page.table(
            bottom + 1, 0, {name: look(name).number for name in layers[0]}, layers[1:], room=8
        )
        area = page.cells(bottom + 1, 0, bottom + 201, 29)
        self.steps.read("LastLayers", area, bottom + 1, "Reads last year's layers.")
        self.steps.sample("Last year", "LastGeneratorsCells", generator[1])

        last = f"RE_MODEL(LastGenerators{model})"
        walk = f"RE_WALK({last},Model,LastLayers,Layers,Settings,LastSettings,TRUE)"
        self.steps.add("Walk", walk, "From last year's premium to this.", needs="LastGenerators")
        self.steps.add("WalkTotal", "RE_WALK_TOTAL(Walk)", "The same, in all.", needs="Walk")

    def reports(self, claims: Columns) -> None:
        steps = self.steps
        self.results()
        steps.report("As-if", "The claims at the prices of the year priced.", "AsIfClaims", claims)
        steps.report(
            "Burning cost",
            "What each layer would have paid in each year, as if.",
            "BurningYears",
            Columns.of("layer year recovery premium burning_rate reinstatement_cost warning"),
        )
        guidance = "The model alone. A layer's own premium stands as its commercial premium."
        steps.report("Model price", guidance, "ModelPrice", Columns.of(PRICES))
        guidance = "From last year's premium on the model to this year's, one change at a time."
        steps.report("Walk", guidance, "Walk", Columns.of("layer step change premium warning"))

    def plots(self) -> None:
        """The charts that need data of their own."""
        names = "amount exceedance fitted_exceedance"
        guidance = "The points of the chart on the sheet Model, largest claim first."
        points = self.steps.report(
            "Fit plot", guidance, "FitPoints", Columns.of(names), charted=200
        )
        series = [
            Series("Claims", points.column("amount"), points.column("exceedance"), dots=4),
            Series("Chosen law", points.column("amount"), points.column("fitted_exceedance")),
        ]
        x, y = Axis("Claim, as if", COUNT, 0), Axis("Share of claims above it", "0.0#%", 1e-3)
        charts.scatter(self._fit_chart, "Claims and the chosen law", x, y, series)

        page = self.steps.sheet("Walk total", "The walk of the whole programme.", [20, *[15] * 6])
        names = "step change premium level base rise fall"
        columns = Columns.of(names, level=Look("Level", MONEY, 15))
        legs = columns.place(page, TOP, 0, "WalkTotal", 8)
        title = "The model's premium, from last year"
        charts.waterfall(self._walk_chart, title, Axis("", AXIS_MONEY), legs)
