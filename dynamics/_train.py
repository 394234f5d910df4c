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
    """A pair whose pinion and gear are on the shafts of these names, with the middle of its face at `position`.

    `direction` is the angle from the pinion's axis to the gear's. The pair keeps its own conventions: its face axis is
    along its own pinion's rotation vector, and a positive helix is a right-handed pinion.

    With `pinion_from`, the pinion is the gear of the stage of that name: an idler. The train then takes the pinion,
    its shaft and the position from there.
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
    """How a sun, a ring or a carrier is held: `on` a shaft or the housing, through a `torsional_stiffness`
    (N·m/rad), and centred by a radial `support_stiffness` (N/m) to the housing. None is rigid.

    `seal_diameter` (m) is that of a lip seal between it and the housing.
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
    """`pair` is the sun, as its pinion, with a planet. `ring_gear` meshes with the planets at the same centre distance.

    The `count` planets stand at `angles`, or else evenly. `position_errors` is how far each pin stands ahead in the
    carrier's running direction. `planet_stiffness` (N/m) is that of a planet's bearing, and None is rigid. The
    carrier's mass and inertia leave out the planets. A crack, a spall or a missing tooth is on the first planet alone.

    With a `planet_bearing`, the friction of one such bearing in each planet counts. The `lubrication`'s immersions
    are the sun's and that of a planet at its lowest.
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
    """A constant force (N) from outside on a shaft that bends, at a `position`.

    `radial` points in the `direction`, and `axial` along the input's rotation vector.
    """

    shaft: str
    position: float
    radial: float = 0.0
    direction: float = 0.0
    axial: float = 0.0


@dataclass(frozen=True)
class Train:
    """The drive acts on the shaft "input", the load on "output", and "housing" stands still.

    Each torque acts at that shaft's gear, or through the `motor` or the `load`. A shaft that is not among the `shafts`
    is rigid, on rigid bearings. `rolling_bearings` holds, by shaft, the bearings whose friction counts. If the first
    stage's lubrication has a housing, all stages share it and its oil's temperature. A `Force` names coordinates such
    as "x_first_gear", and "dte_first" for a stage's transmission error.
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
    def lubrication(self) -> Lubrication:
        """The first stage's."""
        return next(iter(self.stages.values())).lubrication

    @property
    def ratio(self) -> float:
        """The size of the input's speed over the output's."""
        from dynamics._layout.arrangement import arrange  # That module builds on this one.

        return 1 / abs(arrange(self).speeds[OUTPUT])

    def with_stages(self, **stages: Stage | PlanetaryStage) -> "Train":
        """A copy with these stages changed."""
        return replace(self, stages={**self.stages, **stages})


Gearbox = System | Train
"""A pair is a train of one stage inside."""
