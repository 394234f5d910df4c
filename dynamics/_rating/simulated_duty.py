"""The simulated load factors over the operating points of a duty table or a time history."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dynamics._operation import Operation, Solver
from dynamics._rating.gearbox import Simulated
from dynamics._rating.meshes import Duty
from dynamics._rating.simulated import (
    ForcedResponse,
    Meshes,
    StaticLoads,
    load_factors,
    peak_load,
    static_loads,
    steady,
)
from dynamics._response.results import Response
from dynamics._response.simulate import simulate
from dynamics._train import Gearbox
from geometry._base.errors import collected_warnings
from geometry._base.progress import with_progress
from geometry._base.types import Array

_LEVELS = np.array([0.15, 0.3, 0.5, 0.75, 1.0])
"""Of the highest torque on a flank. Where it has more torques than these, the factors are interpolated between them."""
_SLOWEST = 0.05
"""Of the highest speed. From there down, the vibration fades on a straight line to none at standstill."""
MOST_INTEGRATED = 12
"""In a duty of up to so many points, the motion is integrated where the frequency domain does not hold."""


@dataclass(frozen=True, eq=False)
class Level:
    """What is solved at one torque. It has no forced response if all its points stand still."""

    weights: Array
    statics: dict[str, StaticLoads]
    forced: ForcedResponse | None


@dataclass(frozen=True, eq=False)
class SimulatedDuty:
    """The `factors` go by the meshes' names, and `responses` are those of the points that were integrated.

    Where a point `is_estimate`, its K_v is from the frequency domain although its teeth may part or differ.
    """

    factors: dict[str, Simulated]
    levels: list[Level]
    responses: dict[int, Response]
    is_estimate: np.ndarray

    def nearest_level(self, point: int) -> Level:
        return max(self.levels, key=lambda level: level.weights[point])


def simulate_duty(gearbox: Gearbox, meshes: Meshes, duty: Duty, operation: Operation, solver: Solver) -> SimulatedDuty:
    """Each point is taken as steady, with the `operation`'s kind of drive. Running backwards counts as forwards."""
    speeds, count = np.abs(duty.speeds), len(duty.speeds)
    factors: dict[str, dict[str, Array]] = {name: {} for name in meshes}
    levels, doubt, torques = [], np.zeros(count), list(_levels(duty.torques))
    for torque, weights in with_progress(torques, f"Simulating {len(torques)} torques"):
        used = weights > 0
        statics = static_loads(gearbox, meshes, torque, float(np.median(speeds[used])))
        with collected_warnings():  # The ranges of the loss models are no concern here.
            forced = _forced_response(gearbox, meshes, operation, torque, speeds[used])
            peaks, may_separate = _peak_loads(forced, meshes, speeds[used])
        levels.append(Level(weights, statics, forced))
        doubt[used] += weights[used] * may_separate
        for name in meshes:
            for key, values in load_factors(statics[name], peaks[name]).items():
                factors[name].setdefault(key, np.zeros(count))[used] += weights[used] * values

    responses = {}
    alike = all(gear.teeth_alike for mesh in meshes.values() for gear in mesh.pair.gears)
    is_estimate = ((doubt > 0.5) | (not alike)) & (speeds > 0)
    if count <= MOST_INTEGRATED:
        for point in with_progress(
            np.flatnonzero(is_estimate).tolist(), "Integrating the rows whose teeth may separate"
        ):
            torque = float(duty.torques[point])
            loaded = steady(operation, gearbox, float(speeds[point]), torque)
            response = simulate(gearbox, loaded, Solver(solver.method, tolerance=solver.tolerance), histories=False)
            responses[point] = response
            for name, mesh in meshes.items():
                peak = peak_load(response, mesh, abs(torque * mesh.leverage))
                for key, (value,) in _blended(levels, name, point, peak).items():
                    factors[name][key][point] = value
        is_estimate[:] = False
    return SimulatedDuty(dict(factors), levels, responses, is_estimate)


def _blended(levels: list[Level], name: str, point: int, peak: float) -> dict[str, Array]:
    """One point's factors under another peak force."""
    each = [(level.weights[point], load_factors(level.statics[name], np.array([peak]))) for level in levels]
    return {key: np.sum([weight * own[key] for weight, own in each], axis=0) for key in each[0][1]}


def _levels(torques: Array) -> Iterator[tuple[float, Array]]:
    """The torques to solve at, each with its weight in every point. Those are linear in the torque's logarithm."""
    for sign in (1, -1):
        on_flank = (torques < 0) == (sign < 0)
        sizes = np.maximum(np.abs(torques), np.finfo(float).tiny)
        levels = np.unique(sizes[on_flank])
        if len(levels) > len(_LEVELS):
            levels = np.unique(np.maximum(_LEVELS * levels[-1], levels[0]))
        for level, unit in zip(levels.tolist(), np.eye(len(levels)), strict=True):
            weights = on_flank * np.interp(np.log(sizes), np.log(levels), unit)
            if weights.any():
                yield math.copysign(level, sign), weights


def _forced_response(
    gearbox: Gearbox, meshes: Meshes, operation: Operation, torque: float, speeds: Array
) -> ForcedResponse | None:
    if not (high := float(speeds.max())):
        return None
    low = max(float(speeds.min()), _SLOWEST * high)
    return ForcedResponse(gearbox, meshes, steady(operation, gearbox, high, torque), low, high)


def _peak_loads(forced: ForcedResponse | None, meshes: Meshes, speeds: Array) -> tuple[dict[str, Array], Array]:
    """As `ForcedResponse.peak_loads`. Many speeds are read from its grid."""
    if forced is None:
        return {name: np.ones(len(speeds)) for name in meshes}, np.zeros(len(speeds))
    grid = forced.speeds()
    solved = min(np.unique(np.maximum(speeds, grid[0])), grid, key=len)
    peaks, may_separate = forced.peak_loads(solved)
    from_rest = np.append(0.0, solved)
    at_speeds = {name: np.interp(speeds, from_rest, np.append(1.0, values)) for name, values in peaks.items()}
    return at_speeds, np.interp(speeds, from_rest, np.append(0.0, may_separate))
