"""Reach the periodic motion of a train in two or three periods, where its start-up would take many to die away."""

import math
from collections.abc import Callable
from typing import TypeVar

import numpy as np
import scipy

from dynamics._motion.linearised import Linearisation
from dynamics._motion.run import Observer, SteadyRun
from dynamics._motion.settle import Ending

_CLOSED, _MOST_PERIODS = 3e-3, 5
"""Of its extent: how far the measured period may begin from the periodic motion."""
Measured = TypeVar("Measured", bound=Observer)


def close_pattern(run: SteadyRun, new_observer: Callable[[], Measured]) -> tuple[Ending, Measured] | None:
    """Newton's method on the state after a period, with the mean linear equations for its Jacobian.

    Returns the ending and what saw the last period. None if the motion has a corner or does not close: the run has
    then gone on, and must settle in the usual way.
    """
    modal, linearisation = run.modal, Linearisation(run.simulation)
    if run.block % run.pattern or not linearisation.has_mean(run.speed):
        return None
    first = modal.deformation(run.state)
    run.go(run.pattern)
    found = linearisation.mean_and_growth(run) if run.is_smooth else None
    if not found or found[1] >= 0:
        return None
    mean, growth = found
    transition = scipy.linalg.expm(mean * run.pattern / run.rate)
    to_distance = np.linalg.inv(np.eye(modal.count) - transition)

    distance = to_distance @ (modal.deformation(run.state) - first)
    for _ in range(_MOST_PERIODS):
        run.state = run.state + modal.to_state @ (transition @ distance)
        first = modal.deformation(run.state)
        run.go(run.pattern, observer := new_observer())
        if not run.is_smooth:
            return None
        distance = to_distance @ (modal.deformation(run.state) - first)
        if np.abs(distance).max() <= _CLOSED * max(run.extent(run.pattern), run.strictness):
            return Ending(run.pattern, math.exp(growth * run.pattern), growth), observer
    return None
