"""Share a loop between the cores. It pays where the time is spent in compiled code or in large array operations."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from threading import Event
from typing import TypeVar

from geometry._base.errors import InputError, collected_warnings, warn
from geometry._base.progress import with_progress

Item = TypeVar("Item")
Value = TypeVar("Value")
_MOST_THREADS = 8
"""More would only wait for the interpreter."""
_LOOP_HAS_ENDED: ContextVar[Event | None] = ContextVar("loop_has_ended", default=None)
"""None outside the threads of a shared loop."""


class _Abandoned(BaseException):
    """Like Ctrl-C, it passes every handler of errors."""


def thread_count() -> int:
    """GEARPAIR_THREADS, or else the cores that this process may use. A loop inside a shared one has one thread."""
    if _LOOP_HAS_ENDED.get():
        return 1
    if chosen := os.environ.get("GEARPAIR_THREADS"):
        if not (chosen.isdecimal() and int(chosen) > 0):
            raise InputError(f"GEARPAIR_THREADS = {chosen!r}: must be a whole number of 1 or more.")
        return int(chosen)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, _MOST_THREADS)


def in_threads(function: Callable[[Item], Value], items: Iterable[Item], task: str = "Working") -> Iterator[Value]:
    """Like `map`. The values, the warnings and the first error come in the order of the items, as from one thread.

    A long loop logs its progress under the name of its `task`.
    """
    items = list(items)
    count = min(thread_count(), len(items))
    if count <= 1:
        yield from map(function, with_progress(items, task))
        return

    def work(item: Item) -> tuple[Value, list[str]]:
        _LOOP_HAS_ENDED.set(has_ended)
        with collected_warnings() as warnings:
            return function(item), warnings

    pool, has_ended = ThreadPoolExecutor(count), Event()
    try:
        futures = [pool.submit(copy_context().run, work, item) for item in items][::-1]
        for _ in with_progress(items, task):
            value, warnings = futures.pop().result()
            warn(*warnings)
            yield value
    finally:
        has_ended.set()
        pool.shutdown(cancel_futures=True)


def stop_if_abandoned() -> None:
    """Ctrl-C reaches only the main thread, which then waits for the others. So long work calls this now and then."""
    if (has_ended := _LOOP_HAS_ENDED.get()) and has_ended.is_set():
        raise _Abandoned
