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
    """Solve a pair's frictionless statics at several torques. Their STE curves make the map of Harris (1958).

    Args:
        system: The `System`.
        torques: The torques (N·m).
        on: Which gear has those torques: "pinion" or "gear".

    Returns:
        A list with the `Statics` at each torque.
    """
    return [static_mesh(system, torque, on) for torque in torques]


def best_relief(system: System, torque: float, shape: str = "linear") -> System:
    """Find the tip relief that gives the minimum peak-to-peak static transmission error at one torque.

    Both gears get the same depth over the same length of the path of contact. Runout, pitch errors and faults are left
    out of the search. For several torques and other modifications, use `scenarios.optimize`.

    Args:
        system: The `System`.
        torque: The torque (N·m) on the pinion.
        shape: The relief's shape: "linear" or "parabolic".

    Returns:
        A copy of the system with that relief, in `pair.pinion.tip_relief` and `pair.gear.tip_relief`.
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
