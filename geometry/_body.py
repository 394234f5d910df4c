"""A gear as a rigid body: its mass and its moments of inertia, from its outline, its face width and its web."""

import math
from dataclasses import dataclass

import numpy as np

from geometry._base.errors import InputError
from geometry._gear import Gear, Web
from geometry._tooth import Tooth

_MINIMUM_WALL = 0.1
"""In modules: the material that must be left under the roots."""
_RING_RIM = 4
"""In modules: the rim of a ring whose outer diameter is not given."""
SEAT_WALL = 1.0
"""In modules: a gear whose shaft comes closer to the roots is cut on that shaft, and is held this far below them."""
_WITHIN_HUB = 0.95
"""Of a web's hub diameter: the largest default bore, for a web that stands directly on the shaft."""


@dataclass(frozen=True)
class Body:
    """A gear as a rigid body. `GearPair.bodies` holds one for each gear.

    Attributes:
        bore: The diameter (m) on which it is held.
        mass: Its mass (kg).
        inertia: Its moment of inertia (kg·m²) about its axis.
        diametral_inertia: Its moment of inertia (kg·m²) about a diameter through its centre.
    """

    bore: float
    mass: float
    inertia: float
    diametral_inertia: float


@dataclass(frozen=True)
class _Prism:
    """A section of this area (m²) and polar moment (m⁴), centred on the face axis over `width` (m)."""

    area: float
    polar_moment: float
    width: float


def _annulus(inner: float, outer: float, width: float) -> _Prism:
    return _Prism(math.pi * (outer**2 - inner**2) / 4, math.pi * (outer**4 - inner**4) / 32, width)


def _toothed(tooth: Tooth, plain_diameter: float, width: float) -> _Prism:
    """What lies between the teeth's outline and a circle."""
    radius, angle = tooth.outline()
    disc = _annulus(0.0, plain_diameter, width)
    area = tooth.count * float(np.trapezoid(radius**2 / 2, angle))
    polar_moment = tooth.count * float(np.trapezoid(radius**4 / 4, angle))
    return _Prism(abs(area - disc.area), abs(polar_moment - disc.polar_moment), width)


def make_body(name: str, gear: Gear, tooth: Tooth, module: float, width: float) -> Body:
    """Fill in what the drawing leaves out. Hub and rim are as wide as the teeth.

    A given mass scales the density. The diametral inertia is J/2 + ∫z² dm, which holds for any body of revolution.
    """
    bore = gear.bore or _default_bore(gear, tooth, module)
    if tooth.sign * (tooth.root_circle - bore / 2) < _MINIMUM_WALL * module:
        where = "inside" if tooth.sign > 0 else "outside (a ring's bore is its outer diameter)"
        raise InputError(
            f"{name}.bore = {1e3 * bore:.6g} mm reaches the teeth: it must lie clear of the root diameter of "
            f"{2e3 * tooth.root_circle:.6g} mm, {where}."
        )
    if web := gear.web:
        _check_web(name, web, tooth, bore, module, width)
        parts = [
            _annulus(bore, web.hub_diameter, width),
            _annulus(web.hub_diameter, web.rim_diameter, web.thickness),
            _toothed(tooth, web.rim_diameter, width),
        ]
    else:
        parts = [_toothed(tooth, bore, width)]
    volume = sum(part.area * part.width for part in parts)
    mass = gear.mass or gear.material.density * volume
    density = mass / volume
    inertia = gear.inertia or density * sum(part.polar_moment * part.width for part in parts)
    along_axis = density * sum(part.area * part.width**3 / 12 for part in parts)
    return Body(bore, float(mass), float(inertia), float(inertia / 2 + along_axis))


def _default_bore(gear: Gear, tooth: Tooth, module: float) -> float:
    root_diameter = 2 * tooth.root_circle
    if tooth.sign < 0:
        # Only a shaft that surrounds the ring says anything about its rim.
        if gear._seat and gear._seat >= root_diameter + 2 * SEAT_WALL * module:
            return gear._seat
        return root_diameter + 2 * _RING_RIM * module
    if gear._seat is None:
        return 2 / 3 * gear.web.hub_diameter if gear.web else root_diameter / 2
    largest = _WITHIN_HUB * gear.web.hub_diameter if gear.web else largest_seat(root_diameter, module)
    return min(gear._seat, largest)


def largest_seat(root_diameter: float, module: float) -> float:
    """The diameter on which an external gear is held if it is cut on its shaft, in the unit of the arguments."""
    return max(root_diameter - 2 * SEAT_WALL * module, root_diameter / 2)


def _check_web(name: str, web: Web, tooth: Tooth, bore: float, module: float, width: float) -> None:
    if tooth.sign < 0:
        raise InputError(f"{name}.web: a ring has no web. Its outer diameter, {name}.bore, gives its rim.")
    problems = []
    if web.hub_diameter <= bore:
        problems.append(
            f"{name}.web.hub_diameter = {1e3 * web.hub_diameter:.6g} mm: must be above the bore of {1e3 * bore:.6g} mm."
        )
    if tooth.root_circle - web.rim_diameter / 2 < _MINIMUM_WALL * module:
        problems.append(
            f"{name}.web.rim_diameter = {1e3 * web.rim_diameter:.6g} mm reaches the teeth: it is the rim's inside, "
            f"and must lie clear of the root diameter of {2e3 * tooth.root_circle:.6g} mm."
        )
    if web.thickness > width * (1 + 1e-9):
        problems.append(
            f"{name}.web.thickness = {1e3 * web.thickness:.6g} mm: must be at most the face width, "
            f"{1e3 * width:.6g} mm."
        )
    if problems:
        raise InputError(*problems)
