"""A gearbox as its steady losses see it: meshes that join rigid shafts. A pair has one mesh and two shafts."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dynamics._contact.checks import in_its_stage
from dynamics._contact.limits import maximum_torque
from dynamics._efficiency.parts import mesh_name
from dynamics._layout.arrangement import Arrangement, arrange
from dynamics._model.layout import model_of
from dynamics._system import System
from dynamics._train import HOUSING, INPUT, OUTPUT, PAIR, Gearbox, Stage, Train
from geometry._base.types import Array
from losses._heat import Meshes, warmed
from losses._lubrication import Lubrication


@dataclass(frozen=True, eq=False)
class MeshGroup:
    """A parallel stage's mesh, or those of all a stage's planets with the sun or with the ring, which have `names`.

    `rows[pinion or gear, body]` give the speed at which each rolls from those of the bodies. The pinion rolls `gearing`
    times as fast as the input turns.
    """

    system: System
    stage: str
    names: tuple[str, ...]
    rows: Array
    gearing: float

    @property
    def gearings(self) -> Array:
        """The pinion's and the gear's."""
        return self.gearing * np.array([1, 1 / self.system.pair.ratio])

    @property
    def orbits(self) -> bool:
        return bool(self.system._place and self.system._place.is_carried)


@dataclass(frozen=True, eq=False)
class LossModel:
    """The `bodies` are the shafts that are not the housing, and each stage's planets against their carrier.

    They turn `speeds` times as fast as the input. The `groups` are in the order of the stages. A mesh that is taken
    from a train is a pair here, and only a whole `train` has one.
    """

    groups: tuple[MeshGroup, ...]
    bodies: tuple[str, ...]
    speeds: Array
    train: Train | None

    @classmethod
    def of(cls, gearbox: Gearbox) -> "LossModel":
        arrangement = arrange(gearbox)
        speeds = {shaft: speed for shaft, speed in arrangement.speeds.items() if shaft != HOUSING}
        systems: dict[tuple[str, bool], list[System]] = {}
        if isinstance(gearbox, System):
            systems[PAIR, gearbox.pair.internal] = [gearbox]
        for mesh in model_of(gearbox).meshes if isinstance(gearbox, Train) else ():
            systems.setdefault((mesh.stage_name, mesh.stage.pair.internal), []).append(mesh.stage)
            if mesh.stage._place and mesh.stage._place.is_carried and mesh.stage.pair.internal:
                speeds[_planets(mesh.stage_name)] = mesh.gearing

        groups, gearing = [], np.array(list(speeds.values()))
        for stage, internal in sorted(systems, key=lambda key: (list(arrangement.stages).index(key[0]), key[1])):
            rows = np.array([[row.get(body, 0.0) for body in speeds] for row in _rolling(arrangement, stage, internal)])
            own = systems[stage, internal]
            groups.append(MeshGroup(own[0], stage, tuple(map(mesh_name, own)), rows, float(rows[0] @ gearing)))
        return cls(tuple(groups), tuple(speeds), gearing, gearbox if isinstance(gearbox, Train) else None)

    @property
    def lubrication(self) -> Lubrication:
        """The first stage's."""
        return self.groups[0].system.lubrication

    @property
    def oiled_meshes(self) -> Meshes:
        return [(group.system.pair, group.system.lubrication) for group in self.groups for _ in group.names]

    @property
    def shafts(self) -> list[str]:
        planets = [_planets(group.stage) for group in self.groups]
        return [body for body in self.bodies if body not in planets]

    @property
    def ratio(self) -> float:
        return 1 / abs(float(self.speeds[self.bodies.index(OUTPUT)]))

    def changed(self, change: Callable[[MeshGroup], System]) -> "LossModel":
        """With another oil or friction. The meshes keep their places, and so the statics that the train has solved."""
        return replace(self, groups=tuple(replace(group, system=change(group)) for group in self.groups))

    def at(self, temperature: float) -> "LossModel":
        """With the oil in its housing at this temperature in K. Without a housing, as it is."""
        if (housing := self.lubrication.housing) is None:
            return self
        return self.changed(
            lambda group: replace(group.system, lubrication=warmed(group.system.lubrication, housing, temperature))
        )

    def naming(self, group: MeshGroup) -> AbstractContextManager[None]:
        """In a train, what is said within this block names the group's stage."""
        return in_its_stage(group.system) if self.train else nullcontext()

    def pinion_torques(self, torques: Array, side: int, passed_on: Array, drags: Array) -> Array:
        """[group, point]: what the teeth take from the pinions, under `torques` on the input (0) or the output (1).

        The teeth give their gears the share `passed_on[group, point]` of that power, which is above 1 where the gear
        drives. `drags[group, point, gear]` are torques too. Each body is in balance, but for the end that takes up the
        difference.
        """
        rows = np.array([group.rows for group in self.groups])
        ratios = np.array([[group.system.pair.ratio] for group in self.groups])
        matrix = rows[:, 0].T - rows[:, 1].T * (ratios * passed_on).T[:, None]
        applied = -np.einsum("gpi,gib->pb", drags, rows)
        given, other = (self.bodies.index(end) for end in ((OUTPUT, INPUT) if side else (INPUT, OUTPUT)))
        applied[:, given] += (1 - 2 * side) * np.sign(self.speeds[given]) * torques
        balanced = np.arange(len(self.bodies)) != other
        return np.linalg.solve(matrix[:, balanced], applied[:, balanced, None])[..., 0].T

    @cached_property
    def leverages(self) -> Array:
        """Each group's torque on its pinions for a unit on the input, without losses. Negative where gears drive."""
        count = len(self.groups)
        return self.pinion_torques(np.ones(1), 0, np.ones((count, 1)), np.zeros((count, 1, 2)))[:, 0]

    def maximum_torque(self, side: int) -> float:
        """On the input (0) or the output (1): that which would crush the weakest teeth."""
        each = np.array([len(group.names) * maximum_torque(group.system.pair, 0) for group in self.groups])
        return float((each / np.abs(self.leverages)).min()) * (self.ratio if side else 1.0)


def _planets(stage: str) -> str:
    """No shaft can have this name."""
    return f"{stage}.planets"


def _rolling(arrangement: Arrangement, name: str, internal: bool) -> tuple[dict[str, float], dict[str, float]]:
    """The weights of the bodies in the speeds at which a mesh's pinion and its gear roll, which are both positive."""
    stage = arrangement.stages[name]
    if isinstance(stage, Stage):
        return {stage.pinion_on: arrangement.spin(stage.pinion_on)}, {stage.gear_on: arrangement.spin(stage.gear_on)}
    sense = 1.0 if arrangement.speeds[stage.sun.on] > arrangement.speeds[stage.carrier.on] else -1.0
    if internal:
        return {_planets(name): 1.0}, {stage.carrier.on: sense, stage.ring.on: -sense}
    return {stage.sun.on: sense, stage.carrier.on: -sense}, {_planets(name): 1.0}
