"""What is costly is worked out on a grid over speed and load, which is refined until it holds still."""

from collections.abc import Callable
from functools import cache
from itertools import product

import numpy as np
import scipy

from geometry._base.errors import warn
from geometry._base.types import Array

TOLERANCE, ROUGH = 3e-3, 0.1
"""Of a point's loss plus the mean loss: how much the last halving of a grid's step may change it.

The error that is left is several times smaller.
"""
_FEWEST_NODES, _MOST_NODES = 3, 129
LEAST_SHARE = 1e-4
"""Of the greatest speed or torque. A grid goes no lower, since a loss there is lost in the rest."""


def interpolated(
    function: Callable[..., float], axes: list[Array], weights: Array, tolerance: float, other: Array
) -> Array:
    """The function at the points that `axes` give, where its value times `weights` is a loss beside `other` ones.

    The step along each axis is halved until that no longer matters. Few points are simply worked out one by one.
    """
    known = cache(function)
    points = list(zip(*(axis.tolist() for axis in axes), strict=True))
    distinct = len(set(points))

    def on_grid(counts: list[int]) -> Array:
        if distinct <= np.prod(counts):
            return np.array([known(*point) for point in points])
        nodes, shares = zip(*map(_spline_weights, axes, counts), strict=True)
        table = np.reshape([known(*node) for node in product(*nodes)], [len(axis) for axis in nodes])
        along_first = shares[0] @ table
        return along_first if len(axes) == 1 else (along_first * shares[1]).sum(axis=1)

    counts = [_FEWEST_NODES] * len(axes)
    values = on_grid(counts)
    for axis in range(len(axes)):
        while counts[axis] < _MOST_NODES:
            counts[axis] = 2 * counts[axis] - 1
            coarser, values = values, on_grid(counts)
            loss = np.abs(values * weights) + other
            if np.all(np.abs((values - coarser) * weights) <= tolerance * (loss + loss.mean())):
                break
        else:
            warn("The losses change too abruptly with speed or load to be interpolated closely.")
    return values


def _spline_weights(values: Array, count: int) -> tuple[Array, Array]:
    """Nodes over the range of the values, and [value, node]: each node's weight in a cubic spline.

    They are even in the cube root, as friction laws and load sharing change fastest near zero.
    """
    roots = np.cbrt(np.maximum(values, LEAST_SHARE * values.max()))
    low, high = roots.min(), roots.max()
    if high - low < 1e-9 * high:
        return np.array([values.max()]), np.ones((len(values), 1))
    even = np.arange(count) / (count - 1)
    nodes = np.minimum((low + (high - low) * even) ** 3, values.max())
    return nodes, scipy.interpolate.CubicSpline(even, np.eye(count))((roots - low) / (high - low))
