"""Where a train's stages, shafts and outside forces stand, in the case's frame. Lengths are in mm, and angles in deg.

Positions count along the input's rotation vector. Directions count about it, from the w-axis of the reference gear.
"""

import math

import numpy as np

from geometry._base.types import Array
from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.driveline import Driveline
from scenarios._formats.rexs.links import Link
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.poses import axis_pose, pose
from scenarios._formats.rexs.shafts import Seat, seats
from scenarios._formats.rexs.stages import size

_EVEN = 1e-3
"""In deg: how closely planets must keep their even places."""


class Placement:
    """`positions` are the stages'. Each shaft keeps its own lengths, and is moved so that mating faces are centred."""

    def __init__(self, draft: Draft, line: Driveline) -> None:
        self._draft, self._line, self._model = draft, line, draft.model
        self._axes = self._axes_of(line.reference)
        self._origins: dict[Component, float] = {}
        self.positions: dict[Link, float] = {}
        for link in line.links:
            position = self.positions[link] = round(self._position(link), 6) + 0.0
            for seat in self._seats(link):
                self._origins.setdefault(seat.shaft, position - line.way(seat.shaft) * seat.position)

    def on_shaft(self, shaft: Component, coordinate: float) -> float:
        """The position of a place on a shaft that carries a gear."""
        return round(self._origins[shaft] + self._line.way(shaft) * coordinate, 6) + 0.0

    def _axes_of(self, part: Component) -> Array:
        own = axis_pose(self._model, part)
        return own.axes if own else np.eye(3)

    def _seats(self, link: Link) -> list[Seat]:
        return [seat for role, part in link.members.items() if role != "carrier" for seat in seats(self._draft, part)]

    def _position(self, link: Link) -> float:
        """By a shaft that it shares with an earlier stage, or else by its pose against the stage before."""
        own = self._seats(link)
        if shared := [seat for seat in own if seat.shaft in self._origins]:
            return self.on_shaft(*shared[0])
        if not self.positions:
            return self._line.way(own[0].shaft) * own[0].position if own else 0.0
        before, position = next(reversed(self.positions.items()))
        gears = [next(iter(each.members.values())) for each in (before, link)]
        start, end = (pose(self._model, gear) for gear in gears)
        if start and end:
            return position + self._line.sense * float((end.origin - start.origin) @ self._axes[:, 0])
        if link.members.get("pinion") not in before.members.values():
            note = f"The model does not place stage {link.number} along its axis: it is set beside the one before."
            self._draft.guess(f"stages.{link.name}.position", note)
        return position + sum(size(gear, "face_width", "mm") for gear in gears)

    def _angle(self, vector: Array) -> float:
        _, v, w = vector @ self._axes
        return round(math.degrees(math.atan2(-self._line.sense * v, w)), 6) + 0.0

    def _towards(self, start: Component, end: Component) -> float | None:
        """The direction from one's axis to the other's."""
        first, second = axis_pose(self._model, start), axis_pose(self._model, end)
        if not (first and second and np.cross(second.origin - first.origin, first.u_axis).any()):
            return None
        return self._angle(second.origin - first.origin)

    def add_direction(self, link: Link) -> None:
        """By the axes' places, or else by the stage's angle, which turns the w-axis of gear_1 towards gear_2."""
        key, stage, attribute = f"stages.{link.name}.direction", link.meshes[0], "rotating_angle_around_neg_u_axis"
        if (direction := self._towards(*link.members.values())) is not None:
            self._draft.put(key, direction, "the support_vector of both axes")
        elif (angle := self._draft.read(stage, attribute, "deg", -720, 720)) is not None:
            first, turn = self._model.gears(stage)[0], math.radians(angle)
            towards_second = self._axes_of(first) @ [0.0, math.sin(turn), math.cos(turn)]
            sign = 1 if first is link.members["pinion"] else -1
            self._draft.put(key, self._angle(sign * towards_second), stage.source(attribute))
        elif len(self._line.links) > 1:
            self._draft.guess(key, f"The model gives no direction for stage {link.number}: 0° is assumed.")

    def add_planet_angles(self, link: Link) -> None:
        """Only where the planets are not evenly spaced."""
        found = [self._towards(link.members["sun"], planet) for planet in link.planets]
        angles = sorted(angle % 360 for angle in found if angle is not None)
        if len(angles) == len(found) and np.ptp(np.diff(angles, append=angles[0] + 360)) > _EVEN:
            self._draft.put(f"stages.{link.name}.planet.angles", angles, "the support_vector of each planet")

    def force(self, load: Component) -> dict[str, float]:
        """The `radial` and `axial` parts in N and the `direction`, as far as they are not zero."""
        own = [self._draft.read(load, f"force_{axis}_direction", "N", -1e9, 1e9) or 0.0 for axis in "uvw"]
        vector = self._axes_of(load) @ own
        u, v, w = (vector @ self._axes).tolist()
        radial = round(math.hypot(v, w), 6)
        parts = {"radial": radial, "direction": radial and self._angle(vector), "axial": round(self._line.sense * u, 6)}
        return {name: value for name, value in parts.items() if value}
