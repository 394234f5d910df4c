"""S-N curves, by clause 11 of ISO 6336-2 and clause 12 of -3, and Miner's sum over them by ISO 6336-6."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dynamics._rating.steel import NITRIDED, Strength
from geometry._base.types import Array, Values

LONGEST, AT_LONGEST = 1e10, 0.85
"""The life factor falls to the second by so many cycles. A stress below that does no damage."""
_HALVINGS = 30


@dataclass(frozen=True)
class Knees:
    """The life factor is `static` up to `static_cycles`, and 1 at `endurance_cycles`. It is straight in log-log."""

    static: float
    static_cycles: float
    endurance_cycles: float

    def blend(self, static: Values, endurance: Values, cycles: Values) -> Array:
        """A factor that goes from its static value to that at the endurance limit along with the life factor."""
        way = np.log(np.maximum(cycles, self.static_cycles) / self.static_cycles) / self.finite_span
        return np.asarray(static * (endurance / static) ** np.minimum(way, 1.0))

    def life_factor(self, cycles: Values) -> Array:
        """Z_NT or Y_NT."""
        beyond = np.log(np.clip(cycles, self.endurance_cycles, LONGEST) / self.endurance_cycles) / self.long_span
        return self.blend(self.static, 1.0, cycles) * AT_LONGEST**beyond

    @property
    def exponent(self) -> float:
        """Of the line for limited life, N ∝ stress^−exponent."""
        return self.finite_span / math.log(self.static)

    @property
    def finite_span(self) -> float:
        return math.log(self.endurance_cycles / self.static_cycles)

    @property
    def long_span(self) -> float:
        return math.log(LONGEST / self.endurance_cycles)


def flank_knees(steel: Strength) -> Knees:
    """With no pitting allowed."""
    return Knees(1.3, 1e5, 2e6) if steel.treatment == NITRIDED else Knees(1.6, 1e5, 5e7)


def root_knees(steel: Strength) -> Knees:
    static = 1.6 if steel.treatment == NITRIDED else 2.5
    return Knees(static, 1e3 if steel.kind.is_surface_hardened else 1e4, 3e6)


@dataclass(frozen=True, eq=False)
class Exposure:
    """Over operating points: the `stress` (Pa) that a flank or a fillet meets, and for how many `cycles`.

    Each point has its own S-N curve, through the `static` strength and the `endurance` limit. `loads` is true for the
    points that load it at all, which those at standstill do without any cycles.
    """

    stress: Array
    cycles: Array
    static: Array
    endurance: Array
    knees: Knees
    loads: np.ndarray

    def only(self, points: np.ndarray) -> "Exposure":
        return replace(self, loads=self.loads & points)

    def limit(self, cycles: Values) -> Array:
        """The S-N curves: the stress that lasts for so many cycles."""
        knees = self.knees
        return knees.blend(self.static / knees.static, self.endurance, cycles) * knees.life_factor(cycles)

    def damages(self, factor: float = 1.0) -> Array:
        """n/N of each point, with all stresses raised by a factor. One above the static strength does 1 or more."""
        stress, knees = factor * self.stress, self.knees
        above = np.log(np.maximum(stress / self.endurance, 1e-9))
        finite_slope = knees.finite_span / np.log(np.maximum(self.static / self.endurance, 1.1))
        slope = np.where(above > 0, finite_slope, -knees.long_span / math.log(AT_LONGEST))
        damage = self.cycles / knees.endurance_cycles * np.exp(np.minimum(slope * above, 200))
        damage = np.where(stress > self.static, np.maximum(damage, 1.0), damage * (above > math.log(AT_LONGEST)))
        return damage * self.loads


def damages(exposures: Sequence[Exposure], factor: float = 1.0) -> Array:
    """Of each operating point, on a flank or a fillet that has all these exposures. Their sum is Miner's."""
    return np.sum([exposure.damages(factor) for exposure in exposures], axis=0)


def safety(exposures: Sequence[Exposure]) -> float:
    """The factor on all stresses at which Miner's sum reaches 1. For one point, that is its limit over its stress.

    The sum has steps, so the factor is found by halving. The value returned is on the side where the sum is 1 or more.
    """
    loaded = [exposure for exposure in exposures if exposure.loads.any()]
    high = 1.001 * min(float((each.static / each.stress)[each.loads].min()) for each in loaded)
    low = min(high, *(float((AT_LONGEST * each.endurance / each.stress)[each.loads].min()) for each in loaded)) / 1.001
    for _ in range(_HALVINGS):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if damages(loaded, middle).sum() < 1 else (low, middle)
    return high
