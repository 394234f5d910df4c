"""A second process for a command's report. It loads the plotting while the first one computes, and then draws."""

import gc
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from scenarios._command_folders import command_module

if TYPE_CHECKING:
    from scenarios._report import Result


class Shown(NamedTuple):
    """A result as its view shows it: the report with any other `files`, and the `text` for the terminal."""

    files: dict[str, bytes]
    text: str


class ReportWorker:
    """Where it is not wanted, or would not be quick to start, its work is done in this process."""

    def __init__(self, command: str, is_wanted: bool) -> None:
        from geometry._base.forks import has_spare_core
        from geometry._base.threads import thread_count
        from scenarios._parallel.workers import new_worker

        self._cores = thread_count()
        self._worker = new_worker() if is_wanted and has_spare_core() else None
        if self._worker:
            self._worker.submit(_warm_up, command)

    def show(self, result: "Result", folder: Path, width: int) -> Callable[[], Shown]:
        """Begins the work, and returns what waits for it."""
        from geometry._base.errors import warn

        future = None
        with suppress(BrokenExecutor):
            future = self._worker and self._worker.submit(_shown_by_worker, result, folder, width, self._cores)

        @cache
        def finished() -> Shown:
            if not future or future.exception():  # A fault that is not the worker's shows here, with its traceback.
                return _shown(result, folder, width, 1)
            shown, warnings = future.result()
            warn(*warnings)
            return Shown(*shown)

        return finished

    def close(self) -> None:
        if self._worker:
            self._worker.shutdown(kill_workers=True)


def _warm_up(command: str) -> None:
    """The first plot of a process also loads its fonts, and the first page compiles its templates."""
    from scenarios._report import charts, html, page  # noqa: F401

    html.picture(charts.lines("Title", "x", "y", [0, 1], {"line": [0, 1]}))
    html.prepare_templates()
    command_module(command, "report")
    gc.freeze()


def _shown(result: "Result", folder: Path, width: int, cores: int) -> Shown:
    from scenarios._report.display import result_text

    return Shown(result._view_files(folder, cores), result_text(result, width, with_warnings=False))


def _shown_by_worker(result: "Result", folder: Path, width: int, cores: int) -> tuple[Shown, list[str]]:
    from geometry._base.errors import collected_warnings

    with collected_warnings() as warnings:
        return _shown(result, folder, width, cores), warnings
