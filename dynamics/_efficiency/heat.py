"""The oil's temperature in a housing. All stages of a train share it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np

from dynamics._efficiency.flows import GearboxFlows
from dynamics._efficiency.loss_model import LossModel
from dynamics._efficiency.point import point_of
from dynamics._operation import Operation
from dynamics._system import System
from dynamics._train import Gearbox, Train
from geometry._base.memo import remembered
from losses._heat import balanced_temperature, warmed

Box = TypeVar("Box", bound=System | Train)


@dataclass(frozen=True)
class WorkingPoint:
    """The oil's `temperature` (K), and the `friction` (W) that heats the teeth of each mesh, by its name."""

    temperature: float
    friction: dict[str, float]


def at_working_temperature(gearbox: Box, operation: Operation) -> Box:
    """With its oil at the temperature that its losses keep up. Without a housing, the gearbox itself.

    One mesh of a train has the temperature of the whole. Its own losses do not set that, so it is left no housing.
    """
    if (housing := gearbox.lubrication.housing) is None:
        return gearbox
    temperature = working_point(gearbox, operation).temperature

    def heated(stage: Any) -> Any:
        lubrication = warmed(stage.lubrication, housing, temperature)
        return replace(stage, lubrication=replace(lubrication, housing=None) if _whole_of(stage) else lubrication)

    if isinstance(gearbox, Train):
        return gearbox.with_stages(**{name: heated(stage) for name, stage in gearbox.stages.items()})  # type: ignore[return-value]
    return heated(gearbox)


def working_point(gearbox: Gearbox, operation: Operation) -> WorkingPoint:
    """A housing takes many minutes to warm up, so a transient keeps the temperature of the point where it starts."""
    return _balanced(*_whole_of(gearbox) or (gearbox, *starting_point(operation)))


def starting_point(operation: Operation) -> tuple[float, float, int]:
    """The speed, the given torque and its side."""
    speed, torque = operation.at(np.zeros(1))
    return float(speed[0]), float(torque[0]), operation.given_side


def _whole_of(mesh: object) -> tuple[Train, float, float, int] | None:
    """The train that a mesh stands in, with its operating point, if that is known."""
    place = mesh._place if isinstance(mesh, System) else None
    return (place.train, *place.point) if place and place.point else None


@remembered(64)
def _balanced(gearbox: Gearbox, speed: float, torque: float, side: int) -> WorkingPoint:
    model = LossModel.of(gearbox)

    @cache
    def flows(temperature: float) -> GearboxFlows | None:
        return point_of(model.at(temperature), speed, torque, side)[1] if speed else None

    def loss(temperature: float) -> float:
        return float(found.total_loss[0]) if (found := flows(temperature)) else 0.0

    temperature = working_temperature(model, loss)
    friction = {name: 0.0 for group in model.groups for name in group.names}
    if found := flows(temperature):
        friction = {name: float(mesh.losses["friction"][0]) for name, mesh in found.meshes.items()}
    return WorkingPoint(temperature, friction)


def working_temperature(model: LossModel, loss_at: Callable[[float], float]) -> float:
    """That at which the housing carries away this loss in W. Without a housing, the first stage's own."""
    if model.lubrication.housing is None:
        return model.lubrication.oil.temperature
    return balanced_temperature(model.oiled_meshes, loss_at)


def working_model(gearbox: Gearbox, operation: Operation) -> LossModel:
    """At the working temperature."""
    model = LossModel.of(gearbox)
    return model.at(working_point(gearbox, operation).temperature) if model.lubrication.housing else model
