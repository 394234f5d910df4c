"""Several meshes in equilibrium together. Each is a curve through a solution of its contact, and can lift off."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from dynamics._model.assembly import Model
from dynamics._model.elements import FORCE, MOMENT
from dynamics._model.equilibrium import MeshSpring, deflection
from geometry._base.errors import ComputationError
from geometry._base.types import Array

_TOLERANCE, _MOST_STEPS = 1e-6, 200
"""Of the heaviest mesh force; and of Newton's method."""
_LIFTED_OFF = 1e-7
"""Of its stiffness: what a mesh keeps whose teeth are apart, so that its gears stay in their places."""


@dataclass(frozen=True, eq=False)
class ContactCurve:
    """The force as a power of the deflection from first touch, which at the `spring`'s load is `deflection`.

    The curve goes through first touch, and has the spring's force and slope at that load.
    """

    spring: MeshSpring
    deflection: Array

    def changed(self, change: Callable[[Array], Array]) -> "ContactCurve":
        """With each array over the cases changed alike."""
        spring = self.spring
        arrays = map(change, (spring.loads, spring.approach, spring.tilt, spring.tangent))
        return ContactCurve(MeshSpring(spring.flank, *arrays), change(self.deflection))

    def mean(self) -> "ContactCurve":
        return self.changed(lambda values: values.mean(axis=0)[None])

    def further_apart(self, gap: float) -> "ContactCurve":
        return replace(self, spring=self.spring.further_apart(gap))

    def spring_at(self, approach: Array, tilt: Array) -> MeshSpring:
        known = self.spring
        force, stiffness = known.loads[:, FORCE], known.tangent[:, 0]
        linear = known.loads_at(approach, tilt)
        depth = np.maximum(1 + (linear[:, FORCE] - force) / (stiffness * self.deflection), 0.0)
        power = np.maximum(stiffness * self.deflection / force, 1.0)
        heavier, stiffer = depth**power, np.where(depth > 0, depth ** (power - 1), 0.0)

        loads = heavier[:, None] * known.loads
        # What the tilt and the shift of the load's centre add to the moment fades as the teeth lift off.
        off_centre = linear[:, MOMENT] - known.loads[:, MOMENT] / force * linear[:, FORCE]
        loads[:, MOMENT] += stiffer * off_centre
        tangent = (
            np.maximum(stiffer * power * force / (stiffness * self.deflection), _LIFTED_OFF)[:, None] * known.tangent
        )
        return MeshSpring(known.flank, loads, approach, tilt, tangent)


def together(
    model: Model, applied: Array, reacting: str, curves: Sequence[ContactCurve], speed: float = 0.0
) -> tuple[Array, list[MeshSpring]]:
    """[case, coordinate] under the `applied` loads, and each mesh as a spring about its state there."""
    springs, shift = [curve.spring for curve in curves], None
    for _ in range(_MOST_STEPS):
        shift = deflection(model, applied, reacting, springs, shift, speed)
        moved, miss = [], 0.0
        for mesh, curve, spring in zip(model.meshes, curves, springs, strict=True):
            approach, tilt = mesh.jacobians[spring.flank, [FORCE, MOMENT]] @ shift.T
            moved.append(curve.spring_at(approach, tilt))
            miss = max(miss, np.abs(moved[-1].loads - spring.loads_at(approach, tilt))[:, FORCE].max())
        springs = moved
        if miss <= _TOLERANCE * max(spring.loads[:, FORCE].max() for spring in springs):
            return shift, springs
    advice = "Check the pins' errors and the supports."
    if model.forces:
        advice = "Check that the forces leave a load on the flanks that the torque loads, or reverse the torque."
    raise ComputationError(f"The meshes found no equilibrium together. {advice}")
