"""The modes of a model about its loaded state."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dynamics._matrices import eigh, null_space
from dynamics._model.assembly import Model
from dynamics._model.elements import FORCE, MOMENT
from dynamics._model.equilibrium import MeshSpring, deflection, end_torque
from dynamics._model.mode_names import mode_name
from geometry._base.errors import warn
from geometry._base.types import Array


@dataclass(frozen=True, eq=False)
class Mode:
    """A natural mode of the linearised gearbox.

    Attributes:
        frequency: The undamped natural frequency (Hz).
        damping_ratio: Its damping, as a share of critical.
        name: What moves in it, in words.
        mesh_share: The meshes' share of the strain energy. The larger it is, the more the transmission error excites
            the mode.
        energy: Each moving coordinate's share of the kinetic energy, by name.
        shape: The complex amplitudes of those coordinates, in the same order.
        stage_shares: `mesh_share`, for each stage by name.
    """

    frequency: float
    damping_ratio: float
    name: str
    mesh_share: float
    energy: dict[str, float]
    shape: np.ndarray
    stage_shares: dict[str, float]


class LinearModel:
    """A model that is linear about its equilibrium under a `torque` on the input (`side` 0) or the output (1).

    Each mesh is one of the `springs`, with one of the `dampers` (N·s/m) beside it. `force_stiffness` is the slope of
    each of the users' forces there. `supports` and `support_damping` are the matrices of all but the meshes.
    """

    def __init__(
        self, model: Model, springs: Sequence[MeshSpring], dampers: Sequence[float], torque: float, side: int
    ) -> None:
        self.model, moving = model, np.ix_(model.moving, model.moving)
        force_rows = model.force_rows([spring.flank for spring in springs])
        self.force_stiffness, force_damping = _force_slopes(model, force_rows, springs, torque, side)
        self.supports = model.stiffness + force_rows.T * self.force_stiffness @ force_rows
        self.support_damping = model.damping + force_rows.T * force_damping @ force_rows

        self._mass, self._damping = model.mass[moving], self.support_damping[moving]
        self._stages = {mesh.stage_name: np.zeros_like(self._mass) for mesh in model.meshes}
        for mesh, spring, damper in zip(model.meshes, springs, dampers, strict=True):
            rows = mesh.jacobians[spring.flank][[FORCE, MOMENT]][:, model.moving]
            self._stages[mesh.stage_name] += rows.T @ spring.slopes[0, [FORCE, MOMENT]] @ rows
            self._damping += damper * np.outer(rows[0], rows[0])
        self._stiffness = self.supports[moving] + sum(self._stages.values())

        elastic = np.eye(len(model.moving)) if model.held else null_space(model.rigid_part[None] / model.lengths)
        elastic = elastic / model.lengths[model.moving, None]
        squares, shapes = eigh(elastic.T @ self._stiffness @ elastic, elastic.T @ self._mass @ elastic)
        if squares[0] < 0 and (self.force_stiffness < 0).any():
            warn("forces: a negative slope makes the static equilibrium unstable, so its modes are not meaningful.")
        self.rates, self.shapes = np.sqrt(np.abs(squares)), elastic @ shapes
        """At rest, with unit modal masses, and without the rotation of the whole."""
        self._gyroscopic = self.shapes.T @ model.gyroscopic[moving] @ self.shapes
        self._centrifugal = self.shapes.T @ model.centrifugal[moving] @ self.shapes
        self._last_whirl = 0.0, (self.rates, self.shapes)

    def _whirl(self, speed: float) -> tuple[Array, np.ndarray]:
        known_at, known = self._last_whirl
        if speed != known_at:
            self._last_whirl = speed, (known := self._solved_whirl(speed))
        return known

    def _solved_whirl(self, speed: float) -> tuple[Array, np.ndarray]:
        """The rates and the shapes at an input speed, from the equations in the first order.

        The state is each mode's shift times its rate, and its speed. Without centrifugal terms that is Hermitian.
        """
        if not (speed and self._gyroscopic.any()):
            return self.rates, self.shapes
        size, rates = len(self.rates), np.diag(self.rates)
        softened = rates + speed**2 * self._centrifugal / self.rates
        matrix = -1j * np.block([[0 * rates, rates], [-softened, -speed * self._gyroscopic]])
        turning, vectors = np.linalg.eig(matrix) if self._centrifugal.any() else np.linalg.eigh(matrix)
        forwards = np.argsort(turning.real)[size:]
        return turning.real[forwards], self.shapes @ vectors[size:, forwards]

    def frequencies(self, speed: float) -> Array:
        """In Hz and rising. A planetary stage's are those seen from its carrier."""
        return self._whirl(speed)[0] / math.tau

    @property
    def slowest(self) -> float:
        """The lowest frequency at rest, in Hz."""
        return float(self.rates[0]) / math.tau

    def slowest_decay(self, speed: float) -> float:
        """The minimum ζω of any mode, in 1/s."""
        frequencies, damping_ratios, _ = self.resonances(speed)
        return math.tau * float((frequencies * damping_ratios).min())

    def resonances(self, speed: float) -> tuple[Array, Array, Array]:
        """The `frequency`, the `damping_ratio` and the `mesh_share` of all the `modes`, which are slow to name."""
        rates, shapes = self._whirl(speed)
        matrices = self._mass, self._stiffness, self._damping, np.sum(list(self._stages.values()), axis=0)
        kinetic, strain, lost, in_meshes = (_energies(matrix, shapes).sum(axis=0) for matrix in matrices)
        return rates / math.tau, lost / (rates * kinetic + strain / rates), in_meshes / strain

    def fastest_decay(self, load_slope: float) -> float:
        """A bound on the rate of any overdamped motion, in 1/s. A load that grows with speed is a damper too, with
        this slope at the input."""
        on_load = self.model.ratio * self.model.row(self.model.loaded)[self.model.moving]
        damping = self._damping + load_slope * np.outer(on_load, on_load)
        return float(eigh(damping, self._mass)[0][-1])

    @cached_property
    def _modes_at_rest(self) -> list[Mode]:
        return self._modes(0.0)

    def modes(self, speed: float) -> list[Mode]:
        return self._modes(speed) if speed and self._gyroscopic.any() else self._modes_at_rest

    def _modes(self, speed: float) -> list[Mode]:
        model, (rates, shapes) = self.model, self._whirl(speed)
        kinetic, strain = _energies(self._mass, shapes), _energies(self._stiffness, shapes).sum(axis=0)
        _, ratios, _ = self.resonances(speed)
        in_stages = {name: _energies(matrix, shapes).sum(axis=0) / strain for name, matrix in self._stages.items()}
        names, found = [model.coordinates[i] for i in model.moving], []
        for k, shape in enumerate(shapes.T):
            energy, whole = np.abs(kinetic[:, k] / kinetic[:, k].sum()), np.zeros(len(model.coordinates), complex)
            whole[model.moving] = shape
            shares = {stage: float(own[k]) for stage, own in in_stages.items()}
            name = mode_name(model, whole, energy, shares, self.supports / strain[k])
            by_name = dict(zip(names, energy.tolist(), strict=True))
            frequency = float(rates[k] / math.tau)
            found.append(Mode(frequency, float(ratios[k]), name, sum(shares.values()), by_name, shape, shares))
        return found


def _energies(matrix: Array, shapes: np.ndarray) -> Array:
    """[coordinate, mode]."""
    return (shapes.conj() * (matrix @ shapes)).real


def _force_slopes(model: Model, force_rows: Array, springs: Sequence[MeshSpring], torque: float, side: int) -> Array:
    """[stiffness or damping, force], in the equilibrium."""
    if not model.forces:
        return np.zeros((2, 0))
    (shift,) = deflection(model, *end_torque(model, torque, side), springs)
    displacements = force_rows @ shift
    laws = [force.law for force in model.forces]
    return np.transpose([(law.stiffness(x), law.damping(x)) for law, x in zip(laws, displacements, strict=True)])
