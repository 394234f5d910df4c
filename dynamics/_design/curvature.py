"""The contact pressure on flanks whose profiles are modified. In SI units.

A relief bends the profile more sharply than the involute, and a linear one puts an edge where it starts. A line contact
of half width a on the gap h(x) carries w = (E′/4)·∫h″·√(a² − x²)·dx (Barber 2018, recalled). So it is as wide as
Hertz's on the mean of the curvature h″, weighted by that half ellipse, and the pressure here is Hertz's for that width.
This is exact for a parabola. On an edge it has the right mean, and leaves out the narrow spike that running-in wears
off. Valid for half widths from 0.4 % to 6.4 % of the radius, beyond which the mean keeps its width.
"""

import math
from functools import lru_cache, partial

import numpy as np
from scipy import sparse

from dynamics._contact.engagement import contact_radius
from geometry._base.jit import entry
from geometry._base.types import Array
from geometry._hertz import half_width, peak_pressure
from geometry._pair import GearPair

_WIDTHS = np.geomspace(0.004, 0.064, 9)
"""The half widths over which the curvature is averaged, over the involutes' reduced radius."""
_SUBDIVISIONS = 4
"""The points of a profile in each step of the path."""
_ITERATIONS = 3
"""For the width, which depends on its own mean curvature. Each leaves about a tenth of the error."""
_FLATTEST = 0.5
"""Of the involutes' curvature. A hollow in a profile gets no more credit, since the contact would bridge it."""
_REMEMBERED = 128
"""The profiles whose curvature is kept, since each is tried under several conditions."""


class Curvature:
    """Along a `path` of equal steps. Profiles are sampled at the `positions` on the line of action."""

    def __init__(self, pair: GearPair, path: Array) -> None:
        self.positions = np.linspace(path[0], path[-1], _SUBDIVISIONS * (len(path) - 1) + 1)
        transverse = contact_radius(pair, path)
        self._radius, self._modulus = transverse / math.cos(pair.base_helix_angle), pair.contact_modulus
        means = []
        for roll, base_radius in zip(pair.path.rolls(self.positions), pair.base_radii, strict=True):
            arc = np.maximum(roll, 0.0) ** 2 / (2 * base_radius)
            means.append(_mean_curvature(arc, np.outer(_WIDTHS, self._radius)))
        added = sparse.csr_array(sparse.diags(np.tile(transverse, len(_WIDTHS))) @ sparse.hstack(means))
        self._unit_width = np.asarray(half_width(1.0, self._radius, self._modulus) / self._radius)
        self._unit_pressure = np.asarray(peak_pressure(1.0, self._radius, self._modulus))
        self._ratios = lru_cache(_REMEMBERED)(partial(_ratios, added))

    def ratios(self, profiles: Array) -> Array:
        """[width, path]: the curvature over the involutes'. `profiles` is the material that the pinion lacks at the
        `positions`, followed by the gear's."""
        return self._ratios(profiles.tobytes())

    def involute_pressure(self, load: Array) -> Array:
        """Hertz's on unmodified flanks, under line loads at [..., path, anything]."""
        return np.asarray(peak_pressure(load, self._radius[:, None], self._modulus))

    def pressure(self, load: Array, ratios: Array) -> Array:
        """The same under loads at [trial, path, anything], on flanks with these `ratios` at [trial, width, path]."""
        return np.asarray(_pressure(np.ascontiguousarray(load), ratios, self._unit_width, self._unit_pressure))


@entry
def _pressure(load: Array, ratios: Array, unit_width: Array, unit_pressure: Array) -> Array:
    """The last two are Hertz's along the path, on involutes under 1 N/m. The half width is over the radius."""
    pressure = np.zeros(load.shape)
    for trial, point, column in np.ndindex(load.shape):
        own, ratio = load[trial, point, column], 1.0
        for _ in range(_ITERATIONS):
            width = min(max(unit_width[point] * math.sqrt(own / ratio), _WIDTHS[0]), _WIDTHS[-1])
            below = 0
            while width > _WIDTHS[below + 1]:
                below += 1
            narrower, wider = ratios[trial, below, point], ratios[trial, below + 1, point]
            ratio = narrower + (wider - narrower) * (width - _WIDTHS[below]) / (_WIDTHS[below + 1] - _WIDTHS[below])
        pressure[trial, point, column] = unit_pressure[point] * math.sqrt(own * ratio)
    return pressure


def _ratios(added: sparse.csr_array, profiles: bytes) -> Array:
    return np.asarray(np.maximum(1 + added @ np.frombuffer(profiles), _FLATTEST).reshape(len(_WIDTHS), -1))


def _mean_curvature(arc: Array, half_widths: Array) -> sparse.csr_array:
    """From a profile at these lengths of `arc`, to its mean curvature over the `half_widths` at [width, path]."""
    steps = np.abs(np.diff(arc))
    slopes = sparse.diags(1 / steps) @ _differences(len(arc))
    turns, lengths = _differences(len(steps)) @ slopes, (steps[1:] + steps[:-1]) / 2
    distance = arc[1:-1] - arc[::_SUBDIVISIONS, None]
    narrowest = 2 * np.append(steps, steps[-1])[::_SUBDIVISIONS]
    weights = np.sqrt(np.maximum(np.maximum(half_widths, narrowest)[..., None] ** 2 - distance**2, 0.0))
    weights = weights.reshape(-1, len(lengths))
    return sparse.csr_array(weights / (weights @ lengths)[:, None]) @ turns


def _differences(count: int) -> sparse.csr_array:
    return sparse.csr_array(sparse.eye(count - 1, count, 1) - sparse.eye(count - 1, count))
