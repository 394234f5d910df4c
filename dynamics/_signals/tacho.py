"""Find a tacho's pulses, and count them although some are missing or false."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from dynamics._signals.blocks import Samples, blocks, pieces
from geometry._base.types import Array

_LOW, _HIGH = 0.3, 0.7
"""Of the channel's range: a pulse must rise from below the one to above the other."""
_SPIKES = 2
"""So many samples at each end of the range do not count for it."""
_STEP_ERROR = 0.32
"""In samples: the standard error of an edge that lies somewhere between two of them. That is 1/√12, plus 10 %."""
_NEIGHBOURS = 9
"""The median of so many intervals is the one to expect."""
_TOLERANCE = 0.25
"""Of an interval: how far from its expected place a pulse may lie."""


@dataclass(frozen=True, eq=False)
class Edges:
    """`places` are in samples, and the sampling alone leaves them a standard error of `resolution`."""

    places: Array
    resolution: float


def rising_edges(tacho: Samples, most: int) -> Edges | None:
    """Where the channel crosses the middle of its range, once for each pulse. None if there are more than `most`."""
    ends = np.sort(np.concatenate([_extremes(piece) for piece in pieces(tacho)]))
    low, high = ends[_SPIKES], ends[-_SPIKES - 1]
    found, steps, was_high, last_crossing = [np.zeros(0)], [np.zeros(0)], True, 0.0
    for part in blocks(len(tacho) - 1) if high > low else ():
        level = (tacho[part.start : part.stop + 1] - low) / (high - low)
        before = np.flatnonzero((level[:-1] < 0.5) & (level[1:] >= 0.5))
        step = level[before + 1] - level[before]
        crossings = np.append(last_crossing, part.start + before + (0.5 - level[before]) / step)
        clear = np.flatnonzero((level < _LOW) | (level > _HIGH))
        is_high = np.append(was_high, level[clear] > _HIGH)
        risen = clear[is_high[1:] & ~is_high[:-1]]
        found.append(crossings[np.searchsorted(before, risen)])
        steps.append(np.array([np.median(step)] if len(step) else []))
        was_high, last_crossing = is_high[-1], crossings[-1]
        if sum(map(len, found)) > most:
            return None
    steepness = min(float(np.concatenate(steps).max(initial=0.0)), 1.0)
    return Edges(np.concatenate(found), _STEP_ERROR * steepness)


def _extremes(values: Array) -> Array:
    """The lowest and the highest few."""
    ordered = np.partition(values, [_SPIKES, -_SPIKES - 1])
    return np.append(ordered[: _SPIKES + 1], ordered[-_SPIKES - 1 :])


@dataclass(frozen=True, eq=False)
class Pulses:
    """The true ones' `places`, and their `numbers` from zero, which skip the missing ones. `false` are the others'."""

    places: Array
    numbers: np.ndarray
    false: Array

    @property
    def missing(self) -> int:
        return int(self.numbers[-1]) + 1 - len(self.numbers)


def counted(places: Array) -> Pulses | None:
    """Each pulse must lie a whole number of intervals after the last true one. None if no three are evenly spaced.

    The count runs from the first three that are, to the last. Beyond those, a fault looks like a start or a stop.
    """
    intervals = np.diff(places)
    expected = median_filter(intervals, _NEIGHBOURS, mode="nearest")
    is_regular = np.abs(intervals / expected - 1) < _TOLERANCE
    even = np.flatnonzero(is_regular[:-1] & is_regular[1:] & (np.abs(intervals[1:] / intervals[:-1] - 1) < _TOLERANCE))
    if not len(even):
        return None
    first, last = int(even[0]), int(even[-1]) + 2
    kept, numbers = [first], [0]
    for index in range(first + 1, last + 1):
        share, of_next = (
            (places[each] - places[kept[-1]]) / expected[index - 1] for each in (index, min(index + 1, last))
        )
        steps = round(share)
        if steps and abs(share - steps) < _TOLERANCE and abs(share - steps) <= abs(of_next - steps):
            kept.append(index)
            numbers.append(numbers[-1] + steps)
    return Pulses(places[kept], np.array(numbers), np.delete(places[first : last + 1], np.array(kept) - first))
