"""A table's years in another order, and several tables laid over the same years."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

import numpy as np

from pyfuncs.arrays import Floats, Integers
from pyfuncs.losses.model import Source
from pyfuncs.losses.schedule import Schedule
from pyfuncs.losses.streams import Stream
from pyfuncs.losses.years import Block, Run, YearLossTable, block_spans

EMPTY = -1
"""In place of a year of the table: a year with no loss."""


def relabelled(table: YearLossTable, change: Callable[[Source], Source]) -> YearLossTable:
    """The same claims, from sources with other names or perils."""
    new = {id(each): change(each) for each in table.sources}

    def moved(holder: Any) -> Any:
        return replace(holder, source=new.get(id(holder.source)) or change(holder.source))

    return replace(
        table,
        blocks=tuple(replace(each, runs=tuple(map(moved, each.runs))) for each in table.blocks),
        sources=tuple(new.values()),
        active=tuple(map(moved, table.active)),
    )


def named_apart(source: Source, taken: set[str]) -> Source:
    """With the same peril, and a name that is not yet taken. It is then added to `taken`."""
    names = (source.name if n == 1 else f"{source.name} ({n})" for n in count(1))
    name = next(each for each in names if each.casefold() not in taken)
    taken.add(name.casefold())
    return source if name == source.name else replace(source, name=name, stated_peril=source.peril)


def _timed(block: Block, key: str) -> Block:
    """Claims with no date get random times, in the order in which they were given."""
    undated = [run for run in block.runs if run.timing is None]
    if not undated:
        return replace(block, runs=tuple(replace(run, rank=None) for run in block.runs))
    year = np.concatenate([run.year for run in undated])
    ranks = [run.year if run.rank is None else run.rank for run in undated]
    drawn = Stream(0, key, block.first_year).random("time").random(len(year))
    times = np.empty(len(year))
    times[np.lexsort((np.concatenate(ranks), year))] = drawn[np.lexsort((drawn, year))]
    parts = iter(np.split(times, np.cumsum([len(run.year) for run in undated])))
    runs = (
        replace(run, rank=None, timing=next(parts) if run.timing is None else run.timing)
        for run in block.runs
    )
    return replace(block, runs=tuple(runs))


class _Claims:
    """One source's claims in all blocks, found by year."""

    def __init__(self, blocks: Sequence[Block], position: int) -> None:
        runs = [block.runs[position] for block in blocks]
        self._first = first = runs[0]
        year = np.concatenate(
            [run.year.astype(np.intp) + b.first_year for run, b in zip(runs, blocks, strict=True)]
        )
        self._order = np.argsort(year, kind="stable")
        # One count more than there are years, so that EMPTY finds no claim.
        self._counts = np.bincount(year, minlength=blocks[-1].span.stop + 1)
        self._starts = self._counts.cumsum() - self._counts
        self._columns = {
            name: np.concatenate([getattr(run, name) for run in runs])
            for name in ("amount", "timing", "sum_insured", "event")
            if isinstance(getattr(first, name), np.ndarray)
        }
        if any(run.alae is not None for run in runs):
            self._columns["alae"] = np.concatenate([run.expenses() for run in runs])
        own = [run.schedule for run in runs if run.schedule and run.schedule.paid.ndim > 1]
        self._schedule = None
        if own:
            paid, index = [each.paid for each in own], [each.index for each in own]
            self._schedule = Schedule(np.concatenate(paid), np.concatenate(index))

    def run(self, picks: Integers, first_year: int, key: str) -> Run:
        counts = self._counts[picks]
        year = np.repeat(np.arange(len(picks)), counts)
        shift = self._starts[picks] - (counts.cumsum() - counts)
        rows = self._order[shift[year] + np.arange(len(year))]
        largest_first = np.argsort(-self._columns["amount"][rows], kind="stable")
        rows, year = rows[largest_first], year[largest_first]
        columns: dict[str, Any] = {name: each[rows] for name, each in self._columns.items()}
        if self._schedule:
            columns["schedule"] = Schedule(self._schedule.paid[rows], self._schedule.index[rows])
        if isinstance(timing := self._first.timing, Stream):
            columns["timing"] = Stream(timing.seed, f"{timing.source} {key}", first_year)
        return replace(self._first, year=year.astype(np.uint16), **columns)


def picked(table: YearLossTable, picks: Integers) -> YearLossTable:
    """Equally likely years, each a copy of the year that `picks` gives for it, or EMPTY.

    An event keeps its number in every copy of its year, until `overlaid` tells them apart.
    """
    key = hashlib.sha256(picks.astype("<i8").tobytes()).hexdigest()
    timed = [_timed(block, key) for block in table.blocks]
    sources = [_Claims(timed, position) for position in range(len(timed[0].runs))]
    blocks = (
        Block(first, n, tuple(each.run(picks[first : first + n], first, key) for each in sources))
        for first, n in block_spans(len(picks))
    )
    return replace(table, blocks=tuple(blocks), labels=None, weights=None)


def _numbered(blocks: Sequence[Block]) -> list[Run]:
    """The runs, with event numbers that no two tables, and no two years, share."""
    runs, used = [], 0
    for block in blocks:
        keys = [
            -1 - np.arange(len(run.year)) * len(block.runs) - position
            if run.event is None
            else run.event.astype(np.int64) * block.years + run.year
            for position, run in enumerate(block.runs)
        ]
        distinct, event = np.unique(np.concatenate([np.zeros(0, int), *keys]), return_inverse=True)
        parts = np.split(event + used, np.cumsum([len(each) for each in keys], dtype=int))
        runs += [replace(run, event=each) for run, each in zip(block.runs, parts, strict=False)]
        used += len(distinct)
    return runs


def overlaid(
    tables: Sequence[YearLossTable], weights: Floats | None, seed: int | None
) -> YearLossTable:
    """Tables of as many years, as one whose years have these chances. They share no event."""
    taken: set[str] = set()
    tables = [relabelled(each, lambda source: named_apart(source, taken)) for each in tables]
    shared, blocks = any(each.shared_events for each in tables), []
    for together in zip(*(each.blocks for each in tables), strict=True):
        timed = [_timed(block, str(position)) for position, block in enumerate(together)]
        runs = _numbered(timed) if shared else [run for block in timed for run in block.runs]
        blocks.append(replace(timed[0], runs=tuple(runs)))
    return YearLossTable(
        tuple(blocks),
        tuple(source for each in tables for source in each.sources),
        tuple(generator for each in tables for generator in each.active),
        seed,
        notes=tuple(said for each in tables for said in each.notes),
        lacks=tuple(dict.fromkeys(name for each in tables for name in each.lacks)),
        weights=weights,
    )
