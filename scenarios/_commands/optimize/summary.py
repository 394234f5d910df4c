"""The summary, tables and arrays of `optimize`."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dynamics._contact.engagement import engagement
from dynamics._design.goal import Condition, Goal
from dynamics._design.merit import Noise
from dynamics._design.review import Figures, FlankReview, Worst
from dynamics._design.search import Choice, Point, front
from scenarios._case import Case
from scenarios._formats.units import without_noise
from scenarios._result import SIDES, Columns, in_units

Reviews = Mapping[str, Sequence[FlankReview]]
"""Of each loaded flank, "before" and "after"."""

FLANKS = ("drive", "coast")
_SAFEST = 99.0
"""Against scuffing. It keeps a safety finite where next to nothing heats the flanks."""


def result_figures(case: Case, goal: Goal, choices: Sequence[Choice], reviews: Reviews) -> dict[str, Any]:
    has_edges = bool(engagement(case.system.pair, case.system.mesh.stiffness, 0).gears)
    flanks = {}
    for place, choice in enumerate(choices):
        own = {when: _worst(goal, [each[place]], has_edges) for when, each in reviews.items()}
        flanks[FLANKS[choice.flank]] = own | _limits(choice) | {"kept": bool(choice.kept)}
    return {
        **{when: _worst(goal, each, has_edges) for when, each in reviews.items()},
        "flanks": flanks,
        "torques_nm": list(goal.torques),
        "tolerances_um": {name: without_noise(1e6 * size) for name, size in goal.tolerances.items()},
        "free": list(goal.free),
        "torque_weights": [goal.weights[torque] for torque in goal.torques] if goal.weights else None,
        **in_units({"pressure_limit_mpa": goal.pressure_limit, "root_limit_mpa": goal.root_limit}),
        **in_units({"equivalent_limit_mpa": goal.equivalent_limit}),
        "torque_cycles": [goal.fatigue.cycles.get(torque, 0.0) for torque in goal.torques] if goal.fatigue else None,
        "fatigue_exponent": goal.fatigue.exponent if goal.fatigue else None,
        "scuffing_safety_limit": goal.scuffing_safety,
        "tip_limit_fraction": goal.tip_limit,
        "edge_limit_fraction": goal.edge_limit,
        "seed": goal.seed,
    }


def _limits(choice: Choice) -> dict[str, Any]:
    """Those that the search kept to."""
    limits = {name: limit if math.isfinite(limit) else None for name, limit in choice.limits._asdict().items()}
    found = {"pressure_limit_mpa": limits["pressure"], "pressure_least_mpa": choice.minimum.pressure}
    found |= {"equivalent_limit_mpa": limits["equivalent"], "equivalent_least_mpa": choice.minimum.equivalent or None}
    found |= {f"root_limit_{side}_mpa": limits[f"{side}_root"] for side in SIDES}
    return in_units(found | {"scuffing_safety_limit": limits["scuffing"] and 1 / limits["scuffing"]})


def _columns(figures: Sequence[Figures]) -> Columns:
    """In SI units, over the conditions of all these flanks. It leaves out what the model does not have."""
    harmonics, roots = (np.concatenate([getattr(each, name) for each in figures]) for name in ("harmonics", "roots"))
    columns = {
        "ste_first_harmonic_um": harmonics[:, 0],
        "ste_ripple_um": np.concatenate([each.ripple for each in figures]),
        "pressure_max_mpa": np.concatenate([each.pressure for each in figures]),
        "pressure_involute_mpa": np.concatenate([each.involute_pressure for each in figures]),
        "tip_load_fraction": np.concatenate([each.tips for each in figures]),
        "tip_region_load_fraction": np.concatenate([each.tip_regions for each in figures]),
        "edge_load_fraction": np.concatenate([each.edges for each in figures]),
    }
    columns |= {f"root_stress_{side}_mpa": stress for side, stress in zip(SIDES, roots.T, strict=True) if stress.any()}
    if (risk := np.concatenate([each.scuffing for each in figures])).any():
        columns["scuffing_safety"] = 1 / np.maximum(risk, 1 / _SAFEST)
    return columns


def _weighted_ripple(goal: Goal, reviews: Sequence[FlankReview]) -> float | None:
    """The rms over the time in which these flanks carry load."""
    times = [sum(goal.weights.get(torque, 0.0) for torque in goal.torques_on(each.flank)) for each in reviews]
    squares = [Noise.of(goal, each.flank).ripple(each.judged.ripple) ** 2 for each in reviews]
    return math.sqrt(np.average(squares, weights=times)) if any(times) else None


def _worst(goal: Goal, reviews: Sequence[FlankReview], has_edges: bool) -> dict[str, Any]:
    """A given stiffness has no tips or edges of its own."""
    figures = [each.judged for each in reviews]
    columns, conditions = _columns(figures), [condition for each in figures for condition in each.conditions]
    worst: dict[str, Any] = {key: float(values.max()) for key, values in columns.items()}
    worst |= {key: worst.get(key) for key in ("root_stress_pinion_mpa", "root_stress_gear_mpa")}
    worst["scuffing_safety"] = float(columns["scuffing_safety"].min()) if "scuffing_safety" in columns else None
    worst["ste_ripple_weighted_um"] = _weighted_ripple(goal, reviews)
    worst["pressure_equivalent_mpa"] = max(each.equivalent for each in figures) or None
    if not has_edges:
        worst |= dict.fromkeys(("tip_load_fraction", "tip_region_load_fraction", "edge_load_fraction"))
    return in_units(worst) | {
        "ste_worst_at": _named(conditions[columns["ste_first_harmonic_um"].argmax()]),
        "pressure_worst_at": _named(conditions[columns["pressure_max_mpa"].argmax()]),
    }


def _named(condition: Condition) -> dict[str, float]:
    return {"torque_nm": condition.torque} | {
        f"{name}_um": without_noise(1e6 * size) for name, size in condition.deviations
    }


def result_tables(goal: Goal, choices: Sequence[Choice], reviews: Reviews) -> dict[str, Columns]:
    found = {
        "conditions": _conditions(goal, reviews),
        "over_torque": _over_torque(reviews),
        "over_misalignment": _over_flanks(reviews, "over_misalignment", "misalignment_um"),
        "trade": _trade(front(choices[0].sound, lambda point: point.pressure)),
    }
    if choices[0].worst.root_stress:
        found["root_trade"] = _trade(front(choices[0].sound, lambda point: point.root_stress))
    if choices[0].worst.levels.equivalent:
        found["equivalent_trade"] = _trade(front(choices[0].sound, lambda point: point.levels.equivalent))
    if goal.tolerances:
        found["scatter"] = _over_flanks(reviews, "specimens", "specimen")
    return {name: in_units(columns) for name, columns in found.items()}


def _conditions(goal: Goal, reviews: Reviews) -> Columns:
    conditions = [condition for flank in reviews["after"] for condition in flank.judged.conditions]
    columns = {"torque_nm": np.array([condition.torque for condition in conditions])}
    for name in goal.tolerances:
        columns[f"{name}_um"] = np.array([dict(condition.deviations).get(name, 0.0) for condition in conditions])
    for when, flanks in reviews.items():
        columns |= {f"{when}_{key}": values for key, values in _columns([each.judged for each in flanks]).items()}
    order = np.argsort(columns["torque_nm"], kind="stable")
    return {key: values[order] for key, values in columns.items()}


def _over_torque(reviews: Reviews) -> Columns:
    columns = {}
    for when, flanks in reviews.items():
        rising = sorted(flanks, key=lambda each: -each.flank)
        for prefix, name in ((when, "nominal"), (f"{when}_worst", "toleranced")):
            curves: list[Worst] = [getattr(each, name) for each in rising]
            columns["torque_nm"] = np.concatenate([curve.values for curve in curves])
            columns[f"{prefix}_ste_first_harmonic_um"] = np.concatenate([curve.first_harmonic for curve in curves])
            columns[f"{prefix}_pressure_max_mpa"] = np.concatenate([curve.pressure for curve in curves])
    return columns


def _over_flanks(reviews: Reviews, name: str, key: str) -> Columns:
    """The worst of both flanks, at values that they share."""
    columns = {}
    for when, flanks in reviews.items():
        curves: list[Worst] = [getattr(each, name) for each in flanks]
        columns[key] = curves[0].values
        columns[f"{when}_ste_first_harmonic_um"] = np.max([curve.first_harmonic for curve in curves], axis=0)
        columns[f"{when}_pressure_max_mpa"] = np.max([curve.pressure for curve in curves], axis=0)
    return columns


def _trade(points: Sequence[Point]) -> Columns:
    """The ripple is weighted if the torques are."""
    columns = {
        "pressure_max_mpa": np.array([point.pressure for point in points]),
        "ste_ripple_um": np.array([point.ripple for point in points]),
    }
    if any(roots := [point.root_stress for point in points]):
        columns["root_stress_max_mpa"] = np.array(roots)
    if any(equivalents := [point.levels.equivalent for point in points]):
        columns["pressure_equivalent_mpa"] = np.array(equivalents)
    if any(risks := [point.levels.scuffing for point in points]):
        columns["scuffing_safety"] = 1 / np.maximum(risks, 1 / _SAFEST)
    return columns


def result_arrays(reviews: Reviews) -> Columns:
    found: Columns = {}
    for when, flanks in reviews.items():
        for each in flanks:
            name = FLANKS[each.flank]
            found |= {f"{name}_position_mm": each.position, f"{name}_face_mm": each.face}
            found |= {
                f"{name}_{when}_ste_um": each.ste,
                f"{name}_{when}_pressure_mpa": each.pressure,
                f"{name}_{when}_worst_pressure_mpa": each.worst_pressure,
                f"{name}_{when}_modification_um": each.modification,
            }
    return in_units(found)
