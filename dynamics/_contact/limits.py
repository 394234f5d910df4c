"""Which pairs and which loads the contact solution holds for."""

import math

from dynamics._contact.runout import check_runout
from dynamics._layout.fit import warn_of_misfit
from dynamics._system import GearShaft, System
from geometry._base.errors import InputError, warn
from geometry._cutting import NAMES
from geometry._gear import Crack
from geometry._modifications import check_profiles
from geometry._pair import GearPair
from geometry._soundness import check_pair

_HEAVY = 5e-3
"""A line load, over E′ and the module, that bends the teeth by about a twelfth of a module."""
_BREAKDOWN = 3.0
"""Times that: teeth beyond those that are followed would touch."""
_LIGHTEST = 1e-4
"""Times that: the load that stands in for none."""
NEGLIGIBLE = 1e-4
"""Of that lightest load: what is smaller is a rounding error."""
_FAR_SHIFT, _OUT_OF_MESH = 0.1, 0.5
"""In modules: how far a shaft may bend before the contact's place is in doubt, and before it is plainly wrong."""
_CRACK_HELIX = math.radians(22)
"""A crack is solved in the transverse section, which up to here is within 10 % of the normal one."""


def check_system(system: System, inspecting: bool = False) -> None:
    check_pair(system.pair, inspecting)
    check_profiles(system.pair)
    check_runout(system.pair)
    if system.mesh.stiffness == "cosine" and system.pair.contact_ratio > 2:
        warn("The cosine stiffness is used outside its range of contact ratios, 1 to 2.")
    has_crack = any(isinstance(fault, Crack) for gear in system.pair.gears for fault in gear.faults)
    if has_crack and abs(system.pair.helix_angle) > _CRACK_HELIX:
        warn(
            f"The crack model holds for helix angles up to {math.degrees(_CRACK_HELIX):.0f}°. Beyond that it "
            "underestimates the crack's compliance, by 18 % at 30°."
        )
    for index, support in enumerate(system.supports):
        if isinstance(support, GearShaft):
            warn_of_misfit(system.pair, index, support, 0.0, f"{NAMES[index]}.shaft")


def check_shafts(system: System, shifts: list[float]) -> None:
    """The lines of contact stay where the drawing puts them, so gears on shafts must stay near their places."""
    for name, support, shift in zip(NAMES, system.supports, shifts, strict=True):
        if not (isinstance(support, GearShaft) or system._place):
            continue
        key = f"stages.{system._place.stage}: on its shaft," if system._place else f"{name}.shaft:"
        moves = f"{key} the {name} moves by {1e3 * shift:.2g} mm under this load"
        if shift > _OUT_OF_MESH * system.pair.module:
            raise InputError(f"{moves}, which takes it out of mesh. Check the diameter, bearings and radial_stiffness.")
        if shift > _FAR_SHIFT * system.pair.module:
            warn(
                f"{moves}. The model assumes a displacement that is small compared with a tooth, so the results are "
                "estimates."
            )


def _heavy_torque(pair: GearPair, side: int) -> float:
    return _HEAVY * pair.contact_modulus * pair.module * pair.contact_width * pair.base_radii[side]


def maximum_torque(pair: GearPair, side: int) -> float:
    """On the pinion (0) or the gear (1), in N·m. It bends the teeth by about a quarter of a module."""
    return _BREAKDOWN * _heavy_torque(pair, side)


def lightest_force(pair: GearPair) -> float:
    """Along the line of action, in N: the load that stands in for none."""
    return _LIGHTEST * _heavy_torque(pair, 0) / pair.base_radii[0]


def working_torque(pair: GearPair, torque: float, side: int) -> float:
    """The torque, or the light one that stands in for none. Refuses a load under which the model breaks down."""
    heavy = _heavy_torque(pair, side)
    if not abs(torque) <= maximum_torque(pair, side):
        raise InputError(
            f"operation.{('input', 'output')[side]}_torque: {abs(torque):.4g} N·m (with ripple and drag) would "
            f"crush the teeth. The elastic model holds up to {maximum_torque(pair, side):.4g} N·m for this pair. "
            "If a power is given, check its unit."
        )
    if abs(torque) > heavy:
        warn(
            f"Above {heavy:.3g} N·m these teeth bend by more than about a twelfth of a module, as plastic ones may. "
            "The model takes deflections as small and the material as linear, so the results are estimates."
        )
    return math.copysign(max(abs(torque), _LIGHTEST * heavy), torque or 1.0)
