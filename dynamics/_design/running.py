"""The check of a micro-geometry at speed, which the statics cannot make."""

from dataclasses import dataclass, replace

import numpy as np

from dynamics._design.goal import Goal
from dynamics._motion.transient import planned_duration
from dynamics._operation import Operation, Solver, sample
from dynamics._response.simulate import simulate
from dynamics._system import System

_PREVIEW = 2001
"""The times at which a speed that changes is looked at for its maximum value."""


@dataclass(frozen=True)
class Running:
    """The steady response, in SI units. `dte_rms` is about the mean."""

    dte_rms: float
    dynamic_factor: float
    contact_loss_fraction: float
    settled: bool


def checked_torques(goal: Goal) -> list[float]:
    """The lightest and the heaviest on each flank."""
    return sorted({goal.torques_on(flank)[end] for flank in goal.flanks for end in (0, -1)})


def top_speed(system: System, operation: Operation, solver: Solver) -> float:
    if not callable(operation.speed):
        return operation.speed
    times = np.linspace(0, planned_duration(system, operation, solver), _PREVIEW)
    return float(sample(operation.speed, times, "speed").max())


def run_at(system: System, operation: Operation, solver: Solver, torque: float) -> Running:
    """With nominal teeth that are all alike, at the operation's top speed and under a steady pinion torque."""
    pinion, gear = (replace(each, runout=0.0, pitch_errors=(), faults=()) for each in system.pair.gears)
    even = replace(system, pair=replace(system.pair, pinion=pinion, gear=gear))
    drive = "speed" if operation.drive == "speed" else "torque"
    steady = Operation(top_speed(system, operation, solver), torque, drive=drive)
    response = simulate(even, steady, replace(solver, cycles=None, duration=None), histories=False)
    assert response.dynamic_factor is not None
    spread = response.statistics["dte"]
    return Running(spread.rms, response.dynamic_factor, response.contact_loss_fraction, response.settled)
