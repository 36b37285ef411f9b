"""A catastrophe model's period table, or else plain claims."""

from dataclasses import replace
from typing import Annotated, Any

import numpy as np
from numpy.typing import NDArray

from pyfuncs.arrays import Floats, Integers, first_rows, group_numbers, group_sums, repeated
from pyfuncs.catastrophe.periods import PeriodTable
from pyfuncs.catastrophe.quantiles import sliced
from pyfuncs.cells.context import Context
from pyfuncs.cells.limits import MOST_NUMBERS
from pyfuncs.cells.tables import Table
from pyfuncs.cells.units import header_keys
from pyfuncs.cells.values import Grid
from pyfuncs.errors import counted, listing
from pyfuncs.findings import note
from pyfuncs.losses.claims import Claims
from pyfuncs.udfs.tables import vendors
from pyfuncs.udfs.tables.claim_columns import CLAIMS
from pyfuncs.udfs.tables.claims import claim_rows, claims_of, read_claims_table

PERIODS = replace(CLAIMS, aliases=("periods", "events", "years"), most_cells=MOST_NUMBERS)
_SPREADS = {"sdloss", "sdlossind", "sdlosscor", "standarddeviation"}
_BESIDE_A_PERIOD = {"hour", "minute", "maxloss", "exposurevalue", "occyear", "dateid", "occdateid"}


def read_periods(grid: Grid, context: Context) -> PeriodTable:
    table = read_claims_table(grid, context, PERIODS)
    if not vendors.is_modelled(table) or "development_year" in table:
        claims = claims_of(vendors.mean_rows(table))
        plain = claims.event is None or claims.name is not None or "development_year" in table
        return PeriodTable(claims if plain else _joined(table, claims, None)[0])
    rows = claim_rows(table)
    sample, samples = vendors.sample_numbers(table) if "sample_id" in table else (None, 0)
    weights = _weights(table, rows.year) if "period_weight" in table and len(table) else None
    _pass_over_details(table)
    kept: Integers | slice = slice(None)
    if "quantile" in table and len(table):
        rows, kept = _means_of_quantiles(table, rows)
    elif rows.event is not None:
        rows, kept = _joined(table, rows, sample)
    chosen = table.reading.sample_type
    return PeriodTable(
        replace(rows, notes=table.notes),
        weights,
        None if sample is None else sample[kept],
        samples,
        None if chosen is None else chosen == 2,
        modelled=True,
    )


def _weights(table: Table, period: Integers) -> tuple[Integers, Floats]:
    """Each period in the file, and its weight: also those that the setting `where` has emptied."""
    if (whole := table.unfiltered) is not table and "period" in table:
        table, period = whole, whole.wholes("period")
    weight = table.numbers_in("period_weight")
    if not np.ptp(weight):
        return period[:1], weight[:1]
    groups = group_numbers(period)
    firsts = first_rows(groups)
    differs = np.abs(weight - weight[firsts][groups]) > 1e-6 * weight
    table.refuse_where(differs, "period_weight", "differs from that of its period's first row")
    return period[firsts], weight[firsts]


def _pass_over_details(table: Table) -> None:
    """What Oasis writes beside a mean loss. An sd is named, since it would raise high layers."""
    spread = []
    for place in table.unread_places:
        keys = set(header_keys(table.header[place]))
        if keys & _SPREADS and np.nan_to_num(table.vectors[place].numbers(table.mark)).any():
            spread.append(table.title(place))
            table.usage.read[place] = "not read"
        elif keys & (_SPREADS | _BESIDE_A_PERIOD):
            table.usage.read[place] = "not needed"
    if spread:
        table.note(
            f"each loss is taken at its mean, and {listing(spread)} not used, which understates "
            "high layers. For that uncertainty, give the sample table or the event table"
        )


def _occurrences(rows: Claims, sample: Integers | None) -> list[NDArray[Any]]:
    """The keys that the rows of one occurrence share."""
    keys: list[NDArray[Any]] = [rows.year, *([] if sample is None else [sample])]
    keys += [] if rows.peril is None else [rows.peril.codes]
    if rows.event is None:
        return keys if rows.time is None else [*keys, rows.time]
    return [*keys, np.where(rows.event.named, rows.event.codes, -rows.rank)]


def _joined(table: Table, rows: Claims, sample: Integers | None) -> tuple[Claims, Integers | slice]:
    """One row for an event that is split over lines, and which rows are left."""
    suspect = np.asarray(rows.shares_event)
    some = table.only(suspect)
    keys = _occurrences(rows.only(suspect), None if sample is None else sample[suspect])
    if not len(twins := repeated(*keys)):
        table.accept("line")
        return rows, slice(None)
    if vendors.is_modelled(table) and (
        parts := vendors.parts_of_events(some, keys, rows.amount[suspect])
    ):
        groups = group_numbers(*_occurrences(rows, sample))
        kept = first_rows(groups)
        table.note(note(f"each event's rows by {listing(map(table.title, parts))} are added up"))
        return replace(rows.only(kept), amount=group_sums(groups, rows.amount)), kept
    telling = [
        at for at in vendors.telling_apart(some, keys, twins) if at not in table.match.ignored
    ]
    if telling or vendors.is_modelled(table):
        differ = f", and differ in {table.title(telling[0])}" if telling else ""
        table.note(
            f"{counted(len(twins), 'row')} with the year and event of another "
            f"({some.listed(twins)}){differ}. They are added up as one event: if they are views "
            "of the same loss, pick one with the setting where"
        )
    return rows, slice(None)


def _means_of_quantiles(table: Table, rows: Claims) -> tuple[Claims, Integers | slice]:
    quantile, keys = table.numbers_in("quantile"), _occurrences(rows, None)
    table.refuse_where(quantile > 1, "quantile", "must be from 0 to 1")
    twice = np.zeros(len(table), bool)
    twice[repeated(*keys, quantile)] = True
    table.refuse_where(twice, "quantile", "is listed twice for its event")
    if not np.ptp(quantile):
        table.note(f"each loss is its {quantile[0]:.4g} quantile, and not its mean")
        return rows, slice(None)
    groups = group_numbers(*keys)
    slices, kept = sliced(groups, quantile, rows.amount, 1), first_rows(groups)
    table.note(
        "each loss is taken at the mean that its quantiles imply, which is rough and understates "
        "high layers. The sample table is better, or the setting where can pick one quantile"
    )
    mean = group_sums(groups[slices.row], slices.chance * slices.loss)
    return replace(rows.only(kept), amount=mean), kept


ClaimsOrPeriods = Annotated[PeriodTable, read_periods]
