"""Names for the array types in use."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.integer[Any]]
Flags = NDArray[np.bool_]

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
