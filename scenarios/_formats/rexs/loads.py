"""Which gear drives, which way it turns, and at what speed and torque in each load case."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from scenarios._formats.rexs.draft import Draft, Found
from scenarios._formats.rexs.materials import oil_temperature
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.stages import is_ring, size
from scenarios._formats.rexs.tracing import Traced, first_drives, stated_driver, trace_stage

MOST_LOAD_CASES = 2000
_SHARE = ("operating_time_fraction", "load_duration_fraction")
_HOURS = ("operating_time", "load_duration")


class Running(NamedTuple):
    """A pair in one load case, as far as the model tells. `torque` is the one that the case's `torque_key` names.

    `axis` is 1 if the case's face axis points along the pinion's u-axis, and −1 if against. That axis is the pinion's
    rotation vector, reversed if the gear drives, so that the same flanks carry the load. `turning` is the
    torque that loads from outside put on the pinion, about its u-axis, and 0 if none is traced.
    """

    speed: Found | None
    torque: Found | None
    torque_key: str
    is_traced: bool
    axis: int | None
    turning: float


def pinion_and_gear(draft: Draft, traced: Traced) -> dict[str, Component]:
    """The pinion is the driving gear of an external pair, and the inner gear of an internal one."""
    gears, driver = draft.model.gears(draft.stage), _driver(draft, traced)
    if any(map(is_ring, gears)):
        gears.sort(key=is_ring)
        if driver is gears[1]:
            draft.notes.append("The ring drives in the model, but a case is always driven by its pinion.")
    elif driver is None:
        draft.notes.append(
            f"The model does not say which gear drives: gear_1 ({gears[0].type} {gears[0].id}) is taken."
        )
    elif driver is gears[1]:
        gears.reverse()
        draft.detail(f"gear_2 ({driver.type} {driver.id}) drives, so it is the pinion.")
    return {"pinion": gears[0], "gear": gears[1]}


def _driver(draft: Draft, traced: Traced) -> Component | None:
    gears, stated = draft.model.gears(draft.stage), stated_driver(draft.model, draft.stage)
    powers: list[Found | None] = []
    for gear in gears:
        speed, torque = traced.speeds.get(gear), traced.torques.get(gear)
        powers.append(Found(torque.value * speed.value, torque.source) if speed and torque else None)
    is_first = first_drives(draft, powers, stated is gears[0] if stated else None)
    return None if is_first is None else gears[0 if is_first else 1]


def running_of(draft: Draft, gears: dict[str, Component], traced: Traced) -> Running:
    """The stage's own torque comes before one that is traced to it, and the pinion's before the gear's."""
    pinion, gear = gears.values()
    keys = {pinion: "input_torque", gear: "output_torque"}
    stated = {}
    for each in keys:
        data = draft.model.gear_data(draft.stage, each)
        if value := draft.read(data, "torque", "N·m", -1e10, 1e10):
            stated[each] = Found(value, data.source("torque"))
    torques = stated or traced.torques
    loaded = gear if gear in torques and pinion not in torques else pinion

    speed = traced.speeds.get(pinion)
    axis = int(math.copysign(1, speed.value)) * (-1 if _driver(draft, traced) is gear else 1) if speed else None
    turning = traced.torques[pinion].value if pinion in traced.torques else 0.0
    if not turning and speed and gear in traced.torques:  # The power that enters at the gear leaves at the pinion.
        turning = -traced.torques[gear].value * traced.speeds[gear].value / speed.value
    return Running(speed, torques.get(loaded), keys[loaded], not stated, axis, turning)


def add_operation(draft: Draft, gears: dict[str, Component], running: Running) -> None:
    """Speed and torque at the pinion, or the output torque where the model knows only the gear's side."""
    if draft.model.is_planetary(draft.stage):
        draft.doubt(
            "operation.speed",
            "This is one mesh of a planetary stage, taken on fixed axes: give operation.speed relative to the carrier "
            "and operation.input_torque for one planet.",
        )
        return
    add_speed(draft, running.speed, "pinion")
    remark = ", with no losses on the way" if running.is_traced else ""
    add_torque(draft, running.torque, running.torque_key, "that can be traced to this stage", remark)
    owners = [draft.stage, draft.model.gear_data(draft.stage, gears["pinion"]), gears["pinion"]]
    draft.copy_first("operation.bulk_temperature", owners, ("bulk_temperature",), "°C", -60, 270)


def add_speed(draft: Draft, speed: Found | None, owner: str) -> None:
    if speed:
        draft.put("operation.speed", abs(speed.value), speed.source)
        draft.detail(f"The {owner}'s speed of {abs(speed.value):.6g} rpm follows from {speed.source}.")
    else:
        draft.doubt("operation.speed", f"The model gives no speed for the {owner}: set operation.speed.")


def add_torque(draft: Draft, torque: Found | None, name: str, where: str, remark: str = "") -> str:
    """Returns its dotted key."""
    key = f"operation.{name}"
    if torque:
        draft.put(key, abs(torque.value), torque.source)
        words = name.replace("_", " ")
        draft.detail(f"The {words} of {abs(torque.value):.6g} N·m follows from {torque.source}{remark}.")
    else:
        draft.doubt(key, f"The model gives no torque {where}: set {key}.")
    return key


def add_life(draft: Draft) -> None:
    """The sum of the load cases' hours if each has them, or else the gear unit's own."""
    unit, hours = draft.model.gear_unit, _of_each_load_case(draft, _HOURS, "h")
    name = unit.named(*_HOURS)
    if hours and 0 < sum(hours) <= 1e7:
        draft.put("rating.life", sum(hours), f"the sum of each load case's {name}")
    elif not unit.is_of_load_case(name) and size(unit, name, "h"):
        draft.copy("rating.life", unit, name, "h", 1e-4, 1e7)


def _of_each_load_case(draft: Draft, names: tuple[str, ...], unit: str) -> list[float]:
    """An attribute of the gear unit. Empty unless every load case gives it."""
    gear_unit = draft.model.gear_unit
    loaded = (replace(gear_unit, attributes=case.get(gear_unit, {})) for case in draft.model.load_cases)
    values = [draft.read(each, each.named(*names), unit, 0, 1e7) for each in loaded]
    return [] if None in values else [value or 0.0 for value in values]


def load_case_rows(draft: Draft, row_of: Callable[[Draft], dict[str, Any] | None]) -> list[dict[str, Any]]:
    """A row of a table for `compare`, for each of several load cases in which `row_of` finds a speed and a torque.

    It gives an empty row where it does not, and None where the gearbox is in another gear.
    """
    model = draft.model
    if len(model.load_cases) < 2:
        return []
    shares = _of_each_load_case(draft, _SHARE, "%") or _of_each_load_case(draft, _HOURS, "h")
    rows, lacking, shifted = [], [], []
    for number, case in enumerate(model.load_cases[:MOST_LOAD_CASES], 1):
        model.choose_load_case(case)
        if row := row_of(Draft(model, draft.stage)):
            rows.append({"name": f"load case {number}", "duty": shares[number - 1] if any(shares) else None} | row)
        elif row is None:
            shifted.append(str(number))
        else:
            lacking.append(str(number))
    model.choose_load_case(model.load_cases[0])
    note = f"Of the model's {len(model.load_cases)} load cases, the case has the first."
    if rows:
        note += f" `gearpair import` lists {len(rows)} of them as a table for `compare`."
    if rows and not any(shares):
        note += f" That table has no duty shares, as not every load case gives its {_SHARE[0]}."
    if lacking:
        note += f" No speed or no torque reaches the gears in load case {', '.join(lacking)}, so the table lacks it."
    if shifted:
        note += f" Left out, as they are in other gears than the first: load case {', '.join(shifted)}."
    draft.notes.append(note)
    columns = [key for key in (rows[0] if rows else ()) if any(row[key] is not None for row in rows)]
    return [{key: row[key] for key in columns} for row in rows]


def pair_row(gears: dict[str, Component], first: Running, draft: Draft) -> dict[str, Any]:
    """The torque is on the same gear as in the `first` load case, and negative where it loads the other flanks."""
    own = running_of(draft, gears, trace_stage(draft))
    if not (own.speed and own.torque):
        return {}
    ratio = size(gears["gear"], "number_of_teeth") / size(gears["pinion"], "number_of_teeth")
    scale = 1.0 if own.torque_key == first.torque_key else ratio if own.torque_key == "input_torque" else 1 / ratio
    torque = abs(own.torque.value) * scale * (-1 if _loads_other_flanks(first, own) else 1)
    return load_case_row(draft, gears, abs(own.speed.value), {f"operation.{first.torque_key}": torque})


def _loads_other_flanks(first: Running, own: Running) -> bool:
    """The sign of a stage's own torque has no known convention, so only its change tells. It may be a mere size."""
    if first.turning and own.turning:
        return first.turning * own.turning < 0
    are_alike = (first.torque_key, first.is_traced) == (own.torque_key, own.is_traced)
    if are_alike and first.torque and own.torque and first.torque.value * own.torque.value < 0:
        return True
    return first.axis not in (None, own.axis)


def load_case_row(draft: Draft, gears: dict[str, Component], speed: float, torque: dict[str, float]) -> dict[str, Any]:
    return {
        "operation.speed": speed,
        **torque,
        "oil.temperature": draft.values.get("oil.temperature") if oil_temperature(draft, gears) else None,
    }
