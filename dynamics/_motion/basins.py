"""The stable responses that coexist at one speed, and their basins of attraction, from many starts.

The starts are spread evenly over a disc in the phase plane of the mesh mode, about the static equilibrium.
"""

import math
from collections import defaultdict
from contextlib import suppress

import numpy as np

from dynamics._model.elements import FORCE
from dynamics._motion.orbit import Orbit
from dynamics._motion.run import PROBES, SteadyRun
from dynamics._motion.settle import orbit_near, repetition
from dynamics._motion.simulation import Simulation
from dynamics._motion.start import equilibrium
from geometry._base.errors import ComputationError
from geometry._base.progress import with_progress
from geometry._base.types import Array

RADIUS = 6.0
"""Of the disc, in static deflections of the mesh."""
STARTS = 96
"""So many give a basin's share to about ±0.05."""
_PLASTIC_NUMBER = 1.324717957244746
"""Multiples of its two inverse powers fill a square evenly, however many are taken (Roberts 2018)."""
_MODES, _MINIMUM_SHARE = 2, 0.25
"""So many modes take turns, if they strain the teeth by this share of what the first does."""
_MOST_STEPS = 6000
"""The search is left out if a step of Newton's method takes more of the longest steps in time."""
_SOFTEST = 0.2
"""Teeth that separate resonate from this share of a natural frequency on. Above it they do so subharmonically."""
_MINIMUM_RESONANCE = 0.3
"""Of the deflection. If no resonance could swing the teeth further, they stay in contact and have one response."""
_NEAR, _NEAR_A_SMALL_ORBIT, _SAME_SIZE = 0.1, 0.2, 0.01
"""A motion has reached an orbit within the first of its extent, or the second of the deflection. Orbits of one period
are the same if their extents differ by less than the third."""
_STRETCH, _MOST_CYCLES, _MOST_STRETCHES = 16, 192, 6
"""A start is looked at after each so many mesh cycles, up to so many in all, or else so many times."""
_COARSEST = 10.0
"""A start's error is measured against its own vibration, up to so many times the one that the steps are set for."""


def is_worth_searching(simulation: Simulation, speed: float) -> bool:
    """Whether a second response is possible, and the search for it affordable."""
    rate = simulation.steps.cycle_rate(speed)
    steps = simulation.pattern_cost(speed) / rate / simulation.steps.longest_step(speed)
    if steps * simulation.modal.count > _MOST_STEPS:
        return False
    if simulation.pattern(speed) > 1 or has_nonlinear_forces(simulation):
        return True
    resonances = np.transpose(simulation.linear.resonances(speed)).tolist()
    for mesh in simulation.meshes:
        harmonics = mesh.statics.ste_harmonics
        frequencies = np.arange(1, len(harmonics) + 1) * speed * mesh.element.cycles
        for frequency, damping_ratio, mesh_share in resonances:
            strongest = harmonics[frequencies > _SOFTEST * frequency].max(initial=0.0)
            if strongest * mesh_share > 2 * damping_ratio * _MINIMUM_RESONANCE * mesh.deflection:
                return True
    return False


def has_nonlinear_forces(simulation: Simulation) -> bool:
    return not all(force.law.is_linear for force in simulation.model.forces)


class BasinSearch:
    """`orbits` are the stable ones found so far, beginning with those that were `known`.

    Motions are compared in the meshes' phase planes alone, since the supports' slow modes ring on long after.
    """

    def __init__(self, simulation: Simulation, speed: float, known: list[Orbit]) -> None:
        self.simulation, self._speed = simulation, speed
        self._at_rest, self._plane = equilibrium(simulation, speed), _phase_planes(simulation)
        shares = np.array([mode.mesh_share for mode in simulation.linear.modes(0.0)])
        self._modes = [mode for mode in np.argsort(-shares)[:_MODES] if shares[mode] > _MINIMUM_SHARE * shares.max()]
        self._radii: dict[Orbit | None, list[float]] = defaultdict(list)
        self.orbits: list[Orbit] = []
        for orbit in known:
            self._note(orbit)

    def share(self, orbit: Orbit) -> float:
        """Of the starts tried, that ended on this orbit. Those that reached none count to none."""
        return len(self._radii[orbit]) / sum(map(len, self._radii.values()))

    def threshold(self, orbit: Orbit) -> float | None:
        """The smallest swing that led to this orbit, in static deflections."""
        return min(self._radii[orbit], default=None)

    def try_starts(self, numbers: range) -> None:
        for number in with_progress(numbers, "Searching for further responses"):
            area, turn = (0.5 + number / _PLASTIC_NUMBER ** np.array([1, 2])) % 1
            radius, mode, ending = RADIUS * math.sqrt(area), self._modes[number % len(self._modes)], None
            with suppress(ComputationError):
                ending = self._ending(self._at_rest + radius * self._swing(mode, math.tau * turn))
            self._radii[ending].append(radius)

    def _swing(self, mode: int, angle: float) -> Array:
        """The state of a mode that swings a mesh by its static deflection, at this angle in its phase plane."""
        modal = self.simulation.modal
        shape = modal.to_state[:, [mode, modal.count // 2 + mode]] @ [math.cos(angle), math.sin(angle)]
        return shape / np.abs(self._plane[mode]).max()

    def _ending(self, start: Array) -> Orbit | None:
        run = SteadyRun(self.simulation, self._speed, start, "compiled")
        run.trim, run.strictness = self.orbits[0].trim if self.orbits else 0.0, _COARSEST
        stretch = run.pattern * math.ceil(_STRETCH / run.pattern)
        for _ in range(max(_MOST_CYCLES // stretch, _MOST_STRETCHES)):
            run.go(stretch)
            here = run.modal.deformation(run.state)
            if reached := self._reached(here):
                return reached
            period = repetition(run.probes @ self._plane, run.pattern, _NEAR)
            orbit = orbit_near(run, period) if period else None
            if orbit and orbit.stable and self._nearness(orbit, here) < 1:
                return self._note(orbit)
        return None

    def _extent(self, orbit: Orbit) -> float:
        return float(np.ptp(orbit.probes @ self._plane, axis=0).max())

    def _nearness(self, orbit: Orbit, deformation: Array) -> float:
        """The distance, over that within which a motion ends on the orbit. Teeth that stay in contact always do."""
        distance = np.linalg.norm((orbit.probes[::PROBES] - deformation) @ self._plane, axis=1).min()
        extent = self._extent(orbit)
        in_contact = 0.0 if has_nonlinear_forces(self.simulation) else 1 - extent / 2
        return float(distance / max(_NEAR * extent, _NEAR_A_SMALL_ORBIT, in_contact))

    def _reached(self, deformation: Array) -> Orbit | None:
        near = [(nearness, orbit) for orbit in self.orbits if (nearness := self._nearness(orbit, deformation)) < 1]
        return min(near, key=lambda each: each[0])[1] if near else None

    def _note(self, orbit: Orbit) -> Orbit:
        """Returns the orbit under which it is listed."""
        for other in self.orbits:
            same_size = math.isclose(self._extent(other), self._extent(orbit), rel_tol=_SAME_SIZE)
            if other.distance(orbit.probes[0]) < _NEAR or (other.cycles == orbit.cycles and same_size):
                return other
        self.orbits.append(orbit)
        return orbit


def _phase_planes(simulation: Simulation) -> Array:
    """[part of a deformation, mesh's approach or its speed]. Both are in the mesh's static deflections, the speed as
    the swing that it leads to."""
    moving, modal = simulation.model.moving, simulation.modal
    rows = np.array([mesh.element.jacobians[mesh.flank, FORCE, moving] / mesh.deflection for mesh in simulation.meshes])
    return np.kron(np.eye(2), (rows @ modal.to_state[: len(moving), : modal.count // 2]).T)
