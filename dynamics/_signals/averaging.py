"""The synchronous average of a signal over a shaft's revolutions, and the signal's envelope."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.signal.windows import tukey

from dynamics._signals.blocks import BLOCK, Samples, rise, value_at
from dynamics._signals.sampling import EDGE, PASS_BAND, interpolant
from geometry._base.types import Array

_SHAFT_ORDERS = 2


@dataclass(frozen=True, eq=False)
class Average:
    """`values` are evenly spaced over one revolution from the angle zero, about their mean.

    `highest_order` is the last one that the filter passes in full, at the mean speed. `other_teeth` are those of
    further gears that turn alike, whose meshing is regular too.
    """

    values: Array
    revolutions: int
    highest_order: int
    other_teeth: tuple[int, ...] = ()

    def amplitudes(self) -> Array:
        """Of each shaft order, from zero."""
        return 2 * np.abs(fft.rfft(self.values)) / len(self.values)

    def difference(self, teeth: int) -> Array:
        """Without the regular meshing.

        That is the first two shaft orders, and the mesh harmonics with their first sidebands.
        """
        spectrum = fft.rfft(self.values)
        spectrum[self._regular(np.arange(len(spectrum)), teeth)] = 0
        return fft.irfft(spectrum, len(self.values))

    def free_values(self, teeth: int) -> int:
        """How many independent numbers the difference signal holds: two for each order that is left."""
        return 2 * int(np.count_nonzero(~self._regular(np.arange(self.highest_order + 1), teeth)))

    def _regular(self, orders: np.ndarray, teeth: int) -> np.ndarray:
        return np.any([_of_sound_teeth(orders, each) for each in (teeth, *self.other_teeth)], axis=0)


def _of_sound_teeth(orders: np.ndarray, teeth: int) -> np.ndarray:
    return (orders <= _SHAFT_ORDERS) | np.isin(orders % teeth, (0, 1, teeth - 1))


def between_samples(signal: Array) -> Callable[[Array], Array]:
    """A band-limited signal about its mean, at any fractional samples but the first and last EDGE."""
    count = len(signal)
    faded = (signal - signal.mean()) * tukey(count, 2 * EDGE / count)
    return interpolant(fft.rfft(faded)[: (count + 1) // 2], count)


@dataclass(frozen=True)
class Revolutions:
    """The `count` of a shaft's complete revolutions in a record, and the mean number of samples in each."""

    count: int
    samples: float

    @classmethod
    def of(cls, turns: Samples) -> "Revolutions | None":
        """`turns` is the shaft's angle in revolutions at each sample, and never falls. None without a whole one.

        The first and last EDGE samples only serve the reading between the others.
        """
        count = math.floor(value_at(turns, -EDGE - 1) - value_at(turns, EDGE)) if len(turns) > 2 * EDGE else 0
        return cls(count, (len(turns) - 1) / rise(turns)) if count >= 1 else None

    @property
    def points(self) -> int:
        """Of an average. They are twice as dense as the samples, which makes a fourth moment exact."""
        return 2 ** math.ceil(math.log2(2 * self.samples + 2))


class AngleSums:
    """A signal added up at even steps of a shaft's angle, from the angle zero: order tracking by resampling.

    The signal must be band-limited. It is read between its samples, so the speed may vary, and a revolution need not
    be a whole number of them.
    """

    def __init__(self, revolutions: Revolutions) -> None:
        self.revolutions, self._end = revolutions, math.inf
        self.total, self.power = np.zeros((2, revolutions.points))

    def add(self, signal: Array, turns: Array, weights: Array | None = None) -> None:
        """The whole record, or each of its `overlapping_blocks` in turn."""
        points, samples = self.revolutions.points, np.arange(len(signal), dtype=float)
        first, after = (math.ceil(points * turns[index]) for index in (EDGE, -EDGE - 1))
        self._end = min(self._end, first + points * self.revolutions.count)
        after, at, level = int(min(after, self._end)), between_samples(signal), signal.mean()
        for start in range(first, after, BLOCK):
            steps = np.arange(start, min(start + BLOCK, after))
            places = np.interp(steps / points, turns, samples)
            weight = np.ones(len(steps)) if weights is None else np.interp(places, samples, weights)
            self.total += np.bincount(steps % points, weight * (at(places) + level), points)
            self.power += np.bincount(steps % points, weight**2, points)


def average_of(views: Sequence[AngleSums], other_teeth: tuple[int, ...] = ()) -> Average:
    """Of one or more sums over the same revolutions.

    With weights, it counts each sample by its own, as McFadden (1991, recalled) did for planets. The scale leaves the
    noise the same at every angle, and on the whole gives what the signal would be at a weight of one.
    """
    total, power = np.sum([(view.total, view.power) for view in views], axis=0)
    values, revolutions = total / np.sqrt(power * power.mean()), views[0].revolutions
    return Average(values - values.mean(), revolutions.count, math.floor(PASS_BAND * revolutions.samples), other_teeth)


def synchronous_average(signal: Array, turns: Array) -> Average | None:
    """Of a signal that is in memory. None without a whole revolution."""
    if not (revolutions := Revolutions.of(turns)):
        return None
    sums = AngleSums(revolutions)
    sums.add(signal, turns)
    return average_of([sums])


def envelope(signal: Array, rate: float, lowest: float) -> Array:
    """The size of the analytic signal of what lies above the `lowest` frequency. In Hz."""
    spectrum = fft.rfft(signal)
    spectrum[fft.rfftfreq(len(signal), 1 / rate) <= lowest] = 0
    return 2 * np.abs(fft.ifft(spectrum, len(signal)))
