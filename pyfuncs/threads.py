"""Work spread over the processor's cores. Results never depend on how many there are."""

import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from pyfuncs.errors import require

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")

_MOST_BY_DEFAULT = 8
_local = threading.local()


def _cores() -> int:
    """Those that this process may use, where the system says."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def thread_count() -> int:
    """`CESSION_THREADS`, or else one thread a core."""
    stated = os.environ.get("CESSION_THREADS")
    if not stated:
        return min(_cores(), _MOST_BY_DEFAULT)
    require(stated.isdecimal() and int(stated) > 0, "CESSION_THREADS", stated, "1 or more")
    return int(stated)


def on_threads(work: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    """`work` done on each item, in the items' order. Within such work it starts no threads."""
    threads = 1 if getattr(_local, "busy", False) else min(thread_count(), len(items))
    if threads <= 1:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads, initializer=setattr, initargs=(_local, "busy", True)) as pool:
        return list(pool.map(work, items))


def on_threads_if_many(work: Callable[[_Item], _Result], items: Sequence[_Item]) -> list[_Result]:
    """For work that uses threads itself. Given many items, a thread for each wastes less."""
    if len(items) < 4 * thread_count():
        return [work(item) for item in items]
    return on_threads(work, items)
