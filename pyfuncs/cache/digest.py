"""A hash of parsed inputs that is the same in every process."""

import hashlib
from collections.abc import Mapping
from enum import Enum
from typing import Any

import numpy as np
import pyarrow as pa

ENGINE_VERSION = 2
"""Raise this whenever the same inputs would give another object."""
_SCALARS = {float, int, str, bool, type(None)}


def digest(value: object, handles: Mapping[int, str]) -> str:
    """Hash a value by content. An object listed in `handles` is hashed as its handle."""
    plain = ascii((ENGINE_VERSION, _plain(value, handles)))
    return hashlib.sha256(plain.encode()).hexdigest()


def _hashed(values: Any) -> str:
    return hashlib.sha256(values.view(np.uint8)).hexdigest()


def _plain(value: Any, handles: Mapping[int, str]) -> object:
    """The value as nested lists of numbers and text."""
    if type(value) in _SCALARS:
        return value
    if id(value) in handles:
        return {"handle": handles[id(value)]}
    if isinstance(value, tuple | list):
        return [each if type(each) in _SCALARS else _plain(each, handles) for each in value]
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return {value.dtype.str: (value.shape, _hashed(np.ascontiguousarray(value).ravel()))}
    if isinstance(value, pa.StringArray):
        _, offsets, data = value.buffers()
        ends = np.frombuffer(offsets, np.int32)[value.offset : value.offset + len(value) + 1]
        text = np.frombuffer(data or b"", np.uint8)[ends[0] : ends[-1]]
        return {"names": (_hashed(np.diff(ends)), _hashed(text))}
    if isinstance(value, Enum):
        return value.name
    fields = [getattr(value, name) for name in value.__dataclass_fields__]
    return {type(value).__name__: _plain(fields, handles)}
