"""Observe one stretch of a long motion while the next is integrated. Each takes about half of the time."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from copy import copy
from typing import Any

from dynamics._motion.run import Observer, SteadyRun
from geometry._base.threads import thread_count

_WORTH_A_THREAD = 30_000
"""In samples: about two of the longest stretches."""


def go_observed(run: SteadyRun, cycles: int, observer: Observer, progress: Callable[[], None]) -> None:
    """Like `run.go`. The result is the same with any number of cores."""
    simulation = run.simulation
    if run.method != "compiled" or cycles * simulation.steps.samples_per_cycle(run.speed) < _WORTH_A_THREAD:
        run.go(cycles, observer, progress)
        return
    with ThreadPoolExecutor(1) as thread:
        behind = _OneStretchBehind(run, observer, thread if thread_count() > 1 else None)
        run.simulation = simulation.independent_copy()
        try:
            run.go(cycles, behind, progress)
            behind.wait()
        finally:
            run.simulation = simulation


class _OneStretchBehind:
    """The observer keeps the run's first simulation, and gets the force maps that the run has grown in its own."""

    def __init__(self, run: SteadyRun, observer: Observer, thread: ThreadPoolExecutor | None) -> None:
        self._run, self._observer, self._thread = run, observer, thread
        self._simulation = run.simulation
        self._observing: Future | None = None

    def add(self, *stretch: Any) -> None:
        self.wait()
        for mesh, ahead in zip(self._simulation.meshes, self._run.simulation.meshes, strict=True):
            mesh.maps = copy(ahead.maps)
        self._simulation.compiled.take_maps()
        if self._thread:
            self._observing = self._thread.submit(self._observer.add, *stretch)
        else:
            self._observer.add(*stretch)

    def wait(self) -> None:
        if self._observing:
            self._observing.result()
