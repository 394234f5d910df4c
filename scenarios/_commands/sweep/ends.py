"""The cases at the two ends of a sweep, and the model that serves all speeds between them."""

from dataclasses import replace
from typing import Any

from dynamics._operation import rated_torque
from dynamics._response.sweep import SpeedSweep
from scenarios._case import Case
from scenarios._formats.units import RPM


def end_cases(case: Case, key: str, rising: list[float]) -> list[Case]:
    given, fixed = case._file, dict[str, Any]()
    if "method" not in given.solver.model_fields_set:
        fixed["solver.method"] = "compiled"
    if case.operation.speed_exponent and key != "operation.rated_speed":
        fixed["operation.rated_speed"] = given.operation.rated_speed or given.operation.speed
    return [case.with_settings(fixed | {key: value}) for value in (rising[0], rising[-1])]


def speed_sweep(ends: list[Case], rising: list[float], limit: float) -> SpeedSweep:
    """The speeds are in rpm."""
    first, last = ends
    low, high = rising[0] * RPM, rising[-1] * RPM
    power_is_given = rated_torque(first.operation) != rated_torque(last.operation)
    operation = replace(first.operation, base_speed=low) if power_is_given else first.operation
    return SpeedSweep(first.system, operation, first.solver, low, high, limit)
