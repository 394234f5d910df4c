"""The forced response in the frequency domain, for teeth that stay in contact.

Each mesh is linear about its static solution at every phase. With w for its approach and its tilt, its loads are

    L = L₀(φ) + S(φ)·(w − w₀(φ)) + D(φ)·ẇ − d(φ)·φ̇,

where S is the tangent stiffness, D the damper, and d the damper's share of the gap's own slope. So the static
transmission error, the friction and the wandering of the load along the face all excite, and the stiffness couples the
harmonics (Hill's method). Meshes of another frequency count with their mean stiffness. The teeth are all alike, and a
user's force counts with its slopes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dynamics._contact.checks import in_its_stage
from dynamics._contact.errors import common_gap
from dynamics._contact.sliding import depends_on_contact
from dynamics._contact.statics import Statics, solve_statics
from dynamics._model.elements import FORCE, MOMENT
from dynamics._model.equilibrium import MeshSpring
from dynamics._motion.mesh import LoadedMesh
from dynamics._motion.simulation import Simulation
from geometry._base.types import Array

HARMONICS = 6
"""Those that are reported."""
SOLVED = 12
"""Those that are solved for. Twice as many move the forces of a spur pair or of planets by less than 0.5 %."""
_LOAD_STEP, _FRICTION_STEP = 1.2, 2.0
"""The statics are solved at speeds so many times apart, where the load or the friction changes with the speed."""
_PHASES = 96
"""At which the lightest and the heaviest force are looked for."""


@dataclass(frozen=True, eq=False)
class _Series:
    """One mesh's terms as Fourier series in the train's phase, with the negative orders counted from the end.

    `stiffness` and `damping` are [order, load, approach or tilt]. The others are [order, load]: `excitation` is the
    load with the gears held in their mean place, and `opening` is what each mesh cycle per second takes from it.
    """

    force: Array
    stiffness: np.ndarray
    damping: np.ndarray
    excitation: np.ndarray
    opening: np.ndarray

    def towards(self, other: "_Series", share: float) -> "_Series":
        ends = zip(vars(self).values(), vars(other).values(), strict=True)
        return _Series(*(first + share * (second - first) for first, second in ends))


def _series(mesh: LoadedMesh, statics: Statics, mass: float, solved: int) -> _Series:
    stage, loads = mesh.stage, statics._loads
    place = np.transpose([(1 - 2 * mesh.flank) * statics.ste, statics.tilt])
    slopes = MeshSpring(mesh.flank, loads, place[:, 0], place[:, 1], statics._tangents).slopes
    held = loads - loads.mean(axis=0) - np.einsum("plw,pw->pl", slopes, place - place.mean(axis=0))

    gap = np.fft.rfft(common_gap(stage.pair, stage.mesh, mesh.flank, statics.phase))
    gap_slope = np.fft.irfft(1j * math.tau * np.arange(len(gap)) * gap, len(statics.phase))
    if stage.mesh.damper == "linear":
        shares = np.broadcast_to(np.eye(loads.shape[1])[FORCE], loads.shape)
    else:
        shares, gap_slope = loads / loads[:, FORCE, None], gap_slope + statics._opening
    damper = 2 * stage.mesh.damping_ratio * math.sqrt(statics.stiffness.mean() * mass) * shares

    orders = np.r_[: 2 * solved + 1, -2 * solved : 0]
    phases = statics.phase - mesh.element.phase_on(mesh.flank)
    waves = np.exp(-1j * math.tau * np.outer(orders, phases)) / len(phases)
    over_phase = slopes, damper[:, :, None] * shares[:, None, [FORCE, MOMENT]], held, damper * gap_slope[:, None]
    return _Series(loads[:, FORCE].mean(), *(np.tensordot(waves, values, 1) for values in over_phase))


@dataclass(frozen=True, eq=False)
class Harmonics:
    """One family's response at one speed. The complex amplitudes run over the harmonics from the first.

    `shift` is [harmonic, moving coordinate], `bearing_forces` is [harmonic, bearing and direction], and `dte` and
    `force`, along the line of action, are [harmonic, mesh]. `excitation` is the same for the family's meshes with the
    gears held. `dip` and `rise` are each mesh's lightest and heaviest force less its mean, over that mean.
    """

    shift: np.ndarray
    bearing_forces: np.ndarray
    dte: np.ndarray
    force: np.ndarray
    excitation: np.ndarray
    dip: Array
    rise: Array


class HarmonicBalance:
    """For the speeds and the loads of a steady simulation."""

    def __init__(self, simulation: Simulation, solved: int = SOLVED) -> None:
        self._simulation, self._solved, model = simulation, solved, simulation.model
        self.families, self._nodes = model.families, _nodes(simulation)
        self._tables = [[self._series_at(mesh, speed) for mesh in simulation.meshes] for speed in self._nodes.tolist()]

        moving, flanks = np.ix_(model.moving, model.moving), [mesh.flank for mesh in simulation.meshes]
        self._mass, self._gyroscopic = model.mass[moving], model.gyroscopic[moving]
        self._supports, self._centrifugal = simulation.linear.supports[moving], model.centrifugal[moving]
        self._damping = simulation.linear.support_damping[moving]
        self._jacobians = np.array([mesh.jacobians[f] for mesh, f in zip(model.meshes, flanks, strict=True)])
        self._jacobians = self._jacobians[..., model.moving]
        self._rows = self._jacobians[:, [FORCE, MOMENT]]

        # In the mean, a free train needs something that holds the rotation of the whole.
        stiffness = 0.0 if model.held else model.inertia * simulation.linear.rates[0] ** 2
        self._anchor = stiffness * np.outer(model.rigid_part, model.rigid_part)

        meshes, size = np.arange(len(flanks)), len(model.coordinates)
        self._springs = np.reshape(list(model.bearing_forces.values()), (-1, 2, size))[..., model.moving]
        reactions = [reaction.by_load[meshes, flanks] for reaction in model.reactions.values()]
        self._reactions = np.reshape(reactions, (-1, *self._jacobians.shape[:2]))

    def _series_at(self, mesh: LoadedMesh, speed: float) -> _Series:
        drive, element = self._simulation.drive, mesh.element
        torque = mesh.force * mesh.stage.pair.base_radii[drive.side] * float(drive.torque_at(speed)) / drive.torque
        with in_its_stage(mesh.stage):
            statics = solve_statics(mesh.stage, torque, drive.side, element.gearing * speed, even=True)
        return _series(mesh, statics, self._simulation.model.mesh_mass(element), self._solved)

    def _tables_at(self, speed: float) -> list[_Series]:
        if len(self._nodes) == 1:
            return self._tables[0]
        place = float(np.interp(math.log(speed), np.log(self._nodes), np.arange(len(self._nodes))))
        below = min(int(place), len(self._nodes) - 2)
        ends = zip(self._tables[below], self._tables[below + 1], strict=True)
        return [first.towards(second, place - below) for first, second in ends]

    def at(self, speed: float) -> list[Harmonics]:
        """For each of the `families`, at this speed of the input."""
        tables = self._tables_at(speed)
        mean = np.array([[table.stiffness[0].real, table.damping[0].real] for table in tables])
        in_meshes = (self._jacobians.swapaxes(1, 2)[:, None] @ mean @ self._rows[:, None]).sum(axis=0)
        stiffness = self._supports + speed**2 * self._centrifugal + in_meshes[0]
        damping = self._damping + speed * self._gyroscopic + in_meshes[1]
        return [self._of_family(family, speed, tables, mean, stiffness, damping) for family in self.families]

    def _of_family(
        self, family: Sequence[int], speed: float, tables: list[_Series], mean: Array, stiffness: Array, damping: Array
    ) -> Harmonics:
        cycle_rate, own = speed * self._simulation.model.meshes[family[0]].cycles, [tables[m] for m in family]
        rates = 1j * math.tau * cycle_rate * np.arange(self._solved + 1)
        dynamic = stiffness + rates[:, None, None] * damping + rates[:, None, None] ** 2 * self._mass
        dynamic[0] += self._anchor
        loading = np.concatenate(self._jacobians[family]).T
        receptance = -np.linalg.solve(dynamic, np.broadcast_to(loading, (len(rates), *loading.shape)))

        held = np.stack([table.excitation - cycle_rate * table.opening for table in own], axis=1)
        beyond_mean = self._with_varying_stiffness(own, np.concatenate(self._rows[family]) @ receptance, held, rates)
        shift = np.einsum("hik,hk->hi", receptance, beyond_mean.reshape(len(rates), -1))
        place = np.einsum("mwi,hi->hmw", self._rows, shift)
        loads = np.einsum("hmlw,hmw->hml", mean[:, 0] + rates[:, None, None, None] * mean[:, 1], place)
        loads[:, family] += beyond_mean

        in_springs = shift @ self._springs[:, 0].T + rates[:, None] * shift @ self._springs[:, 1].T
        bearings = np.hstack([in_springs, np.einsum("bml,hml->hb", self._reactions, loads)])
        swing = _PHASES * np.fft.irfft(loads[..., FORCE], _PHASES, axis=0) / [table.force for table in tables]
        reported = slice(1, HARMONICS + 1)
        return Harmonics(
            shift=2 * shift[reported],
            bearing_forces=2 * bearings[reported],
            dte=2 * place[reported, :, 0],
            force=2 * loads[reported, :, FORCE],
            excitation=2 * held[reported, :, FORCE],
            dip=swing.min(axis=0),
            rise=swing.max(axis=0),
        )

    def _with_varying_stiffness(
        self, tables: list[_Series], receptance: np.ndarray, held: np.ndarray, rates: np.ndarray
    ) -> np.ndarray:
        """[order from zero, mesh, load]: what the meshes carry beyond their mean springs and dampers.

        `receptance` gives their approaches and tilts from such loads.
        """
        count, orders = len(tables), np.arange(-self._solved, self._solved + 1)
        receptance, rates = (np.concatenate([values[:0:-1].conj(), values]) for values in (receptance, rates))
        receptance = receptance.reshape(len(orders), 2 * count, count, -1)
        steps = orders[:, None] - orders
        coupling = np.array([t.stiffness[steps] + rates[:, None, None] * t.damping[steps] for t in tables])
        coupling[:, steps == 0] = 0.0

        # Gears that cannot tilt need no unknown for it.
        moves = np.tile(receptance.any(axis=(0, 2, 3)), len(orders))
        feedback = np.einsum("hrml,mhplw->hrpmw", receptance, coupling).reshape(len(moves), -1)
        alone = np.einsum("hrml,hml->hr", receptance, held[orders]).ravel()
        place = np.zeros(len(moves), complex)
        place[moves] = np.linalg.solve(np.eye(moves.sum()) - feedback[np.ix_(moves, moves)], alone[moves])
        added = np.einsum("mhplw,pmw->hml", coupling, place.reshape(len(orders), count, 2))
        return (held[orders] + added)[self._solved :]


def _nodes(simulation: Simulation) -> Array:
    """The input's speeds at which the statics are solved."""
    low, high = simulation.drive.speeds
    if len(simulation.drive.load_speeds) > 1:
        step = _LOAD_STEP
    elif any(depends_on_contact(mesh.stage.mesh.friction) for mesh in simulation.meshes):
        step = _FRICTION_STEP
    else:
        return np.array([high])
    return np.geomspace(low, high, math.ceil(math.log(high / low, step)) + 1)
