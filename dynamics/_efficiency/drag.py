"""The drag torques on a mesh's two gears, by cause. They stand for all the parts that count with that mesh."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from dynamics._efficiency.bearings import bearing_torques, forces_with
from dynamics._efficiency.parts import parts_of
from dynamics._system import System
from geometry._base.errors import InputError
from geometry._base.types import Array, Values
from geometry._pair import GearPair
from losses._bearings import seal_torque
from losses._drag import Torque, churning_torque, jet_torque, windage_torque
from losses._fill import oil_fraction
from losses._lubrication import Lubrication
from losses._orbit import around_orbit
from losses._trapping import Trapping, trapping

DRAGS = ("churning", "windage", "jet", "seals", "bearings", "extra")
JET, SEALS, BEARINGS, EXTRA = map(DRAGS.index, ("jet", "seals", "bearings", "extra"))
OF_A_GEAR: dict[str, Torque] = {"churning": churning_torque, "windage": windage_torque}


def drag_torques(system: System, speeds: Array, force: Values = 0.0) -> Array:
    """[speed, kind, gear]: the torques of `DRAGS`, at these speeds of the pinion, against its carrier if it has one.

    `force` (N) is the mesh force along the line of action, negative on the back flanks: one, or one for each speed.
    The other meshes of a train carry theirs in proportion. At speed 0 seals and bearings have the torque of the slowest
    forward motion.
    """
    pair, lubrication = system.pair, system.lubrication
    torques = np.zeros((len(speeds), len(DRAGS), 2))
    for cause, formula in OF_A_GEAR.items():
        torques[:, DRAGS.index(cause)] = oil_drag(system, formula, speeds)
    for index, own in enumerate((speeds, speeds / pair.ratio)):  # Each mesh has its own jet, an idler's too.
        torques[:, JET, index] = jet_torque(pair, index, lubrication, own)
    for part in parts_of(system):
        torques[:, SEALS, part.gear] += part.at_mesh(system, seal_torque(part.seal_diameter))
    torques[:, BEARINGS] = sum(bearing_torques(system, speeds, forces_with(system, force)).values())
    if system.extra_drag:
        torques[:, EXTRA] = _extra_torques(system.extra_drag, speeds)
    return torques


def _extra_torques(law: Callable[[float], tuple[float, float]], speeds: Array) -> Array:
    """[speed, gear], by the user's function."""
    returned = [law(speed) for speed in speeds.tolist()]
    malformed = InputError("extra_drag: must return two finite torques, on the pinion and on the gear.")
    try:
        torques = np.array(returned, float)
    except (TypeError, ValueError):
        raise malformed from None
    if torques.shape != (len(speeds), 2) or not np.isfinite(torques).all():
        raise malformed
    if torques.min() < 0:
        raise InputError(
            f"extra_drag: returns {torques.min():.3g} N·m at {speeds[torques.min(axis=1).argmin()]:.4g} rad/s, but a "
            "drag resists the rotation and must not be negative. Enter a torque that drives as a dynamics.Force."
        )
    return torques


def oil_drag(system: System, formula: Torque, speeds: Array) -> Array:
    """[speed, gear]: by a formula of churning or windage. Each gear spins at its speed against the housing, and a
    planet has the mean over its orbit. Moving the carrier and the planets' centres through the oil is left out."""
    pair, lubrication, torques = system.pair, system.lubrication, np.zeros((len(speeds), 2))
    if lubrication.method == "none":
        return torques
    for part in (part for part in parts_of(system) if part.role != "carrier"):
        for share, there in around_orbit(pair, lubrication) if part.role == "planet" else [(1.0, lubrication)]:
            torque = formula(pair, part.gear, there, part.gearing * speeds)
            torques[:, part.gear] += share * part.at_mesh(system, torque)
    return torques


def pockets_of(pair: GearPair, lubrication: Lubrication, orbits: bool, speed: float, coasting: bool) -> Trapping:
    """The pockets of a mesh that `orbits` through a bath are as full as they are in the mean."""
    if orbits and lubrication.method == "bath" and speed > 0:
        mean = sum(share * oil_fraction(pair, there, speed) for share, there in around_orbit(pair, lubrication))
        lubrication = replace(lubrication, oil_fraction=min(mean, 1.0))
    return trapping(pair, lubrication, speed, coasting)
