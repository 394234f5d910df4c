"""Follow speed and torque from a gear through the joints and cylindrical stages of its gear train.

Speeds and torques have their signs about the u-axis of the gear from which the search starts.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.rexs.poses import same_way
from scenarios._formats.rexs.stages import is_ring, size

_JOINTS = ("interference_fit", "feather_key", "coupling", "spline")
_SIDES = {"side": ("inner_part", "outer_part"), "connection": ("side_1", "side_2"), "coupling": ("side_1", "side_2")}
"""The relations that join two parts, with the roles of those parts."""


class Side(NamedTuple):
    """The shafts that turn with one gear of a stage, each with its speed over that gear's.

    `closed` says that torque enters and leaves them only through that stage and their external loads.
    """

    ratios: dict[Component, float]
    closed: bool


class Traced(NamedTuple):
    """A speed in rpm or a torque in N·m at the gear, and the attribute that it follows from."""

    value: float
    source: str


def joints(model: Model, part: Component) -> Iterator[tuple[Component | None, Component | None]]:
    """Each bearing, fit or coupling on a shaft or a gear, with what lies on its other side."""
    for kind, sides in _SIDES.items():
        for roles in model.relations(kind, part):
            yield roles.get("assembly"), next((roles[s] for s in sides if roles.get(s, part) is not part), None)


def turns_freely(joint: Component | None) -> bool:
    """Whether it passes no torque: a bearing, a seal, an open clutch, or a coupling that is not stiff in torsion."""
    if joint is None:
        return False
    soft = "rotational_stiffness" in joint.attributes and not size(joint, "rotational_stiffness", "N·m/rad")
    return "bearing" in joint.type or "seal" in joint.type or soft or joint.flag("is_engaged") is False


def _links(model: Model, shaft: Component, crossed: set[Component]) -> Iterator[tuple[Component, float] | None]:
    """The parts that this shaft turns, each with its speed over the shaft's. None for a link that is not followed."""
    if model.relations("central_shaft", shaft):
        yield None
    for part in (shaft, *model.parts(shaft)):
        for joint, other in joints(model, part):
            if joint is part or turns_freely(joint):
                continue
            rigid = joint is None or any(word in joint.type for word in _JOINTS)
            yield (other, 1.0) if rigid and other and other.type != "gear_casing" else None
        for stage in (roles["stage"] for roles in model.relations("stage", part) if "stage" in roles):
            if stage not in crossed:
                crossed.add(stage)
                yield _through(model, stage, part)


def _through(model: Model, stage: Component, gear: Component) -> tuple[Component, float] | None:
    mate = next((each for each in model.gears(stage) if each is not gear), None)
    if mate and "spline" in stage.type:
        return mate, 1.0
    if not mate or stage.type != "cylindrical_stage" or model.is_planetary(stage):
        return None
    return (mate, ratio) if (ratio := mate_ratio(gear, mate)) else None


def mate_ratio(gear: Component, mate: Component) -> float:
    """The mate's speed over the gear's, about the same direction. Zero if the teeth are not known."""
    teeth = size(gear, "number_of_teeth"), size(mate, "number_of_teeth")
    return (1 if is_ring(gear) or is_ring(mate) else -1) * teeth[0] / teeth[1] if all(teeth) else 0.0


def side(model: Model, stage: Component, gear: Component) -> Side:
    shafts = [model.shaft(gear)]
    ratios, closed, crossed = {shafts[0]: 1.0}, True, {stage}
    for shaft in shafts:
        for link in _links(model, shaft, crossed):
            if link is None:
                closed = False
                continue
            other, ratio = model.shaft(link[0]), ratios[shaft] * link[1]
            if other in ratios:
                closed &= math.isclose(ratios[other], ratio)
            elif 1e-9 < abs(ratio) < 1e9:
                shafts.append(other)
                ratios[other] = ratio
            else:
                closed = False
    return Side(ratios, closed and sum(model.shaft(each) in ratios for each in model.gears(stage)) == 1)


def speed(draft: Draft, gear: Component) -> Traced | None:
    """From the gear itself, or from the nearest shaft on its side that has a speed."""
    for component, ratio in ({gear: 1.0} | side(draft.model, draft.stage, gear).ratios).items():
        if rpm := draft.read(component, "rotational_speed", "rpm", -1e7, 1e7):
            return Traced(rpm * same_way(draft.model, gear, component) / ratio, component.source("rotational_speed"))
    return None


def speed_from_either_side(draft: Draft, gear: Component, mate: Component) -> Traced | None:
    if own := speed(draft, gear):
        return own
    if other := speed(draft, mate):
        return Traced(other.value * same_way(draft.model, gear, mate) * mate_ratio(mate, gear), other.source)
    return None


def external_torque(draft: Draft, gear: Component, rpm: float | None) -> Traced | None:
    """What the loads on its side put on a gear at this speed, without losses, if they are all known."""
    model = draft.model
    ratios, closed = side(model, draft.stage, gear)
    torques = []
    for shaft, ratio in ratios.items() if closed else ():
        for load in model.parts(shaft):
            if load.type != "external_load" or not carries_torque(load):
                continue
            if not (torque := load_torque(draft, load, gear, rpm and rpm * ratio)):
                return None
            torques.append(Traced(torque.value * ratio, torque.source))
    total = sum(each.value for each in torques)
    return Traced(total, " and ".join(each.source for each in torques)) if total else None


def load_torque(draft: Draft, load: Component, reference: Component, rpm: float | None) -> Traced | None:
    """Of a load that turns at this speed, about the u-axis of the `reference`."""
    torque = draft.read(load, "torque_around_u_axis", "N·m", -1e10, 1e10)
    power = draft.read(load, "power", "kW", -1e7, 1e7)
    if torque:
        way = same_way(draft.model, reference, draft.model.shaft(load))
        return Traced(torque * way, load.source("torque_around_u_axis"))
    return Traced(power * 30_000 / (math.pi * rpm), load.source("power")) if power and rpm else None


def carries_torque(load: Component) -> bool:
    stated = load.flag("transmits_torque")
    return bool(size(load, "torque_around_u_axis", "N·m") or size(load, "power", "kW")) if stated is None else stated
