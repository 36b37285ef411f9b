"""Parquet files, whose columns are typed already."""

import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pyfuncs.cells.limits import require_size
from pyfuncs.cells.sheet import Sheet
from pyfuncs.cells.values import as_cell
from pyfuncs.cells.vectors import LARGEST_WHOLE, Listed, Numbers, Texts, Vector

_ROW_NUMBERS = re.compile(r"__index_level_\d+__")
"""As pandas names an index that had no name."""


def read_parquet(content: bytes, name: str, most_cells: int) -> Sheet:
    from pyarrow import parquet

    file = parquet.ParquetFile(pa.BufferReader(content))
    stated = file.metadata
    require_size(name, stated.num_rows, stated.num_rows * stated.num_columns, most_cells)
    table = file.read()
    kept = [n for n, each in enumerate(table.column_names) if not _ROW_NUMBERS.fullmatch(each)]
    header, arrays = [as_cell(table.column_names[n]) for n in kept], [table[n] for n in kept]
    del table
    return Sheet([header], [_vector(arrays.pop(0).combine_chunks()) for _ in kept], name)


def _vector(array: Any) -> Vector:
    kind, types = array.type, pa.types
    if types.is_dictionary(kind):
        return _vector(array.dictionary_decode())
    if types.is_integer(kind) and (pc.max(array).as_py() or 0) >= LARGEST_WHOLE:
        return Texts(array.cast(pa.string()))  # references, which a float would round
    if types.is_integer(kind) or types.is_floating(kind) or types.is_decimal(kind):
        values = array.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)
        return Numbers(np.asarray(values))
    if types.is_timestamp(kind):
        local = pc.local_timestamp(array) if kind.tz else array
        return Texts(local.cast(pa.timestamp("s"), safe=False).cast(pa.string()))
    if types.is_date(kind) or types.is_string(kind) or types.is_large_string(kind):
        return Texts.trimmed(array.cast(pa.string()))
    return Listed([as_cell(each) for each in array.to_pylist()])
