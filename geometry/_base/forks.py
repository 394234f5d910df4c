"""Share a loop between the cores by copies of this process. Unlike threads, that also pays for plain Python.

A fork is safe only in a process that runs no threads of other code. So it needs GEARPAIR_FORK=1, which the command sets
for itself on Linux. The threads of its own workers may be running, so a fork must not use those workers.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from functools import cache, partial
from multiprocessing.connection import wait
from typing import Any, TypeVar

from geometry._base.errors import collected_warnings, warn
from geometry._base.threads import thread_count

Item = TypeVar("Item")
Value = TypeVar("Value")
_WATCH_SECONDS = 0.25
_Answer = tuple[Any, list[str]]
"""A job's value, and its warnings."""


def may_fork() -> bool:
    return os.environ.get("GEARPAIR_FORK") == "1" and sys.platform == "linux"


def has_spare_core(cores: int | None = None) -> bool:
    """Whether `in_background` works beside its block."""
    return may_fork() and (cores or thread_count()) > 1


def in_forks(function: Callable[[Item], Value], items: Iterable[Item], cores: int | None = None) -> Iterator[Value]:
    """Like `map`, for a function whose values can be pickled. What it changes in memory may be lost.

    An item that fails in a fork is done again here, so that its error comes with its traceback.
    """
    jobs = [partial(function, item) for item in items]
    count = min(cores or thread_count(), len(jobs))
    if count <= 1 or not may_fork():
        yield from (job() for job in jobs)
        return

    unasked, busy, answers = iter(range(len(jobs))), dict[Any, int](), dict[int, _Answer | None]()

    def keep_busy(pipe: Any) -> None:
        if (number := next(unasked, None)) is not None:
            with suppress(OSError):  # Its answer shows that the fork has died.
                pipe.send(number)
            busy[pipe] = number

    with ExitStack() as forks:
        for _ in range(count):
            keep_busy(forks.enter_context(_fork(jobs)))
        for number, job in enumerate(jobs):
            while busy and number not in answers:
                pipe = wait(list(busy))[0]
                answers[busy.pop(pipe)] = answer = _answer(pipe)
                if answer:
                    keep_busy(pipe)
            yield _value(job, answers.pop(number, None))


@contextmanager
def in_background(function: Callable[[], Value], cores: int | None = None) -> Iterator[Callable[[], Value]]:
    """Yields a function that waits for the value and returns it. Without a spare core, it is computed beforehand."""
    if not has_spare_core(cores):
        value = function()
        yield lambda: value
        return
    with _fork([function]) as pipe:
        with suppress(OSError):  # Its answer shows that the fork has died.
            pipe.send(0)
        yield cache(lambda: _value(function, _answer(pipe)))


def ahead_of_need(function: Callable[[], Value]) -> AbstractContextManager[Callable[[], Value]]:
    """Like `in_background`, but without a spare core the value is computed only when it is asked for."""
    return in_background(function) if has_spare_core() else nullcontext(function)


@contextmanager
def _fork(jobs: Sequence[Callable[[], Any]]) -> Iterator[Any]:
    """The pipe to a process that takes the numbers of jobs. Work that is under way at the end is not waited for."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.get_context("fork").Process(target=_serve, args=(jobs, theirs, os.getpid()))
    with suppress(OSError):  # Without the memory for it, the pipe is closed as if the fork had died.
        process.start()
    theirs.close()
    try:
        yield ours
    finally:
        if process.pid:
            process.kill()
            process.join()
        ours.close()


def _serve(jobs: Sequence[Callable[[], Any]], pipe: Any, parent: int) -> None:
    """It ends without a word at the first failure."""
    become_worker(parent)
    with suppress(Exception):
        while True:
            with collected_warnings() as warnings:
                value = jobs[pipe.recv()]()
            pipe.send((value, warnings))
    os._exit(1)


def _answer(pipe: Any) -> _Answer | None:
    try:
        answer: _Answer = pipe.recv()
    except (EOFError, OSError):
        return None
    return answer


def _value(job: Callable[[], Value], answer: _Answer | None) -> Value:
    value, warnings = answer or (job(), [])
    warn(*warnings)
    return value


def become_worker(parent: int) -> None:
    """Keep to one core, and end with the parent process, even if that one is killed."""
    gc.freeze()  # A collection would make a fork copy all of its parent's memory.
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the workers too, but the parent deals with it.
    sys.stderr = sys.__stderr__  # A fork must not write through the parent's progress bar.
    os.environ["GEARPAIR_THREADS"] = "1"
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    if sys.platform == "win32":
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:  # An orphan is handed to another parent.
            time.sleep(_WATCH_SECONDS)
    os._exit(1)
