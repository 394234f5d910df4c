"""Fit one damping ratio to measured amplitudes, and judge how well they determine it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy

from geometry._base.types import Array

LIGHTEST, HEAVIEST = 0.002, 0.5
"""The damping ratios between which it is sought."""
_STRIDE, _SHARP, _PROBE = math.log(2), 0.004, 0.1
"""In the ratio's logarithm: the steps downhill, how well the minimum is located, and the step for its slopes."""
_MINIMUM_SCATTER = 0.3
"""In dB: how far the frequency domain may lie from the integration."""
_CONFIDENCE, _MOST_CORRELATION = 0.95, 0.95


@dataclass(frozen=True, eq=False)
class DampingFit:
    """The `ratio` lies within the factor `spread` of the true one with 95 % confidence, if the model is right.

    `sensitivities` are those of each amplitude's logarithm to the ratio's: −1 at a resonance, and 0 far from it.
    """

    ratio: float
    spread: float
    sensitivities: Array

    @property
    def is_at_limit(self) -> bool:
        return not LIGHTEST * math.exp(_PROBE) < self.ratio < HEAVIEST * math.exp(-_PROBE)


def fit_damping(residuals: Callable[[float], Array], start: float, other_terms: int = 0) -> DampingFit:
    """Least squares of the `residuals`: measured over simulated amplitudes in dB, each curve's in the order of speed.

    It finds the minimum that lies downhill from `start`. `other_terms` are fitted inside the residuals.
    """
    at = cache(lambda logarithm: residuals(math.exp(logarithm)))
    low, high = math.log(LIGHTEST), math.log(HEAVIEST)

    def cost(logarithm: float) -> float:
        return float(np.sum(at(logarithm) ** 2))

    def beside(logarithm: float, steps: int) -> float:
        return round(min(max(logarithm + steps * _STRIDE, low), high), 9)

    best = beside(math.log(max(start, LIGHTEST)), 0)
    while (lowest := min((best, beside(best, 1), beside(best, -1)), key=cost)) != best:
        best = lowest
    refined = scipy.optimize.minimize_scalar(
        cost, bounds=(beside(best, -1), beside(best, 1)), options={"xatol": _SHARP}
    )
    best = min(best, float(refined.x), key=cost)

    # A point that changes its branch has a slope to one side only, which says nothing of the accuracy.
    both = np.array([at(best + _PROBE) - at(best), at(best) - at(best - _PROBE)]) / _PROBE
    slopes = np.where(np.abs(both[0]) < np.abs(both[1]), both[0], both[1])
    return DampingFit(math.exp(best), _spread(at(best), slopes, other_terms), -slopes * math.log(10) / 20)


def _spread(residuals: Array, slopes: Array, other_terms: int) -> float:
    """A misfit that runs along the curve does not average out as noise does.

    So neighbours whose residuals correlate by ρ count as fewer points, by (1 − ρ)/(1 + ρ).
    """
    freedom, squares = len(residuals) - 1 - other_terms, float(residuals @ residuals)
    if freedom < 1 or not slopes.any():
        return math.inf
    correlation = min(max(float(residuals[1:] @ residuals[:-1]) / squares if squares else 0.0, 0.0), _MOST_CORRELATION)
    scatter = max(math.sqrt(squares / freedom * (1 + correlation) / (1 - correlation)), _MINIMUM_SCATTER)
    reach = scipy.special.stdtrit(freedom, (1 + _CONFIDENCE) / 2) * scatter / float(np.linalg.norm(slopes))
    return math.exp(min(reach + _SHARP, 100.0))
