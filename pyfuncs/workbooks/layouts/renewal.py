"""What the three renewal templates share."""

from collections.abc import Sequence

from pyfuncs.cells.results import Rows
from pyfuncs.workbooks.columns import Columns
from pyfuncs.workbooks.layouts import samples
from pyfuncs.workbooks.page import Book, Formula
from pyfuncs.workbooks.steps import Steps
from pyfuncs.workbooks.summary import Entry, Summary

LOADING: tuple[Entry, ...] = (
    ("principle", "sd", "How the premium is loaded for risk."),
    ("beta", 0.1, "The loading. With sd, the premium adds beta times the sd of the recovery."),
    ("expenses", 0.1, "Expenses and brokerage, as a share of the premium."),
)
SAMPLING: tuple[Entry, ...] = (
    ("years", 100_000, "Years to simulate."),
    ("seed", 1, "The same seed gives the same years."),
)
RESULTS = Columns.of(
    """layer limit priority share expected_recovery pure_premium selected_premium rol market_quote
    market_low market_high offered_premium offered_over_selected attachment_probability
    exhaustion_probability method warning"""
)
PRICES = """layer expected_recovery undiscounted_recovery sd std_error reinstatement_factor
    pure_premium commercial_premium rol payback attachment_probability exhaustion_probability var
    tvar method warning"""


class Renewal:
    def __init__(self, title: str, *, sampled: bool = True) -> None:
        self.book = Book(title)
        heading = Formula('=Cedant&", "&RenewalYear&". Amounts in "&Unit&", at the placed share."')
        self.summary, self.steps = (
            Summary(self.book, title, heading),
            Steps(self.book, sampled=sampled),
        )
        self.summary.page.sheet.set_row(0, 26)
        self.summary.page.button(0, 7, "Roll forward", "CessionRollForward")

    def layers(self, table: Rows) -> None:
        guidance = "One row a layer, at 100%. Add a column for any other term, such as type."
        self.steps.input_sheet(
            "Layers", guidance + " premium is the one on offer.", table, room=200
        )

    def market(self, line: str) -> None:
        self.steps.input_sheet(
            "Quotes",
            "Past quotes for like layers, with your own figures, at 100%.",
            samples.quotes(200, line)[: None if self.steps.sampled else 1],
            room=5000,
            marker="quote",
            without="there is no market quote",
        )
        formula = "RE_BETA_MODEL(Quotes,MarketMethod,Settings)"
        self.steps.add("Market", formula, "Learns the market's loading.", needs="Quotes")

    def price(self, losses: str, estimates: str, *, ranged: bool = False) -> None:
        formula = f"RE_SELECT({losses},Layers,{estimates},Market,Settings)"
        self.steps.add("Results", formula, "The selected premium, and the market's quote.")
        self._ranged = ranged
        shown, holds = (
            ("selected_premium rol market_quote market_low market_high"),
            "80% of mean quotes",
        )
        if ranged:
            shown = "low high selected_premium rol market_quote"
            holds = "the true expected recovery 9 times in 10"
        self.summary.table(
            "Price",
            f"Premiums are before reinstatements. Low to high holds {holds}.",
            "Results",
            Columns.of(f"layer expected_recovery {shown} offered_premium"),
            7,
            "expected_recovery selected_premium market_quote offered_premium",
        )

    def results(self) -> str:
        """The sheet of results. Returns its range."""
        guidance = "Money is at the placed share, except the limit and priority."
        names = " ".join(RESULTS.looks).replace("recovery", "recovery" + " low high" * self._ranged)
        return self.steps.report(
            "Results", guidance, "Results", Columns.of(names), charted=200
        ).whole

    def finish(self, settings: Sequence[Entry], guide: dict[str, str], **more: Entry) -> Book:
        named = {
            "Cedant": (
                "Cedant",
                "Sample cedant" if self.steps.sampled else "Cedant",
                "For the heading.",
            ),
            "RenewalYear": ("Year priced", samples.YEAR, "The year of cover."),
            "Unit": ("Unit", "EUR", "For the heading. Every amount must be in this one unit."),
            "MarketMethod": ("Market method", "line", "How the loading is learnt from quotes."),
            "RolledFrom": (
                "Rolled from",
                None,
                "Set by Roll forward. Clear it once data is renewed.",
            ),
        }
        self.summary.checks()
        self.summary.inputs(named | more, settings)
        self.summary.guide(guide)
        reminder = (
            '"the data, layers and settings are still those of "&RolledFrom&", and any index is '
            'projected. Renew them, then clear that cell"'
        )
        self.steps.check(
            "Rolled from", 'RolledFrom<>""', reminder, "Checks that the data has been renewed."
        )
        self.steps.write()
        return self.book
