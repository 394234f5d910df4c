"""Every input of a case, with the defaults that were used, for the report."""

from collections.abc import Iterator, Mapping
from typing import Any

from dynamics import GearShaft, System
from geometry import GearPair
from geometry._cutting import NAMES
from geometry._modifications import END_RELIEF_SHARE
from scenarios._case import history
from scenarios._case.build import idle_keys
from scenarios._case.build_motion import derived_motion_inputs
from scenarios._case.build_oil import derived_oil_inputs
from scenarios._case.gear_tables import AUTO
from scenarios._case.keys import Table
from scenarios._case.schema import CaseFile
from scenarios._formats.units import from_si
from scenarios._result import Input

_MOST_LISTED = 20
"""The rows of a longer profile are only counted."""


def list_inputs(file: CaseFile, system: System) -> list[Input]:
    idle = idle_keys(file, system)
    notes = _bore_notes(system)
    rows = [row | notes.get(row["key"], {}) for row in table_inputs(file, derived_inputs(file, system))]
    return [row for row in rows if row["given"] or not (row["key"] in idle or row["key"].startswith("rating."))]


def _bore_notes(system: System) -> dict[str, Input]:
    notes = {}
    for name, gear, body, shaft in zip(NAMES, system.pair.gears, system.pair.bodies, system.supports, strict=True):
        if gear.bore is not None or not isinstance(shaft, GearShaft):
            continue
        if body.bore == shaft.diameter_at(0.0):
            notes[f"{name}.bore"] = {"note": "its shaft's diameter"}
        elif body.bore < shaft.diameter_at(0.0):
            notes[f"{name}.bore"] = {"note": "taken as cut on its shaft"}
    return notes


def table_inputs(table: Table, derived: Mapping[str, Any], prefix: str = "") -> Iterator[Input]:
    """`derived` holds, in SI units, what stood in for keys that were not given."""
    for name, value in table:
        key, dotted, given = table.key(name), prefix + name, name in table.model_fields_set
        unit = key.unit if key else ""
        if name in ("stages", "shafts"):
            continue
        if isinstance(value, Table):
            rows = table_inputs(value, derived, f"{dotted}.")
            yield from (row for row in rows if row["given"] or name != "coast")
            continue
        if value is None or (dotted in derived and (not given or value == AUTO)):
            value, given = derived.get(dotted), False
            value = from_si(value, unit) if isinstance(value, float) else value
        value = _in_words(name, value)
        if value not in (None, "") and dotted not in ("title", "format"):
            yield {"key": dotted, "value": value, "unit": "" if isinstance(value, str) else unit, "given": given}


def _in_words(name: str, value: Any) -> Any:
    """A list as text, and a whole table by its size."""
    if name == "factors":
        return ", ".join(f"{key} = {list(own) if isinstance(own, tuple) else own}" for key, own in value.items())
    if isinstance(value, dict) and name != "history":
        return f"{', '.join(value)}: {len(next(iter(value.values())))} rows"
    if isinstance(value, dict):
        return f"{', '.join(value)}: {len(value['time'])} rows over {history.duration(value):g} s"
    if not isinstance(value, tuple):
        return value
    if name == "forces":
        return "; ".join(", ".join(f"{key} {size:g} {force.key(key).unit}" for key, size in force) for force in value)
    if (name == "topography" and value) or (name == "profile" and len(value) > _MOST_LISTED):
        return f"{len(value)} points"
    return ", ".join(f"{item:g}" if isinstance(item, float) else ": ".join(f"{n:g}" for n in item) for item in value)


def derived_inputs(file: CaseFile, system: System) -> dict[str, Any]:
    pair = system.pair
    derived = {
        "pair.center_distance": pair.distance,
        "pair.backlash": pair.working_backlash,
        "operation.rated_speed": file.operation.si("speed"),
    }
    derived |= derived_oil_inputs(file, system) | derived_motion_inputs(file, system)
    if file.operation.log and not file.solver.cycles:
        derived |= {"solver.cycles": None, "solver.duration": history.duration(file.operation.log)}
    for index, name in enumerate(NAMES):
        material = {f"material.{key}": value for key, value in vars(pair.gears[index].material).items()}
        derived |= {f"{name}.{key}": value for key, value in (_of_gear(pair, index) | material).items()}
        if not getattr(file, name).material:
            derived |= material
    return derived


def _of_gear(pair: GearPair, index: int) -> dict[str, Any]:
    gear, tooth, width = pair.gears[index], pair.teeth[index], pair.face_widths[index]
    return vars(pair.bodies[index]) | {
        "profile_shift": float(gear.profile_shift),
        "addendum": gear.addendum,
        "dedendum": gear.dedendum,
        "tip_diameter": 2 * tooth.tip_radius,
        "root_diameter": 2 * tooth.root_circle,
        "root_radius": float(tooth.fillet.rounding / pair.module),
        "tooth_thickness": float(pair.tooth_thicknesses[index]),
        "face_width": width,
        "end_relief_length": END_RELIEF_SHARE * pair.contact_width,
        "crack.width": width,
        "spall.width": width,
        "spall.diameter": 2 * pair.working_radii[index],
    }
