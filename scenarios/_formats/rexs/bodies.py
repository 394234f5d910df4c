"""The parts of a model that turn as one. Every joint is rigid, unless it turns freely."""

from collections.abc import Iterator

from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.rexs.stages import is_zero

Body = frozenset[Component]
_SIDES = {"side": ("inner_part", "outer_part"), "connection": ("side_1", "side_2"), "coupling": ("side_1", "side_2")}
"""The relations that join two parts, with the roles of those parts."""
_CARRY_PARTS = ("shaft", "planet_carrier", "gear_casing")
_ROTATING = ("shaft", "side_plate", "external_load")


def joints(model: Model, part: Component) -> Iterator[tuple[Component | None, Component | None]]:
    """Each bearing, fit or coupling on a shaft or a gear, with what lies on its other side."""
    for kind, sides in _SIDES.items():
        for roles in model.relations(kind, part):
            if roles.get("assembly") is not part:
                yield roles.get("assembly"), next((roles[s] for s in sides if roles.get(s, part) is not part), None)


def turns_freely(joint: Component | None) -> bool:
    """Whether it passes no torque: a bearing, a seal, an open clutch, or a coupling that is not stiff in torsion."""
    if joint is None:
        return False
    soft = is_zero(joint, "rotational_stiffness", "N·m/rad")
    return "bearing" in joint.type or "seal" in joint.type or soft or joint.flag("is_engaged") is False


def body_of(model: Model, start: Component) -> Body:
    """All that fits, splines, couplings and closed clutches join to this part."""
    found = [start]
    for part in found:
        found += [other for other in dict.fromkeys(_joined_to(model, part)) if other not in found]
    return frozenset(found)


def parts_of(model: Model, body: Body) -> list[Component]:
    """Shafts first, and otherwise in the model's order."""
    parts = [part for part in model.components.values() if part in body]
    return sorted(parts, key=lambda part: part.type != "shaft")


def _joined_to(model: Model, part: Component) -> list[Component]:
    joined = [other for joint, other in joints(model, part) if other and not turns_freely(joint)]
    for roles in model.relations("assembly", part):
        whole, piece = roles.get("assembly"), roles.get("part")
        if whole and piece and whole.type in _CARRY_PARTS and _turns_with(model, whole, piece):
            joined += [whole, piece]
    for stage in (roles["stage"] for roles in model.relations("stage", part) if "stage" in roles):
        joined += model.gears(stage) if "spline" in stage.type else []
    return joined


def _turns_with(model: Model, whole: Component, piece: Component) -> bool:
    """A casing may list the shafts within it as its parts, and a carrier its planets."""
    if model.relations("planet_shaft", piece):
        return False
    if "_gear" in piece.type or any(roles.get("stage") is not piece for roles in model.relations("stage", piece)):
        return True
    return whole.type != "gear_casing" and (piece.type in _ROTATING or any(joints(model, piece)))


def has_open_joint(model: Model, body: Body) -> bool:
    """Whether a rigid joint leads to a part that the model does not have."""
    return any(other is None and not turns_freely(joint) for part in body for joint, other in joints(model, part))


def is_held(body: Body) -> bool:
    """By the casing, or by a speed of zero that is imposed."""
    imposed = (part for part in body if part.flag("defines_speed"))
    is_stopped = any(is_zero(part, "rotational_speed", "rpm") for part in imposed)
    return is_stopped or any(part.type == "gear_casing" for part in body)
