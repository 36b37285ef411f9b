"""A hash of parsed inputs that is the same in every process."""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np

ENGINE_VERSION = 1
"""Raise this whenever the same inputs would give another object."""
_SCALARS = {float, int, str, bool, type(None)}


def digest(value: object, handles: Mapping[int, str]) -> str:
    """Hash a value by content. An object listed in `handles` is hashed as its handle."""
    plain = ascii((ENGINE_VERSION, _plain(value, handles)))
    return hashlib.sha256(plain.encode()).hexdigest()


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
        return {value.dtype.str: (value.shape, hashlib.sha256(value.tobytes()).hexdigest())}
    fields = [getattr(value, name) for name in value.__dataclass_fields__]
    return {type(value).__name__: _plain(fields, handles)}
