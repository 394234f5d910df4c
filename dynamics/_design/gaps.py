"""The gap between the flanks in a trial. A search tries some ten thousand, so the sums are compiled."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy import uint64

from dynamics._design.goal import Condition
from geometry._base.jit import lean_entry
from geometry._base.types import Array


@dataclass(frozen=True, eq=False)
class Gaps:
    """The `nominal` gap, and what a unit of each tolerance adds to it.

    Each runs over the cells of a `FlankStatics`, and then over the pinion's profile and the gear's at mid-face.
    """

    nominal: Array
    deviations: Mapping[str, Array]


class Trial(NamedTuple):
    gaps: Gaps
    condition: Condition

    def gap(self, places: slice) -> Array:
        gap = self.gaps.nominal[places]
        for name, size in self.condition.deviations:
            gap = gap + size * self.gaps.deviations[name][places]
        return gap


Chain = Sequence[Trial]
"""Trials that are solved in turn, each from the one before. The less they differ, the faster that is."""


def tilted_gaps(chain: Chain, tilts: Sequence[Array], arm: Array) -> Array:
    """[phase, trial, line, point]: each trial's gap at the cells, less its tilt at each phase times their `arm`."""
    arms = arm.reshape(len(arm), -1)
    gaps = np.empty((len(arms), len(chain), arms.shape[1]))
    for level, (trial, tilt) in enumerate(zip(chain, tilts, strict=True)):
        _set_tilted(gaps, level, trial.gaps.nominal, tilt, arms)
        for name, size in trial.condition.deviations:
            _add_deviation(gaps, level, float(size), trial.gaps.deviations[name])
    return gaps.reshape(len(arm), len(chain), *arm.shape[1:])


@lean_entry
def _set_tilted(gaps: Array, level: int, nominal: Array, tilt: Array, arms: Array) -> None:
    phases, _, cells = gaps.shape
    for phase in range(phases):
        row, own, arm, angle = gaps[phase, level], nominal[phase * cells :], arms[phase], tilt[phase]
        for cell in range(uint64(cells)):
            row[cell] = own[cell] - angle * arm[cell]


@lean_entry
def _add_deviation(gaps: Array, level: int, size: float, deviation: Array) -> None:
    phases, _, cells = gaps.shape
    for phase in range(phases):
        row, own = gaps[phase, level], deviation[phase * cells :]
        for cell in range(uint64(cells)):
            row[cell] += size * own[cell]


@lean_entry
def add_relief(gap: Array, depth: float, from_tip: Array, length: float, is_parabolic: bool) -> None:
    """`from_tip` is each place's distance from the tip, in the units of the relief's `length`."""
    for place in range(uint64(len(gap))):
        share = 1 - from_tip[place] / length
        share = share if share > 0 else 0.0
        gap[place] += depth * (share * share if is_parabolic else share)
