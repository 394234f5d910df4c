"""The Runge-Kutta pair of Dormand and Prince (1980), with step control, around the compiled right-hand side."""

import math

import numpy as np

from dynamics._motion.kernel.rates import evaluate
from geometry._base.jit import inner, lean_entry
from geometry._base.types import Array

STAGES = 7
"""The last is the next step's first."""
# Dormand and Prince (1980), RK5(4)7M. The last stage is at the step's result.
_NODES = np.array([0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
_WEIGHTS = np.array(
    [
        [0, 0, 0, 0, 0, 0, 0],
        [1 / 5, 0, 0, 0, 0, 0, 0],
        [3 / 40, 9 / 40, 0, 0, 0, 0, 0],
        [44 / 45, -56 / 15, 32 / 9, 0, 0, 0, 0],
        [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0, 0],
        [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0, 0],
        [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0],
    ]
)
_ERROR_WEIGHTS = np.array([-71 / 57600, 0, 71 / 16695, -71 / 1920, 17253 / 339200, -22 / 525, 1 / 40])
_SAFETY, _SHRINK, _GROW = 0.85, 0.2, 3.0
"""The next step is this share of the one that would just pass, within these factors. Errors go as its fourth power."""
_FIRST_STEP, _SHORTEST_STEP = 1 / 8, 1e-9
"""Of the longest."""
_MOST_TRIES, _SPARE_STEPS = 1000, 1000
"""For each longest step that has been covered, and for so many more. A motion that runs away would never end."""


@inner
def _weighted(weights: Array, slopes: Array, i: int) -> float:
    """Over all stages, of which those yet to come have no weight. A fixed length lets the compiler unroll it."""
    total = 0.0
    for stage in range(STAGES):
        total += weights[stage] * slopes[stage, i]
    return total


@inner
def _interpolate(first: Array, last: Array, slopes: Array, step: float, t: float, out: Array) -> None:
    """Hermite's cubic, at the share t of a step."""
    blend, leaving, arriving = t * t * (3 - 2 * t), step * t * (1 - t) ** 2, step * t * t * (t - 1)
    for i in range(len(out)):
        out[i] = first[i] + blend * (last[i] - first[i]) + leaving * slopes[0, i] + arriving * slopes[STAGES - 1, i]


@lean_entry
def runge_kutta(
    systems: Array,
    points: Array,
    states: Array,
    times: Array,
    allowed: Array,
    longest: float,
    sharp: float,
    work: Array,
    samples: Array,
) -> bool:
    """Carry each row of `states` on at its own point, and say whether the last of the `times` was reached.

    The first row sets the steps, with each one's error below `allowed` in every component, and fills `samples` at the
    times. The others take the same steps of the mesh's phase, so that their differences from it are free of the step
    control's noise. `work` is zeros of [row, stage and one more, component].

    The estimate misses most of the error at a corner of the equations, as where teeth meet or part. So a step across
    one is halved until it is `sharp`.
    """
    system, (rows, size) = systems[0], states.shape
    time, end, step, sample = 0.0, times[-1], _FIRST_STEP * longest, 0
    first_stage, regime, switched_by, tries = 0, 0, 0.0, 0
    while sample < len(times):
        tries += 1
        if tries > _MOST_TRIES * (time / longest + _SPARE_STEPS):
            return False
        if time < switched_by:
            step = min(step, max((switched_by - time) / 2, sharp))
        last = step >= end - time
        step = end - time if last else step
        error, switches = 0.0, False
        for row in range(rows):
            pace = points[0].speed / points[row].speed if row and points[row].speed else 1.0
            state, slopes, trial = states[row], work[row], work[row, STAGES]
            for stage in range(first_stage, STAGES):
                for i in range(size):
                    trial[i] = state[i] + pace * step * _weighted(_WEIGHTS[stage], slopes, i)
                evaluate(system, points[row], pace * (time + _NODES[stage] * step), trial, slopes[stage])
                if row == 0:
                    regime = system.regime if stage == 0 else regime
                    switches |= system.regime != regime
            if row == 0:
                for i in range(size):
                    own = abs(step * _weighted(_ERROR_WEIGHTS, slopes, i) / allowed[i])
                    error = max(error, own) if own < np.inf else np.inf
                if not error <= 1 or (switches and step > sharp):
                    break
                regime = system.regime
                while sample < len(times) and (last or times[sample] <= time + step):
                    _interpolate(state, trial, slopes, step, (times[sample] - time) / step, samples[sample])
                    sample += 1
            for i in range(size):
                state[i], slopes[0, i] = trial[i], slopes[STAGES - 1, i]

        if not error < np.inf or (error > 1 and step < _SHORTEST_STEP * longest):
            return False
        if switches and step > sharp:
            switched_by = time + step
            continue
        if error <= 1:
            time, first_stage = time + step, 1
            switched_by = 0.0 if switches else switched_by
            system.corners += switches
        step = min(step * min(max(_SAFETY / math.sqrt(math.sqrt(error + 1e-20)), _SHRINK), _GROW), longest)
    return True
