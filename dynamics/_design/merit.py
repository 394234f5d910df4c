"""How a micro-geometry is scored: by its ripple and its worst pressure, and by how far it passes its limits."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dynamics._design.flank_statics import FlankStatics
from dynamics._design.gaps import Gaps, Trial
from dynamics._design.goal import Condition, Goal
from geometry._base.types import Array

_ZONES = 8
"""Along the path. Each half of the face has a peak pressure in each, since a single peak jumps from place to place."""
RIPPLE, TIPS, EDGES, PINION_ROOT, GEAR_ROOT = slice(0, 1), slice(1, 3), slice(3, 5), slice(5, 7), slice(7, 9)
SCUFFING, PRESSURE, EQUIVALENT = slice(9, 11), slice(11, 11 + 2 * _ZONES), slice(11 + 2 * _ZONES, 11 + 4 * _ZONES)
"""The columns of `levels`. The ripple is in m and stresses in Pa. Tips and edges are shares of the peak load, and
scuffing is one over its safety. The equivalent pressure of a duty stands in the rows of its most damaging torque. What
the model does not have is zero."""
Rows = slice | list[int]
ALL = slice(None)


class Limits(NamedTuple):
    """A figure for each thing that is limited: its limit, its worst level, or the penalty for passing the limit."""

    tips: float
    edges: float
    pressure: float
    pinion_root: float
    gear_root: float
    scuffing: float
    equivalent: float

    @classmethod
    def reached(cls, found: Array) -> "Limits":
        """The worst of `levels`."""
        return cls(*(float(found[:, columns].max()) for columns in LIMITED))


LIMITED = TIPS, EDGES, PRESSURE, PINION_ROOT, GEAR_ROOT, SCUFFING, EQUIVALENT
SHARES = ("tips", "edges")
"""They pass their limits by a difference, and the others by a ratio."""
PENALTIES = Limits(tips=8.0, edges=8.0, pressure=16.0, pinion_root=12.0, gear_root=12.0, scuffing=8.0, equivalent=16.0)
"""They are just enough to outweigh what the ripple could gain beyond a limit, since harsher ones make a descent creep
along it."""


def references(conditions: Sequence[Condition]) -> list[int]:
    """For each condition, the one with the heaviest torque among those with the same deviations."""
    heaviest = {}
    for row in sorted(range(len(conditions)), key=lambda row: abs(conditions[row].torque)):
        heaviest[conditions[row].deviations] = row
    return [heaviest[condition.deviations] for condition in conditions]


def levels(statics: FlankStatics, designs: Sequence[Gaps], conditions: Sequence[Condition]) -> Array:
    """[design, condition, column]. Each design is solved from the one before, so like ones should be neighbours.

    A light load on an edge does no harm, so shares are of the heaviest torque's peak.
    """
    readings = statics.read([[Trial(gaps, condition) for gaps in designs] for condition in conditions])
    torques = [condition.torque for condition in conditions for _ in designs]
    peak = readings.peak.reshape(len(conditions), -1)[references(conditions)].reshape(-1, 1)
    found, zones = np.zeros((len(torques), EQUIVALENT.stop)), np.arange(_ZONES) * len(statics.path) // _ZONES
    found[:, RIPPLE.start] = readings.ripple
    found[:, PRESSURE] = np.maximum.reduceat(readings.pressure, zones, axis=1).reshape(len(found), -1)
    found[:, TIPS], found[:, EDGES] = statics.tip_regions(readings.load.max(axis=2) / peak), readings.edges / peak
    found[:, PINION_ROOT], found[:, GEAR_ROOT] = readings.roots.swapaxes(0, 1)
    found[:, SCUFFING] = statics.scuffing_risk(torques, readings.load, readings.pressure)
    by_condition = found.reshape(len(conditions), len(designs), -1)
    by_condition[..., EQUIVALENT] = equivalent_pressures(statics.goal, conditions, by_condition[..., PRESSURE])
    return by_condition.swapaxes(0, 1)


def equivalent_pressures(goal: Goal, conditions: Sequence[Condition], pressures: Array) -> Array:
    """From one flank's `pressures` at [condition, ..., zone]. Only the most damaging torque's rows are not zero.

    A pair keeps its deviations for life, so the damage is summed over the conditions that have the same ones. The
    most damaging torque enters with each zone's pressure and the others with their peaks, so the worst zone has the
    equivalent of all the peaks.
    """
    found, leading = np.zeros_like(pressures), goal.most_damaging(int(conditions[0].torque < 0))
    for row, condition in enumerate(conditions):
        if goal.fatigue and condition.torque == leading:
            alike = [other for other, each in enumerate(conditions) if each.deviations == condition.deviations]
            own = [pressures[row] if other == row else pressures[other].max(axis=-1, keepdims=True) for other in alike]
            found[row] = goal.fatigue.equivalent([conditions[other].torque for other in alike], own)
    return found


@dataclass(frozen=True, eq=False)
class Noise:
    """Makes one ripple of those under a flank's conditions: the rms of each group's worst, with these `weights`.

    `groups` has each condition's. A duty makes each torque a group. Without one there is a single group.
    """

    groups: np.ndarray
    weights: Array

    @classmethod
    def of(cls, goal: Goal, flank: int) -> "Noise":
        conditions, torques = goal.conditions(flank), goal.torques_on(flank)
        weights = np.array([goal.weights.get(torque, 0.0) for torque in torques])
        if not weights.any():
            return cls(np.zeros(len(conditions), int), np.ones(1))
        return cls(np.array([torques.index(each.torque) for each in conditions]), weights / weights.sum())

    def worst(self, ripples: Array, rows: Rows = ALL) -> Array:
        """In each group, of the `ripples` under these `rows` of the conditions."""
        worst = np.zeros(len(self.weights))
        np.maximum.at(worst, self.groups[rows], ripples)
        return worst

    def ripple(self, ripples: Array, rows: Rows = ALL) -> float:
        return math.sqrt(self.weights @ self.worst(ripples, rows) ** 2)


@dataclass(frozen=True, eq=False)
class Aim:
    """The minimum of `ripple_weight`·ln(ripple) + `pressure_weight`·ln(pressure), within the `limits`.

    A ripple well below `ripple_floor` counts as none, and any pressure up to `pressure_floor` is as good as another.
    `weighed` names that pressure in `Limits`: the peak, or a duty's equivalent.
    """

    noise: Noise
    ripple_floor: float
    limits: Limits
    pressure_floor: float = 0.0
    ripple_weight: float = 1.0
    pressure_weight: float = 0.0
    penalties: Limits = PENALTIES
    strictness: float = 1.0
    weighed: str = "pressure"

    @property
    def prices(self) -> Array:
        return self.strictness * np.array(self.penalties)

    def pressures(self, found: Array) -> Array:
        """The columns of `levels` that are `weighed`."""
        return found[..., LIMITED[Limits._fields.index(self.weighed)]]

    def beyond(self, found: Array) -> list[Array]:
        """For each limit, how far its columns of `levels` are above it. They may be of several designs."""
        return [
            found[..., columns] - limit if name in SHARES else found[..., columns] / limit - 1
            for name, columns, limit in zip(Limits._fields, LIMITED, self.limits, strict=True)
        ]

    def excess(self, found: Array) -> Array:
        return np.maximum([each.max() for each in self.beyond(found)], 0.0)

    def score(self, ripple: float, pressure: float, excess: Array) -> float:
        penalty = float(excess @ self.prices)
        return self.ripple_weight * math.log(ripple) + self.pressure_weight * math.log(pressure) + penalty

    def merit(self, found: Array, rows: Rows = ALL) -> float:
        """Of the `levels` under these `rows` of the conditions. Less is better."""
        ripple = math.hypot(self.noise.ripple(found[:, RIPPLE.start], rows), self.ripple_floor)
        return self.score(ripple, max(self.pressures(found).max(), self.pressure_floor), self.excess(found))

    def limited(self, **limits: float) -> "Aim":
        return replace(self, limits=self.limits._replace(**limits))

    def tightened(self, share: float, stress: float) -> "Aim":
        """With a margin below the limits: a share of the peak load, and a share of each of the others."""
        own = self.limits._asdict()
        return self.limited(**{name: own[name] - share if name in SHARES else own[name] * (1 - stress) for name in own})
