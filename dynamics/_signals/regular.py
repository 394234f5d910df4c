"""The part of a signal that repeats with each cycle of one mesh."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from dynamics._signals.averaging import between_samples
from dynamics._signals.sampling import EDGE, interpolant
from geometry._base.types import Array

_CHUNK = 2**18
"""The points that are read at once."""
_UNSEEN = 1e-6
"""Of the strongest, in power: a combination of the weights that is weaker in this record is left out of the fit."""


@dataclass(frozen=True, eq=False)
class RegularMeshing:
    """`shapes[path, point]` is one mesh cycle, as it reaches the sensor along each path at full weight.

    The `offset` is the constant that goes with them in the signal about its mean.
    """

    shapes: Array
    offset: float

    def at(self, cycles: Array, weights: Array) -> Array:
        """With `weights[path, sample]`, or a single column of them."""
        points = self.shapes.shape[1]
        paths = (interpolant(fft.rfft(shape)[: points // 2], points)(points * cycles) for shape in self.shapes)
        return self.offset + np.sum([weight * path for weight, path in zip(weights, paths, strict=True)], axis=0)


def regular_meshing(signal: Array, cycles: Array, weights: Array) -> RegularMeshing | None:
    """The least-squares fit of offset + Σ weight·shape(cycles), where `cycles` counts the mesh's at each sample.

    With one constant weight, that is the synchronous average over the mesh cycle. None if the mesh frequency is above
    half the sample rate, or if the record has too few cycles for the fit.
    """
    count, paths = len(signal), len(weights)
    if count <= 2 * EDGE:
        return None
    first, last = math.ceil(cycles[EDGE]), math.floor(cycles[-EDGE - 1])
    per_cycle = (count - 1) / (cycles[-1] - cycles[0])
    if per_cycle < 2 or last - first < 2 * paths:
        return None
    points = 2 ** math.ceil(math.log2(2 * per_cycle))
    at, samples = between_samples(signal), np.arange(count, dtype=float)
    normal, projected = np.zeros((points, paths, paths)), np.zeros((points, paths, 2))
    total = 0.0
    together = max(_CHUNK // points, 1)
    for start in range(first, last, together):
        wanted = np.arange(start * points, min(start + together, last) * points) / points
        places = np.interp(wanted, cycles, samples)
        own = np.array([np.interp(places, samples, weight) for weight in weights]).reshape(paths, -1, points)
        normal += np.einsum("acp,bcp->pab", own, own)
        values = at(places).reshape(-1, points)
        projected += np.einsum("acp,kcp->pak", own, [values, np.ones_like(values)])
        total += values.sum()
    return _with_offset(normal, projected, total, (last - first) * points)


def _with_offset(normal: Array, projected: Array, total: float, count: int) -> RegularMeshing:
    """From the `normal` equations at each point, onto which the signal and a constant of one are `projected`.

    A force that turns with the carrier has a mean unless the record holds whole turns, and its weights cannot make up a
    constant. The offset is fitted to what the weights leave of the signal, whose `count` values have this `total`.
    """
    of_signal, of_one = np.moveaxis(np.linalg.pinv(normal, _UNSEEN, hermitian=True) @ projected, -1, 0)
    left_of_signal = total - np.vdot(projected[..., 1], of_signal)
    left_of_one = count - np.vdot(projected[..., 1], of_one)
    offset = float(left_of_signal / left_of_one) if left_of_one > _UNSEEN * count else 0.0
    return RegularMeshing((of_signal - offset * of_one).T, offset)
