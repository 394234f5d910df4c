"""A table's rows as the operating points that are rated, and the way back from those to the rows."""

from dataclasses import dataclass

import numpy as np

from dynamics._rating.meshes import Duty
from geometry._base.errors import InputError
from geometry._base.types import Array
from scenarios._case.load_tables.cycle import CycleTable

_MOST_POINTS = 4000
_SPEED_CELLS, _TORQUE_CELLS = 100, 200
"""More points than that are gathered in cells of these parts of the highest speed and torque."""
_A_MOMENT = 1e-12
"""Of the life. A history's own rows count for so much, so that its peaks are rated too."""


@dataclass(frozen=True, eq=False)
class TableDuty:
    """Each piece of the `table` lies in one of its `rows`, and is the share `parts` of one of the duty's `points`."""

    table: CycleTable
    duty: Duty
    rows: np.ndarray
    points: np.ndarray
    parts: Array

    def by_row(self, amounts: Array) -> Array:
        """What the points have, summed for each row. A history's row has the stretch up to the next."""
        return _sums(self.rows, amounts[self.points] * self.parts, len(self.table.speeds))

    def row_name(self, row: int) -> str:
        if (times := self.table.times) is None:
            return self.table.names[row]
        return f"{times[row]:.6g} to {times[min(row + 1, len(times) - 1)]:.6g} s"

    def point_name(self, point: int) -> str:
        """The row that has the greatest part of it."""
        return self.row_name(self.rows[np.argmax(self.parts * (self.points == point))])

    @property
    def life(self) -> float | None:
        """In s, if the rows give their durations. A history is only a sample of the life."""
        return float(self.table.cycle.weights.sum()) if self.table.timed and self.table.times is None else None


def table_duty(table: CycleTable, ratio: float) -> TableDuty:
    """`ratio` is the input's speed over the output's. Time without torque counts in the life, and does no damage."""
    cycle = table.cycle
    speeds, torques, shares, rows = cycle.speeds, cycle.torques, cycle.weights / cycle.weights.sum(), cycle.rows
    if table.times is not None:
        speeds, torques = np.append(speeds, table.speeds), np.append(torques, table.torques)
        shares = np.append(shares, np.full(len(table.speeds), _A_MOMENT))
        rows = np.append(rows, np.arange(len(table.speeds)))
    loaded = (shares > 0) & (torques != 0)
    if not loaded.any():
        raise InputError(f"{table.name}: has no torque that lasts for any time, so there is nothing to rate.")
    speeds, torques, shares, rows = (values[loaded] for values in (speeds, torques, shares, rows))

    points = np.arange(len(rows)) if len(rows) <= _MOST_POINTS else _cells(speeds, torques)
    in_all = _sums(points, shares)
    parts = shares / in_all[points]
    at_input = torques / (ratio if cycle.side else 1)
    duty = Duty(_sums(points, parts * speeds), _sums(points, parts * at_input), in_all)
    return TableDuty(table, duty, rows, points, parts)


def _sums(groups: np.ndarray, amounts: Array, count: int = 0) -> Array:
    return np.bincount(groups, amounts, count).astype(float)


def _cells(speeds: Array, torques: Array) -> np.ndarray:
    """Zero is an edge, so that no cell holds both flanks or both directions."""
    speed = np.floor(_SPEED_CELLS * speeds / (np.abs(speeds).max() or 1.0))
    torque = np.floor(_TORQUE_CELLS * torques / np.abs(torques).max())
    return np.unique(speed * (2 * _TORQUE_CELLS + 1) + torque, return_inverse=True)[1]
