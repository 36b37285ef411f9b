"""The user's own exposure curve, or table of increased-limits factors."""

from typing import Annotated

import numpy as np

from pyfuncs.arrays import Floats
from pyfuncs.cells.columns import Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.reader import read_table
from pyfuncs.cells.scalars import to_money
from pyfuncs.cells.tables import Table
from pyfuncs.cells.values import Grid
from pyfuncs.errors import InputError
from pyfuncs.findings import note
from pyfuncs.losses.tabulated import Tabulated, concave_cover

CURVE = Layout(
    "curve",
    (
        Column(
            "damage",
            "For an exposure curve: a share of the sum insured, rising.",
            guesses="damage ratio, destruction rate, share of sum insured, % of sum insured, "
            "% of si, % si, % of tiv, % of mpl, % of pml, deductible, retention, x",
        ),
        Column(
            "share",
            "The share of the expected loss that lies below it.",
            guesses="share of loss, % of loss, % loss, loss share, share of premium, "
            "% of premium, % premium, g(x), g",
        ),
        Column(
            "limit",
            "Or, for increased limits: a limit from the ground up, rising.",
            to_money,
            guesses="policy limit, limit of indemnity, limit of liability, limite",
        ),
        Column(
            "ilf",
            "Its increased-limits factor, on any base.",
            guesses="factor, increased limits factor, increased limit factor, relativity",
        ),
    ),
)
_FINEST, _COARSEST = 1e-4, 1e-2
"""What rounding may explain, as a share of the curve's height."""


def read_curve(grid: Grid, context: Context) -> Tabulated:
    table = read_table(grid, CURVE, context)
    relative = "ilf" not in table and ("damage" in table or "limit" not in table)
    across, up = ("damage", "share") if relative else ("limit", "ilf")
    for name in (across, up):
        if name not in table:
            raise table.absent(name, "A curve has damage and share, or limit and ilf")
    points, heights = table.numbers_in(across), table.numbers_in(up)
    if not (points > 0).any():
        raise InputError(f"there is no {across} above 0 under the header")
    table.refuse_where(np.diff(points, prepend=-1) <= 0, across, "must be above the one before")
    table.refuse_where(np.diff(heights, prepend=0) < 0, up, "must not be below the one before")
    table.refuse_where((points == 0) & (heights > 0), up, f"must be 0 where the {across} is 0")
    table.refuse_where((points > 0) & (heights == 0), up, "must be above 0")
    table, points, heights = table.only(points > 0), points[points > 0], heights[points > 0]
    if relative:
        points, heights = _to_the_whole(table, points, heights)
    points, heights = np.append(0, points), np.append(0, heights)
    return Tabulated.through(points, _concave(table, up, points, heights), relative=relative)


def _to_the_whole(table: Table, points: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """An exposure curve in fractions, that ends with the whole of the loss."""

    def fractions(name: str, values: Floats) -> Floats:
        if values[-1] == 100:
            table.note(note(f"{name} ends at 100, so it is read in per cent"))
            values = values / 100
        values = np.where(np.abs(values - 1) < 1e-12, 1.0, values)
        table.refuse_where(values > 1, name, "must be a fraction up to 1, such as 0.2 or 20%")
        return values

    points, heights = fractions("damage", points), fractions("share", heights)
    if heights[-1] == 1:
        return points, heights
    table.refuse_where(points == 1, "share", "must be 100% at the whole sum insured")
    table.note("the curve stops short of 100%, so it is carried straight on to a total loss")
    return np.append(points, 1), np.append(heights, 1)


def _concave(table: Table, name: str, points: Floats, heights: Floats) -> Floats:
    cover = concave_cover(points, heights)
    gaps = (cover - heights)[1 : len(table) + 1]
    units = (10.0**-n for n in range(9) if np.allclose(heights.round(n), heights, 1e-12, 0))
    rounding = np.clip(next(units, 0.0), _FINEST * heights[-1], _COARSEST * heights[-1])
    if gaps.max() > rounding * (1 + 1e-9):
        problem = (
            "is too low for the rows around it: the curve rises faster after it than before, "
            "so a higher layer would be hit more often than a lower one"
        )
        table.refuse_where(gaps == gaps.max(), name, problem)
    if len(rows := np.flatnonzero(gaps > 1e-9 * heights[-1])):
        table.note(
            note(
                f"the curve steepens after {table.listed(rows)} by no more than rounding "
                f"explains, so its {name} is raised there by up to {gaps.max():.2g}"
            )
        )
    return cover


CurveTable = Annotated[Tabulated, read_curve]
