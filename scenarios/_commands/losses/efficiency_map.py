"""The efficiency over speed and torque, with the oil at the one working temperature."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from dynamics._efficiency.cycle import Cycle
from dynamics._efficiency.flows import GearboxFlows, flows_over
from dynamics._efficiency.loss_model import LossModel
from dynamics._efficiency.spread import drag_by_model
from geometry._base.errors import InputError
from geometry._base.types import Array
from scenarios._case.load_tables.cycle import torque_columns
from scenarios._formats.units import RPM
from scenarios._result import Columns, as_lists, in_units
from scenarios._summary.oil_figures import power_figures

MOST_POINTS = 201
"""Along each axis."""
_SPEEDS = np.array([0.1, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0])
_TORQUES = np.array([0.05, 0.1, 0.175, 0.25, 0.375, 0.5, 0.75, 1.0, 1.25, 1.5])
"""As multiples of a single point's."""
_NEAR_STANDSTILL = 0.02
"""One more speed, for a cycle that starts from rest."""
_MARGIN = 1.05
"""By which a map reaches beyond a cycle."""
_IDLE_SHARE = 0.02
"""Of the torque that would crush the teeth. It stands in where a case has no load to scale the map by."""
_SPARE = 0.95
"""Of the torque that would crush the teeth, which leaves room for the drag."""
Axes = tuple[Array, Array]


def axes(model: LossModel, cycle: Cycle, speeds: Sequence[float] | None, torques: Sequence[float] | None) -> Axes:
    """In SI units: those chosen in rpm and N·m, or else ones around the cycle's points, in drive and coast."""
    maximum = model.maximum_torque(cycle.side)
    fastest = np.abs(cycle.speeds).max() or 1000 * RPM
    heaviest = np.abs(cycle.torques).max() or _IDLE_SHARE * maximum
    shares = _SPEEDS
    if len(cycle.speeds) > 1:
        shares = np.append(_NEAR_STANDSTILL, _SPEEDS)
        fastest, heaviest = _MARGIN * fastest / _SPEEDS[-1], _MARGIN * heaviest / _TORQUES[-1]
    driving = heaviest * _TORQUES[heaviest * _TORQUES <= _SPARE * maximum]
    return (
        fastest * shares if speeds is None else RPM * _chosen("speeds", speeds, 0.0, 1e6, "rpm"),
        np.append(-driving[::-1], driving) if torques is None else _chosen("torques", torques, -maximum, maximum),
    )


def _chosen(name: str, values: Sequence[float], low: float, high: float, unit: str = "N·m") -> Array:
    try:
        axis = np.unique(np.asarray(values, float))
    except (TypeError, ValueError):
        axis = np.array([math.nan])
    if not (2 <= len(axis) <= MOST_POINTS and low <= axis[0] and axis[-1] <= high):
        raise InputError(f"{name}: give 2 to {MOST_POINTS} different numbers from {low:.4g} to {high:.4g} {unit}.")
    return axis


def flows_at_rows(model: LossModel, speeds: Array, torques: Array, side: int) -> GearboxFlows:
    rows = Cycle(speeds, torques, side, np.ones(len(speeds)), np.arange(len(speeds)))
    return flows_over(model, *rows.forwards, side)


def flow_columns(flows: GearboxFlows) -> Columns:
    """The powers by cause, and of several stages each one's loss."""
    by_stage = {f"stage_{name}_loss_w": stage.total_loss for name, stage in flows.stages.items()}
    return power_figures(flows) | (by_stage if len(by_stage) > 1 else {})


def efficiency_map(model: LossModel, grid: Axes, side: int) -> tuple[dict[str, Any], dict[str, Columns]]:
    """For the summary as [torque, speed], and as a table with every loss."""
    speeds, torques = (values.ravel() for values in np.meshgrid(*grid))
    flows = flows_over(model, speeds, torques, side)
    efficiency = flows.efficiency.reshape(len(grid[1]), -1)
    summary = as_lists(in_units({"speed_rpm": grid[0], "torque_nm": grid[1], "efficiency": efficiency}))
    points = {"speed_rpm": speeds, **torque_columns(torques, side), "efficiency": flows.efficiency}
    return summary, {"efficiency_map": in_units(points | flow_columns(flows))}


def over_speed(model: LossModel, grid: Axes, point: Cycle) -> Columns:
    """At the point's torque and the map's speeds."""
    speeds = grid[0]
    flows = flows_over(model, speeds, np.full(len(speeds), point.torques[0]), point.side)
    models = drag_by_model(model, "churning", speeds)
    churning = {f"churning_{name.replace('-', '_')}_w": power for name, power in models.items()}
    return in_units({"speed_rpm": speeds} | flow_columns(flows) | churning)
