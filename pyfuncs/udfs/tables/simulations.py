"""An internal model's simulations: long, or with a column for each line and item."""

import io
import re
from typing import Annotated, Any

import numpy as np
import pandas as pd

from pyfuncs.arrays import Floats
from pyfuncs.cells.columns import FREE, Column, Layout
from pyfuncs.cells.context import Context
from pyfuncs.cells.files import read_file, require_small_parquet
from pyfuncs.cells.formats.delimited import require_small_text
from pyfuncs.cells.free import free_table
from pyfuncs.cells.limits import MOST_NUMBERS
from pyfuncs.cells.reader import filled_cells, read_table
from pyfuncs.cells.scalars import to_money, to_text, to_whole
from pyfuncs.cells.totals import summing_ends
from pyfuncs.cells.values import HANDLE, Grid, plain_name
from pyfuncs.errors import InputError, show
from pyfuncs.portfolio.simulations import GROSS, ITEMS, Simulations, together, unequal
from pyfuncs.udfs.arguments import behind

_MEANINGS = (
    "The line's premium in that simulation.",
    "Expenses and commissions, as money.",
    "Small losses.",
    "Large losses.",
    "Catastrophe losses.",
    "The adverse run-off of reserves in later years. It counts for capital only.",
)
_FRENCH = {
    "premium": "prime",
    "expenses": "frais",
    "attritional": "attritionnel",
    "large": "graves",
}
SIMULATIONS = Layout(
    "simulations",
    (
        Column(
            "simulation",
            "Its number, the same for every line.",
            to_whole,
            "sim, trial, year, tirage",
            required=True,
        ),
        Column(
            "line",
            "The line of business.",
            to_text,
            "lob, line of business, branche",
            required=True,
        ),
        *(
            Column(name, meaning, to_money, _FRENCH.get(name, ""))
            for name, meaning in zip(GROSS, _MEANINGS, strict=True)
        ),
        *(
            Column(f"{name}_net", "Net of reinsurance. Without it: the gross.", to_money)
            for name in GROSS
        ),
    ),
    strict=True,
)
_WIDE = re.compile(rf"(.+?)[\s_:.-]+({'|'.join(GROSS)})([\s_]net)?", re.IGNORECASE)
_NUMBERING = ("simulation", "sim", "trial", "year")


def _long(
    simulation: Any, line: Any, items: dict[str, Floats], notes: tuple[str, ...] = ()
) -> Simulations:
    codes, spelt = pd.factorize(line)
    merged, _ = pd.factorize(
        pd.Index(spelt).astype(str).str.strip().str.normalize("NFC").str.casefold()
    )
    codes, names = (
        merged[codes],
        [str(spelt[n]).strip() for n in np.unique(merged, return_index=True)[1]],
    )
    if not names:
        raise InputError("there is no row under the header")
    counts = np.bincount(codes)
    for odd in np.flatnonzero(counts != counts[0]):
        raise unequal(names[0], counts[0], names[odd], counts[odd])
    order = np.lexsort((simulation, codes)).reshape(len(names), -1)
    numbers = np.asarray(simulation)[order]
    for faulty, problem in (
        (np.diff(numbers, prepend=numbers[:, :1] - 1) == 0, "twice"),
        (~np.isin(numbers, numbers[0]), f"and {show(names[0])} has not"),
    ):
        for row, column in np.argwhere(faulty)[:1]:
            raise InputError(
                f"{show(names[row])} has simulation {numbers[row, column]:.0f} {problem}"
            )
    # Each column is let go as it is sorted, so that two whole copies never stand together.
    return Simulations(
        tuple(names), tuple(items), tuple(items.pop(name)[order] for name in list(items)), notes
    )


def _wide(columns: dict[str, Floats]) -> Simulations:
    lines: dict[str, tuple[str, dict[str, Floats]]] = {}
    for header, values in columns.items():
        if found := _WIDE.fullmatch(header.strip()):
            if re.search(r"[\s_](gross|net)$", found[1], re.IGNORECASE):
                raise InputError(
                    f"{show(header)} would be a line of its own. Write the gross as "
                    "'motor premium', and the net as 'motor premium_net'"
                )
            items = lines.setdefault(found[1].casefold(), (found[1], {}))[1]
            if (item := found[2].lower() + "_net" * bool(found[3])) in items:
                raise InputError(f"{show(header)} repeats another column")
            items[item] = values[None]
        elif plain_name(header) not in _NUMBERING:
            raise InputError(
                f"{show(header)} is not a line and an item, such as 'motor premium'; "
                "or else the columns simulation and line are needed"
            )
    parts = []
    for name, items in lines.values():
        if "premium" not in items:
            raise InputError(f"there is no column {show(f'{name} premium')}")
        items.setdefault("large", 0 * items["premium"])
        parts.append(Simulations((name,), tuple(items), tuple(items.values())))
    if not parts:
        raise InputError("no column names a line and an item, such as 'motor premium'")
    return together(parts)


def _plain_file(text: str, context: Context) -> Simulations | None:
    """Millions of rows, with no cell made of each. Anything unusual is left to the table reader."""
    import pyarrow as pa
    from pyarrow import csv, parquet

    if (
        not text.lower().endswith((".csv", ".parquet"))
        or context.reading.mark
        or context.reading.encoding
    ):
        return None
    path, content = read_file(text, context, (".csv", ".parquet"), "a file")
    try:
        is_csv = path.suffix.lower() == ".csv"
        (require_small_text if is_csv else require_small_parquet)(content, path.name, MOST_NUMBERS)
        table = (csv.read_csv if is_csv else parquet.read_table)(io.BytesIO(content))
        del content
        columns = {
            n: c
            for n, c in zip(table.column_names, table.columns, strict=True)
            if not FREE.fullmatch(plain_name(n))
        }
        if len(set(table.column_names)) < table.num_columns or any(
            c.null_count for c in columns.values()
        ):
            return None
        del table
        line = columns.pop("line", None)
        if not all(
            pa.types.is_integer(c.type) or pa.types.is_floating(c.type) for c in columns.values()
        ):
            return None
        numbers = {name: np.asarray(columns.pop(name), float) for name in list(columns)}
    except (pa.ArrowException, UnicodeError):
        return None
    if not numbers or not all(np.isfinite(each).all() for each in numbers.values()):
        return None
    if line is None:
        if all(map(summing_ends, numbers.values())):
            return None
        return _wide(numbers) if any(map(_WIDE.fullmatch, numbers)) else None
    if set(numbers) - set(ITEMS) != {"simulation"} or line.type == pa.binary():
        return None
    return _long(numbers.pop("simulation"), line.dictionary_encode().to_pandas(), numbers)


def _simulations(grid: Grid, context: Context) -> Simulations:
    first = filled_cells(grid)
    if HANDLE.fullmatch(str(first[0])):
        handles = [to_text(cell) for row in grid for cell in row if cell is not None]
        parts = [behind(handle, context, Simulations) for handle in handles]
        return parts[0] if len(parts) == 1 else together(parts)
    if len(first) == 1 and (found := _plain_file(to_text(first[0]), context)):
        return found
    noted = len(context.notes)
    try:
        table = free_table(grid, context, gaps=True)
    except InputError:
        table = None  # the long table's reader finds a header lower down, or says what is wrong
    if (
        table
        and any(_WIDE.fullmatch(name) for name in table.positions)
        and not {"line", "lob"} & set(map(plain_name, table.positions))
    ):
        return _wide(
            {name: np.array(table.column(name, full=True), float) for name in table.positions}
        )
    del context.notes[noted:]
    table = read_table(grid, SIMULATIONS, context)
    items = {
        name: np.array(table.column(name, full=True), float) for name in ITEMS if name in table
    }
    return _long(
        np.array(table.column("simulation")),
        np.array(table.column("line"), object),
        items,
        table.notes,
    )


SimulationsTable = Annotated[Simulations, _simulations]
