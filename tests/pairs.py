"""The gear pairs that many tests share."""

import math
from dataclasses import replace

from geometry import Gear, GearPair, Material, Relief
from scenarios import load_case, losses

RPM = math.pi / 30
GEAR_50 = Gear(50, bore=0.05, inertia=0.0074, mass=2.5, material=Material(207e9))


def pair_50(pinion=None, both=None, **changes):
    """Two equal gears of module 3, with changes to the pinion, to both gears, or to the pair."""
    gear = replace(GEAR_50, **(both or {}))
    return replace(GearPair(0.003, 0.02, replace(gear, **(pinion or {})), gear, backlash=0.14e-3), **changes)


def internal_pair(**changes):
    return replace(GearPair(0.004, 0.03, Gear(30), Gear(90, tip_diameter=0.353), internal=True), **changes)


def case(name, **settings):
    """A shipped example. In the settings' names, two underscores stand for the dot."""
    return load_case(name, {key.replace("__", "."): value for key, value in settings.items()})


def losses_of(loaded, table=None):
    """`scenarios.losses` with an efficiency map of one running point. The usual map takes most of its time."""
    return losses(loaded, table, speeds=[0, 1000], torques=[0, 50])


def linear_case(**settings):
    """The 50/50 pair with a constant stiffness and a sine error, whose response has a closed form."""
    mesh = {"mesh__stiffness": 350, "mesh__error_amplitude": 1.5, "mesh__friction": 0, "mesh__damping_ratio": 0.05}
    return case("spur-50", **mesh | settings)


def reducer(pinion=None, gear=None, relieved=True, **changes):
    """A right-handed helical pair of 23 and 79 teeth. Relieved, it has parabolic tip relief and a crowned pinion."""
    shared = {"material": Material(207e9), "tip_relief": Relief(30e-6, shape="parabolic") if relieved else None}
    first = replace(Gear(23, bore=0.025, crowning=8e-6 * relieved, **shared), **(pinion or {}))
    second = replace(Gear(79, bore=0.07, **shared), **(gear or {}))
    return replace(GearPair(0.002, 0.03, first, second, helix_angle=math.radians(25), backlash=0.0), **changes)


def with_gear(pair, index, **changes):
    """With changes to the pinion (0) or the gear (1)."""
    return replace(pair, **{("pinion", "gear")[index]: replace(pair.gears[index], **changes)})
