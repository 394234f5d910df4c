"""Static equilibrium of a model, with its meshes as springs and the users' forces in full."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from dynamics._model.assembly import Model
from dynamics._model.elements import FORCE, FRICTION, MESH_LOADS, MOMENT, MeshElement
from dynamics._system import typical_stiffness
from geometry._base.errors import ComputationError
from geometry._base.types import TINY, Array

_MOST_STEPS, _HALVINGS = 100, 48
"""Of Newton's method, and of the search along one of its steps."""
_BALANCED = 1e-7
"""Of the largest force: what may be left over before the last step."""
_OVERSHOOT = 0.1
"""A step is shortened if the force along it turns round by more than this share."""
_RAMP = 1e-10
"""In m or rad. A law that jumps, as a preloaded spring's does, is taken to rise over this width."""


@dataclass(frozen=True, eq=False)
class MeshSpring:
    """One flank of a mesh, linear about some solutions of its contact. Arrays run over those cases first.

    At the `approach` and the `tilt` it carries the `loads`, which are the `MESH_LOADS`. `tangent` holds ∂F/∂δ, ∂F/∂θ
    and ∂M/∂θ there. The friction grows with the force.
    """

    flank: int
    loads: Array
    approach: Array
    tilt: Array
    tangent: Array

    @classmethod
    def typical(cls, mesh: MeshElement, flank: int) -> "MeshSpring":
        """For a first guess: frictionless, and free to tilt."""
        pair = mesh.stage.pair
        tangent = np.array([[typical_stiffness(pair), 0.0, 0.0]])
        return cls(flank, np.zeros((1, len(MESH_LOADS))), np.array([flank * pair.line_backlash]), np.zeros(1), tangent)

    def further_apart(self, gap: float) -> "MeshSpring":
        return replace(self, approach=self.approach + gap)

    def towards(self, other: "MeshSpring", share: float) -> "MeshSpring":
        """This share of the way to another on the same flank."""
        ends = ((getattr(self, name), getattr(other, name)) for name in ("loads", "approach", "tilt", "tangent"))
        return MeshSpring(self.flank, *(first + share * (second - first) for first, second in ends))

    @cached_property
    def slopes(self) -> Array:
        """[case, load, by approach or by tilt]."""
        by_force = self.tangent[:, :2]
        slopes = np.empty((*self.loads.shape, 2))
        slopes[:, FORCE], slopes[:, MOMENT] = by_force, self.tangent[:, 1:]
        friction_ratios = self.loads[:, FRICTION:] / (self.loads[:, FORCE, None] + TINY)
        slopes[:, FRICTION:] = friction_ratios[:, :, None] * by_force[:, None]
        return slopes

    def loads_at(self, approach: Array | float, tilt: Array | float) -> Array:
        closer, turned = approach - self.approach, tilt - self.tilt
        return self.loads + self.slopes[..., 0] * closer[:, None] + self.slopes[..., 1] * turned[:, None]


def end_torque(model: Model, torque: float, side: int) -> tuple[Array, str]:
    """The load on the coordinates from a torque on the input (0) or the output (1), and the end that reacts it."""
    if side:
        return -torque * model.row(model.loaded), model.driven
    return torque * model.row(model.driven), model.loaded


def deflection(
    model: Model,
    applied: Array,
    reacting: str,
    springs: Sequence[MeshSpring],
    guess: Array | None = None,
    speed: float = 0.0,
) -> Array:
    """[case, coordinate] under the `applied` loads, with one of the `springs` for each of the model's meshes.

    Whatever torque is left over goes to the `reacting` coordinate. The held rotation stays at zero, or else the first.
    The input's `speed` brings the centrifugal forces.
    """
    matrix = model.stiffness + speed**2 * model.centrifugal
    load = applied + model.load + speed**2 * model.centrifugal_load
    for mesh, spring in zip(model.meshes, springs, strict=True):
        jacobian = mesh.jacobians[spring.flank]
        matrix = matrix + jacobian.T @ spring.slopes @ jacobian[[FORCE, MOMENT]]
        load = load - spring.loads_at(0.0, 0.0) @ jacobian

    # Among the unknowns, the reaction takes the place of the rotation that stays at zero.
    fixed = model.coordinates.index(model.held) if model.held else int(np.flatnonzero(model.rigid)[0])
    matrix[..., fixed] = model.row(reacting)
    if model.forces:
        rows = model.force_rows([spring.flank for spring in springs])
        unknowns = _with_forces(model, rows, matrix, load, (fixed, model.coordinates.index(reacting)), guess)
    else:
        unknowns = np.linalg.solve(matrix, load[..., None])[..., 0]
    unknowns[:, fixed] = 0.0
    return unknowns


def mesh_forces(model: Model, applied: Array, reacting: str) -> Array:
    """What each mesh carries along its line of action, without friction and without any other loads."""
    springs = [MeshSpring.typical(mesh, 0) for mesh in model.meshes]
    (shift,) = deflection(replace(model, forces=(), load=0 * model.load), applied, reacting, springs)
    approaches = [mesh.jacobians[0, FORCE] @ shift for mesh in model.meshes]
    return np.array([spring.tangent[0, 0] for spring in springs]) * approaches


@lru_cache(maxsize=32)
def leverages(model: Model) -> list[float]:
    """Each mesh's force for a unit of torque on the input. It is negative where the gear drives the pinion."""
    return mesh_forces(model, *end_torque(model, 1.0, 0)).tolist()


def braking_torque(model: Model) -> float:
    """The steady torque with which the users' forces resist the rotation of the whole, at the input."""
    levers = model.force_rows([0] * len(model.meshes)) @ model.rigid
    laws = zip((force.law for force in model.forces), levers, strict=True)
    steady = ((law, lever) for law, lever in laws if law.frequencies is not None and not law.uses_displacement)
    return sum(float(lever * law.static_force(np.zeros(1))[0]) for law, lever in steady)


def torque_at_input(model: Model, torque: float, side: int) -> float:
    """Without losses, from a torque on the input (0) or the output (1)."""
    return torque / model.ratio + braking_torque(model) if side else torque


def added_by_forces(model: Model, torque: float, side: int, springs: Sequence[MeshSpring]) -> Array:
    """What the users' forces add to each mesh's static force, under a torque on the input (0) or the output (1).

    It is positive on the drive flanks. Planets have the mean of their set, since their nominal load is an even share.
    """
    ends = end_torque(model, torque, side)
    (shift,) = deflection(model, *ends, springs) - deflection(replace(model, forces=()), *ends, springs)
    added = []
    for mesh, spring in zip(model.meshes, springs, strict=True):
        on_flank = spring.slopes[0, FORCE] @ mesh.jacobians[spring.flank, [FORCE, MOMENT]] @ shift
        added.append((1 - 2 * spring.flank) * on_flank)
    return mean_over_planets(model.meshes, added)


def mean_over_planets(meshes: Sequence[MeshElement], values: Sequence[float]) -> Array:
    """Each mesh's value, where a planet's is the mean of the sun meshes or of the ring meshes of its stage."""
    kinds = [(mesh.stage_name, mesh.stage.pair.internal) for mesh in meshes]
    alike = defaultdict(list)
    for kind, value in zip(kinds, values, strict=True):
        alike[kind].append(value)
    return np.array([np.mean(alike[kind]) for kind in kinds])


def nominal_forces(model: Model, torque: float, side: int = 0) -> tuple[Array, Array]:
    """Each mesh's force from the torque alone, and roughly what it is with the users' forces."""
    nominal = np.array(leverages(model)) * torque / (model.ratio if side else 1)
    if not model.forces:
        return nominal, nominal
    springs = [MeshSpring.typical(mesh, int(force < 0)) for mesh, force in zip(model.meshes, nominal, strict=True)]
    return nominal, nominal + added_by_forces(model, torque, side, springs)


def _with_forces(
    model: Model, rows: Array, matrix: Array, load: Array, ends: tuple[int, int], guess: Array | None
) -> Array:
    """By Newton's method, with a search along each step that overshoots, as one does across a clearance."""
    fixed, reacting = ends
    reading = rows.copy()
    reading[:, fixed] = 0.0

    def left_over(unknowns: Array) -> Array:
        forces, _ = _static_forces(model, unknowns @ reading.T)
        return load - (matrix @ unknowns[..., None])[..., 0] - forces @ rows

    unknowns = np.zeros(load.shape) + (0.0 if guess is None else guess)
    for _ in range(_MOST_STEPS):
        displacements, residual = unknowns @ reading.T, left_over(unknowns)
        forces, secants = _static_forces(model, displacements)
        slopes = np.transpose([force.law.stiffness(x) for force, x in zip(model.forces, displacements.T, strict=True)])
        slopes = np.where(secants > 2 * np.abs(slopes), secants, slopes)
        try:
            step = np.linalg.solve(matrix + (rows.T * slopes[:, None]) @ reading, residual[..., None])[..., 0]
        except np.linalg.LinAlgError:  # A negative slope has cancelled a support.
            break
        largest = np.abs(np.array([load, forces @ rows]) / model.lengths).max()
        if np.abs(residual / model.lengths).max() <= _BALANCED * largest:
            return unknowns + step
        # The work along the step is counted with the reacting end at rest, so that the reaction does none.
        motion = step.copy()
        motion[:, fixed] = 0.0
        motion -= motion[:, reacting, None] * model.rigid / model.rigid[reacting]
        unknowns = unknowns + _stride(left_over, unknowns, step, motion) * step
    raise ComputationError("forces: the system has no static equilibrium with these laws. Check their signs and sizes.")


def _static_forces(model: Model, displacements: Array) -> tuple[Array, Array]:
    """[case, force] and its slope, from straight lines between points that are `_RAMP` apart."""
    below = _RAMP * (np.floor(displacements / _RAMP - 0.5) + 0.5)
    ends = [force.law.static_force(np.array([x, x + _RAMP])) for force, x in zip(model.forces, below.T, strict=True)]
    lower, upper = np.moveaxis(np.array(ends), 0, -1)
    with np.errstate(invalid="ignore"):
        secants = (upper - lower) / _RAMP
        return lower + secants * (displacements - below), secants


def _stride(left_over: Callable[[Array], Array], unknowns: Array, step: Array, motion: Array) -> Array:
    """[case, 1]: the share of the step at which the force along it vanishes, or one if that is about right."""

    def force_along(share: Array) -> Array:
        return (motion * left_over(unknowns + share * step)).sum(axis=1, keepdims=True)

    short, long = np.zeros((len(step), 1)), np.ones((len(step), 1))
    at_start = force_along(short)
    before, after = (np.abs(left_over(each)).max(axis=1, keepdims=True) for each in (unknowns, unknowns + step))
    overshoots = (at_start > 0) & ~(force_along(long) > -_OVERSHOOT * at_start) & ~(after < _OVERSHOOT * before)
    for _ in range(_HALVINGS * int(overshoots.any())):
        middle = (short + long) / 2
        onward = force_along(middle) > 0
        short, long = np.where(onward, middle, short), np.where(onward, long, middle)
    return np.where(overshoots, short, 1.0)
