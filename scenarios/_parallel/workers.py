"""Worker processes that end with the process that started them, even if that one is killed."""

import os
import signal
import sys
import threading
import time
from typing import Any

_IDLE_SECONDS = 10
_WATCH_SECONDS = 0.25


def process_pool(workers: int) -> Any:
    """A loky executor. End it with `shutdown(kill_workers=True)`."""
    from loky import ProcessPoolExecutor

    threads = {"OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1"), "GEARPAIR_THREADS": "1"}
    return ProcessPoolExecutor(workers, timeout=_IDLE_SECONDS, env=threads, initializer=_start, initargs=(os.getpid(),))


def _start(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the workers too, but the parent deals with it.
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    if sys.platform == "win32":
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:  # An orphan is handed to another parent.
            time.sleep(_WATCH_SECONDS)
    os._exit(1)
