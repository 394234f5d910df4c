"""From a gear's drawing to its tooth outline, after ISO 21771. Lengths are in m and angles in rad."""

import math
from dataclasses import dataclass

from geometry import _rack
from geometry._base.errors import InputError
from geometry._base.roots import bisect
from geometry._fillets import Blank, Fillet, circular_fillet, rack_fillet
from geometry._gear import Gear
from geometry._involute import involute, roll_length
from geometry._thickness import Toothing
from geometry._tooth import Tooth

NAMES = ("pinion", "gear")
STANDARD_ROOT_RADIUS = 0.38
"""In modules: that of the basic rack of ISO 53, type A."""
_MINIMUM_ROOT = 0.2
"""Of the reference radius: a root circle below it leaves no gear."""


@dataclass(frozen=True)
class Cutting:
    """One gear with the rack that defines it. `name` is for messages."""

    name: str
    gear: Gear
    toothing: Toothing

    @property
    def nominal_thickness(self) -> float:
        """The normal tooth thickness on the reference circle, before any thinning."""
        return self.toothing.thickness_at_shift(self.gear.profile_shift)

    @property
    def tip_radius(self) -> float:
        return self.gear.tip_diameter / 2 if self.gear.tip_diameter else self._radius_at(self.gear.addendum)

    @property
    def root_circle(self) -> float:
        return self.gear.root_diameter / 2 if self.gear.root_diameter else self._radius_at(-self.gear.dedendum)

    @property
    def tip_roll(self) -> float:
        """The roll length at the tip end of the involute."""
        edge = self.tip_radius - self.toothing.sign * self.gear.tip_chamfer
        return float(roll_length(edge, self.toothing.base_radius))

    def _radius_at(self, height: float) -> float:
        """So many modules above the rack's datum line."""
        toothing = self.toothing
        return toothing.pitch_radius + toothing.sign * toothing.module * (self.gear.profile_shift + height)


def cut_tooth(cutting: Cutting, thickness: float, lowest_roll: float) -> Tooth:
    """A tooth of this normal thickness on the reference circle. Thinning leaves the root circle alone.

    The mate's tips reach down to `lowest_roll` on the flank. A default root radius shrinks until they clear it.
    """
    name, gear, toothing = cutting.name, cutting.gear, cutting.toothing
    sign, root, tip = toothing.sign, cutting.root_circle, cutting.tip_radius
    depth_key = f"{name}.root_diameter" if gear.root_diameter else f"{name}.dedendum"
    half_angle = thickness / (toothing.module * gear.teeth) + sign * involute(toothing.transverse_angle)
    blank = Blank(gear.teeth, sign, toothing.base_radius, root, half_angle)
    if gear.root_diameter and sign * (tip - root) <= 0:
        raise InputError(
            f"{depth_key} = {2e3 * root:.6g} mm: must be {'below' if sign > 0 else 'above'} the tip diameter of "
            f"{2e3 * tip:.6g} mm."
        )
    if root < _MINIMUM_ROOT * toothing.pitch_radius or (sign < 0 and root <= blank.base_radius):
        raise InputError(
            f"{depth_key} and {name}.profile_shift leave no room for a tooth. Use more teeth or less depth."
        )

    fillet = _fillet(cutting, blank, lowest_roll)
    if fillet.half_angle[0] > math.pi / gear.teeth * (1 + 1e-9):
        raise InputError(
            f"The {name}'s tooth spaces close above the root circle. "
            f"Make them shallower with {depth_key}, or reduce pair.pressure_angle."
        )
    if fillet.half_angle.min() <= 0:
        raise InputError(f"Undercut cuts the {name}'s teeth off. Raise {name}.profile_shift or {name}.teeth.")
    flank_height = sign * (tip - fillet.radius[-1])
    if flank_height <= 0:
        raise InputError(
            f"The {name}'s tip circle ({2e3 * tip:.6g} mm) leaves no involute, which starts at a diameter of "
            f"{2e3 * fillet.radius[-1]:.6g} mm. Check {name}.tip_diameter, {name}.addendum and {name}.profile_shift."
        )
    if gear.tip_chamfer >= flank_height:
        raise InputError(
            f"{name}.tip_chamfer = {1e3 * gear.tip_chamfer:.6g} mm leaves no involute, which is "
            f"{1e3 * flank_height:.3g} mm high. The chamfer is radial, and a bare number is in mm."
        )
    tooth = Tooth(
        gear.teeth, sign, blank.base_radius, root, half_angle, toothing.pitch_radius, tip, fillet, gear.tip_chamfer
    )
    if tooth.tip_thickness <= 0:
        raise InputError(
            f"The {name}'s teeth are pointed below the tip circle. "
            f"Reduce {name}.tip_diameter, {name}.profile_shift or pair.backlash."
        )
    return tooth


def _fillet(cutting: Cutting, blank: Blank, lowest_roll: float) -> Fillet:
    gear, toothing = cutting.gear, cutting.toothing
    given = None if gear.root_radius is None else gear.root_radius * toothing.module
    if gear.root == "circular":
        return circular_fillet(blank, given)
    rounding = default_rounding(cutting, lowest_roll) if given is None else given
    if blank.sign < 0:
        return circular_fillet(blank, rounding)
    return rack_fillet(blank, toothing.pitch_radius, toothing.pressure_angle, toothing.helix_angle, rounding)


def default_rounding(cutting: Cutting, lowest_roll: float) -> float:
    """The standard root radius, or the largest smaller one whose involute reaches down to this roll length.

    Where the mate's tips pass the base circle and no radius makes room, the fault is not the fillet's.
    """
    toothing, root = cutting.toothing, cutting.root_circle
    standard = STANDARD_ROOT_RADIUS * toothing.module

    def spare(rounding: float) -> float:
        """How far the involute goes on past the lowest contact, in roll length."""
        if toothing.sign < 0:
            return float(roll_length(root - rounding, toothing.base_radius)) + rounding - lowest_roll
        straight_depth = toothing.pitch_radius - root - rounding * (1 - math.sin(toothing.pressure_angle))
        return lowest_roll - _rack.form_roll(toothing.pitch_radius, straight_depth, toothing.transverse_angle)

    if spare(standard) >= -1e-6 * toothing.module:
        return standard
    if spare(0.0) > 0:
        return bisect(spare, 0.0, standard)
    return 0.0 if lowest_roll > 0 else standard
