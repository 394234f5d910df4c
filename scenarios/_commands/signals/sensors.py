"""Where a sensor can sit, and which of a response's histories it reads."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from dynamics import PlanetaryStage
from dynamics._layout.arrangement import arrange
from dynamics._model.assembly import Model
from dynamics._model.elements import MeshElement
from dynamics._model.layout import model_of
from dynamics._response import Histories
from dynamics._signals.planets import passing_weight
from dynamics._train import Gearbox
from geometry._base.errors import InputError
from geometry._base.types import Array
from scenarios._case import nearest
from scenarios._commands.signals.gears import input_angle, name_of, words_for

_ACCELERATION, _FORCE = "acceleration_m_per_s2", "force_n"
_IN_A_PAIR = {"x": "along the line of action", "y": "across the line of action", "z": "along the axis"}
_IN_A_TRAIN = {"x": "in the direction 90°", "y": "in the direction 0°", "z": "along the axis"}
_ON_A_PIN = {"x": "in the carrier's running direction", "y": "outwards"}
_STILL = 1e-12
"""Of a signal's size: a range that is smaller is rounding."""


class Source(NamedTuple):
    """A `field` of the histories of the mesh with this number, or one `entry` of that field."""

    mesh: int
    field: str
    entry: str | int | None = None

    def read(self, meshes: Sequence[Histories]) -> Array:
        values = getattr(meshes[self.mesh], self.field)
        return np.asarray(values if self.entry is None else values[self.entry])


@dataclass(frozen=True, eq=False)
class Carrier:
    """That of a stage with `count` planets. It turns `speed` times as fast as the input, with a sign."""

    stage: str
    count: int
    speed: float
    mesh: MeshElement
    mesh_number: int

    def angle(self, mesh_cycles: Array) -> Array:
        """In rad about the input's rotation vector, from each mesh's cycles as [mesh, sample]."""
        return self.speed * input_angle(self.mesh, mesh_cycles[self.mesh_number])


@dataclass(frozen=True, eq=False)
class Sensor:
    """`key` names the record's column, and ends in its unit.

    A sensor that stands still while a `carrier` turns adds up several `sources`, with weights that are a function of
    the carrier's angle. One that `is_on_housing` reads them about their means.
    """

    name: str
    description: str
    key: str
    sources: tuple[Source, ...]
    carrier: Carrier | None = None
    weights_at: Callable[[Array], Array] | None = None
    is_on_housing: bool = False

    def weights(self, mesh_cycles: Array) -> Array:
        """[source, sample]."""
        if self.carrier and self.weights_at:
            return self.weights_at(self.carrier.angle(mesh_cycles))
        return np.ones((1, mesh_cycles.shape[1]))

    def signal(self, sources: Array, mesh_cycles: Array) -> Array:
        sources = sources - sources.mean(axis=1, keepdims=True) if self.is_on_housing else sources
        return np.einsum("ps,ps->s", sources, self.weights(mesh_cycles))

    def moves(self, meshes: Sequence[Histories]) -> bool:
        histories = (source.read(meshes) for source in self.sources)
        return any(np.ptp(values) > _STILL * np.abs(values).max() for values in histories)


def carriers(gearbox: Gearbox) -> dict[str, Carrier]:
    """By the names of their stages."""
    arrangement, model, found = arrange(gearbox), model_of(gearbox), {}
    for name, stage in arrangement.stages.items():
        if isinstance(stage, PlanetaryStage):
            number = model.mesh_number(f"{name}_ring_mesh_1")
            found[name] = Carrier(name, stage.count, arrangement.speeds[stage.carrier.on], model.meshes[number], number)
    return found


class Sensors:
    """All that a gearbox has. A `name` that is none of them is refused before anything is simulated."""

    def __init__(self, gearbox: Gearbox, name: str | None) -> None:
        model, turning = model_of(gearbox), carriers(gearbox)
        is_pair = not model.meshes[0].pinion.stage
        directions = _IN_A_PAIR if is_pair else _IN_A_TRAIN
        found = [*_in_meshes(model, is_pair), *_on_gears(model, turning, directions)]
        found += _in_bearings(model, turning, directions)
        found += [_on_housing(gearbox, model, carrier) for carrier in turning.values()]
        self._by_name = {sensor.name: sensor for sensor in found}
        if name is not None and str(name) not in self._by_name:
            raise _refusal(str(name), list(self._by_name))
        stage = "" if is_pair else f"{next(iter(arrange(gearbox).stages))}_"
        by_default = [f"{stage}{place}" for place in ("housing", "gear_x", "pinion_x", "gear_tangential")]
        self._wanted = [name] if name else [each for each in by_default if each in self._by_name]

    def chosen(self, meshes: Sequence[Histories]) -> Sensor:
        """Without a name it is in the first stage: on the housing of planets, on a bearing that moves, or the gear."""
        for name in self._wanted:
            if self._by_name[name].moves(meshes):
                return self._by_name[name]
        raise _refusal(self._wanted[-1], [name for name, sensor in self._by_name.items() if sensor.moves(meshes)])


def _refusal(name: str, others: list[str]) -> InputError:
    choice = f"Choose from {', '.join(others)}" if others else "Nothing vibrates"
    return InputError(
        f"--sensor {name}: this case has no such sensor, or nothing moves there.{nearest(name, others)} {choice}. "
        "A gear moves on its bearings only with [bearings] or a shaft."
    )


def _in_meshes(model: Model, is_pair: bool) -> Iterator[Sensor]:
    for number, mesh in enumerate(model.meshes):
        prefix, where = ("", "") if is_pair else (f"{mesh.name}_", f" in {mesh_words(mesh)}")
        yield Sensor(f"{prefix}dte", f"the dynamic transmission error{where}", "dte_um", (Source(number, "dte"),))
        yield Sensor(f"{prefix}mesh_force", f"the normal mesh force{where}", _FORCE, (Source(number, "mesh_force"),))


def mesh_words(mesh: MeshElement) -> str:
    if mesh.name == mesh.stage_name:
        return f"stage {mesh.name}"
    member, _, planet = mesh.name.removeprefix(f"{mesh.stage_name}_").split("_")
    return f"the {member} mesh of planet {planet} of stage {mesh.stage_name}"


def _on_gears(model: Model, turning: dict[str, Carrier], directions: dict[str, str]) -> Iterator[Sensor]:
    """The centres of a planetary stage's members move in the carrier's frame, where no accelerometer sits."""
    sources = {
        rotor: Source(number, "pitch_line_accelerations", index)
        for number, mesh in reversed(list(enumerate(model.meshes)))
        for index, rotor in enumerate((mesh.pinion, mesh.gear))
    }
    for rotor in (rotor for rotor in model.rotors if rotor in sources):
        name, gear, is_carried = name_of(rotor), f"the {words_for(rotor)}", rotor.stage in turning
        text = f"the tangential acceleration of {gear} at its pitch circle{', against the carrier' * is_carried}"
        yield Sensor(f"{name}_tangential", text, _ACCELERATION, (sources[rotor],))
        for axis, direction in directions.items():
            if (coordinate := f"{axis}_{rotor.name}") in model.coordinates and not is_carried:
                text = f"the acceleration of {gear} on its bearings, {direction}"
                yield Sensor(f"{name}_{axis}", text, _ACCELERATION, (Source(0, "centre_accelerations", coordinate),))


def _in_bearings(model: Model, turning: dict[str, Carrier], directions: dict[str, str]) -> Iterator[Sensor]:
    """A support has no number, and its plain name, such as gear_x, is the acceleration's."""
    sources = {name: Source(0, "bearing_forces", name) for name in model.bearing_forces}
    sources |= {name: Source(0, "support_forces", name) for name in model.reactions}
    rotors = {name_of(rotor): rotor for rotor in model.rotors}
    for name, source in sources.items():
        owner, _, axis = name.rpartition("_")
        shaft, _, number = owner.rpartition("_")
        if shaft in model.shaft_lines and owner not in rotors:
            text = f"the force in bearing {number} of the {shaft} shaft, {directions[axis]}"
            yield Sensor(name, text, _FORCE, (source,))
            continue
        rotor, name = rotors.get(owner), f"{owner}_support_{axis}"
        text = f"the force in the support of the {words_for(rotor) if rotor else f'{owner} shaft'}"
        if axis == "z" or not (rotor and rotor.stage in turning):
            yield Sensor(name, f"{text}, {directions[axis]}", _FORCE, (source,))
        elif rotor.role.startswith("planet"):
            yield Sensor(name, f"{text}, {_ON_A_PIN[axis]}", _FORCE, (source,))
        else:
            both, weights = (sources[f"{owner}_x"], sources[f"{owner}_y"]), partial(_seen_from_housing, axis)
            yield Sensor(name, f"{text}, {directions[axis]}", _FORCE, both, turning[rotor.stage], weights)


def _seen_from_housing(axis: str, angle: Array) -> Array:
    """The weights of x and y in the frame of a carrier that has turned by this angle. Angles count from y to x."""
    return np.array([np.cos(angle), np.sin(angle)] if axis == "x" else [-np.sin(angle), np.cos(angle)])


def _on_housing(gearbox: Gearbox, model: Model, carrier: Carrier) -> Sensor:
    """At the ring, in the direction 0."""
    stage = arrange(gearbox).stages[carrier.stage]
    assert isinstance(stage, PlanetaryStage)
    meshes = (model.mesh_number(f"{carrier.stage}_ring_mesh_{planet}") for planet in range(1, stage.count + 1))
    sources, places = tuple(Source(mesh, "mesh_force") for mesh in meshes), np.array(stage.planet_angles)[:, None]

    def weights_at(angle: Array) -> Array:
        return passing_weight(places + angle, carrier.count)

    text = f"the vibration of the forces on the ring of stage {carrier.stage}, each weighted by how near its planet is"
    return Sensor(f"{carrier.stage}_housing", text, _FORCE, sources, carrier, weights_at, is_on_housing=True)
