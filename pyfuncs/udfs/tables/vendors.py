"""A model's table may hold several summaries, samples or perspectives. This picks the rows meant.

The Oasis fields are those of Open Results Data's list of fields, versions 1 and 2, and of ktools.
"""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyfuncs.arrays import Floats, Integers, group_numbers, group_sums, repeated
from pyfuncs.catastrophe.periods import MEAN_SAMPLE
from pyfuncs.cells.columns import Column
from pyfuncs.cells.scalars import to_text, to_whole
from pyfuncs.cells.tables import Table
from pyfuncs.cells.units import header_keys
from pyfuncs.cells.values import plain_name
from pyfuncs.errors import InputError, show
from pyfuncs.findings import note

COLUMNS = (
    Column(
        "summary_id",
        "Oasis: where there are several, the setting of this name picks one.",
        to_whole,
    ),
    Column(
        "sample_type",
        "Oasis: 1 (analytical) unless the setting of this name says otherwise.",
        to_whole,
        guesses="type",
    ),
    Column("sample_id", "Oasis: -1 is the mean loss.", to_whole, guesses="sidx"),
)
QUANTILE = Column("quantile", "Oasis: the chance that the loss is no greater.")
LINE = Column(
    "line",
    "The part of the book. An event's rows for its several parts are added up.",
    to_text,
)
DESCRIPTIVE = (
    "ChanceOfLoss, FootprintExposure, FootprintNumLocs, ImpactedExposure, ImpactedNumLocs, "
    "MeanImpactedExposure, MeanImpactedNumLocs, MaxImpactedExposure, MaxImpactedNumLocs, "
    "SourceExposure, SourceNumLocs, OccID"
)
"""ORD's fields that describe the exposure, and change no loss."""


def _plain(names: str) -> frozenset[str]:
    return frozenset(map(plain_name, names.split(",")))


_ALTERNATIVES = _plain(
    "perspective, perspcode, perspective code, financial perspective, loss perspective, "
    "loss method, group method, catalog type, catalog type code, anlsid, analysis id"
)
_PERSPECTIVES = _plain(
    "gu, gr, rl, rp, rg, cl, gul, il, ri, ground up, gross, net, ceded, insured, retained, "
    "net pre cat, net post cat, gross loss, net loss, ground up loss, LossGross, "
    "LossNetOfAggregateTerms, mean, stoc, conv, anlm"
)
_PARTS = _plain(
    "line, lob, line of business, lob name, lob id, branche, class, segment, portfolio, account, "
    "region, country, country code, state, county, zone, cresta, area, territory, coverage, "
    "peril code, peril set code, sub peril, occupancy, contract id"
)
_ALL_PARTS = re.compile(r"(all|combined|portfolio|overall|whole|tou[st])", re.IGNORECASE)


def is_modelled(table: Table) -> bool:
    """Whether a catastrophe model wrote it."""
    own = ("period_weight", "summary_id", "sample_id", "sample_type", "quantile")
    return any(name in table and not table.is_guessed(name) for name in own) or "period" in table


def chosen_rows(table: Table, *, modelled: bool) -> Table:
    """The table with one summary, one sample type and one perspective."""
    if table.is_guessed("sample_type"):
        kinds = table.vectors[table.positions["sample_type"]].numbers(table.mark)
        if not ("summary_id" in table or modelled) or not np.isin(kinds, (1, 2)).all():
            table = table.without("sample_type")
    for name, usual in (("summary_id", None), ("sample_type", 1)):
        if name not in table or not len(table):
            continue
        values, wanted = table.wholes(name), getattr(table.reading, name)
        if wanted is not None or np.ptp(values):
            wanted = usual if wanted is None else wanted
            if not (kept := values == wanted).any():
                listed = ", ".join(map(str, np.unique(values)[:10]))
                parts = f", or add them up with the setting columns: {name} = line"
                parts *= not usual and "line" in table.layout.by_name
                problem = f"holds {listed}. Pick one with the setting {name}{parts}"
                raise table.error(None, name, problem)
            table = table.only(kept, note(f"only the rows of {name} {wanted} are used"))
    _require_one_perspective(table, modelled=modelled)
    return table


def _require_one_perspective(table: Table, *, modelled: bool) -> None:
    taken = set(table.positions.values())
    for place in (at for at in table.unread_places if at not in taken):
        vector = table.vectors[place]
        named = not _ALTERNATIVES.isdisjoint(header_keys(table.header[place]))
        first = vector[0] if len(table) else None
        if not named and not (isinstance(first, str) and plain_name(first) in _PERSPECTIVES):
            continue
        held = [to_text(cell) for cell in vector.distinct()[1][:20] if cell is not None]
        if len(held) < 2:
            table.usage.read.update({place: "perspective"} if named else {})
        elif named or _PERSPECTIVES.issuperset(map(plain_name, held)):
            problem = (
                f"{table.title(place)} holds {', '.join(held[:10])}, which may be views "
                "of the same "
                f"losses. Pick one with the setting where: {table.header[place]} = {held[0]}"
            )
            if named or modelled:
                raise table.error(None, None, problem)
            table.note(f"{problem}. As it is, they are added up")


def mean_rows(table: Table) -> Table:
    if "sample_id" not in table:
        return table
    if not (means := table.wholes("sample_id") == MEAN_SAMPLE).any():
        raise InputError(f"there are no mean losses (SampleId {MEAN_SAMPLE})")
    return table.only(
        means, "the mean losses are used, not the samples, which understates high layers"
    )


def sample_numbers(table: Table) -> tuple[Integers, int]:
    """Each row's sample, from 1 or MEAN_SAMPLE, and how many samples there are.

    A sample with no loss has no row, so the whole file says how many, unless some were picked.
    """
    sample = table.wholes("sample_id")
    if table.positions["sample_id"] not in table.usage.filtered_by:
        return sample, int(table.unfiltered.wholes("sample_id").max(initial=0))
    picked = np.unique(sample[sample > 0])
    return np.where(sample > 0, picked.searchsorted(sample) + 1, sample), len(picked)


def telling_apart(table: Table, keys: list[NDArray[Any]], twins: Integers) -> list[int]:
    """The columns not read that tell some of `twins`, the rows with repeated keys, from their own.

    Those with fractions are amounts, which differ anyway.
    """
    places = []
    for place in (*table.unread_places, *table.match.ignored):
        numbers = table.vectors[place].numbers(table.mark)
        if place in table.positions.values() or table.layout.passes_over(table.header[place]):
            continue
        if (numbers % 1 > 0).any():
            continue
        if len(repeated(*keys, table.vectors[place].distinct()[0])) < len(twins):
            places.append(place)
    # A column with a few values says more than one that is different in every row.
    return sorted(places, key=lambda place: len(table.vectors[place].distinct()[1]))


def parts_of_events(table: Table, keys: list[NDArray[Any]], losses: Floats) -> list[int]:
    """The columns, such as a line or a region, over which rows with the same keys are split.

    None, unless they account for every repeat.
    """
    free = [*table.unread_places, *table.usage.filtered_by]
    named = [at for at in free if not _PARTS.isdisjoint(header_keys(table.header[at]))]
    places = [*dict.fromkeys([*([table.positions["line"]] if "line" in table else []), *named])]
    codes = [table.vectors[place].distinct()[0] for place in places]
    if not places or len(repeated(*keys, *codes)):
        return []
    groups = group_numbers(*keys)
    size, whole = group_sums(groups)[groups], group_sums(groups, losses)[groups]
    is_sum = (size > 1) & np.isclose(2 * losses, whole, rtol=1e-3, atol=0)
    for place, own in zip(places, codes, strict=True):
        always = group_sums(own, ((size > 1) & ~is_sum).astype(float)) == 0
        for row in np.flatnonzero(is_sum & always[own] & (losses > 0))[:20].tolist():
            part = to_text(table.vectors[place][row])
            sure = np.count_nonzero(size[own == own[row]] > 2) > 1
            if sure or _ALL_PARTS.match(part):
                raise table.error(
                    row,
                    None,
                    f"{show(part)} is the sum of the event's other rows, and would count twice. "
                    f"Leave it out with the setting where: {table.header[place]} <> {part}",
                )
    table.usage.read.update(dict.fromkeys(places, "line"))
    return places
