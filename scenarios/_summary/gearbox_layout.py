"""Where the gears, shafts and bearings of a pair or a train stand in its drawings."""

import math
from collections import Counter
from dataclasses import replace
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from dynamics._layout.arrangement import Arrangement
from dynamics._layout.planets import planet_pairs
from dynamics._layout.speeds import shafts_of
from dynamics._system import GearShaft
from dynamics._train import HOUSING, INPUT, OUTPUT, PlanetaryStage, Stage
from geometry import GearPair
from scenarios._result.gearbox import Bearing, Load, Step, Wheel

MM = 1e3
_GAP = 0.2
"""Of a planetary stage's centre distance: from its face to its carrier's plate, and from there to its ring's."""
_BEYOND = 0.4
"""Of its radius: how far a shaft is drawn beyond its last bearing."""
_LEFT, _RIGHT = -1, 1


class _Axis(NamedTuple):
    x: float
    y: float
    level: float

    def moved(self, distance: float, direction: float) -> "_Axis":
        """The developed section unfolds every centre distance downwards."""
        across, up = distance * math.sin(direction), distance * math.cos(direction)
        return _Axis(self.x + across, self.y + up, self.level - distance)


class Layout:
    """The `wheels` are in the order of the stages. An idler is there once."""

    def __init__(self, arrangement: Arrangement) -> None:
        self._stages, self._speeds = arrangement.stages, arrangement.speeds
        self._supports = arrangement.train.shafts
        self._elastic = {name: each for name, each in self._supports.items() if isinstance(each, GearShaft)}
        self._loads = [load for load in arrangement.train.shaft_loads if load.shaft in self._elastic]
        self._axes, self._positions = self._placed_axes(), self._placed_stages()
        self.wheels: list[Wheel] = []
        for name, stage in self._stages.items():
            self.wheels += self._parallel(name, stage) if isinstance(stage, Stage) else self._planetary(name, stage)
        self.steps = [step for shaft in self._axes for step in self._steps(shaft)]

    @property
    def bearings(self) -> list[Bearing]:
        """A lumped support is shown as a bearing on either side of its gear."""
        found = []
        for name, support in self._supports.items():
            steps = [step for step in self.steps if step.shaft == name]
            inset = _BEYOND * steps[0].radius
            places = [steps[0].start + inset, steps[-1].end - inset]
            if isinstance(support, GearShaft):
                places = [MM * position for position in support.bearings]
            for number, place in enumerate(places):
                takes_thrust = name in self._elastic and number == 0
                found.append(Bearing(name, takes_thrust, steps[0].level, place, self._radius_at(name, place)))
        return found

    @property
    def loads(self) -> list[Load]:
        return [
            Load(
                abs(load.radial),
                self._axes[load.shaft].level,
                MM * load.position,
                self._radius_at(load.shaft, MM * load.position),
                load.axial,
            )
            for load in self._loads
        ]

    def _radius_at(self, shaft: str, position: float) -> float:
        return min(step.radius for step in self.steps if step.shaft == shaft and step.start <= position <= step.end)

    def _placed_axes(self) -> dict[str, _Axis]:
        """From the input on. Each round reaches at least one more stage."""
        axes = {INPUT: _Axis(0.0, 0.0, 0.0)}
        for stage in len(self._stages) * list(self._stages.values()):
            distance = MM * stage.pair.distance
            if isinstance(stage, PlanetaryStage):
                if known := [axes[shaft] for shaft in _turning(stage) if shaft in axes]:
                    axes |= {shaft: known[0] for shaft in _turning(stage) if shaft not in axes}
            elif stage.pinion_on in axes:
                axes.setdefault(stage.gear_on, axes[stage.pinion_on].moved(distance, stage.direction))
            elif stage.gear_on in axes:
                axes[stage.pinion_on] = axes[stage.gear_on].moved(distance, stage.direction + math.pi)
        return axes

    def _placed_stages(self) -> dict[str, float]:
        """On rigid shafts a position changes nothing and is seldom given, so stages that overlap are set in a row."""
        positions: dict[str, float] = {}
        for name, stage in self._stages.items():
            position = MM * stage.position
            if isinstance(stage, Stage) and stage.pinion_from:
                position = positions[stage.pinion_from]
            elif not any(shaft in self._elastic for shaft in _turning(stage)):
                others = [(at, self._stages[other]) for other, at in positions.items()]
                if any(abs(position - at) < _half_width(stage) + _half_width(other) for at, other in others):
                    position = max(at + _half_room(other) for at, other in others) + _half_room(stage)
            positions[name] = position
        return positions

    def _wheel(self, stage: str, role: str, shaft: str, axis: _Axis, pair: GearPair, index: int) -> Wheel:
        tooth, web, position = pair.teeth[index], pair.gears[index].web, self._positions[stage]
        width, bore = pair.face_widths[index], pair.bodies[index].bore
        body = (web.hub_diameter / 2, web.rim_diameter / 2, web.thickness) if web else (bore / 2, bore / 2, width)
        sizes = (width, pair.working_radii[index], tooth.tip_radius, tooth.root_circle, bore / 2, *body)
        in_mm = [MM * abs(float(size)) for size in sizes]
        return Wheel(stage, role, shaft, tooth.count, self._speeds.get(shaft, 0.0), *axis, position, position, *in_mm)

    def _parallel(self, name: str, stage: Stage) -> list[Wheel]:
        wheels = [
            self._wheel(name, role, shaft, self._axes[shaft], stage.pair, index)
            for index, (role, shaft) in enumerate(shafts_of(stage).items())
        ]
        if stage.pair.internal:
            side = self._side_of_shaft(name, stage.gear_on) or _RIGHT
            beside = _half_width(stage) + _GAP * wheels[0].pitch_radius * 2
            wheels[1] = replace(wheels[1], joint=wheels[1].position + side * beside)
        return wheels[1:] if stage.pinion_from else wheels

    def _planetary(self, name: str, stage: PlanetaryStage) -> list[Wheel]:
        """The section shows the first planet above the axis, and the second below."""
        (with_sun, with_ring), axis = planet_pairs(stage), self._axes[_turning(stage)[0]]
        distance, sides = MM * with_sun.distance, self._sides(name, stage)
        sun = self._wheel(name, "sun", stage.sun.on, axis, with_sun, 0)
        ring = self._wheel(name, "ring", stage.ring.on, axis, with_ring, 1)
        carrier = self._wheel(name, "carrier", stage.carrier.on, axis, with_sun, 1)
        carrier = replace(carrier, teeth=0, pitch_radius=distance)

        def joined(wheel: Wheel, gaps: int) -> Wheel:
            beside = _half_width(stage) + gaps * _GAP * distance
            return replace(wheel, joint=wheel.position + sides[wheel.role] * beside)

        wheels = [joined(sun, 1) if sun.shaft == HOUSING else sun, joined(ring, 2), joined(carrier, 1)]
        speed = carrier.speed - (sun.speed - carrier.speed) / with_sun.ratio
        for number, angle in enumerate(stage.planet_angles, 1):
            pin = axis.moved(distance, angle)._replace(level=axis.level + (distance if number == 1 else -distance))
            wheels.append(replace(self._wheel(name, f"planet_{number}", "", pin, with_sun, 1), speed=speed))
        return wheels

    def _side_of_shaft(self, stage: str, shaft: str) -> int | None:
        """On which side of this stage lies whatever else is on the shaft."""
        places = [self._positions[name] for name, each in self._stages.items() if shaft in _turning(each)]
        places += [MM * place for place in self._elastic[shaft].bearings] if shaft in self._elastic else []
        if len(places) < 2:
            return None
        return _LEFT if fmean(places) < self._positions[stage] else _RIGHT

    def _sides(self, name: str, stage: PlanetaryStage) -> dict[str, int]:
        """On which each member's shaft leaves. One that carries nothing else goes where there is room."""
        sides = {role: side for role, shaft in shafts_of(stage).items() if (side := self._side_of_shaft(name, shaft))}
        free = {shaft: role for role, shaft in shafts_of(stage).items() if role not in sides}
        for shaft in (shaft for shaft in (INPUT, OUTPUT, HOUSING) if shaft in free):
            taken = Counter(side for role, side in sides.items() if shaft != HOUSING or role != "ring")
            sides[free[shaft]] = min((_LEFT, _RIGHT) if shaft == INPUT else (_RIGHT, _LEFT), key=taken.__getitem__)
        return sides

    def _steps(self, name: str) -> list[Step]:
        """A rigid shaft fills the bores of its gears."""
        wheels, shaft = [wheel for wheel in self.wheels if wheel.shaft == name], self._elastic.get(name)
        marks = [end for wheel in wheels for end in _seat_ends(wheel)]
        if shaft:
            radii = [MM * shaft.diameter / 2, MM * shaft.inner_diameter / 2]
            stepped = [
                [MM * start, MM * end, MM * outer / 2, MM * inner / 2] for start, end, outer, inner in shaft.steps
            ]
            marks += [MM * load.position for load in self._loads if load.shaft == name]
            marks += [MM * place + side * _BEYOND * radii[0] for place in shaft.bearings for side in (_LEFT, _RIGHT)]
        else:
            radii = [min(map(_seat_radius, wheels)), 0.0]
            stepped = [[*_seat_ends(wheel), _seat_radius(wheel), 0.0] for wheel in wheels]
            stepped = [step for step in stepped if step[2] > radii[0]]
            if name in self._supports:
                marks += [min(marks) - 2 * _BEYOND * radii[0], max(marks) + 2 * _BEYOND * radii[0]]
        shoulders = [end for step in stepped for end in step[:2]]
        steps = []
        for start, end in pairwise(sorted({min(marks + shoulders), max(marks + shoulders), *shoulders})):
            outer, inner = next((own for first, last, *own in stepped if first <= start < last), radii)
            steps.append(Step(name, shaft is None, self._axes[name].level, start, end, outer, inner))
        return steps


def _turning(stage: Stage | PlanetaryStage) -> list[str]:
    return [shaft for shaft in shafts_of(stage).values() if shaft != HOUSING]


def _half_width(stage: Stage | PlanetaryStage) -> float:
    return MM * max(stage.pair.face_widths) / 2


def _half_room(stage: Stage | PlanetaryStage) -> float:
    """Along the axis, with its carrier and a gap."""
    return _half_width(stage) + (0.5 if isinstance(stage, Stage) else 2.5) * _GAP * MM * stage.pair.distance


def _seat_radius(wheel: Wheel) -> float:
    """Of a rigid shaft that suits this wheel."""
    return wheel.pitch_radius / 5 if wheel.is_internal or not wheel.teeth else wheel.bore_radius


def _seat_ends(wheel: Wheel) -> list[float]:
    """Between which positions the wheel needs its shaft: under its face, or as a stub on its plate."""
    if wheel.joint == wheel.position:
        return [wheel.position - wheel.width / 2, wheel.position + wheel.width / 2]
    return sorted([wheel.joint, wheel.joint + math.copysign(_seat_radius(wheel) / 2, wheel.joint - wheel.position)])
