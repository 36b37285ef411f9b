"""Workers, and handing them groups of tasks. A group stays with one worker and its cache."""

import ctypes
import multiprocessing
import os
import platform
import queue
import signal
import sys
import threading
import time
from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from multiprocessing.connection import Connection
from typing import Any, Protocol, TypeVar

from pyfuncs.errors import InputError
from pyfuncs.threads import thread_count

_Task = TypeVar("_Task")

_TRIES = 3
_TICK, _HIRING = 0.2, 1.0
"""Seconds between looks at the results, and for workers that have joined."""


class LostError(Exception):
    """A worker died."""


class Worker(Protocol):
    def call(self, function: Callable[..., Any], *arguments: object) -> Any: ...

    def revive(self) -> bool:
        """After its death, whether another has taken its place."""


class Crew(Protocol):
    def hire(self, most: int, *, idle: bool) -> Sequence[Worker]:
        """Workers to start on. Unless the crew is `idle`, only those that have just joined."""

    def close(self) -> None: ...


class _ThisProcess:
    def call(self, function: Callable[..., Any], *arguments: object) -> Any:
        return function(*arguments)

    def revive(self) -> bool:
        return False


class _Process:
    """Joined by a pipe alone, so it ends when its parent does, however that ends."""

    def __init__(self, threads: int) -> None:
        self._threads = threads
        self.revive()

    def revive(self) -> bool:
        # A fork spares importing everything again, and is safe only on Linux with no other thread.
        forks = sys.platform == "linux" and threading.active_count() == 1
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        self._pipe, far_end = context.Pipe()
        arguments = (far_end, self._pipe if forks else None, self._threads)
        self.process = context.Process(target=_serve, args=arguments, daemon=True)
        self.process.start()
        far_end.close()
        return True

    def call(self, function: Callable[..., Any], *arguments: object) -> Any:
        try:
            self._pipe.send((function, arguments))
            worked, result = self._pipe.recv()
        except (EOFError, OSError):
            raise LostError from None
        if not worked:
            raise result
        return result


def _serve(pipe: Connection, parents_end: Connection | None, threads: int) -> None:
    if parents_end:
        parents_end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to act on
    os.environ["CESSION_THREADS"] = str(threads)
    try:
        while True:
            function, arguments = pipe.recv()
            try:
                reply = (True, function(*arguments))
            except Exception as error:
                reply = (False, error)
            pipe.send(reply)
    except (EOFError, OSError):
        return


def _keep_freed_memory() -> None:
    """glibc gives large arrays straight back, and processes then queue to have them again."""
    if platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold = -1, -3
        for option, size in ((trim_threshold, 256 << 20), (mmap_threshold, 32 << 20)):
            ctypes.CDLL(None).mallopt(option, size)


class Local:
    """Processes on this computer, which share its cores. One is this process."""

    def __init__(self, processes: int | None = None) -> None:
        self._count = processes
        self._started: list[_Process] = []

    def hire(self, most: int, *, idle: bool) -> Sequence[Worker]:
        if not idle:
            return []
        _keep_freed_memory()
        if self._count == 1:
            return [_ThisProcess()]
        self.close()
        count = min(self._count or thread_count(), most)
        self._started = [_Process(max(thread_count() // count, 1)) for _ in range(count)]
        return self._started

    def close(self) -> None:
        for worker in self._started:
            worker.process.kill()
            worker.process.join()


def crew_for(processes: int | None, scheduler: str | None) -> closing[Crew]:
    if processes is not None and (scheduler or not 1 <= processes <= 256):
        raise InputError("must be from 1 to 256, and does not go with --scheduler", "--processes")
    if not scheduler:
        return closing(Local(processes))
    try:
        from pyfuncs.batch.cluster import Cluster
    except ModuleNotFoundError:
        raise InputError('needs Dask: pip install ".[cluster]"', "--scheduler") from None
    return closing(Cluster(scheduler))


def share_out(
    crew: Crew, groups: Iterable[Sequence[_Task]], do: Callable[[Worker, _Task], Any]
) -> Generator[tuple[_Task, Any] | None, None, None]:
    """Each task with its result as it is done, and None now and then while none is.

    A task that kills its worker every time has a LostError as its result.
    """
    waiting = deque(deque(group) for group in sorted(groups, key=len, reverse=True))
    done: queue.Queue[tuple[_Task, Any] | BaseException | None] = queue.Queue()
    deaths, stopped = Counter[int](), threading.Event()

    def serve(worker: Worker, group: deque[_Task]) -> bool:
        """Whether the worker lived to the group's end."""
        while group and not stopped.is_set():
            try:
                done.put((group[0], do(worker, group[0])))
                group.popleft()
            except LostError as error:
                deaths[id(group[0])] += 1
                if deaths[id(group[0])] >= _TRIES:
                    done.put((group.popleft(), error))
                if stopped.is_set() or not worker.revive():
                    waiting.appendleft(group)
                    return False
        return not stopped.is_set()

    def lane(worker: Worker) -> None:
        try:
            while (group := _taken(waiting)) is not None and serve(worker, group):
                pass
            done.put(None)
        except BaseException as error:
            done.put(error)

    try:
        busy, hired = 0, 0.0
        while waiting or busy:
            if waiting and (not busy or time.monotonic() > hired + _HIRING):
                for worker in crew.hire(len(waiting), idle=not busy):
                    threading.Thread(target=lane, args=(worker,), daemon=True).start()
                    busy += 1
                hired = time.monotonic()
            try:
                result = done.get(timeout=_TICK)
            except queue.Empty:
                yield None
                continue
            if isinstance(result, BaseException):
                raise result
            busy -= result is None
            yield result
    finally:
        stopped.set()


def _taken(waiting: deque[_Task]) -> _Task | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def spread(crew: Crew, function: Callable[[Any], Any], items: Iterable[Any]) -> list[Any]:
    """As `map`. Items go in lots, since the function may bring much data with it."""
    every = list(items)
    size = max(len(every) // 10, 1)
    lots = [(start, every[start : start + size]) for start in range(0, len(every), size)]
    found = share_out(crew, [[lot] for lot in lots], lambda w, lot: w.call(_each, function, lot[1]))
    results = sorted((each[0][0], each[1]) for each in found if each)
    if any(isinstance(lot, LostError) for _, lot in results):
        raise InputError("its workers keep dying, perhaps for lack of memory")
    return [result for _, lot in results for result in lot]


def _each(function: Callable[[Any], Any], items: list[Any]) -> list[Any]:
    return list(map(function, items))
