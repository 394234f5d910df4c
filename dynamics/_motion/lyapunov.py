"""The largest Lyapunov exponent: from the linearised equations where they hold and decay, and otherwise from a twin
motion that is brought back again and again (Benettin and colleagues 1980)."""

import math

import numpy as np

from dynamics._motion.linearised import Linearisation
from dynamics._motion.run import SteadyRun
from geometry._base.types import TINY

_DISTANCE = 1e-4
"""Of the twin, over the motion's extent."""
_CYCLES, _STRETCH, _FEWEST_STRETCHES = 400, 4, 4
"""The mesh cycles that the twin is followed for, in all and at a time."""
_MOST_DECAY = 10.0
"""In time constants. A twin that is left for longer comes so close that rounding hides its distance."""


def growth_rate(run: SteadyRun) -> float:
    """Per mesh cycle. It goes on from the run's end, and leaves the run as it is."""
    if run.is_smooth and (linearisation := Linearisation(run.simulation)).has_mean(run.speed):
        found = linearisation.mean_and_growth(run)
        if found and found[1] < 0:
            return found[1]
    return _of_twin(run)


def _of_twin(run: SteadyRun) -> float:
    simulation, modal = run.simulation, run.modal
    decay = simulation.linear.slowest_decay(run.speed) / run.rate
    stretch = 1 if decay * _STRETCH > _MOST_DECAY else min(_STRETCH, run.block)
    count = max(min(_CYCLES, 2 * run.cycles) // stretch, _FEWEST_STRETCHES)
    distance = _DISTANCE * max(run.extent(), run.strictness)
    times, allowed = np.array([0.0, stretch / run.rate]), run.strictness * simulation.steps.allowed

    state, away, logarithms = run.state, np.ones(modal.count) / math.sqrt(modal.count), []
    for done in range(count):
        points = simulation.drive.points(np.full(2, run.speed), np.full(2, run.trim), run.phase + done * stretch)
        twins = np.array([state, state + distance * modal.to_state @ away])
        state, twin = simulation.compiled.integrate("compiled", points, twins, times, allowed, run.speed)[1]
        away = modal.deformation(twin - state) / distance + TINY
        length = float(np.abs(away).max())
        logarithms.append(math.log(length))
        away /= length
    # The first stretches only turn the twin towards the direction that grows fastest.
    return float(np.mean(logarithms[count // 5 :])) / stretch
