"""Pricing from past claims."""

from dataclasses import replace

import pandas as pd

from pyfuncs.experience.chain_ladder import Tailed, chain_ladder
from pyfuncs.experience.development import Development, ultimates
from pyfuncs.experience.fitting import experience
from pyfuncs.experience.indexing import Indexing, as_if
from pyfuncs.rating.bootstrap import PriceRange, Resampling, price_range
from pyfuncs.rating.burning_cost import Burning, burning_cost
from pyfuncs.udfs.arguments import Flag, Number, Whole
from pyfuncs.udfs.function import worksheet_function
from pyfuncs.udfs.tables.claims import ClaimsTable, Developing
from pyfuncs.udfs.tables.history import Factors, HistoryTable, IndexTable, PremiumsTable
from pyfuncs.udfs.tables.layers import Layers
from pyfuncs.udfs.tables.triangles import TriangleTable


@worksheet_function
def RE_ASIF(
    claims: HistoryTable, index: IndexTable, year: Whole, settings: Indexing = Indexing()
) -> pd.DataFrame:
    """Claims, or premiums, at one year's prices.

    The known columns come back, with every amount times `index_factor`.

    Args:
        claims: A claims table, or a premiums table.
        index: A table with year and index, or one yearly rate.
        year: The year whose prices are wanted.
        settings: Names and values, such as reporting_threshold.
    """
    return as_if(dict(claims.columns), index, year, settings, claims.notes)


@worksheet_function
def RE_CHAIN_LADDER(triangle: TriangleTable, settings: Tailed = Tailed()) -> pd.DataFrame:
    """Chain-ladder factors of a triangle, with the ultimates that they give.

    One row a development year: `factor` to the next, `to_ultimate`, and the `latest` and `ultimate`
    of the years that have reached it.

    Args:
        triangle: Any that RE_TRIANGLE reads: long or wide, by year or claim by claim.
        settings: Names and values, such as tail_factor, columns, where and incremental.
    """
    return chain_ladder(triangle, settings)


@worksheet_function
def RE_DEVELOP(
    claims: Developing, factors: Factors | None = None, settings: Development = Development()
) -> pd.DataFrame:
    """Take open claims to ultimate, and give a claims table with one row a claim.

    Every function that reads claims does this by chain ladder when they have a development_year.

    Args:
        claims: A table with claim, year, development_year, paid and outstanding.
        factors: A table with development_year, and to_ultimate or cumulative. Blank: chain ladder
            on the open claims.
        settings: Names and values, such as tail_factor and reporting_threshold.
    """
    return ultimates(claims, factors, settings)


@worksheet_function
def RE_BURNING_COST(
    claims: ClaimsTable,
    layers: Layers,
    premiums: PremiumsTable | None = None,
    settings: Burning = Burning(),
    by_year: Flag = False,
) -> pd.DataFrame:
    """What each layer would have paid on past years, as a price for this year.

    Columns: `layer`, `expected_recovery`, `burning_rate`, `pure_premium`, `reinstatement_factor`,
    `years` (how many years of this year's size the experience is worth) and `years_hit`.

    Args:
        claims: A table with amount, and year or date, as if; or the path of a file.
        layers: A table with one row a layer: limit, priority, reinstatements and other terms.
        premiums: The observed years, claim-free ones too: year, premium as if, and any weight.
        settings: Names and values, such as subject_premium, first_year, last_year and by_year.
        by_year: TRUE does as the setting does, for this call alone.
    """
    settings = replace(settings, by_year=True) if by_year else settings
    return burning_cost(claims, layers, premiums, settings)


@worksheet_function
def RE_BOOTSTRAP(
    claims: ClaimsTable,
    layers: Layers,
    threshold: Number | None = None,
    settings: Resampling = Resampling(),
    premiums: PremiumsTable | None = None,
) -> list[PriceRange]:
    """The range of each layer's price that comes from fitting its model to so few claims.

    With a law named in `severity`, it covers that law's parameters. Otherwise it covers the shape
    of the tail too, as RE_RATE's range does.

    Args:
        claims: A table with amount, and year or date; or the path of a file.
        layers: A table with one row a layer: limit, priority, reinstatements and other terms.
        threshold: Only claims above it are fitted.
        settings: Names and values, such as severity, confidence and beta.
        premiums: A table with year and premium, to scale counts to the setting subject_premium.
    """
    return price_range(experience(claims, threshold, settings, premiums), layers, settings)
