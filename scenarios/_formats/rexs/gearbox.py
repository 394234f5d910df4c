"""A whole model as the case of a train. Each mesh is read as a pair is, and then moved to its stage's keys."""

import math
from functools import partial
from typing import Any, NamedTuple

from geometry._base.errors import InputError
from scenarios._formats.rexs.bodies import Body, parts_of
from scenarios._formats.rexs.draft import Draft, Found, Imported
from scenarios._formats.rexs.driveline import Driveline
from scenarios._formats.rexs.left_out import name_rest_of_gear_unit
from scenarios._formats.rexs.links import Link
from scenarios._formats.rexs.loads import add_life, add_speed, add_torque, load_case_row, load_case_rows
from scenarios._formats.rexs.materials import add_oil
from scenarios._formats.rexs.mesh import Gears, add_teeth, finish_mesh, is_one_sided
from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.rexs.placement import Placement
from scenarios._formats.rexs.shafts import add_seals, planet_bearing_stiffness
from scenarios._formats.rexs.stages import is_ring
from scenarios._formats.rexs.train_shafts import add_train_shafts


class _Idler(NamedTuple):
    """The gear of an earlier stage, by its key."""

    key: str
    mesh: Draft


def read_gearbox(model: Model, title: str, notes: list[str]) -> Imported:
    unit = model.gear_unit
    draft = Draft(model, unit, notes=notes)
    line = Driveline(draft)
    placement = Placement(draft, line)
    idlers: dict[Component, _Idler] = {}
    for link in line.links:
        if link.members.get("pinion") not in idlers:
            draft.put(f"stages.{link.name}.position", placement.positions[link], "the place of its gears")
        try:
            if link.planets:
                _add_planetary_stage(draft, line, link)
                placement.add_planet_angles(link)
            else:
                placement.add_direction(link)
                mesh = _add_parallel_stage(draft, line, link, idlers.get(link.members["pinion"]))
                idlers[link.members["gear"]] = _Idler(f"{link.name}.gear", mesh)
        except InputError as error:
            raise InputError(*(f"stage {link.number}: {problem}" for problem in error.problems)) from None
    add_train_shafts(draft, line, placement)
    rows = _add_operation(draft, line)
    add_life(draft)
    name_rest_of_gear_unit(draft)
    if rows and any(key.endswith(".forces") for key in draft.values):
        draft.notes.append("The forces on the shafts are those of the first load case, in that table too.")
    return draft.finish(unit.name or title, rows)


def _add_parallel_stage(draft: Draft, line: Driveline, link: Link, idler: _Idler | None) -> Draft:
    """Returns its mesh."""
    own, pinion = Draft(line.model, link.meshes[0]), link.members["pinion"]
    roles = ["gear"] if idler else ["pinion", "gear"]
    if idler:
        own.roles, own.earlier = {"pinion": "idler"}, idler.mesh
        draft.put(f"stages.{link.name}.pinion", idler.key, f"{pinion.type} {pinion.id} is in both stages")
    _put_members(draft, line, link, roles)
    _add_oil(draft, link)
    _add_mesh(own, line, link.members, line.ratios[line.bodies[pinion]])
    for role in roles:
        if _is_first_on_its_shaft(line, link.members[role]):
            add_seals(own, role, link.members[role])
    if idler and "pair.backlash" in own.values:  # The idler's thickness is settled, so the backlash sets the gear's.
        own.values.pop("gear.tooth_thickness", None)
    _take_over(draft, link, own)
    return own


def _add_planetary_stage(draft: Draft, line: Driveline, link: Link) -> None:
    (sun, ring, carrier), planet, table = link.members.values(), link.planets[0], f"stages.{link.name}"
    _put_members(draft, line, link, list(link.members))
    _add_oil(draft, link)
    against_carrier = line.ratios[line.bodies[sun]] - line.ratios[line.bodies[carrier]]
    with_sun = Draft(line.model, link.meshes[0], roles={"pinion": "sun", "gear": "planet"})
    with_ring = Draft(line.model, link.meshes[1], roles={"pinion": "planet", "gear": "ring"}, earlier=with_sun)
    _add_mesh(with_sun, line, {"pinion": sun, "gear": planet}, against_carrier)
    _add_mesh(with_ring, line, {"pinion": planet, "gear": ring}, -against_carrier)
    _take_over(draft, link, with_sun)

    backlashes = [each.values.get("pair.backlash") for each in (with_sun, with_ring)]
    if with_ring.values.pop("gear.tooth_thickness", None) or backlashes[0] != backlashes[1]:
        draft.detail(
            f"Stage {link.number}: the ring's teeth are given the thickness that matches the backlash of the sun mesh."
        )
    for key in list(with_ring.values):
        if key.startswith("material."):
            with_ring.put(f"gear.{key}", with_ring.values[key], with_ring.sources[key])
        if key.startswith(("pair.", "material.", "rating.")):
            value = with_ring.values.pop(key)
            if key == "pair.face_width" and "gear.face_width" not in with_ring.values:
                with_ring.put("gear.face_width", value, with_ring.sources[key])
    with_ring.assumed = [key for key in with_ring.assumed if key.startswith("gear.")]
    _take_over(draft, link, with_ring)

    if len(link.planets) > 1:
        draft.put(f"{table}.planet.count", len(link.planets), "the gears that mesh with the sun and the ring")
    else:
        draft.doubt(f"{table}.planet.count", f"Stage {link.number} shows only one planet: set {table}.planet.count.")
    if stiffness := planet_bearing_stiffness(draft, planet):
        draft.put(f"{table}.planet.support_stiffness", stiffness, "radial_stiffness of the first planet's bearings")
    rigid = "The sun, the ring and the carrier" if stiffness else "The sun, the planets, the ring and the carrier"
    draft.notes.append(
        f"Stage {link.number}: all planets are taken to be like {planet.type} {planet.id}, and the carrier has the "
        f"default mass. {rigid} are centred rigidly: give a support_stiffness to those that float or deflect."
    )


def _put_members(draft: Draft, line: Driveline, link: Link, roles: list[str]) -> None:
    for role in roles:
        body = line.bodies[link.members[role]]
        first = parts_of(line.model, body)[0]
        draft.put(f"stages.{link.name}.{role}.on", line.name(body), f"{first.type} {first.id}")


def _is_first_on_its_shaft(line: Driveline, gear: Component) -> bool:
    gears = (each for link in line.links if not link.planets for each in link.members.values())
    return gear is next(each for each in gears if line.model.shaft(each) is line.model.shaft(gear))


def _add_mesh(own: Draft, line: Driveline, gears: Gears, ratio: float) -> None:
    """The pinion turns `ratio` times as fast as the input, against its carrier if it has one."""
    pinion, gear = gears.values()
    way = int(math.copysign(1, ratio)) * line.way(pinion)
    flanks = add_teeth(own, gears, way, pinion_drives=not (is_ring(gear) or line.model.is_planetary(own.stage)))
    finish_mesh(own, gears, flanks)


def _take_over(draft: Draft, link: Link, own: Draft) -> None:
    """The mesh's keys go under those of its stage, less those of a pinion that is described already."""

    def moved(key: str) -> str | None:
        table, _, rest = key.partition(".")
        return None if table == "pinion" and own.earlier else f"stages.{link.name}.{own.called(table)}.{rest}"

    draft.take_over(own, moved, f"Stage {link.number}: ")


def _add_oil(draft: Draft, link: Link) -> None:
    """The first stage's oil serves all, unless they have another."""
    own = Draft(draft.model, link.meshes[0])
    add_oil(own, _gears_in_oil(link))

    def moved(key: str) -> str:
        return key if draft.values.get(key) in (None, own.values.get(key)) else f"stages.{link.name}.{key}"

    draft.take_over(own, moved)


def _gears_in_oil(link: Link) -> Gears:
    return link.members | ({"planet": link.planets[0]} if link.planets else {})


def _add_operation(draft: Draft, line: Driveline) -> list[dict[str, Any]]:
    """That of the first load case. Returns the rows of all."""
    speed = line.speed(draft)
    add_speed(draft, speed, "input")
    if not speed and (is_one_sided(draft) or any(key.startswith("shafts.") for key in draft.values)):
        draft.notes.append("The sense of rotation is not known: the input is taken to turn about its own u-axis.")
    known = line.torque(draft, speed)
    end, torque = known or (line.input, None)
    key = add_torque(draft, torque, f"{line.name(end)}_torque", "at either end")
    sense = math.copysign(1, _input_torque(line, *known)) if known else line.sense
    return load_case_rows(draft, partial(_row, line, key, sense))


def _input_torque(line: Driveline, end: Body, torque: Found) -> float:
    """The one that balances this torque on either end, without losses."""
    return torque.value if end == line.input else -torque.value * line.ratios[end]


def _row(line: Driveline, key: str, sense: float, draft: Draft) -> dict[str, Any] | None:
    """Of the model's present load case. `sense` is the sign of the input's torque in the first."""
    if not line.is_in_gear():
        return None
    speed = line.speed(draft)
    if not (speed and (known := line.torque(draft, speed))):
        return {}
    scale = abs(line.ratios[line.output]) if key.endswith("output_torque") else 1
    draft.stage = line.links[0].meshes[0]
    return load_case_row(
        draft, _gears_in_oil(line.links[0]), abs(speed.value), {key: sense * _input_torque(line, *known) / scale}
    )
