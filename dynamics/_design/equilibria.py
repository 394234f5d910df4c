"""The frictionless equilibrium of one flank, for chains of gaps and torques that differ little from one to the next.

On linear supports the force is known, and the tilt is θ₀ + c·M for the moment M of the load. The arm is linear along a
contact line, so M is the sum of the nodes' forces times their arms a. Taking c·a·aᵀ off the compliance therefore gives
the load and the tilt in one solution, where `balance` needs several.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from dynamics._contact.balance import Balanced, balance
from dynamics._contact.cells import Cells, Solution, solve
from dynamics._contact.limits import lightest_force
from dynamics._contact.mounting import Mounting
from dynamics._contact.solver import share_load
from dynamics._design.gaps import Chain, tilted_gaps
from dynamics._design.goal import Condition
from dynamics._model.elements import FORCE, MESH_LOADS, MOMENT
from dynamics._model.equilibrium import MeshSpring
from geometry._base.errors import ComputationError
from geometry._base.types import Array

_OFF_CENTRE = 0.1
"""Of the face width: where the load lies when the supports are probed."""
_LINEAR = 1e-4
"""Of the force, and of the tilt against the deflection: what linear supports may be off by in that probe."""
_OF_A_LEVEL = "force", "approach", "nodal", "load"
"""The arrays of a `Solution` that run over its levels."""


@dataclass(frozen=True, eq=False)
class _ForceAndTilt:
    """The `force`, and the `tilt` θ₀ that the supports give without a moment. Both are over the phases."""

    force: Array
    tilt: Array


@dataclass(frozen=True, eq=False)
class _Probe:
    """The supports under one torque. `compliance` is c, in rad/(N·m), and `shift` has the model's coordinates."""

    seat: _ForceAndTilt
    compliance: float
    is_linear: bool
    shift: Array


class Equilibria:
    """Of the `cells` with other gaps. The supports are taken as linear about the `heaviest` torque, in N·m.

    A user's force or a loop in a train makes them nonlinear, and `balance` then corrects each solution. If this
    `is_rough`, it corrects only a condition's first one, and the rest keep that force and that θ₀.
    """

    def __init__(self, cells: Cells, mounting: Mounting, heaviest: float, is_rough: bool) -> None:
        self._cells, self._mounting, self._is_rough = cells, mounting, is_rough
        self._probes: dict[float, _Probe] = {}
        self._seats: dict[Condition, _ForceAndTilt] = {}
        self._guesses: dict[Condition, tuple[Array, Array]] = {}
        self._tilt_compliance = self._probed(abs(heaviest), None).compliance
        self._supported = cells
        if self._tilt_compliance:
            arms = self._arms_of_nodes()
            compliance = -self._tilt_compliance * arms[:, :, None] * arms[:, None, :]
            compliance += cells.compliance
            self._supported = replace(cells, compliance=compliance)

    @contextmanager
    def forgetting(self) -> Iterator[None]:
        """The solutions of this block are no guesses for later ones."""
        before = dict(self._seats), dict(self._guesses)
        try:
            yield
        finally:
            self._seats, self._guesses = before

    def _arms_of_nodes(self) -> Array:
        """[phase, node], over the nodes of all lines."""
        mesh, arm = self._cells.engagement, self._cells.arm
        from_first_point = mesh.side * mesh.axis.nodes - mesh.face[0]
        return (arm[..., :1] + (1 + mesh.slant**2) * from_first_point).reshape(len(arm), -1)

    def _probed(self, torque: float, known_compliance: float | None) -> _Probe:
        """Under a mesh that is a plain spring: as it is, with its load off centre, and with its flanks further
        apart."""
        mounting, mesh = self._mounting, self._cells.engagement
        force = torque / mesh.pair.base_radii[0]
        deflection, moment = force / mesh.typical_stiffness, _OFF_CENTRE * mesh.pair.contact_width * force
        plain, loads = MeshSpring.typical(mounting.mesh, mounting.flank), np.zeros((3, len(MESH_LOADS)))
        loads[1, MOMENT] = moment
        spring = replace(plain, loads=loads, approach=plain.approach + np.array([0.0, 0.0, deflection]))
        shift = mounting.deflection(torque, 0, spring)
        approaches, tilts = mounting.jacobian[[FORCE, MOMENT]] @ shift.T
        forces = spring.loads_at(approaches, tilts)[:, FORCE]

        compliance = float(tilts[1] - tilts[0]) / moment if known_compliance is None else known_compliance
        free_tilts = tilts - compliance * loads[:, MOMENT]
        off_by = np.ptp(forces) / force + np.ptp(free_tilts) * mesh.pair.contact_width / deflection
        is_linear = bool(off_by < _LINEAR) and not mounting.model.forces
        carried = float(forces[0] if is_linear else max(forces[0], lightest_force(mesh.pair)))
        phases = len(self._cells.gap)
        return _Probe(
            _ForceAndTilt(np.full(phases, carried), np.full(phases, tilts[0])), compliance, is_linear, shift[:1]
        )

    def _probe(self, condition: Condition) -> _Probe:
        if (torque := abs(condition.torque)) not in self._probes:
            self._probes[torque] = self._probed(torque, self._tilt_compliance)
        return self._probes[torque]

    def solve(self, chain: Chain) -> Solution:
        """With a level for each trial.

        Each starts from the one before, and the first from its condition's last solution. Threads may solve chains at
        the same time if those have no condition in common.
        """
        conditions = [trial.condition for trial in chain]
        seats = [self._seats.get(condition) or self._probe(condition).seat for condition in conditions]
        found = self._on_linear_supports(chain, seats, self._guesses.get(conditions[0]))
        totals = found.approach.sum(axis=0).tolist()
        for level, condition in enumerate(conditions):
            is_solved = math.isfinite(totals[level])
            stands = self._probe(condition).is_linear or (self._is_rough and condition in self._seats)
            if not (is_solved and stands):
                guess = self._as_guess(found, level, seats[level], condition) if is_solved else None
                gap = chain[level].gap(slice(self._cells.gap.size)).reshape(self._cells.gap.shape)
                own = self._balanced(gap, condition, guess)
                for name in _OF_A_LEVEL:
                    getattr(found, name)[:, level] = getattr(own, name)[:, 0]
        self._guesses[conditions[0]] = found.approach[:, 0].copy(), found.nodal[:, 0].copy()
        return found

    def _on_linear_supports(
        self, chain: Chain, seats: Sequence[_ForceAndTilt], guess: tuple[Array, Array] | None
    ) -> Solution:
        cells, arm, mesh = self._supported, self._cells.arm, self._cells.engagement
        shape = len(arm), len(chain)
        force, tilted = np.empty(shape), tilted_gaps(chain, [seat.tilt for seat in seats], arm)
        for level, seat in enumerate(seats):
            force[:, level] = seat.force
        if guess is None:
            first = solve(replace(cells, gap=tilted[:, 0]), force[:, :1], np.zeros(len(arm)))
            guess = first.approach[:, 0], first.nodal[:, 0]
        approach, nodal, load = np.empty(shape), np.empty((*shape, cells.compliance.shape[1])), np.empty(tilted.shape)
        approach[:, 0], nodal[:, 0] = guess
        no_tangent = np.zeros((0, 3))
        problem = tilted, cells.stiffness, cells.softness, arm, cells.compliance, mesh.functions, mesh.width
        share_load(*problem, force, approach, nodal, load, no_tangent, False)
        return Solution(self._cells, force, approach, nodal, load, no_tangent)

    def _as_guess(self, found: Solution, level: int, seat: _ForceAndTilt, condition: Condition) -> Balanced:
        force, approach, nodal, load = (getattr(found, name)[:, level : level + 1] for name in _OF_A_LEVEL)
        own = Solution(self._cells, force, approach, nodal, load, found.tangent)
        loads = np.zeros((len(force), len(MESH_LOADS)))
        loads[:, FORCE], loads[:, MOMENT] = own.force[:, 0], (own.force * own.mean(self._cells.arm))[:, 0]
        return Balanced(own, loads, seat.tilt + self._tilt_compliance * loads[:, MOMENT], self._probe(condition).shift)

    def _balanced(self, gap: Array, condition: Condition, guess: Balanced | None) -> Solution:
        """From the `guess`, and afresh if that leads nowhere."""
        cells, torque = self._cells.with_gap(gap), abs(condition.torque)
        for start in [guess, None] if guess else [None]:
            try:
                found = balance(cells, self._mounting, torque, 0, None, start)
            except ComputationError:
                if start is None:
                    raise
                continue
            if np.isfinite(found.solution.approach).all():
                if not self._probe(condition).is_linear:
                    free_tilt = found.tilt - self._tilt_compliance * found.loads[:, MOMENT]
                    self._seats[condition] = _ForceAndTilt(found.loads[:, FORCE], free_tilt)
                return found.solution
        raise ComputationError(f"The teeth found no equilibrium under {torque:.4g} N·m with a trial micro-geometry.")
