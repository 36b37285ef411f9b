"""Risk profiles, claims with their sums insured, Pareto pieces, and prices to blend or add up."""

import re
from functools import partial
from typing import Annotated

from pyfuncs.arrays import Floats
from pyfuncs.cells.columns import Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.reader import read_table
from pyfuncs.cells.scalars import to_money, to_text
from pyfuncs.cells.values import Grid, plain_name
from pyfuncs.errors import InputError
from pyfuncs.losses.mbbefd import exposure_curve
from pyfuncs.losses.pieces import PiecewisePareto
from pyfuncs.rating.credibility import Estimate
from pyfuncs.rating.profile import Band
from pyfuncs.rating.walk import Step

_SUM_INSURED = "somme assurée, capitaux assurés, si, mpl, mean sum insured, average sum insured"

PROFILE = Layout(
    "profile",
    (
        Column(
            "sum_insured", "The band's mean sum insured.", to_money, _SUM_INSURED, required=True
        ),
        Column("premium", "The band's premium.", to_money, "prime", required=True),
        Column(
            "loss_ratio",
            "Its expected loss ratio.",
            synonyms="lr, elr, s/p, taux de sinistres",
            required=True,
        ),
        Column("c", "A Swiss Re curve: 1.5, 2, 3 and 4 are Y1 to Y4, and 5 is Lloyd's."),
        Column("b", "Or the MBBEFD curve's b."),
        Column("g", "And its g."),
        Column("peril", "Blank: the band's name.", to_text),
    ),
)
DAMAGE = Layout(
    "destruction rates",
    (
        Column("amount", "The claim.", to_money, "loss, size, montant", "claim", required=True),
        Column(
            "sum_insured", "Of the risk that it fell on.", to_money, _SUM_INSURED, required=True
        ),
    ),
)
PIECES = Layout(
    "pieces",
    (
        Column("threshold", "Where the piece starts, rising.", to_money, "seuil", required=True),
        Column("shape", "Its Pareto shape.", synonyms="alpha", required=True),
    ),
    strict=True,
)
ESTIMATES = Layout(
    "prices",
    (
        Column("layer", "The same layers in each table.", to_text, required=True),
        Column("expected_recovery", "That method's figure.", to_money, required=True),
        Column("pure_premium", "Blended too, where each table has it.", to_money),
        Column("sd", "The model's, for the credibility.", to_money),
        Column("years", "The burning cost's, for the credibility."),
        Column("warning", "Carried into the blend.", to_text),
    ),
)
WALK = Layout(
    "walk",
    (
        Column("step", "As RE_WALK names it.", to_text, required=True),
        Column("change", "What the step adds to a layer's premium.", to_money, required=True),
        Column("premium", "The premium after it.", to_money, required=True),
        Column("warning", "Carried to the last row.", to_text),
    ),
)


def _profile(grid: Grid, context: Context) -> list[Band]:
    def band(
        sum_insured: float, premium: float, loss_ratio: float, peril: str = "", **curve: float
    ) -> Band:
        return Band(sum_insured, premium, loss_ratio, exposure_curve(**curve), peril)

    table = read_table(grid, PROFILE, context)
    headers = plain_name(" ".join(map(str, table.header)))
    if re.search("risks|risques|policies", headers) and not re.search(
        "mean|average|moyen", headers
    ):
        context.note("sum_insured is taken as that of one risk, and not as the band's total")
    if bands := table.build(band):
        return bands
    raise InputError("there is no band under the header")


def _rates(grid: Grid, context: Context) -> Floats:
    table = read_table(grid, DAMAGE, context, {"amount": context.reading.amount_column or ""})
    return table.numbers_in("amount") / table.numbers_in("sum_insured", positive=True)


def _pieces(grid: Grid, context: Context) -> PiecewisePareto:
    table = read_table(grid, PIECES, context)
    thresholds, shapes = (tuple(table.column(name)) for name in ("threshold", "shape"))
    with table.blaming():
        return PiecewisePareto(thresholds, shapes)


def _estimates(grid: Grid, context: Context) -> list[Estimate]:
    table = read_table(grid, ESTIMATES, context)
    if "years" in table:
        table.numbers_in("years", positive=True)
    return table.build(Estimate)


def _steps(grid: Grid, context: Context) -> list[Step]:
    return read_table(grid, WALK, context).build(partial(Step, layer="", warning=""))


Steps = Annotated[list[Step], _steps]
Profile = Annotated[list[Band], _profile]
DestructionRates = Annotated[Floats, _rates]
Pieces = Annotated[PiecewisePareto, _pieces]
Estimates = Annotated[list[Estimate], _estimates]
