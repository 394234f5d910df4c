"""Worker processes that end with the process that started them, even if that one is killed."""

import multiprocessing
import os
from typing import Any

from geometry._base.forks import become_worker, may_fork


def new_worker() -> Any:
    """A loky executor of one process. End it with `shutdown(kill_workers=True)`.

    A fork is spared two seconds of imports.
    """
    import loky

    start = {"initializer": become_worker, "initargs": (os.getpid(),)}
    if may_fork():
        return loky.ProcessPoolExecutor(1, context=multiprocessing.get_context("fork"), **start)
    threads = {"OPENBLAS_NUM_THREADS": os.environ.get("OPENBLAS_NUM_THREADS", "1")}
    return loky.ProcessPoolExecutor(1, env=threads, **start)
