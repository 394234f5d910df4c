"""Follow periodic orbits over speed by their arc length, through folds and on to twice their period."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from dynamics._motion.orbit import Orbit, Shooting
from geometry._base.types import Array

_STRIDE, _SMALLEST_EXTENT = 0.2, 0.2
"""A step changes the deformation by at most this share of its extent, or of this share of the deflection."""
_LONGEST_SPEED_STEP, _SHORTEST_SPEED_STEP, _STEPS_PER_WIDTH = 0.025, 0.004, 0.6
"""In the speed's logarithm. A resonance is about twice its damping ratio wide, and a step is this share of the
ratio."""
_LOSSES, _WINDING_MARGIN = 0.05, 2.0
"""Losses change the torque by about this power of the speed. A step may change the windup by so many times its due."""
_EXCITED = 0.02
"""The meshes' share of a mode's strain energy, from which its resonance must not be missed."""
_STRAIGHT, _CORNER, _LONGER, _SHORTER = 0.9, 0.02, 1.6, 2.5
"""A step must keep this cosine to the last. It is lengthened and shortened by these factors, down to a corner's
size."""
_LEAPS, _SIDEWAYS = (0.02, 0.006, 0.002, 0.06, 0.15, 0.4), 6.0
"""Where teeth begin to graze, a branch has a corner. A step round one may end so many times its length to the side."""
_STEPS_BACK, _SECOND_TRIES = 2, (0.3, 0.7)
"""A point that happens to lie right on a corner can have no way on. A hasty tracer, whose branch no later search mends,
then goes back by so many points, and comes again with each of these arc lengths."""
_MOST_POINTS, _ITERATIONS, _FIRST_STEP = 1500, 9, 0.5
"""Of a branch; of Newton's method in a step; and the arc length to start with."""
_SHORTEST_LOOP = 12
"""In points."""
_HASTY_SPEED_STEP, _HASTY_CYCLES = 0.04, 160
"""A hasty tracer's step in the speed's logarithm, and the mesh cycles of all the orbits that it may find."""
_DOUBLING_STEP, _REJOINED = 0.05, 0.1
"""The arc length at which a doubled branch is picked up. It ends where its two halves differ by this share of that."""


@dataclass(frozen=True)
class Tracer:
    """Follows orbits while their speed lies between the `limits`.

    A `hasty` one only looks for where a branch leads: it may step over a narrow resonance, and gives up sooner.
    """

    shooting: Shooting
    limits: tuple[float, float]
    hasty: bool = False

    @cached_property
    def _speed_step(self) -> float:
        if self.hasty:
            return _HASTY_SPEED_STEP
        modes = self.shooting.simulation.linear.modes(0.0)
        damping = min((mode.damping_ratio for mode in modes if mode.mesh_share > _EXCITED), default=1.0)
        return min(max(_STEPS_PER_WIDTH * damping, _SHORTEST_SPEED_STEP), _LONGEST_SPEED_STEP)

    def weights(self, orbit: Orbit) -> Array:
        """By which the unknowns count in the arc length, so that the longest step is one."""
        simulation, speed_step = self.shooting.simulation, self._speed_step
        weights = np.zeros(len(orbit.unknowns))
        extent = max(orbit.extent, _SMALLEST_EXTENT * simulation.meshes[0].deflection / simulation.steps.size)
        # Soft shafts wind up by far more than they vibrate, and that follows the torque as it changes with speed.
        operation = simulation.drive.operation
        exponent = operation.speed_exponent + bool(operation.base_speed) + _LOSSES
        winding = exponent * speed_step * orbit.windup
        weights[: simulation.modal.count] = 1 / (_STRIDE * extent + _WINDING_MARGIN * winding)
        weights[-1] = 1 / speed_step
        return weights

    def _tangent(self, orbit: Orbit, along: Array, sense: float) -> Array:
        """The determinant of the Jacobian with the tangent keeps its sign along a branch. That `sense` tells the way on
        even where a step has jumped across a hairpin, as the tip of a resonance is."""
        weights = self.weights(orbit)
        bordered = np.vstack([orbit.jacobian, weights**2 * along])
        tangent = np.linalg.solve(bordered, np.eye(len(along))[-1])
        return sense * np.linalg.slogdet(bordered)[0] * tangent / np.linalg.norm(weights * tangent)

    def follow(
        self, first: Orbit, along: Array, ends: Callable[[list[Orbit]], bool] = lambda found: False
    ) -> list[Orbit]:
        """From the first orbit on, in the direction `along`: to a limit, to where it `ends`, or until it stalls."""
        sense = float(np.linalg.slogdet(np.vstack([first.jacobian, self.weights(first) ** 2 * along]))[0])
        found, tangents, step = [first], [self._tangent(first, along, sense)], _FIRST_STEP
        second_tries = list(_SECOND_TRIES) if self.hasty else []
        most = _HASTY_CYCLES // first.cycles if self.hasty else _MOST_POINTS
        while len(found) < most and self.limits[0] <= found[-1].speed <= self.limits[1]:
            for length, may_turn in self._attempts(step):
                if moved := self._step(found[-1], tangents[-1], sense, length, may_turn):
                    break
            else:
                if not second_tries or len(found) <= _STEPS_BACK:
                    break
                del found[-_STEPS_BACK:], tangents[-_STEPS_BACK:]
                step = second_tries.pop()
                continue
            found.append(moved[0])
            tangents.append(moved[1])
            step = min(_LONGER * length, 1.0)
            if ends(found) or self._closed(found):
                break
        return found

    def both_ways(self, first: Orbit, ends: Callable[[list[Orbit]], bool] = lambda found: False) -> list[Orbit]:
        """The branch through an orbit, from its end towards lower speeds on."""
        faster = np.eye(len(first.unknowns))[-1]
        downwards = self.follow(first, -faster, ends)
        upwards = [first] if self._closed(downwards) else self.follow(first, faster, ends)
        return [*reversed(downwards[1:]), *upwards]

    @staticmethod
    def _attempts(step: float) -> Iterator[tuple[float, bool]]:
        """Shorter and shorter steps that keep their direction; then ever longer ones that may turn a corner."""
        while step > _CORNER:
            yield step, False
            step /= _SHORTER
        yield from ((length, True) for length in _LEAPS)

    def _step(
        self, last: Orbit, tangent: Array, sense: float, length: float, may_turn: bool
    ) -> tuple[Orbit, Array] | None:
        """The next orbit, and the direction there."""
        weights, guess = self.weights(last), last.unknowns + length * tangent
        orbit = self.shooting.solve(
            guess, last.extent, last.jacobian, weights**2 * tangent, _ITERATIONS, last.is_smooth
        )
        if not orbit or np.linalg.norm(weights * (orbit.unknowns - guess)) > length * (_SIDEWAYS if may_turn else 0.5):
            return None
        onward = self._tangent(orbit, orbit.unknowns - last.unknowns, sense)
        straight = (weights**2 * onward) @ tangent > _STRAIGHT * np.linalg.norm(weights * onward)
        return (orbit, onward) if straight or may_turn else None

    def _closed(self, found: list[Orbit]) -> bool:
        """Whether the last step passed the first orbit again, the same way round."""
        if len(found) < _SHORTEST_LOOP:
            return False
        weights = self.weights(found[0])
        step, to_first = (weights * (found[k].unknowns - found[-2].unknowns) for k in (-1, 0))
        share = step @ to_first / (step @ step)
        return bool(0 <= share <= 1 and np.linalg.norm(to_first - share * step) < _CORNER)

    def between(self, first: Orbit, second: Orbit) -> Orbit | None:
        """The orbit halfway between two neighbours."""
        # No fold lies between stable ones. Halving the step in speed keeps them in order, even if the map has changed.
        middle = math.sqrt(first.speed * second.speed)
        if first.stable and second.stable and (orbit := self.at_speed(first, second, middle)):
            return orbit
        chord = second.unknowns - first.unknowns
        normal = self.weights(first) ** 2 * chord
        return self.shooting.solve(
            first.unknowns + chord / 2, first.extent, first.jacobian, normal, is_smooth=first.is_smooth
        )

    def at_speed(self, first: Orbit, second: Orbit, speed: float) -> Orbit | None:
        """The orbit between two neighbours that has this speed."""
        share = math.log(speed / first.speed) / (math.log(second.speed / first.speed) or 1.0)
        guess = first.unknowns + share * (second.unknowns - first.unknowns)
        near = second if share > 0.5 else first
        if first.is_smooth and second.is_smooth:
            guess += _bulge(first, second, share)
        return self.shooting.solve(guess, near.extent, near.jacobian, is_smooth=near.is_smooth)

    def length(self, first: Orbit, second: Orbit) -> float:
        return float(np.linalg.norm(self.weights(first) * (second.unknowns - first.unknowns)))


def _bulge(first: Orbit, second: Orbit, share: float) -> Array:
    """From the chord between two neighbours to Hermite's cubic over the speed. Near a fold there is none."""
    chord, count = second.unknowns - first.unknowns, first.probes.shape[1]
    leaving, arriving = (orbit.slope * chord[-1] - chord for orbit in (first, second))
    is_mild = np.abs([leaving, arriving])[:, :count].max() < _STRIDE * first.extent
    return share * (1 - share) * ((1 - share) * leaving - share * arriving) if is_mild else np.zeros(len(chord))


def follow_doubled(doubled: Tracer, parent: Orbit) -> list[Orbit]:
    """From an orbit with a multiplier at −1, along the branch of twice its period, until that rejoins a single one."""
    values, vectors = np.linalg.eig(parent.monodromy)
    along = np.zeros(len(parent.unknowns))
    along[: len(values)] = vectors[:, np.abs(values + 1).argmin()].real
    weights = doubled.weights(parent)
    along /= np.linalg.norm(weights * along)
    first = doubled.shooting.solve(parent.unknowns + _DOUBLING_STEP * along, parent.extent, None, weights**2 * along)
    if not first or abs(math.log(first.speed / parent.speed)) > _LONGEST_SPEED_STEP:
        return []

    def split(orbit: Orbit) -> Array:
        """How the second half of the period differs from the first."""
        return np.subtract(*np.split(orbit.probes, 2)).ravel()

    def rejoined(found: list[Orbit]) -> bool:
        last, before = split(found[-1]), split(found[-2])
        return bool(last @ before < 0 or np.abs(last).max() < _REJOINED * np.abs(split(first)).max())

    return doubled.follow(first, along, rejoined)
