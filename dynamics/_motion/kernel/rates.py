"""The right-hand side: the model's matrices, fed with the loads of the meshes, the oil, the drive and the forces."""

import math
from typing import Any

import numpy as np
from numba import from_dtype, types
from numba.extending import lower_builtin, type_callable

from dynamics._motion.kernel import layout
from dynamics._motion.kernel.arrays import Sparse, first_rows, meshes_of, row_of, sparse_of
from dynamics._motion.kernel.drag import oil_loads
from dynamics._motion.kernel.forces import apply_forces
from dynamics._motion.kernel.layout import Record
from dynamics._motion.kernel.mesh import mesh_loads
from dynamics._motion.kernel.splines import cubic, quadratic
from geometry._base.jit import inner, lean_entry, machine_address
from geometry._base.types import Array


@inner
def _nominal_motion(point: Record, time: float) -> tuple[float, float, float]:
    """The input's angle, speed and acceleration."""
    if not point.schedule_step:
        return point.speed * time, point.speed, 0.0
    angle, speed, acceleration = cubic(point.schedule[0], _schedule_node(point, time))
    return angle, speed / point.schedule_step, acceleration / point.schedule_step**2


@inner
def _schedule_node(point: Record, time: float) -> float:
    return min(time / point.schedule_step, layout.SCHEDULE_NODES) + 1


@inner
def _end_torques(drive: Record, point: Record, sparse: Sparse, time: float, phase: float) -> None:
    """Put the drive's torque and the load's among the inputs."""
    driving, rated, offset = point.input_torque, point.rated_torque, point.torque_offset
    if point.schedule_step:
        node = _schedule_node(point, time)
        driving, rated = quadratic(point.schedule[1], node), quadratic(point.schedule[2], node)
        offset = quadratic(point.schedule[3], node)
    if drive.ripple_per_cycle:
        ripple = math.sin(math.tau * drive.ripple_per_cycle * phase)
        driving, offset = driving + drive.input_ripple * ripple, offset + drive.load_ripple * ripple
    if drive.exponent:
        rated *= abs(row_of(sparse, layout.OUTPUT_SPEED) / drive.rated_speed) ** drive.exponent
    sparse.inputs[layout.DRIVING], sparse.inputs[layout.RESISTING] = driving, rated + offset


@lean_entry
def _equations(system: Record, point: Record, time: float, state: Array, rates: Array) -> None:
    sparse, meshes, drive, size = sparse_of(system), meshes_of(system), system.drive, system.size
    inputs = sparse.inputs
    angle, speed, acceleration = _nominal_motion(point, time)
    inputs[layout.SPEED], inputs[layout.ACCELERATION] = speed, acceleration
    for i in range(2 * size):
        inputs[layout.FIRST_COORDINATE + i] = state[i]
    if system.gyroscopic:
        for i in range(size):
            inputs[layout.FIRST_COORDINATE + layout.TIMES_SPEED * size + i] = speed * state[size + i]
    if system.centrifugal:
        inputs[layout.SPEED_SQUARED] = speed**2
        for i in range(size):
            inputs[layout.FIRST_COORDINATE + layout.TIMES_SPEED_SQUARED * size + i] = speed**2 * state[i]

    system.regime = 0
    friction = damping = moving_on = 0.0
    for number in range(len(meshes)):
        mesh = meshes[number]
        mesh_loads(system, point, sparse, mesh, angle, speed)
        friction, damping = friction + mesh.friction_power, damping + mesh.damper_power
        moving_on += (1 - drive.follows) * inputs[mesh.column + layout.REACTION] * mesh.phase_rate
        if mesh.drag:
            oil_loads(sparse, mesh)
    _end_torques(drive, point, sparse, time, meshes[0].phase)
    of_forces = apply_forces(system, point.time + time) if system.force_count else 0.0
    if not len(rates):
        return

    works = 2 * size
    if system.force_count:
        rates[works + layout.FORCES] = of_forces
    rows = first_rows(system, inputs)
    for i in range(size):
        rate, row = state[np.uint64(size + i)], np.uint64(layout.FIRST_ACCELERATION + i)
        rates[i], rates[np.uint64(size + i)] = rate, rows[row]
        damping += rate * rows[row + size]
    if drive.held:
        inputs[layout.DRIVING] = rows[layout.HOLDING]

    taken_in = inputs[layout.DRIVING] * rows[layout.INPUT_SPEED]
    given_out = inputs[layout.RESISTING] * rows[layout.OUTPUT_SPEED]
    rates[works + layout.INPUT] = taken_in + (1 - drive.books_on_output) * moving_on
    rates[works + layout.OUTPUT] = given_out - drive.books_on_output * moving_on
    rates[works + layout.FRICTION], rates[works + layout.DAMPING] = friction, damping


_ARGUMENTS = (from_dtype(layout.SYSTEM), from_dtype(layout.POINT), types.float64, *[types.float64[::1]] * 2)


def evaluate(system: Record, point: Record, time: float, state: Array, rates: Array) -> None:
    """Fill the inputs, and the `rates` unless they are empty.

    In machine code it is a call of `system.equations`. So they are compiled once, and not into each of their callers.
    """
    _equations(system, point, time, state, rates)


type_callable(evaluate)(lambda context: lambda system, point, time, state, rates: types.none)


@lower_builtin(evaluate, types.Record, types.Record, types.float64, types.Array, types.Array)
def _lower_evaluate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    address = context.get_getattr(_ARGUMENTS[0], "equations")(
        context, builder, _ARGUMENTS[0], arguments[0], "equations"
    )
    kind = context.call_conv.get_function_type(types.none, _ARGUMENTS)
    equations = builder.inttoptr(address, kind.as_pointer())
    context.call_conv.call_function(builder, equations, types.none, _ARGUMENTS, arguments)
    return context.get_dummy_value()


def address_of_equations() -> int:
    return machine_address(_equations, _ARGUMENTS)


@lean_entry
def right_hand_side(state: Array, time: float, system: Array, point: Array, rates: Array) -> Array:
    """In the form that scipy calls. The records come as arrays of one, and `rates` is filled and returned."""
    evaluate(system[0], point[0], time, state, rates)
    return rates


@lean_entry
def nudged_rates(
    systems: Array, points: Array, times: Array, states: Array, nudges: Array, trial: Array, rates: Array
) -> None:
    """Fill `rates[time, nudge]`, for the `states` at the `times` with each of the `nudges` added at its own point.

    A point of another speed is taken at the first one's phase, and its rates are for the first one's time.
    """
    for n in range(len(times)):
        for row in range(len(nudges)):
            pace, own = points[0].speed / points[row].speed, rates[n, row]
            for i in range(len(trial)):
                trial[i] = states[n, i] + nudges[row, i]
            evaluate(systems[0], points[row], pace * times[n], trial, own)
            for i in range(len(trial)):
                own[i] *= pace
