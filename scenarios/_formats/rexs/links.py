"""The stages of a model as links between its bodies."""

from collections import defaultdict
from dataclasses import dataclass, field

from geometry._base.errors import InputError
from scenarios._formats.rexs.bodies import joints, turns_freely
from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.rexs.stages import Stage, is_ring, size, stages_of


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

    def rolling(self) -> list[tuple[Component, float]]:
        """The members with weights, whose sum over their speeds is zero."""
        first, second, *carrier = self.members.values()
        teeth = size(first, "number_of_teeth"), size(second, "number_of_teeth")
        if carrier:
            return [(first, teeth[0]), (second, teeth[1]), (carrier[0], -sum(teeth))]
        return [(first, teeth[0]), (second, -teeth[1] if is_ring(second) else teeth[1])]


@dataclass
class Stages:
    """`problems` say why a train cannot have the stages that are not among the `links`. `unread_parts` are theirs."""

    links: list[Link] = field(default_factory=list)
    without_gears: list[Stage] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    unread_parts: set[Component] = field(default_factory=set)


def read_stages(model: Model) -> Stages:
    found, stages = Stages(), stages_of(model)
    for stage, component in stages:
        meshes = [each for _, each in stages if component in model.planetary_stages(each)]
        try:
            if stage.kind == "planetary":
                found.links.append(_with_teeth(_planetary(model, stage.number, component, meshes)))
            elif not model.gears(component):
                found.without_gears.append(stage)
            elif not (stage.supported and model.is_planetary(component)):
                found.links.append(_with_teeth(_parallel(model, stage, component)))
        except InputError as error:
            found.problems += error.problems
            found.unread_parts.update(gear for each in (component, *meshes) for gear in model.gears(each))
            found.unread_parts.update(model.parts(component))
            for relation in ("central_shaft", "planet_carrier_shaft"):
                found.unread_parts.update(model.related(relation, "planetary_stage", component, "shaft"))
    return found


def _with_teeth(link: Link) -> Link:
    for role, gear in link.members.items():
        if role != "carrier" and not size(gear, "number_of_teeth"):
            raise InputError(f"stage {link.number}: {gear.source('number_of_teeth')} is missing or unreadable.")
    return link


def _parallel(model: Model, stage: Stage, component: Component) -> Link:
    if not stage.supported:
        raise InputError(
            f"stage {stage.number} ({stage.name}: {stage.description}) is of the kind {stage.kind}, and a train "
            "has only cylindrical gears on parallel axes. Import the other stages one by one, with --stage N."
        )
    pinion, gear = sorted(model.gears(component), key=is_ring)
    return Link(stage.number, {"pinion": pinion, "gear": gear}, [component])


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
