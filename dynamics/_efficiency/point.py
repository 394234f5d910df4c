"""The losses at one speed and torque, with the oil as it is."""

from dataclasses import dataclass, field, replace

import numpy as np

from dynamics._efficiency.flows import SELF_LOCKING, GearboxFlows, solved_flows
from dynamics._efficiency.loss_model import LossModel
from dynamics._efficiency.meshes import LoadedGroup
from dynamics._efficiency.power import Power
from dynamics._train import Gearbox
from geometry._base.errors import InputError

_TOLERANCE = 1e-4
"""Of the friction, as far as it hangs on the load that the other meshes leave."""


@dataclass(frozen=True)
class SteadyLosses:
    """The result of `dynamics.steady_losses`. For a train, the figures of one mesh are those of the first.

    Attributes:
        power: The `Power` of the whole gearbox, with its losses by cause and its efficiency.
        gear_loss_factor: Ohlendorf's H_V, with the load shared elastically: friction loss = μ·H_V·power.
        friction_coefficient: The mean coefficient μ that gives that loss.
        pocket_pressure: The maximum gauge pressure (Pa) in the tooth pockets.
        oil_fraction: How full of oil the pockets are, from 0 to 1.
        mesh_torque: The given torque (N·m), less the drag on its gear. For a mesh of a train, it is the torque on the
            gear that is nearer to the given torque.
        oil_temperature: The oil's temperature (K).
        meshes: A train's `SteadyLosses` for each mesh, under the names of `Response.meshes`. A planet's mesh has the
            power that passes through it relative to the carrier.
        stages: A train's `Power` for each stage, by name.
    """

    power: Power
    gear_loss_factor: float
    friction_coefficient: float
    pocket_pressure: float
    oil_fraction: float
    mesh_torque: float
    oil_temperature: float
    meshes: "dict[str, SteadyLosses]" = field(default_factory=dict)
    stages: dict[str, Power] = field(default_factory=dict)


def losses_at(gearbox: Gearbox, speed: float, torque: float, side: int) -> SteadyLosses:
    """At the input's speed in rad/s, with a torque in N·m on the input (side 0) or the output (side 1)."""
    return point_of(LossModel.of(gearbox), speed, torque, side)[0]


def point_of(model: LossModel, speed: float, torque: float, side: int) -> tuple[SteadyLosses, GearboxFlows]:
    flows, groups = solved_flows(model, np.array([speed]), np.array([torque]), side, _TOLERANCE)
    if flows.locked.any():
        raise InputError(
            f"operation.{('input', 'output')[side]}_torque: there is no steady motion with this torque. {SELF_LOCKING}"
        )
    meshes: dict[str, SteadyLosses] = {}
    for group in groups:
        with model.naming(group.group):
            meshes |= _of_meshes(group, flows)
    first = replace(next(iter(meshes.values())), power=flows.at_point(0))
    stages = {name: stage.at_point(0) for name, stage in flows.stages.items()}
    return replace(first, meshes=meshes, stages=stages) if model.train else first, flows


def _of_meshes(group: LoadedGroup, flows: GearboxFlows) -> dict[str, SteadyLosses]:
    speed, found = float(group.speeds[0]), {}
    pockets = group.pockets(speed, bool(group.coasting[0]))
    for name, share in zip(group.group.names, group.shares[:, 0], strict=True):
        friction = group.friction_at(speed, float(share * group.solved_load[0]))
        found[name] = SteadyLosses(
            power=flows.meshes[name].at_point(0),
            gear_loss_factor=friction.loss_factor,
            friction_coefficient=friction.coefficient,
            pocket_pressure=pockets.peak_pressure,
            oil_fraction=pockets.oil_fraction,
            mesh_torque=float(share * group.load[0]),
            oil_temperature=group.system.lubrication.oil.temperature,
        )
    return found
