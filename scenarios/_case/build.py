"""Turn a checked case file into the objects of the physics packages."""

from dataclasses import replace
from typing import Any

from dynamics import Operation, Solver, System
from geometry._base.errors import warn
from scenarios._case import history
from scenarios._case.build_mesh import build_mesh
from scenarios._case.build_motion import build_mechanics
from scenarios._case.build_oil import build_lubrication, idle_oil_keys
from scenarios._case.build_pair import RELIEFS, back_flank, build_pair
from scenarios._case.gear_tables import GearTable
from scenarios._case.keys import Table
from scenarios._case.load_tables.logged import logged_functions
from scenarios._case.load_tables.points import Nominal
from scenarios._case.schema import CaseFile
from scenarios._case.train_tables import GearboxFile

ENDS = ("input", "output")


def build_system(file: CaseFile) -> System:
    pair = build_pair(file)
    return System(pair, build_mesh(file.mesh, pair), build_lubrication(file, pair), **build_mechanics(file))


def build_operation(file: GearboxFile, ratio: float) -> Operation:
    """`ratio` is the input's speed over the output's."""
    logged = _logged_keys(file)
    values = file.operation.all_si("bulk_temperature", "history", *logged)
    if "speed" in logged and values["speed_exponent"] and file.operation.speed:
        values.setdefault("rated_speed", file.operation.si("speed"))
    speed = file.operation.si("speed")
    speed = values.get("rated_speed", speed) if values["speed_exponent"] else speed
    for side, own_speed in zip(ENDS, (1.0, 1 / ratio), strict=True):
        if f"{side}_power" in values:
            values[f"{side}_torque"] = values.pop(f"{side}_power") / (speed * own_speed)
    if file.operation.log:
        values |= logged_functions(file.operation.log, Nominal.of(file.operation, ratio))
    return Operation(**values)


def _logged_keys(file: GearboxFile) -> list[str]:
    """The keys of [operation] whose place its history takes."""
    log = file.operation.log
    sides = [side for side in ENDS if log.keys() & {f"{side}_torque", f"{side}_power"}]
    if sides and file.operation.drive != "free":
        sides = list(ENDS)
    loads = [f"{side}_{kind}" for side in sides for kind in ("torque", "power")]
    return [*loads, "speed"] if history.has_speed(log) else loads


def for_history(file: GearboxFile, solver: Solver) -> Solver:
    """A run lasts as long as its history, unless the case says otherwise."""
    if not file.operation.log or solver.cycles:
        return solver
    logged = history.duration(file.operation.log)
    if solver.duration and solver.duration > logged * (1 + 1e-9):
        warn(f"solver.duration goes past the {logged:g} s of operation.history, whose last row then holds.")
    return replace(solver, duration=solver.duration or logged)


def idle_keys(file: CaseFile, system: System) -> dict[str, str]:
    """The keys that other keys leave with nothing to do, each with the reason."""
    idle, operation = idle_oil_keys(file, system), file.operation
    for name, gear in (("pinion", file.pinion), ("gear", file.gear)):
        idle |= _idle_gear_keys(name, gear)
    if file.pinion.face_width and file.gear.face_width:
        idle["pair.face_width"] = "both gears give their own"
    if all(gear.tooth_thickness for gear in system.pair.gears):
        idle["pair.backlash"] = (
            f"both gears give their tooth thickness, which leaves {1e3 * system.pair.working_backlash:.4g} mm"
        )
    idle |= {f"operation.{key}": "operation.history takes its place" for key in _logged_keys(file)}
    powers = operation.input_power is not None or operation.output_power is not None
    if (powers and "operation.input_power" not in idle) or (operation.speed_exponent and not operation.rated_speed):
        idle.pop("operation.speed", None)
    if not operation.torque_ripple:
        idle["operation.ripple_order"] = "operation.torque_ripple is zero"
    if not operation.speed_exponent:
        idle["operation.rated_speed"] = "operation.speed_exponent is zero"
    return idle


def _idle_gear_keys(name: str, gear: GearTable) -> dict[str, str]:
    idle, back = {}, back_flank(gear)
    for table, flanks in ((name, (gear, back)), (f"{name}.coast", (back,))):
        absent = [key for key in (*RELIEFS, "end_relief") if not any(getattr(flank, key) for flank in flanks)]
        for key in absent:
            idle[f"{table}.{key}_{'start' if key in RELIEFS else 'length'}"] = f"{table}.{key} is zero"
        if not any(flank.profile or flank.topography for flank in flanks):
            idle[f"{table}.deviation_sign"] = "there is no profile or topography"
        if set(RELIEFS) <= set(absent):
            idle[f"{table}.relief_shape"] = "there is no relief"
    for key, diameter in (("addendum", "tip_diameter"), ("dedendum", "root_diameter")):
        if getattr(gear, diameter):
            idle[f"{name}.{key}"] = f"{name}.{diameter} is given"
    if not gear.runout:
        idle[f"{name}.runout_phase"] = f"{name}.runout is zero"
    if gear.pitch_errors and gear.profile:
        idle[f"{name}.error_seed"] = f"{name}.pitch_errors and {name}.profile are given"
    return idle


def warn_of_idle_keys(file: GearboxFile, idle: dict[str, str]) -> None:
    for dotted, reason in idle.items():
        *tables, key = dotted.split(".")
        table: Any = file
        for name in tables:
            table = table.get(name) if isinstance(table, dict) else getattr(table, name, None)
        if isinstance(table, Table) and key in table.model_fields_set:
            warn(f"{dotted} has no effect here, because {reason}.")
