"""What the property and casualty templates share: past claims, their fit, and the walk."""

from collections.abc import Sequence

from pyfuncs.cells.results import Rows
from pyfuncs.losses.severity import FAMILIES
from pyfuncs.workbooks import charts
from pyfuncs.workbooks.charts import Axis, Frame, Series
from pyfuncs.workbooks.columns import Columns
from pyfuncs.workbooks.layouts import samples
from pyfuncs.workbooks.layouts.renewal import PRICES, Renewal
from pyfuncs.workbooks.looks import AXIS_MONEY, MONEY, Look, look
from pyfuncs.workbooks.page import COUNT, RATE, Formula
from pyfuncs.workbooks.steps import OR_FILE, STILL_THERE, TOP, YELLOW
from pyfuncs.workbooks.summary import SPARE_SETTINGS, Entry, with_reading

_FITTED = "frequency frequency_variance severity threshold shape scale mu sigma"
_GENERATORS, _TERMS = 5, 20
"""The rows and columns of a generators range."""
_CURVE_ROWS = 600
_COUNTS = "#,##0.0000"
_CURVE = Columns.of(
    "amount claims_a_year low high frequency_variance alae share_paid index",
    claims_a_year=Look("Claims a year", _COUNTS, 15),
    low=Look("Low", _COUNTS, 15),
    high=Look("High", _COUNTS, 15),
    alae=Look("ALAE", RATE, 15),
)
_PERIOD = "Blank takes it from the premiums. Claim-free years count."
RATING: tuple[Entry, ...] = (
    ("subject_premium", samples.SUBJECT_PREMIUM, "The premium income of the year priced."),
    ("rate_change", None, "From the last year observed. Earlier ones go on the sheet Premiums."),
    ("first_year", None, f"First year observed. {_PERIOD}"),
    ("last_year", None, "Last year observed. For a part year, add the column earned to Premiums."),
    (
        "reporting_threshold",
        None,
        "Claims above it, in their own year's money, were listed. Blank: the smallest claim.",
    ),
    ("threshold", None, "The model is of claims above it, as if. Blank: chosen."),
    ("severity", "best", "best averages over the curves that the claims allow. Or name one law."),
    ("tail_shape", 0.5, "The tail expected before the claims are seen: 1 / the Pareto alpha."),
    ("largest_claim", None, "The most that one claim can be. Give it for an unlimited layer."),
    ("burning_weight", None, "Overrules the selection, with this weight on the burning cost."),
)


def _shown(item: str) -> str:
    """An item of the renewal's summary."""
    return f'VLOOKUP("{item}",RE_PICK(RE_SHOW(Renewal),"item, value"),2,FALSE)'


class Experience(Renewal):
    def history(self, guidance: str, claims: Rows, marker: str, rates: tuple[float, float]) -> None:
        """Claims, premiums and their indices, which grow at `rates`, brought to the year priced."""
        steps = self.steps
        steps.input_sheet("Claims", f"{guidance} {OR_FILE}", claims, room=20_000, marker=marker)
        steps.input_sheet(
            "Premiums",
            "Each year observed, claim-free ones too. Add rate_change, earned or weight as needed.",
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
                needs=table,
            )

    def model(self, terms: Sequence[str], profile: str = '""', patterns: str = "") -> None:
        """The selected model, the single laws beside it, and room for generators with `terms`."""
        steps = self.steps
        formula = f"RE_RENEWAL(AsIfClaims,AsIfPremiums,{profile},Settings{patterns})"
        steps.add("Renewal", formula, "Selects the loss model.")
        steps.add("Curve", 'RE_SHOW(Renewal,"curve")', "The selected curve.", aside=True)
        for name, part, meaning in (
            ("RenewalYears", "years", "Each year's claims, against the model."),
            ("FitPoints", "fit", "The claims against the selected curve."),
        ):
            steps.add(name, f'RE_SHOW(Renewal,"{part}")', meaning, needs="AsIfClaims", aside=True)
        enough = 'SUM(IF(IFERROR(RenewalYears,"")="",0,RE_PICK(RenewalYears,"claims")))>=10'
        fits = f"RE_FIT(AsIfClaims,{_shown('threshold')},Settings,AsIfPremiums)"
        steps.add("Fits", f'IF({enough},{fits},"")', "Single laws, to compare.", aside=True)
        guidance = "The selected model, and how the claims bear it out."
        page = steps.sheet("Model", guidance, [16, 13, 19, *[14] * 10], YELLOW)
        self._fit_chart = Frame(page, TOP, 0, 640, 340)
        top = TOP + 20
        advice = "For comparison, best first. To price on one, name it under Severity."
        page.heading(top - 2, "Single laws", advice)
        names = _FITTED.replace("severity ", "")
        shown = f"severity {names} count anderson_darling quantile_99 quantile_999"
        fits_block = Columns.of(shown).place(page, top, 0, "Fits", len(FAMILIES))

        top = fits_block.top + fits_block.rows + 4
        advice = "Optional. Rows typed here replace the selected model, and there is then no range."
        page.heading(top - 2, "Your own generators", advice)
        self.generator = {n: look(n).number for n in ("generator", *_FITTED.split(), *terms)}
        page.table(top, 0, self.generator, [], room=_GENERATORS)
        area = page.cells(top, 0, top + _GENERATORS + 1, _TERMS)
        steps.read("Generators", area, top, "Reads the generators on the sheet Model.")
        model = f'IF(Generators="",Renewal,RE_MODEL(Generators{patterns}))'
        steps.add("Model", model, "The model that is priced on.")
        steps.check(
            "Model",
            'IFERROR(Generators<>"",FALSE)',
            '"the price is on your own generators, and not on the selected model"',
            "Checks whether the selection is overruled.",
        )

    def views(self, exposure: str = "") -> None:
        """The price selected, and each method's beside it."""
        steps, burning = self.steps, "RE_BURNING_COST(AsIfClaims,Layers,AsIfPremiums,Settings"
        for name, formula, meaning in (
            ("BurningCost", f"{burning})", "What the layers would have paid."),
            ("BurningYears", f"{burning},TRUE)", "The same, year by year."),
        ):
            steps.add(name, formula, meaning, needs="AsIfClaims", aside=True)
        steps.add("ModelPrice", "RE_PRICE(Model,Layers,Settings)", "The model's price.")
        steps.add("Blend", "RE_RATE(Renewal,Layers,Settings)", "The selected price and its range.")
        self.price("Model", 'IF(Generators="",Blend,"")', ranged=True)
        methods = Columns.of(
            f"layer burning_cost {exposure.lower()} model expected_recovery",
            model=Look("Fitted", MONEY, 15),
            expected_recovery="Selected",
        )
        for name, item in (("FirstObserved", "first_year"), ("LastObserved", "last_year")):
            steps.value(
                name, f"IFERROR({_shown(item)},0)", f"The {item.replace('_', ' ')} observed."
            )
        self._check_experience()
        guidance = Formula(
            '="Each method\'s expected recovery."&IF(LastObserved>0,'
            '" The experience is of "&FirstObserved&" to "&LastObserved&".","")'
        )
        table = self.summary.table("Methods", guidance, "Blend", methods, 6)
        reason = Formula('=IFERROR(INDEX(RE_PICK(Blend,"reason"),1,1),"")')
        self.summary.page.put(self.summary.row - 1, 0, reason, "note")
        self.summary.row += 1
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
        self, curve: Rows, layers: Rows, settings: Sequence[Entry], model: str = ""
    ) -> None:
        """The sheet that Roll forward fills, and the walk from it. `model` has more arguments."""
        guidance = (
            "Optional. Roll forward fills this sheet. Generators here replace the sheet "
            "Last curve. For no "
            "walk, clear the layers."
        )
        page = self.steps.sheet("Last year", guidance, [22, 13, 19, *[15] * 11], YELLOW)
        page.table(TOP, 0, self.generator, [], room=_GENERATORS)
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
        guidance = "Last year's selected model. Roll forward fills this sheet."
        shown = dict(zip(curve[0], _CURVE.looks.values(), strict=True))
        page = self.steps.table_sheet("Last curve", guidance, curve, _CURVE_ROWS, shown)
        area = page.cells(TOP, 0, TOP + _CURVE_ROWS, len(shown) - 1)
        self.steps.read("LastCurve", area, TOP, "Reads last year's curve.")
        self.steps.sample("Last year", "LastCurveCells", curve[1][1], unless='LastLayers=""')

        last = 'IF(LastCurve="","",RE_CURVE_MODEL(LastCurve))'
        last = f'IF(LastGenerators="",{last},RE_MODEL(LastGenerators{model}))'
        self.steps.add("LastModel", last, "Last year's model.", needs="LastLayers")
        walk = "RE_WALK(LastModel,Model,LastLayers,Layers,Settings,LastSettings,TRUE)"
        self.steps.add("Walk", walk, "From last year's premium to this.", needs="LastModel")
        self.steps.add("WalkTotal", "RE_WALK_TOTAL(Walk)", "The same, in all.", needs="Walk")

    def reports(self, claims: Columns) -> None:
        steps = self.steps
        self.results()
        steps.report("As-if", "The claims at the prices of the year priced.", "AsIfClaims", claims)
        steps.report(
            "Burning cost",
            "What each layer would have paid in each year, as if, with open claims by "
            "chain ladder.",
            "BurningYears",
            Columns.of("layer year recovery premium burning_rate reinstatement_cost warning"),
        )
        steps.report(
            "Counts",
            "Each year's claims above the amount counted from, and how many the model expects.",
            "RenewalYears",
            Columns.of(
                "year premium weight exposure share_reported counted_above claims expected_claims",
                exposure=Look("Size, to this year's", RATE, 15),
                claims=Look("Claims", "#,##0.0", 15),
                expected_claims=Look("Expected claims", "#,##0.0", 15),
            ),
        )
        guidance = "The selected model: the claims a year above each amount, with a 90% range."
        page = steps.sheet("Curve", guidance, [15] * len(_CURVE.looks))
        self.book.name("CurveCells", _CURVE.place(page, TOP, 0, "Curve", _CURVE_ROWS).whole)
        guidance = "The model alone. A layer's own premium stands as its commercial premium."
        steps.report("Model price", guidance, "ModelPrice", Columns.of(PRICES))
        guidance = "From last year's premium on the model to this year's, one change at a time."
        steps.report("Walk", guidance, "Walk", Columns.of("layer step change premium warning"))

    def plots(self) -> None:
        """The charts that need data of their own."""
        names = {"observed": "Claims", "low": "Low", "high": "High", "selected": "Selected"}
        looks = {name: Look(title, _COUNTS, 15) for name, title in names.items()}
        guidance = "The points of the chart on the sheet Model: claims a year above each claim."
        columns = Columns.of(f"amount {' '.join(names)}", **looks)
        points = self.steps.report("Fit plot", guidance, "FitPoints", columns, charted=200)
        series = [
            Series(
                names[name], points.column("amount"), points.column(name), 4 * (name == "observed")
            )
            for name in ("observed", "selected", "low", "high")
        ]
        x, y = Axis("Claim, as if", COUNT, 0), Axis("Claims a year above it", "0.0#", 1e-2)
        charts.scatter(
            self._fit_chart, "Claims, the selected curve and its 90% range", x, y, series
        )

        page = self.steps.sheet("Walk total", "The walk of the whole programme.", [20, *[15] * 6])
        columns = Columns.of(
            "step change premium level base rise fall", level=Look("Level", MONEY, 15)
        )
        legs = columns.place(page, TOP, 0, "WalkTotal", 8)
        title = "The model's premium, from last year"
        charts.waterfall(self._walk_chart, title, Axis("", AXIS_MONEY), legs)
