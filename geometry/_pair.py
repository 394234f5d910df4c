"""Two gears in mesh. The formulas are those of ISO 21771, in SI units and in the transverse plane."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from geometry import _rack
from geometry._base.errors import InputError, require_non_negative, require_positive
from geometry._body import Body, make_body
from geometry._cutting import NAMES, Cutting, cut_tooth
from geometry._gear import Gear
from geometry._involute import inverse_involute, involute
from geometry._path import Path, path_of_contact
from geometry._thickness import Toothing
from geometry._tooth import Tooth

_DRAWING_ROUNDING = 8e-6
"""In m: the overlap that a centre distance rounded to 0.01 mm can leave."""
_MAXIMUM_DEFAULT_BACKLASH = 0.3
"""In modules."""


@dataclass(frozen=True)
class GearPair:
    """Two involute gears in mesh, with the geometry that follows from them by ISO 21771.

    Where a property holds two values, they are the pinion's and the gear's.

    Args:
        module: The normal module (m).
        face_width: The face width (m) of each gear that gives none of its own.
        pinion: The `Gear` on the input side.
        gear: The `Gear` on the output side. It is the ring of an internal pair.
        pressure_angle: The normal pressure angle (rad). The default is 20°.
        helix_angle: The pinion's helix angle (rad) at the reference circle. Positive is right-handed.
        internal: Whether `gear` is a ring.
        center_distance: The centre distance (m). The default is the one at which unthinned teeth have no backlash.
        backlash: The circumferential backlash (m) on the working pitch circles. It is made by thinning equally the
            gears that give no `tooth_thickness`. By default it follows from the thicknesses or from `center_distance`,
            and without those it is the recommended minimum.
        misalignment: How much (m) the gap between the drive flanks grows from one end of the face to the other, along
            the pinion's rotation vector.
    """

    module: float
    face_width: float
    pinion: Gear
    gear: Gear
    pressure_angle: float = math.radians(20)
    helix_angle: float = 0.0
    internal: bool = False
    center_distance: float | None = None
    backlash: float | None = None
    misalignment: float = 0.0

    def __post_init__(self) -> None:
        require_positive(module=self.module, face_width=self.face_width, center_distance=self.center_distance)
        require_non_negative(backlash=self.backlash, misalignment=abs(self.misalignment))
        if not (
            math.radians(5) <= self.pressure_angle <= math.radians(45) and abs(self.helix_angle) <= math.radians(60)
        ):
            raise InputError(
                "pressure_angle must lie from 5° to 45°, and helix_angle within ±60°. Both are in radians."
            )
        if self.internal and self.gear.teeth <= self.pinion.teeth:
            raise InputError("gear.teeth: the ring of an internal pair needs more teeth than the pinion.")

    @property
    def gears(self) -> tuple[Gear, Gear]:
        """The pinion and the gear."""
        return self.pinion, self.gear

    def on_shafts(self, pinion_seat: float | None, gear_seat: float | None) -> "GearPair":
        """The same pair, with the default bores that suit shafts of these diameters at the gears. None is no shaft."""
        if (self.pinion._seat, self.gear._seat) == (pinion_seat, gear_seat):
            return self
        return replace(self, pinion=replace(self.pinion, _seat=pinion_seat), gear=replace(self.gear, _seat=gear_seat))

    @property
    def face_widths(self) -> tuple[float, float]:
        """Both gears' face widths (m). The faces are centred on the same plane."""
        return self.pinion.face_width or self.face_width, self.gear.face_width or self.face_width

    @property
    def contact_width(self) -> float:
        """The face width (m) that both gears share."""
        return min(self.face_widths)

    @property
    def sign(self) -> int:
        """1 for an external pair and −1 for an internal one."""
        return -1 if self.internal else 1

    @property
    def ratio(self) -> float:
        """The pinion's speed over the gear's."""
        return self.gear.teeth / self.pinion.teeth

    @property
    def transverse_module(self) -> float:
        """The transverse module (m)."""
        return _rack.transverse_module(self.module, self.helix_angle)

    @property
    def transverse_pressure_angle(self) -> float:
        """The transverse pressure angle (rad) at the reference circles."""
        return _rack.transverse_pressure_angle(self.pressure_angle, self.helix_angle)

    @property
    def base_helix_angle(self) -> float:
        """The helix angle (rad) at the base circles."""
        return _rack.base_helix_angle(self.pressure_angle, self.helix_angle)

    @cached_property
    def base_pitch(self) -> float:
        """The transverse base pitch (m)."""
        return math.pi * self.transverse_module * math.cos(self.transverse_pressure_angle)

    @cached_property
    def base_radii(self) -> tuple[float, float]:
        """The radii (m) of both base circles."""
        return self.pinion.teeth * self.base_pitch / math.tau, self.gear.teeth * self.base_pitch / math.tau

    @property
    def _base_distance(self) -> float:
        return self.base_radii[1] + self.sign * self.base_radii[0]

    @property
    def _tight_involute(self) -> float:
        """inv α_w at which unthinned teeth have no backlash."""
        shifts = (self.pinion.profile_shift + self.gear.profile_shift) / (
            self.pinion.teeth + self.sign * self.gear.teeth
        )
        return float(involute(self.transverse_pressure_angle)) + 2 * math.tan(self.pressure_angle) * shifts

    @cached_property
    def tight_distance(self) -> float:
        """The centre distance (m) at which unthinned teeth have no backlash."""
        if self._tight_involute <= 1e-6:
            raise InputError("pinion.profile_shift and gear.profile_shift: no centre distance suits their sum.")
        return self._base_distance / math.cos(inverse_involute(self._tight_involute))

    @property
    def distance(self) -> float:
        """The centre distance (m): the given one, or else `tight_distance`."""
        return self.center_distance or self.tight_distance

    @cached_property
    def working_pressure_angle(self) -> float:
        """The transverse pressure angle (rad) at the working pitch circles."""
        if self.distance <= self._base_distance:
            raise InputError(
                f"pair.center_distance = {1e3 * self.distance:.6g} mm is too small for the teeth to mesh. "
                f"They mesh tightly at {1e3 * self.tight_distance:.6g} mm."
            )
        return math.acos(self._base_distance / self.distance)

    @cached_property
    def working_radii(self) -> tuple[float, float]:
        """The radii (m) of both working pitch circles."""
        cosine = math.cos(self.working_pressure_angle)
        return self.base_radii[0] / cosine, self.base_radii[1] / cosine

    @property
    def least_backlash(self) -> float:
        """The recommended minimum of the circumferential backlash (m).

        It follows from a normal backlash of 2/3·(0.06 + 0.0005a + 0.03m) mm: ISO/TR 10064-2, as quoted by Admassie
        (2020), eq. 1.3.
        """
        normal = 2 / 3 * (60e-6 + 0.0005 * self.distance + 0.03 * self.module)
        return _rack.circumferential_backlash(
            normal, self.working_pressure_angle, self.pressure_angle, self.helix_angle
        )

    @property
    def default_backlash(self) -> float:
        """The minimum recommended, unless that would take the tips off the teeth of a very small module."""
        return min(self.least_backlash, _MAXIMUM_DEFAULT_BACKLASH * self.module)

    @cached_property
    def _unthinned_backlash(self) -> float:
        if self.center_distance is None:
            return 0.0
        return float(2 * self.sign * self.distance * (involute(self.working_pressure_angle) - self._tight_involute))

    @cached_property
    def cuttings(self) -> tuple[Cutting, Cutting]:
        rack = self.module, self.pressure_angle, self.helix_angle
        return (
            Cutting(NAMES[0], self.pinion, Toothing(self.pinion.teeth, 1, *rack)),
            Cutting(NAMES[1], self.gear, Toothing(self.gear.teeth, self.sign, *rack)),
        )

    def _on_working_circle(self, index: int) -> float:
        """The transverse thickness on the working pitch circle, for each unit of normal thickness."""
        return 2 * self.working_radii[index] / (self.module * self.gears[index].teeth)

    @cached_property
    def _given_thinnings(self) -> dict[int, float]:
        """What the gears that give their tooth thickness add to the backlash."""
        return {
            index: (cutting.nominal_thickness - cutting.gear.tooth_thickness) * self._on_working_circle(index)
            for index, cutting in enumerate(self.cuttings)
            if cutting.gear.tooth_thickness is not None
        }

    @property
    def play(self) -> float:
        """Another name for `working_backlash`."""
        return self.working_backlash

    @cached_property
    def working_backlash(self) -> float:
        """The circumferential backlash (m) on the working pitch circles, whether given or derived."""
        free_gears = 2 - len(self._given_thinnings)
        if self.backlash is not None and free_gears:
            return self.backlash
        backlash = self._unthinned_backlash + sum(self._given_thinnings.values())
        if self.center_distance is None:
            backlash += free_gears * self.default_backlash / 2
        if backlash < -_DRAWING_ROUNDING:
            raise InputError(self._jam(-backlash))
        return max(backlash, 0.0)

    def _jam(self, overlap: float) -> str:
        start = (
            f"The teeth jam: at pair.center_distance = {1e3 * self.distance:.6g} mm they overlap by "
            f"{1e3 * overlap:.3g} mm."
        )
        too_thick = [
            f"The {cutting.name}'s tooth_thickness, span or over_pins is that of {cutting.name}.profile_shift = "
            f"{cutting.toothing.shift_at_thickness(thickness):.4g} or more."
            for cutting in self.cuttings
            if (thickness := cutting.gear.tooth_thickness) and thickness > cutting.nominal_thickness
        ]
        if too_thick:
            return " ".join([start, *too_thick])
        return (
            f"{start} They mesh tightly at {1e3 * self.tight_distance:.6g} mm. "
            "Change the distance or the profile shifts, or give pair.backlash to thin the teeth."
        )

    @property
    def thinning(self) -> float:
        """The thickness (m) taken off both teeth together to make the backlash, on the working pitch circles."""
        return self.working_backlash - self._unthinned_backlash

    @cached_property
    def tooth_thicknesses(self) -> tuple[float, float]:
        """Both gears' normal tooth thicknesses (m) on their reference circles, whether given or derived."""
        given = self._given_thinnings
        share = (self.thinning - sum(given.values())) / max(2 - len(given), 1)
        first, second = (
            cutting.gear.tooth_thickness or cutting.nominal_thickness - share / self._on_working_circle(index)
            for index, cutting in enumerate(self.cuttings)
        )
        return first, second

    @property
    def line_backlash(self) -> float:
        """The backlash (m) along the transverse line of action."""
        return self.working_backlash * math.cos(self.working_pressure_angle)

    @cached_property
    def teeth(self) -> tuple[Tooth, Tooth]:
        """Each gear's `Tooth`, with its radii."""
        return self._cut(0), self._cut(1)

    def lowest_roll(self, index: int) -> float:
        """The roll length on the pinion (0) or gear (1) that its mate's tips reach. Negative past the base circle."""
        length = self.distance * math.sin(self.working_pressure_angle)
        mate_roll = self.cuttings[1 - index].tip_roll
        return length - self.sign * mate_roll if index else self.sign * (length - mate_roll)

    def _cut(self, index: int) -> Tooth:
        """A tooth that fails only at the thickness asked for is blamed on that."""
        cutting, thickness, lowest = self.cuttings[index], self.tooth_thicknesses[index], self.lowest_roll(index)
        if cutting.gear._cleared_roll is not None:
            lowest = cutting.gear._cleared_roll
        try:
            return cut_tooth(cutting, thickness, lowest)
        except InputError:
            cut_tooth(cutting, cutting.nominal_thickness, lowest)
        cause = f"pair.backlash = {1e3 * self.working_backlash:.6g} mm"
        if cutting.gear.tooth_thickness:
            cause = f"{cutting.name}.tooth_thickness, span or over_pins"
        outcome = "are pointed or cut through" if thickness < cutting.nominal_thickness else "close their spaces"
        raise InputError(
            f"{cause} makes the {cutting.name}'s teeth {1e3 * thickness:.4g} mm thick in place of "
            f"{1e3 * cutting.nominal_thickness:.4g} mm, so that they {outcome}."
        )

    @cached_property
    def bodies(self) -> tuple[Body, Body]:
        """Each gear's `Body`, with its bore, mass and inertia, whether given or derived."""
        first, second = (
            make_body(NAMES[index], self.gears[index], self.teeth[index], self.module, self.face_widths[index])
            for index in (0, 1)
        )
        return first, second

    @cached_property
    def path(self) -> Path:
        return path_of_contact(self.teeth, self.distance, self.working_pressure_angle)

    @property
    def contact_ratio(self) -> float:
        """The transverse contact ratio ε_α, without load."""
        return (self.path.end - self.path.start) / self.base_pitch

    @property
    def overlap_ratio(self) -> float:
        """The overlap ratio ε_β."""
        return self.contact_width * abs(math.sin(self.helix_angle)) / (math.pi * self.module)

    @property
    def contact_modulus(self) -> float:
        """The reduced modulus of the contact, E′ = 2/Σ((1 − ν²)/E), in Pa."""
        return 2 / sum(1 / gear.material.plane_modulus for gear in self.gears)
