"""Equilibrium under a torque: the force that carries it, with friction, and the tilt that the supports give it."""

from dataclasses import dataclass

import numpy as np

from dynamics._contact.cells import Cells, Solution, solve
from dynamics._contact.limits import lightest_force
from dynamics._contact.mounting import Mounting
from dynamics._contact.sliding import coefficients, friction_ratios
from dynamics._model.elements import FORCE, FRICTION, MESH_LOADS, MOMENT
from dynamics._model.equilibrium import MeshSpring
from geometry._base.errors import ComputationError, InputError, collected_warnings, warn
from geometry._base.types import Array

_TOLERANCE = 1e-5
"""Of the force, and of the tilt against the deflection."""
_FULL_STEPS, _MOST_STEPS = 8, 80
"""After the first so many, steps are halved, which stops them swinging."""
_LOCKED = 0.1
"""Friction that leaves the force less than this share of its lever locks the teeth."""
_UNLOADED = 0.1
"""Of the lightest load: what teeth keep from which the users' forces take all."""


@dataclass(frozen=True, eq=False)
class Balanced:
    """`solution` has one level. `loads` is [phase, load] over the `MESH_LOADS`, `tilt` is in rad, and `shift` is
    [phase, coordinate]."""

    solution: Solution
    loads: Array
    tilt: Array
    shift: Array


def balance(
    cells: Cells, mounting: Mounting, torque: float, side: int, speed: float | None, guess: Balanced | None = None
) -> Balanced:
    """For the size of a torque on the pinion (0) or gear (1). It is frictionless without a pinion `speed`."""
    pair, count, levers = mounting.stage.pair, len(cells.gap), mounting.levers(side)
    minimum = _UNLOADED * lightest_force(pair)
    if guess:
        solution, force, tilt, shift = guess.solution, guess.loads[:, FORCE], guess.tilt, guess.shift
    else:
        first_force, first_tilt, shift = mounting.first_guess(torque, side)
        solution, force, tilt = None, np.full(count, max(first_force, minimum)), np.full(count, first_tilt)

    for step in range(_MOST_STEPS):
        solution = solve(cells, force[:, None], tilt, solution)
        solved = np.isfinite(solution.approach[:, 0])
        ratios = _load_ratios(solution, mounting, speed)
        if (ratios @ levers / levers[FORCE]).min() < _LOCKED:
            raise InputError("mesh.friction: it is so high that it locks the teeth.")

        tangent = np.where(solved[:, None], solution.tangent, [cells.engagement.typical_stiffness, 0.0, 0.0])
        approach = np.where(solved, solution.approach[:, 0], 0.0) + mounting.gap
        spring = MeshSpring(mounting.flank, force[:, None] * ratios, approach, tilt, tangent)
        shift = mounting.deflection(torque, side, spring, shift)
        new_approach, new_tilt = mounting.jacobian[[FORCE, MOMENT]] @ shift.T
        new_force = spring.loads_at(new_approach, new_tilt)[:, FORCE]

        heavier, turn = np.maximum(new_force, minimum) - force, new_tilt - tilt
        change = np.abs(heavier) + np.abs(turn) * pair.contact_width * tangent[:, 0]
        if np.all(change[solved] < _TOLERANCE * force[solved]):
            if (new_force[solved] < minimum).any():
                warn(
                    "forces: they take the whole load off the flanks that the torque loads, so the static results, the "
                    "modes and the mesh damper are those of a very light load on these flanks."
                )
            return Balanced(solution, spring.loads, tilt, shift)
        stride = 1.0 if step < _FULL_STEPS else 0.5
        force, tilt = force + stride * heavier, tilt + stride * turn
    raise ComputationError("The gears found no equilibrium on their shafts. Check the shafts' sizes and mesh.friction.")


def _load_ratios(solution: Solution, mounting: Mounting, speed: float | None) -> Array:
    """[phase, load]: the `MESH_LOADS` over the force."""
    stage, ratios = mounting.stage, np.zeros((len(solution.force), len(MESH_LOADS)))
    ratios[:, FORCE], ratios[:, MOMENT] = 1.0, solution.mean(solution.cells.arm)[:, 0]
    if speed is not None and stage.mesh.friction:
        with collected_warnings():  # The law's range is checked once, with the losses.
            coefficient = coefficients(solution, stage.mesh.friction, stage.lubrication.oil, speed)
        ratios[:, FRICTION:] = friction_ratios(solution, coefficient)[:, 0]
    return ratios
