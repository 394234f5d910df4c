"""Friction in rolling bearings and radial lip seals, after ISO/TR 14179-2. Torques are in N·m.

The bearing formulas are Palmgren's. His no-load torque and the seal's formula agree with open implementations. The
equivalent loads are recalled from the standard. All hold for run-in bearings without preload, dipped in oil, under
loads of up to about half their static rating.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geometry._base.errors import InputError, require_choice, require_positive, warn
from geometry._base.types import Values
from geometry._pair import GearPair

_RPM = 30 / math.pi
_MINIMUM_OIL_NUMBER = 2000.0
"""Of ν·n in mm²/s and rpm. Below it the no-load torque no longer falls."""
_FASTEST = 1e6
"""Of n·d_m in rpm and mm. Ordinary bearings do not run faster."""
_RIB_FRICTION = 0.003
"""f2, for a cylindrical roller bearing with a cage that takes thrust on its ribs."""
_TAPERED_Y, _SPHERICAL_Y = 1.6, 3.6
"""The axial load factors Y and Y2 of series 302 and 222."""


@dataclass(frozen=True)
class _Kind:
    """`no_load` is f0 and `load` f1, which for balls is multiplied by (P0/C0)^`rating_exponent`.

    `rating` is a typical C0/d_m² in Pa. `induced` is the axial force that a unit of radial load causes.
    """

    no_load: float
    load: float
    rating: float
    rating_exponent: float = 0.0
    induced: float = 0.0


KINDS = {
    "ball": _Kind(2.0, 0.00075, 5.2e6, rating_exponent=0.5),
    "angular-ball": _Kind(2.0, 0.001, 7e6, rating_exponent=0.33, induced=1.14),
    "cylindrical": _Kind(2.2, 0.0003, 14e6),
    "needle": _Kind(5.5, 0.0005, 20e6),
    "tapered": _Kind(3.0, 0.0004, 19e6, induced=0.5 / _TAPERED_Y),
    "spherical": _Kind(4.0, 0.00015, 25e6),
}
"""For an oil bath. f0 and f1 of the angular (series 72), needle (NA49) and tapered (302) bearings are those of
Schaeffler's catalogue HR 1, read in a third-party transcription. So is f0 of the ball bearing (62), whose f1 is 0.0009
there. The other values are recalled, for the light diameter series 2 and the two rows of series 222."""


@dataclass(frozen=True)
class RollingBearing:
    """A rolling bearing, for its friction loss. Its stiffness belongs to the `GearShaft`.

    Args:
        position: Where it is (m) on the face axis, from the gear's centre. In a `Train`, from the train's origin.
        mean_diameter: The mean (m) of its bore and its outer diameter.
        kind: "ball", "angular-ball", "cylindrical", "needle", "tapered" or "spherical".
        static_rating: The static load rating C0 (N). The default is typical of the kind and the size.
    """

    position: float
    mean_diameter: float
    kind: str = "ball"
    static_rating: float | None = None

    def __post_init__(self) -> None:
        require_choice("kind", self.kind, tuple(KINDS))
        require_positive(mean_diameter=self.mean_diameter, static_rating=self.static_rating)

    @property
    def rating(self) -> float:
        """The static load rating (N), whether given or typical."""
        return self.static_rating or KINDS[self.kind].rating * self.mean_diameter**2


ShaftBearings = tuple[RollingBearing, RollingBearing]
"""The first takes the thrust."""


def typical_mean_diameter(bore: float) -> float:
    """In m. The outside diameters of series 2 are within 10 % of max(4.3·d^0.8, 1.8·d) in mm, from d = 3 to 200."""
    outside = max(4.3e-3 * (1e3 * bore) ** 0.8, 1.8 * bore)
    return (bore + outside) / 2


def seal_torque(diameter: float) -> float:
    """From P = 7.69e-6·d²·n in W, mm and rpm, for an oiled lip with no pressure across it."""
    return 7.69e-6 * (1e3 * diameter) ** 2 * _RPM


def bearing_torque(bearing: RollingBearing, viscosity: float, speed: Values, radial: Values, axial: Values) -> Values:
    """T = 1e-10·f0·(νn)^⅔·d_m³ + 1e-3·f1·P1·d_m, in mm²/s, rpm, mm and N. The arguments are in SI units."""
    size, rpm = 1e3 * bearing.mean_diameter, _RPM * speed
    if np.max(rpm) * size > _FASTEST:
        warn("The bearing friction formula is used above its range of n·d_m = 1e6 rpm·mm.")
    oil_number = np.maximum(1e6 * viscosity * rpm, _MINIMUM_OIL_NUMBER)
    no_load = 1e-10 * KINDS[bearing.kind].no_load * oil_number ** (2 / 3) * size**3
    return no_load + _load_torque(bearing, radial, axial)


def _load_torque(bearing: RollingBearing, radial: Values, axial: Values) -> Values:
    kind, size = KINDS[bearing.kind], bearing.mean_diameter
    static, load, ribs = radial, radial, 0.0
    if bearing.kind == "ball":
        static = np.maximum(radial, 0.6 * radial + 0.5 * axial)
        load = np.maximum(radial, 3 * axial - 0.1 * radial)
    elif bearing.kind == "angular-ball":
        static = np.maximum(radial, 0.5 * radial + 0.26 * axial)
        load = np.maximum(radial, axial - 0.1 * radial)
    elif bearing.kind == "tapered":
        load = np.maximum(radial, 2 * _TAPERED_Y * axial)
    elif bearing.kind == "spherical":
        thrust = _SPHERICAL_Y * axial
        mostly_radial = radial * (1 + 0.35 * (thrust / np.maximum(radial, thrust + 1e-9)) ** 3)
        # Here the load term is f1·P1^1.35·d_m^0.3.
        load = np.where(radial < thrust, 1.35 * thrust, mostly_radial) ** 1.35 * (1e3 * size) ** -0.7
    else:
        ribs = _RIB_FRICTION * axial * size
    if np.max(static) > bearing.rating / 2:
        warn(
            "A bearing carries over half its static rating, which is beyond the friction formula's range. "
            "Check shaft.bearing_type, shaft.bearing_mean_diameter and shaft.bearing_static_rating."
        )
    return kind.load * (static / bearing.rating) ** kind.rating_exponent * load * size + ribs


class ShaftForce(NamedTuple):
    """A force (N) on a shaft at a `position` (m). What lies across the shaft is a complex number, whose argument is its
    direction: the `radial` force, and the `arm` (m) from the axis to where the `axial` one acts."""

    position: float
    radial: complex | np.ndarray
    axial: Values
    arm: complex = 0.0


def tooth_force(
    pair: GearPair, index: int, force: Values, position: float = 0.0, direction: float = 0.0, spin: int = 1
) -> ShaftForce:
    """On the pinion's shaft (0) or the gear's (1), of a mesh force along the line of action; negative in coast.

    It acts at the pitch point in the middle of the face, in this `direction` from the pinion's axis. The pinion turns
    the way that directions count (`spin` 1) or against it (−1). Friction is left out.
    """
    angle, to_pitch_point = pair.working_pressure_angle, cmath.rect(1.0, direction)
    across = -(abs(force) * math.sin(angle) + 1j * spin * force * math.cos(angle)) * to_pitch_point
    thrust = spin * force * math.tan(pair.base_helix_angle)
    if index == 0:
        return ShaftForce(position, across, thrust, pair.working_radii[0] * to_pitch_point)
    return ShaftForce(position, -across, -thrust, -pair.sign * pair.working_radii[1] * to_pitch_point)


def radial_loads(bearings: ShaftBearings, forces: Sequence[ShaftForce]) -> tuple[Values, Values]:
    """On a shaft's two bearings, in N. Each follows from the moments about the other."""
    first, second = bearings[0].position, bearings[1].position
    if first == second:
        raise InputError("shaft.bearings: the two positions must differ.")

    def moment(about: float) -> Values:
        return np.abs(sum((each.position - about) * each.radial - each.arm * each.axial for each in forces))

    return moment(second) / abs(second - first), moment(first) / abs(second - first)


def axial_loads(bearings: ShaftBearings, radial: tuple[Values, Values], thrust: Values) -> tuple[Values, Values]:
    """The first takes the thrust. Two tapered or angular bearings also press on each other under radial load."""
    first, second = (KINDS[bearing.kind].induced for bearing in bearings)
    if not (first and second):
        return thrust, 0.0
    on_first = np.maximum(first * radial[0], second * radial[1] + thrust)
    return on_first, on_first - thrust


def shaft_torque(bearings: ShaftBearings, viscosity: float, speed: Values, forces: Sequence[ShaftForce]) -> Values:
    """Of a shaft's two bearings together, at its speed in rad/s."""
    radial = radial_loads(bearings, forces)
    axial = axial_loads(bearings, radial, abs(sum(each.axial for each in forces)))
    return sum(bearing_torque(bearings[i], viscosity, speed, radial[i], axial[i]) for i in (0, 1))
