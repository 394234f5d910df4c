"""A train's equilibrium in the mean over its mesh cycles, without friction. Each mesh tilts the others."""

import math
from dataclasses import dataclass

import numpy as np

from dynamics._contact.cells import cycle_cells, solve
from dynamics._contact.checks import in_its_stage
from dynamics._contact.curves import ContactCurve, together
from dynamics._contact.engagement import engagement
from dynamics._contact.errors import common_gap
from dynamics._contact.limits import NEGLIGIBLE, lightest_force, working_torque
from dynamics._model.assembly import Model
from dynamics._model.elements import FORCE, MESH_LOADS, MOMENT, MeshElement
from dynamics._model.equilibrium import MeshSpring, deflection, end_torque, leverages, nominal_forces
from dynamics._model.layout import model_of
from dynamics._train import Train
from geometry._base.errors import ComputationError, collected_warnings
from geometry._base.memo import remembered
from geometry._base.types import Array

_PHASES = 32
_TOLERANCE, _MOST_STEPS = 1e-4, 60
"""Of each mesh's force, and of its tilt against its deflection; and of the rounds of contact solutions."""
_LIGHTEST_SHARE = 0.05
"""Of its even share: a planet that carries less is solved at this load, since its curve goes on down to first touch."""


@dataclass(frozen=True, eq=False)
class MeanState:
    """The model's coordinates, and for each of its meshes a spring about its loads and the curve through them."""

    shift: Array
    springs: list[MeshSpring]
    curves: list[ContactCurve]


@remembered(128)
def mean_state(train: Train, torque: float, speed: float = 0.0) -> MeanState:
    """Under a torque on the input, of teeth that are all alike. The input's `speed` brings the centrifugal forces."""
    model = model_of(train)
    torque = at_least_light(model, torque)
    _, nominal = nominal_forces(model, torque)
    for mesh, force in zip(model.meshes, nominal, strict=True):
        _check_load(mesh, force)
    flanks, ends = [int(force < 0) for force in nominal], end_torque(model, torque, 0)
    springs = [MeshSpring.typical(mesh, flank) for mesh, flank in zip(model.meshes, flanks, strict=True)]
    (shift,) = deflection(model, *ends, springs)
    tilts = np.array([mesh.jacobians[flank, MOMENT] @ shift for mesh, flank in zip(model.meshes, flanks, strict=True)])
    pairs = [mesh.stage.pair for mesh in model.meshes]
    lightest = np.maximum(_LIGHTEST_SHARE * np.abs(nominal), [lightest_force(pair) for pair in pairs])
    forces, widths = np.maximum(np.abs(nominal), lightest), np.array([pair.contact_width for pair in pairs])

    for step in range(_MOST_STEPS):
        curves = [_mean_curve(*each) for each in zip(model.meshes, flanks, forces, tilts, strict=True)]
        (shift,), springs = together(model, *ends, curves, speed)
        heavier = np.maximum([spring.loads[0, FORCE] for spring in springs], lightest) - forces
        turn = np.array([spring.tilt[0] for spring in springs]) - tilts
        depths = np.array([curve.deflection[0] for curve in curves])
        if np.all(np.abs(heavier) / forces + np.abs(turn) * widths / depths < _TOLERANCE):
            return MeanState(shift, springs, curves)
        stride = 1.0 if step < _MOST_STEPS // 6 else 0.5
        forces, tilts = forces + stride * heavier, tilts + stride * turn
    raise ComputationError("The gears found no equilibrium on their shafts. Check the shafts' sizes.")


def at_least_light(model: Model, torque: float) -> float:
    """On the input. A light load stands in for none, since nothing else holds the gears within their backlash."""
    lightest, sign = _lightest_torque(model), math.copysign(1.0, torque or 1.0)
    for idle in sorted(idle_torques(model, torque), reverse=sign < 0):
        if abs(torque - idle) < lightest:
            torque = idle + sign * lightest
    return torque


def idle_torques(model: Model, torque: float) -> list[float]:
    """For each mesh, the torque on the input under which it carries nothing: zero, but for the users' forces.

    What those add is taken under the given `torque`.
    """
    lightest = _lightest_torque(model)
    alone, in_full = nominal_forces(model, math.copysign(max(abs(torque), lightest), torque or 1.0))
    idle = (alone - in_full) / leverages(model)
    return np.where(np.abs(idle) > NEGLIGIBLE * lightest, idle, 0.0).tolist()


def _lightest_torque(model: Model) -> float:
    levers = zip(model.meshes, leverages(model), strict=True)
    return max(lightest_force(mesh.stage.pair) / abs(own) for mesh, own in levers)


def _check_load(mesh: MeshElement, force: float) -> None:
    with in_its_stage(mesh.stage), collected_warnings():  # Its own statics warn.
        working_torque(mesh.stage.pair, force * mesh.stage.pair.base_radii[0], 0)


def _mean_curve(mesh: MeshElement, flank: int, force: float, tilt: float) -> ContactCurve:
    stage, tilts = mesh.stage, np.full(_PHASES, tilt)
    cells = cycle_cells(engagement(stage.pair, stage.mesh.stiffness, flank), _PHASES, 0.0)
    solution = solve(cells, np.full((_PHASES, 1), force), tilts)
    loads = np.zeros((_PHASES, len(MESH_LOADS)))
    loads[:, FORCE], loads[:, MOMENT] = force, force * solution.mean(cells.arm)[:, 0]
    gap = common_gap(stage.pair, stage.mesh, flank, np.arange(_PHASES) / _PHASES) + mesh.gaps[flank]
    spring = MeshSpring(flank, loads, solution.approach[:, 0] + gap, tilts, solution.tangent)
    return ContactCurve(spring, solution.approach[:, 0] - cells.touching(tilts)).mean()
