"""Run independent cases: here, on all cores, or on a dask cluster."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from itertools import islice
from numbers import Integral
from typing import Any

from dynamics import PlanetaryStage, Solver, Stage
from dynamics._layout.arrangement import train_of
from geometry._base.errors import InputError
from geometry._base.forks import may_fork
from scenarios._case import Case
from scenarios._parallel.outcome import Failure, Outcome
from scenarios._parallel.workers import new_worker

Job = Callable[[Any], Outcome]
Outcomes = Iterator[tuple[int, Outcome]]
_WORKER_START, _FORK_START = 3.0, 1.0
"""In s. A study that is shorter than this is not worth starting processes for."""
_QUEUE_DEPTH = 2
"""The tasks that a worker has at once: the one that it runs, and the next."""
_DIED = Failure("The process that ran this case died, perhaps for lack of memory.", False)


@contextmanager
def cluster(scheduler: Any) -> Iterator[Any]:
    """A dask client from an address, or the client that was given, or None."""
    if not isinstance(scheduler, str):
        yield scheduler
        return
    try:
        from distributed import Client

        client = Client(scheduler, timeout=10, set_as_default=False)
    except ImportError:
        raise InputError('--scheduler needs dask. Install gearpair with its extra: pip install ".[cluster]".') from None
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {scheduler}: no dask scheduler answers there ({error}).") from None
    with client:
        yield client


def run_all(
    tasks: dict[int, Any], workers: int | None, client: Any, job: Job, seconds: Callable[[Any], float]
) -> Outcomes:
    """Give each task to the job, and yield each outcome with its number as soon as it is there.

    `seconds` estimates a task's time. Local runs take their tasks out of `tasks`.
    """
    from loky import cpu_count

    if workers is not None and not (isinstance(workers, Integral) and workers >= 1):
        raise InputError(f"--workers {workers!r}: must be a whole number of 1 or more.")
    if workers is None:
        is_long = sum(map(seconds, tasks.values())) > (_FORK_START if may_fork() else _WORKER_START)
        workers = cpu_count() if is_long else 1
    if client is not None:
        yield from _stream(client.get_executor(pure=False), job, tasks, 4 * max(sum(client.nthreads().values()), 8))
    elif min(workers, len(tasks)) <= 1:
        yield from ((number, job(tasks.pop(number))) for number in list(tasks))
    else:
        yield from _on_processes(job, tasks, min(workers, len(tasks)))


def rough_seconds(case: Case) -> float:
    """Only to tell whether worker processes will pay. Meshes that seldom repeat together make a long run."""
    stages = train_of(case.system).stages.values()
    return sum(_seconds_of_stage(stage, case.solver, is_alone=len(stages) == 1) for stage in stages)


def _seconds_of_stage(stage: Stage | PlanetaryStage, solver: Solver, is_alone: bool) -> float:
    pair, meshes = stage.pair, 2 * stage.count if isinstance(stage, PlanetaryStage) else 1
    teeth_vary = not all(gear.teeth_alike for gear in pair.gears)
    cycles = solver.cycles or (2000 if solver.duration or teeth_vary or not is_alone else 100)
    varies_over_face = pair.helix_angle or pair.misalignment or any(gear.crowning for gear in pair.gears)
    per_cycle = {"compiled": 1e-4, "LSODA": 5e-4}.get(solver.method, 5e-3) * (10 if varies_over_face else 1)
    setup = 2.0 if stage.mesh.stiffness == "fine" else 0.02
    return meshes * (setup + cycles * per_cycle)


def _on_processes(job: Job, waiting: dict[int, Any], count: int) -> Outcomes:
    """Each worker has a stretch of the tasks, since neighbours share their force maps. Then it helps with the others.

    A task whose worker dies is tried once more, since the cause may have been another's use of memory.
    """
    numbers = list(waiting)
    stretches = [deque(numbers[len(numbers) * k // count : len(numbers) * (k + 1) // count]) for k in range(count)]
    workers, tried = [new_worker() for _ in range(count)], set[int]()
    given = [deque[tuple[Future, int]]() for _ in range(count)]

    def keep_busy(worker: int) -> None:
        """Its next task waits behind the one that it runs, since this process may be busy when that ends."""
        own, longest = stretches[worker], max(stretches, key=len)
        while (own and len(given[worker]) < _QUEUE_DEPTH) or (longest and not given[worker]):
            number = own.popleft() if own else longest.pop()
            given[worker].append((_submitted(workers[worker], job, waiting[number]), number))

    try:
        for worker in range(count):
            keep_busy(worker)
        while running := {tasks[0][0]: worker for worker, tasks in enumerate(given) if tasks}:
            worker = running[wait(running, return_when=FIRST_COMPLETED).done.pop()]
            future, number = given[worker].popleft()
            has_died = isinstance(future.exception(), BrokenExecutor)
            if has_died:
                workers[worker].shutdown(kill_workers=True)
                workers[worker] = new_worker()
                while given[worker]:
                    stretches[worker].appendleft(given[worker].pop()[1])
            if has_died and number not in tried:
                tried.add(number)
                stretches[worker].appendleft(number)
                keep_busy(worker)
                continue
            keep_busy(worker)
            del waiting[number]
            yield number, _DIED if has_died else _outcome(future)
    finally:
        for each in workers:
            each.shutdown(kill_workers=True)


def _submitted(worker: Executor, job: Job, task: Any) -> Future:
    """If the worker has died already, the future says so."""
    try:
        return worker.submit(job, task)
    except BrokenExecutor as error:
        failed: Future = Future()
        failed.set_exception(error)
        return failed


def _outcome(future: Future) -> Outcome:
    error = future.exception()
    return Failure.of(error) if isinstance(error, Exception) else future.result()


def _stream(executor: Executor, job: Job, cases: Mapping[int, Any], most: int) -> Outcomes:
    """Keep at most so many cases under way, so that memory does not grow with the study."""
    pending = iter(cases.items())
    running: dict[Future, int] = {}
    try:
        while True:
            for number, case in islice(pending, most - len(running)):
                running[executor.submit(job, case)] = number
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), _outcome(future)
    finally:
        for future in running:
            future.cancel()
