"""One group of meshes at many operating points: its drag, its pockets, and the friction under its load."""

from functools import cache

import numpy as np

from dynamics._contact.friction import MeshFriction, mesh_friction
from dynamics._contact.limits import working_torque
from dynamics._contact.mean_state import mean_state
from dynamics._efficiency.bearings import Forces, bearing_torques, forces_with
from dynamics._efficiency.drag import BEARINGS, DRAGS, drag_torques, pockets_of
from dynamics._efficiency.grid import LEAST_SHARE, interpolated
from dynamics._efficiency.loss_model import LossModel
from dynamics._efficiency.power import Flows
from dynamics._model.elements import FORCE
from dynamics._model.layout import model_of
from dynamics._train import PlanetaryStage, Train
from geometry._base.types import Array
from losses._trapping import Trapping

_SHARE_TOLERANCE = 0.05
"""Of a planet's share of the load. The loss of all planets hangs on the shares only in the second order."""
_SHARE_DIGITS = 6
"""Planets whose shares agree to these are solved once."""


class LoadedGroup:
    """The model's group of this `number`, at the input's `speeds` under `torques` on the input (0) or the output (1).

    Torques count on the pinions (`side` 0) or the gears (1), whichever are nearer to the given one. `load` is that
    of all its teeth. `shares` of it, and `friction` as the power lost over a mesh's torque and its pinion's speed,
    are [mesh, point]. The friction is that under `solved_load`. `bearings` are [mesh, point, gear], by shaft.
    """

    def __init__(
        self, model: LossModel, number: int, speeds: Array, torques: Array, side: int, tolerance: float
    ) -> None:
        self.group = group = model.groups[number]
        self.system, self._model, self._tolerance = group.system, model, tolerance
        self._leverage = float(model.leverages[number])
        self.side = side if self._leverage > 0 else 1 - side
        self.speeds, self.coasting = group.gearing * speeds, (torques < 0) == (self._leverage > 0)
        self._per_speed = np.array([1, 1 / self.system.pair.ratio])
        self.pockets, self.friction_at = cache(self._pockets), cache(self._friction_at)

        self.load = self.solved_load = np.zeros(len(speeds))
        self.shares = np.full((len(group.names), len(speeds)), 1 / len(group.names))
        self.friction = np.zeros(self.shares.shape)
        self.bearings: dict[str, Array] = {}
        with model.naming(group):
            self._drags = drag_torques(self.system, self.speeds)
            self._trapped = self._trapped_torques()
        self._drags[:, BEARINGS] = 0.0

    def _pockets(self, speed: float, coasting: bool) -> Trapping:
        return pockets_of(self.system.pair, self.system.lubrication, self.group.orbits, speed, coasting)

    def _friction_at(self, speed: float, torque: float) -> MeshFriction:
        return mesh_friction(self.system, speed, torque, self.side)

    def _trapped_torques(self) -> Array:
        """[point, gear]."""
        trapped = np.zeros((len(self.speeds), 2))
        idle = self.speeds * np.abs(self._drags.sum(axis=1) @ self._per_speed)
        for coasting in (False, True):
            if (chosen := (self.speeds > 0) & (self.coasting == coasting)).any():
                trapped[chosen] = self._trapped_one_way(self.speeds[chosen], coasting, idle[chosen])
        return trapped

    def _trapped_one_way(self, speeds: Array, coasting: bool, idle: Array) -> Array:
        def on_gear(gear: int) -> Array:
            def per_speed(speed: float) -> float:
                return float(self.pockets(speed, coasting).torque[gear].mean()) / speed

            return speeds * interpolated(per_speed, [speeds], speeds**2, self._tolerance, idle)

        return np.column_stack([on_gear(0), on_gear(1)])

    @property
    def forces(self) -> Forces:
        return dict(
            zip(self.group.names, self.shares * self.load / self.system.pair.base_radii[self.side], strict=True)
        )

    def load_bearings(self, forces: Forces) -> None:
        """Under the forces of the model's meshes. Beside a mesh taken from a train, the others are in proportion."""
        names = self.group.names
        forces = forces if self._model.train else forces_with(self.system, forces[names[0]])
        each = [bearing_torques(self.system, self.speeds, forces, name) for name in names]
        self.bearings = {shaft: np.array([own[shaft] for own in each]) for shaft in each[0]}

    @property
    def drag(self) -> Array:
        """[mesh, point, gear]: the torque of all but the teeth's friction."""
        return self._in_bearings + self._drags.sum(axis=1) + self._trapped

    @property
    def _in_bearings(self) -> Array:
        return sum(self.bearings.values(), np.zeros((*self.shares.shape, 2)))

    @property
    def passed_on(self) -> Array:
        """The power that the teeth give their gears, over that which they take from their pinions."""
        lost = np.sign(self.load) * (self.shares * self.friction).sum(axis=0)
        return 1 / (1 + self.system.pair.ratio * lost) if self.side else 1 - lost

    def share_load(self) -> None:
        """Planets that are evenly spaced and on their places share evenly. Others do as the train's statics have it."""
        train = self._model.train
        stage = train.stages[self.group.stage] if train else None
        if not (train and isinstance(stage, PlanetaryStage) and (stage.angles or any(stage.position_errors))):
            return
        for sign in (1, -1):
            if (flank := sign * self.load > 0).any():
                self.shares[:, flank] = self._uneven_shares(train, sign, np.abs(self.load[flank]))

    def _uneven_shares(self, train: Train, sign: int, loads: Array) -> Array:
        pair, count = self.system.pair, len(self.group.names)
        numbers = [model_of(train).mesh_number(name) for name in self.group.names]

        @cache
        def shares(load: float) -> Array:
            on_pinions = count * working_torque(pair, sign * load / count, self.side) / (pair.ratio if self.side else 1)
            springs = mean_state(train, float(f"{on_pinions / self._leverage:.3g}")).springs
            forces = np.array([springs[number].loads[0, FORCE] for number in numbers])
            return forces / forces.sum()

        def of_planet(planet: int) -> Array:
            return interpolated(lambda load: shares(load)[planet], [loads], loads, _SHARE_TOLERANCE, 0 * loads)

        with self._model.naming(self.group):
            found = np.maximum([of_planet(planet) for planet in range(count)], 0.0).round(_SHARE_DIGITS)
        return found / found.sum(axis=0)

    def guess_friction(self) -> None:
        """That of the point with the maximum power, for all points."""
        point = int(np.abs(self.load * self.speeds).argmax())
        speed, torque = float(self.speeds[point]), float(self.load[point]) / len(self.shares)
        if speed * torque:
            with self._model.naming(self.group):
                self.friction[:] = self.friction_at(speed, torque).power / abs(speed * torque)

    def solve_friction(self) -> None:
        self.solved_load, torques = self.load, self.shares * self.load
        speeds = np.broadcast_to(self.speeds, torques.shape)
        other = speeds * np.abs(self.drag @ self._per_speed)
        for coasting in (False, True):
            for sign in (1, -1):
                if (chosen := (speeds > 0) & (self.coasting == coasting) & (sign * torques > 0)).any():
                    with self._model.naming(self.group):
                        self.friction[chosen] = self._on_one_flank(speeds[chosen], torques[chosen], other[chosen])

    def _on_one_flank(self, speeds: Array, torques: Array, other: Array) -> Array:
        """The friction's share of the power changes slowly, and with a constant coefficient only by load."""
        sign, loads = float(np.sign(torques[0])), np.abs(torques)
        carried, fastest = loads * speeds, float(speeds.max())

        def share(load: float, speed: float) -> float:
            return self.friction_at(speed, sign * load).power / (load * speed)

        def at_top_speed(load: float) -> float:
            return max(share(load, fastest), LEAST_SHARE**2)

        by_load = interpolated(at_top_speed, [loads], carried, self._tolerance, other)
        if isinstance(self.system.mesh.friction, int | float):
            return by_load if self.system.mesh.friction else 0 * by_load

        # Load sharing needs many loads. What the speed does to it needs few.
        def by_speed(speed: float, load: float) -> float:
            return share(load, speed) / at_top_speed(load)

        return by_load * interpolated(by_speed, [speeds, loads], carried * by_load, self._tolerance, other)

    def bearing_losses(self) -> dict[str, Array]:
        return {
            shaft: self.speeds * (torques.sum(axis=0) @ self._per_speed) for shaft, torques in self.bearings.items()
        }

    def flows(self) -> dict[str, Flows]:
        """Of each mesh with its drag, from its pinion to its gear. A planet's mesh has its rolling power."""
        found, speeds = {}, self.speeds
        each = zip(self.group.names, self.shares * self.load, self.friction, self.drag, self._in_bearings, strict=True)
        for name, torque, friction, drag, bearings in each:
            losses = {"friction": friction * np.abs(torque) * speeds, "damping": np.zeros(len(speeds))}
            drags = {"trapping": self._trapped} | dict(zip(DRAGS, self._drags.swapaxes(0, 1), strict=True))
            losses |= {
                cause: speeds * (own @ self._per_speed) for cause, own in (drags | {"bearings": bearings}).items()
            }
            given = (torque + (1 - 2 * self.side) * drag[:, self.side]) * speeds * self._per_speed[self.side]
            found[name] = Flows.of(given, self.side, losses)
        return found
