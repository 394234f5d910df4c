"""The elements that a system is made of. Each knows its own coordinates by name, and nothing of the other elements."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from dynamics._matrices import block_diag
from dynamics._model import generated
from dynamics._system import System
from geometry._base.types import Array

if TYPE_CHECKING:
    from dynamics._model.law import Law

BODY_COORDINATES = ("theta", "x", "y", "z", "slope_x", "slope_y")
"""Each is followed by its body's name, as in `x_2`."""
MESH_LOADS = ("force", "moment", "friction", "friction_moment", "friction_tilt")
"""Over all contacts of a flank: Σf along the line of action, Σf·arm, and the friction's ΣQ, ΣQ·s and ΣQ·z."""
FORCE, MOMENT, FRICTION, FRICTION_MOMENT, FRICTION_TILT = range(len(MESH_LOADS))


@dataclass(frozen=True, eq=False)
class ShaftLine:
    """A shaft's displacement at its `positions`: `motion[x, y or z, position]` times the coordinates, plus `rest`."""

    positions: Array
    motion: Array
    rest: Array

    def at(self, shift: Array) -> Array:
        return self.motion @ shift + self.rest


@dataclass(frozen=True, eq=False)
class LinearElement:
    """A shaft, a support or a body's inertia. At the input's speed Ω, it takes the force

        mass·q̈ + (damping + Ω·gyroscopic)·q̇ + (stiffness + Ω²·centrifugal)·q − load − Ω²·centrifugal_load.

    `forces` holds what users read, such as a bearing's load: for each name, a row for q and one for q̇. The `preloads`
    add to them. `lines` has a shaft's deflection line under its name.
    """

    coordinates: tuple[str, ...]
    mass: Array | float = 0.0
    stiffness: Array | float = 0.0
    damping: Array | float = 0.0
    gyroscopic: Array | float = 0.0
    centrifugal: Array | float = 0.0
    load: Array | float = 0.0
    centrifugal_load: Array | float = 0.0
    forces: dict[str, Array] = field(default_factory=dict)
    preloads: dict[str, float] = field(default_factory=dict)
    lines: dict[str, ShaftLine] = field(default_factory=dict)


@dataclass(frozen=True)
class Tie:
    """A coordinate that moves as another does, or with None, not at all."""

    coordinate: str
    to: str | None


@dataclass(frozen=True, eq=False)
class RigidSupport:
    """What a rigid bearing carries: the meshes' force along a weighted sum of coordinates that do not move, plus Ω²
    times the `centrifugal` force."""

    name: str
    weights: dict[str, float]
    centrifugal: float = 0.0


@dataclass(frozen=True)
class Rotor:
    """A body that turns `gearing` times as fast as the input, with it (`spin` 1) or against it (−1).

    `radius` turns its rotation into a length along a line of action. In a train, it has a `role` in a `stage`.
    """

    name: str
    gearing: float
    spin: int
    radius: float
    inertia: float
    mass: float = 0.0
    diametral_inertia: float = 0.0
    stage: str = ""
    role: str = ""

    @property
    def label(self) -> str:
        return f"{self.stage} {self.role}".strip().replace("_", " ")

    @property
    def velocity(self) -> float:
        return self.spin * self.gearing

    @property
    def coordinates(self) -> tuple[str, ...]:
        return tuple(f"{coordinate}_{self.name}" for coordinate in BODY_COORDINATES)

    @property
    def rotation(self) -> str:
        return self.coordinates[0]

    @property
    def matrices(self) -> LinearElement:
        return LinearElement(
            self.coordinates,
            mass=generated.body_mass(self.mass, self.inertia, self.diametral_inertia),
            gyroscopic=self.gearing * generated.body_gyroscopic(self.inertia, self.spin),
        )


@dataclass(frozen=True, eq=False)
class MeshElement:
    """The teeth between two rotors. `stage` has their pair, their mesh's settings and their oil.

    `motion` turns the `coordinates` into the pinion's and the gear's `BODY_COORDINATES`, in the pair's own frame. There
    the pinion turns `gearing` times as fast as the input. `phase` is this mesh's, in mesh cycles, when the input's
    angle is zero. `offset` is how far the two gears stand off their places there, as on a misplaced pin.
    `backlash_before` is that of the meshes that lead to an idler or a planet, in mesh cycles.
    """

    stage: System
    pinion: Rotor
    gear: Rotor
    coordinates: tuple[str, ...]
    motion: Array
    gearing: float
    phase: float
    name: str
    offset: Array
    backlash_before: float = 0.0

    @classmethod
    def between(
        cls,
        stage: System,
        pinion: Rotor,
        gear: Rotor,
        phase: float = 0.0,
        direction: float = 0.0,
        name: str = "",
        carrier: Rotor | None = None,
        offset: Mapping[str, float] | None = None,
    ) -> "MeshElement":
        """The pitch point lies in this `direction` from the pinion's axis. Both gears may ride on a `carrier`."""
        against_carrier = pinion.velocity - (carrier.velocity if carrier else 0.0)
        spin = -1 if against_carrier < 0 else 1
        senses, frame = (spin, -stage.pair.sign * spin), _turned(direction, spin, stage.pair.working_pressure_angle)
        coordinates = (*pinion.coordinates, *gear.coordinates, *([carrier.rotation] if carrier else []))
        motion = np.pad(block_diag(frame, frame), ((0, 0), (0, int(bool(carrier)))))
        for row, rotor, sense in zip((0, len(frame)), (pinion, gear), senses, strict=True):
            motion[row, row] = sense * rotor.spin
            if carrier:
                motion[row, -1] = -sense * carrier.spin
        shifted = motion @ [(offset or {}).get(coordinate, 0.0) for coordinate in coordinates]
        return cls(stage, pinion, gear, coordinates, motion, abs(against_carrier), phase, name, shifted)

    def after(self, first: "MeshElement") -> "MeshElement":
        """As the mesh whose pinion is the gear of the `first`."""
        pair = first.stage.pair
        return replace(self, backlash_before=first.backlash_before + pair.line_backlash / pair.base_pitch)

    def phase_on(self, flank: int) -> float:
        """With the back flanks loaded, an idler has crossed the backlash and meets its next mesh that much earlier."""
        return self.phase + flank * self.backlash_before

    @property
    def stage_name(self) -> str:
        return self.stage._place.stage if self.stage._place else self.name

    @cached_property
    def gaps(self) -> Array:
        """What the `offset` opens between the drive flanks, and between the back ones."""
        return -self.own_jacobians[:, FORCE] @ self.offset

    @property
    def order(self) -> float:
        """The mesh cycles in a revolution of the input."""
        return self.gearing * self.stage.pair.pinion.teeth

    @property
    def cycles(self) -> float:
        """The same in a radian."""
        return self.order / math.tau

    @property
    def rotations(self) -> Array:
        """[pinion or gear, coordinate]."""
        return self.motion[:: len(BODY_COORDINATES)]

    @cached_property
    def _geometry(self) -> list[float]:
        pair = self.stage.pair
        angle, helix = pair.working_pressure_angle, math.tan(pair.base_helix_angle)
        line = pair.path.length, pair.sign, math.sin(angle), math.cos(angle), helix, pair.path.pitch_point
        return [*pair.base_radii, *line]

    @cached_property
    def own_jacobians(self) -> Array:
        """The `jacobians`, over the two gears' coordinates in the pair's own frame."""
        return generated.mesh_jacobians(*self._geometry)

    @cached_property
    def jacobians(self) -> Array:
        """[flank, load, coordinate]: the motion on which each of the `MESH_LOADS` works."""
        return self.own_jacobians @ self.motion

    @cached_property
    def centre_jacobian(self) -> Array:
        """[radial or tangential, coordinate]: how far the pinion's centre moves against the gear's."""
        return generated.centre_jacobian(*self._geometry) @ self.motion

    @cached_property
    def gear_forces(self) -> Array:
        """[flank, direction, load]: the tangential, radial and axial force on the gear, from the `MESH_LOADS`."""
        return generated.gear_forces(*self._geometry)

    @property
    def can_tilt(self) -> bool:
        return bool(self.jacobians[0, MOMENT].any())

    def dte(self, flank: int) -> Array:
        """The row of the transmission error, along the line of action of the drive (0) or the back flanks (1)."""
        return (1 - 2 * flank) * self.jacobians[flank, FORCE]


@dataclass(frozen=True, eq=False)
class ForceElement:
    """A user's force. Its displacement is the sum of the `weights` times their coordinates, or times a mesh's DTE."""

    name: str
    weights: dict[str, float]
    law: "Law"


def _turned(direction: float, spin: int, pressure_angle: float) -> Array:
    """From a body's `BODY_COORDINATES` to those in the frame of a pair whose pitch point lies in this direction."""
    radial = np.array([math.sin(direction), math.cos(direction)])
    tangential = spin * np.array([radial[1], -radial[0]])
    sine, cosine = math.sin(pressure_angle), math.cos(pressure_angle)
    plane = np.round([cosine * tangential + sine * radial, cosine * radial - sine * tangential], 15)
    plane[np.abs(plane) < 1e-14] = 0.0
    return block_diag(1.0, plane, spin, spin * plane)


Element = Rotor | LinearElement | Tie | RigidSupport | MeshElement | ForceElement
