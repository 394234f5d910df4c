"""The turning parts whose drag counts with a mesh. Each part of a gearbox counts once."""

from typing import NamedTuple

from dynamics._layout.arrangement import Arrangement, arrange
from dynamics._model.layout import model_of
from dynamics._system import System
from dynamics._train import PAIR, Stage
from geometry._base.types import Values


class Part(NamedTuple):
    """A gear or a carrier on a `shaft`, which turns `gearing` times as fast as the mesh's pinion rolls.

    Its drag acts on the mesh's pinion (`gear` 0) or gear (1). The meshes of all planets take an equal `share` of a
    central member's.
    """

    role: str
    shaft: str
    gear: int
    gearing: float
    share: float = 1.0
    seal_diameter: float = 0.0

    def at_mesh(self, system: System, torque: Values) -> Values:
        """The torque on the mesh's gear that takes the same power as this one on the part."""
        return self.share * torque * self.gearing * (system.pair.ratio if self.gear else 1.0)


def mesh_name(system: System) -> str:
    return system._place.mesh if system._place else PAIR


def whereabouts(system: System) -> tuple[Arrangement, str]:
    """The gearbox that a mesh stands in, and the name of its stage."""
    place = system._place
    return (arrange(place.train), place.stage) if place else (arrange(system), PAIR)


def parts_of(system: System) -> list[Part]:
    """An idler counts with its first mesh. The sun and a planet count with their mesh, and the ring and the carrier
    with the ring's. What stands still is left out."""
    (arrangement, name), seals = whereabouts(system), system.lubrication.seal_diameters
    stage = arrangement.stages[name]
    if isinstance(stage, Stage):
        pinion = Part("pinion", stage.pinion_on, 0, 1.0, seal_diameter=seals[0])
        gear = Part("gear", stage.gear_on, 1, 1 / system.pair.ratio, seal_diameter=seals[1])
        return [gear] if stage.pinion_from else [pinion, gear]

    model = model_of(arrangement.train)
    mesh = model.meshes[model.mesh_number(mesh_name(system))]
    parts = [] if system.pair.internal else [Part("planet", "", 1, mesh.gear.gearing / mesh.gearing)]
    for role in ("ring", "carrier") if system.pair.internal else ("sun",):
        member = stage.members[role]
        gearing = abs(arrangement.speeds[member.on]) / mesh.gearing
        seal = member.seal_diameter or (seals[0] if role == "sun" else 0.0)
        parts.append(Part(role, member.on, int(system.pair.internal), gearing, 1 / stage.count, seal))
    return [part for part in parts if part.gearing]
