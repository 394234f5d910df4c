"""The numbers and the tabulated functions that make a system's symbolic equations whole."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from dynamics._contact.checks import check_gearbox
from dynamics._contact.errors import mesh_error
from dynamics._contact.runout import GAP, runout_effects
from dynamics._contact.sliding import depends_on_contact
from dynamics._efficiency.heat import at_working_temperature
from dynamics._model.elements import FORCE, MOMENT, MeshElement
from dynamics._model.equations import Equations, equations_of
from dynamics._model.layout import model_of
from dynamics._model.mesh_terms import FLANKS, Terms
from dynamics._motion.compiled import CompiledSystem
from dynamics._motion.kernel import layout
from dynamics._motion.kernel.arrays import address_of
from dynamics._motion.kernel.rates import right_hand_side
from dynamics._motion.simulation import Simulation
from dynamics._motion.sparse import turning_row
from dynamics._motion.start import equilibrium
from dynamics._operation import Operation, Solver
from dynamics._train import Gearbox
from geometry._base.errors import InputError

_TOUCH = 1e-6
"""Of the deflection: how closely first touch is found. The stiffness makes up for the rest, so the force is exact."""
_STEP = 1e-4
"""In mesh cycles, for the slope of the gap."""
_DRAG_HEADROOM = 1.5
_WILD = 4.0
"""Times the force map's maximum. A force beyond this is from a solver's trial step, so the map does not grow."""


def system_equations(gearbox: Gearbox, operation: Operation | None) -> Equations:
    if operation is None:
        model = model_of(gearbox)
        return equations_of(model, [_terms(mesh) for mesh in model.meshes])
    if not operation.steady:
        raise InputError('operation: the equations take a constant speed and torque, with drive "speed" or "torque".')

    check_gearbox(gearbox)
    gearbox, (speed, torque) = at_working_temperature(gearbox, operation), operation.point()
    simulation = Simulation.of(gearbox, operation, Solver(), (speed, speed), torque, _DRAG_HEADROOM)
    initial_state = tuple(equilibrium(simulation)[: simulation.steps.first_work].tolist())
    terms = [_running_terms(simulation, number, speed) for number in range(len(simulation.meshes))]
    equations = equations_of(simulation.model, terms, _drive_numbers(simulation, speed))
    return replace(equations, initial_state=initial_state)


def _terms(mesh: MeshElement) -> Terms:
    stage = mesh.stage
    coefficient: Any = 1 if depends_on_contact(stage.mesh.friction) else stage.mesh.friction
    return Terms(
        name=mesh.name if stage._place else "",
        first_phase=float(mesh.phase) or 0,
        cycles=mesh.cycles,
        has_linear_damper=stage.mesh.damper == "linear",
        numbers={"j": stage.pair.line_backlash, "mu": coefficient},
    )


def _running_terms(simulation: Simulation, number: int, speed: float) -> Terms:
    mesh = simulation.meshes[number]
    terms = _terms(mesh.element)
    return replace(
        terms,
        first_phase=float(simulation.compiled.mesh_records["first_phase"][number]) or 0,
        loaded_flank=mesh.flank,
        turning=turning_row(simulation.model, mesh.element) if simulation.drive.follows else None,
        numbers={"c": mesh.damper, **terms.numbers},
        functions=_Tables(simulation, number, speed, terms.numbers["mu"]).functions(),
    )


def _drive_numbers(simulation: Simulation, speed: float) -> dict[str, float]:
    point, drive = simulation.drive.points(np.array([speed]), np.zeros(1))[0], simulation.compiled.system[0]["drive"]
    numbers = {"T_in": point["input_torque"], "T_rated": point["rated_torque"], "T_offset": point["torque_offset"]}
    numbers |= {"Omega": speed, "n": drive["exponent"], "omega_rated": drive["rated_speed"]}
    numbers |= {name: drive[name] for name in ("input_ripple", "load_ripple", "ripple_per_cycle")}
    return {name: float(value) or 0 for name, value in numbers.items()}


class _Contact(NamedTuple):
    """By the names of their functions: the stiffness, the load's arm, the three friction loads over μ and the force,
    the slope of the gap and that of the strain energy."""

    k: float = 0.0
    a: float = 0.0
    q: float = 0.0
    m: float = 0.0
    p: float = 0.0
    o: float = 0.0
    w: float = 0.0


class _Tables:
    """Reads one mesh's tables, by evaluating at rest a kernel that has only this mesh, without its damper."""

    def __init__(self, simulation: Simulation, number: int, speed: float, coefficient: float) -> None:
        self._speed, self._coefficient = speed, coefficient or 1.0
        self._mesh, self._drag = simulation.meshes[number], simulation.drags[number]
        self._mesh.maps.grow(0.0, (np.inf, -np.inf), [1 - self._mesh.flank])
        self._compiled = CompiledSystem(simulation.drive, simulation.meshes, simulation.drags, simulation.steps)
        self._record, self._point = self._compiled.mesh_records[number], np.zeros(1, layout.POINT)
        self._record["dampers"], self._record["has_linear_damper"] = 0.0, False
        self._record["first_phase"] = 0.0
        system = self._compiled.system[0]
        system["meshes"], system["mesh_count"] = address_of(self._compiled.mesh_records[number:]), 1
        system["drive"]["follows"] = False

        jacobians = self._mesh.element.jacobians[:, [FORCE, MOMENT]][..., simulation.model.moving]
        self._to_state = np.zeros((2, len(simulation.steps.allowed), 2))
        self._to_state[:, : jacobians.shape[-1]] = np.linalg.pinv(jacobians)
        self._touch, self._contact = lru_cache(4)(self._first_touch), lru_cache(4)(self._pressed)

    def functions(self) -> dict[str, Callable[..., float]]:
        found: dict[str, Callable[..., float]] = {}
        for flank, ending in enumerate(FLANKS):
            found[f"e_{ending}"] = partial(self._touch, flank)
            found |= {f"{name}_{ending}": partial(self._of_contact, name, flank) for name in _Contact._fields}
            if self._mesh.stage.mesh.damper == "linear":
                found[f"o_{ending}"] = partial(self._gap_slope, flank)
        names = "drag_1", "drag_2", "pocket_r", "pocket_t"
        return found | {name: partial(self._oil_load, load) for load, name in enumerate(names)}

    def _state(self, flank: int, phase: float, approach: float, tilt: float) -> np.ndarray:
        """For an approach beyond the backlash."""
        self._point["phase"], self._point["speed"] = phase / self._record["pace"], self._speed
        return self._to_state[flank] @ [approach + flank * self._mesh.stage.pair.line_backlash, tilt]

    def _first_touch(self, flank: int, phase: float, tilt: float = 0.0) -> float:
        record, rates = self._record["flanks"][flank], np.empty(self._to_state.shape[1])

        def touches(approach: float) -> bool:
            right_hand_side(self._state(flank, phase, approach, tilt), 0.0, self._compiled.system, self._point, rates)
            return bool(record["damper_factor"])

        apart, step = record["minimum_gap"] - abs(tilt) * record["longest_arm"], self._mesh.deflection
        while step < self._mesh.stage.pair.module and not touches(apart + step):
            apart, step = apart + step, 2 * step
        while step > _TOUCH * self._mesh.deflection:
            step /= 2
            apart += 0.0 if touches(apart + step) else step
        return float(apart)

    def _pressed(self, flank: int, phase: float, depth: float, *tilt: float) -> _Contact:
        if not depth > 0:
            return _Contact()
        state = self._state(flank, phase, self._touch(flank, phase, *tilt) + depth, sum(tilt))
        right_hand_side(state, 0.0, self._compiled.system, self._point, np.empty(len(state)))
        if self._record["elastic_force"] < _WILD * self._mesh.maps.grid.maximum_force:
            self._compiled.evaluate(self._point, 0.0, state)
        inputs = self._compiled.inputs[self._record["column"] :]
        force, moment, *friction = inputs[layout.FIRST_LOAD + layout.LOADS * flank :][: layout.LOADS].tolist()
        if not force:
            return _Contact()
        q, m, p = (load / force / self._coefficient for load in friction)
        opening = self._record["flanks"][flank]["opening"]
        return _Contact(force / depth, moment / force, q, m, p, opening, inputs[layout.REACTION])

    def _of_contact(self, name: str, flank: int, *arguments: float) -> float:
        return float(getattr(self._contact(flank, *map(float, arguments)), name))

    def _gap_slope(self, flank: int, phase: float) -> float:
        stage, phases = self._mesh.stage, phase + _STEP * np.array([-0.5, 0.5])
        gaps = (1 - 2 * flank) * mesh_error(stage.mesh, phases) + runout_effects(stage.pair, flank, phases)[GAP]
        return float(gaps[1] - gaps[0]) / _STEP

    def _oil_load(self, load: int, phase: float, speed: float, force: float = 0.0) -> float:
        """At the speed of the gear that it acts on, or for the pockets' force the pinion's."""
        stage, drag = self._mesh.stage, self._drag
        in_the_backlash = self._state(0, phase, -stage.pair.line_backlash / 2, 0.0)
        speed *= stage.pair.ratio if load == layout.GEAR_DRAG else 1.0
        self._point["speed"] = speed / self._mesh.element.gearing
        right_hand_side(in_the_backlash, 0.0, self._compiled.system, self._point, np.empty(len(in_the_backlash)))
        found = float(self._compiled.inputs[self._record["column"] + load])
        if load > layout.GEAR_DRAG:
            return found
        return found + float(drag.torque(speed, force, load) - drag.torque(speed, self._record["elastic_force"], load))
