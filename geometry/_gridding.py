"""Measured points of a flank as a full grid, although the probe missed its places a little or left some out.

A point is a row of two coordinates and a value.
"""

from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
from numpy.typing import NDArray

from geometry._base.errors import InputError
from geometry._base.types import Array

MOST_MISSING = 0.25
"""The share of a grid's points that may be filled in."""
_APART = 2.0
"""The gaps between grid lines are at least so many times the gaps between the points on one line."""
_WIDEST_LINE = 0.5
"""Of the gap to the next line: how far the points on one line may scatter."""
_SHORTEST_TRACE = 0.8
"""Of the whole range: what each trace must cover, where each has its own points."""
_FILLING_PASSES = 50

Lines = NDArray[np.intp]
"""For each point, the number of the grid line that it lies on."""


@dataclass(frozen=True, eq=False)
class Gridded:
    """`points` fill a grid. `filled` holds the coordinates of those that were not measured."""

    points: Array
    filled: Array


def on_grid(points: Array, units: Array) -> Gridded:
    """Points that fill a grid already stay as they are. A refusal gives the coordinates in these two `units`."""
    options = [_ways_to_group(points[:, axis]) for axis in (0, 1)]
    grids = [pair for pair in product(*options) if _has_each_place_once(*pair)]
    if grids and _size(*(best := min(grids, key=lambda pair: _size(*pair)))) * (1 - MOST_MISSING) <= len(points):
        return _from_lines(points, *best)
    for axis in (1, 0):
        for lines in options[axis]:
            if (resampled := _from_traces(points, lines, axis)) is not None:
                return Gridded(resampled, np.empty((0, 2)))
    places, counts = np.unique(points[:, :2], axis=0, return_counts=True)
    if counts.max() > 1:
        first, second = places[counts.argmax()] / units
        raise InputError(f"has {counts.max()} values at the point ({first:.6g}, {second:.6g}). It needs one.")
    raise InputError(
        "its points lie neither on a grid of two or more lines each way, with at most a quarter of them missing, "
        "nor on traces that each cross the whole flank."
    )


def _ways_to_group(values: Array) -> list[Lines]:
    """Each grouping of these coordinates into two or more narrow lines, from the coarsest to one for each value."""
    distinct, which = np.unique(values, return_inverse=True)
    gaps = np.diff(distinct)
    sizes = np.append(0.0, np.sort(gaps))
    found = []
    for within, between in pairwise(sizes):
        if between > _APART * within:
            starts = np.append(True, gaps > within)
            widths = distinct[np.roll(starts, -1)] - distinct[starts]
            room = np.diff(distinct[starts])
            if (widths <= _WIDEST_LINE * np.minimum(np.append(np.inf, room), np.append(room, np.inf))).all():
                found.append((np.cumsum(starts) - 1)[which])
    return found[::-1]


def _size(rows: Lines, columns: Lines) -> int:
    return int(rows.max() + 1) * int(columns.max() + 1)


def _has_each_place_once(rows: Lines, columns: Lines) -> bool:
    return len(np.unique(rows * (columns.max() + 1) + columns)) == len(rows)


def _middles(values: Array, lines: Lines) -> Array:
    """The median keeps a line exactly in place where only a few of its points stray."""
    in_order = values[np.argsort(lines)]
    return np.array([np.median(own) for own in np.split(in_order, np.cumsum(np.bincount(lines))[:-1])])


def _as_points(first: Array, second: Array, values: Array) -> Array:
    return np.column_stack([np.repeat(first, len(second)), np.tile(second, len(first)), values.ravel()])


def _from_lines(points: Array, rows: Lines, columns: Lines) -> Gridded:
    first, second = _middles(points[:, 0], rows), _middles(points[:, 1], columns)
    values = np.full((len(first), len(second)), np.nan)
    values[rows, columns] = points[:, 2]
    missing = np.isnan(values)
    full = _as_points(first, second, _filled(values, second) if missing.any() else values)
    return Gridded(full, full[missing.ravel(), :2])


def _filled(values: Array, second: Array) -> Array:
    """A flank is mostly one profile plus one helix. That sum is fitted, and only what it leaves is interpolated, so a
    gap in a tip relief or at the end of a crowning is filled with the relief or the crowning."""
    of_columns = np.zeros(values.shape[1])
    for _ in range(_FILLING_PASSES):
        of_rows = np.nanmean(values - of_columns, axis=1, keepdims=True)
        of_columns = np.nanmean(values - of_rows, axis=0)
    fitted = of_rows + of_columns
    rest = [np.interp(second, second[~np.isnan(row)], row[~np.isnan(row)]) for row in values - fitted]
    return np.where(np.isnan(values), fitted + rest, values)


def _from_traces(points: Array, lines: Lines, axis: int) -> Array | None:
    """Where each of these lines of one coordinate is a trace with its own points, all take those of the densest."""
    along = points[:, 1 - axis]
    if 2 * (lines.max() + 1) > len(points):
        return None
    traces = [np.flatnonzero(lines == line) for line in range(lines.max() + 1)]
    traces = [trace[np.argsort(along[trace])] for trace in traces]
    for trace in traces:
        if np.ptp(along[trace]) <= _SHORTEST_TRACE * np.ptp(along) or not np.diff(along[trace]).all():
            return None
    common = along[max(traces, key=len)]
    common[[0, -1]] = along.min(), along.max()
    values = np.array([np.interp(common, along[trace], points[trace, 2]) for trace in traces])
    across = _middles(points[:, axis], lines)
    return _as_points(common, across, values.T) if axis else _as_points(across, common, values)
