"""The list of elements that a pair or a train stands for."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from dynamics._layout.arrangement import Arrangement, arrange, pitch_direction
from dynamics._model.assembly import Model, assemble
from dynamics._model.elements import Element, ForceElement, LinearElement, MeshElement, RigidSupport, Rotor, Tie
from dynamics._model.planetary import central_masses, central_rotors, planetary_elements
from dynamics._model.shafts import Seat, shaft_element
from dynamics._model.supports import lumped_support
from dynamics._model.torsion import end_shafts, torsion_spring
from dynamics._system import Bearings, GearShaft, Place, Shaft, System, typical_stiffness
from dynamics._train import HOUSING, INPUT, OUTPUT, Gearbox, PlanetaryStage, Stage
from geometry._base.errors import InputError
from geometry._base.memo import remembered
from geometry._cutting import NAMES
from geometry._material import Material

_SHAFT_MODES_UP_TO = 2.0
"""Times the frequency of the highest mesh mode. Above that, a shaft follows its gears as in statics."""


@dataclass(frozen=True)
class _Mounted:
    """A rotor on a shaft. Only a parallel stage's gear has a `face_width`, and bends the shaft.

    A helical sun or ring is also `pushing`: that is its rotor with the mass that moves along the axis.
    """

    rotor: Rotor
    position: float
    material: Material
    face_width: float = 0.0
    is_helical: bool = False
    torsional_stiffness: float | None = None
    pushing: Rotor | None = None


def model_of(gearbox: Gearbox, held: bool = False) -> Model:
    """With `held`, the speed is imposed on the input."""
    return _model(gearbox, held)


@remembered(16)
def _model(gearbox: Gearbox, held: bool) -> Model:
    return _Builder(gearbox).model(held)


class _Builder:
    """A pair keeps its own names: "1" and "2" for its gears, and "pinion" and "gear" for their supports."""

    def __init__(self, gearbox: Gearbox) -> None:
        self._pair = gearbox if isinstance(gearbox, System) else None
        self._arrangement: Arrangement = arrange(gearbox)
        self._train = self._arrangement.train
        self._elements: list[Element] = []
        self._on_shafts: dict[str, list[_Mounted]] = defaultdict(list)
        self._gears: dict[str, Rotor] = {}
        self._meshes: dict[str, MeshElement] = {}

    def model(self, held: bool) -> Model:
        for name, stage in self._arrangement.stages.items():
            if isinstance(stage, PlanetaryStage):
                self._add_planetary_stage(name, stage)
            else:
                self._add_stage(name, stage)
        hubs = {shaft: self._add_shaft(shaft, mounted) for shaft, mounted in self._on_shafts.items()}
        for number, force in enumerate(self._train.forces, 1):
            self._elements.append(ForceElement(force.name or str(number), dict(force.coordinates), force._law))

        gears = hubs[INPUT][0], hubs[OUTPUT][0]
        motor, load = _in_series(self._train.motor, hubs[INPUT][1]), _in_series(self._train.load, hubs[OUTPUT][1])
        ends, elements = end_shafts(self._elements, gears, motor, load, held)
        return assemble([*self._elements, *elements], *ends, held, gears)

    def _add_stage(self, name: str, stage: Stage) -> None:
        pinion = self._gears[stage.pinion_from] if stage.pinion_from else self._add_gear(name, stage, 0)
        gear = self._gears[name] = self._add_gear(name, stage, 1)
        place = Place(self._train, name, name)
        system = self._pair or System(
            stage.pair, stage.mesh, stage.lubrication, extra_drag=stage.extra_drag, _place=place
        )
        phase = self._arrangement.phases[name]
        mesh = MeshElement.between(system, pinion, gear, phase, pitch_direction(stage), name)
        self._meshes[name] = mesh.after(self._meshes[stage.pinion_from]) if stage.pinion_from else mesh
        self._elements.append(self._meshes[name])

    def _add_gear(self, name: str, stage: Stage, index: int) -> Rotor:
        pair, shaft, body = stage.pair, (stage.pinion_on, stage.gear_on)[index], stage.pair.bodies[index]
        rotor = Rotor(
            str(index + 1) if self._pair else f"{name}_{NAMES[index]}",
            abs(self._arrangement.speeds[shaft]),
            self._arrangement.spin(shaft),
            pair.base_radii[index],
            body.inertia,
            body.mass,
            body.diametral_inertia,
            stage="" if self._pair else name,
            role=NAMES[index],
        )
        self._elements.append(rotor)
        mounted = _Mounted(
            rotor, stage.position, pair.gears[index].material, pair.face_widths[index], bool(pair.helix_angle)
        )
        self._on_shafts[shaft].append(mounted)
        return rotor

    def _add_planetary_stage(self, name: str, stage: PlanetaryStage) -> None:
        central = central_rotors(self._arrangement, name, stage)
        self._elements += [*central.values(), *planetary_elements(self._arrangement, name, stage, central)]
        material, masses = stage.pair.pinion.material, central_masses(stage)
        for role, member in stage.members.items():
            mounted = _Mounted(central[role], stage.position, material, torsional_stiffness=member.torsional_stiffness)
            if stage.pair.helix_angle and role != "carrier":
                mounted = replace(mounted, pushing=replace(central[role], mass=masses[role]))
            self._on_shafts[member.on].append(mounted)

    def _add_shaft(self, name: str, mounted: list[_Mounted]) -> tuple[Rotor, float | None]:
        """Returns the rotor at which a torque on the shaft acts, and any stiffness between the two."""
        support, label = self._train.shafts.get(name), mounted[0].rotor.role if self._pair else name
        gears = [each for each in mounted if each.face_width]
        pushing = [each.pushing for each in mounted if each.pushing]
        if support:
            self._elements += [LinearElement((f"z_{body.name}",), mass=np.array([[body.mass]])) for body in pushing]
        if isinstance(support, GearShaft):
            return self._add_elastic_shaft(name, label, support, mounted), None
        if isinstance(support, Bearings):
            if len(gears) != 1:
                raise InputError(f"shafts.{name}: lumped supports carry exactly one gear of a parallel stage.")
            gear = gears[0].rotor
            self._elements.append(lumped_support(gear, label, support, axial=gears[0].is_helical or bool(pushing)))
            self._elements += [Tie(f"z_{body.name}", f"z_{gear.name}") for body in pushing]
        else:
            self._elements += [RigidSupport(f"{body.name}_z", {f"z_{body.name}": 1.0}) for body in pushing]
            for rotor, axes in ((each.rotor, "xyz" if each.is_helical else "xy") for each in gears):
                own = rotor.role if self._pair else rotor.name
                self._elements += [RigidSupport(f"{own}_{axis}", {f"{axis}_{rotor.name}": 1.0}) for axis in axes]
        if name == HOUSING:
            self._elements += [_joint(each.rotor, None, each.torsional_stiffness) for each in mounted]
            return mounted[0].rotor, None
        # A rigid shaft has no inertia of its own, so springs on both sides of it act in series.
        hub = min(mounted, key=lambda each: each.torsional_stiffness is not None)
        for each in mounted:
            if each is not hub:
                stiffness = _series(each.torsional_stiffness, hub.torsional_stiffness)
                self._elements.append(_joint(each.rotor, hub.rotor, stiffness))
        return hub.rotor, hub.torsional_stiffness

    def _add_elastic_shaft(self, name: str, label: str, shaft: GearShaft, mounted: list[_Mounted]) -> Rotor:
        seats = []
        for each in mounted:
            rotor = each.rotor
            if each.torsional_stiffness:
                rotor = replace(rotor, name=f"{rotor.name}_seat", inertia=0.0)
                self._elements += [rotor, _joint(each.rotor, rotor, each.torsional_stiffness)]
            seats.append(Seat(rotor, each.position, each.face_width, each.pushing))
        meshes = (each for each in self._elements if isinstance(each, MeshElement))
        highest = _SHAFT_MODES_UP_TO * max(map(_mesh_rate, meshes))
        loads = tuple(load for load in self._train.shaft_loads if load.shaft == name)
        self._elements.append(shaft_element(label, shaft, tuple(seats), mounted[0].material, highest, loads))
        return seats[0].rotor


def _mesh_rate(mesh: MeshElement) -> float:
    """Of the mesh mode in rad/s, with a typical stiffness and both gears free."""
    mobility = sum(gear.radius**2 / gear.inertia for gear in (mesh.pinion, mesh.gear))
    return math.sqrt(typical_stiffness(mesh.stage.pair) * mobility)


def _joint(rotor: Rotor, other: Rotor | None, stiffness: float | None) -> Element:
    """To another rotor, or to the housing."""
    if stiffness is None:
        return Tie(rotor.rotation, other.rotation if other else None)
    return torsion_spring(rotor, other, stiffness)


def _series(first: float | None, second: float | None) -> float | None:
    """Of two stiffnesses, where None is rigid."""
    return first * second / (first + second) if first and second else first or second


def _in_series(shaft: Shaft | None, stiffness: float | None) -> Shaft | None:
    return replace(shaft, stiffness=_series(shaft.stiffness, stiffness) or math.inf) if shaft and stiffness else shaft
