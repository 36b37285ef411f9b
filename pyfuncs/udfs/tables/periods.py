"""A catastrophe model's period table, or else plain claims."""

import dataclasses
from typing import Annotated

import numpy as np

from pyfuncs.cells.context import Context
from pyfuncs.cells.values import Grid
from pyfuncs.losses.claims import Claims
from pyfuncs.losses.given import PeriodTable
from pyfuncs.udfs.tables import oasis
from pyfuncs.udfs.tables.claims import claim_rows, claims_of, read_claims_table


def _claims_or_periods(grid: Grid, context: Context) -> Claims | PeriodTable:
    table = read_claims_table(grid, context)
    if "period" not in table:
        return claims_of(oasis.mean_rows(table))
    periods = None
    if "period_weight" in table and len(table):
        weight = table.numbers_in("period_weight")
        table.refuse_where(
            weight != weight[0], "period_weight", "differs, and years must be equally likely"
        )
        # Oasis prints six decimals, so only a weight that is exact there gives the count.
        periods = (
            round(1 / weight[0])
            if weight[0] and abs(round(1 / weight[0]) * weight[0] - 1) < 1e-9
            else None
        )
    claims = claim_rows(table)
    if "sample_id" not in table:
        return PeriodTable(periods, claims, None, 0)
    sample = np.array(table.column("sample_id", full=True))
    means, samples = claims.only(sample == oasis.MEAN_SAMPLE), claims.only(sample > 0)
    samples = dataclasses.replace(
        samples, year=samples.year + (periods or 0) * (sample[sample > 0] - 1)
    )
    return PeriodTable(
        periods, means if len(means) else None, samples if len(samples) else None, int(sample.max())
    )


ClaimsOrPeriods = Annotated[Claims | PeriodTable, _claims_or_periods]
