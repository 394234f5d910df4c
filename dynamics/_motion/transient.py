"""A run whose speed or torque changes: by the caller's functions of time, or by itself in the free drive."""

import math

import numpy as np

from dynamics._model.layout import model_of
from dynamics._motion.kernel.layout import POINT, SCHEDULE_NODES
from dynamics._motion.run import Observer, Progress, Run
from dynamics._operation import Operation, Signal, Solver, sample
from dynamics._train import Gearbox
from geometry._base.errors import InputError, warn

HEADROOM = 1.2
"""Tables over speed reach this many times the maximum that is expected."""
_FURTHER = 2.0
"""A free pair that outruns its tables gets new ones, for this many times its speed."""
_SAMPLES_PER_NODE = 4
_CHUNK = SCHEDULE_NODES * _SAMPLES_PER_NODE
_ON_CHANGE, _ON_DRIFT = 0.7, 0.25
"""The shares of the drift's change, and of the drift, that each stretch steers out. It settles within a few."""
_STRAYING, _AT_REST = 0.05, 0.01
"""Of the maximum speed, and of the first."""


def planned_duration(gearbox: Gearbox, operation: Operation, solver: Solver) -> float:
    """In s. In the free drive, `cycles` are taken at the first speed for now."""
    if solver.duration:
        return solver.duration
    if not solver.cycles or callable(operation.speed):
        other = "" if callable(operation.speed) else " or solver.cycles"
        raise InputError(
            f"A run whose speed, torque or forces change with time cannot settle. Give solver.duration{other}."
        )
    return solver.cycles / (model_of(gearbox).meshes[0].cycles * operation.speed)


def run_scheduled(run: Run, duration: float, fastest: float, observer: Observer, progress: Progress) -> None:
    """Follow the functions of time. With both gears free, the torque not given also steers out the speed's drift."""
    simulation = run.simulation
    total = math.ceil(
        duration * simulation.steps.cycle_rate(fastest) * simulation.steps.samples_per_cycle(fastest) - 1e-6
    )
    step, drift, worst = duration / total, 0.0, 0.0
    for done in range(0, total, _CHUNK):
        samples = min(total - done, _CHUNK)
        _advance(run, simulation.drive.operation.speed, samples, step, duration, fastest, observer)
        if not simulation.model.held:
            before, drift = drift, float(run.rigid_part(run.state)[1])
            if not simulation.drive.operation.torque_ripple:  # Steering would take a slow ripple out too.
                correction = _ON_CHANGE * (drift - before) + _ON_DRIFT * drift
                run.trim -= simulation.model.inertia * correction / (samples * step)
            worst = max(worst, abs(drift))
        progress((done + samples) / total)
    if worst > _STRAYING * fastest:
        warn(f'The speed deviates by up to {worst / fastest:.0%} of its maximum value. Consider drive = "speed".')


def run_free(run: Run, duration: float, speed: float, observer: Observer, progress: Progress) -> None:
    """The nominal speed is brought up to date after each stretch. The run ends early if the pair comes to rest."""
    simulation, steps, cycles, first_speed = run.simulation, run.simulation.steps, run.simulation.solver.cycles, speed
    step = min(1 / (steps.cycle_rate(speed) * steps.samples_per_cycle(speed)), steps.longest_sample)
    samples, acceleration, tabulated = 8, 0.0, (1 + _STRAYING) * speed
    while True:
        # Stretches start short, and stop halfway to a standstill or to the last cycle, so as not to pass either.
        left = (cycles - run.phase) / steps.cycle_rate(speed) / 2 if cycles else duration - run.time
        if left < step / 2:
            return
        reach = min(left, speed / abs(acceleration) / 2 if acceleration else math.inf)
        samples = min(2 * samples, _CHUNK, max(round(reach / step), 1))
        _advance(run, speed, samples, step, math.inf if cycles else duration, speed, observer)
        ahead, faster = run.rigid_part(run.state).tolist()
        run.take_out(ahead, faster)
        run.phase += steps.cycle_rate(ahead)
        speed, acceleration = speed + faster, faster / (samples * step)
        progress(run.phase / cycles if cycles else run.time / duration)
        if speed < _AT_REST * first_speed:
            warn(
                f"The pair came to rest after {run.time:.4g} s and {run.phase:.0f} mesh cycles, so the run ends there."
            )
            return
        if speed > tabulated:
            tabulated = _FURTHER * speed
            simulation.speed_up_to(HEADROOM * tabulated)


def _advance(
    run: Run, speed: Signal, samples: int, step: float, end: float, fastest: float, observer: Observer
) -> None:
    """Tabulate the drive for one stretch, and integrate it."""
    spacing, point = step * _SAMPLES_PER_NODE, np.zeros(1, POINT)
    times = run.time + spacing * (np.arange(SCHEDULE_NODES + 4) - 1)
    turns = spacing * sample(speed, np.clip(times + spacing / 2, 0, end), "speed")
    angle = np.cumsum(turns) - turns
    angle -= (angle[0] + 4 * angle[1] + angle[2]) / 6  # The spline's value at the start.
    point["phase"], point["time"], point["schedule_step"] = run.phase, run.time, spacing
    point["schedule"] = [angle, *run.simulation.drive.torques_over(np.clip(times, 0, end), run.trim)]
    run.advance(point, samples * step, samples, fastest, observer)
    on_spline = np.convolve(angle, [1 / 6, 4 / 6, 1 / 6], "valid")
    turned = float(np.interp(samples / _SAMPLES_PER_NODE, np.arange(len(on_spline)), on_spline))
    run.phase += run.simulation.steps.cycle_rate(turned)
