"""Designs tried on few phases, which is fast, and confirmed on all of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from dynamics._contact.engagement import phase_count
from dynamics._design.flank_statics import Flanks, FlankStatics, fine_statics
from dynamics._design.goal import Goal
from dynamics._design.merit import (
    ALL,
    EDGES,
    EQUIVALENT,
    LIMITED,
    PRESSURE,
    RIPPLE,
    Aim,
    Noise,
    Rows,
    levels,
    references,
)
from dynamics._design.space import Design, Space
from dynamics._system import System
from geometry._base.forks import in_forks
from geometry._base.types import Array

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class Confirmed:
    """A design's rounded `flanks` and their `levels` on all phases. `missed` is what few phases miss of those."""

    design: Design
    flanks: Flanks
    levels: Array
    missed: Array


class Trials:
    """Of one flank. The coarse statics have one in `thinning` of the phases."""

    def __init__(self, system: System, goal: Goal, flank: int, thinning: int) -> None:
        self.fine = fine_statics(system, goal, flank)
        self._coarse = FlankStatics(system, goal, flank, phase_count(system.pair) // thinning, is_rough=True)
        self.space, self.noise = Space(self._coarse, goal), Noise.of(goal, flank)
        self._conditions, self._tolerances = goal.conditions(flank), goal.tolerances
        self._confirmed: dict[Flanks, tuple[Array, Array]] = {}

    def side_by_side(self, work: Callable[[Confirmed], Value], starts: Sequence[Confirmed]) -> Iterator[Value]:
        """The work from each start, on all cores. None sees another's solutions, so the cores change nothing."""

        def alone(start: Confirmed) -> Value:
            confirmed = dict(self._confirmed)
            with self.fine.equilibria.forgetting(), self._coarse.equilibria.forgetting():
                value = work(start)
            self._confirmed = confirmed
            return value

        return in_forks(alone, starts) if len(starts) > 1 else map(work, starts)

    def levels(self, designs: Sequence[Design], rows: list[int] | None = None) -> Array:
        """[design, condition, column] on few phases, under these of the conditions or under all."""
        conditions = self._conditions if rows is None else [self._conditions[row] for row in rows]
        return levels(self._coarse, [self.space.gaps(design) for design in designs], conditions)

    def true_levels(self, flanks: Flanks) -> Array:
        return self._levels_of(flanks, self.fine)

    def _levels_of(self, flanks: Flanks, statics: FlankStatics) -> Array:
        (found,) = levels(statics, [statics.gaps(flanks, self._tolerances)], self._conditions)
        return np.asarray(found)

    def confirm(self, design: Design) -> Confirmed:
        if (flanks := self.space.flanks(design)) not in self._confirmed:
            found = self.true_levels(flanks)
            self._confirmed[flanks] = found, found - self._levels_of(flanks, self._coarse)
        return Confirmed(design, flanks, *self._confirmed[flanks])

    def estimate(self, design: Design) -> Confirmed:
        """On few phases only, as if they missed nothing."""
        (found,) = self.levels([design])
        return Confirmed(design, self.space.flanks(design), found, np.zeros_like(found))

    def merit(self, aim: Aim, design: Design, found: Array, rows: Rows = ALL) -> float:
        return aim.merit(found, rows) + self.space.cost(design.x)[0]

    def decisive(self, found: Array) -> set[int]:
        """The conditions that are worst in something, with those that their shares and their damage refer to."""
        rows = {found[:, PRESSURE].max(axis=1).argmax(), *found[:, EDGES].argmax(axis=0)}
        rows |= {found[:, columns].max(axis=1).argmax() for columns in LIMITED if found[:, columns].any()}
        for group in np.flatnonzero(self.noise.weights):
            members = np.flatnonzero(self.noise.groups == group)
            rows |= {*members[np.argsort(found[members, RIPPLE.start])[-2:]]}
        equivalents = found[:, EQUIVALENT].max(axis=1)
        damaged = {self._conditions[row].deviations for row in np.argsort(equivalents)[-2:] if equivalents[row]}
        rows |= {row for row, condition in enumerate(self._conditions) if condition.deviations in damaged}
        heaviest = references(self._conditions)
        return {int(row) for row in rows} | {heaviest[row] for row in rows}
