"""The parts of a model that turn as one, and its stages as links between those bodies."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from geometry._base.errors import InputError
from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.rexs.stages import is_ring, size, stages_of
from scenarios._formats.rexs.train import joints, turns_freely

Body = frozenset[Component]
_CARRY_PARTS = ("shaft", "planet_carrier", "gear_casing")
_ROTATING = ("shaft", "side_plate", "external_load")


def body_of(model: Model, start: Component) -> Body:
    """All that fits, splines, couplings and closed clutches join to this part."""
    found = [start]
    for part in found:
        found += [other for other in dict.fromkeys(_joined_to(model, part)) if other not in found]
    return frozenset(found)


def _joined_to(model: Model, part: Component) -> list[Component]:
    joined = [other for joint, other in joints(model, part) if other and joint is not part and not turns_freely(joint)]
    for roles in model.relations("assembly", part):
        whole, piece = roles.get("assembly"), roles.get("part")
        is_planet = piece is not None and model.relations("planet_shaft", piece)
        if whole and piece and whole.type in _CARRY_PARTS and _turns_with(whole, piece) and not is_planet:
            joined += [whole, piece]
    for stage in (roles["stage"] for roles in model.relations("stage", part) if "stage" in roles):
        joined += model.gears(stage) if "spline" in stage.type else []
    return joined


def _turns_with(whole: Component, piece: Component) -> bool:
    """A casing may list the shafts within it as its parts."""
    return "_gear" in piece.type or (piece.type in _ROTATING and whole.type != "gear_casing")


def is_held(body: Body) -> bool:
    """By the casing, or by a speed of zero that is imposed."""
    return any(
        part.type == "gear_casing"
        or (part.flag("defines_speed") and re.fullmatch(r"-?0(\.0*)?", part.text("rotational_speed")))
        for part in body
    )


@dataclass(frozen=True, eq=False)
class Link:
    """A stage of the train. `members` are its gears by role, and for a carrier one of its parts.

    A parallel stage has one of the `meshes`. A planetary one has the first planet's with the sun and with the ring.
    """

    number: int
    members: dict[str, Component]
    meshes: list[Component]
    planets: list[Component] = field(default_factory=list)

    @property
    def name(self) -> str:
        return f"stage{self.number}"

    def rolling(self) -> dict[str, float]:
        """Weights whose sum over the members' speeds is zero."""
        teeth = {role: size(part, "number_of_teeth") for role, part in self.members.items()}
        if self.planets:
            return teeth | {"carrier": -teeth["sun"] - teeth["ring"]}
        return teeth | ({"gear": -teeth["gear"]} if is_ring(self.members["gear"]) else {})


def links_of(model: Model, notes: list[str]) -> list[Link]:
    """Refuses the kinds of stage that a train cannot have."""
    links, stages = [], stages_of(model)
    for stage, component in stages:
        gears = model.gears(component)
        if stage.kind == "planetary":
            meshes = [each for _, each in stages if component in model.planetary_stages(each)]
            links.append(_planetary(model, stage.number, component, meshes))
        elif not gears:
            notes.append(f"Stage {stage.number} ({stage.name}) is linked to no gears, and is left out.")
        elif not stage.supported:
            raise InputError(
                f"stage {stage.number} ({stage.name}: {stage.description}) is of the kind {stage.kind}, and a train "
                "has only cylindrical gears on parallel axes. Import the other stages one by one, with --stage N."
            )
        elif not model.planetary_stages(component):
            pinion, gear = sorted(gears, key=is_ring)
            links.append(Link(stage.number, {"pinion": pinion, "gear": gear}, [component]))
    if not links:
        raise InputError("has no stages of cylindrical gears.")
    for link in links:
        for gear in (part for role, part in link.members.items() if role != "carrier"):
            if not size(gear, "number_of_teeth"):
                raise InputError(f"stage {link.number}: {gear.source('number_of_teeth')} is missing or unreadable.")
    return links


def _planetary(model: Model, number: int, stage: Component, meshes: list[Component]) -> Link:
    """The planets are the gears that mesh with the ring, and the sun is the one that they all mesh with besides."""
    mates: dict[Component, dict[Component, Component]] = defaultdict(dict)
    for mesh in meshes:
        for gear, mate in zip(model.gears(mesh), model.gears(mesh)[::-1], strict=True):
            mates[gear][mate] = mesh
    rings = [gear for gear in mates if is_ring(gear)]
    planets = list(mates[rings[0]]) if rings else []
    suns = [gear for gear in mates if gear not in (*rings, *planets)]
    if not (len(rings) == len(suns) == 1 and all(set(mates[planet]) == {*rings, *suns} for planet in planets)):
        raise InputError(
            f"stage {number} is not a simple planetary stage, in which every planet meshes with one sun and one ring. "
            "Stepped planets and planets that mesh with each other are not supported."
        )
    if len({size(planet, "number_of_teeth") for planet in planets}) > 1:
        raise InputError(f"stage {number}: its planets differ in their numbers of teeth.")
    members = {"sun": suns[0], "ring": rings[0], "carrier": _carrier(model, number, stage, planets[0])}
    return Link(number, members, [mates[planets[0]][each] for each in (*suns, *rings)], planets)


def _carrier(model: Model, number: int, stage: Component, planet: Component) -> Component:
    """Its shaft, or the carrier itself, or whatever holds a planet's bearing."""
    found = model.related("planet_carrier_shaft", "planetary_stage", stage, "shaft")
    found += [each for each in model.parts(stage) if each.type == "planet_carrier"]
    found += [other for joint, other in joints(model, model.shaft(planet)) if other and turns_freely(joint)]
    if not found:
        raise InputError(f"stage {number} has no carrier: it needs a planet_carrier_shaft relation.")
    return found[0]
