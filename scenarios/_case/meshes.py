"""The meshes of a train, each as a pair with its own speed and torque, and the one that --stage names."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from dynamics import Operation, PlanetaryStage, System, Train
from dynamics._contact.train_statics import mesh_loads
from dynamics._efficiency.heat import starting_point
from dynamics._model.equilibrium import torque_at_input
from dynamics._model.layout import model_of
from geometry._base.errors import InputError
from scenarios._case.keys import nearest

_SLOWEST = 1e-3
"""In rad/s. It stands in for the standstill from which a transient may start."""


class MeshPoint(NamedTuple):
    """`pair` is NAME, NAME.sun_mesh or NAME.ring_mesh. The `name` adds a planet's number, as in NAME.sun_mesh.2."""

    name: str
    pair: str
    system: System
    operation: Operation


def input_point(train: Train, operation: Operation) -> tuple[float, float]:
    """The input's speed and its torque without losses: for a transient, at its start."""
    speed, torque = (float(values[0]) for values in operation.at(np.zeros(1)))
    return speed, torque_at_input(model_of(train), torque, operation.given_side)


def mesh_points(train: Train, operation: Operation) -> dict[str, MeshPoint]:
    """By the names of `Response.meshes`. A planet's mesh has its speed against the carrier."""
    speed, torque = input_point(train, operation)
    points = {}
    for mesh, load in mesh_loads(train, torque, speed).items():
        name = pair = load.stage
        if isinstance(train.stages[load.stage], PlanetaryStage):
            kind, _, planet = mesh.removeprefix(f"{load.stage}_").rpartition("_")
            name, pair = f"{load.stage}.{kind}.{planet}", f"{load.stage}.{kind}"
        own = Operation(max(speed * load.gearing, _SLOWEST), input_torque=float(load.torque))
        system = load.system
        if system._place and system.lubrication.housing:
            system = replace(system, _place=replace(system._place, point=starting_point(operation)))
        points[mesh] = MeshPoint(name, pair, system, own)
    return points


def chosen_mesh(train: Train, operation: Operation, stage: int | str | None) -> str:
    """Without a planet's number, that of the planet which carries the most."""
    names = _pair_names(train)
    if stage is None and len(names) == 1:
        stage = names[0]
    choice = f"--stage {' or '.join(names)}"
    if stage is None:
        raise InputError(f"--stage: this analysis takes one mesh, and the train has several. Choose with {choice}.")
    wanted = str(stage).lower()
    pair = next((name for name in names if f"{wanted}.".startswith(f"{name.lower()}.")), None)
    if pair is None:
        raise InputError(f"--stage {stage}: the train has no such mesh.{nearest(wanted, names)} It takes {choice}.")
    points = {mesh: point for mesh, point in mesh_points(train, operation).items() if point.pair == pair}
    found = [mesh for mesh, point in points.items() if wanted in (point.name.lower(), pair.lower())]
    if not found:
        numbered = f", or that with a planet's number from 1 to {len(points)}" if len(points) > 1 else ""
        raise InputError(f"--stage {stage}: the train has no such mesh. It takes --stage {pair}{numbered}.")
    # Rounding keeps planets that share evenly in their order.
    return max(found, key=lambda mesh: float(f"{abs(points[mesh].operation.point()[1]):.4g}"))


def _pair_names(train: Train) -> list[str]:
    names = []
    for name, stage in train.stages.items():
        names += [f"{name}.sun_mesh", f"{name}.ring_mesh"] if isinstance(stage, PlanetaryStage) else [name]
    return names
