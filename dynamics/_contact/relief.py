"""Choosing a tip relief."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import scipy

from dynamics._contact.limits import check_system
from dynamics._contact.statics import Statics, solve_statics, static_mesh
from dynamics._system import System
from geometry._gear import Relief
from geometry._modifications import active_rolls

_PHASES = 96


def harris_map(system: System, torques: Sequence[float], on: str = "pinion") -> list[Statics]:
    """The frictionless statics at each torque (N·m), whose `ste` curves make the map of Harris (1958)."""
    return [static_mesh(system, torque, on) for torque in torques]


def best_relief(system: System, torque: float, shape: str = "linear") -> System:
    """The system with the tip relief that gives the minimum peak-to-peak STE at a pinion torque (N·m).

    Both gears get the same amount over the same length of the path; read them from `pair.pinion.tip_relief` and
    `pair.gear.tip_relief`. The search starts from long relief, and leaves out errors that differ from tooth to tooth.
    """
    check_system(system)
    pair = system.pair
    plain = solve_statics(system, torque, 0, even=True)
    deflection = float(np.median(np.abs(plain.ste - plain.unloaded_ste)))

    def relieved(x: Sequence[float]) -> System:
        shaped = []
        for index, gear in enumerate(pair.gears):
            root, tip = active_rolls(pair, index)
            start = 2 * float(pair.teeth[index].radius(tip + x[1] * (root - tip)))
            shaped.append(replace(gear, tip_relief=Relief(float(x[0]) * deflection, start, shape)))
        return replace(system, pair=replace(pair, pinion=shaped[0], gear=shaped[1]))

    def ripple(x: Sequence[float]) -> float:
        return float(np.ptp(solve_statics(relieved(x), torque, 0, even=True, count=_PHASES).ste)) / deflection

    long = max(pair.contact_ratio % 1, 0.1) / pair.contact_ratio
    start = min(([amount, length] for amount in (0.4, 0.8, 1.2) for length in (long / 2, long, 0.9)), key=ripple)
    found = scipy.optimize.minimize(
        ripple, start, method="Nelder-Mead", bounds=[(0, 5), (0.01, 0.99)], options={"xatol": 5e-3, "fatol": 3e-4}
    )
    return relieved(found.x)
