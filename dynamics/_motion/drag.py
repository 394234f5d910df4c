"""The oil's loads on a stage's two gears, tabulated over the speed."""

import math
from functools import lru_cache

import numpy as np

from dynamics._efficiency.drag import BEARINGS, drag_torques, pockets_of
from dynamics._motion.kernel import layout
from dynamics._system import System
from geometry._base.errors import collected_warnings
from geometry._base.threads import in_threads
from geometry._base.types import Array, Values
from geometry._pair import GearPair
from losses._lubrication import Lubrication

_CREEP = 1e-3
"""Of the minimum speed in the table, or of the maximum if it starts at rest."""
_AROUND = (0.975**2, 1.0, 1.025**2)
"""A single speed is tabulated with a neighbour on each side."""


class DragTable:
    """From the pinion's speed `low` to `high`. The part that grows with the load is exact at the mesh `force` (N).

    `record` is the kernel's, or None if nothing drags.
    """

    def __init__(self, stage: System, low: float, high: float, force: float) -> None:
        if low == high:
            self._speeds = speeds = low * np.array(_AROUND)
        else:
            self._speeds = speeds = np.linspace(math.sqrt(low), math.sqrt(high), layout.DRAG_SPEEDS) ** 2
        orbits = bool(stage._place and stage._place.is_carried)
        with collected_warnings():  # The table reaches beyond the operating point, which is checked by itself.
            by_cause = drag_torques(stage, speeds)
            growth = drag_torques(stage, speeds, force)[:, BEARINGS] - by_cause[:, BEARINGS]
            loads = _pocket_loads(stage.pair, stage.lubrication, orbits, tuple(speeds.tolist()), force < 0).copy()
        loads[..., :2] += by_cause.sum(axis=1)[:, None]
        self._means, self._per_force = loads.mean(axis=1), growth / abs(force)

        self.record = np.zeros(1, layout.DRAG) if loads.any() or growth.any() else None
        if self.record is not None:
            record, count = self.record[0], len(speeds)
            record["speeds"], record["ratio"], record["creep"] = count, stage.pair.ratio, _CREEP * (low or high)
            record["first_root"], record["per_root"] = math.sqrt(speeds[0]), 1 / np.diff(np.sqrt(speeds[:2]))[0]
            record["by_cause"][:count], record["per_force"][:count] = by_cause, self._per_force
            record["loads"][:count] = np.concatenate([loads[:, -1:], loads, loads[:, :2]], axis=1)
            record["has_pockets"] = loads[..., 2:].any()

    def torque(self, speed: Values, force: Values, gear: int) -> Values:
        """The mean on the pinion (0) or the gear (1), at a pinion speed and a mesh force."""
        unloaded, growth = (np.interp(speed, self._speeds, table[:, gear]) for table in (self._means, self._per_force))
        return unloaded + growth * np.abs(force)

    def pocket_force(self, speed: float) -> Array:
        """The mean on the gear: radial and tangential."""
        return np.array([np.interp(speed, self._speeds, values) for values in self._means[:, 2:].T])


@lru_cache(maxsize=16)
def _pocket_loads(
    pair: GearPair, lubrication: Lubrication, orbits: bool, speeds: tuple[float, ...], coasting: bool
) -> Array:
    """[speed, step, load]. They are the costly part, and serve all loads."""
    pockets = in_threads(lambda speed: pockets_of(pair, lubrication, orbits, speed, coasting), speeds)
    return np.array([np.vstack([each.torque, each.force]).T for each in pockets])
