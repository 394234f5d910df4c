"""The oil's loads on a mesh's two gears: the drag torques, and the force of the pockets' pressure."""

import math

import numpy as np

from dynamics._motion.kernel import layout
from dynamics._motion.kernel.arrays import Sparse, drag_of, row_of
from dynamics._motion.kernel.layout import Record
from dynamics._motion.kernel.splines import cell, cycle_part
from geometry._base.jit import inner

Step = tuple[int, float, float, float]
"""A node of the mesh cycle, and the weights of the three from there on."""


@inner
def speed_cell(drag: Record, pinion_speed: float) -> tuple[int, float]:
    return cell((math.sqrt(abs(pinion_speed)) - drag.first_root) * drag.per_root, drag.speeds)


@inner
def drag_sense(drag: Record, pinion_speed: float) -> float:
    return min(max(pinion_speed / drag.creep, -1.0), 1.0)


@inner
def _at_speed(drag: Record, n: int, step: Step, load: int) -> float:
    i, first, second, third = step
    loads, one = drag.loads[np.uint64(n)], np.uint64(i)  # Unsigned, they need no check for counting from the end.
    return first * loads[one, load] + second * loads[np.uint64(i + 1), load] + third * loads[np.uint64(i + 2), load]


@inner
def _oil_load(drag: Record, n: int, faster: float, step: Step, load: int) -> float:
    slow, fast = _at_speed(drag, n, step, load), _at_speed(drag, n + 1, step, load)
    return slow + faster * (fast - slow)


@inner
def oil_loads(sparse: Sparse, mesh: Record) -> None:
    """Put them among the inputs. Each gear's drag is that of its own speed, and the force that of the pinion's."""
    drag, place = drag_of(mesh), cycle_part(mesh.phase) * layout.TRAPPING_STEPS + 0.5
    t = place - int(place)
    step = int(place), (1 - t) ** 2 / 2, 0.5 + t * (1 - t), t**2 / 2
    for gear in range(2):
        speed = row_of(sparse, mesh.row + layout.PINION_SPEED + gear) * (drag.ratio if gear else 1.0)
        n, faster = speed_cell(drag, speed)
        per_force = drag.per_force[n, gear] + faster * (drag.per_force[n + 1, gear] - drag.per_force[n, gear])
        torque = _oil_load(drag, n, faster, step, gear) + per_force * mesh.elastic_force
        sparse.inputs[mesh.column + layout.PINION_DRAG + gear] = drag_sense(drag, speed) * torque
        if gear == 0 and drag.has_pockets:
            for load in (layout.POCKET_RADIAL, layout.POCKET_TANGENTIAL):
                sparse.inputs[mesh.column + load] = _oil_load(drag, n, faster, step, load)
