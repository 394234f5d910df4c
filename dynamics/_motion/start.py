"""The state that a run starts from."""

import math
from collections.abc import Mapping
from numbers import Real

import numpy as np

from dynamics._contact.curves import together
from dynamics._contact.limits import NEGLIGIBLE, lightest_force, working_torque
from dynamics._contact.statics import statics_at_start
from dynamics._model.assembly import Model, dte_name
from dynamics._model.equilibrium import deflection, mesh_forces
from dynamics._motion.simulation import Simulation
from dynamics._operation import Operation, at_speed, load_law, rated_torque
from geometry._base.errors import ComputationError, InputError
from geometry._base.types import Array

Start = Array | Mapping[str, float]
_MET = 1e-6
"""Of the largest change in a DTE that a start asks for: what may be left of any."""


def equilibrium(simulation: Simulation, speed: float | None = None) -> Array:
    """The state at time zero, with the inertial torques of gears that are speeding up.

    A steady operation can be taken at another `speed`.
    """
    model, drive, side = simulation.model, simulation.drive, simulation.drive.side
    operation = at_speed(drive.operation, speed) if speed else drive.operation
    speed, acceleration, driving, resisting = _first_moment(simulation, operation)
    applied = driving * model.row(model.driven) - resisting * model.row(model.loaded)
    applied -= acceleration * model.mass @ model.rigid
    # Each shaft keeps its own torque, so the losses are taken up at the gear furthest from the given torque.
    reacting = model.end_gears[1 - side]

    curves, unloaded, carried = [], [], mesh_forces(model, applied, reacting)
    for mesh, drag, force in zip(model.meshes, simulation.drags, carried, strict=True):
        pair, own_speed = mesh.stage.pair, mesh.gearing * speed
        torque = float(force) * pair.base_radii[side] if abs(force) > NEGLIGIBLE * lightest_force(pair) else 0.0
        statics = statics_at_start(mesh.stage, torque, side, own_speed or None, mesh.phase_on(int(torque < 0)))
        curves.append(statics.curve(statics.phase).further_apart(mesh.gaps[int(torque < 0)]))
        unloaded.append(statics.spring(abs(torque / working_torque(pair, torque, side))))
        applied = applied - drag.pocket_force(own_speed) @ mesh.centre_jacobian

    # Teeth that carry next to nothing are put where they just touch, since nothing else holds them there.
    if any(abs(force) < lightest_force(mesh.stage.pair) for mesh, force in zip(model.meshes, carried, strict=True)):
        (shift,) = deflection(model, applied, reacting, unloaded, speed=speed)
    else:
        try:
            (shift,), _ = together(model, applied, reacting, curves, speed)
        except ComputationError:
            if not model.forces:
                raise
            # The users' forces pull the teeth apart, and the run lets them fall on their other flanks.
            (shift,) = deflection(model, applied, reacting, unloaded, speed=speed)
    state = np.zeros(len(simulation.steps.allowed))
    state[: len(model.moving)] = shift[model.moving]
    if operation.drive == "torque" and operation.torque_ripple and speed:
        swing = _speed_swing(simulation, speed)
        if operation.steady or abs(swing) < speed:  # Near rest, a run-up outgrows the ripple's period before it ends.
            state[len(model.moving) : 2 * len(model.moving)] = swing * model.rigid[model.moving]
    return state


def _speed_swing(simulation: Simulation, speed: float) -> float:
    """What the torque's ripple adds to the input's speed at time zero, if the mean is to be `speed`."""
    model, operation = simulation.model, simulation.drive.operation
    at_input = -operation.torque_ripple / model.ratio if simulation.drive.side else operation.torque_ripple
    angle = operation.ripple_order * model.meshes[0].phase / model.meshes[0].cycles
    return -at_input * math.cos(angle) / (model.inertia * operation.ripple_order * speed)


def _first_moment(simulation: Simulation, operation: Operation) -> tuple[float, float, float, float]:
    """The input's speed and acceleration, and the torques on the input and the output."""
    model, drive = simulation.model, simulation.drive
    times = np.array([0.0, 1 / simulation.steps.contact_frequency])
    speed, later = operation.at(times)[0].tolist()
    if operation.steady:
        driving, rated, offset = drive.balancing(speed, rated_torque(operation), 0.0)
    else:
        driving, rated, offset = (values[0] for values in drive.torques_over(times))
    resisting = rated * (load_law(operation, speed) if operation.speed_exponent else 1.0) + offset
    acceleration = (later - speed) / times[1]
    if operation.drive == "free":
        lost = simulation.drag_torque(speed, driving) + simulation.braking_torque
        acceleration = (driving - resisting / model.ratio - lost) / model.inertia
    return speed, float(acceleration), float(driving), float(resisting)


def first_state(simulation: Simulation, start: Start | None) -> Array:
    """Equilibrium; or the end of an earlier response; or equilibrium with some values set by name."""
    if start is not None and not isinstance(start, Mapping):
        if len(start) != len(simulation.steps.allowed):
            raise InputError("start: that state has other coordinates than this system and drive.")
        return np.array(start, float)
    model, state = simulation.model, equilibrium(simulation)
    moving = [model.coordinates[index] for index in model.moving]
    names = [*moving, *(f"{name}_rate" for name in moving)]
    dtes = {"dte": simulation.meshes[0]} | {dte_name(mesh.element): mesh for mesh in simulation.meshes}
    allowed, given = [*dtes, *(f"{name}_rate" for name in dtes), *names], dict(start or {})
    for name, value in given.items():
        if name not in allowed or not (isinstance(value, Real) and math.isfinite(value)):
            raise InputError(f"start: {name} must be a finite value of {', '.join(allowed)}.")
        if name in names:
            state[names.index(name)] = value

    rows = {}
    for name, mesh in dtes.items():
        on_back = given[name] < -mesh.stage.pair.line_backlash / 2 if name in given else mesh.flank
        rows[name] = mesh.element.dte(int(on_back))[model.moving]
    for suffix, part in zip(("", "_rate"), np.split(state[: len(names)], 2), strict=True):
        if wanted := {name: given[name + suffix] for name in dtes if name + suffix in given}:
            part += _turn_to(model, np.array([rows[name] for name in wanted]), np.array(list(wanted.values())), part)
    return state


def _turn_to(model: Model, rows: Array, wanted: Array, present: Array) -> Array:
    """The gears turn against each other to make up these DTEs, which leaves their common motion alone."""
    turns = rows * model.rigid[model.moving].astype(bool) / model.mass.diagonal()[model.moving]
    missing = wanted - rows @ present
    turn = np.linalg.lstsq(rows @ turns.T, missing, rcond=None)[0] @ turns
    if np.abs(rows @ turn - missing).max() > _MET * np.abs(missing).max():
        raise InputError("start: the gears cannot turn so that they have all of these DTEs at once.")
    return turn
