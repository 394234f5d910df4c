"""A second process for a command's report. It loads the plotting while the first one computes, and then draws."""

import gc
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from functools import partial
from typing import TYPE_CHECKING

from scenarios._command_folders import command_module
from scenarios._parallel.workers import forks, new_worker, workers_are_forks

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from scenarios._report import Result
    from scenarios._report.html import Picture

_FEWEST_PLOTS, _MOST_WORKERS = 5, 4
"""For each process that draws."""
_figures: dict[str, "Figure"] = {}
"""Forks find them here, which is quicker than sending them."""


class ReportWorker:
    """Where it is not `wanted`, or would not be quick to start, the page is made in this process."""

    def __init__(self, command: str, is_wanted: bool) -> None:
        from geometry._base.threads import thread_count

        self._cores = thread_count()
        self._worker = new_worker() if is_wanted and workers_are_forks() and self._cores > 1 else None
        if self._worker:
            self._worker.submit(_warm_up, command)

    def page_of(self, result: "Result") -> Callable[[], str]:
        """Begins the report's page, and returns what waits for it."""
        if not self._worker:
            return partial(_page_here, result)
        try:
            future = self._worker.submit(_page, result, self._cores)
        except BrokenExecutor:
            return partial(_page_here, result)

        def finished() -> str:
            from geometry._base.errors import warn

            if future.exception():  # If the fault is not the worker's, it shows again here, with its traceback.
                return _page_here(result)
            page, warnings = future.result()
            for message in warnings:
                warn(message)
            return str(page)

        return finished

    def close(self) -> None:
        if self._worker:
            self._worker.shutdown(kill_workers=True)


def _warm_up(command: str) -> None:
    """The first plot of a process also loads its fonts."""
    from scenarios._report import charts, html, page  # noqa: F401

    html.picture(charts.lines("Title", "x", "y", [0, 1], {"line": [0, 1]}))
    command_module(command, "report")
    gc.freeze()


def _page_here(result: "Result") -> str:
    from scenarios._report.page import report_html

    return report_html(result)


def _page(result: "Result", cores: int) -> tuple[str, list[str]]:
    from geometry._base.errors import collected_warnings
    from scenarios._report.page import report_html

    with collected_warnings() as warnings:
        return report_html(result, partial(_drawn_by_forks, cores)), warnings


def _drawn_by_forks(cores: int, figures: dict[str, "Figure"]) -> dict[str, "Picture"]:
    _figures.update(figures)
    count = max(min(cores, _MOST_WORKERS, len(figures) // _FEWEST_PLOTS), 1)
    own, *shares = (list(figures)[first::count] for first in range(count))
    pool = forks(max(len(shares), 1))
    of_others = pool.map(_drawn, shares)
    pictures = _drawn(own)
    for share in of_others:
        pictures |= share
    pool.shutdown(wait=False)
    return {name: pictures[name] for name in figures}


def _drawn(names: list[str]) -> dict[str, "Picture"]:
    from scenarios._report.html import picture

    return {name: picture(_figures[name]) for name in names}
