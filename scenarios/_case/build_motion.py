"""Turn a case file's keys for the supports and the solver into the objects of `dynamics`."""

from typing import Any

from dynamics import Bearings, GearShaft, Shaft, Solver, System
from dynamics._model.supports import bearing_constants
from geometry._base.errors import InputError, warn
from geometry._cutting import NAMES
from scenarios._case.schema import CaseFile
from scenarios._case.shaft_tables import GearShaftTable
from scenarios._case.train_tables import GearboxFile
from scenarios._formats.units import to_si


def build_mechanics(file: CaseFile) -> dict[str, Any]:
    """The arguments of `System`, but for the pair, its mesh and its oil."""
    common = file.bearings.all_si(*NAMES) if file.bearings else {}
    parts: dict[str, Any] = {
        "bearings": Bearings(**common) if common else None,
        **build_ends(file),
    }
    for name in NAMES:
        shaft, own = getattr(file, name).shaft, getattr(file.bearings, name, None)
        if shaft and own:
            raise InputError(f"{name}.shaft and bearings.{name}: give only one of these.")
        if shaft:
            parts[f"{name}_support"] = build_gear_shaft(f"{name}.shaft", shaft)
        elif own:
            parts[f"{name}_support"] = Bearings(**common | own.all_si())
    if common and file.pinion.shaft and file.gear.shaft:
        warn("[bearings] has no effect here, because both gears have a shaft.")
    return parts


def build_ends(file: GearboxFile) -> dict[str, Any]:
    tables = {"motor": file.motor, "load": file.load}
    return {name: Shaft(**table.all_si()) if table else None for name, table in tables.items()}


def build_gear_shaft(name: str, table: GearShaftTable) -> GearShaft:
    """`name` is the table's, for messages."""
    radial = table.radial_stiffness
    first, second = radial if isinstance(radial, tuple) else (radial, radial)
    try:
        return GearShaft(
            **{key: table.si(key) for key in ("diameter", "axial_stiffness", "inner_diameter", "damping_ratio")},
            bearings=(to_si(table.bearings[0], "mm"), to_si(table.bearings[1], "mm")),
            radial_stiffness=(to_si(first, "N/µm"), to_si(second, "N/µm")),
            steps=tuple(tuple(to_si(value, "mm") for value in step) for step in table.steps),
        )
    except InputError as error:
        raise InputError(*(problem.replace("shaft.", f"{name}.") for problem in error.problems)) from None


def build_solver(file: GearboxFile) -> Solver:
    return Solver(**file.solver.all_si())


def derived_motion_inputs(file: CaseFile, system: System) -> dict[str, Any]:
    """What stood in for the keys that were not given, in SI units."""
    derived: dict[str, Any] = {"solver.cycles": None if file.solver.duration else "until settled"}
    derived |= {f"{name}.damping": "5 % of critical" for name in ("motor", "load")}
    dampings = []
    for name, support, body in zip(NAMES, system.supports, system.pair.bodies, strict=True):
        if isinstance(support, GearShaft):
            derived[f"{name}.shaft.axial_stiffness"] = support.thrust_stiffness
        elif support:
            dampings.append(f"{bearing_constants(support, body.mass)[1][0]:.4g}")
    return derived | ({"bearings.damping": " and ".join(dampings) + " N·s/m"} if dampings else {})
