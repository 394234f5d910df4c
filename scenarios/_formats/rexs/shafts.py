"""The shaft that carries a gear, with its bearings and its seal. Lengths are in mm, along the shaft's u-axis."""

import math
from collections.abc import Callable
from statistics import fmean
from typing import NamedTuple

from geometry import Material
from scenarios._formats.rexs.bodies import joints, turns_freely
from scenarios._formats.rexs.draft import Draft, Found
from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.rexs.poses import pose, same_way
from scenarios._formats.rexs.stages import is_ring, size

WHAT_BENDS = (
    "A case takes external gears on fixed axes, on a shaft of like material, with sections and exactly two radial "
    "bearings."
)
_STIFFEST = 5e5  # In N/µm: the most that a case takes. Models write more for "rigid".
_STIFFNESS_PER_BORE = 5.0  # In N/µm for each mm: the order of a loaded ball bearing's radial stiffness.
_LIKE_MODULUS = 0.2  # A case's shaft is of its gear's material, so the two moduli may differ by only this share.
_AXES = {"radial": "vw", "axial": "u"}
_BEARING_TYPES = {
    "taper": "tapered",
    "self_aligning_roller": "spherical",
    "spherical": "spherical",
    "needle": "needle",
    "angular": "angular-ball",
    "four_point": "angular-ball",
    "ball": "ball",
    "roller": "cylindrical",
}
"""The case's type, by the first of these words that the model's `bearing_type` has."""


class Seat(NamedTuple):
    """Where the middle of a gear lies on a shaft."""

    shaft: Component
    position: float


class Section(NamedTuple):
    start: float
    end: float
    diameter: float
    inner_diameter: float
    source: str


class Bearing(NamedTuple):
    component: Component
    position: float


def _position(draft: Draft, component: Component, attribute: str) -> float | None:
    return draft.read(component, attribute, "mm", -1e5, 1e5)


def _position_on(draft: Draft, joint: Component, part: Component) -> float | None:
    """Where a bearing or a fit sits on one of the two parts that it joins."""
    model = draft.model
    outer = part in model.related("side", "assembly", joint, "outer_part")
    outer |= part in model.related("coupling", "assembly", joint, "side_2")
    names = ("outer_side", "side_2") if outer else ("inner_side", "side_1")
    return _position(draft, joint, joint.named(*(f"u_coordinate_on_shaft_{name}" for name in names)))


def _middle(draft: Draft, gear: Component, shaft: Component) -> float | None:
    """Its coordinate on the shaft. Some REXS 1.0 models give that of its first face, as their poses show."""
    stated, half_width = _position(draft, gear, "u_coordinate_on_shaft"), size(gear, "face_width", "mm") / 2
    own, of_shaft = pose(draft.model, gear), pose(draft.model, shaft)
    if stated is None or not (own and of_shaft):
        return stated
    by_pose = float((own.origin - of_shaft.origin) @ of_shaft.u_axis)
    return stated + half_width if math.isclose(by_pose, stated + half_width, abs_tol=1e-3) else stated


def seats(draft: Draft, gear: Component) -> list[Seat]:
    """The gear's own shaft if it has one, and then the shaft onto which that or the gear is fitted."""
    model = draft.model
    hub = model.shaft(gear)
    position = _middle(draft, gear, hub)
    found = [Seat(hub, position)] if hub is not gear and position is not None else []
    for joint, other in joints(model, hub):
        fitted = joint and not turns_freely(joint) and hub in model.related("side", "assembly", joint, "outer_part")
        if not (joint and fitted and other and other.type == "shaft"):
            continue
        inner, outer = _position_on(draft, joint, other), _position_on(draft, joint, hub)
        if inner is not None and hub is gear:
            return [Seat(other, inner)]
        if inner is not None and outer is not None and found:
            return [*found, Seat(other, inner + same_way(model, hub, other) * (found[0].position - outer))]
    return found


def sections(draft: Draft, shaft: Component) -> list[Section]:
    """In their order along the shaft. A cone counts as a cylinder of its mean diameter."""
    found = []
    for part in draft.model.parts(shaft):
        if part.type != "shaft_section":
            continue
        start, length = _position(draft, part, "u_coordinate_on_shaft"), draft.read(part, "length", "mm", 0, 1e5)
        outer, inner = (
            [each for end in ("begin", "end") if (each := draft.read(part, f"{side}_diameter_{end}", "mm", 0, 1e4))]
            for side in ("outer", "inner")
        )
        if start is not None and length and outer and fmean(inner or [0.0]) < fmean(outer):
            source = part.source("outer_diameter_*")
            found.append(Section(start, start + length, fmean(outer), fmean(inner or [0.0]), source))
    return sorted(found)


def _section_at(found: list[Section], position: float) -> Section | None:
    return next((each for each in found if each.start <= position <= each.end), None)


def seat_diameter(draft: Draft, gear: Component) -> Found | None:
    """The outside of the shaft at the gear. Where a hub lies between, that of the shaft within the hub."""
    for seat in seats(draft, gear)[:1] if is_ring(gear) else seats(draft, gear)[-1:]:
        if section := _section_at(sections(draft, seat.shaft), seat.position):
            return Found(section.diameter, section.source)
    return None


def _is_radial_bearing(joint: Component) -> bool:
    """REXS 1.0 has no radial_force_absorption, so the type must tell."""
    stated = joint.flag("radial_force_absorption")
    return "bearing" in joint.type and (
        not joint.text("bearing_type").startswith("axial") if stated is None else stated
    )


def bearings(draft: Draft, shaft: Component) -> list[Bearing]:
    """Those that take radial load, with the one that takes the thrust first."""
    found = []
    for joint, _ in joints(draft.model, shaft):
        if joint and _is_radial_bearing(joint):
            position = _position_on(draft, joint, shaft)
            found += [] if position is None else [Bearing(joint, position)]
    rank = {"both_directions": 0, "no_direction": 2}
    return sorted(found, key=lambda each: (rank.get(each.component.text("axial_force_absorption"), 1), each.position))


def supports_of(draft: Draft, shaft: Component) -> list[Bearing]:
    """Its radial bearings. Where two of several are in the casing, the others only carry other shafts."""
    found = bearings(draft, shaft)
    in_casing = [each for each in found if _other_side(draft.model, shaft, each).type == "gear_casing"]
    return in_casing if len(in_casing) == 2 else found


def _other_side(model: Model, shaft: Component, bearing: Bearing) -> Component:
    return next((other for joint, other in joints(model, shaft) if other and joint is bearing.component), shaft)


def can_bend(draft: Draft, seat: Seat, gear: Component) -> bool:
    """Whether the shaft of this seat is one that `WHAT_BENDS` describes."""
    model, supports = draft.model, supports_of(draft, seat.shaft)
    simple = len(supports) == 2 and supports[0].position != supports[1].position
    alike = math.isclose(_modulus(model, seat.shaft, gear), _modulus(model, gear, seat.shaft), rel_tol=_LIKE_MODULUS)
    return simple and alike and bool(_section_at(sections(draft, seat.shaft), seat.position)) and not is_ring(gear)


def add_shaft(draft: Draft, name: str, gear: Component, way: int) -> list[Component]:
    """Of a pair's gear. `way` is 1 if the face axis points along its u-axis. Returns the components that were taken."""
    model = draft.model
    usable = [] if model.is_planetary(draft.stage) else [s for s in seats(draft, gear) if can_bend(draft, s, gear)]
    if not usable:
        if any(joint for part in (gear, model.shaft(gear)) for joint, _ in joints(model, part)):
            draft.notes.append(f"The {name}'s shaft and bearings are left out, and so rigid. {WHAT_BENDS}")
        return []
    seat = usable[0]

    def on_face_axis(coordinate: float) -> float:
        return round(way * same_way(model, gear, seat.shaft) * (coordinate - seat.position), 6) + 0.0

    taken = add_shaft_table(draft, f"{name}.shaft", seat, on_face_axis, [seat.position])
    if others := _other_loads(model, seat.shaft, gear):
        draft.notes.append(f"The {name}'s shaft bends under this mesh alone: left out are the forces of {others}.")
    return taken


def add_shaft_table(
    draft: Draft, table: str, seat: Seat, position: Callable[[float], float], loaded: list[float]
) -> list[Component]:
    """It spans its bearings and the `loaded` places. `position` turns the shaft's coordinates into the case's."""
    supports, found = supports_of(draft, seat.shaft), sections(draft, seat.shaft)
    _add_sections(draft, table, seat, position, [*loaded, *(each.position for each in supports)])
    named = " and ".join(f"{each.component.type} {each.component.id}" for each in supports)
    draft.put(f"{table}.bearings", [position(each.position) for each in supports], named)
    _add_bearings(draft, table, supports, found)
    for each in bearings(draft, seat.shaft):
        other = _other_side(draft.model, seat.shaft, each)
        between = f"{each.component.type} {each.component.id} lies between shafts {seat.shaft.id} and {other.id}"
        if each not in supports:
            draft.notes.append(f"{between}: its force on the first is left out.")
        elif other.type == "shaft" and other is not seat.shaft:
            draft.notes.append(f"{between}: the first is taken as carried by the casing there.")
    return [seat.shaft, *(each.component for each in supports)]


def planet_bearing_stiffness(draft: Draft, planet: Component) -> float | None:
    """In N/µm, of all its bearings together. None unless each has one."""
    parts = dict.fromkeys((planet, draft.model.shaft(planet)))
    found = [joint for part in parts for joint, _ in joints(draft.model, part) if joint and _is_radial_bearing(joint)]
    radial = [_stiffness(draft, each, "radial") for each in found]
    return min(sum(filter(None, radial)), _STIFFEST) if radial and all(radial) else None


def _modulus(model: Model, part: Component, other: Component) -> float:
    """In GPa. A gear without a material has its shaft's, and a shaft without one is of steel."""
    owners = (part,) if part.type == "shaft" else (part, other)
    moduli = (size(each, "elastic_modulus", "GPa") for owner in owners for each in model.referenced(owner))
    return next(filter(None, moduli), Material.youngs_modulus / 1e9)


def _add_sections(draft: Draft, table: str, seat: Seat, position: Callable[[float], float], span: list[float]) -> None:
    at_gear = _section_at(sections(draft, seat.shaft), seat.position)
    assert at_gear
    draft.put(f"{table}.diameter", at_gear.diameter, at_gear.source)
    if at_gear.inner_diameter:
        draft.put(f"{table}.inner_diameter", at_gear.inner_diameter, at_gear.source.replace("outer", "inner"))
    steps = []
    for each in sections(draft, seat.shaft):
        start, end = max(each.start, min(span)), min(each.end, max(span))
        if start < end and (each.diameter, each.inner_diameter) != (at_gear.diameter, at_gear.inner_diameter):
            steps.append([*sorted(map(position, (start, end))), each.diameter, each.inner_diameter])
    if steps:
        draft.put(f"{table}.steps", sorted(steps), f"the sections of shaft {seat.shaft.id}")


def _add_bearings(draft: Draft, table: str, supports: list[Bearing], found: list[Section]) -> None:
    stiffnesses, sizes, bores = [], [], []
    ratings: list[float] = []
    for key, (bearing, position) in zip(("bearing_type", "second_bearing_type"), supports, strict=True):
        inner, outer = (draft.read(bearing, f"{side}_diameter", "mm", 0.3, 2e4) for side in ("inner", "outer"))
        bores.append((_section_at(found, position) or found[0]).diameter)
        stiffness = _stiffness(draft, bearing, "radial")
        if stiffness is None:
            stiffness = _STIFFNESS_PER_BORE * (inner or bores[-1])
            note = (
                f"{bearing.type} {bearing.id} has no radial_stiffness: {stiffness:.3g} N/µm is assumed from its size."
            )
            draft.assume(f"{table}.radial_stiffness", note)
        elif stiffness == _STIFFEST and bearing.type.startswith("rolling"):
            draft.notes.append(
                "The model has rolling bearings that are rigid. For dynamics, give their radial_stiffness."
            )
        stiffnesses.append(float(f"{stiffness:.6g}"))
        sizes += [(inner + outer) / 2] if inner and outer else []
        ratings += filter(
            None, [draft.read(bearing, bearing.named("radial_static_load_rating", "static_capacity"), "N", 1, 1e9)]
        )
        stated = bearing.text("bearing_type")
        if kind := next((kind for word, kind in _BEARING_TYPES.items() if word in stated), None):
            draft.put(f"{table}.{key}", kind, bearing.source("bearing_type"))
        else:
            draft.assume(
                f"{table}.{key}",
                f"The friction of {bearing.type} {bearing.id} ({stated or 'no type'}) is the default's.",
            )
    draft.put(f"{table}.radial_stiffness", stiffnesses, "radial_stiffness of both bearings, or assumed")
    if axial := _stiffness(draft, supports[0].component, "axial"):
        draft.put(f"{table}.axial_stiffness", axial, supports[0].component.source("axial_stiffness"))
    for key, values, minimum in (("bearing_mean_diameter", sizes, max(bores)), ("bearing_static_rating", ratings, 0.0)):
        if values and fmean(values) > minimum:
            draft.put(f"{table}.{key}", fmean(values), "the mean of the bearings' own")
        elif values:
            draft.detail(f"The bearings differ too much for one {table}.{key}: sizes typical of the shaft apply.")


def _stiffness(draft: Draft, bearing: Component, direction: str) -> float | None:
    """In N/µm: the bearing's own. If that is missing or rigid, the mean of those at its operating point."""
    own, operating = draft.read(bearing, f"{direction}_stiffness", "N/µm", 0.0), list[float]()
    for axis in _AXES[direction]:
        name = bearing.named(*(f"operating_point_stiffness_{force}_{axis}_d_{axis}" for force in ("f", "df")))
        operating += filter(None, [draft.read(bearing, name, "N/µm", 0.0)])
    values = [own] if own and (own < _STIFFEST or not operating) else operating
    return min(max(fmean(values), 0.001), _STIFFEST) if values else None


def add_seals(draft: Draft, name: str, gear: Component) -> None:
    """REXS has no component for a seal, so only a tool's own one can be found."""
    parts: list[Component | None] = []
    for shaft, _ in seats(draft, gear):
        parts += draft.model.parts(shaft)
        parts += [joint for joint, _ in joints(draft.model, shaft)]
    for seal in (each for each in parts if each and "seal" in each.type):
        attribute = seal.named("inner_diameter", "diameter")
        if f"{name}.seal_diameter" in draft.values or not draft.copy(
            f"{name}.seal_diameter", seal, attribute, "mm", 1, 5000
        ):
            draft.notes.append(f"{seal.type} {seal.id} is left out: a case takes one seal on a shaft, by its diameter.")


def _other_loads(model: Model, shaft: Component, gear: Component) -> str:
    parts = model.parts(shaft)
    loaded = [
        part
        for part in parts
        if part is not gear
        and (model.relations("stage", part) or any(name.startswith("force_") for name in part.attributes))
    ]
    return ", ".join(f"{part.type} {part.id}" for part in loaded)
