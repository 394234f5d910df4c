"""A shaft's angle at each sample of a measured record, from a tacho's pulses or from its speed."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import PchipInterpolator, make_lsq_spline

from dynamics._signals.blocks import Samples, blocks, mean
from geometry._base.types import Array

Rotation = Callable[[Array], Array]
"""The angle in revolutions, at any fractional samples."""
FEWEST_MARKS = 4
_DENSEST_KNOTS, _DENSER = 1.5, 1.6
"""In marks: a spline that passes through every one cannot tell their jitter from the speed's changes."""
_COST_OF_A_TERM = 4.0
"""Twice Akaike's, which keeps a spline from following the jitter by chance."""
_SPEED_STEP = 64
"""In samples: how often the integral of a speed is kept."""


@dataclass(frozen=True)
class Smoothed:
    """A curve through marks. `error` is the standard error that their scatter leaves in it."""

    at: Callable[[Array], Array]
    error: float


def smoothed(x: Array, y: Array, resolution: Array | float, spacing: float = 0.0) -> Smoothed:
    """The least-squares line, parabola or cubic spline with the fewest terms that the marks call for.

    `resolution` is each y's standard error at the least, and the knots are `spacing` marks apart or more. So a
    constant speed and an even run-up come out exact, and a speed that wanders is followed.
    """
    count, best = len(x), (math.inf, Smoothed(np.asarray, 0.0))
    weights = np.broadcast_to(1 / np.asarray(resolution), count)
    most = (count - 1) / max(spacing, _DENSEST_KNOTS)
    spans = np.unique((_DENSER ** np.arange(math.log(max(most, 1), _DENSER) + 1)).clip(1, max(most, 1)).astype(int))
    for degree, pieces in [(1, 1), (2, 1), *((3, each) for each in spans.tolist())]:
        if (terms := degree + pieces) > count - 2:
            break
        knots = np.interp(np.linspace(0, count - 1, pieces + 1), np.arange(count), x)
        curve = make_lsq_spline(x, y, np.pad(knots, degree, mode="edge"), degree, weights)
        variance = float(np.sum(((curve(x) - y) * weights) ** 2)) / (count - terms)
        if (score := max(variance, 1.0) * (1 + _COST_OF_A_TERM * terms / count)) < best[0]:
            best = score, Smoothed(curve, math.sqrt(variance * terms / count) / float(weights.mean()))
        if variance <= 1:
            break
    return best[1]


def integrated_speed(speed: Samples, turns_per_sample: float) -> Rotation:
    """From the first sample, by the trapezoidal rule. A speed of one is so many turns in each sample.

    Its sign is only the direction, so what lies on the other side of zero is taken for noise at rest.
    """
    count, scale = len(speed), math.copysign(turns_per_sample, mean(speed))
    places, turns, reached = [np.zeros(1)], [np.zeros(1)], 0.0
    for part in blocks(count - 1):
        rates = np.maximum(scale * speed[part.start : part.stop + 1], 0)
        summed = reached + np.cumsum((rates[:-1] + rates[1:]) / 2)
        kept = np.arange(len(summed) - 1, -1, -_SPEED_STEP)[::-1]
        places.append(part.start + 1.0 + kept)
        turns.append(summed[kept])
        reached = summed[-1]
    curve: Rotation = PchipInterpolator(np.concatenate(places), np.concatenate(turns))
    return curve
