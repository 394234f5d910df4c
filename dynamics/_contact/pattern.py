"""Equilibrium in each mesh cycle of a hunting pattern. Cycles in which the same kinds of teeth meet are solved once."""

import math

import numpy as np

from dynamics._contact.balance import Balanced, balance
from dynamics._contact.cells import cycle_cells
from dynamics._contact.engagement import engagement
from dynamics._contact.errors import back_offset, common_gap, teeth_of
from dynamics._contact.limits import check_shafts
from dynamics._contact.mounting import Mounting
from dynamics._system import System
from geometry._base.types import Array

_KEPT = 24
"""The solutions that a pattern remembers."""


class Pattern:
    """`count` phases in each of so many `cycles`, under a torque that is not zero. Cycles count in the flank's own
    phase. Without `corners` only the pairs on the theoretical path touch, and `even` leaves out tooth-to-tooth
    variation. `stretch` is that of the `Engagement`."""

    def __init__(
        self,
        system: System,
        torque: float,
        side: int,
        speed: float | None,
        count: int,
        cycles: int,
        corners: bool = True,
        even: bool = False,
        stretch: float = 0.0,
        first_phase: float = 0.0,
    ) -> None:
        pair, flank = system.pair, int(torque < 0)
        self.system, self.engagement = system, engagement(pair, system.mesh.stiffness, flank, stretch)
        self.first_phase = first_phase
        whole, offset = divmod((flank * back_offset(pair) + self.engagement.side * first_phase) * count, 1)
        self.phases = (np.arange(count) + offset) / count
        drive_phases = self.engagement.side * (self.phases - flank * back_offset(pair))
        self.mounting = Mounting.of(system, flank, common_gap(pair, system.mesh, flank, drive_phases))
        self._load = abs(torque), side, speed
        if self.mounting.mesh.can_tilt:
            check_shafts(system, self.mounting.gear_shifts(abs(torque), side))
        cells = cycle_cells(self.engagement, count, offset)
        self._cells = cells if corners or not isinstance(system.mesh.stiffness, str) else cells.on_path_only()

        own_cycle, self.step = np.divmod(int(whole) + self.engagement.side * np.arange(cycles * count), count)
        """For each of the drive flank's phases from the first, its place in `phases`."""
        teeth = teeth_of(pair, flank)
        self._faults = teeth.combinations
        visited, cycle_index = np.unique(own_cycle, return_inverse=True)
        self._teeth = None if even else teeth
        _, first, kind = np.unique(self._signatures(visited), axis=0, return_index=True, return_inverse=True)
        self.cycles, self.kind = visited[first], kind.ravel()[cycle_index]
        """A cycle of each kind, and for each of the drive flank's phases the kind of its cycle."""
        self._solved: dict[int, Balanced] = {}

    def _signatures(self, cycles: np.ndarray) -> Array:
        """[cycle, gap kind, line]."""
        pairs = cycles[:, None] + self.engagement.lead - np.arange(self.engagement.lines)
        if not self._teeth:
            return np.zeros((len(cycles), 2, self.engagement.lines))
        # Adding zero turns −0.0 into 0.0, so that equal signatures have equal bytes.
        return np.stack(self._teeth.of(pairs), axis=1) + 0.0

    def balanced(self, cycle: int) -> Balanced:
        """The last ones are remembered."""
        if cycle not in self._solved:
            if len(self._solved) == _KEPT:
                del self._solved[next(iter(self._solved))]
            self._solved[cycle] = self.balanced_anew(cycle)
        return self._solved[cycle]

    def balanced_anew(self, cycle: int) -> Balanced:
        """This changes nothing in the pattern, so threads can share it."""
        gaps, kinds = self._signatures(np.array([cycle]))[0]
        cells = self._cells.with_faults([self._faults[math.floor(kind)] for kind in kinds])
        cells = cells.with_gap(cells.gap + gaps[:, None]) if gaps.any() else cells
        return balance(cells, self.mounting, *self._load)
