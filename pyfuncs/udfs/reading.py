"""Seeing how a table is understood."""

import pandas as pd

from pyfuncs.cells.accounting import Understood
from pyfuncs.settings import NoSettings
from pyfuncs.udfs.arguments import Word
from pyfuncs.udfs.function import worksheet_function
from pyfuncs.udfs.tables.kinds import AnyTable
from pyfuncs.udfs.tables.triangles import TriangleTable


@worksheet_function
def RE_READ(table: AnyTable, kind: Word, settings: NoSettings = NoSettings()) -> list[Understood]:
    """Show how a table is read: what each column is taken for, with totals to tick.

    `rows` counts a column's filled cells and `total` adds up its numbers, without any row of totals
    and after the setting where. A table that would be refused is shown too, with the error.

    Args:
        table: A table, or the path of a file.
        kind: What it is, such as claims, triangle, premiums, profile, layers, events, periods,
            scenarios or quotes. With catastrophe, its header decides, as for RE_CAT.
        settings: Names and values, such as columns and where.
    """
    return table


@worksheet_function
def RE_TRIANGLE(table: TriangleTable, settings: NoSettings = NoSettings()) -> pd.DataFrame:
    """Any triangle as a long and cumulative one: `year`, `development_year` and `amount`.

    `development_year` is the age in years, so six months is 0.5. A cell that was not recorded has
    no row.

    Args:
        table: A triangle, long or wide, by age or by valuation date; or the path of a file.
        settings: Names and values, such as columns, where, incremental and age_unit.
    """
    return table.table()
