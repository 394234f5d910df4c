"""A round Timoshenko beam, cut into segments."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from dynamics._system import GearShaft
from geometry._base.types import Array
from geometry._material import Material

SEGMENTS = 64
"""A shaft is cut into about so many. Their stiffness is exact, and their mass is lumped on their ends."""
_SAME_PLACE = 1e-4
"""Of the shaft's length: places that are closer share a node."""


@dataclass(frozen=True, eq=False)
class Beam:
    """`nodes` are positions along the shaft. The diameters are those of the segments between them."""

    nodes: Array
    outer: Array
    inner: Array
    material: Material

    @property
    def area(self) -> Array:
        return math.pi / 4 * (self.outer**2 - self.inner**2)

    @property
    def second_moment(self) -> Array:
        return math.pi / 64 * (self.outer**4 - self.inner**4)

    def node(self, position: float) -> int:
        return int(np.abs(self.nodes - position).argmin())

    def lumped(self, per_length: Array) -> Array:
        halves = self.material.density * per_length * np.diff(self.nodes) / 2
        return np.append(halves, 0) + np.append(0, halves)

    def bending(self) -> Array:
        """Over each node's deflection and slope, with Cowper's (1966) shear coefficient for a tube."""
        nu, ratio = self.material.poisson_ratio, (self.inner / self.outer) ** 2
        coefficient = 6 * (1 + nu) * (1 + ratio) ** 2 / ((7 + 6 * nu) * (1 + ratio) ** 2 + (20 + 12 * nu) * ratio)
        in_shear = coefficient * self.material.shear_modulus * self.area
        in_bending = self.material.youngs_modulus * self.second_moment
        matrix = np.zeros((2 * len(self.nodes), 2 * len(self.nodes)))
        for i, (length, shear, bending) in enumerate(zip(np.diff(self.nodes), in_shear, in_bending, strict=True)):
            sway, turn = np.array([-1, -length / 2, 1, -length / 2]), np.array([0, -1, 0, 1])
            swaying = np.outer(sway, sway) / (length / shear + length**3 / (12 * bending))
            matrix[2 * i : 2 * i + 4, 2 * i : 2 * i + 4] += swaying + bending / length * np.outer(turn, turn)
        return matrix

    def stretching(self) -> Array:
        return self._in_a_chain(self.material.youngs_modulus * self.area)

    def twisting(self) -> Array:
        return self._in_a_chain(self.material.shear_modulus * 2 * self.second_moment)

    def _in_a_chain(self, rigidity: Array) -> Array:
        stretch = np.diff(np.eye(len(self.nodes)), axis=0)
        return stretch.T * (rigidity / np.diff(self.nodes)) @ stretch


def beam_of(shaft: GearShaft, material: Material, places: Sequence[float]) -> Beam:
    """It spans these places, both bearings and every step, and has a node at each."""
    marks = np.array([*places, *shaft.bearings, *(end for step in shaft.steps for end in step[:2])])
    span = float(np.ptp(marks))
    distinct = sorted(mark for i, mark in enumerate(marks) if (np.abs(marks[:i] - mark) > _SAME_PLACE * span).all())
    pieces = [
        np.linspace(a, b, math.ceil(SEGMENTS * ((b - a) / span - _SAME_PLACE / 2)) + 1)[1:]
        for a, b in pairwise(distinct)
    ]
    nodes = np.concatenate([distinct[:1], *pieces])
    middles = (nodes[1:] + nodes[:-1]) / 2
    sizes = np.tile([shaft.diameter, shaft.inner_diameter], (len(middles), 1))
    for first, last, *size in shaft.steps:
        sizes[(first < middles) & (middles < last)] = size
    return Beam(nodes, sizes[:, 0], sizes[:, 1], material)
