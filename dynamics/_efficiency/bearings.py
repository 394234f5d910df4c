"""The friction of the rolling bearings that count with a mesh: those of shafts, and of a planet."""

import cmath
import math
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

import numpy as np

from dynamics._efficiency.parts import mesh_name, parts_of, whereabouts
from dynamics._layout.arrangement import Arrangement, pitch_direction
from dynamics._model.equilibrium import leverages
from dynamics._model.layout import model_of
from dynamics._system import System
from dynamics._train import PlanetaryStage, Stage
from geometry._base.errors import reworded_messages
from geometry._base.types import Array, Values
from losses._bearings import ShaftBearings, ShaftForce, bearing_torque, shaft_torque, tooth_force

Forces = Mapping[str, Values]
"""Along the line of action of each mesh by its name, in N. They are negative on the back flanks."""


def forces_with(system: System, force: Values) -> Forces:
    """Those of all meshes when this one carries the `force`, without losses."""
    if system._place is None:
        return {mesh_name(system): force}
    model = model_of(system._place.train)
    each = {mesh.name: leverage for mesh, leverage in zip(model.meshes, leverages(model), strict=True)}
    return {name: force * leverage / each[mesh_name(system)] for name, leverage in each.items()}


def bearing_torques(system: System, speeds: Array, forces: Forces) -> dict[str, Array]:
    """[speed, gear] at these speeds of the mesh's pinion, by the shaft's name. A planet's are under STAGE_planets."""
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
        load = _planet_load(system, speeds, forces[mesh_name(system)])
        with _named(system, f"stages.{name}.planet"):
            on_its_pin = speeds / system.pair.ratio
            torque = bearing_torque(stage.planet_bearing, system.lubrication.oil.viscosity, on_its_pin, load, 0.0)
        found[f"{name}_planets"] = np.outer(torque, [0.0, 1.0])
    return found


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
    """Of all its meshes, and from outside. The members of a planetary set only twist their shafts."""
    of_teeth = [
        tooth_force(
            stage.pair, index, forces[name], stage.position, pitch_direction(stage), arrangement.spin(stage.pinion_on)
        )
        for name, stage, index in _gears_on(arrangement, shaft)
    ]
    outside = [load for load in arrangement.train.shaft_loads if load.shaft == shaft]
    return of_teeth + [
        ShaftForce(each.position, cmath.rect(each.radial, each.direction), each.axial) for each in outside
    ]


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
