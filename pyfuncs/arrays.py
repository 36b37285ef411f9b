"""Names for the array types in use."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

_FEW_ROWS = 5000
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
"""Fibonacci hashing's: it spreads a key over all 64 bits."""

_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    """The same array, made read-only so that a cache can share it."""
    array.setflags(write=False)
    return array


def quotient(part: Floats | float, whole: Floats, otherwise: float = 0.0) -> Floats:
    """part / whole, or `otherwise` where the whole is nothing."""
    return np.asarray(np.divide(part, whole, np.full(whole.shape, otherwise), where=whole > 0))


@contextmanager
def small_matrices() -> Iterator[None]:
    """Keep BLAS to one thread. On a busy machine its threads made long searches 7 times slower."""
    with _thread_pools().limit(limits=1, user_api="blas"):
        yield


@cache
def _thread_pools() -> Any:
    import scipy.linalg  # noqa: F401 - only a library that is loaded can be limited
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def group_numbers(*keys: NDArray[Any]) -> Integers:
    """A number for each row, the same where all its keys are, in order of first appearance.

    >>> group_numbers(np.array([7, 7, 5, 7]), np.array([0.5, 1.5, 0.5, 0.5])).tolist()
    [0, 1, 2, 0]
    """
    groups: Integers = pd.factorize(keys[0], use_na_sentinel=False)[0]
    for key in keys[1:]:
        codes, distinct = pd.factorize(key, use_na_sentinel=False)
        groups = pd.factorize(groups * len(distinct) + codes)[0]
    return groups


def first_rows(groups: Integers) -> Integers:
    """Where each of `group_numbers`' groups first appears."""
    return np.flatnonzero(np.diff(np.maximum.accumulate(groups), prepend=-1))


def sharing(*keys: NDArray[Any]) -> tuple[Integers, Integers]:
    """The rows that have all their keys in common with another, and the group of each.

    Sorting a short hash of the keys is far quicker than grouping, and leaves few rows to group.

    >>> [each.tolist() for each in sharing(np.array([7, 5, 8, 7, 5]))]
    [[0, 1, 3, 4], [0, 1, 0, 1]]
    """
    rows = np.arange(len(keys[0]))
    if len(rows) > _FEW_ROWS:
        mixed = np.zeros(len(rows), np.uint64)
        for key in keys:
            mixed += (key if key.itemsize == 8 else key.astype(np.int64)).view(np.uint64)
            mixed *= _ODD_MULTIPLIER
        mixed >>= np.uint64(32)
        ordered = (hashed := mixed.astype(np.uint32)).copy()
        ordered.sort()
        suspect = np.zeros(1 << 20, bool)
        suspect[ordered[1:][ordered[1:] == ordered[:-1]] >> 12] = True
        rows = np.flatnonzero(suspect[hashed >> 12])
    groups = group_numbers(*(key[rows] for key in keys))
    shared = np.bincount(groups)[groups] > 1
    return rows[shared], group_numbers(groups[shared])


def repeated(*keys: NDArray[Any]) -> Integers:
    """The rows whose keys are all those of an earlier row."""
    rows, groups = sharing(*keys)
    return np.delete(rows, first_rows(groups))


def group_sums(groups: Integers, values: Floats | None = None, count: int = 0) -> Floats:
    """The sum of each group's values, or else its size. There are at least `count` groups."""
    return np.asarray(np.bincount(groups, values, count), float)
