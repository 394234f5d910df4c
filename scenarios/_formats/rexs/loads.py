"""Which gear drives, which way it turns, and at what speed and torque in each load case."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from scenarios._formats.rexs.draft import Draft
from scenarios._formats.rexs.materials import oil_temperature
from scenarios._formats.rexs.model import Component
from scenarios._formats.rexs.stages import is_ring, size
from scenarios._formats.rexs.train import external_torque, speed_from_either_side

MOST_LOAD_CASES = 2000
_SHARE = ("operating_time_fraction", "load_duration_fraction")
_HOURS = ("operating_time", "load_duration")


class Torque(NamedTuple):
    """The case's key for it, its size in N·m, and where it comes from."""

    key: str
    amount: float
    source: str
    traced: bool


def pinion_and_gear(draft: Draft) -> dict[str, Component]:
    """The pinion is the driving gear of an external pair, and the inner gear of an internal one."""
    gears = draft.model.gears(draft.stage)
    driver = _driver(draft, gears)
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


def _driver(draft: Draft, gears: list[Component]) -> Component | None:
    stated = [gear for gear in gears if draft.model.gear_data(draft.stage, gear).flag("is_driving_gear")]
    if len(stated) == 1:
        return stated[0]
    if draft.model.is_planetary(draft.stage):
        return None
    for gear, mate in (gears, gears[::-1]):
        turning = speed_from_either_side(draft, gear, mate)
        if turning and (torque := external_torque(draft, gear, turning.value)):
            return gear if torque.value * turning.value > 0 else mate
    return None


def face_axis(draft: Draft, gears: dict[str, Component]) -> int | None:
    """1 if the case's face axis points along the pinion's u-axis, and −1 if against. None without a speed.

    That axis is the pinion's rotation vector, reversed if the gear drives, so that the same flanks carry the load.
    """
    pinion, gear = gears.values()
    turning = None if draft.model.is_planetary(draft.stage) else speed_from_either_side(draft, pinion, gear)
    if turning is None:
        return None
    return int(math.copysign(1, turning.value)) * (-1 if _driver(draft, [pinion, gear]) is gear else 1)


def add_operation(draft: Draft, gears: dict[str, Component]) -> None:
    """Speed and torque at the pinion, or the output torque where the model knows only the gear's side."""
    if draft.model.is_planetary(draft.stage):
        draft.doubt(
            "operation.speed",
            "This is one mesh of a planetary stage, taken on fixed axes: give operation.speed relative to the carrier "
            "and operation.input_torque for one planet.",
        )
        return
    if turning := speed_from_either_side(draft, *gears.values()):
        draft.put("operation.speed", abs(turning.value), turning.source)
        draft.detail(f"The pinion's speed of {abs(turning.value):.6g} rpm follows from {turning.source}.")
    else:
        draft.doubt("operation.speed", "The model gives no speed for this stage: set operation.speed.")
    if torque := _torque(draft, gears):
        draft.put(f"operation.{torque.key}", torque.amount, torque.source)
        draft.detail(
            f"The {torque.key.replace('_', ' ')} of {torque.amount:.6g} N·m follows from {torque.source}"
            + (", with no losses on the way." if torque.traced else ".")
        )
    else:
        draft.doubt(
            "operation.input_torque",
            "The model gives no torque that can be traced to this stage: set operation.input_torque.",
        )
    owners = [draft.stage, draft.model.gear_data(draft.stage, gears["pinion"]), gears["pinion"]]
    draft.copy_first("operation.bulk_temperature", owners, ("bulk_temperature",), "°C", -60, 270)


def add_life(draft: Draft) -> None:
    """The sum of the load cases' hours if each has them, or else the gear unit's own."""
    unit, hours = draft.model.gear_unit, _of_each_load_case(draft, _HOURS, "h")
    name = unit.named(*_HOURS)
    if hours and 0 < sum(hours) <= 1e7:
        draft.put("rating.life", sum(hours), f"the sum of each load case's {name}")
    elif name in unit.attributes and not unit.attributes[name].load_case and size(unit, name, "h"):
        draft.copy("rating.life", unit, name, "h", 1e-4, 1e7)


def _of_each_load_case(draft: Draft, names: tuple[str, ...], unit: str) -> list[float]:
    """An attribute of the gear unit. Empty unless every load case gives it."""
    gear_unit = draft.model.gear_unit
    loaded = (replace(gear_unit, attributes=case.get(gear_unit, {})) for case in draft.model.load_cases)
    values = [draft.read(each, each.named(*names), unit, 0, 1e7) for each in loaded]
    return [] if None in values else [value or 0.0 for value in values]


def _torque(draft: Draft, gears: dict[str, Component]) -> Torque | None:
    """The stage's own torque comes before one that is traced to it, and the pinion's before the gear's."""
    pinion, gear = gears.values()
    found = []
    for key, own, mate in (("input_torque", pinion, gear), ("output_torque", gear, pinion)):
        data, turning = draft.model.gear_data(draft.stage, own), speed_from_either_side(draft, own, mate)
        if stated := draft.read(data, "torque", "N·m", -1e10, 1e10):
            found.append(Torque(key, abs(stated), data.source("torque"), traced=False))
        elif traced := external_torque(draft, own, turning.value if turning else None):
            found.append(Torque(key, abs(traced.value), traced.source, traced=True))
    return min(found, key=lambda torque: torque.traced, default=None)


def load_case_rows(draft: Draft, row_of: Callable[[Draft], dict[str, Any]]) -> list[dict[str, Any]]:
    """A row of a table for `compare`, for each of several load cases in which `row_of` finds a speed and a torque."""
    model = draft.model
    if len(model.load_cases) < 2:
        return []
    shares = _of_each_load_case(draft, _SHARE, "%") or _of_each_load_case(draft, _HOURS, "h")
    rows, lacking = [], []
    for number, case in enumerate(model.load_cases[:MOST_LOAD_CASES], 1):
        model.choose_load_case(case)
        if row := row_of(Draft(model, draft.stage)):
            rows.append({"name": f"load case {number}", "duty": shares[number - 1] if any(shares) else None} | row)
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
    draft.notes.append(note)
    columns = [key for key in (rows[0] if rows else ()) if any(row[key] is not None for row in rows)]
    return [{key: row[key] for key in columns} for row in rows]


def pair_row(gears: dict[str, Component], first_axis: int | None, at_output: bool, draft: Draft) -> dict[str, Any]:
    """The torque is negative where it loads the other flanks than the first load case does."""
    axis, turning = face_axis(draft, gears), speed_from_either_side(draft, *gears.values())
    torque = _torque(draft, gears)
    if not (axis and turning and torque):
        return {}
    teeth = [abs(gear.number("number_of_teeth", "") or 1.0) for gear in gears.values()]
    key = "output_torque" if at_output else "input_torque"
    scale = 1.0 if key == torque.key else teeth[1] / teeth[0] if at_output else teeth[0] / teeth[1]
    sign = 1 if first_axis in (None, axis) else -1
    return load_case_row(draft, gears, abs(turning.value), {f"operation.{key}": sign * scale * torque.amount})


def load_case_row(draft: Draft, gears: dict[str, Component], speed: float, torque: dict[str, float]) -> dict[str, Any]:
    return {
        "operation.speed": speed,
        **torque,
        "oil.temperature": draft.values.get("oil.temperature") if oil_temperature(draft, gears) else None,
    }
