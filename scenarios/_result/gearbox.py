"""The parts of a gearbox as its drawings need them, and how a result's arrays hold those. Lengths are in mm.

Positions count along the input's rotation vector. Looking along it, the input turns clockwise, y points up in the
direction 0, and x points right. A `level` is the height of an axis in the developed section.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TypeVar

import numpy as np

from scenarios._result.data import Columns


@dataclass(frozen=True)
class Wheel:
    """A gear, or a carrier, whose pitch circle runs through its pins. A ring's bore is its outside.

    `role` is "pinion", "gear", "sun", "ring", "carrier", or "planet_1" and so on. A planet has no `shaft`. The wheel
    joins its shaft at the position `joint`. `speed` is over the input's. A solid gear's web is as wide as its face.
    """

    stage: str
    role: str
    shaft: str
    teeth: int
    speed: float
    x: float
    y: float
    level: float
    position: float
    joint: float
    width: float
    pitch_radius: float
    tip_radius: float
    root_radius: float
    bore_radius: float
    hub_radius: float
    rim_radius: float
    web_width: float

    @property
    def is_planet(self) -> bool:
        return self.role.startswith("planet")

    @property
    def is_planetary(self) -> bool:
        return self.role not in ("pinion", "gear")

    @property
    def is_internal(self) -> bool:
        return self.tip_radius < self.root_radius

    @property
    def outer_radius(self) -> float:
        return max(self.tip_radius, self.bore_radius)


@dataclass(frozen=True)
class Step:
    """A stretch of a shaft. A rigid shaft has no size of its own, and is given one that suits its gears."""

    shaft: str
    is_rigid: bool
    level: float
    start: float
    end: float
    radius: float
    inner_radius: float


@dataclass(frozen=True)
class Bearing:
    shaft: str
    takes_thrust: bool
    level: float
    position: float
    radius: float


@dataclass(frozen=True)
class Load:
    """A force from outside, in N: the `size` of its radial part, and its `axial` part."""

    size: float
    level: float
    position: float
    radius: float
    axial: float = 0.0


Part = TypeVar("Part", Wheel, Step, Bearing, Load)
_ENDINGS = {"speed": "", "size": "_n", "axial": "_n"}
"""Of the keys of the numbers that are not lengths."""


def _keys(kind: type[Part]) -> dict[str, str]:
    """Each field's array, such as `gearbox_wheel_width_mm`."""
    endings = {each.name: _ENDINGS.get(each.name, "_mm" if each.type is float else "") for each in fields(kind)}
    return {name: f"gearbox_{kind.__name__.lower()}_{name}{ending}" for name, ending in endings.items()}


def as_arrays(parts: Sequence[Part]) -> Columns:
    keys = _keys(type(parts[0])) if parts else {}
    return {key: np.array([getattr(part, name) for part in parts]) for name, key in keys.items()}


def parts_in(arrays: Columns, kind: type[Part]) -> list[Part]:
    columns = [arrays[key].tolist() for key in _keys(kind).values() if key in arrays]
    return [kind(*row) for row in zip(*columns, strict=True)]
