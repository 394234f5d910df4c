"""Periodic motion, found by Newton's method on the state after one period, and its Floquet multipliers."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dynamics._motion.kernel.layout import INPUT
from dynamics._motion.linearised import Linearisation, Motion
from dynamics._motion.run import PROBES
from dynamics._motion.simulation import Simulation
from dynamics._motion.steps import FINEST, UNCHECKED
from geometry._base.errors import ComputationError
from geometry._base.types import Array

_FINER, _COARSEST = 1 / 16, 10.0
"""Shooting allows this share of a run's error, measured against the motion's extent, up to so many expected sizes."""
_CLOSED, _SETTLED = 2.0, 30.0
"""In solver tolerances of its extent: how well an orbit closes, and how far Newton's last step may move it."""
_NOISY = 30.0
"""A miss that stalls within so many times the one wanted is the integration's noise, so that is made finer."""
_NUDGE, _SPEED_NUDGE = 2e-5, 2e-6
"""Of the extent, and of the speed: the steps of the Jacobian's differences."""
_MOST_ITERATIONS, _LONGEST_STRIDE = 14, 1.5
"""Newton's step is at most so many times the extent or the deflection, whichever is greater."""
_LEASH = 0.4
"""Of the extent: how far Newton's method may stray from a neighbouring orbit. Further off it only widens the map."""
_SPEED_STRIDE = 0.1
"""Newton's step changes the speed's logarithm by this at most."""
_FEW_SWINGS = 1e3
"""In radians of the mesh mode's ringing: a longer period takes smaller nudges of the drive's unknowns."""
_PLAIN_SHEAR, _MOST_SHEAR = 1.2, 6.0
"""A period in full contact stretches a deviation by less than the first. Tolerances tighten up to the second."""
_UNEXPECTED_SHEAR = 1.5
"""A Jacobian with so many times the shear that its tolerance allowed for is taken again, for the multipliers."""
_STUCK = 1e-3
"""Dry friction sticks throughout if a period changes a deviation of its displacement by less."""
_NEUTRAL = 1e-6
"""A multiplier this close to one is not stable."""


@dataclass(frozen=True, eq=False)
class Orbit:
    """A motion that repeats after `cycles` mesh cycles. `unknowns` and `jacobian` are those of `Shooting`.

    `probes` is its deformation at equal steps of time, and `extent` the maximum range of that. A smooth one has no
    corner, so its Jacobian is that of the linearised equations.
    """

    speed: float
    cycles: int
    state: Array
    trim: float
    unknowns: Array
    jacobian: Array
    probes: Array
    is_smooth: bool

    @cached_property
    def extent(self) -> float:
        return _extent(self.probes)

    @cached_property
    def windup(self) -> Array:
        """The size of each part of the mean deformation."""
        return np.abs(self.probes.mean(axis=0))

    @property
    def monodromy(self) -> Array:
        """Of the deformation, with the mean speed held."""
        count = self.probes.shape[1]
        return self.jacobian[:count, :count] + np.eye(count)

    @cached_property
    def multipliers(self) -> np.ndarray:
        return np.linalg.eigvals(self.monodromy)

    @cached_property
    def largest_multiplier(self) -> float:
        return float(np.abs(self.multipliers).max())

    @cached_property
    def slope(self) -> Array:
        """Of the unknowns along its branch, over the speed's logarithm. A fold has none."""
        try:
            return np.append(np.linalg.solve(self.jacobian[:, :-1], -self.jacobian[:, -1]), 1.0)
        except np.linalg.LinAlgError:
            return np.full(len(self.unknowns), math.nan)

    @cached_property
    def is_flipped(self) -> bool:
        """Whether an odd number of multipliers is below −1. Where that changes, the period doubles."""
        return bool(np.linalg.det(self.monodromy + np.eye(len(self.monodromy))) < 0)

    @property
    def stable(self) -> bool:
        return self.largest_multiplier < 1 - _NEUTRAL

    def distance(self, deformation: Array) -> float:
        """From the nearest of its states at a whole mesh cycle, over its extent."""
        return float(np.abs(self.probes[::PROBES] - deformation).max(axis=1).min()) / self.extent


@dataclass(frozen=True, eq=False)
class _Shot:
    """`misses` has a row for each start. The rest is of the first one."""

    misses: Array
    probes: Array
    motion: Motion
    is_smooth: bool


def _extent(probes: Array) -> float:
    return max(float((probes.max(axis=0) - probes.min(axis=0)).max()), FINEST)


def _shear(jacobian: Array) -> float:
    """How much a period stretches a deviation. Teeth that fly apart stretch it far, and their errors with it."""
    return min(max(float(np.abs(jacobian + np.eye(len(jacobian))).max()) / _PLAIN_SHEAR, 1.0), _MOST_SHEAR)


class Shooting:
    """The unknowns are the deformation, then those of the drive, and last the logarithm of the speed.

    Free gears have two more: the speed of the whole and the trim, which close its angle and its speed. Under an imposed
    speed the trim gives the input its mean torque, if that is the given one. The orbit starts at `phase`, with the
    whole turned by `angle`.
    """

    def __init__(self, simulation: Simulation, cycles: int, phase: float = 0.0, angle: float = 0.0) -> None:
        self.simulation, self.cycles, self.phase, self.modal = simulation, cycles, phase, simulation.modal
        self.angle = angle
        model, size = simulation.model, len(simulation.model.moving)
        self._free, self._trimmed = not model.held, not (model.held and simulation.drive.side)
        self._linearisation = Linearisation(simulation)
        self._torque, self._speed_unit = self._linearisation.torque_unit, self._linearisation.speed_unit
        self._turn, self._spin = np.zeros((2, len(simulation.steps.allowed)))
        self._turn[:size] = self._spin[size : 2 * size] = model.rigid[model.moving] * self._free
        self._origin = angle * self._turn
        self._allowed = simulation.steps.allowed.copy()
        self._allowed[2 * size :] = UNCHECKED

        # What dry friction keeps while it sticks: its displacement, and the little that its rate will add to that.
        at_rest = self.modal.to_state[:size] + simulation.steps.sticking_time * self.modal.to_state[size : 2 * size]
        rows = simulation.force_rows[:, model.moving] @ at_rest
        sticking = [row for row, force in zip(rows, model.forces, strict=True) if force.law.can_stick and row.any()]
        self._sticking = [row / np.linalg.norm(row) for row in sticking]

    def unknowns(self, state: Array, trim: float, speed: float) -> Array:
        part, drive = self.simulation.model.rigid_part, []
        if self._free:
            drive.append(float(state[len(part) : 2 * len(part)] @ part) / self._speed_unit)
        if self._trimmed:
            drive.append(trim / self._torque)
        return np.concatenate([self.modal.deformation(state), drive, [math.log(speed)]])

    def _states(self, unknowns: Array) -> tuple[Array, Array]:
        """The states and the trims of some rows of unknowns."""
        states = unknowns[:, : self.modal.count] @ self.modal.to_state.T + self._origin
        if self._free:
            states += unknowns[:, -3:-2] * self._speed_unit * self._spin
        return states, unknowns[:, -2] * self._torque * self._trimmed

    def _shoot(self, unknowns: Array, extent: float, finer: float, is_gentle: bool = False) -> _Shot:
        """Integrate each row of unknowns over the period."""
        simulation, speeds = self.simulation, np.exp(unknowns[:, -1])
        starts, trims = self._states(unknowns)
        points = simulation.drive.points(speeds, trims, self.phase)
        steps = self._linearisation.steps_per_cycle(speeds[0], self.cycles)
        samples = self.cycles * (steps or PROBES)
        times = np.arange(samples + 1) * (self.cycles / simulation.steps.cycle_rate(speeds[0]) / samples)
        allowed = min(extent, _COARSEST) * self._allowed
        control = allowed, speeds[0], finer, is_gentle
        states, ends = simulation.compiled.integrate("compiled", points, starts, times, *control)
        return _Shot(
            misses=self._misses(ends - starts, speeds, points["input_torque"]),
            probes=self.modal.deformation(states[: -1 : (steps or PROBES) // PROBES]),
            motion=Motion(float(speeds[0]), float(trims[0]), self.phase, times, states),
            is_smooth=bool(steps) and simulation.compiled.was_smooth,
        )

    def _misses(self, change: Array, speeds: Array, input_torques: Array) -> Array:
        """By how much each row fails to close, from the change of its state over the period."""
        simulation, part = self.simulation, self.simulation.model.rigid_part
        periods, misses = self.cycles / simulation.steps.cycle_rate(speeds), [self.modal.deformation(change).T]
        if self._free:
            # As the torques that would cause them, which are as well known as the deformation.
            angle, gained = change[:, : len(part)] @ part, change[:, len(part) : 2 * len(part)] @ part
            misses.append(simulation.model.inertia / self._torque * np.array([angle / periods**2, gained / periods]))
        elif self._trimmed:
            mean_input = change[:, simulation.steps.first_work + INPUT] / (speeds * periods)
            misses.append((mean_input - input_torques)[None] / self._torque)
        return np.concatenate(misses).T

    def _by_differences(self, unknowns: Array, extent: float, finer: float) -> tuple[_Shot, Array]:
        """The shot and the Jacobian of its misses, from a further motion for each unknown."""
        nudges = np.full(len(unknowns), _NUDGE * extent)
        nudges[-1] = _SPEED_NUDGE
        if self._free and self.simulation.drive.follows:
            # Over a long period a little torque or speed moves the mesh a long way.
            period = self.cycles / self.simulation.steps.cycle_rate(math.exp(unknowns[-1]))
            swings = max(math.tau * self.simulation.steps.contact_frequency * period, 1)
            nudges[-3] *= min(_FEW_SWINGS / swings, 1)
            nudges[-2] *= min(_FEW_SWINGS / swings**2, 1)
        shot = self._shoot(np.vstack([unknowns, unknowns + np.diag(nudges)]), extent, finer)
        return shot, self._without_stuck((shot.misses[1:] - shot.misses[0]).T / nudges)

    def _by_linearisation(self, motion: Motion) -> Array:
        """The Jacobian of a smooth motion's misses."""
        linearisation, drive = self._linearisation, self.simulation.drive
        deviations = _SPEED_NUDGE * linearisation.deviations(self._free, self._trimmed)
        changes = deviations @ linearisation.transition(motion).T - deviations
        change = motion.states[-1] - motion.states[0] + changes[:, :-2] @ linearisation.to_state.T
        speeds = motion.speed * np.exp(deviations[:, -1])
        misses = self._misses(change, speeds, drive.torque_at(speeds))
        return (misses[1:] - misses[0]).T / _SPEED_NUDGE

    def _without_stuck(self, jacobian: Array) -> Array:
        """Dry friction that never slips stays wherever it is put, which is a multiplier of one and no instability.

        Wielandt's deflation moves that multiplier to zero, and leaves the others as they are.
        """
        count = self.modal.count
        for row in self._sticking:
            if np.abs(row @ jacobian[:count, :count]).max() < _STUCK:
                jacobian[:count, :count] -= np.outer(row, row)
        return jacobian

    def solve(
        self,
        guess: Array,
        extent: float,
        jacobian: Array | None = None,
        normal: Array | None = None,
        iterations: int = _MOST_ITERATIONS,
        is_smooth: bool = True,
    ) -> Orbit | None:
        """The orbit at the guess's speed; or with a `normal`, the one in the plane through the guess. None if Newton's
        method finds none. A `jacobian` from nearby serves, with Broyden's updates, for as long as it makes headway.
        `is_smooth` is what to expect, which only saves time."""
        normal = np.eye(len(guess))[-1] if normal is None else normal
        try:
            return self._newton(guess, extent, jacobian, normal, iterations, is_smooth)
        except (ComputationError, np.linalg.LinAlgError):
            return None

    def _newton(
        self, guess: Array, extent: float, jacobian: Array | None, normal: Array, iterations: int, is_smooth: bool
    ) -> Orbit | None:
        unknowns, count, tolerance = guess.copy(), self.modal.count, self.simulation.solver.tolerance
        deflection = self.simulation.meshes[0].deflection / self.simulation.steps.size
        roaming = 2 * max(_LONGEST_STRIDE * deflection, extent)
        leash = roaming if jacobian is None else _LEASH * max(extent, 1.0)
        last_miss, step, shear, finer = math.inf, None, 1.0, _FINER
        is_smooth = self._linearisation.steps_per_cycle(math.exp(guess[-1]), self.cycles) > 0 and is_smooth

        for _ in range(iterations):
            fresh = jacobian is None
            shear = shear if jacobian is None else _shear(jacobian[:count, :count])
            shot, jacobian = self._next_shot(unknowns, extent, finer / shear**2, jacobian, is_smooth)
            misses, extent, is_smooth = shot.misses[0], _extent(shot.probes), shot.is_smooth
            miss = float(np.abs(misses).max())
            wanted = _CLOSED * tolerance * extent / shear
            closed, stalls = miss < wanted, miss > last_miss / 2
            if stalls and wanted < miss < _NOISY * wanted:
                finer = max(finer * _FINER, _FINER**3)
            if jacobian is None or (is_smooth and closed and not fresh):
                jacobian, fresh = self._by_linearisation(shot.motion), True
            if step is not None and not (fresh or closed):
                jacobian = jacobian + np.outer(misses, step) / (step @ step)

            step = np.linalg.solve(np.vstack([jacobian, normal]), np.append(-misses, 0.0))
            length = np.abs(step[:count]).max()
            too_long = max(length / (_LONGEST_STRIDE * max(deflection, extent)), abs(step[-1]) / _SPEED_STRIDE)
            unknowns += step / max(too_long, 1.0)
            if np.abs(unknowns - guess)[:count].max() > leash:
                return None
            # An orbit keeps its Jacobian for the multipliers, so only a fresh one ends the search.
            if fresh and closed and length < _SETTLED * tolerance * extent:
                found_shear = _shear(jacobian[:count, :count])
                if not is_smooth and found_shear > _UNEXPECTED_SHEAR * shear:
                    _, jacobian = self._by_differences(unknowns, extent, finer / found_shear**2)
                return self._orbit(unknowns, jacobian, shot)
            if closed or too_long > 1 or stalls:
                jacobian = None
            last_miss = miss
        return None

    def _next_shot(
        self, unknowns: Array, extent: float, finer: float, jacobian: Array | None, was_smooth: bool
    ) -> tuple[_Shot, Array | None]:
        """With the Jacobian that was given; or without one, with that of differences if the motion has a corner."""
        is_gentle = was_smooth and self._linearisation.is_helical
        if is_gentle or (was_smooth and jacobian is None):
            shot = self._shoot(unknowns[None], extent, finer, is_gentle)
            if shot.is_smooth:
                return shot, jacobian
        if jacobian is None:
            return self._by_differences(unknowns, extent, finer)
        return self._shoot(unknowns[None], extent, finer), jacobian

    def _orbit(self, unknowns: Array, jacobian: Array, shot: _Shot) -> Orbit:
        states, trims = self._states(unknowns[None])
        speed, trim = math.exp(unknowns[-1]), float(trims[0])
        return Orbit(speed, self.cycles, states[0], trim, unknowns, jacobian, shot.probes, shot.is_smooth)
