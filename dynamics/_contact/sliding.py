"""Friction along the contact lines. It acts against the nominal sliding, and does not bend the teeth."""

import math

import numpy as np

from dynamics._contact.cells import Cells, Solution
from dynamics._contact.engagement import Engagement
from geometry._base.types import Array
from losses._friction import Friction, friction_coefficient
from losses._oil import Oil

_TURNING = 0.02
"""In base pitches: friction turns round within this of the pitch point, so it is Coulomb friction at any speed."""


def depends_on_contact(friction: Friction) -> bool:
    return callable(friction) or isinstance(friction, str)


def coefficients(solution: Solution, friction: Friction, oil: Oil, speed: float) -> Array | float:
    """μ at each loaded point, at a pinion speed in rad/s."""
    if not depends_on_contact(friction):
        return friction  # type: ignore[return-value]
    pair, loaded = solution.cells.engagement.pair, solution.load > 0
    position = np.broadcast_to(solution.cells.position[:, None], loaded.shape)[loaded]
    mesh_load = np.broadcast_to(solution.force[..., None, None], loaded.shape)[loaded] / pair.contact_width
    found = np.zeros(loaded.shape)
    if loaded.any():
        found[loaded] = friction_coefficient(friction, pair, oil, position, solution.load[loaded], mesh_load, speed)
    return found


def direction(cells: Cells) -> Array:
    """The friction on the gear, across the line of action, over μ and the load along it."""
    pair = cells.engagement.pair
    before = np.clip((pair.path.pitch_point - cells.position) / (_TURNING * pair.base_pitch), -1, 1)
    return cells.engagement.side * before * (3 - before**2) / 2 / math.cos(pair.base_helix_angle)


def friction_ratios(solution: Solution, coefficient: Array | float) -> Array:
    """[phase, level, 3]: the three friction loads among the `MESH_LOADS`, over the force."""
    cells, (phases, levels) = solution.cells, solution.force.shape
    levers = np.stack(np.broadcast_arrays(1.0, cells.position, cells.engagement.face), axis=-1)
    weights = (direction(cells)[..., None] * levers).reshape(phases, -1, 3)
    if isinstance(coefficient, np.ndarray):
        total = (coefficient * solution.load).reshape(phases, levels, -1) @ weights
    else:
        total = solution.load.reshape(phases, levels, -1) @ (coefficient * weights)
    return cells.engagement.width * total / solution.force[..., None]


def sliding(engagement: Engagement, position: Array) -> Array:
    """How far the pinion's flank slides over the gear's, across the line of action, in a radian of the pinion."""
    first, second = engagement.pair.path.rolls(position)
    return engagement.side * (second / engagement.pair.ratio - first)
