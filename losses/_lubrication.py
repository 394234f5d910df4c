"""How the oil reaches the gears, and what else in the housing costs power."""

import math
from dataclasses import dataclass, field

from geometry._base.errors import InputError, require_choice, require_non_negative, require_positive
from geometry._pair import GearPair
from losses._bearings import ShaftBearings
from losses._housing import Housing
from losses._oil import ZERO_CELSIUS, Oil

GRAVITY = 9.80665
CHURNING_MODELS = ("stavytskyi", "changenet-velex")
WINDAGE_MODELS = ("anderson-loewenthal", "diab")
ROTATIONS = ("down", "up")
_USUAL_DIP = 3
"""In modules."""


@dataclass(frozen=True)
class Lubrication:
    """How the oil reaches the gears, and the seals, bearings and housing that count in the losses.

    Args:
        method: "bath", "jet", or "none" for no drag from oil or air. Seals and bearings count with any method.
        oil: An `Oil`. The default is ISO VG 220 at 70 °C.
        pinion_immersion: How deep (m) the pinion's tip circle dips into a bath.
        gear_immersion: The same for the gear. One immersion follows from the other and the `inclination`. With neither,
            the lowest teeth dip three modules.
        flow: The jet's flow (m³/s). The default is 0.05 l/min for each mm of face width.
        churning: The model of a bath's drag: "stavytskyi" or "changenet-velex".
        oil_fraction: How full of oil the tooth pockets are, from 0 to 1. The default follows from the flow or the
            immersion.
        discharge_coefficient: The discharge coefficient of a pocket's leaks.
        filling_coefficient: Σy of Stavytskyi's model.
        side_clearance: The gap (m) from each gear face to the housing, for Stavytskyi's model. The default is no wall.
        oil_volume: The bath's volume (m³), for Changenet and Velex's model. The default is the cube of the larger pitch
            diameter.
        inclination: The angle (rad) of the line of centres, positive if the gear's axis is above the pinion's. The
            default follows from the two immersions, or is level.
        rotation: Whether the teeth go "down" or "up" through the mesh.
        windage: The model of the air's drag: "anderson-loewenthal" or "diab".
        jet_speed: The oil's speed (m/s) as it leaves the nozzle.
        jet_angle: The angle (rad) between the jet and the teeth's motion. 0 aims it into the mesh, and π at the side
            where the teeth part.
        seal_diameters: The diameters (m) of the lip seals on the pinion's shaft and on the gear's. 0 is no seal.
        rolling_bearings: For the pinion's shaft and for the gear's, two `RollingBearing` objects or None. The first of
            the two takes the thrust.
        housing: A `Housing`. With one, the oil's temperature follows from the losses.
    """

    method: str = "none"
    oil: Oil = field(default_factory=lambda: Oil.named("ISO VG 220", ZERO_CELSIUS + 70))
    pinion_immersion: float | None = None
    gear_immersion: float | None = None
    flow: float | None = None
    churning: str = "stavytskyi"
    oil_fraction: float | None = None
    discharge_coefficient: float = 0.65
    filling_coefficient: float = 0.08
    side_clearance: float | None = None
    oil_volume: float | None = None
    inclination: float | None = None
    rotation: str = "down"
    windage: str = "anderson-loewenthal"
    jet_speed: float = 0.0
    jet_angle: float = 0.0
    seal_diameters: tuple[float, float] = (0.0, 0.0)
    rolling_bearings: tuple[ShaftBearings | None, ShaftBearings | None] = (None, None)
    housing: Housing | None = None

    def __post_init__(self) -> None:
        require_choice("method", self.method, ("bath", "jet", "none"))
        require_choice("churning", self.churning, CHURNING_MODELS)
        require_choice("windage", self.windage, WINDAGE_MODELS)
        require_choice("rotation", self.rotation, ROTATIONS)
        require_positive(discharge_coefficient=self.discharge_coefficient, oil_volume=self.oil_volume)
        pinion_seal, gear_seal = self.seal_diameters
        object.__setattr__(self, "seal_diameters", (pinion_seal, gear_seal))  # A list could not be a cache's key.
        require_non_negative(
            pinion_immersion=self.pinion_immersion,
            gear_immersion=self.gear_immersion,
            flow=self.flow,
            filling_coefficient=self.filling_coefficient,
            side_clearance=self.side_clearance,
            jet_speed=self.jet_speed,
            jet_angle=self.jet_angle,
            pinion_seal_diameter=pinion_seal,
            gear_seal_diameter=gear_seal,
        )
        if not 0 <= (self.oil_fraction or 0) <= 1:
            raise InputError(f"oil_fraction = {self.oil_fraction}: must lie from 0 to 1.")
        if not abs(self.inclination or 0) <= math.pi / 2 + 1e-9:
            raise InputError(f"inclination = {self.inclination}: must lie within ±π/2.")
        if None not in (self.inclination, self.pinion_immersion, self.gear_immersion):
            raise InputError(
                "lubrication.inclination: follows from pinion_immersion and gear_immersion. Give two of the three."
            )

    def rise(self, pair: GearPair) -> float:
        """How far (m) the gear's axis lies above the pinion's in this `pair`.

        It follows from the inclination or the two immersions, and is otherwise 0. A gear with no immersion may be
        anywhere above the oil, so the axes are then as level as they can be.
        """
        if self.pinion_immersion is None or self.gear_immersion is None:
            return pair.distance * math.sin(self.inclination or 0.0)
        pinion, gear = pair.teeth
        rise = (gear.tip_radius - self.gear_immersion) - (pinion.tip_radius - self.pinion_immersion)
        if self.gear_immersion == 0:
            rise = max(rise, 0.0)
        if self.pinion_immersion == 0:
            rise = min(rise, 0.0)
        return rise

    def slope(self, pair: GearPair) -> float:
        """The inclination (rad) of this `pair`, whether given or derived."""
        return math.asin(min(max(self.rise(pair) / pair.distance, -1.0), 1.0))

    def immersions(self, pair: GearPair) -> tuple[float, float]:
        """The immersions (m) of the pinion and the gear of this `pair`, whether given or derived."""
        if self.method != "bath":
            return 0.0, 0.0
        first, second = self.pinion_immersion, self.gear_immersion
        if first is not None and second is not None:
            return first, second
        gear_deeper = pair.teeth[1].tip_radius - pair.teeth[0].tip_radius - self.rise(pair)
        if first is not None:
            return first, max(first + gear_deeper, 0.0)
        if second is None:
            second = _USUAL_DIP * pair.module + min(gear_deeper, 0.0)
        return max(second - gear_deeper, 0.0), max(second, 0.0)

    def wetted_angle(self, pair: GearPair, index: int) -> float:
        """Half the angle of the tip circle that is under oil, from 0 (dry) to π (drowned)."""
        return math.acos(1 - min(self.immersions(pair)[index] / pair.teeth[index].tip_radius, 2.0))

    def jet_flow(self, pair: GearPair) -> float:
        """The jet's flow (m³/s) for this `pair`, whether given or the default."""
        if self.method != "jet":
            return 0.0
        return 0.05 / 60 * pair.contact_width if self.flow is None else self.flow

    def bath_volume(self, pair: GearPair) -> float:
        """The bath's volume (m³) for this `pair`, whether given or the default."""
        return self.oil_volume or max(2 * tooth.pitch_radius for tooth in pair.teeth) ** 3
