"""Ultimates from a triangle."""

import pandas as pd

from pyfuncs.experience.ultimates import Reserving, origin_ultimates
from pyfuncs.udfs.function import worksheet_function
from pyfuncs.udfs.tables.history import Factors, PremiumsTable
from pyfuncs.udfs.tables.triangles import TriangleTable


@worksheet_function
def RE_ULTIMATES(
    triangle: TriangleTable,
    premiums: PremiumsTable | None = None,
    settings: Reserving = Reserving(),
    factors: Factors | None = None,
) -> pd.DataFrame:
    """Each year's ultimate by chain ladder, Bornhuetter-Ferguson and Cape Cod, side by side.

    One row an origin: `year`, `development_year`, `latest`, the share `developed`, `premium`,
    `chain_ladder`, `bornhuetter_ferguson`, `cape_cod` and `cape_cod_loss_ratio`.

    Args:
        triangle: Any that RE_TRIANGLE reads: long or wide, by year or claim by claim.
        premiums: A table with year and premium, and any weight in the Cape Cod loss ratio.
        settings: Names and values, such as loss_ratio, tail_factor, columns and where.
        factors: A table with development_year, and to_ultimate or cumulative. Blank: chain ladder.
    """
    return origin_ultimates(triangle, premiums, factors, settings)
