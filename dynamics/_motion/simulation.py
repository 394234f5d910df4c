"""A model made ready to move: its parts, each built by itself, and the kernel that joins them."""

import math
from copy import copy
from fractions import Fraction
from functools import cached_property

import numpy as np

from dynamics._contact.checks import in_its_stage
from dynamics._contact.errors import hunting_cycles, teeth_are_alike
from dynamics._contact.limits import NEGLIGIBLE, lightest_force, working_torque
from dynamics._contact.train_statics import mesh_loads
from dynamics._efficiency.point import losses_at
from dynamics._model.assembly import Model
from dynamics._model.elements import MeshElement
from dynamics._model.equilibrium import added_by_forces, braking_torque, leverages, torque_at_input
from dynamics._model.layout import model_of
from dynamics._model.modes import LinearModel
from dynamics._motion.compiled import CompiledSystem
from dynamics._motion.drag import DragTable
from dynamics._motion.drive import Drive
from dynamics._motion.mesh import LoadedMesh
from dynamics._motion.modal import Modal
from dynamics._motion.steps import step_control
from dynamics._operation import Operation, Solver
from dynamics._train import Gearbox
from geometry._base.types import Values

_LONGEST_PATTERN = 10**6
"""In mesh cycles. Meshes that repeat only after more are as good as incommensurate."""
_MOST_FRICTION = 0.5
"""Of the power."""
_VARYING_TEETH_COST = 10
"""How much longer a mesh cycle takes if its lines are solved one by one."""


class Simulation:
    """For the input's `speeds` from the first to the second, and a given `torque` that is the maximum to come.

    `linear` is the model about that load. The drag is tabulated further, by the factor `headroom`, and a friction
    law keeps its last value there. Phases count the fastest mesh's cycles.
    """

    def __init__(
        self,
        model: Model,
        operation: Operation,
        solver: Solver,
        speeds: tuple[float, float],
        torque: float,
        headroom: float = 1.0,
    ) -> None:
        self.model, self.solver = model, solver
        drive, (slowest, fastest) = Drive(model, operation, speeds, torque), speeds
        self._leverage, self._static_forces = leverages(model), dict[tuple[int, float], float]()
        estimates, self.meshes = [], list[LoadedMesh]()
        for element, leverage in zip(model.meshes, self._leverage, strict=True):
            with in_its_stage(element.stage):
                estimates.append(_LossEstimate(element, leverage, drive))
                self.meshes.append(_loaded_mesh(estimates[-1], drive))
        self._friction_share = sum(estimate.friction_share for estimate in estimates)

        self.drive = drive.with_losses(self._lost_torque)
        self.force_rows = model.force_rows([mesh.flank for mesh in self.meshes])
        self.drags = self._drag_tables(slowest / headroom, fastest * headroom)
        springs, dampers = [mesh.spring for mesh in self.meshes], [mesh.damper for mesh in self.meshes]
        self.linear = LinearModel(model, springs, dampers, torque, drive.side)

        lost_in_a_cycle = abs(sum(estimate.power for estimate in estimates)) / (fastest * model.meshes[0].cycles)
        self.steps = step_control(self.linear, self.meshes, self.drive, solver.tolerance, lost_in_a_cycle)
        self.modal = Modal(self.linear, self.steps)

    @cached_property
    def compiled(self) -> CompiledSystem:
        """It needs the force maps, which the frequency domain does without."""
        for mesh in self.meshes:
            with in_its_stage(mesh.stage):
                _ = mesh.maps
        return CompiledSystem(self.drive, self.meshes, self.drags, self.steps)

    def linear_at(self, speed: float) -> LinearModel:
        """About the load at this speed of the input. It differs from `linear` where the load changes over a sweep."""
        nodes = self.drive.load_speeds
        if len(nodes) == 1 or not self.drive.torque:
            return self.linear
        node = float(np.interp(math.log(speed), np.log(nodes), np.arange(len(nodes))))
        springs, dampers = zip(*(mesh.linear_between(node) for mesh in self.meshes), strict=True)
        return LinearModel(self.model, springs, dampers, float(self.drive.torque_at(speed)), self.drive.side)

    def independent_copy(self) -> "Simulation":
        """One that another thread may use meanwhile. It has its own kernel, and its force maps grow by themselves."""
        other = copy(self)
        other.meshes = [copy(mesh) for mesh in self.meshes]
        for mesh in other.meshes:
            mesh.maps = copy(mesh.maps)
        other.compiled = CompiledSystem(self.drive, other.meshes, self.drags, self.steps)
        return other

    @classmethod
    def of(
        cls,
        gearbox: Gearbox,
        operation: Operation,
        solver: Solver,
        speeds: tuple[float, float],
        torque: float,
        headroom: float = 1.0,
    ) -> "Simulation":
        return cls(model_of(gearbox, held=operation.drive == "speed"), operation, solver, speeds, torque, headroom)

    def _drag_tables(self, low: float, high: float) -> list[DragTable]:
        gearings = (mesh.element.gearing for mesh in self.meshes)
        return [DragTable(m.stage, g * low, g * high, m.force) for m, g in zip(self.meshes, gearings, strict=True)]

    def drag_torque(self, speed: Values, torque: Values) -> Values:
        """The mean of all drag, at the input, for the input's speed and torque."""
        total = 0.0
        for mesh, drag, leverage in zip(self.model.meshes, self.drags, self._leverage, strict=True):
            on_pinion, on_gear = (drag.torque(mesh.gearing * speed, leverage * torque, gear) for gear in (0, 1))
            total += mesh.gearing * (on_pinion + on_gear / mesh.stage.pair.ratio)
        return total

    def _lost_torque(self, speed: Values, torque: Values) -> Values:
        return self._friction_share * abs(torque) + self.drag_torque(speed, torque) + self.braking_torque

    @cached_property
    def braking_torque(self) -> float:
        return braking_torque(self.model)

    def nominal_force(self, mesh: int, speed: float) -> float:
        """What the given torque and the users' forces put on a mesh's line of action, in statics."""
        given = float(self.drive.torque_at(speed))
        of_torque = self._leverage[mesh] * given / (self.model.ratio if self.drive.side else 1)
        if not self.model.forces:
            return of_torque
        if (mesh, given) not in self._static_forces:
            self._static_forces[mesh, given] = self._of_forces(mesh, given)
        return self._without_rounding(mesh, of_torque + self._static_forces[mesh, given])

    def _of_forces(self, mesh: int, torque: float) -> float:
        """What the users' forces add to a mesh's static force, under this given torque."""
        added = added_by_forces(self.model, torque, self.drive.side, [each.spring for each in self.meshes])[mesh]
        return self._without_rounding(mesh, float(added))

    def _without_rounding(self, mesh: int, force: float) -> float:
        return force if abs(force) > NEGLIGIBLE * lightest_force(self.meshes[mesh].stage.pair) else 0.0

    def speed_up_to(self, high: float) -> None:
        """Tabulate the drag and the friction anew, from rest to this speed of the input."""
        for mesh in self.meshes:
            mesh.set_speeds(0.0, mesh.element.gearing * high)
        self.drags = self._drag_tables(0.0, high)
        self.compiled.take_tables(self.drags)

    def pattern(self, speed: float) -> int:
        """The mesh cycles after which the meshes, with their faults and errors, and all other excitation repeat."""
        first = self.model.meshes[0].cycles
        repeats = (_repeats_after(mesh, first) for mesh in self.model.meshes)
        return math.lcm(*repeats, self.drive.forcing_cycles(speed))

    def pattern_cost(self, speed: float) -> int:
        """In cycles of one mesh whose teeth are all alike."""
        costs = (1 if teeth_are_alike(mesh.stage.pair) else _VARYING_TEETH_COST for mesh in self.meshes)
        return self.pattern(speed) * sum(costs)


def _repeats_after(mesh: MeshElement, first_mesh_cycles: float) -> int:
    pace = Fraction(mesh.cycles / first_mesh_cycles).limit_denominator(_LONGEST_PATTERN)
    return (pace / hunting_cycles(mesh.stage.pair)).denominator


class _LossEstimate:
    """A mesh's steady losses at the drive's top speed.

    `gearing` turns the drive's given torque into that on the mesh's gear of the same side, and `mesh_torque` is what
    the teeth carry of that. `friction_share` is of the input's power.
    """

    def __init__(self, element: MeshElement, leverage: float, drive: Drive) -> None:
        pair, side, fastest = element.stage.pair, drive.side, drive.speeds[1]
        self.element = element
        self.gearing = leverage * pair.base_radii[side] / (drive.model.ratio if side else 1)
        of_forces_alone = 0.0
        if (place := element.stage._place) and place.is_carried and (drive.torque or drive.model.forces):
            loads = mesh_loads(place.train, torque_at_input(drive.model, drive.torque, side))
            carried = loads[place.mesh].torque * pair.base_radii[side] / pair.base_radii[0]
            if drive.torque:
                self.gearing = carried / drive.torque
            else:
                of_forces_alone = carried
        torque = self.gearing * float(drive.torque_at(fastest)) + of_forces_alone
        steady = losses_at(element.stage, element.gearing * fastest, torque, side)
        self.power, self.mesh_torque = steady.power.total_loss, steady.mesh_torque

        force = abs(working_torque(pair, steady.mesh_torque, side)) / pair.base_radii[side]
        input_power = fastest * force / abs(leverage)
        self.friction_share = min(steady.power.losses["friction"] / input_power, _MOST_FRICTION)


def _loaded_mesh(estimate: _LossEstimate, drive: Drive) -> LoadedMesh:
    """It is sized for the mean torque, or for a greater ripple. Without either, the teeth carry only the drag."""
    element, ripple = estimate.element, drive.operation.torque_ripple
    given = drive.torque_at(drive.load_speeds) if len(drive.load_speeds) > 1 else np.array([drive.torque])
    torques = estimate.gearing * np.copysign(np.maximum(np.abs(given), ripple), given)
    if not torques.any():
        torques += estimate.mesh_torque
    peak = abs(estimate.gearing) * (abs(drive.torque) + ripple)
    speeds = element.gearing * drive.speeds[0], element.gearing * drive.speeds[1]
    return LoadedMesh(element, drive.model.mesh_mass(element), torques.tolist(), drive.side, peak, speeds)
