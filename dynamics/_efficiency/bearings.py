"""The friction of the rolling bearings that count with a mesh: those of shafts, and of a planet."""

import cmath
import math
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

import numpy as np

from dynamics._efficiency.parts import mesh_name, parts_of, whereabouts
from dynamics._layout.arrangement import Arrangement, arrange, pitch_direction
from dynamics._model.equilibrium import leverages
from dynamics._model.layout import model_of
from dynamics._system import System
from dynamics._train import OUTPUT, PAIR, Gearbox, PlanetaryStage, Stage, Train
from geometry._base.errors import reworded_messages, warn
from geometry._base.types import Array, Values
from geometry._cutting import NAMES
from losses._bearings import ShaftBearings, ShaftForce, bearing_torque, shaft_torque, tooth_force

Forces = Mapping[str, Values]
"""Along the line of action of each mesh by its name, in N. They are negative on the back flanks."""
_CANCELLED = 0.01
"""Of the sum of their sizes: thrusts that leave less on a shaft cancel, as an idler's do."""


def forces_with(system: System, force: Values) -> Forces:
    """Those of all meshes when this one carries the `force`, without losses."""
    if system._place is None:
        return {mesh_name(system): force}
    each = _per_input_torque(system._place.train)
    return {name: force * leverage / each[mesh_name(system)] for name, leverage in each.items()}


def bearing_torques(system: System, speeds: Array, forces: Forces, mesh: str | None = None) -> dict[str, Array]:
    """[speed, gear] at these speeds of the mesh's pinion, by the shaft's name. A planet's are under STAGE_planets.

    The `system` may stand for the like `mesh` of another planet.
    """
    (arrangement, name), found = whereabouts(system), {}
    for part in parts_of(system):
        bearings = _bearings_of(arrangement, part.shaft)
        if bearings and _counting_stage(arrangement, part.shaft) == name:
            loads = _shaft_forces(arrangement, part.shaft, forces)
            with _named(system, f"shafts.{part.shaft}"):
                torque = shaft_torque(bearings, system.lubrication.oil.viscosity, part.gearing * speeds, loads)
            found[part.shaft] = np.outer(part.at_mesh(system, torque), np.eye(2)[part.gear])
    stage = arrangement.stages[name]
    if isinstance(stage, PlanetaryStage) and stage.planet_bearing and not system.pair.internal:
        load = _planet_load(system, speeds, forces[mesh or mesh_name(system)])
        with _named(system, f"stages.{name}.planet"):
            on_its_pin = speeds / system.pair.ratio
            torque = bearing_torque(stage.planet_bearing, system.lubrication.oil.viscosity, on_its_pin, load, 0.0)
        found[f"{name}_planets"] = np.outer(torque, [0.0, 1.0])
    return found


def warn_of_thrust_on_needles(gearbox: Gearbox) -> None:
    """A needle bearing has no ribs that could locate its shaft."""
    arrangement = arrange(gearbox)
    for shaft in arrangement.speeds:
        bearings = _bearings_of(arrangement, shaft)
        if not (bearings and bearings[0].kind == "needle"):
            continue
        is_pair = isinstance(gearbox, System)
        forces = {PAIR: 1.0} if is_pair else _per_input_torque(arrangement.train)
        thrusts = [each.axial for each in _shaft_forces(arrangement, shaft, forces)]
        if abs(sum(thrusts)) > _CANCELLED * np.abs(thrusts).sum():
            table = f"{NAMES[shaft == OUTPUT]}.shaft" if is_pair else f"shafts.{shaft}"
            warn(
                f"{table}.bearing_type: the first bearing takes the shaft's thrust, which a needle bearing cannot "
                "carry. Choose another type, or list the locating bearing first."
            )


def _per_input_torque(train: Train) -> dict[str, float]:
    model = model_of(train)
    return {mesh.name: leverage for mesh, leverage in zip(model.meshes, leverages(model), strict=True)}


def _gears_on(arrangement: Arrangement, shaft: str) -> list[tuple[str, Stage, int]]:
    """Of parallel stages: the stage with its name, and 0 for its pinion or 1 for its gear. An idler is there twice."""
    parallel = ((name, stage) for name, stage in arrangement.stages.items() if isinstance(stage, Stage))
    return [
        (name, stage, i) for name, stage in parallel for i in (0, 1) if (stage.pinion_on, stage.gear_on)[i] == shaft
    ]


def _counting_stage(arrangement: Arrangement, shaft: str) -> str:
    """The first parallel stage that has a gear on the shaft, since it loads the bearings, or else the first of all."""
    if gears := _gears_on(arrangement, shaft):
        return gears[0][0]
    planetary = ((name, stage) for name, stage in arrangement.stages.items() if isinstance(stage, PlanetaryStage))
    return next(name for name, stage in planetary if any(member.on == shaft for member in stage.members.values()))


def _bearings_of(arrangement: Arrangement, shaft: str) -> ShaftBearings | None:
    """The train's, or else those that a stage's lubrication gives for its gear, as a pair's does."""
    if shaft in arrangement.train.rolling_bearings:
        return arrangement.train.rolling_bearings[shaft]
    for _, stage, index in _gears_on(arrangement, shaft):
        if own := stage.lubrication.rolling_bearings[index]:
            spin = arrangement.spin(stage.pinion_on)
            first, second = (replace(each, position=stage.position + spin * each.position) for each in own)
            return first, second
    return None


def _shaft_forces(arrangement: Arrangement, shaft: str, forces: Forces) -> list[ShaftForce]:
    """Of all its meshes, and from outside. Of a sun's or a ring's, only the thrust reaches the shaft."""
    of_teeth = [
        tooth_force(
            stage.pair, index, forces[name], stage.position, pitch_direction(stage), arrangement.spin(stage.pinion_on)
        )
        for name, stage, index in _gears_on(arrangement, shaft)
    ]
    outside = [load for load in arrangement.train.shaft_loads if load.shaft == shaft]
    of_outside = [ShaftForce(each.position, cmath.rect(each.radial, each.direction), each.axial) for each in outside]
    return of_teeth + _planetary_thrusts(arrangement, shaft, forces) + of_outside


def _planetary_thrusts(arrangement: Arrangement, shaft: str, forces: Forces) -> list[ShaftForce]:
    """Of each planet on a sun or a ring of this shaft. They stand round the axis, so their moments cancel."""
    thrusts = []
    for name, stage in arrangement.stages.items():
        if not (isinstance(stage, PlanetaryStage) and shaft in (stage.sun.on, stage.ring.on)):
            continue
        is_ring = shaft == stage.ring.on
        for mesh in model_of(arrangement.train).meshes:
            if mesh.stage_name == name and mesh.stage.pair.internal == is_ring:
                spin = -1 if mesh.pinion.velocity < arrangement.speeds[stage.carrier.on] else 1
                thrust = tooth_force(mesh.stage.pair, int(is_ring), forces[mesh.name], spin=spin).axial
                thrusts.append(ShaftForce(stage.position, 0j, thrust))
    return thrusts


def _planet_load(with_sun: System, speeds: Array, force: Values) -> Values:
    """On its pin: the forces of its two meshes, which are equal, and its centrifugal force. Their thrusts cancel, and
    the moment that these leave on a helical planet is left out."""
    arrangement, name = whereabouts(with_sun)
    stage, meshes = arrangement.stages[name], model_of(arrangement.train).meshes
    assert isinstance(stage, PlanetaryStage)
    at_ring = next(mesh for mesh in meshes if mesh.stage_name == name and mesh.stage.pair.internal)
    angles = with_sun.pair.working_pressure_angle, at_ring.stage.pair.working_pressure_angle
    carrier_speed = speeds * arrangement.speeds[stage.carrier.on] / at_ring.gearing / with_sun.pair.ratio
    centrifugal = with_sun.pair.bodies[1].mass * with_sun.pair.distance * carrier_speed**2
    outwards = abs(force) * (math.sin(angles[0]) - math.sin(angles[1])) + centrifugal
    return np.hypot(force * (math.cos(angles[0]) + math.cos(angles[1])), outwards)


def _named(system: System, table: str) -> AbstractContextManager[None]:
    """In a train, the messages of this block name the table that has the bearing's keys."""
    if system._place is None:
        return nullcontext()
    return reworded_messages(lambda message: f"{table}: {message.replace('shaft.bearing', 'bearing')}")
