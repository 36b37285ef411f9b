"""A catastrophe renewal, on a blend of several views of the risk."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pyfuncs.cells.results import Rows
from pyfuncs.pricing.exceedance import RETURN_PERIODS
from pyfuncs.workbooks import charts
from pyfuncs.workbooks.charts import Axis, Series
from pyfuncs.workbooks.columns import Columns
from pyfuncs.workbooks.layouts import samples
from pyfuncs.workbooks.layouts.renewal import LOADING, PRICES, RESULTS, SAMPLING, Renewal
from pyfuncs.workbooks.looks import AXIS_MONEY, look
from pyfuncs.workbooks.page import COUNT, Book, Formula
from pyfuncs.workbooks.steps import OR_FILE, TOP
from pyfuncs.workbooks.summary import READING, Entry

_TERMS = "layer type limit priority reinstatements share inuring deductible perils premium"
_LAYERS: Rows = [
    _TERMS.split(),
    ["First", "event", 20e6, 20e6, 2, 1, 1, None, None, None],
    ["Second", "event", 40e6, 40e6, 1, 1, 1, None, None, None],
    ["Third", "event", 80e6, 80e6, 1, 0.9, 1, None, None, None],
    ["Aggregate", "aggregate", 25e6, 35e6, None, 1, 2, 2e6, None, None],
]
_PERIODS = "For a period or year table. Blank: as its weights say."
_VENDOR = {2: 7.9e6, 5: 21.5e6, 20: 52e6, 100: 108e6, 250: 151_300_000}


class Inputs(NamedTuple):
    """A user's own, in place of the samples."""

    path: str
    periods: int | None
    layers: Rows
    settings: Mapping[str, Any]


def build(own: Inputs | None = None) -> Book:
    renewal = Renewal("Catastrophe renewal", sampled=own is None)
    steps, summary = renewal.steps, renewal.summary
    renewal.layers(own.layers if own else _LAYERS)
    guidance = f"The reference view: an event, period or exceedance table. {OR_FILE}"
    events = [[own.path]] if own else samples.events()
    steps.input_sheet("Events", guidance, events, room=50_000, marker="mean", kind="catastrophe")
    steps.add("EventModel", "RE_CAT(Events,Periods,Settings)", "The table's model, or its years.")
    views: Rows = [
        ["view", "peril", "losses", "return_period", "loss", "projection"],
        ["reference", None, Formula("=EventModel"), None, None, None],
        *(["vendor", "wind", None, *point, None] for point in _VENDOR.items()),
    ]
    guidance = "The reference's losses are =EventModel. Give others as points of an OEP curve."
    without = "the events are priced alone"
    shown, kept = {"losses": look("layer")}, 1 if own else None
    steps.input_sheet("Views", guidance, views[:kept], without=without, shown=shown)
    weights: Rows = [["view", "weight", "peril"], ["reference", 0.6, None], ["vendor", 0.4, None]]
    guidance = "Each view's weight. They are scaled to add up to 100% in each peril."
    steps.input_sheet("Weights", guidance, weights[:kept])
    renewal.market("catastrophe")
    alone = 'IF(LEFT(EventModel,5)="Years",EventModel,RE_SIMULATE(EventModel,YearCount,Seed))'
    years = f'IF(Views="",{alone},RE_BLEND(Views,Weights,Settings))'
    steps.add("Years", years, "Simulates the years, blended where there are views.")
    renewal.price("Years", '""')
    steps.add("BlendPrice", "RE_PRICE(Years,Layers,Settings)", "Every figure on the blend.")
    steps.add(
        "ByView",
        "RE_VIEWS(Views,Layers,Settings)",
        "The price under each view alone.",
        needs="Views",
    )
    steps.add("ByPeril", "RE_PERILS(Years,Layers,Settings)", "Each peril's share.")
    steps.add("Curves", 'RE_EP(Years,"",Layers,Settings)', "Gross and net, by return period.")

    guidance = "Net is after recoveries, before any premium."
    names = "return_period oep net_oep aep net_aep"
    curves = summary.table("Losses", guidance, "Curves", Columns.of(names), len(RETURN_PERIODS))
    periods = curves.column("return_period")
    x, y = Axis("Return period, years", COUNT, 1), Axis("", AXIS_MONEY)
    titles = {"oep": "The year's largest event", "aep": "The year's total"}
    for frame, (name, title) in zip(summary.charts(), titles.items(), strict=True):
        lines = {"Gross": name, "Net": f"net_{name}"}
        series = [Series(label, periods, curves.column(each)) for label, each in lines.items()]
        charts.scatter(frame, title, x, y, series)

    renewal.book.name("ResultsCells", renewal.results())
    steps.report(
        "Blend price", "Every figure, on the blended years.", "BlendPrice", Columns.of(PRICES)
    )
    names = "view layer expected_recovery pure_premium commercial_premium rol warning"
    steps.report("By view", "Each layer under each view alone.", "ByView", Columns.of(names))
    names = "layer peril expected_recovery share warning"
    steps.report("By peril", "Each peril's part of each layer.", "ByPeril", Columns.of(names))
    widths = [max(each.width, len(each.title) + 3) for each in RESULTS.looks.values()]
    page = steps.sheet("Last year", "Roll forward keeps last year's results here.", widths)
    titled = {each.title: each.number for each in RESULTS.looks.values()}
    last = page.table(TOP, 0, titled, [], room=20, style="plain")
    renewal.book.name("LastResultsCells", last._replace(rows=200).whole)

    settings: list[Entry] = [
        *LOADING,
        ("line", "catastrophe", "The line of the quotes to compare with."),
        *SAMPLING,
    ]
    if own:
        usual: dict[str, Any] = {name: value for name, value, _ in settings}
        stated = usual | {"beta": 0, "expenses": 0} | dict(own.settings)
        advice = {name: text for name, _, text in (*settings, *READING)}
        settings = [(name, value, advice.get(name, "")) for name, value in stated.items()]
    guide = {
        "Layers": "Type the tower and any aggregate cover, whose inuring 2 makes it net of 1.",
        "Events": (
            "Paste the model's table, or name its file. The sheet Reading shows how it is read."
        ),
        "Views": "Add other views, with weights on the next sheet; or clear the rows of both.",
        "Quotes": "Paste past quotes, or clear them.",
        "By view": "See how far the price depends on the view.",
    }
    return renewal.finish(
        settings, guide, Periods=("Years in the table", own and own.periods, _PERIODS)
    )
