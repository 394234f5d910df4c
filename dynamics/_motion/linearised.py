"""How small deviations from a smooth motion grow, from the equations linearised along it.

A deviation z obeys ż = (A + V(t)·R)·z. Only the meshes make that vary, and they see only the few rows R of the state:
their approaches and tilts, and the rates of these. So the constant part A is solved exactly, and the rest acts as an
impulse at each step (Strang's splitting). That costs about as much as integrating the motion once, where differences of
whole motions cost as much for each component. It does not hold across a corner, as where teeth part.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dynamics._contact.errors import hunting_cycles
from dynamics._model.elements import FORCE, MOMENT
from dynamics._motion.kernel.layout import INPUT
from dynamics._motion.run import PROBES, SteadyRun
from dynamics._motion.simulation import Simulation
from geometry._base.types import TINY, Array

_NUDGE = 1e-4
"""Of each component's unit: the step of the rates' differences."""
_STEPS_IN_A_CYCLE, _STEPS_IN_A_SPUR_CYCLE = 32, 128
"""At least. Spur teeth join in all at once, which makes a steep step in the stiffness."""
_HELICAL = 0.5
"""The overlap ratio from which teeth join in gradually."""
_MOST_STEPS = 50_000
"""In a motion that is linearised, whose states are all held at once."""
_AT_ONCE = 128
"""So many steps are multiplied together."""
_TERMS, _SQUARINGS = 7, 4
"""They give a step's exponential to 10⁻⁹."""
_INDEPENDENT = 1e-6
"""Rows of the meshes that differ from the others by less count as depending on them."""


@dataclass(frozen=True, eq=False)
class Motion:
    """`states` at equal steps of `times`, at one speed and trim, from this `phase` on."""

    speed: float
    trim: float
    phase: float
    times: Array
    states: Array

    @property
    def step(self) -> float:
        return float(self.times[1])


@dataclass(frozen=True, eq=False)
class _Varying:
    """Some of the `rows` R. `alone[row]` is the deviation that changes only that row, and `slopes[time, row]` are the
    rates that it causes, at times one `step` apart."""

    rows: Array
    alone: Array
    slopes: Array
    step: float

    @property
    def duration(self) -> float:
        return (len(self.slopes) - 1) * self.step

    def with_mean(self, constant: Array) -> Array:
        """The constant part, with the mean of these slopes in place of its own."""
        return constant + (self.slopes[:-1].mean(axis=0) - self.alone @ constant.T).T @ self.rows

    def transition(self, constant: Array) -> Array:
        """Each step is an impulse and then the exact solution. The first and the last impulse are halves."""
        impulses = self.step * (self.slopes - self.alone @ constant.T)
        impulses[[0, -1]] /= 2
        exact, transposed = _exponential(self.step * constant.T), np.eye(len(constant))
        for first in range(0, len(impulses) - 1, _AT_ONCE):
            steps = self.rows.T @ (impulses[:-1][first : first + _AT_ONCE] @ exact)
            steps += exact
            transposed = transposed @ _product(steps)
        return (transposed + transposed @ self.rows.T @ impulses[-1]).T


class Linearisation:
    """A deviation holds the deformation; the angle and the speed of the whole, and the input's work; and last the trim
    and the speed's logarithm, which stay as they are. `to_state` is [component of the state, all but the last two].

    The units make each of them move the first mesh by about the size of its vibration.
    """

    def __init__(self, simulation: Simulation) -> None:
        self._simulation, model, steps = simulation, simulation.model, simulation.steps
        mesh, size, count = simulation.meshes[0], len(model.moving), simulation.modal.count
        radius = mesh.element.gearing * mesh.stage.pair.base_radii[0]
        self.torque_unit, angle_unit = mesh.stiffness * steps.size * radius, steps.size / radius
        self.speed_unit = angle_unit * math.tau * steps.contact_frequency

        self.to_state, self._from_state = np.zeros((2, len(steps.allowed), count + 3))
        self.to_state[:, :count] = simulation.modal.to_state
        self._from_state[:, :count] = simulation.modal.deformation(np.eye(len(steps.allowed)))
        for k, unit in enumerate(() if model.held else (angle_unit, self.speed_unit)):
            self.to_state[k * size : (k + 1) * size, count + k] = unit * model.rigid[model.moving]
            self._from_state[k * size : (k + 1) * size, count + k] = model.rigid_part / unit
        work_unit = self.torque_unit / steps.cycles_per_radian
        self.to_state[steps.first_work + INPUT, -1] = work_unit
        self._from_state[steps.first_work + INPUT, -1] = 1 / work_unit
        self._unit = np.eye(count + 5)
        self.is_helical = all(mesh.stage.pair.overlap_ratio >= _HELICAL for mesh in simulation.meshes)

    def deviations(self, with_speed: bool, with_trim: bool) -> Array:
        """None at all, and then a unit of each part of the deformation, of the whole's speed, of the trim and of the
        speed's logarithm."""
        is_taken = [*[True] * self._simulation.modal.count, False, with_speed, False, with_trim, True]
        return np.vstack([np.zeros(len(is_taken)), self._unit[is_taken]])

    def steps_per_cycle(self, speed: float, cycles: float) -> int:
        """That a motion of so many mesh cycles needs; or none, if it cannot be linearised.

        A mesh that follows its gears, or a force of one's own, makes more of the equations vary.
        """
        simulation, steps = self._simulation, self._simulation.steps
        laws = [force.law for force in simulation.model.forces]
        if simulation.drive.follows or any(law.uses_time or not law.is_linear for law in laws):
            return 0
        of_the_modes = 1 / (steps.cycle_rate(speed) * min(steps.longest_step(speed), steps.stable_step))
        wanted = max(_STEPS_IN_A_CYCLE if self.is_helical else _STEPS_IN_A_SPUR_CYCLE, of_the_modes)
        return PROBES * math.ceil(wanted / PROBES) if wanted * cycles <= _MOST_STEPS else 0

    @cached_property
    def _varying(self) -> tuple[Array, Array, np.ndarray]:
        """The rows R; for each, the deviation that changes it alone; and the number of its mesh, or −1."""
        moving, rows, owners = self._simulation.model.moving, [], []
        for number, mesh in enumerate(self._simulation.meshes):
            for row in mesh.element.jacobians[mesh.flank][[FORCE, MOMENT]][:, moving]:
                for part in np.split(self.to_state[: 2 * len(moving)], 2) if row.any() else ():
                    rows.append(np.append(row @ part / np.linalg.norm(row @ part), [0.0, 0.0]))
                    owners.append(number)
        all_rows = np.array([*rows, self._unit[-1]])
        return all_rows, np.linalg.pinv(all_rows, _INDEPENDENT).T, np.array([*owners, -1])

    def _slopes(self, motion: Motion, samples: slice, deviations: Array) -> Array:
        """[sample, deviation, rate that it causes]."""
        nudges = _NUDGE * np.vstack([np.zeros(len(self._unit)), deviations])
        speeds, trims = motion.speed * np.exp(nudges[:, -1]), motion.trim + self.torque_unit * nudges[:, -2]
        points = self._simulation.drive.points(speeds, trims, motion.phase)
        times, states = (np.ascontiguousarray(values[samples]) for values in (motion.times, motion.states))
        rates = self._simulation.compiled.nudged_rates(points, times, states, nudges[:, :-2] @ self.to_state.T)
        changes = (rates[:, 1:] - rates[:, :1]).reshape(-1, rates.shape[2])
        return (changes @ self._to_slopes).reshape(len(times), len(deviations), -1)

    @cached_property
    def _to_slopes(self) -> Array:
        return np.pad(self._from_state, ((0, 0), (0, 2))) / _NUDGE

    def _constant_part(self, motion: Motion) -> Array:
        return self._slopes(motion, slice(1), self._unit)[0].T

    def transition(self, motion: Motion) -> Array:
        """The matrix that turns a deviation at the motion's start into that at its end."""
        rows, alone, _ = self._varying
        constant, total = self._constant_part(motion), self._unit
        for first in range(0, len(motion.times) - 1, _AT_ONCE):
            part = _Varying(rows, alone, self._slopes(motion, slice(first, first + _AT_ONCE + 1), alone), motion.step)
            total = part.transition(part.with_mean(constant)) @ total
        return total

    def has_mean(self, speed: float) -> bool:
        """Whether `mean_and_growth` applies: all the excitation repeats with each cycle of a mesh."""
        meshes = self._simulation.model.meshes
        repeats = [self._simulation.drive.forcing_cycles(speed), *(hunting_cycles(mesh.stage.pair) for mesh in meshes)]
        return max(repeats) == 1 and bool(self.steps_per_cycle(speed, meshes[0].cycles / meshes[-1].cycles))

    def mean_and_growth(self, run: SteadyRun) -> tuple[Array, float] | None:
        """The mean of the deformation's matrix (1/s), and the largest Lyapunov exponent per mesh cycle; or None if the
        motion has a corner. The meshes of each frequency go through one cycle of theirs, with the others at their mean.
        """
        model, count, (rows, alone, owners) = self._simulation.model, run.modal.count, self._varying
        varying: list[_Varying] = []
        for family in model.families:
            motion = self._motion_of(run, model.meshes[0].cycles / model.meshes[family[0]].cycles)
            if not self._simulation.compiled.was_smooth:
                return None
            own = np.isin(owners, family)
            varying.append(_Varying(rows[own], alone[own], self._slopes(motion, slice(None), alone[own]), motion.step))
        mean = self._constant_part(motion)
        for part in varying:
            mean = part.with_mean(mean)
        growths = []
        for part in varying:
            largest = np.abs(np.linalg.eigvals(part.transition(mean)[:count, :count])).max()
            growths.append(math.log(max(largest, TINY)) / (part.duration * run.rate))
        return mean[:count, :count], max(growths)

    def _motion_of(self, run: SteadyRun, cycles: float) -> Motion:
        """For so many mesh cycles from where the run stands, which is left as it is."""
        simulation, steps = self._simulation, math.ceil(cycles * self.steps_per_cycle(run.speed, 0))
        times, allowed = np.linspace(0, cycles / run.rate, steps + 1), run.strictness * simulation.steps.allowed
        point = simulation.drive.points(np.array([run.speed]), np.array([run.trim]), run.phase)
        states, _ = simulation.compiled.integrate("compiled", point, run.state[None], times, allowed, run.speed)
        return Motion(run.speed, run.trim, run.phase, times, states)


def _exponential(matrix: Array) -> Array:
    """By Taylor's series and squaring, for eigenvalues no larger than a stable step gives. scipy's is far slower."""
    unit = total = np.eye(len(matrix))
    for term in range(_TERMS, 0, -1):
        total = unit + matrix @ total / (term * 2**_SQUARINGS)
    for _ in range(_SQUARINGS):
        total = total @ total
    return total


def _product(matrices: Array) -> Array:
    """In their order, pair by pair."""
    while len(matrices) > 1:
        pairs = matrices[:-1:2] @ matrices[1::2]
        if len(matrices) % 2:
            pairs[-1] = pairs[-1] @ matrices[-1]
        matrices = pairs
    return matrices[0]
