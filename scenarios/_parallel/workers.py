"""Worker processes that end with the process that started them, even if that one is killed."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import time
from concurrent.futures import Executor, ProcessPoolExecutor
from typing import Any

_WATCH_SECONDS = 0.25
_may_fork = False


def own_the_process() -> None:
    """For the command, before it loads numpy. Its matrices are too small for BLAS to gain by threads.

    No other code runs here, so on Linux a worker may be a fork, which is spared two seconds of imports.
    """
    global _may_fork
    blas_threads = os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    _may_fork = sys.platform == "linux" and blas_threads == "1" and "numpy" not in sys.modules


def workers_are_forks() -> bool:
    return _may_fork


def new_worker() -> Any:
    """A loky executor of one process. End it with `shutdown(kill_workers=True)`."""
    import loky

    threads = None if _may_fork else {"OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1")}
    context = multiprocessing.get_context("fork") if _may_fork else None
    return loky.ProcessPoolExecutor(1, context=context, env=threads, initializer=_start, initargs=(os.getpid(),))


def forks(count: int) -> Executor:
    """For short tasks within a worker, where loky allows no more forks."""
    return ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _start, (os.getpid(),))


def _start(parent: int) -> None:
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
