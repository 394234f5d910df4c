"""The power that flows through a gearbox at many operating points at once. Each stage gets what the others leave."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dynamics._efficiency.grid import TOLERANCE
from dynamics._efficiency.loss_model import LossModel
from dynamics._efficiency.meshes import LoadedGroup
from dynamics._efficiency.power import Flows
from geometry._base.errors import collected_warnings, warn
from geometry._base.types import Array

_BALANCED, _MOST_PASSES = 1e-9, 60
"""Of the loads, and of the passes that find them. A bearing takes under 1 % of the torque that loads it, so each pass
gains about two digits."""
_SWINGING = 1e-3
"""Loads that still change by this share after all passes have no balance."""
_MOST_ROUNDS = 8
_LOAD_PER_FRICTION = 3.0
"""The friction's share of the power changes at least so many times less than the load does."""
SELF_LOCKING = "The train is self-locking: friction keeps its output from driving its input."


@dataclass(frozen=True, eq=False)
class GearboxFlows(Flows):
    """With those of each of the `meshes` and the `stages`. A stage's input is on the side of the gearbox's.

    `from_shafts[stage][shaft]` is the power that a stage takes from a shaft, and `bearings[shaft]` what is lost in
    those of a shaft. At `locked` points friction holds the gears still, and all powers are zero.
    """

    meshes: dict[str, Flows]
    stages: dict[str, Flows]
    from_shafts: dict[str, dict[str, Array]]
    bearings: dict[str, Array]
    locked: np.ndarray


def flows_over(
    model: LossModel, speeds: Array, torques: Array, side: int, tolerance: float = TOLERANCE
) -> GearboxFlows:
    """At the input's speeds (rad/s) of zero or more, under torques (N·m) on one side, with the oil as it is."""
    flows = solved_flows(model, speeds, torques, side, tolerance)[0]
    if flows.locked.any():
        warn(f"{SELF_LOCKING} Operating points that need this count as standstill.")
    return flows


def solved_flows(
    model: LossModel, speeds: Array, torques: Array, side: int, tolerance: float
) -> tuple[GearboxFlows, list[LoadedGroup]]:
    """The friction is costly, so it is solved again only where the others' has changed a mesh's load."""
    torques = np.where(speeds > 0, torques, 0.0)
    groups = [LoadedGroup(model, number, speeds, torques, side, tolerance) for number in range(len(model.groups))]
    with collected_warnings():  # These are not yet the loads that hold.
        _balance(model, groups, torques, side)
        for group in groups if len(groups) > 1 else ():
            group.share_load()
            group.guess_friction()
    locked, stale = _balance(model, groups, torques, side), groups
    for _ in range(_MOST_ROUNDS):
        for group in stale:
            group.solve_friction()
        locked = _balance(model, groups, torques, side)
        stale = [
            group for group in groups if _moved(group.solved_load, group.load, _LOAD_PER_FRICTION * tolerance).any()
        ]
        if not stale:
            break
    for group in groups:
        group.speeds = np.where(locked, 0.0, group.speeds)
    return _gathered(model, groups, np.where(locked, 0.0, speeds * torques), side, locked), groups


def _balance(model: LossModel, groups: list[LoadedGroup], torques: Array, side: int) -> np.ndarray:
    """Set the groups' loads, which their bearings and the direction of their friction follow. Returns the points that
    have no balance, since friction turns the loads round in every pass. Those are left without friction."""
    locked = np.zeros(len(torques), bool)
    for number in range(_MOST_PASSES + 1):
        forces = {name: force for group in groups for name, force in group.forces.items()}
        with collected_warnings() as warnings:
            for group in groups:
                group.load_bearings(forces)
        passed_on = np.where(locked, 1.0, [group.passed_on for group in groups])
        drags = np.where(locked[:, None], 0.0, [group.drag.sum(axis=0) for group in groups])
        before, on_pinions = (
            np.array([group.load for group in groups]),
            model.pinion_torques(torques, side, passed_on, drags),
        )
        for group, torque, share in zip(groups, on_pinions, passed_on, strict=True):
            group.load = torque * share * group.system.pair.ratio if group.side else torque
        after = np.array([group.load for group in groups])
        if not _moved(before, after, _BALANCED).any():
            break
        if number == _MOST_PASSES - 2:
            locked = (np.abs(after - before) > _SWINGING * np.abs(after)).any(axis=0)
    warn(*warnings)
    return locked


def _moved(before: Array, after: Array, tolerance: float) -> np.ndarray:
    """Whether each load has changed by more than this share of itself and its mean over the points together."""
    return np.abs(after - before) > tolerance * (np.abs(after) + np.abs(after).mean(axis=-1, keepdims=True))


def _gathered(model: LossModel, groups: list[LoadedGroup], work: Array, side: int, locked: np.ndarray) -> GearboxFlows:
    """`work` is the given torque times the input's speed."""
    meshes = {name: flows for group in groups for name, flows in group.flows().items()}
    stages, from_shafts = {}, {}
    for stage in dict.fromkeys(group.stage for group in model.groups):
        taken, without_losses, own = np.zeros((len(model.bodies), len(work))), np.zeros(len(model.bodies)), []
        for group, leverage in zip(model.groups, model.leverages, strict=True):
            if group.stage == stage:
                # Each body's share in the rolling of the pinion, and in that of the gear.
                pinion, gear = group.rows * model.speeds / group.gearings[:, None]
                own += (flows := [meshes[name] for name in group.names])
                taken += sum(np.outer(pinion, each.input) - np.outer(gear, each.output) for each in flows)
                without_losses += leverage * group.gearing * (pinion - gear)
        joined = {shaft: model.bodies.index(shaft) for shaft in model.shafts}
        joined = {shaft: body for shaft, body in joined.items() if without_losses[body]}
        from_shafts[stage] = {shaft: taken[body] for shaft, body in joined.items()}
        taken_in = taken[[body for body in joined.values() if without_losses[body] > 0]].sum(axis=0)
        stages[stage] = Flows.of(taken_in, 0, _summed(each.losses for each in own))
    whole = Flows.of(work / (model.ratio if side else 1), side, _summed(each.losses for each in meshes.values()))
    bearings = _summed(group.bearing_losses() for group in groups)
    return GearboxFlows(whole.input, whole.output, whole.losses, meshes, stages, from_shafts, bearings, locked)


def _summed(parts: Iterable[dict[str, Array]]) -> dict[str, Array]:
    total: dict[str, Array] = {}
    for part in parts:
        total |= {key: total.get(key, 0.0) + values for key, values in part.items()}
    return total
