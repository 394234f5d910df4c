"""Find the mesh frequency's line in a measured record, and follow its phase as if it were a tacho."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft

from dynamics._signals.averaging import between_samples
from dynamics._signals.blocks import Samples, blocks, mean, rise, value_at
from dynamics._signals.rotation import FEWEST_MARKS, smoothed
from dynamics._signals.sampling import EDGE, PASS_BAND
from geometry._base.types import Array

SPEED_TOLERANCE = 0.06
"""Of the speed: how far off it may be. That covers an induction motor's slip, and one tooth in seventeen."""
_HARMONICS, _FEWEST_CYCLES, _PADDING = (1, 2, 3), 50, 8
_STANDS_OUT = 6.0
"""Times the median amplitude beside it. Noise reaches that in one line of 10¹¹."""
_BESIDE, _FAINTEST = 0.2, 1e-3
"""The band for that median, as a share of the order; and the least that it counts for, as a share of the rms."""
_AS_GOOD = 0.7
"""Of the best score. A sideband can be stronger than the line."""
_LOWEST_ORDER = 2.5
_WINDOWS, _KNOT_SPACING = (4, 2, 1), 3
"""In revolutions of the slower gear. A long window stands more noise, and a short one a speed that is further off."""
_LOST_STEP, _FADED, _FINEST_PHASE = 0.3, 0.1, 1e-3
"""A line is lost if its phase steps by so many cycles between windows, or it fades to this share of its median. The
last is in cycles too."""


@dataclass(frozen=True)
class MeshLine:
    """The lines fit best if the speed is `factor` times the assumed one, and None means that none stands out.

    The clearest is this `harmonic` of the `mesh`, counted as in the orders that were given. `fits_as_given` means that
    they stand out at the assumed speed too. `strongest` is the order of the strongest line of all.
    """

    factor: float | None
    mesh: int
    harmonic: int
    fits_as_given: bool
    strongest: float


def find_mesh_line(signal: Array, turns: Array, mesh_orders: Sequence[float]) -> MeshLine | None:
    """`turns` is the assumed angle, and the orders are per turn. None if the record is too short or slow to tell."""
    count, turned = len(signal) - 2 * EDGE, turns[-EDGE] - turns[EDGE]
    lines = [
        (mesh, harmonic, harmonic * order)
        for mesh, order in enumerate(mesh_orders)
        for harmonic in _HARMONICS
        if _FEWEST_CYCLES <= harmonic * order * turned <= PASS_BAND * count
    ]
    if not lines:
        return None
    places = np.interp(np.linspace(turns[EDGE], turns[-EDGE], count, endpoint=False), turns, np.arange(len(turns)))
    length = fft.next_fast_len(_PADDING * count, real=True)
    amplitudes = 4 / count * np.abs(fft.rfft(between_samples(signal)(places) * np.hanning(count), length))
    orders = fft.rfftfreq(length, turned / count)

    steps = math.ceil(SPEED_TOLERANCE * max(order for *_, order in lines) / orders[1])
    factors, heights = 1 + SPEED_TOLERANCE * np.arange(-steps, steps + 1) / steps, []
    for *_, order in lines:
        floor = max(np.median(amplitudes[np.abs(orders / order - 1) < _BESIDE]), _FAINTEST * signal.std())
        heights.append(np.interp(order * factors, orders, amplitudes) / floor)
    scores, clearest = np.log1p(heights).sum(axis=0), np.max(heights, axis=0)
    best = int(np.argmax(scores * (clearest > _STANDS_OUT)))
    mesh, harmonic, _ = lines[int(np.argmax([own[best] / line[1] for own, line in zip(heights, lines, strict=True)]))]
    return MeshLine(
        factor=float(factors[best]) if clearest[best] > _STANDS_OUT else None,
        mesh=mesh,
        harmonic=harmonic,
        fits_as_given=bool(clearest[steps] > _STANDS_OUT and scores[steps] >= _AS_GOOD * scores[best]),
        strongest=float(orders[np.argmax(amplitudes * (orders > _LOWEST_ORDER))]),
    )


def angle_error(signal: Samples, turns: Samples, order: float, period: float) -> Callable[[Array], Array] | None:
    """What to add to the assumed `turns` so that the line at this order keeps its phase. None if the line is lost.

    `period` is a revolution of the mesh's slower gear, in those turns. The correction is too slow to follow what
    happens within one, so a damaged tooth stays in the signal. A record that is too short gets none.
    """
    start = value_at(turns, 0)
    for window in _WINDOWS:
        lines = _in_windows(signal, turns, order, window * period)
        if len(lines) < FEWEST_MARKS:
            continue
        cycles = np.unwrap(np.angle(lines)) / math.tau
        if np.abs(np.diff(cycles)).max() < _LOST_STEP and np.abs(lines).min() > _FADED * np.median(np.abs(lines)):
            middles = start + window * period / 2 * np.arange(1, len(lines) + 1)
            curve = smoothed(middles, cycles, _FINEST_PHASE, 2 * _KNOT_SPACING / window).at
            break
    else:
        return None if rise(turns) > _KNOT_SPACING * period else np.zeros_like
    return lambda assumed: (curve(assumed) - curve(np.array(start))) / order


def _in_windows(signal: Samples, turns: Samples, order: float, width: float) -> np.ndarray:
    """The line, to some scale, in each whole Hann window of so many turns. The windows overlap by half."""
    start, level, count = value_at(turns, 0), mean(signal), math.floor(2 * rise(turns) / width) + 2
    sums = np.zeros(count, complex)
    for part in blocks(len(signal)):
        own = turns[part]
        share, below = np.modf(2 * (own - start) / width)
        turned_back = (signal[part] - level) * np.gradient(own) * np.exp(-2j * np.pi * order * own)
        rising = np.sin(np.pi / 2 * share) ** 2
        for step, weighted in enumerate([(1 - rising) * turned_back, rising * turned_back]):
            at = below.astype(int) + step
            sums += np.bincount(at, weighted.real, count) + 1j * np.bincount(at, weighted.imag, count)
    return sums[1:-2]
