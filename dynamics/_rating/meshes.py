"""What is rated: each mesh of a pair or a train, what it is rated on, and its operating points. All in SI units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from dynamics._contact.limits import lightest_force
from dynamics._layout.arrangement import arrange
from dynamics._model.equilibrium import leverages
from dynamics._model.layout import model_of
from dynamics._rating.factors import Overrides
from dynamics._rating.steel import Strength
from dynamics._system import GearShaft, System
from dynamics._train import HOUSING, Gearbox, PlanetaryStage, Stage
from geometry._base.types import Array
from geometry._pair import GearPair

USUAL_CLASS, USUAL_SCUFFING_STAGE, USUAL_MICROPITTING_STAGE = 6, 12, 10


@dataclass(frozen=True, eq=False)
class Basis:
    """What a mesh is rated on, beyond its geometry and its oil. The `steels` are complete, and `life` is in s.

    `application_factor` is None where none was given. `qualities` are classes of ISO 1328-1, and the two stages are the
    oil's in the FZG tests. Without a `bulk_temperature` (K), each method estimates its own.
    If the duty `is_load_spectrum`, it includes the overloads, and ISO 6336-6 has no application factor.
    """

    steels: tuple[Strength, Strength]
    life: float
    qualities: tuple[int, int] = (USUAL_CLASS, USUAL_CLASS)
    application_factor: float | None = None
    profile_design: str = "none"
    overrides: Overrides = field(default_factory=dict)
    scuffing_stage: float = USUAL_SCUFFING_STAGE
    micropitting_stage: float = USUAL_MICROPITTING_STAGE
    bulk_temperature: float | None = None
    is_load_spectrum: bool = False


@dataclass(frozen=True, eq=False)
class Duty:
    """Operating points: the input's `speeds`, its `torques` without losses, and each one's share of the life.

    Points that are `alternatives` do not add up: each is a life of its own.
    """

    speeds: Array
    torques: Array
    shares: Array
    alternatives: bool = False


@dataclass(frozen=True, eq=False)
class RatedMesh:
    """One mesh, or the same mesh of all the `planets`, which the model has under the names of its `members`.

    Its pinion turns `gearing` times as fast as the input, against the carrier if it has one, and carries `leverage`
    times the input's torque if the planets share evenly. `gears` are names that two meshes have in common where they
    share a gear. In each turn a tooth is loaded so many times as `contacts` says. `seats` are the gears' shafts, with
    their positions on them.
    """

    name: str
    system: System
    members: tuple[str, ...]
    gearing: float
    leverage: float
    gears: tuple[str, str]
    seats: tuple[tuple[GearShaft | None, float], ...]
    planets: int = 1
    contacts: tuple[int, int] = (1, 1)
    bent_both_ways: tuple[bool, bool] = (False, False)
    is_ring_fixed: bool = False

    @property
    def pair(self) -> GearPair:
        return self.system.pair


@dataclass(frozen=True, eq=False)
class Running:
    """A mesh under a duty. Its arrays run over the operating points."""

    mesh: RatedMesh
    basis: Basis
    duty: Duty

    @property
    def pair(self) -> GearPair:
        return self.mesh.pair

    @cached_property
    def speed(self) -> Array:
        """The size of the pinion's."""
        return self.mesh.gearing * np.abs(self.duty.speeds)

    @property
    def line_speed(self) -> Array:
        """On the reference circle."""
        return self.speed * self.pair.teeth[0].pitch_radius

    @cached_property
    def torque(self) -> Array:
        """The pinion's. It is negative on the back flanks."""
        return self.mesh.leverage * self.duty.torques

    @property
    def flank(self) -> np.ndarray:
        """0 where the drive flanks are loaded, and 1 where the back flanks are, whichever way the gears turn."""
        return (self.torque < 0).astype(int)

    @property
    def pinion_drives(self) -> np.ndarray:
        return (self.torque < 0) == (self.duty.speeds < 0)

    @property
    def torque_size(self) -> Array:
        """A light load stands in for none."""
        return np.maximum(np.abs(self.torque), lightest_force(self.pair) * self.pair.base_radii[0])

    @cached_property
    def load(self) -> Array:
        """The nominal F_t/b in N/m."""
        return self.torque_size / (self.pair.teeth[0].pitch_radius * self.pair.contact_width)

    def cycles(self, index: int) -> Array:
        """The loads on one tooth of the pinion (0) or the gear (1), in the whole life."""
        turns = self.basis.life * self.duty.shares * self.speed / math.tau / self.pair.ratio**index
        return self.mesh.contacts[index] * turns

    def cycles_on_flank(self, index: int) -> Array:
        """For each point, the cycles of all the points that load the same flank."""
        own = self.cycles(index)
        return own if self.duty.alternatives else np.bincount(self.flank, own, 2)[self.flank]


def rated_meshes(gearbox: Gearbox) -> dict[str, RatedMesh]:
    """In the order of the stages, by their names. A planetary stage has NAME.sun_mesh and NAME.ring_mesh."""
    arrangement, model = arrange(gearbox), model_of(gearbox)
    forces = dict(zip(model.meshes, leverages(model), strict=True))
    meshes: dict[str, RatedMesh] = {}
    for name, stage in arrangement.stages.items():
        own = [mesh for mesh in model.meshes if mesh.stage_name == name or isinstance(gearbox, System)]
        if isinstance(stage, Stage):
            (element,) = own
            leverage = forces[element] * stage.pair.base_radii[0]
            parts = _of_parallel_stage(name, stage, arrangement.train.shafts)
            meshes[name] = RatedMesh(name, element.stage, (element.name,), element.gearing, leverage, *parts)
            continue
        for kind, is_internal in (("sun_mesh", False), ("ring_mesh", True)):
            alike = [mesh for mesh in own if mesh.stage.pair.internal == is_internal]
            first, members = alike[0], tuple(mesh.name for mesh in alike)
            leverage = float(np.mean([forces[mesh] for mesh in alike])) * first.stage.pair.base_radii[0]
            mesh = RatedMesh(f"{name}.{kind}", first.stage, members, first.gearing, leverage, ("", ""), ())
            meshes[mesh.name] = _of_planets(mesh, name, stage)
    gears = [gear for mesh in meshes.values() for gear in mesh.gears]
    return {
        name: replace(mesh, bent_both_ways=(gears.count(mesh.gears[0]) > 1, gears.count(mesh.gears[1]) > 1))
        for name, mesh in meshes.items()
    }


def _of_parallel_stage(
    name: str, stage: Stage, supports: Mapping[str, object]
) -> tuple[tuple[str, str], tuple[tuple[GearShaft | None, float], ...]]:
    """Its gears' names and seats."""
    pinion = f"{stage.pinion_from}.gear" if stage.pinion_from else f"{name}.pinion"
    shafts = (supports.get(shaft) for shaft in (stage.pinion_on, stage.gear_on))
    seats = tuple((shaft if isinstance(shaft, GearShaft) else None, stage.position) for shaft in shafts)
    return (pinion, f"{name}.gear"), seats


def _of_planets(mesh: RatedMesh, name: str, stage: PlanetaryStage) -> RatedMesh:
    """The sun and the ring meet every planet in one turn against the carrier."""
    common = replace(mesh, seats=((None, 0.0), (None, 0.0)), planets=stage.count)
    if not mesh.pair.internal:
        return replace(common, gears=(f"{name}.sun", f"{name}.planet"), contacts=(stage.count, 1))
    gears = f"{name}.planet", f"{name}.ring"
    return replace(common, gears=gears, contacts=(1, stage.count), is_ring_fixed=stage.ring.on == HOUSING)
