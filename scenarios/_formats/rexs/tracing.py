"""Follow speed and torque through a model's bodies and stages, for a stage alone and for the whole gearbox alike.

`Ratios` are the bodies' speeds over that of one of them, all about the same direction, and with the nearest first.
"""

import math
from typing import NamedTuple

from geometry._kinematics import speed_ratios
from scenarios._formats.rexs.bodies import Body, body_of, has_open_joint, is_held, parts_of
from scenarios._formats.rexs.draft import Draft, Found
from scenarios._formats.rexs.links import Link, Stages, read_stages
from scenarios._formats.rexs.model import Component, Model
from scenarios._formats.rexs.poses import same_way
from scenarios._formats.rexs.stages import is_ring, is_zero, size

Ratios = dict[Body, float]
_SPEED, _TORQUE = "rotational_speed", "torque_around_u_axis"
_SPEEDS_AGREE = 0.01
_MOST_LOSSES = 0.3
"""Of the power that enters."""


class Traced(NamedTuple):
    """For the gears of one stage, as far as they are known: the speeds in rpm, and the torques in N·m that the loads on
    each one's side put on it. Each has its sign about that gear's own u-axis."""

    speeds: dict[Component, Found]
    torques: dict[Component, Found]


class _Side(NamedTuple):
    """What turns with one gear of a stage. If it is closed, only that stage and its loads put a torque on it."""

    ratios: Ratios
    is_closed: bool


def ratios_of(links: list[Link], bodies: dict[Component, Body], driven: Body, held: set[Body]) -> Ratios:
    """As `speed_ratios` gives them."""
    stages = ([(bodies[part], weight) for part, weight in link.rolling()] for link in links)
    return speed_ratios(stages, driven, held)


def speed_of(draft: Draft, ratios: Ratios, reference: Component) -> Found | None:
    """In rpm about the u-axis of the `reference`, of the body whose ratio is 1. A load case's own speeds come first."""
    model = draft.model
    turning = [(part, ratio) for body, ratio in ratios.items() if ratio for part in parts_of(model, body)]
    turning = [(part, ratio) for part, ratio in turning if part.is_of_load_case(_SPEED)] or turning
    found = [
        Found(rpm * same_way(model, reference, part) / ratio, part.source(_SPEED))
        for part, ratio in turning
        if (rpm := draft.read(part, _SPEED, "rpm", -1e7, 1e7))
    ]
    for other in found[1:]:
        if not math.isclose(abs(other.value), abs(found[0].value), rel_tol=_SPEEDS_AGREE):
            draft.notes.append(
                f"By the numbers of teeth, {other.source} contradicts {found[0].source}, which is taken."
            )
    return found[0] if found else None


def loads_on(model: Model, body: Body) -> list[Component]:
    """The external loads that transmit torque."""
    return [part for part in parts_of(model, body) if part.type == "external_load" and _transmits_torque(part)]


def _transmits_torque(load: Component) -> bool:
    """A zero may only stand for a torque that is yet to be found, unless the load defines its torque."""
    has_torque = bool(size(load, _TORQUE, "N·m") or size(load, "power", "kW"))
    if not has_torque and load.flag("defines_torque") and is_zero(load, _TORQUE, "N·m"):
        return False
    stated = load.flag("transmits_torque")
    return has_torque if stated is None else stated


def torque_of(draft: Draft, ratios: Ratios, reference: Component, rpm: float | None) -> Found | None:
    """What the loads on these bodies put on the one whose ratio is 1 and whose speed is `rpm`, without losses.

    It is in N·m about the u-axis of the `reference`, and None unless all the loads are known.
    """
    total, sources = 0.0, []
    for body, ratio in ratios.items():
        for load in loads_on(draft.model, body) if ratio else ():
            if not (torque := _load_torque(draft, load, reference, rpm and rpm * ratio)):
                return None
            total += torque.value * ratio
            sources.append(torque.source)
    return Found(total, " and ".join(sources)) if total else None


def _load_torque(draft: Draft, load: Component, reference: Component, rpm: float | None) -> Found | None:
    torque, power = draft.read(load, _TORQUE, "N·m", -1e10, 1e10), draft.read(load, "power", "kW", -1e7, 1e7)
    if torque and (load.is_of_load_case(_TORQUE) or not load.is_of_load_case("power")):
        frame = load if "u_axis_vector" in load.attributes else draft.model.shaft(load)
        return Found(torque * same_way(draft.model, reference, frame), load.source(_TORQUE))
    return Found(power * 30_000 / (math.pi * rpm), load.source("power")) if power and rpm else None


def stated_driver(model: Model, stage: Component) -> Component | None:
    """The gear that the model itself calls the driving one."""
    stated = [gear for gear in model.gears(stage) if model.gear_data(stage, gear).flag("is_driving_gear")]
    return stated[0] if len(stated) == 1 else None


def first_drives(draft: Draft, powers: list[Found | None], as_stated: bool | None) -> bool | None:
    """Whether the first of two ends drives: as the model states it, or else by the `powers` that enter at them."""
    first, second = powers
    by_signs = first.value > 0 if first else second.value < 0 if second else None
    if first and second:
        both = f"{first.source} and {second.source}"
        if first.value * second.value > 0:
            by_signs = None
            draft.notes.append(
                f"By the signs of {both}, power {'enters' if first.value > 0 else 'leaves'} at both ends."
            )
        if not math.isclose(abs(first.value), abs(second.value), rel_tol=_MOST_LOSSES):
            draft.notes.append(f"By the numbers of teeth, {both} do not balance: check them.")
    if {by_signs, as_stated} == {True, False}:
        draft.notes.append("The signs of speed and torque contradict the model's is_driving_gear, which is followed.")
    return by_signs if as_stated is None else as_stated


def trace_stage(draft: Draft) -> Traced:
    """In the model's present load case. Nothing is traced to one mesh of a planetary stage."""
    model, traced = draft.model, Traced({}, {})
    if model.is_planetary(draft.stage):
        return traced
    first, second = gears = model.gears(draft.stage)
    stages = read_stages(model)
    sides = {gear: _side(model, stages, draft.stage, gear) for gear in gears}

    ratio = _mate_ratio(first, second)
    beyond = {body: own * ratio for body, own in sides[second].ratios.items() if body not in sides[first].ratios}
    if speed := speed_of(draft, sides[first].ratios | beyond, first):
        traced.speeds[first] = speed
        traced.speeds[second] = Found(speed.value * ratio * same_way(model, first, second), speed.source)

    loaded = {
        gear: sum(bool(own and loads_on(model, body)) for body, own in sides[gear].ratios.items()) for gear in gears
    }
    for gear, mate in (gears, gears[::-1]):
        # If the power enters and leaves on one side, as past a gear that is not selected, their sum is only the losses.
        is_idle = loaded[gear] > 1 and sides[mate].is_closed and not loaded[mate]
        rpm = traced.speeds[gear].value if speed else None
        if sides[gear].is_closed and not is_idle and (torque := torque_of(draft, sides[gear].ratios, gear, rpm)):
            traced.torques[gear] = torque
    return traced


def _mate_ratio(gear: Component, mate: Component) -> float:
    """The mate's speed over the gear's, about the same direction. Zero if the teeth are not known."""
    teeth = size(gear, "number_of_teeth"), size(mate, "number_of_teeth")
    return (1 if is_ring(gear) or is_ring(mate) else -1) * teeth[0] / teeth[1] if all(teeth) else 0.0


def _side(model: Model, stages: Stages, stage: Component, gear: Component) -> _Side:
    others = [link for link in stages.links if stage not in link.meshes]
    bodies = {part: body_of(model, part) for link in others for part in link.members.values()}
    held = set(filter(is_held, bodies.values()))
    reached, crossed = [body_of(model, gear)], list[Link]()
    for body in reached:
        for link in others:
            own = [bodies[part] for part in link.members.values()]
            if body in own and link not in crossed:
                crossed.append(link)
                reached += [each for each in dict.fromkeys(own) if each not in reached and each not in held]
    ratios = {} if is_held(reached[0]) else ratios_of(crossed, bodies, reached[0], held)
    other_ways = stages.unread_parts | {each for each in model.gears(stage) if each is not gear}
    is_closed = all(body in ratios and not body & other_ways and not has_open_joint(model, body) for body in reached)
    return _Side({reached[0]: 1.0} | {body: ratios[body] for body in reached if body in ratios}, is_closed)
