"""A gearbox of several stages on parallel shafts. All in SI units.

Positions count along the input's rotation vector, from any common origin. Angles count about that vector.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Generic, TypeVar

from dynamics._force import Force, checked_forces
from dynamics._system import Bearings, GearShaft, Mesh, Shaft, System
from geometry._base.errors import InputError, require_non_negative, require_positive
from geometry._gear import Gear
from geometry._pair import GearPair
from losses._bearings import RollingBearing, ShaftBearings
from losses._lubrication import Lubrication

INPUT, OUTPUT, HOUSING = "input", "output", "housing"
"""The shaft that is driven, the one that is loaded, and the one that stands still."""
PAIR = "pair"
"""The name of a pair's one stage."""
FEWEST_PLANETS, MOST_PLANETS = 2, 9
MOST_STAGES, MOST_MESHES = 10, 40

Value = TypeVar("Value")


class Named(Mapping[str, Value], Generic[Value]):
    """A mapping that cannot change, so that a train can be the key of a cache."""

    def __init__(self, items: Mapping[str, Value]) -> None:
        self._items = dict(items)

    def __getitem__(self, name: str) -> Value:
        return self._items[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __hash__(self) -> int:
        return hash(tuple(self._items.items()))

    def __repr__(self) -> str:
        return repr(self._items)


@dataclass(frozen=True)
class Stage:
    """A stage of a `Train` with two gears on parallel shafts.

    The pair keeps its own conventions: its face axis points along its own pinion's rotation vector, and a positive
    helix is a right-handed pinion.

    Args:
        pair: The `GearPair`.
        pinion_on: The name of the pinion's shaft.
        gear_on: The name of the gear's shaft.
        mesh: The `Mesh`, which is the model of the tooth contact.
        lubrication: The `Lubrication`.
        position: Where (m) the middle of the face is, along the train's axis.
        direction: The direction (rad) from the pinion's axis to the gear's, as an angle about the train's axis.
        pinion_from: For an idler, the name of the stage whose gear is this stage's pinion. The pinion, its shaft and
            the position are then taken from that stage.
        extra_drag: A function of the pinion's speed (rad/s) that returns further drag torques (N·m) on the pinion and
            on the gear.
    """

    pair: GearPair
    pinion_on: str
    gear_on: str
    mesh: Mesh = field(default_factory=Mesh)
    lubrication: Lubrication = field(default_factory=Lubrication)
    position: float = 0.0
    direction: float = 0.0
    pinion_from: str | None = None
    extra_drag: Callable[[float], tuple[float, float]] | None = None


@dataclass(frozen=True)
class Member:
    """How the sun, the ring or the carrier of a `PlanetaryStage` is mounted.

    Args:
        on: The name of the shaft that it is joined to, or "housing" if it is held.
        support_stiffness: The radial stiffness (N/m) that centres it in the housing. The default is rigid.
        torsional_stiffness: The stiffness (N·m/rad) of its joint to what it is `on`. The default is rigid.
        seal_diameter: The diameter (m) of a lip seal between it and the housing. 0 is no seal.
    """

    on: str
    support_stiffness: float | None = None
    torsional_stiffness: float | None = None
    seal_diameter: float = 0.0

    def __post_init__(self) -> None:
        require_non_negative(seal_diameter=self.seal_diameter)
        require_positive(support_stiffness=self.support_stiffness, torsional_stiffness=self.torsional_stiffness)


@dataclass(frozen=True)
class PlanetaryStage:
    """A stage of a `Train` with a sun, planets, a ring and a carrier.

    Args:
        pair: A `GearPair` with the sun as its pinion and a planet as its gear. A crack, a spall or a missing tooth of
            that gear is on the first planet alone.
        ring_gear: The ring's `Gear`. It meshes with the planets at the same centre distance.
        count: The number of planets, from 2 to 9.
        sun: A `Member`, which says how the sun is mounted.
        ring: The same for the ring.
        carrier: The same for the carrier.
        carrier_inertia: The carrier's moment of inertia (kg·m²), without the planets.
        carrier_mass: The carrier's mass (kg), without the planets.
        mesh: The `Mesh`, which is the model of all its tooth contacts.
        lubrication: The `Lubrication`. Its two immersions are the sun's and that of a planet at its lowest.
        position: Where (m) the middle of the face is, along the train's axis.
        angles: The angle (rad) of each planet about that axis. By default they are evenly spaced.
        position_errors: How far (m) each planet's pin stands ahead, in the carrier's running direction.
        planet_stiffness: The radial stiffness (N/m) of a planet's bearing. The default is rigid.
        planet_bearing: The `RollingBearing` in each planet, if its friction is to count.
    """

    pair: GearPair
    ring_gear: Gear
    count: int
    sun: Member
    ring: Member
    carrier: Member
    carrier_inertia: float
    carrier_mass: float
    mesh: Mesh = field(default_factory=Mesh)
    lubrication: Lubrication = field(default_factory=Lubrication)
    position: float = 0.0
    angles: Sequence[float] = ()
    position_errors: Sequence[float] = ()
    planet_stiffness: float | None = None
    planet_bearing: RollingBearing | None = None

    def __post_init__(self) -> None:
        if not (FEWEST_PLANETS <= self.count <= MOST_PLANETS and self.count == int(self.count)):
            raise InputError(f"planet.count = {self.count}: must be from {FEWEST_PLANETS} to {MOST_PLANETS}.")
        object.__setattr__(self, "count", int(self.count))
        for name in ("angles", "position_errors"):
            values = tuple(map(float, getattr(self, name)))
            if (values and len(values) != self.count) or not math.isfinite(sum(values)):
                raise InputError(f"planet.{name}: needs one finite value for each of the {self.count} planets.")
            object.__setattr__(self, name, values)
        require_positive(
            carrier_inertia=self.carrier_inertia, carrier_mass=self.carrier_mass, planet_stiffness=self.planet_stiffness
        )
        if self.pair.internal:
            raise InputError("pair.internal: a planetary stage's pair is the sun with a planet, which is external.")

    @property
    def members(self) -> dict[str, Member]:
        return {"sun": self.sun, "ring": self.ring, "carrier": self.carrier}

    @property
    def planet_angles(self) -> tuple[float, ...]:
        return tuple(self.angles) or tuple(math.tau * number / self.count for number in range(self.count))


@dataclass(frozen=True)
class ShaftLoad:
    """A constant force from outside, such as a belt's pull, on a shaft of a `Train` that has a `GearShaft`.

    Args:
        shaft: The shaft's name.
        position: Where (m) the force acts, along the train's axis.
        radial: The radial force (N).
        direction: The radial force's direction (rad), as an angle about the train's axis.
        axial: The force (N) along that axis.
    """

    shaft: str
    position: float
    radial: float = 0.0
    direction: float = 0.0
    axial: float = 0.0


@dataclass(frozen=True)
class Train:
    """A whole gearbox: stages whose gears are on named shafts.

    The drive acts on the shaft "input" and the load on "output", and "housing" stands still. The train's axis is the
    input's rotation vector. Positions count along it from any common origin, and directions are angles about it.

    Args:
        stages: Each `Stage` or `PlanetaryStage`, by a name of your choice. If the first stage's lubrication has a
            `Housing`, all stages share it and its oil temperature.
        shafts: The `GearShaft` or `Bearings` of each shaft, by its name. A shaft that is left out is rigid, on rigid
            bearings.
        motor: A `Shaft` that drives the input. Without one, the drive acts at the input's gear.
        load: A `Shaft` that the output drives. Without one, the load acts at the output's gear.
        rolling_bearings: The two `RollingBearing` objects of each shaft whose bearing friction counts, by its name.
        shaft_loads: The `ShaftLoad` forces from outside.
        forces: Your own `Force` elements. They name coordinates such as "x_first_gear", and "dte_first" for the
            transmission error of the stage "first".
    """

    stages: Mapping[str, Stage | PlanetaryStage]
    shafts: Mapping[str, GearShaft | Bearings] = field(default_factory=dict)
    motor: Shaft | None = None
    load: Shaft | None = None
    rolling_bearings: Mapping[str, ShaftBearings] = field(default_factory=dict)
    shaft_loads: Sequence[ShaftLoad] = ()
    forces: Sequence[Force] = ()

    def __post_init__(self) -> None:
        for name in ("stages", "shafts", "rolling_bearings"):
            object.__setattr__(self, name, Named(getattr(self, name)))
        object.__setattr__(self, "shaft_loads", tuple(self.shaft_loads))
        object.__setattr__(self, "forces", checked_forces(self.forces))
        if not 1 <= len(self.stages) <= MOST_STAGES:
            raise InputError(f"stages: a train has 1 to {MOST_STAGES} stages, and this has {len(self.stages)}.")
        if unusable := [name for name in self.stages if not name.isidentifier()]:
            raise InputError(f"stages.{unusable[0]}: the name must be one word of letters, digits and underscores.")
        meshes = sum(2 * stage.count if isinstance(stage, PlanetaryStage) else 1 for stage in self.stages.values())
        if meshes > MOST_MESHES:
            raise InputError(f"stages: they have {meshes} meshes, and the limit is {MOST_MESHES}.")

    @property
    def _holds_functions(self) -> bool:
        stages = self.stages.values()
        return any(stage.mesh._holds_functions or (isinstance(stage, Stage) and stage.extra_drag) for stage in stages)

    @property
    def lubrication(self) -> Lubrication:
        """The first stage's."""
        return next(iter(self.stages.values())).lubrication

    @property
    def ratio(self) -> float:
        """The input's speed over the output's, without its sign."""
        from dynamics._layout.arrangement import arrange  # That module builds on this one.

        return 1 / abs(arrange(self).speeds[OUTPUT])

    def with_stages(self, **stages: Stage | PlanetaryStage) -> "Train":
        """A copy in which the `stages` given by name are replaced or added."""
        return replace(self, stages={**self.stages, **stages})


Gearbox = System | Train
"""A pair is a train of one stage inside."""
