"""Event loss tables, return-period scenarios, and views with their weights."""

import math
from dataclasses import replace
from typing import Annotated, Any

from pyfuncs.catastrophe.events import Event, event_model
from pyfuncs.catastrophe.scenarios import Scenario
from pyfuncs.catastrophe.views import View, Weight
from pyfuncs.cells.columns import Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.reader import read_table
from pyfuncs.cells.scalars import to_money, to_number, to_text
from pyfuncs.cells.values import Cell, Grid, plain_name
from pyfuncs.errors import InputError, show
from pyfuncs.losses.model import LossModel
from pyfuncs.losses.years import YearLossTable
from pyfuncs.udfs.arguments import behind
from pyfuncs.udfs.tables import oasis


def _to_rate(cell: Cell, mark: str | None) -> float | None:
    """Oasis writes nan where its model has no rates."""
    return None if isinstance(cell, str) and cell.casefold() == "nan" else to_number(cell, mark)


_RETURN_PERIOD = Column("return_period", "In years, above 1.", synonyms="rp, période de retour")
_LOSS = Column(
    "loss",
    "The largest event's loss at that return period.",
    to_money,
    "oep, amount, perte, montant",
)

EVENTS = Layout(
    "events",
    (
        Column("event", "Its reference.", to_text, "event id, id, événement"),
        Column(
            "rate",
            "How often it occurs in a year. Blank: the setting `event_rate`.",
            _to_rate,
            "event rate, frequency, fréquence",
        ),
        Column(
            "mean",
            "Its mean loss.",
            to_money,
            "mean loss, loss, perspvalue, perte moyenne",
            required=True,
        ),
        Column(
            "sd",
            "The sd of its loss.",
            to_money,
            "sd loss, stddev, std dev, sdev, std, stdev, standard deviation, écart type",
        ),
        Column("sd_independent", "Or in two parts, which add.", to_money, "sdevi, stddevi, sdi"),
        Column("sd_correlated", "The second part.", to_money, "sdevc, stddevc, sdc"),
        Column(
            "exposure", "The most it can cost.", to_money, "exp, expvalue, max loss, exposition"
        ),
        Column("peril", "Blank: the setting `peril`.", to_text),
        *oasis.COLUMNS,
    ),
)
SCENARIOS = Layout(
    "scenarios", (replace(_RETURN_PERIOD, required=True), replace(_LOSS, required=True))
)
VIEWS = Layout(
    "views",
    (
        Column(
            "view",
            "Its name. A peril's reference is the view named `reference`, or else its first.",
            to_text,
            required=True,
        ),
        Column("peril", "Blank: every peril in the handle.", to_text),
        Column("losses", "The handle of a model or of years.", to_text, "model, handle"),
        replace(_RETURN_PERIOD, meaning="Or one row for each point of the view's OEP curve."),
        _LOSS,
        Column(
            "projection",
            "Multiplies the peril's losses after the blend. On any one of its rows.",
            synonyms="projection factor",
        ),
    ),
    strict=True,
)
WEIGHTS = Layout(
    "weights",
    (
        Column(
            "view",
            "Where a peril lacks this view, its weight goes to the reference.",
            to_text,
            required=True,
        ),
        Column("weight", "Normalised within each peril.", synonyms="poids", required=True),
        Column("peril", "Blank: every peril that has no rows of its own.", to_text),
    ),
    strict=True,
)


def _events(grid: Grid, context: Context) -> LossModel:
    table = oasis.mean_rows(oasis.chosen_rows(read_table(grid, EVENTS, context)))
    if "sd" not in table and "cv" in (plain_name(str(cell)) for cell in table.header):
        raise InputError("the column cv would not be applied. Give sd, which is cv times mean")
    reading, seen, rated = context.reading, set(), set()

    def event(mean: float, event: str = "", rate: float | None = None, **terms: Any) -> Event:
        rate = reading.event_rate if rate is None else rate
        if rate is None:
            raise InputError(
                "has no value. If all events have one rate, give the setting event_rate", "rate"
            )
        parts = terms.get("sd_independent", 0) + terms.get("sd_correlated", 0)
        if not math.isclose(sd := terms.get("sd", parts), parts, rel_tol=1e-6) and parts:
            raise InputError("is not the sum of its two parts", "sd")
        sd = 0.0 if 0 < sd < 1e-6 * mean else sd  # the rounding of a model in single precision
        peril = terms.get("peril", reading.peril)
        if event and (event, peril) in seen:
            raise InputError(f"{show(event)} is listed twice", "event")
        if event and (event, rate) in rated:
            raise InputError(
                f"{show(event)} is under two perils at one rate. If it is one event, add its "
                "losses into one row; if not, give each its own reference",
                "event",
            )
        seen.add((event, peril))
        rated.add((event, rate))
        return Event(event or str(len(seen)), rate, mean, sd, terms.get("exposure"), peril)

    return event_model(table.build(event), table.notes)


def _views(grid: Grid, context: Context) -> list[View]:
    table = read_table(grid, VIEWS, context)
    views: list[View] = []
    curves: dict[tuple[str, str], int] = {}

    def add(
        view: str,
        peril: str = "",
        losses: str = "",
        projection: float | None = None,
        **point: float,
    ) -> None:
        if bool(losses) == bool(point) or len(point) == 1:
            raise InputError("give either this, or a return_period and its loss", "losses")
        if losses:
            found = behind(losses, context, LossModel, YearLossTable)
            perils = [peril] if peril else dict.fromkeys(each.peril for each in found.sources)
            views.extend(View(view, each, found, projection) for each in perils)
            return
        if not peril:
            raise InputError("is blank, and a curve is of one peril", "peril")
        position = curves.setdefault((view.casefold(), peril.casefold()), len(views))
        if position == len(views):
            views.append(View(view, peril, (), projection))
        so_far: Any = views[position]
        if projection and so_far.projection not in (None, projection):
            raise InputError("differs from this peril's other rows", "projection")
        views[position] = View(
            view, peril, (*so_far.losses, Scenario(**point)), projection or so_far.projection
        )

    table.build(add)
    if not views:
        raise InputError("there is no view under the header")
    return views


Events = Annotated[LossModel, _events]
Scenarios = Annotated[
    list[Scenario], lambda grid, context: read_table(grid, SCENARIOS, context).build(Scenario)
]
Views = Annotated[list[View], _views]
Weights = Annotated[
    list[Weight], lambda grid, context: read_table(grid, WEIGHTS, context).build(Weight)
]
