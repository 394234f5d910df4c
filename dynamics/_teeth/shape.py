"""What decides how a gear bends, and the loads that are put on its flank.

In a section, y runs along the tooth's centre line from the axis, and the loaded flank is on the side of +x.
Angles count from y towards x.
"""

import hashlib
import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from geometry._base.types import Array
from geometry._gear import Web
from geometry._material import Material
from geometry._pair import GearPair
from geometry._tooth import Tooth

PROFILE_MODES = 4
"""Legendre polynomials up the flank. Finer detail of a contact's pressure acts only locally: see `plane.py`."""


@dataclass(frozen=True, eq=False)
class Shape:
    """A gear that is held on its `bore`. Its sections turn by `twist` (rad/m, not negative) along the face."""

    tooth: Tooth = field(repr=False)
    module: float
    face_width: float
    bore: float
    twist: float
    web: Web | None
    youngs_modulus: float
    poisson_ratio: float

    @cached_property
    def key(self) -> str:
        """Equal for equal shapes, whichever pair they come from."""
        radius, angle = self.tooth.flank()
        outline = np.concatenate([radius / self.module, angle, np.array(self.tooth.involute_radii) / self.module])
        described = f"{self!r} {self.tooth.count} {self.tooth.sign}".encode()
        return hashlib.sha256(described + outline.round(9).tobytes()).hexdigest()[:32]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Shape) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    @property
    def material(self) -> Material:
        return Material(self.youngs_modulus, self.poisson_ratio)

    def profile_modes(self, radius: Array) -> Array:
        """The value of each polynomial at these radii, along a last axis."""
        low, high = self.tooth.involute_radii
        return legvander(np.clip((2 * radius - low - high) / (high - low), -1, 1), PROFILE_MODES - 1)

    def push(self, radius: Array) -> Array:
        """[x y z, point]: the force on the flank for a unit of load along the transverse line of action."""
        across, up = flank_load(self.tooth, radius)[1]
        return np.array([across, up, np.full_like(radius, self.twist * self.tooth.base_radius)])


def shape_of(pair: GearPair, index: int) -> Shape:
    gear, tooth = pair.gears[index], pair.teeth[index]
    twist = abs(float(np.tan(pair.base_helix_angle))) / tooth.base_radius
    elastic = gear.material.youngs_modulus, gear.material.poisson_ratio
    return Shape(tooth, pair.module, pair.face_widths[index], pair.bodies[index].bore, twist, gear.web, *elastic)


def flank_load(tooth: Tooth, radius: Array) -> tuple[Array, Array]:
    """Points of the flank, and the unit normals into the tooth, as (x, y)."""
    half_angle = tooth.involute_half_angle(radius)
    tilt = np.arctan(tooth.roll(radius) / tooth.base_radius) - tooth.sign * half_angle
    point = radius * np.array([np.sin(half_angle), np.cos(half_angle)])
    return point, -np.array([np.cos(tilt), tooth.sign * np.sin(tilt)])


def half_plane(shape: Shape) -> float:
    """2/(πE′·cos β_b) in m²/N: the growth of a line contact's transverse approach with ln(1/b) (Johnson 1985)."""
    return 2 / (math.pi * shape.material.plane_modulus) * math.hypot(1, shape.twist * shape.tooth.base_radius)
