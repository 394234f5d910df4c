"""From a system and its operation to the response."""

import math
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

import numpy as np

from dynamics._contact.checks import check_gearbox
from dynamics._contact.limits import working_torque
from dynamics._contact.mounting import standing_alone
from dynamics._contact.statics import solve_statics
from dynamics._efficiency.heat import at_working_temperature
from dynamics._motion.basins import is_worth_searching
from dynamics._motion.drive import is_steady
from dynamics._motion.run import Progress, Run, SteadyRun
from dynamics._motion.settle import run_steady
from dynamics._motion.simulation import Simulation
from dynamics._motion.start import Start, first_state
from dynamics._motion.transient import HEADROOM, planned_duration, run_free, run_scheduled
from dynamics._operation import Operation, Solver, sample
from dynamics._response.coexisting import other_responses, stable_responses
from dynamics._response.results import Histories, Response
from dynamics._response.summary import measure, summarise, warn_of
from dynamics._response.tally import MOST_SAMPLES, Tally
from dynamics._system import System
from dynamics._train import Gearbox
from geometry._base.errors import InputError, collected_warnings, warn
from geometry._base.forks import ahead_of_need
from geometry._base.jit import interruptible
from geometry._base.types import Array

_PIECE = 50_000
"""In samples."""
_PREVIEW = 2001
"""The times at which a transient's functions are looked at for their maximum values."""


@interruptible()
def simulate(
    system: Gearbox,
    operation: Operation,
    solver: Solver | None = None,
    *,
    start: Start | None = None,
    histories: bool | int = True,
    progress: Progress | None = None,
    others: bool = False,
) -> Response:
    """Integrate the motion of a pair or a train over time.

    Args:
        system: A `System` or a `Train`.
        operation: The `Operation`, with the speed and the torque.
        solver: The `Solver`. By default the run goes on until it has settled.
        start: The initial state. The default is static equilibrium. Give `Response.end` of an earlier run of the same
            system, or some values by name in SI units, such as `{"dte": 5e-6}`. The names are those of
            `Equations.coordinates`, "dte", and in a train `dte_MESH` for each mesh. Each may end in "_rate".
        histories: True keeps all the time histories, False none, and a number about that many mesh cycles at the end.
            Memory grows with the length of the run only if all are kept.
        progress: A function that is called with the share done, from 0 to 1.
        others: Whether a run that goes on until it has settled also looks for other stable responses at this speed.

    Returns:
        A `Response`.
    """
    solver, report = solver or Solver(), progress or (lambda share: None)
    if not is_steady(system, operation):
        return _transient(_as_it_runs(system, operation), operation, solver, start, histories, report)
    return steady_response(steady_run(system, operation, solver, start), histories, report, others)


@interruptible()
def carried_on(
    system: Gearbox, operation: Operation, solver: Solver, vibration: Array | None, cycles_kept: int, from_rest: bool
) -> Response:
    """A steady response that begins with the `vibration` that one of a similar system had for its `end`.

    With `from_rest`, both are measured from each system's own equilibrium, so that another backlash or ratio does not
    cause an impact. A vibration of other coordinates is left out.
    """
    run = steady_run(system, operation, solver)
    origin = run.state.copy() if from_rest else np.zeros_like(run.state)
    if vibration is not None and len(vibration) == len(origin):
        run.state = origin + vibration
    response = steady_response(run, cycles_kept, lambda share: None)
    return replace(response, end=response.end - origin)


def _as_it_runs(system: Gearbox, operation: Operation) -> Gearbox:
    check_gearbox(system)
    system = at_working_temperature(system, operation)
    if isinstance(system, System) and system._place:
        torque = float(operation.at(np.zeros(1))[1][0])
        system = standing_alone(system, solve_statics(system, torque, operation.given_side, even=True).misalignment)
    return system


def steady_run(system: Gearbox, operation: Operation, solver: Solver, start: Start | None = None) -> SteadyRun:
    speed, torque = operation.point()
    simulation = Simulation.of(_as_it_runs(system, operation), operation, solver, (speed, speed), torque)
    return SteadyRun(simulation, speed, first_state(simulation, start))


def further_histories(run: SteadyRun, cycles: int) -> Iterator[list[Histories]]:
    """Go on for so many mesh cycles, and give each mesh's histories piece by piece, so that they need not be held."""
    simulation = run.simulation
    piece = run.block * math.ceil(_PIECE / (run.block * simulation.steps.samples_per_cycle(run.speed)))
    for done in range(0, cycles, piece):
        count = min(piece, cycles - done)
        run.go(count, tally := Tally(simulation, _samples_kept(simulation, count, run.speed)))
        yield [histories for mesh in range(len(simulation.meshes)) if (histories := tally.histories(mesh=mesh))]


def steady_response(run: SteadyRun, histories: bool | int, progress: Progress, others: bool = False) -> Response:
    simulation, solver = run.simulation, run.simulation.solver
    kept = _samples_kept(simulation, histories, run.speed)
    tally, before = Tally(simulation, kept), Tally(simulation, kept) if solver.duration and histories is True else None
    is_searched = others and not (solver.cycles or solver.duration) and is_worth_searching(simulation, run.speed)
    searching = ahead_of_need(partial(stable_responses, simulation, run.speed)) if is_searched else nullcontext()
    with searching as search:
        ending = run_steady(run, tally, before, progress)
        if ending.orbit and not tally.samples:
            tally = measure(run, ending.orbit, ending.orbit.cycles * math.ceil(run.block / ending.orbit.cycles), kept)
        response = summarise(run, tally, run.speed, ending.resolved(run), before)
        if search:
            with collected_warnings():
                response = replace(response, others=other_responses(simulation, run.speed, ending.orbit, search()))
    warn_of(response, simulation.drive)
    _warn_of_lost_histories(tally.samples + (before.samples if before else 0), response, histories)
    return response


def _transient(
    system: Gearbox,
    operation: Operation,
    solver: Solver,
    start: Start | None,
    histories: bool | int,
    progress: Progress,
) -> Response:
    duration = planned_duration(system, operation, solver)
    times = np.linspace(0, duration, _PREVIEW)
    speeds, torques = operation.at(times)
    fastest = float(speeds.max())
    if fastest == 0:
        raise InputError("speed: the function is zero throughout.")
    torque = _maximum_torque(system, operation, times, torques)
    simulation = Simulation.of(system, operation, solver, (0.0, fastest), torque, HEADROOM)
    simulation.steps.check_length(duration, fastest)
    run = Run(simulation, first_state(simulation, start))
    tally = Tally(simulation, _samples_kept(simulation, histories, fastest))
    (run_free if operation.drive == "free" else run_scheduled)(run, duration, fastest, tally, progress)
    response = summarise(run, tally, fastest, None)
    warn_of(response, simulation.drive)
    _warn_of_lost_histories(tally.samples, response, histories)
    return response


def _samples_kept(simulation: Simulation, histories: bool | int, speed: float) -> int:
    return MOST_SAMPLES if histories is True else histories * simulation.steps.samples_per_cycle(speed)


def _warn_of_lost_histories(samples: int, response: Response, histories: bool | int) -> None:
    if histories is True and response.histories and samples > len(response.histories.time):
        warn(f"The histories hold only the last {len(response.histories.time):,} of {samples:,} samples.")


def _maximum_torque(system: Gearbox, operation: Operation, times: Array, given: Array) -> float:
    """On the given side. In the free drive, a load that brakes harder than the motor drives counts instead."""
    if operation.drive == "free" and not operation.given_side and not operation.speed_exponent:
        load = sample(operation.output_torque, times, "output_torque")
        if isinstance(system, System):
            working_torque(system.pair, float(np.abs(load).max()), 1)
        given = np.append(given, load / system.ratio)
    return float(given[np.abs(given).argmax()])
