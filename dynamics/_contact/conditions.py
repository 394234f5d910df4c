"""Pressure, temperature and film under the static load: along the path of contact, and over the whole flank."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from dynamics._contact.flank import LoadedFlank, warn_of_edges
from dynamics._contact.limits import check_system, working_torque
from dynamics._contact.statics import solve_statics
from dynamics._efficiency.heat import at_working_temperature
from dynamics._operation import Operation
from dynamics._system import System
from geometry._base.errors import InputError, collected_warnings
from geometry._base.types import Array
from losses._conditions import Conditions, conditions
from losses._flash import transient_flash

PATH_POINTS = 161


@dataclass(frozen=True, eq=False)
class FlankMaps:
    """[position, face], with `position` from the pitch point along the line of action. In SI units.

    The film is Dowson's, and is zero where nothing touches. Corner contact beyond the path is left out.
    """

    position: Array
    face: Array
    load: Array
    pressure: Array
    flash_rise: Array
    film: Array


class StaticContact:
    """The heaviest frictionless load that each point meets at an operating point, and what it does to the flanks."""

    def __init__(self, system: System, operation: Operation, flank: LoadedFlank | None = None) -> None:
        (self._speed, torque), side, pair = operation.point(), operation.given_side, system.pair
        self._system = at_working_temperature(system, operation)
        self.flank = flank or solve_statics(system, torque, side).flank
        self._share = abs(torque / working_torque(pair, torque, side))
        self._mesh_load = abs(torque) / pair.base_radii[side] / pair.contact_width
        self._path = np.linspace(pair.path.start, pair.path.end, PATH_POINTS)

    def _under(self, position: Array, load: Array) -> Conditions:
        system, loads = self._system, (self._share * load, self._mesh_load)
        return conditions(system.pair, system.lubrication.oil, system.mesh.friction, position, *loads, self._speed)

    def along_path(self, at: ArrayLike | None = None) -> Conditions:
        """Over the whole path, or `at` these m from the pitch point."""
        path = self._system.pair.path
        position = self._path if at is None else path.pitch_point + np.atleast_1d(at)
        if not np.all((path.start - 1e-6 <= position) & (position <= path.end + 1e-6)):
            first, last = 1e3 * (path.start - path.pitch_point), 1e3 * (path.end - path.pitch_point)
            raise InputError(f"at: the path of contact runs from {first:.5g} to {last:.5g} mm about the pitch point.")
        return self._under(position, self.flank.along_path(position))

    def maps(self) -> FlankMaps:
        load = self.flank.at(self._path)
        with collected_warnings():  # Along the path, the formulas' ranges are checked under the heaviest load.
            found = self._under(np.repeat(self._path, load.shape[1]), load.ravel())
        pressure, flash, film = (v.reshape(load.shape) for v in (found.pressure, found.flash_rise, found.film_min))
        position = self._path - self._system.pair.path.pitch_point
        return FlankMaps(position, self.flank.face, self._share * load, pressure, flash, film * (load > 0))


def static_contact(system: System, operation: Operation) -> StaticContact:
    check_system(system)
    contact = StaticContact(system, operation)
    warn_of_edges(contact.flank)
    return contact


def contact_conditions(system: System, operation: Operation, at: ArrayLike | None = None) -> Conditions:
    """Find the pressure, flash temperature and oil film along the path of contact of a pair.

    The teeth share the load as they do without vibration or friction.

    Args:
        system: The `System`.
        operation: An `Operation` at a constant speed and torque.
        at: Distances (m) from the pitch point along the line of action. The default is the whole path.

    Returns:
        The `Conditions` at those positions.
    """
    check_system(system)
    return StaticContact(system, operation).along_path(at)


def surface_temperature(system: System, along: Conditions, coasting: bool = False) -> tuple[Array, Array]:
    """The flash rise (K) at any Péclet number, and the pinion's share of the heat, over a whole path's conditions.

    On the back flanks the contact runs the other way, from the pinion's tip to its root.
    """
    pair = system.pair
    middle = len(along.position) // 2
    line_speed = along.speeds[0][middle] / (along.position[middle] + pair.path.pitch_point) * pair.base_radii[0]
    materials = pair.pinion.material, pair.gear.material
    in_time = slice(None, None, -1 if coasting else 1)
    time = np.abs(along.position - along.position[in_time][0])[in_time] / line_speed
    speeds = along.speeds[0][in_time], along.speeds[1][in_time]
    rise, share = transient_flash(time, along.heat[in_time], along.half_width[in_time], speeds, materials)
    return rise[in_time], share[in_time]
