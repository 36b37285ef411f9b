"""A property excess-of-loss renewal, from experience, exposure and a model."""

from pyfuncs.cells.results import Rows
from pyfuncs.workbooks.columns import Columns
from pyfuncs.workbooks.layouts import samples
from pyfuncs.workbooks.layouts.experience import RATING, Experience
from pyfuncs.workbooks.layouts.renewal import LOADING, SAMPLING
from pyfuncs.workbooks.page import Book

_TERMS = ["layer", "limit", "priority", "aad", "aal", "reinstatements", "share", "premium"]
_LAYERS: Rows = [
    _TERMS,
    ["First", 2e6, 2e6, 1e6, None, 4, 1, None],
    ["Second", 3e6, 4e6, None, None, 3, 1, None],
    ["Third", 5e6, 7e6, None, None, 2, 1, None],
    ["Fourth", 13e6, 12e6, None, None, 1, 1, None],
]
_LAST_LAYERS: Rows = [_TERMS, ["First", 2e6, 2e6, 2e6, None, 4, 1, None], *_LAYERS[2:]]


def build() -> Book:
    renewal = Experience("Property renewal")
    steps = renewal.steps
    renewal.layers(_LAYERS)
    guidance = "From the ground up, in the money of their own year, each with a date or a year."
    renewal.history(guidance, samples.property_claims(), "amount", (0.03, 0.025))
    steps.input_sheet(
        "Profile",
        "One row a band of the year priced. c is its Swiss Re curve, from 1.5 to 5.",
        samples.risk_profile(),
        marker="premium",
        without="there is no exposure price",
    )
    renewal.market("property")
    renewal.model(["cap"], "Profile")
    formula = "RE_EXPOSURE(Profile,Layers,Settings)"
    steps.add("Exposure", formula, "The price from the risk profile.", needs="Profile", aside=True)
    share = 'SUM(RE_PICK(Profile,"premium"))/SubjectPremium'
    steps.value(
        "Profiled", f"IFERROR({share},0)", "The profile's premium over the subject premium."
    )
    renewal.views("Exposure")
    settings = [
        *RATING,
        ("exposure_weight", None, "The profile's weight. Blank: the claims correct the profile."),
        *LOADING,
        ("line", "property", "The line of the quotes to compare with."),
        *SAMPLING,
    ]
    renewal.last_year(samples.last_curve(6.8127, 1e6, 0.33, 1.02e6), _LAST_LAYERS, settings)
    renewal.reports(Columns.of("[claim] year [date] [amount] index_factor warning"))
    renewal.plots()
    guide = {
        "Layers": "Type the programme.",
        "Claims": "Paste the claims. Then the premiums and the two indices, on the next sheets.",
        "Profile": "Paste the risk profile, or clear it to price without exposure rating.",
        "Quotes": "Paste past quotes, or clear them.",
        "Model": "See that the selected curve follows the claims.",
        "Last year": "Check last year's model and layers, for the walk.",
    }
    return renewal.finish(settings, guide)
