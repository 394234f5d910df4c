"""A system in the kernel's records, and the means to integrate it."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numba
import numpy as np

from dynamics._model.elements import ForceElement
from dynamics._motion import records
from dynamics._motion.drag import DragTable
from dynamics._motion.drive import Drive
from dynamics._motion.kernel import layout
from dynamics._motion.kernel.arrays import LAW_SIGNATURE, address_of
from dynamics._motion.kernel.rates import address_of_equations, nudged_rates, right_hand_side
from dynamics._motion.mesh import LoadedMesh
from dynamics._motion.solvers import Problem, failure, integrate
from dynamics._motion.sparse import Rows
from dynamics._motion.steps import Steps
from geometry._base.errors import ComputationError, InputError
from geometry._base.types import Array

_GENTLE = 16
"""A gentle motion's longest step is that for so many times its tolerance."""
_CHECK_THE_LAWS = (
    "Check the forces first: a law gives the force that resists x, so a spring is +k·x and a damper +c·rate."
)


class CompiledSystem:
    """`system` is the kernel's record, and `mesh_records` are its meshes'. It keeps alive all that they point to.

    `inputs` and the records hold what the last evaluation found.
    """

    def __init__(self, drive: Drive, meshes: Sequence[LoadedMesh], drags: Sequence[DragTable], steps: Steps) -> None:
        self._model, self._meshes, self._steps = drive.model, meshes, steps
        model, rows = drive.model, Rows(drive.model, drive.follows, [mesh.flank for mesh in meshes])
        self.channels, self.inputs = rows.channels, np.zeros(rows.matrix.shape[1])
        self.inputs[layout.ONE] = 1.0
        self._starts, self._groups = rows.packed()
        self.observed_columns = rows.observed_columns

        self.mesh_records = np.zeros(len(meshes), layout.MESH)
        self.mesh_records["row"], self.mesh_records["column"] = rows.mesh_rows, rows.mesh_columns
        for record, mesh in zip(self.mesh_records, meshes, strict=True):
            records.fill_mesh(record, mesh, model, drive.follows)
        self.take_tables(drags)

        self._laws = [_compiled_law(force) for force in model.forces]
        self._forces = np.zeros(len(model.forces), layout.FORCE)
        self._forces["row"], self._forces["column"] = rows.force_rows, rows.force_columns
        self._forces["law"] = [law.address for law in self._laws]
        for record, force, row in zip(
            self._forces, model.forces, model.force_rows([mesh.flank for mesh in meshes]), strict=True
        ):
            if force.law.can_stick and (mobility := model.mobility(row)):
                record["mass"] = 1 / mobility

        self.system = np.zeros(1, layout.SYSTEM)
        system = self.system[0]
        drive.fill(system["drive"])
        system["equations"] = address_of_equations()
        system["size"], system["gyroscopic"] = len(model.moving), model.gyroscopic.any()
        system["centrifugal"] = model.centrifugal.any()
        system["first_channel"], system["sticking_time"] = rows.first_channel, steps.sticking_time
        system["starts"], system["row_count"] = address_of(self._starts), len(rows.matrix)
        system["groups"], system["group_count"] = address_of(self._groups), len(self._groups)
        starts, columns, values = rows.in_bands()
        sums = np.zeros((len(starts) - 1, layout.BAND_ROWS))
        self._bands = {"band_starts": starts, "band_columns": columns, "band_values": values, "band_sums": sums}
        for name, array in self._bands.items():
            system[name] = address_of(array)
        system["band_count"], system["band_column_count"] = len(sums), len(columns)
        system["inputs"], system["column_count"] = address_of(self.inputs), len(self.inputs)
        system["meshes"], system["mesh_count"] = address_of(self.mesh_records), len(meshes)
        system["forces"], system["force_count"] = address_of(self._forces), len(self._forces)

    def take_tables(self, drags: Sequence[DragTable]) -> None:
        """These, and the meshes' friction and force maps as they now are."""
        self._drags = drags
        for record, mesh, drag in zip(self.mesh_records, self._meshes, drags, strict=True):
            record["drag"] = 0 if drag.record is None else address_of(drag.record)
            records.fill_friction(record["friction"], mesh)
        self.take_maps()

    def take_maps(self) -> None:
        self._maps = [mesh.maps.built for mesh in self._meshes]
        for record, mesh in zip(self.mesh_records, self._meshes, strict=True):
            records.fill_maps(record, mesh.maps)

    def narrow_maps(self) -> bool:
        """Go back to the finest force maps. Says whether that changed anything."""
        changed = [mesh.maps.narrow() for mesh in self._meshes]
        if any(changed):
            self.take_maps()
        return any(changed)

    def _forget_what_was_asked(self) -> None:
        meshes = self.mesh_records
        meshes["asked_force"], meshes["flanks"]["is_asked_for"] = 0.0, 0
        meshes["asked_minimum_tilt"], meshes["asked_maximum_tilt"] = math.inf, -math.inf

    def _grow_maps(self) -> bool:
        """To what was asked of them. Says whether any did."""
        grew = False
        for record, mesh in zip(self.mesh_records, self._meshes, strict=True):
            tilts = float(record["asked_minimum_tilt"]), float(record["asked_maximum_tilt"])
            flanks = record["flanks"]["is_asked_for"].nonzero()[0].tolist()
            if mesh.maps.grow(float(record["asked_force"]), tilts, flanks):
                self.take_maps()
                grew = True
        return grew

    def integrate(
        self,
        method: str,
        points: np.ndarray,
        states: Array,
        times: Array,
        allowed: Array,
        speed: float,
        finer: float = 1.0,
        is_gentle: bool = False,
    ) -> tuple[Array, Array]:
        """From each row of `states` at its point. Returns the first one's states at the times, and every one's last.

        A stretch that went beyond a force map is thrown away, and done again on a wider one. `finer` multiplies the
        tolerance. A motion that `is_gentle` has no corners, not even in the force map, which allows longer steps.
        """
        stable = self._steps.stable_step if method == "compiled" else math.inf
        share = min(_GENTLE * finer, 1.0) if is_gentle else finer
        lengths = min(self._steps.longest_step(speed, share), stable), self._steps.sharp_step(finer)
        try:
            return self._on_wide_enough_maps(
                method, Problem((self.system, points), states, finer * allowed, *lengths), times
            )
        except ComputationError as error:
            raise self._blamed_on_forces(error) from None

    def _on_wide_enough_maps(self, method: str, given: Problem, times: Array) -> tuple[Array, Array]:
        while True:
            self._forget_what_was_asked()
            self._forces["failed"], self.system["corners"] = 0, 0
            problem = replace(given, states=given.states.copy())
            try:
                samples = integrate(method, problem, times)
                if not np.isfinite(samples[-1]).all():
                    raise failure("the motion grew without bound.")
            except ComputationError:
                if not self._grow_maps():
                    raise
            else:
                if not self._grow_maps():
                    return samples, problem.states

    def _blamed_on_forces(self, error: ComputationError) -> ComputationError:
        for record, force in zip(self._forces, self._model.forces, strict=True):
            if record["failed"]:
                x, rate, time = record["failed_at"]
                return ComputationError(
                    f"forces: the law of force {force.name} is not finite at x = {x:.4g}, rate = {rate:.4g} and time = "
                    f"{time:.4g}. Check its roots, powers and divisors, and that it resists the motion."
                )
        return ComputationError(f"{error} {_CHECK_THE_LAWS}") if self._model.forces else error

    def evaluate(self, point: np.ndarray, time: float, state: Array) -> Array:
        """The state's rates, on force maps that hold it."""
        while True:
            self._forget_what_was_asked()
            rates = right_hand_side(state, time, self.system, point, np.empty(len(state)))
            if not self._grow_maps():
                return rates

    @property
    def was_smooth(self) -> bool:
        """Whether the compiled loop's last motion crossed no corner, with each mesh on its loaded flank alone."""
        touching = (self.mesh_records["flanks"]["damper_factor"] > 0).tolist()
        return not self.system["corners"][0] and touching == [[not m.flank, bool(m.flank)] for m in self._meshes]

    def nudged_rates(self, points: np.ndarray, times: Array, states: Array, nudges: Array) -> Array:
        """[time, nudge, component], along a motion that has been integrated. Each nudge has its own point."""
        rates = np.empty((len(times), *nudges.shape))
        nudged_rates(self.system, points, times, states, nudges, np.empty(nudges.shape[1]), rates)
        return rates

    def stored_energy(self, point: np.ndarray, time: float, state: Array) -> float:
        """Kinetic and elastic, in J, but for that of the users' forces."""
        right_hand_side(state, time, self.system, point, np.empty(len(state)))
        model, size = self._model, len(self._model.moving)
        shift, speed = np.zeros(len(model.rigid)), self.inputs[layout.SPEED] * model.rigid
        shift[model.moving] = state[:size]
        speed[model.moving] += state[size : 2 * size]
        in_teeth = self.mesh_records["strain_energy"].sum()
        squared = self.inputs[layout.SPEED] ** 2
        # A planet that moves outwards gains kinetic energy, which the constant mass matrix does not see.
        in_springs = shift @ (model.stiffness + squared * model.centrifugal) @ shift / 2
        in_loads = (squared * model.centrifugal_load - model.load) @ shift
        return float(speed @ model.mass @ speed / 2 + in_springs + in_loads + in_teeth)


def _compiled_law(force: ForceElement) -> Any:
    try:
        return _machine_code(force.law.source)
    except numba.NumbaError as error:
        raise InputError(
            f"forces: the law of force {force.name}, {force.law.expression}, holds a function that cannot be compiled."
        ) from error


@lru_cache(maxsize=256)
def _machine_code(source: str) -> Any:
    namespace: dict[str, Any] = {"math": math, "__name__": "force_law"}
    exec(source, namespace)  # sympy has printed this from the expression.
    return numba.cfunc(LAW_SIGNATURE, error_model="numpy")(namespace["law"])
